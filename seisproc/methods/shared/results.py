"""What every method returns."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from seisproc import __version__
from seisproc.io.output import Output, Target, opened
from seisproc.io.report import Report, plain
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import Survey, open_survey
from seisproc.io.seismic.stretches import Separable, Stream
from seisproc.io.seismic.writer import Outlets, TraceWriter, Unwritten
from seisproc.io.sources import Source, in_memory, open_source
from seisproc.messages import Listener
from seisproc.methods.shared.ordering import Rows, in_row_order
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Run, run_here
from seisproc.parallel.workers import Workers, runner_for
from seisproc.settings import Settings

if TYPE_CHECKING:
    import matplotlib.figure

Figure: TypeAlias = "matplotlib.figure.Figure"  # which loads only when one is drawn


@dataclass
class Summary:
    figures: Report = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Result:
    """A method's answer, with what it says of it."""

    command: ClassVar[str]
    settings: Settings | None
    heard: Listener  # while its input was read, and the work was done

    @property
    def summary(self) -> Summary:
        raise NotImplementedError

    @property
    def warnings(self) -> list[str]:
        """All that the command would print as warnings."""
        own = self.summary.warnings
        return list(dict.fromkeys(self.heard.warnings + own))

    @property
    def report(self) -> Report:
        """What `--report` saves."""
        chosen = vars(self.settings) if self.settings else {}
        preamble = {"command": self.command, "version": __version__, "settings": chosen}
        return plain(preamble | self.summary.figures)

    def figure(self) -> Figure:
        """What `--qc` draws, as a Matplotlib figure."""
        raise NotImplementedError

    @property
    def note(self) -> str:
        """For a text header."""
        chosen = vars(self.settings) if self.settings else {}
        given = [f"{name}={value}" for name, value in chosen.items() if value is not None]
        return " ".join(["seisproc", __version__, self.command, *given])


class TableResult(Result):
    """One whose main output is a table, which the next method reads as it would a file."""

    def csv(self) -> Iterator[bytes]:
        raise NotImplementedError


def source_of(given: TableResult | str | os.PathLike) -> Source:
    if isinstance(given, TableResult):
        return in_memory(f"the result of {given.command}", b"".join(given.csv()))
    return open_source(os.fspath(given))


class TraceFiles:
    """The outputs of a result's traces by name, with the main one first."""

    def __init__(self, outputs: dict[str, Output], note: str, format: str | None) -> None:
        self.outputs, self._note, self._format = outputs, note, format
        self._writers: list[TraceWriter] = []

    def writers(self, header: FileHeader) -> list[TraceWriter]:
        """The same ones for each stretch of a pipe."""
        if not self._writers:
            kinds = [output.suffix for output in self.outputs.values()]
            kinds[0] = self._format or kinds[0]
            pairs = zip(self.outputs.values(), kinds)
            self._writers = [TraceWriter(one, header, self._note, x == "su") for one, x in pairs]
        return self._writers

    def outlets(self, header: FileHeader, traces: int, *shape: Any) -> Outlets:
        """For the next so many traces. Their `shape` is as `TraceWriter.outlet` takes it."""
        self._outlets = [writer.outlet(traces, *shape) for writer in self.writers(header)]
        self._traces = traces
        return self._outlets

    def finish(self, delivered: Iterable[Unwritten]) -> None:
        """Write what the workers could not. Files take rows in any order, and a pipe in theirs."""
        left: Iterable[Rows] = filter(None, delivered)
        if not all(outlet.room for outlet in self._outlets):
            left = in_row_order(left, self._traces)
        for rows, records in left:
            for n, (writer, outlet) in enumerate(zip(self._writers, self._outlets)):
                writer.put(outlet, rows, records[:, n])


class TraceResult(Result):
    """Traces that are computed as they are written.

    If anything is asked of it before `write`, they go to a temporary file.
    """

    def __init__(
        self, given: "Survey | Stream | TraceResult", settings: Settings | None, workers: Workers
    ) -> None:
        self.given = given if isinstance(given, Stream) else as_survey(given)
        self.settings, self.workers, self.heard = settings, workers, Listener(self.given.warnings)
        self._summary: Summary | None = None

    def stretches(self, separable: Separable | None, run: Run = run_here) -> Iterator[Survey]:
        """Its input as one survey, or a pipe as several."""
        given = self.given
        return given.stretches(separable, run) if isinstance(given, Stream) else iter([given])

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        raise NotImplementedError

    def write(self, path: Target, *, format: str | None = None) -> None:
        """As SEG-Y; or as SU if the name ends in .su, or `format` is "su"."""
        self._write(format, samples=path)

    def _write(self, format: str | None, **targets: Target | None) -> None:
        with self.heard, opened(**targets) as outputs, runner_for(self.workers) as run:
            self._summary = self._compute(TraceFiles(outputs, self.note, format), run)

    @property
    def summary(self) -> Summary:
        if self._summary is None:
            _ = self.survey
        assert self._summary
        return self._summary

    @cached_property
    def survey(self) -> Survey:
        """The traces, as the next method takes them."""
        folder = tempfile.TemporaryDirectory()
        self.write(path := os.path.join(folder.name, f"{self.command}.sgy"))
        survey = open_survey([path], Overrides())
        survey.folder = folder
        return survey

    def figure(self) -> Figure:
        """Some of its gathers, as `plot` draws them."""
        from seisproc.methods.plot import Picture, plot

        return plot(self.survey, Picture())


def as_survey(given: Survey | TraceResult) -> Survey:
    survey = given.survey if isinstance(given, TraceResult) else given
    survey.require_interval()
    return survey
