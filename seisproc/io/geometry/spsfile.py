"""The text of one SPS file: its revision, its unit, and the cells of its records."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from seisproc.errors import InputError
from seisproc.io.numbers import parse_number
from seisproc.messages import log
from seisproc.survey.positions import FOOT, US_FOOT

# Columns of each field, from 1 and inclusive: in revision 0, and in 2.1.
_POINT = {
    "line": ((2, 17), (2, 11)),
    "point": ((18, 25), (12, 21)),
    "index": ((26, 26), (24, 24)),
    "depth": ((33, 36), (31, 34)),
    "uphole": ((41, 42), (39, 40)),
    "x": ((47, 55), (47, 55)),
    "y": ((56, 65), (56, 65)),
    "z": ((66, 71), (66, 71)),
}
_RELATION = {
    "record": ((8, 11), (8, 15)),
    "line": ((14, 29), (18, 27)),
    "point": ((30, 37), (28, 37)),
    "index": ((38, 38), (38, 38)),
    "first_channel": ((39, 42), (39, 43)),
    "last_channel": ((43, 46), (44, 48)),
    "increment": ((47, 47), (49, 49)),
    "receiver_line": ((48, 63), (50, 59)),
    "first_point": ((64, 71), (60, 69)),
    "last_point": ((72, 79), (70, 79)),
    "receiver_index": ((80, 80), (80, 80)),
}
_VALUE_COLUMN = 32  # of a header, from 0
_RECORD = re.compile(r"[SRX][ \d][^,;\t]{58}|[SRX][^,;\t]{44}[ \d.-]{15}")
_UNITS = {
    r"\b(us|u\.s\.?|survey)[ _-]*(ft|feet|foot)|\bft[ _-]?us\b": US_FOOT,
    r"\b(ft|feet|foot)\b": FOOT,
    r"\b(m|met(er|re)s?|metric)\b": 1.0,
}
_SAME_UNIT = 1e-3  # the two feet are this close; words seldom tell them apart


def is_sps(text: str) -> bool:
    lines = [line for line in text.split("\n") if line.strip() and line[0] not in "HC"]
    records = sum(map(bool, map(_RECORD.match, lines)))
    return text.lstrip().startswith("H00") or 2 * records > len(lines)


@dataclass(frozen=True)
class SpsFile:
    path: str
    lines: list[str]

    def _header(self, kind: str) -> str:
        """The value of a header record, without its closing semicolon."""
        line = next((line for line in self.lines if re.match(kind, line)), "")
        return line[_VALUE_COLUMN:].partition(";")[0].strip()

    @cached_property
    def is_newer(self) -> bool:
        """Whether it is revision 2.1, by the header unless the records' own columns say no."""
        version = self._header("H00")
        stated = bool(re.match(r"(?i)(SPS)?[ _v]*(rev\w*\.?)? *0*2[.,]?\d?\b", version))
        records = [line for line in self.lines if _RECORD.match(line)]
        hundredths = re.compile(r"[SR].{7}\.\d\d.{7}\.\d\d|X.{23}\.\d\d.{7}\.\d\d")
        if any(map(hundredths.match, records)):
            if version and not stated:
                log.warning(f"{self.path}: H00 says {version}, but the columns are those of 2.1")
            return True
        if version or not records:
            return stated
        # Whole numbers are set to the right of their columns, which end elsewhere in revision 0.
        return bool(re.match(r"[SR].{19}\d  [\d ]|X.{13}\d\d\d.{9}\d", records[0]))

    @cached_property
    def metres(self) -> float | None:
        """The grid's unit; None if the file does not say."""
        words, factor = self._header("H20[ 0]"), self._header("H201")
        named = next((unit for key, unit in _UNITS.items() if re.search(key, words.lower())), None)
        if re.match(r"[\d.]", factor):
            stated = self._factor(factor)
            if named and abs(stated / named - 1) > _SAME_UNIT:
                log.warning(f"{self.path}: H20 says {words}, but H201's factor {factor} is used")
            return stated
        if named is None and words.upper() not in ("", "N/A", "NA"):
            raise InputError(f"{self.path}: the grid unit {words!r} in H20 needs a factor in H201")
        return named

    def _factor(self, text: str) -> float:
        try:
            if (factor := parse_number(text.split()[0].rstrip(","), "")) > 0:
                return factor
        except ValueError:
            pass
        raise InputError(f"{self.path}: the factor to metres in H201 is {text!r}")

    def records(self) -> Iterator[tuple[int, str, dict[str, str]]]:
        """The line number, kind and cells of each S, R and X record."""
        for number, line in enumerate(self.lines, 1):
            if line.strip().upper() in ("", "EOF", "END") or line[0] in "HC":
                continue
            if line[0] not in "SRX":
                raise InputError(f"{self.path}, line {number}: not an SPS record")
            layout = _RELATION if line[0] == "X" else _POINT
            spans = {name: columns[self.is_newer] for name, columns in layout.items()}
            if len(line.rstrip()) < spans["y" if "y" in spans else "last_point"][1] - 2:
                raise InputError(f"{self.path}, line {number}: the SPS record is cut short")
            yield number, line[0], {name: line[a - 1 : b].strip() for name, (a, b) in spans.items()}
