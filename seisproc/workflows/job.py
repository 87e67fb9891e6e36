"""What every workflow is given: where to read, where to write, and who does the work."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisproc.io.output import Output, Outputs
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import Survey, open_survey
from seisproc.io.seismic.writer import TraceWriter
from seisproc.survey.gathers import Grids, find_grids
from seisproc.tasks import Run
from seisproc.workflows.runner import Progress


@dataclass(frozen=True)
class Job:
    inputs: Sequence[str]
    overrides: Overrides
    gather_by: str | None
    outputs: Outputs
    output: Output
    note: str  # the command and its settings, for the text header
    su: bool
    run: Run
    progress: Progress

    def survey(self) -> Survey:
        survey = open_survey(self.inputs, self.overrides, self.run)
        survey.require_interval()
        return survey

    def grids(self, survey: Survey) -> Grids:
        return find_grids(survey.table_with(self.gather_by), self.gather_by)

    def writer(self, header: FileHeader, path: str | None = None) -> TraceWriter:
        """For the main output, or for a further one at `path`."""
        if path is None:
            return TraceWriter(self.output, header, self.note, self.su)
        return TraceWriter(self.outputs.open(path), header, self.note, path.lower().endswith(".su"))
