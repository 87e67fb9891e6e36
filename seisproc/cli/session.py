"""Run a workflow: options to a job, and failures to a message and a status."""

import logging
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

import click

from seisproc import __version__
from seisproc.cli.console import Console, console_for
from seisproc.errors import InputError

if TYPE_CHECKING:
    from seisproc.workflows.job import Job

log = logging.getLogger(__name__)
T = TypeVar("T")


def settings_from(kind: type[T], options: dict[str, Any]) -> T:
    return kind(**{field.name: options[field.name] for field in fields(kind) if field.name in options})  # type: ignore[arg-type]


def run(
    workflow: Callable[["Job"], dict[str, Any]], options: dict[str, Any], settings: Any = None, binary: bool = True
) -> None:
    command = click.get_current_context().command.name or ""
    with console_for(command, options["quiet"], options["verbose"]) as console, _failing_cleanly():
        from seisproc.io.output import Outputs
        from seisproc.io.report import as_json
        from seisproc.workflows.job import Job

        with Outputs() as outputs, _runner(options, console) as runner:
            output = outputs.open(options["output"], binary)
            qc, report = (outputs.open(options[n], n == "qc") if options.get(n) else None for n in ("qc", "report"))
            su = (options.get("kind") or options["output"].lower().rpartition(".")[2]) == "su"
            chosen = vars(settings) if settings else {}
            note = " ".join(
                [f"seisproc {__version__} {command}", *(f"{k}={v}" for k, v in chosen.items() if v is not None)]
            )
            job = Job(
                options.get("inputs", ()), _overrides(options), outputs, output, note, su, qc, runner, console.progress
            )
            figures = workflow(job)
            if report:
                report.write(
                    as_json({"command": command, "version": __version__, "settings": chosen} | figures).encode()
                )


def _overrides(options: dict[str, Any]) -> Any:
    from seisproc.io.overrides import Overrides

    order, code = {"big": ">", "little": "<"}.get(options.get("byte_order", "")), options.get("sample_format")
    return settings_from(Overrides, options | {"byte_order": order, "sample_format": code and int(code)})


def _runner(options: dict[str, Any], console: Console) -> Any:
    from seisproc.workflows import execution

    if options.get("scheduler"):
        return execution.cluster_runner(options["scheduler"], console.progress)
    return execution.local_runner(options.get("jobs") or execution.available_cores(), console.progress)


@contextmanager
def _failing_cleanly() -> Iterator[None]:
    """Signals become exceptions, so that unfinished outputs are removed on the way out."""
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    try:
        yield
    except BrokenPipeError:
        sys.exit(141)  # as if by SIGPIPE, like other filters
    except KeyboardInterrupt:
        sys.exit(130)
    except (InputError, OSError, MemoryError) as error:
        log.error(_describe(error))
        sys.exit(1)


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'a temporary file (see TMPDIR)'}: {error.strerror}"
    return "out of memory; try fewer --jobs" if isinstance(error, MemoryError) else str(error)
