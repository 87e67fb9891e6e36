"""Options that are spelled the same in every command, and help that shows options in groups."""

import math
import re
from collections.abc import Callable
from typing import Any

import click

from seisproc.settings import choices

Decorator = Callable[[Any], Any]
FILE = click.Path(dir_okay=True, readable=False)  # checked on opening, where a bad path gives status 1


class Option(click.Option):
    def __init__(self, *args: Any, group: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.group = group


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        grouped: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                grouped.setdefault(getattr(parameter, "group", "Running"), []).append(record)
        for group, records in grouped.items():
            with formatter.section(group):
                formatter.write_dl(records)


class Number(click.ParamType):
    """A finite number in the user's unit, handed on in seconds, metres or hertz."""

    def __init__(self, name: str, unit: float = 1.0, above: float = 0.0) -> None:
        self.name, self._unit, self._above = name, unit, above

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        if not (math.isfinite(number) and number > self._above):
            self.fail(f"{value!r} is out of range", param, ctx)
        return float(number * self._unit)


class _Spacing(click.ParamType):
    name = "STEP[@FIRST]"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> tuple[float, float]:
        step, _, first = value.partition("@")
        return SIGNED.convert(step, param, ctx), SIGNED.convert(first or 0, param, ctx)


class _Key(click.ParamType):
    name = "KEY"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        from seisproc.headers import short_name

        try:
            return short_name(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


class _Word(_Key):
    name = "KEY=BYTE[:TYPE]"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> tuple[str, int, str]:
        from seisproc.headers import WORDS

        if not (parts := re.fullmatch(r"(\w+)=(\d{1,3})(?::([iu][1248]|f[48]))?", value)):
            self.fail(f"{value!r} is not like iline=221 or sx=181:f4; types are i1-i8, u1-u8, f4 and f8", param, ctx)
        name = super().convert(parts[1], param, ctx)
        byte, kind = int(parts[2]), parts[3] or WORDS[name].kind
        if not 1 <= byte <= 241 - int(kind[1]):
            self.fail(f"{value!r} lies outside the 240-byte trace header", param, ctx)
        return name, byte, kind


MILLISECONDS, SIGNED = Number("MS", 1e-3), Number("NUMBER", above=-math.inf)


def option(group: str, *names: str, **settings: Any) -> Decorator:
    return click.option(*names, cls=Option, group=group, **settings)


def setting(settings: Any, name: str, text: str, group: str = "Method", **more: Any) -> Decorator:
    """The option for one field of a settings class, which alone holds its default and its choices."""
    default, allowed = getattr(settings, name), choices(settings, name)
    more |= {"type": click.Choice(allowed)} if allowed else {"is_flag": True} if isinstance(default, bool) else {}
    flag = "--" + name.replace("_", "-")
    names = f"{flag}/--no-{flag[2:]}" if default is True else flag
    shown = "from the data" if default is None else True
    return option(group, names, name, default=default, show_default=shown, help=text, **more)


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


reading = together(
    click.argument("inputs", nargs=-1, type=FILE, metavar="[INPUT]..."),
    option("Input", "--geometry", multiple=True, type=FILE, metavar="[ROLE=]FILE",
           help="Positions from a table or SPS file; repeatable. ROLE is sources or receivers."),
    option("Input", "--source-spacing", type=_Spacing(), help="Metres between shots, and the first one's place."),
    option("Input", "--receiver-spacing", type=_Spacing(), help="Metres between channels, and channel 1's place."),
    option("Input", "--interval", type=MILLISECONDS, help="Sample interval, in place of the headers'."),
    option("Input", "--delay", type=Number("MS", 1e-3, -math.inf), help="First sample's time after the shot."),
    option("Input", "--byte-order", type=click.Choice(["big", "little"]), help="In place of the one detected."),
    option("Input", "--sample-format", type=click.Choice([*"12356789", "10", "11", "12", "15", "16"]), metavar="CODE",
           help="SEG-Y format code, in place of the header's: 1 IBM, 5 IEEE, ..."),
    option("Input", "--header", "words", multiple=True, type=_Word(),
           help="A header word kept elsewhere, such as iline=221 or sx=181:f4; repeatable."),
)  # fmt: skip
gather_by = option(
    "Input", "--gather-by", type=_Key(), help="Header word that numbers the gathers, such as fldr or cdp."
)
component = option(
    "Input", "--component", type=click.IntRange(1, 17), metavar="CODE",
    help="Trace identification code to use where there are several; vertical if not given.",
)  # fmt: skip
guide = option("Method", "--guide", type=FILE, metavar="PICKS", help="A few rough picks (CSV or sgt) to search near.")
output = option(
    "Output", "-o", "--output", type=FILE, default="-", metavar="FILE", help="Where to write; - is standard output."
)
trace_output = together(
    output,
    option("Output", "--format", "kind", type=click.Choice(["segy", "su"]), show_default="su if named .su, else segy",
           help="Trace format."),
)  # fmt: skip
evidence = together(
    option("Output", "--qc", type=FILE, metavar="FILE", help="Draw the evidence, as PNG or PDF."),
    option("Output", "--report", type=FILE, metavar="FILE", help="Save the summary's figures as JSON."),
)
messages = together(
    option("Running", "-q", "--quiet", is_flag=True, help="Show warnings and errors only."),
    option("Running", "-v", "--verbose", is_flag=True, help="Show more detail."),
)
running = together(
    option("Running", "--jobs", type=click.IntRange(1, 1024), metavar="N", show_default="all cores", help="Workers."),
    option("Running", "--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead."),
    messages,
)
