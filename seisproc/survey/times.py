"""The times in bytes 95-114 of a trace header, which share the scalar at 215-216."""

import logging
from collections.abc import Mapping

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.survey import headers

log = logging.getLogger(__name__)

WORDS = ("sut", "gut", "sstat", "gstat", "tstat", "laga", "lagb", "delrt", "muts", "mute")
DIVISORS = np.array([1, 10, 100, 1000, 10000])
LARGEST = 32767
TOLERANCE_MS = 0.0051  # a time stored to a hundredth of a millisecond is close enough


def _scalar(raw: Array, revision: int) -> Array:
    """It counts only from revision 1, and only as a power of ten."""
    scalar = headers.get(raw, "sctrh")
    return scalar * ((revision >= 1) & np.isin(np.abs(scalar), DIVISORS[1:]))


def milliseconds(raw: Array, name: str, revision: int) -> Array:
    return headers.scaled(headers.get(raw, name), _scalar(raw, revision))


def delays(raw: Array, revision: int) -> Array:
    """Time of each first sample in seconds."""
    return milliseconds(raw, "delrt", revision) / 1e3


def put_times(raw: Array, given_ms: Mapping[str, Array], was: int, becomes: int) -> None:
    """Store some times, and keep the meaning of the rest from one revision to another.

    Headers that already say all that are left alone.
    """
    wrong = _scalar(raw, was) != _scalar(raw, becomes)
    for name, values in given_ms.items():
        wrong |= np.abs(milliseconds(raw, name, becomes) - values) > 1e-6
    if not wrong.any():
        return
    changed = raw[wrong]
    times = {name: milliseconds(changed, name, was) for name in WORDS}
    times |= {name: values[wrong] for name, values in given_ms.items()}
    divisor = _divisor(np.array(list(times.values()))) if becomes else np.ones(len(changed))
    for name, ms in times.items():
        _check_stored(name, ms, divisor, needed=name in given_ms)
        headers.put(changed, name, ms * divisor)
    if was or becomes:  # or else the word is the vendor's
        headers.put(changed, "sctrh", np.where(divisor > 1, -divisor, 0))
    raw[wrong] = changed


def _divisor(times: Array) -> Array:
    """For each trace, the first that makes all its times whole, or else the finest that fits."""
    stored = times[..., None] * DIVISORS
    fits = (np.abs(stored) <= LARGEST).all(axis=0)
    exact = fits & headers.is_whole(stored).all(axis=0)
    finest = np.maximum(fits.sum(axis=1) - 1, 0)
    return DIVISORS[np.where(exact.any(axis=1), exact.argmax(axis=1), finest)]


def _check_stored(name: str, ms: Array, divisor: Array, needed: bool) -> None:
    rounded = np.abs(np.rint(ms * divisor) / divisor - ms) > TOLERANCE_MS
    if rounded.any() and needed:
        what = "a delay" if name == "delrt" else name
        raise InputError(
            f"{what} of {ms[rounded][0]:g} ms cannot be stored in this output's trace headers:"
            " SU holds whole milliseconds, and SEG-Y five digits under one scalar for all its times"
        )
    if rounded.any():
        log.warning(f"the header word {name} is rounded, as this output cannot hold its fractions")


def storable(raw: Array, given_ms: Mapping[str, Array], revision: int) -> dict[str, Array]:
    """The given times, rounded as finely as the scalar allows beside the header's other times."""
    times = {name: milliseconds(raw, name, revision) for name in WORDS} | dict(given_ms)
    largest = np.abs(list(times.values())).max(axis=0)
    divisor = DIVISORS[np.searchsorted(DIVISORS[1:], LARGEST / np.maximum(largest, 1), "right")]
    return {name: np.rint(ms * divisor) / divisor for name, ms in given_ms.items()}
