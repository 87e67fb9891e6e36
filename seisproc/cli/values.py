"""The kinds of value that options take."""

import math
from collections.abc import Callable, Mapping

import click
from click import Context, Parameter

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


class Parsed(click.ParamType):
    """What a function makes of the text. Its ValueError says what is wrong."""

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: str, param: Parameter | None, ctx: Context | None) -> object:
        try:
            return self._parse(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


def spacing(text: str) -> tuple[float, float]:
    step, _, first = text.partition("@")
    return SIGNED(step), SIGNED(first or 0)
