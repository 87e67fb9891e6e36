"""pyGIMLi's `.sgt`: a list of positions, then picks that refer to them by number.

Positions are distance along the line and height, or x, y and z.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.numbers import parse_number
from seisproc.messages import log

LEAST_TIME = 1e-6  # seconds; times and errors must be positive as written

LABELS = ("label", "name", "id", "station", "marker", "comment")  # columns that are not read
_SECONDS = {"t": 1.0, "t/s": 1.0, "t/ms": 1e-3}  # pyGIMLi allows a unit after a column's name


class Sgt(NamedTuple):
    source: Array
    receiver: Array
    time: Array
    error: Array | None = None


def is_sgt(text: str) -> bool:
    return any({"s", "g"} <= set(names) for _, names in _lines(text) if names)


def _lines(text: str) -> Iterator[tuple[list[str], list[str]]]:
    """The cells of each line, and the words of its comment."""
    for line in text.split("\n"):
        cells, _, comment = line.partition("#")
        if line.strip():
            yield cells.replace(",", ".").split(), comment.lower().split()


def _block(
    path: str, lines: Iterator[tuple[list[str], list[str]]], what: str
) -> tuple[list[str], Array]:
    """A count, the names of the columns, and that many rows."""
    names: list[str] = []
    rows: list[list[str]] = []
    try:
        count = int(next(cells for cells, _ in lines if cells)[0])
        while len(rows) < count:
            cells, comment = next(lines)
            if cells:
                rows.append(cells)
            elif not rows and {"x", "s"} & {word.partition("/")[0] for word in comment}:
                names = comment
        if labels := [n for n, name in enumerate(names) if name in LABELS]:
            names, *rows = (
                [cell for n, cell in enumerate(row) if n not in labels] for row in (names, *rows)
            )
        values = np.array([[parse_number(cell, ".") for cell in row] for row in rows])
        values = values.reshape(count, -1)
    except (StopIteration, ValueError):
        raise InputError(f"{path}: not a whole .sgt file: its {what} are not as counted") from None
    if names and len(names) != values.shape[1]:
        cause = f"its {what} have {values.shape[1]} columns under {len(names)} names"
        raise InputError(f"{path}: {cause}")
    return names, values


def _positions(path: str, names: list[str], values: Array) -> Array:
    """Two columns or three, in the order x, y, z."""
    axes = [name.removesuffix("/m") for name in names] or list("xyz"[: values.shape[1]])
    if unknown := [name for name in axes if name not in ("x", "y", "z")]:
        raise InputError(f"{path}: positions have a column {unknown[0]!r} beside x, y and z")
    places = values[:, np.argsort(axes)]
    return places if places.shape[1] > 1 else np.c_[places, np.zeros(len(places))]


def sgt_text(picks: Sgt, error: Array) -> str:
    ends = np.round(np.concatenate([picks.source, picks.receiver]), 3) + 0.0  # with no minus zero
    places, index = np.unique(ends, axis=0, return_inverse=True)
    shot, geophone = index.reshape(2, -1) + 1
    lines = [f"{len(places)} # positions", "#" + " ".join("xyz"[: places.shape[1]])]
    lines += [" ".join(f"{value:.3f}" for value in place) for place in places]
    lines += [f"{len(error)} # picks", "#s g t err"]
    for s, g, t, e in zip(shot, geophone, picks.time, error):
        lines.append(f"{s} {g} {t:.6f} {max(e, LEAST_TIME):.6f}")
    return "\n".join(lines) + "\n"


def parse_sgt(path: str, text: str) -> Sgt:
    """Picks that are marked invalid are left out, and so is any topography after them."""
    lines = _lines(text)
    places = _positions(path, *_block(path, lines, "positions"))
    names, values = _block(path, lines, "picks")
    columns = dict(zip(names, values.T))
    time_name = next((name for name in _SECONDS if name in columns), None)
    if time_name is None or not {"s", "g"} <= columns.keys():
        raise InputError(f"{path}: the picks need columns s, g and t, not {' '.join(names)}")
    time, valid = columns[time_name] * _SECONDS[time_name], columns.get("valid", 1) != 0
    if unpicked := np.count_nonzero(valid & (time < 0)):
        log.warning(f"{path}: {unpicked} picks with negative times are left out")
    used = valid & (time >= 0)
    numbers = np.array([columns["s"][used], columns["g"][used]])
    if not np.isin(numbers, np.arange(1, len(places) + 1)).all():
        raise InputError(f"{path}: position numbers must run from 1 to {len(places)}")
    source, receiver = places[numbers.astype(int) - 1]
    return Sgt(source, receiver, time[used], columns["err"][used] if "err" in columns else None)
