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
CORRELATED = 2  # in the word `corr`
COORDINATES = ("sx", "sy", "gx", "gy", "cdpx", "cdpy")
ELEVATIONS = ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep")
SCALARS = {"scalco": COORDINATES, "scalel": ELEVATIONS}

_UNSIGNED = {115: "u2", 117: "u2"}  # the sample count and interval
_FIRST_TEXT_BYTE = 233
_ALIASES = {"shot": "fldr", "channel": "tracf", "inline": "iline", "crossline": "xline"}

Table: TypeAlias = Mapping[str, Array]  # some header words of every trace, by name

MIDPOINT = ("cdpx", "cdpy")
IBM = "ibm"  # a kind of word that numpy does not know
_LARGEST_LENGTH, _LENGTH_DECIMALS = 2e9, 3  # what four bytes hold; millimetres


class Word(NamedTuple):
    byte: int  # counted from 1, as in the standard
    kind: str  # a numpy type without its byte order, or `IBM`

    @property
    def span(self) -> slice:
        size = 4 if self.kind == IBM else int(self.kind[1])
        return slice(self.byte - 1, self.byte - 1 + size)

    def overlaps(self, other: "Word") -> bool:
        return self.span.start < other.span.stop and other.span.start < self.span.stop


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
    values = headers[:, word.span].view(order + word.kind)[:, 0]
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
    headers[:, word.span].view(">" + word.kind)[:, 0] = whole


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
    return scaled(get(headers, name), get(headers, scalar_of(name)))


def scalar_of(name: str) -> str:
    """The scalar that governs a word; empty if the word is no length."""
    return next((scalar for scalar, names in SCALARS.items() if name in names), "")


def is_whole(values: Array | float) -> Array:
    """Whether numbers are whole, but for rounding error."""
    return np.abs(values - np.rint(values)) < 1e-6


def put_lengths(headers: Array, scalar: str, lengths: dict[str, Array], revision: int = 1) -> None:
    """Store lengths under the finest scalar that holds them and the other words that share it."""
    shared = {name: get_length(headers, name) for name in SCALARS[scalar]}
    if not revision and scalar == "scalco" and not _has_midpoints(shared):
        shared = {name: values for name, values in shared.items() if name not in MIDPOINT}
    shared |= lengths
    size = np.max([np.abs(values) for values in shared.values()], axis=0)
    room = np.floor(np.log10(_LARGEST_LENGTH / np.maximum(size, 1)))
    divisor = 10 ** np.clip(room, 0, _LENGTH_DECIMALS)
    for name, values in shared.items():
        put(headers, name, values * divisor)
    put(headers, scalar, np.where(divisor > 1, -divisor, 1))


def _has_midpoints(lengths: dict[str, Array]) -> bool:
    """Before revision 1, bytes 181-188 are the vendor's, unless they lie between the two ends."""
    for middle, source, receiver in (("cdpx", "sx", "gx"), ("cdpy", "sy", "gy")):
        farthest = np.maximum(np.abs(lengths[source]), np.abs(lengths[receiver]))
        if (np.abs(lengths[middle]) > 2 * farthest).any():
            return False
    return True
