"""First-break picks as CSV and as pyGIMLi's `.sgt`."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.tables import Table, parse_table, read_text


def csv_chunks(columns: Mapping[str, Array]) -> Iterator[bytes]:
    """Cells are built as columns of bytes padded with NUL, which is faster than formatting each."""
    yield (",".join(columns) + "\n").encode()
    for first in range(0, len(columns["trace"]), 10_000):
        cells = [_cells(column[first : first + 10_000]) for column in columns.values()]
        comma = np.full((1, cells[0].shape[1]), ord(","), np.uint8)
        table = np.vstack([part for cell in cells for part in (cell, comma)])
        table[-1] = ord("\n")
        yield table.T.tobytes().replace(b"\0", b"")


def _cells(column: Array) -> Array:
    """(character, row). Floats get three decimals, and NaN is an empty cell."""
    if column.dtype.kind == "U":
        return column.view(np.uint32).reshape(len(column), -1).T.astype(np.uint8)
    decimals, known = 3 * (column.dtype.kind == "f"), np.isfinite(column)
    whole = np.rint(np.where(known, column, 0).astype(float) * 10**decimals).astype(np.int64)
    rest, backwards = np.abs(whole), list[Array]()
    while len(backwards) <= decimals or rest.any():
        tens = rest // 10
        backwards.append((rest - 10 * tens + ord("0")).astype(np.uint8) * ((rest > 0) | (len(backwards) <= decimals)))
        rest = tens
    backwards.insert(decimals, np.full(len(column), ord(".") if decimals else 0, np.uint8))
    return np.array([np.uint8(ord("-")) * (whole < 0), *reversed(backwards)]) * known


def sgt_text(source: Array, receiver: Array, time: Array, error: Array) -> str:
    """Positions are (pick, 2) for distance along the line and height, or (pick, 3) for x, y and z."""
    places, index = np.unique(np.round(np.concatenate([source, receiver]), 3) + 0.0, axis=0, return_inverse=True)
    shot, geophone = index.reshape(2, -1) + 1
    lines = [f"{len(places)} # positions", "#x y z"[: 2 * places.shape[1]]]
    lines += [" ".join(f"{value:.3f}" for value in place) for place in places]
    lines += [f"{len(time)} # picks", "#s g t err"]
    lines += [f"{s} {g} {t:.6f} {max(e, 1e-6):.6f}" for s, g, t, e in zip(shot, geophone, time, error)]
    return "\n".join(lines) + "\n"


def read_picks(path: str, shot: Array, channel: Array, source: Array, receiver: Array, tolerance: float) -> Array:
    """Someone's picks as seconds for each trace, NaN where there is none. Positions are as for `sgt_text`."""
    text = read_text(path)
    if re.search(r"(?im)^\s*#\s*(\w+\s+)*s\s+(\w+\s+)*g\b", text):
        times = _by_position(*_parse_sgt(path, text), source, receiver, tolerance)
    else:
        times = _by_number(parse_table(path, text), shot, channel)
    if not np.isfinite(times).any():
        raise InputError(f"{path}: none of its picks belongs to a trace of the input")
    return times


def _by_number(table: Table, shot: Array, channel: Array) -> Array:
    in_seconds = table.find("time_s")
    column, unit = (table.require("time_ms"), 1e-3) if in_seconds is None else (in_seconds, 1.0)
    times = table.numbers(column, blanks=True) * unit
    if (status := table.find("status")) is not None:
        times[[word.lower() in ("weak", "dead") for word in table.text(status)]] = np.nan
    keys = list(
        zip(table.numbers(table.require("shot", "fldr", "ffid")), table.numbers(table.require("channel", "tracf")))
    )
    wanted = list(zip(shot.tolist(), channel.tolist()))
    if keys == wanted:
        return times
    known: dict[tuple[float, float], float] = {}
    for (line, _), key, time in zip(table.rows, keys, times):
        if np.isfinite(time) and known.setdefault(key, time) != time:
            raise InputError(f"{table.path}, line {line}: shot {key[0]:g}, channel {key[1]:g} has two different picks")
    return np.array([known.get(key, np.nan) for key in wanted])


def _parse_sgt(path: str, text: str) -> tuple[Array, Array, Array, Array]:
    """Positions, then each pick's shot and geophone from 0, and its time."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    rows = [cells for line in lines if (cells := line.split("#")[0].replace(",", ".").split())]
    names = next(cells for line in lines if line[0] == "#" and {"s", "g"} <= set(cells := line[1:].lower().split()))
    try:
        count = int(rows[0][0])
        places, promised = np.array(rows[1 : count + 1], float), int(rows[count + 1][0])
        picks = np.array(rows[count + 2 : count + 2 + promised], float).reshape(promised, len(names))
        picks = picks[picks[:, names.index("valid")] > 0] if "valid" in names else picks
        shot, geophone = (picks[:, names.index(name)].astype(int) - 1 for name in "sg")
        if not set(shot) | set(geophone) <= set(range(count)):
            raise ValueError
        return places, shot, geophone, picks[:, names.index("t")]
    except (ValueError, IndexError):
        raise InputError(f"{path}: not a whole .sgt file: its counts, columns or position numbers disagree") from None


def _by_position(
    places: Array, shot: Array, geophone: Array, time: Array, source: Array, receiver: Array, tolerance: float
) -> Array:
    from scipy.spatial import KDTree

    plan = min(source.shape[1], places.shape[1]) - 1 or 1  # heights do not identify a station
    picked = KDTree(np.hstack([places[shot, :plan], places[geophone, :plan]]))
    _, nearest = picked.query(np.hstack([source[:, :plan], receiver[:, :plan]]), distance_upper_bound=tolerance)
    return np.append(time, np.nan)[nearest]
