"""Pass traces on unchanged, which is all that `convert` does."""

from collections.abc import Iterable, Iterator

from seisproc.arrays import Array
from seisproc.io.seismic.reader import NO_INTERVAL, Survey
from seisproc.io.seismic.writer import Outlets, Unwritten, deliver
from seisproc.methods.shared.results import Summary, TraceFiles, TraceResult
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later, Run
from seisproc.survey.traces import Traces


class Converted(TraceResult):
    command = "convert"

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        total = 0
        for survey in self.stretches(len):
            outlets = files.outlets(survey.header, len(survey), survey.count, survey.interval)
            files.finish(copies(run, survey, survey.blocks(), survey.block_count, outlets))
            total += len(survey)
        note = f"{total} traces of {survey.count} samples at {1e3 * survey.interval:g} ms"
        warnings = [] if survey.interval else [f"{survey.name}: {NO_INTERVAL}"]
        return Summary({"traces": total}, [note], warnings)


def copies(
    run: Run, survey: Survey, blocks: Iterable[Array], count: int, outlets: Outlets
) -> Iterator[Unwritten]:
    """Pass on `count` blocks of rows unchanged."""
    tasks = ((Later(survey.excerpt(rows).read_undecoded), rows, outlets) for rows in blocks)
    return run("Copying", _copied, tasks, count)


def _copied(read: tuple[Traces, Array | None], rows: Array, outlets: Outlets) -> Unwritten:
    return deliver(outlets, rows, read[0], stored=read[1])
