"""Ways to declare options: under headings in the help, and from settings."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import click

from seisproc.cli.session import open_session
from seisproc.cli.values import FILE
from seisproc.settings import Settings

Action: TypeAlias = Callable[..., None]
Decorator: TypeAlias = Callable[[Action], Action]


class Option(click.Option):
    def __init__(self, *names: Sequence[str], group: str, **details: object) -> None:
        super().__init__(*names, **details)  # type: ignore[arg-type]
        self.group = group


class Command(click.Command):
    """It is given a `Session` and its own options. Its help shows them under their headings."""

    def invoke(self, ctx: click.Context) -> None:
        assert self.callback
        with open_session(self.name or "", ctx.params) as session:
            self.callback(session, **ctx.params)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        grouped: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                group = parameter.group if isinstance(parameter, Option) else "Running"
                grouped.setdefault(group, []).append(record)
        for group, records in grouped.items():
            with formatter.section(group):
                formatter.write_dl(records)


def option(group: str, names: str, text: str, **details: object) -> Decorator:
    """`names` holds the flags, and perhaps the parameter's name, with spaces between."""
    return click.option(*names.split(), cls=Option, group=group, help=text, **details)


def file_option(
    group: str, names: str, text: str, metavar: str = "FILE", multiple: bool = False
) -> Decorator:
    return option(group, names, text, type=FILE, metavar=metavar, multiple=multiple)


def setting(
    kind: type[Settings], name: str, text: str, group: str = "Method", **details: object
) -> Decorator:
    """The option for one field of a settings class, which alone holds its default and choices."""
    default, flag = getattr(kind, name), name.replace("_", "-")
    if allowed := kind.choices(name):
        details["type"] = click.Choice(allowed)
    elif isinstance(default, bool):
        details["is_flag"] = True
    names = f"--{flag}/--no-{flag}" if default is True else f"--{flag}"
    details.setdefault("show_default", "from the data" if default is None else True)
    return option(group, names, text, default=default, **details)


def together(*decorators: Decorator) -> Decorator:
    def apply(action: Action) -> Action:
        for decorator in reversed(decorators):
            action = decorator(action)
        return action

    return apply
