"""Interpreted horizons, in the plain exports of OpendTect, Petrel and the like."""

import re
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, labels
from seisproc.errors import InputError
from seisproc.io.horizonexports import as_table
from seisproc.io.placed import COORDINATES, Placed, placing_columns, placings
from seisproc.io.tables import Table, parse_table
from seisproc.io.text import read_text
from seisproc.survey.positions import NULLS

# The best titles come first.
_TIMES = ("twt|twtt|twtauto|timetwt|twttime|twowaytime|twowaytraveltime", "time|t", "z")
_SECONDS = {"ms|msec|millisecs?|milliseconds?": 1e-3, "s|secs?|seconds?": 1.0}
_NO_TIME = re.compile(  # a depth, a one-way time or an attribute
    r"depth|tvd|\bmd\b|elev|altitude|height|subsea|\b(m|ft|feet|km|met(er|re)s?|hz|z(m|ft))\b"
    r"|owt|one ?way|ampl|attr|correl|similar|semblance|coheren|confidence|quality|veloc|phase"
    r"|freq|thick|isochron|poros|imped|\b(amp|rms|dip|azimuth|energy|vel)\b"
)
_NAMES = ("horizon", "horizon name", "name", "surface")
_LINES = ("inline", "crossline")
STRAIGHT = 0.05  # share of their range, within which line numbers follow from coordinates
REPEATED = 1.5  # times a place; lines that cross give a few places two
LATEST = 40  # seconds. With no unit named, larger times are milliseconds; past those, nulls


class Horizon(NamedTuple):
    path: str
    placings: list[Placed]  # that its columns may mean
    time: Array  # two-way seconds


def read_horizons(path: str) -> list[Horizon]:
    """One for each name in the file. Times may be negative; rows with a null time are left out."""
    table = parse_table(path, as_table(path, read_text(path)))
    ways, column, unit = _by_titles(table) or _by_layout(table)
    time = table.numbers(column, blanks=True)
    picked = ~np.isin(time, (0, *NULLS)) & (np.abs(time) < 1e3 * LATEST)
    if not picked.any():
        raise InputError(f"{path}: all its times are null")
    time = time * np.sign(np.median(time[picked]))
    time *= unit or (1.0 if np.median(time[picked]) < LATEST else 1e-3)
    named = table.find(*_NAMES)
    names = np.array([""] * len(time) if named in (None, column) else table.text(named or 0))
    found = []
    for rows in (picked & (names == name) for name in dict.fromkeys(names[picked])):
        _refuse_repeats(path, ways, rows, time)
        found.append(Horizon(path, [Placed(by, at[rows]) for by, at in ways], time[rows]))
    return found


def _refuse_repeats(path: str, ways: list[Placed], rows: Array, time: Array) -> None:
    place = labels(*np.hstack([one.places[rows] for one in ways]).T)
    if labels(place, time[rows].round(2)).max() + 1 > REPEATED * (place.max() + 1):
        raise InputError(f"{path}: places have several times; give each horizon a name or a file")


def _words(title: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", title.lower()))


def _by_titles(table: Table) -> tuple[list[Placed], int, float | None] | None:
    """A time under another title, such as the horizon's name, must be the one column left."""
    if not (ways := placings(table)):
        if any(_NO_TIME.search(_words(title)) for title in table.titles):
            raise InputError(f"{table.path}: no columns place a two-way time; {table.columns}")
        return None
    left = sorted(set(range(table.width)) - {*placing_columns(table).values(), table.find(*_NAMES)})
    timed = [n for n in left if not _NO_TIME.search(_words(table.titles[n]))]
    patterns = [f"({names})({'|'.join(_SECONDS)})?" for names in _TIMES]
    named = [[n for n in timed if re.fullmatch(one, table.names[n])] for one in patterns]
    if len(found := next(filter(None, named), timed if len(left) == 1 else [])) != 1:
        cause = "no column time_ms, or one other two-way time"
        hint = "one that is a depth, a one-way time or an attribute will not do"
        raise InputError(f"{table.path}: {cause} ({hint}); {table.columns}")
    words, name = _words(table.titles[found[0]]), table.names[found[0]]
    for unit, seconds in _SECONDS.items():
        if re.search(rf"\b({unit})$", words) or re.fullmatch(f"({'|'.join(_TIMES)})({unit})", name):
            return ways, found[0], seconds
    return ways, found[0], None


def _by_layout(table: Table) -> tuple[list[Placed], int, None]:
    """One number or one pair, and a time; or two pairs, with the time between or after them."""
    if table.width == 2:
        ways = [(name,) for name in ("cdp", *_LINES, "trace")]
        return [Placed(by, table.numbers(0)[:, None]) for by in ways], 1, None
    if table.width == 4 or table.width > 6:
        raise InputError(f"{table.path}: its {table.width} columns need titles; {table.columns}")

    def pair(first: int) -> Array:
        return np.column_stack([table.numbers(first), table.numbers(first + 1)])

    if table.width == 3:
        pairs, column = [pair(0)], 2
    else:
        readings = [([pair(0), pair(n)], time) for n, time in ((2, 4), (3, 2))]
        if len(readings := [one for one in readings if _one_place(*one[0])]) != 1:
            raise InputError(f"{table.path}: which column is the time? Give them titles")
        pairs, column = readings[0]
    return [Placed(by, one) for one in pairs for by in (_LINES, COORDINATES)], column, None


def _one_place(first: Array, second: Array) -> bool:
    """Whether one pair is coordinates and the other their line numbers, and no attributes."""
    numbers, plan = sorted((first, second), key=lambda pair: np.abs(pair).max())
    terms = np.c_[plan - plan.mean(axis=0), np.ones(len(plan))]
    missed = numbers - terms @ np.linalg.lstsq(terms, numbers)[0]
    follows = (np.abs(missed).max(axis=0) <= STRAIGHT * np.ptp(numbers, axis=0) + 1e-6).all()
    return bool(follows and (numbers > 0).all() and not (numbers % 1).any())
