"""One run of a command: its messages, outputs and workers. Importing it loads the numerics."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from seisproc import __version__
from seisproc.cli.console import console_for
from seisproc.cli.failures import failing_cleanly, tidying_on_signals
from seisproc.cli.inputs import files_read
from seisproc.cli.options import Reading, Running, Writing
from seisproc.io.output import TRACES, Output, Outputs
from seisproc.io.report import Report, as_json
from seisproc.settings import Settings
from seisproc.workflows import execution
from seisproc.workflows.compiling import have_loops_ready
from seisproc.workflows.job import Job
from seisproc.workflows.runner import Progress, Runner
from seisproc.workflows.summary import Summary

log = logging.getLogger(__name__)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Session:
    job: Job
    qc: Output | None
    report: Output | None
    preamble: Report  # what every report begins with

    def tell(self, summary: Summary) -> None:
        for note in summary.notes:
            log.info(note)
        for warning in summary.warnings:
            log.warning(warning)
        if self.report:
            self.report.write(as_json(self.preamble | summary.figures))


def save_figure(figure: "Figure", output: Output) -> None:
    from seisproc.plots.sections import render

    output.write(render(figure, output.name))


@contextmanager
def open_session(
    reading: Reading,
    writing: Writing,
    running: Running,
    settings: Settings | None = None,
    binary: bool = True,
    processes: bool = False,
    kind: str | None = TRACES,
) -> Iterator[Session]:
    """Outputs are opened first, so that a bad path shows before the work, and appear at the end.

    `kind` is that of the main output.
    """
    context = click.get_current_context()
    command, chosen = context.command.name or "", vars(settings) if settings else {}
    outputs = Outputs(files_read(command, context.params))
    with (
        console_for(command, running.quiet, running.verbose) as console,
        failing_cleanly(),
        tidying_on_signals(outputs.tidy, console.end_bar),
        outputs,
        _runner(running, console.progress, processes) as runner,
    ):
        job = Job(
            inputs=reading.inputs,
            overrides=reading.overrides,
            gather_by=reading.gather_by,
            outputs=outputs,
            output=outputs.open(writing.output, binary, kind),
            note=_note(command, chosen),
            su=writing.format == "su",
            run=runner,
            progress=console.progress,
        )
        qc = outputs.open(writing.qc) if writing.qc else None
        report = outputs.open(writing.report, binary=False) if writing.report else None
        preamble: Report = {"command": command, "version": __version__, "settings": chosen}
        have_loops_ready(_jobs(running))
        yield Session(job, qc, report, preamble)


def _note(command: str, settings: Mapping[str, object]) -> str:
    given = [f"{name}={value}" for name, value in settings.items() if value is not None]
    return " ".join(["seisproc", __version__, command, *given])


def _runner(
    running: Running, progress: Progress, processes: bool
) -> AbstractContextManager[Runner]:
    if running.scheduler:
        return execution.cluster_runner(running.scheduler, progress)
    return execution.local_runner(_jobs(running), progress, processes)


def _jobs(running: Running) -> int:
    return running.jobs or execution.available_cores()
