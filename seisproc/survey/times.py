"""The times in bytes 95-114 of a trace header, which share the scalar at 215-216."""

from collections.abc import Mapping

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.messages import log
from seisproc.survey import headers

WORDS = ("sut", "gut", "sstat", "gstat", "tstat", "laga", "lagb", "delrt", "muts", "mute")
_SPAN = slice(headers.WORDS[WORDS[0]].span.start, headers.WORDS[WORDS[-1]].span.stop)
DIVISORS = np.array([1, 10, 100, 1000, 10000])
LARGEST = 32767
TOLERANCE_MS = 0.0051  # a time stored to a hundredth of a millisecond is close enough


def _scalar(raw: Array, revision: int) -> Array:
    """It counts only from revision 1, and only as a power of ten."""
    scalar = headers.get(raw, "sctrh")
    lawful = (np.abs(scalar) == DIVISORS[1:, None]).any(axis=0)
    return scalar * (lawful & (revision >= 1))


def milliseconds(raw: Array, name: str, revision: int) -> Array:
    return headers.scaled(headers.get(raw, name), _scalar(raw, revision))


def _all_times(raw: Array, revision: int) -> Array:
    """(word, trace) in milliseconds. The words stand side by side, so they are read as one."""
    words = raw[:, _SPAN].view(">i2").T.astype(float, order="C")
    return headers.scaled(words, _scalar(raw, revision))


def delays(raw: Array, revision: int) -> Array:
    """Time of each first sample in seconds."""
    return milliseconds(raw, "delrt", revision) / 1e3


def put_times(
    raw: Array, given_ms: Mapping[str, Array], was: int, becomes: int, divisor: Array | None = None
) -> None:
    """Store some times, and keep the meaning of the rest from one revision to another.

    Headers that already say all that are left alone, unless they lack the given `divisor`.
    """
    scalar = _scalar(raw, becomes)
    wrong = scalar != (scalar if was == becomes else _scalar(raw, was))
    if divisor is not None:
        wrong |= scalar != np.where(divisor > 1, -divisor, 0)
    for name, values in given_ms.items():
        wrong |= np.abs(headers.scaled(headers.get(raw, name), scalar) - values) > 1e-6
    if not wrong.any():
        return
    changed = raw[wrong]
    times = dict(zip(WORDS, _all_times(changed, was)))
    times |= {name: values[wrong] for name, values in given_ms.items()}
    times = {name: ms for name, ms in times.items() if name in given_ms or ms.any()}
    table = np.reshape(list(times.values()), (-1, len(changed)))
    if divisor is not None:
        divisor = divisor[wrong]
    else:
        divisor = _divisor(table) if becomes else np.ones(len(changed))
    for name, ms in times.items():
        _check_stored(name, ms, divisor, needed=name in given_ms)
        headers.put(changed, name, ms * divisor)
    if was or becomes:  # or else the word is the vendor's
        headers.put(changed, "sctrh", np.where(divisor > 1, -divisor, 0))
    raw[wrong] = changed


def _divisor(times: Array) -> Array:
    """For each trace, the first that makes all its times whole, or else the finest that fits."""
    stored = times[:, None] * DIVISORS[:, None]
    fits = (np.abs(stored) <= LARGEST).all(axis=0)
    exact = fits & headers.is_whole(stored).all(axis=0)
    finest = np.maximum(fits.sum(axis=0) - 1, 0)
    return DIVISORS[np.where(exact.any(axis=0), exact.argmax(axis=0), finest)]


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


def finest_divisors(raw: Array, given_ms: Mapping[str, Array], revision: int) -> Array:
    """For each trace, the finest under which those times and its others fit their words."""
    times = dict(zip(WORDS, _all_times(raw, revision))) | dict(given_ms)
    largest = np.abs(list(times.values())).max(axis=0)
    return DIVISORS[np.searchsorted(DIVISORS[1:], LARGEST / np.maximum(largest, 1), "right")]
