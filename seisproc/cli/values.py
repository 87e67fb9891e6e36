"""The kinds of value that options take."""

import math
import re
from collections.abc import Mapping

import click
from click import Context, Parameter

from seisproc.io.seismic.overrides import Span

FILE = click.Path(dir_okay=True, readable=False)  # checked on opening, where a fault gives status 1


class Number(click.ParamType):
    """A finite number in the user's unit, handed on in seconds, metres or hertz."""

    def __init__(self, name: str, unit: float = 1.0, above: float = 0.0) -> None:
        self.name, self._unit, self._above = name, unit, above

    def convert(self, value: float | str, param: Parameter | None, ctx: Context | None) -> float:
        number = click.FLOAT(value, param, ctx)
        if not (math.isfinite(number) and number > self._above):
            self.fail(f"{value!r} is out of range", param, ctx)
        return float(number * self._unit)


HERTZ, SIGNED = Number("HZ"), Number("NUMBER", above=-math.inf)
DURATION, TIME = Number("MS", 1e-3), Number("MS", 1e-3, -math.inf)
DISTANCE = Number("METRES", above=-1e-9)  # zero is allowed


class Coded(click.Choice):
    """One of some words, handed on as what it stands for."""

    def __init__(self, meanings: Mapping[str, object]) -> None:
        super().__init__(list(meanings))
        self._meanings = meanings

    def convert(self, value: object, param: Parameter | None, ctx: Context | None) -> object:
        return self._meanings[super().convert(value, param, ctx)]


class Spacing(click.ParamType):
    name = "STEP[@FIRST]"

    def convert(
        self, value: str, param: Parameter | None, ctx: Context | None
    ) -> tuple[float, float]:
        step, _, first = value.partition("@")
        return SIGNED.convert(step, param, ctx), SIGNED.convert(first or 0, param, ctx)


class Key(click.ParamType):
    """A trace header word, handed on by its Seismic Unix name."""

    name = "KEY"

    def convert(self, value: str, param: Parameter | None, ctx: Context | None) -> str:
        from seisproc.survey.headers import short_name

        try:
            return short_name(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


class MovedWord(click.ParamType):
    name = "KEY=BYTE[:TYPE]"

    def convert(
        self, value: str, param: Parameter | None, ctx: Context | None
    ) -> tuple[str, int, str]:
        from seisproc.survey.headers import SIZE, WORDS, Word

        if not (parts := re.fullmatch(r"(\w+)=(\d{1,3})(?::([iu][1248]|f[48]|ibm))?", value)):
            kinds = "types are i1-i8, u1-u8, f4, f8 and ibm"
            self.fail(f"{value!r} is not like iline=221 or sx=181:f4; {kinds}", param, ctx)
        name = Key().convert(parts[1], param, ctx)
        word = Word(int(parts[2]), parts[3] or WORDS[name].kind)
        if word.byte < 1 or word.span.stop > SIZE:
            self.fail(f"{value!r} lies outside the 240-byte trace header", param, ctx)
        return name, word.byte, word.kind


class Spans(click.ParamType):
    name = "RANGE"
    _NUMBER = r"\s*([-+]?\d+(?:\.\d*)?)?\s*"

    def convert(self, value: str, param: Parameter | None, ctx: Context | None) -> tuple[Span, ...]:
        spans = [self._span(part) for part in value.split(",")]
        if None in spans:
            self.fail(f"{value!r} is not like 101-110,115 or -500:500", param, ctx)
        return tuple(span for span in spans if span)

    def _span(self, text: str) -> Span | None:
        """One value, or two about a dash or a colon. Beside a colon, either may be left out."""
        if (one := re.fullmatch(self._NUMBER, text)) is not None:
            return (float(one[1]), float(one[1])) if one[1] else None
        two = re.fullmatch(f"{self._NUMBER}([-:]){self._NUMBER}", text)
        if not two or (two[2] == "-" and not (two[1] and two[3])):
            return None
        low, high = float(two[1] or "-inf"), float(two[3] or "inf")
        return min(low, high), max(low, high)


class Selection(click.ParamType):
    name = "KEY=RANGE"

    def convert(
        self, value: str, param: Parameter | None, ctx: Context | None
    ) -> tuple[str, tuple[Span, ...]]:
        key, equals, ranges = value.partition("=")
        if not equals:
            self.fail(f"{value!r} is not like fldr=101-110,115 or offset=-500:500", param, ctx)
        return Key().convert(key.strip(), param, ctx), Spans().convert(ranges, param, ctx)
