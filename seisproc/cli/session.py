"""One run of a command: its input, messages, outputs and workers.

The numeric libraries load only once there is work for them, so that the help appears at once.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

from seisproc.cli.console import console_for
from seisproc.cli.failures import failing_cleanly, tidying_on_signals
from seisproc.cli.inputs import files_read
from seisproc.io.output import TRACES, Output, Outputs
from seisproc.io.report import as_json
from seisproc.io.seismic.overrides import Overrides
from seisproc.messages import log
from seisproc.parallel.processes import keep_freed_memory
from seisproc.parallel.runner import Runner
from seisproc.parallel.workers import runner_for

if TYPE_CHECKING:
    from seisproc.io.seismic.reader import Survey
    from seisproc.io.seismic.stretches import Stream
    from seisproc.methods.shared.results import Figure, Result, Summary

T = TypeVar("T")


def taken(kind: type[T], options: dict[str, Any]) -> T:
    """A dataclass from the options that are its fields, which then leave `options`."""
    names = {field.name for field in fields(kind)} & options.keys()  # type: ignore[arg-type]
    return kind(**{name: options.pop(name) for name in names})


class Session:
    """Outputs are opened first, so that a bad path shows before the work, and appear at the end."""

    def __init__(self, options: dict[str, Any], outputs: Outputs, workers: Runner) -> None:
        """It takes the `options` that commands share."""
        self.outputs, self.workers = outputs, workers
        self.inputs, self.overrides = options.pop("inputs", ()), taken(Overrides, options)
        self.path, self.format = options.pop("output"), options.pop("format", None)
        self.qc = self.open(options.pop("qc", None))
        self._report = self.open(options.pop("report", None), binary=False)

    def output(self, binary: bool = True, kind: str | None = TRACES) -> Output:
        return self.outputs.open(self.path, binary, kind)

    def open(self, path: str | None, binary: bool = True, kind: str | None = None) -> Output | None:
        return self.outputs.open(path, binary, kind) if path else None

    def survey(self) -> "Survey":
        from seisproc.io.seismic.reader import open_survey

        return open_survey(self.inputs, self.overrides, self.workers)

    def stream(self) -> "Stream":
        from seisproc.io.seismic.stretches import Stream

        return Stream(self.inputs, self.overrides)

    def write(self, result: Any, output: Output, **more: Any) -> None:
        result.write(output, format=self.format, **more)
        self.tell(result)

    def tell(self, result: "Result", **look: Any) -> None:
        """Its summary, report and picture."""
        say(result.summary)
        if self._report:
            self._report.write(as_json(result.report))
        if self.qc:
            save_figure(result.figure(**look), self.qc)


def say(summary: "Summary") -> None:
    for note in summary.notes:
        log.info(note)
    for warning in summary.warnings:
        log.warning(warning)


def save_figure(figure: "Figure", output: Output) -> None:
    from seisproc.plots.sections import render

    output.write(render(figure, output.name))


@contextmanager
def open_session(command: str, options: dict[str, Any]) -> Iterator[Session]:
    """Workers start at the first task. A command with no --jobs only reads, and uses threads."""
    outputs, processes = Outputs(files_read(command, options)), "jobs" in options
    scheduler, jobs = options.pop("scheduler", None), options.pop("jobs", None)
    keep_freed_memory()
    with (
        console_for(command, options.pop("quiet"), options.pop("verbose")) as console,
        failing_cleanly(),
        tidying_on_signals(outputs.tidy, console.end_bar),
        outputs,
        runner_for(scheduler or jobs, console.progress, processes) as workers,
    ):
        yield Session(options, outputs, workers)
