"""Numbers as people write them: with either decimal mark, and perhaps with marks for thousands."""

import re
from collections.abc import Iterable

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[ ',.])\d{3}((?P=group)\d{3})*"  # the thousands
    r"((?!(?P=group))[.,]\d*)?"  # and decimals after the other mark
)
LARGEST = 1e30  # no measurement is larger, and arithmetic on such a number would overflow
BLANK = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-")


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that cannot be for thousands."""
    marks = set()
    for cell in filter(is_number, cells):
        only_thousands = _GROUPED.fullmatch(cell) and len(set(re.findall("[ ',.]", cell))) == 1
        if not only_thousands:
            marks.update(re.findall("[.,]", cell)[-1:])
    return marks


def parse_number(cell: str, decimal: str) -> float:
    """`decimal` is the mark that the table proves, if any. A ValueError says what is wrong."""
    text = cell
    if (grouped := _GROUPED.fullmatch(cell)) and grouped["group"] != decimal:
        if not decimal and re.fullmatch(r"[-+]?\d+,\d+", cell):
            raise ValueError(f"is the comma in {cell} a decimal mark? Write a point")
        if decimal or not _NUMBER.fullmatch(cell):
            text = cell.replace(grouped["group"], "")
    if not _NUMBER.fullmatch(text) or abs(value := float(text.replace(",", "."))) > LARGEST:
        raise ValueError(f"expected a number, found {cell!r}")
    return value
