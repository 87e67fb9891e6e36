"""Reconstruct every gather, line or cube of a survey, a tile at a time."""

from os import PathLike

import numpy as np

from seisproc.errors import InputError, UsageError
from seisproc.io.output import Target
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import Stream
from seisproc.methods.reconstruction.by_gather import ByGather
from seisproc.methods.reconstruction.holdout import POOR_DB
from seisproc.methods.reconstruction.prestack.across_shots import Prestack, is_prestack
from seisproc.methods.reconstruction.prestack.tiling import FEWEST_RECORDED
from seisproc.methods.reconstruction.report import Filling, Findings
from seisproc.methods.reconstruction.summary import summarise
from seisproc.methods.shared.results import Figure, Summary, TraceFiles, TraceResult
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Run
from seisproc.parallel.workers import Workers
from seisproc.settings import ReconstructSettings
from seisproc.survey import positions
from seisproc.survey.gathers import find_grids

FEWEST_SHOTS = 6  # with fewer, a midpoint has too few offsets to work across shots
TRIED = 4  # tiles, and gathers, on which the two ways are compared


def reconstruct(
    survey: Survey | Stream | TraceResult,
    settings: ReconstructSettings | None = None,
    *,
    fill_gaps: bool = False,
    densify: int = 1,
    targets: str | PathLike | None = None,
    velocity: str | PathLike | None = None,
    across_shots: bool = False,
    workers: Workers = None,
) -> "Reconstructed":
    """The traces with missing ones filled, and erratic noise taken out.

    fill_gaps : insert absent traces, shots and stations
    densify : put one less than so many traces between each pair
    targets : a table of the source and receiver positions at which to make traces
    velocity : a file of stacking velocities, in place of the moveout that is found
    across_shots : work across shots even if single gathers predict withheld traces better
    """
    result = Reconstructed(survey, settings or ReconstructSettings(), workers)
    forced = bool(across_shots or velocity or targets)
    result.filling = Filling(fill_gaps, densify, str(velocity or ""), str(targets or ""), forced)
    if result.filling.across_shots and result.by_gather:
        raise UsageError(
            "--targets and --velocity work across shots; they do not go with --gather-by,"
            " --densify, --method, --frame or --iterations"
        )
    if targets and fill_gaps:
        raise UsageError("give --targets or --fill-gaps, not both")
    return result


class Reconstructed(TraceResult):
    command = "reconstruct"
    settings: ReconstructSettings
    filling: Filling

    @property
    def by_gather(self) -> bool:
        """Whether an option rules out work across shots."""
        key = self.given.overrides.gather_by
        return bool(key or self.filling.densify > 1 or self.settings.needs_gathers)

    def write(
        self, path: Target, *, format: str | None = None, removed: Target | None = None
    ) -> None:
        """The traces; and what was `removed` from the recorded ones."""
        self._write(format, samples=path, removed=removed)

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        self.found, filling = Findings(), self.filling
        whole = self.given.overrides.gather_by or filling.inserts or filling.across_shots
        for survey in self.stretches(None if whole else _whole_shots, run):
            survey.require_interval()
            self.found.shifted |= bool(survey.table_with("tstat")["tstat"].any())
            self._work(survey, run).write(files, self.found)
        return summarise(self.found)

    def _work(self, survey: Survey, run: Run) -> Prestack | ByGather:
        """Across shots, if an option asks for that or it predicts withheld traces better."""
        forced = self.filling.across_shots
        able = not self.by_gather and is_prestack(survey, 1 if forced else FEWEST_SHOTS)
        able = able and (prestack := Prestack(survey, self.filling, run)).has_work
        if forced and not able:
            raise InputError(
                f"{survey.name}: --targets and --velocity need {FEWEST_RECORDED} live traces of"
                " one component, with coordinates in metres or feet"
            )
        if forced:
            return prestack
        gathers = ByGather(survey, self.settings, self.filling, run)
        if able:
            trial, rival = prestack.trial(TRIED), gathers.error(TRIED, prestack.wanted.new.sum())
            error = 10 ** (-trial.judged.snr_db(less_noise=False) / 10)
            if trial.judged.snr_db() >= POOR_DB and error < rival:
                return prestack
            self.found.trial = trial
        return gathers

    def figure(self) -> Figure:
        from seisproc.methods.reconstruction.figure import draw

        _ = self.summary
        return draw(self.found)


def _whole_shots(stretch: Survey) -> int:
    """The traces before the last shot, if shots come in order and cannot help each other."""
    table = stretch.table
    if positions.has_coordinates(table):
        return 0
    if (np.diff(table["fldr"]) < 0).any() or np.ptp(table["iline"]) or not np.ptp(table["tracf"]):
        return 0
    if find_grids(table).kind == "midpoint gathers":
        return 0
    return int(np.searchsorted(table["fldr"], table["fldr"][-1]))
