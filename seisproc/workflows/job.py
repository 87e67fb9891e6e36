"""What every workflow is given: where to read, where to write, and who does the work."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from seisproc.arrays import Array, Samples, runs
from seisproc.core.tasks import Run
from seisproc.io.fileheader import FileHeader
from seisproc.io.output import Output, Outputs
from seisproc.io.overrides import Overrides
from seisproc.io.survey import Survey, open_survey
from seisproc.io.writer import TraceWriter
from seisproc.workflows.execution import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Job:
    inputs: Sequence[str]
    overrides: Overrides
    outputs: Outputs
    output: Output
    note: str  # the command and its settings, for the text header
    su: bool
    qc: Output | None
    run: Run
    progress: Progress

    def survey(self) -> Survey:
        survey = open_survey(self.inputs, self.overrides)
        survey.require_interval()
        return survey

    def writer(self, header: FileHeader, path: str | None = None) -> TraceWriter:
        """For the main output, or for a further one at `path`."""
        if path:
            return TraceWriter(self.outputs.open(path), header, self.note, path.lower().endswith(".su"))
        return TraceWriter(self.output, header, self.note, self.su)


def save_figure(figure: "Figure", output: Output) -> None:
    from seisproc.plots.sections import render

    output.write(render(figure, pdf=output.name.lower().endswith(".pdf")))


def in_row_order(results: Iterable[tuple[Array, Samples]], total: int) -> Iterator[tuple[Array, Samples]]:
    """Rows from 0 upward, each as soon as all before it are known. Those that come early wait on disk."""
    ready, written = np.zeros(total + 1, bool), 0
    with tempfile.TemporaryFile() as waiting:
        for rows, samples in results:
            order = np.argsort(rows)
            rows, samples = rows[order], np.ascontiguousarray(samples[order], np.float32)
            shape, size = samples.shape[1:], samples[:1].nbytes
            for begin, end in runs(rows):
                if rows[begin] == written:
                    written += end - begin
                    yield rows[begin:end], samples[begin:end]
                else:
                    waiting.seek(int(rows[begin]) * size)
                    waiting.write(samples[begin:end].data)
                    ready[rows[begin:end]] = True
            while ready[written]:
                count = int(np.argmin(np.append(ready[written : written + 256], False)))
                waiting.seek(written * size)
                held = np.frombuffer(waiting.read(count * size), np.float32).reshape(count, *shape)
                yield np.arange(written, written + count), held
                written += count
    assert written == total, "a trace was left out of the results"
