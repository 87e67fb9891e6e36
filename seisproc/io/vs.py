"""SeisImager's `.vs`: each shot's position, and then a receiver's position and time a line."""

import re

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.errors import InputError
from seisproc.io.numbers import parse_number
from seisproc.io.sgt import Sgt

FIRST_LINE, LAST_LINES = "1996 0 3.000000", ["0 0", "0", "0 0"]


def is_vs(text: str) -> bool:
    return bool(re.match(r"\s*1996[ \t]+0[ \t]+3([.,]0*)?\s*\n", text))


def parse_vs(path: str, text: str) -> Sgt:
    """It holds no heights. A pick whose last cell is 0 is not in use."""
    lines = ((n, line.split()) for n, line in enumerate(text.split("\n"), 1) if line.strip())

    def numbers() -> list[float]:
        line, cells = next(lines, (0, []))
        try:
            first, second, third = (parse_number(cell.replace(",", "."), ".") for cell in cells)
        except ValueError:
            cause = f", line {line}: expected three numbers" if line else ": it ends too soon"
            raise InputError(f"{path}{cause}; is it a whole .vs file?") from None
        return [first, second, third]

    _, (_, shots, _) = numbers(), numbers()
    rows = []
    for _ in range(int(shots)):
        source, count, _ = numbers()
        rows += [[source, *numbers()] for _ in range(int(count))]
    if (rest := next(lines, None)) and len(rest[1]) == 3:
        raise InputError(f"{path}, line {rest[0]}: more picks follow than were counted")
    source, receiver, time_ms, used = np.reshape(rows, (-1, 4)).T
    ends = (np.c_[x, 0 * x][used != 0] for x in (source, receiver))
    return Sgt(next(ends), next(ends), time_ms[used != 0] / 1e3)


def vs_text(source: Array, receiver: Array, time: Array, spacing: float) -> str:
    """From metres along the line, and seconds."""
    shots = groups(labels(source.round(3)))
    lines = [FIRST_LINE, f"0 {len(shots)} {spacing:f}"]
    for rows in shots:
        lines.append(f"{source[rows[0]]:f} {len(rows)} 0.000000")
        lines += [f"{receiver[n]:f} {1e3 * time[n]:f} 1" for n in rows[np.argsort(receiver[rows])]]
    return "\n".join([*lines, *LAST_LINES, ""])
