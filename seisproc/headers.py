"""Named words on top of raw 240-byte trace headers, which are held big-endian."""

from typing import NamedTuple

import numpy as np
from segyio import tracefield
from segyio.su import words as su_words

from seisproc.arrays import Array
from seisproc.errors import InputError

SIZE = 240
LIVE, DEAD, DUMMY = 1, 2, 3
COORDINATES = ("sx", "sy", "gx", "gy", "cdpx", "cdpy")
ELEVATIONS = ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep")
SCALARS = {"scalco": COORDINATES, "scalel": ELEVATIONS}


class Word(NamedTuple):
    byte: int  # counted from 1, as in the standard
    kind: str  # a numpy type without its byte order

    @property
    def span(self) -> slice:
        return slice(self.byte - 1, self.byte - 1 + int(self.kind[1]))


def _vocabulary() -> dict[str, Word]:
    """Every word under its Seismic Unix name and its segyio name, in lower case."""
    starts = sorted(set(tracefield.keys.values()))
    kinds = {byte: f"i{end - byte}" for byte, end in zip(starts, [*starts[1:], SIZE + 1])} | {115: "u2", 117: "u2"}
    short = {name: byte for name, byte in vars(su_words).items() if isinstance(byte, int) and byte in kinds}
    return {name.lower(): Word(byte, kinds[byte]) for name, byte in (short | tracefield.keys).items()}


WORDS = _vocabulary()
_ALIASES = {"shot": "fldr", "channel": "tracf", "inline": "iline", "crossline": "xline"}


def short_name(name: str) -> str:
    """The Seismic Unix name of the word that a user called `name`."""
    word = WORDS.get(_ALIASES.get(name.lower(), name.lower()))
    if word is None:
        raise InputError(f"no trace header word is called {name!r}; use a Seismic Unix name such as fldr or cdp")
    return next(known for known, other in WORDS.items() if other == word)


def get(headers: Array, name: str | Word, order: str = ">") -> Array:
    word = WORDS[name] if isinstance(name, str) else name
    values = np.ascontiguousarray(headers[:, word.span]).view(order + word.kind)[:, 0]
    with np.errstate(invalid="ignore"):
        return values.astype(float if word.kind[0] == "f" else np.int64)


def flagged_dead(code: Array) -> Array:
    """Which trace identification codes say that a trace holds no data."""
    return (code == DEAD) | (code == DUMMY)


def put(headers: Array, name: str, values: Array | float) -> None:
    word = WORDS[name]
    whole, limits = np.broadcast_to(np.rint(values), len(headers)), np.iinfo(word.kind)
    fits = (whole >= limits.min) & (whole <= limits.max)
    if not fits.all():
        raise InputError(f"{whole[~fits][0]:g} does not fit the trace header word {name} at byte {word.byte}")
    headers[:, word.span] = whole.astype(">" + word.kind)[:, None].view(np.uint8)


def swapped(headers: Array) -> Array:
    """The headers in the other byte order. Bytes 233-240 hold text, so they stay."""
    return np.ascontiguousarray(headers[:, _SWAP])


_SWAP = np.arange(SIZE)
for _word in set(WORDS.values()):
    if _word.byte < 233:
        _SWAP[_word.span] = _SWAP[_word.span][::-1]


def scaled(values: Array, scalar: Array) -> Array:
    """Apply a SEG-Y scalar: positive multiplies, negative divides, and 0 is 1."""
    return values * np.maximum(scalar, 1) / np.maximum(-scalar, 1)


def put_lengths(headers: Array, scalar: str, lengths: dict[str, Array]) -> None:
    """Store lengths under the finest scalar that holds them and the other words that share it."""
    shared = {name: scaled(get(headers, name), get(headers, scalar)) for name in SCALARS[scalar]} | lengths
    largest = np.max([np.abs(values) for values in shared.values()], axis=0)
    divisor = 10 ** np.clip(np.floor(np.log10(2e9 / np.maximum(largest, 1))), 0, 3)
    for name, values in shared.items():
        put(headers, name, values * divisor)
    put(headers, scalar, np.where(divisor > 1, -divisor, 1))


def delays(headers: Array, revision: int) -> Array:
    """Time of each first sample in seconds. Bytes 215-216 count only from revision 1, and as a power of ten."""
    scalar = get(headers, "sctrh")
    believed = (revision >= 1) & np.isin(np.abs(scalar), (10, 100, 1000, 10000))
    return scaled(get(headers, "delrt"), scalar * believed) / 1e3


def put_delays(headers: Array, start: Array, revision: int) -> None:
    """Make the delay words say `start`, leaving alone those that already do."""
    wrong = np.abs(delays(headers, revision) - start) > 1e-9
    if not wrong.any():
        return
    changed, ms = headers[wrong], 1e3 * start[wrong]
    divisor = np.ones(len(ms))
    if revision >= 1:
        finest = 10 ** np.clip(np.floor(np.log10(32767 / np.maximum(np.abs(ms), 1))), 0, 4)
        divisor = np.where(np.abs(ms - np.rint(ms)) < 1e-6, 1, finest)
        put(changed, "sctrh", np.where(divisor > 1, -divisor, 0))
    if np.abs(np.rint(ms * divisor) / divisor - ms).max() > 0.0051:
        raise InputError(f"a delay of {ms[0]:g} ms cannot be stored in this output's trace headers")
    put(changed, "delrt", ms * divisor)
    headers[wrong] = changed
