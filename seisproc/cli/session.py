"""One run of a command: its messages, outputs and workers. Importing it loads the numerics."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from seisproc.cli.console import console_for
from seisproc.cli.failures import failing_cleanly, tidying_on_signals
from seisproc.cli.inputs import files_read
from seisproc.cli.options import Reading, Running, Writing
from seisproc.io.output import TRACES, Output, Outputs
from seisproc.io.report import as_json
from seisproc.io.seismic.reader import Survey, open_survey
from seisproc.io.seismic.stretches import Stream
from seisproc.methods.shared.results import Result
from seisproc.parallel.processes import keep_freed_memory
from seisproc.parallel.runner import Runner
from seisproc.parallel.workers import runner_for

log = logging.getLogger(__name__)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Session:
    """Outputs are opened first, so that a bad path shows before the work, and appear at the end."""

    def __init__(
        self, reading: Reading, writing: Writing, outputs: Outputs, output: Output, workers: Runner
    ) -> None:
        self._reading, self.outputs, self.output, self.workers = reading, outputs, output, workers
        self._qc, self._report = self.open(writing.qc), self.open(writing.report, binary=False)

    def open(self, path: str | None, binary: bool = True, kind: str | None = None) -> Output | None:
        return self.outputs.open(path, binary, kind) if path else None

    def survey(self) -> Survey:
        return open_survey(self._reading.inputs, self._reading.overrides, self.workers)

    def stream(self) -> Stream:
        return Stream(self._reading.inputs, self._reading.overrides)

    def say(self, notes: list[str], warnings: list[str]) -> None:
        for note in notes:
            log.info(note)
        for warning in warnings:
            log.warning(warning)

    def tell(self, result: Result, **look: Any) -> None:
        """Its summary, report and picture."""
        self.say(result.summary.notes, result.warnings)
        if self._report:
            self._report.write(as_json(result.report))
        if self._qc:
            save_figure(result.figure(**look), self._qc)


def save_figure(figure: "Figure", output: Output) -> None:
    from seisproc.plots.sections import render

    output.write(render(figure, output.name))


@contextmanager
def open_session(
    reading: Reading,
    writing: Writing,
    running: Running,
    binary: bool = True,
    processes: bool = True,
    kind: str | None = TRACES,
) -> Iterator[Session]:
    """`kind` is that of the main output. Workers start at the first task."""
    context = click.get_current_context()
    command = context.command.name or ""
    outputs = Outputs(files_read(command, context.params))
    keep_freed_memory()
    with (
        console_for(command, running.quiet, running.verbose) as console,
        failing_cleanly(),
        tidying_on_signals(outputs.tidy, console.end_bar),
        outputs,
        runner_for(running.scheduler or running.jobs, console.progress, processes) as workers,
    ):
        yield Session(
            reading, writing, outputs, outputs.open(writing.output, binary, kind), workers
        )
