"""pyGIMLi's `.sgt`: a list of positions, then picks that refer to them by number.

Positions are distance along the line and height, or x, y and z.
"""

import re
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError

LEAST_TIME = 1e-6  # seconds; times and errors must be positive as written


class Sgt(NamedTuple):
    source: Array
    receiver: Array
    time: Array


def is_sgt(text: str) -> bool:
    return bool(re.search(r"(?im)^\s*#\s*(\w+\s+)*s\s+(\w+\s+)*g\b", text))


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
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    rows = [cells for line in lines if (cells := line.split("#")[0].replace(",", ".").split())]
    comments = [line[1:].lower().split() for line in lines if line[0] == "#"]
    names = next(cells for cells in comments if {"s", "g"} <= set(cells))
    try:
        count = int(rows[0][0])
        places, promised = np.array(rows[1 : count + 1], float), int(rows[count + 1][0])
        picks = np.array(rows[count + 2 :][:promised], float).reshape(promised, len(names))
        picks = picks[picks[:, names.index("valid")] > 0] if "valid" in names else picks
        shot, geophone = (picks[:, names.index(name)].astype(int) - 1 for name in "sg")
        if not set(shot) | set(geophone) <= set(range(count)):
            raise ValueError
        return Sgt(places[shot], places[geophone], picks[:, names.index("t")])
    except (ValueError, IndexError):
        raise InputError(
            f"{path}: not a whole .sgt file: its counts, columns or position numbers disagree"
        ) from None
