"""Named words on top of raw 240-byte trace headers, which are held big-endian."""

from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from segyio import tracefield
from segyio.su import words as su_words

from seisproc.arrays import Array
from seisproc.errors import InputError

SIZE = 240
LIVE, DEAD, DUMMY = 1, 2, 3  # trace identification codes
COORDINATES = ("sx", "sy", "gx", "gy", "cdpx", "cdpy")
ELEVATIONS = ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep")
SCALARS = {"scalco": COORDINATES, "scalel": ELEVATIONS}

_UNSIGNED = {115: "u2", 117: "u2"}  # the sample count and interval
_FIRST_TEXT_BYTE = 233
_ALIASES = {"shot": "fldr", "channel": "tracf", "inline": "iline", "crossline": "xline"}
_LARGEST_LENGTH, _LARGEST_TIME = 2e9, 32767  # what four bytes and two bytes hold
_LENGTH_DECIMALS, _TIME_DECIMALS = 3, 4  # millimetres; the standard's finest time scalar
_TIME_SCALARS = (10, 100, 1000, 10000)
_DELAY_TOLERANCE_MS = 0.0051  # a delay stored to a hundredth of a millisecond is close enough

Table: TypeAlias = Mapping[str, Array]  # some header words of every trace, by name


class Word(NamedTuple):
    byte: int  # counted from 1, as in the standard
    kind: str  # a numpy type without its byte order

    @property
    def span(self) -> slice:
        first = self.byte - 1
        return slice(first, first + np.dtype(self.kind).itemsize)


def _vocabulary() -> dict[str, Word]:
    """Every word under its Seismic Unix name and its segyio name, in lower case."""
    starts = sorted(set(tracefield.keys.values()))
    kinds = {byte: f"i{end - byte}" for byte, end in pairwise([*starts, SIZE + 1])} | _UNSIGNED
    numbers = {name: byte for name, byte in vars(su_words).items() if isinstance(byte, int)}
    names = {name: byte for name, byte in numbers.items() if byte in kinds} | tracefield.keys
    return {name.lower(): Word(byte, kinds[byte]) for name, byte in names.items()}


WORDS = _vocabulary()


def short_name(name: str) -> str:
    """The Seismic Unix name of the word that a user called `name`."""
    word = WORDS.get(_ALIASES.get(name.lower(), name.lower()))
    if word is None:
        raise InputError(
            f"no trace header word is called {name!r}; use a Seismic Unix name such as fldr or cdp"
        )
    return next(known for known, other in WORDS.items() if other == word)


def get(headers: Array, name: str | Word, order: str = ">") -> Array:
    word = WORDS[name] if isinstance(name, str) else name
    values = np.ascontiguousarray(headers[:, word.span]).view(order + word.kind)[:, 0]
    with np.errstate(invalid="ignore"):
        return values.astype(float if word.kind[0] == "f" else np.int64)


def put(headers: Array, name: str, values: Array | float) -> None:
    """Store values to the nearest whole number, or refuse those that do not fit."""
    word = WORDS[name]
    whole = np.broadcast_to(np.rint(values), len(headers))
    limits = np.iinfo(word.kind)
    fits = (whole >= limits.min) & (whole <= limits.max)
    if not fits.all():
        raise InputError(
            f"{whole[~fits][0]:g} does not fit the trace header word {name} at byte {word.byte}"
        )
    headers[:, word.span] = whole.astype(">" + word.kind)[:, None].view(np.uint8)


@cache
def _swapping() -> Array:
    place = np.arange(SIZE)
    for word in set(WORDS.values()):
        if word.byte < _FIRST_TEXT_BYTE:
            place[word.span] = place[word.span][::-1]
    return place


def swapped(headers: Array) -> Array:
    """The headers in the other byte order. Bytes 233-240 hold text, so they stay."""
    return np.ascontiguousarray(headers[:, _swapping()])


def scaled(values: Array, scalar: Array) -> Array:
    """Apply a SEG-Y scalar: positive multiplies, negative divides, and 0 is 1."""
    return values * np.maximum(scalar, 1) / np.maximum(-scalar, 1)


def get_length(headers: Array, name: str) -> Array:
    """A coordinate or elevation with its scalar applied, in the file's unit."""
    scalar = "scalco" if name in COORDINATES else "scalel"
    return scaled(get(headers, name), get(headers, scalar))


def _finest_divisor(size: Array, largest: float, decimals: int) -> Array:
    """The highest power of ten that keeps `size` within `largest`."""
    room = np.floor(np.log10(largest / np.maximum(size, 1)))
    return 10 ** np.clip(room, 0, decimals)


def put_lengths(headers: Array, scalar: str, lengths: dict[str, Array]) -> None:
    """Store lengths under the finest scalar that holds them and the other words that share it."""
    shared = {name: get_length(headers, name) for name in SCALARS[scalar]} | lengths
    size = np.max([np.abs(values) for values in shared.values()], axis=0)
    divisor = _finest_divisor(size, _LARGEST_LENGTH, _LENGTH_DECIMALS)
    for name, values in shared.items():
        put(headers, name, values * divisor)
    put(headers, scalar, np.where(divisor > 1, -divisor, 1))


def delays(headers: Array, revision: int) -> Array:
    """Time of each first sample in seconds.

    The scalar at bytes 215-216 counts only from revision 1, and only as a power of ten.
    """
    scalar = get(headers, "sctrh")
    believed = (revision >= 1) & np.isin(np.abs(scalar), _TIME_SCALARS)
    return scaled(get(headers, "delrt"), scalar * believed) / 1e3


def is_whole(values: Array | float) -> Array:
    """Whether numbers are whole, but for rounding error."""
    return np.abs(values - np.rint(values)) < 1e-6


def put_delays(headers: Array, start: Array, revision: int) -> None:
    """Make the delay words say `start`, leaving alone those that already do."""
    wrong = np.abs(delays(headers, revision) - start) > 1e-9
    if not wrong.any():
        return
    changed, ms = headers[wrong], 1e3 * start[wrong]
    divisor = np.ones(len(ms))
    if revision >= 1:
        finest = _finest_divisor(np.abs(ms), _LARGEST_TIME, _TIME_DECIMALS)
        divisor = np.where(is_whole(ms), 1, finest)
        put(changed, "sctrh", np.where(divisor > 1, -divisor, 0))
    if np.abs(np.rint(ms * divisor) / divisor - ms).max() > _DELAY_TOLERANCE_MS:
        raise InputError(f"a delay of {ms[0]:g} ms cannot be stored in this output's trace headers")
    put(changed, "delrt", ms * divisor)
    headers[wrong] = changed
