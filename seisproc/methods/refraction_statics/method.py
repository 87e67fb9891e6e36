"""Turn picks into statics, and write them with the model and the modelled times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np

from seisproc.arrays import Array, labels
from seisproc.errors import InputError, UsageError, naming
from seisproc.io.csvwriter import csv_chunks
from seisproc.io.geometry.topography import Topography
from seisproc.io.output import Target, opened
from seisproc.io.picks import PickList
from seisproc.io.tables import read_table
from seisproc.io.traveltimes import PickFiles
from seisproc.io.vtk import vtk_text
from seisproc.messages import Listener
from seisproc.methods.refraction_statics.corrections import Solution, Statics, solve
from seisproc.methods.refraction_statics.ensemble import Section, section_of
from seisproc.methods.refraction_statics.summary import summarise
from seisproc.methods.refraction_statics.tomography import VelocityGrid
from seisproc.methods.refraction_statics.traveltimes import GivenPicks
from seisproc.methods.shared.line import SomePicks
from seisproc.methods.shared.results import Figure, Summary, TableResult, source_of
from seisproc.parallel.workers import Workers, runner_for
from seisproc.settings import StaticsSettings

SLOWEST, FASTEST = 30, 12_000  # m/s: outside them, the usual pick is in some other unit


def statics(
    picks: SomePicks | Sequence[SomePicks] | GivenPicks,
    settings: StaticsSettings | None = None,
    *,
    boreholes: str | PathLike | None = None,
    topography: str | PathLike | None = None,
    workers: Workers = None,
) -> "Fitted":
    """Refraction statics, and the model of the near surface that gives them.

    picks : the result of `pick` or `read_picks`, or a file with positions too; or several
    boreholes : a table of places, and their depths to the settings' `bedrock`
    topography : a crew's levels, in place of the picks' heights

    The result's `statics` has the values for each station, in seconds and metres.
    """
    settings = settings or StaticsSettings()
    if boreholes and not (settings.bedrock and settings.method != "delay-time"):
        raise UsageError("--boreholes needs --bedrock, and tomography")
    with Listener() as heard, runner_for(workers) as run:
        drilled = read_table(str(boreholes)) if boreholes else None
        if isinstance(picks, GivenPicks):
            files, given = None, picks
        else:
            given = GivenPicks(*(files := _files(picks)).columns())
        given = _draped(given, str(topography)) if topography else given
        run.progress("Fitting", 0, 1)
        with naming(files.name if files else "the arrays"):
            _check_units(given)
            solution = solve(given, settings, drilled, run)
        run.progress("Fitting", 1, 1)
    return Fitted(solution, settings, files, heard)


def _files(picks: SomePicks | Sequence[SomePicks]) -> PickFiles:
    several = [picks] if isinstance(picks, SomePicks) else picks
    return PickFiles([source_of(one.path if isinstance(one, PickList) else one) for one in several])


def _draped(given: GivenPicks, path: str) -> GivenPicks:
    levels = Topography.read(path, np.vstack([given.receiver, given.source])[:, :2])
    source = np.c_[given.source[:, :2], levels.at(given.source) - np.nan_to_num(given.depth)]
    receiver = np.c_[given.receiver[:, :2], levels.at(given.receiver)]
    return given._replace(source=source, receiver=receiver)


def _check_units(given: GivenPicks) -> None:
    some = np.flatnonzero(given.time > 0)[:: len(given.time) // 10_000 + 1]
    speed = np.linalg.norm(given.receiver[some] - given.source[some], axis=1) / given.time[some]
    if speed.any() and not SLOWEST < (usual := np.median(speed[speed > 0])) < FASTEST:
        cause = f"its picks travel at {usual:.3g} m/s, as no wave in the ground does"
        raise InputError(f"{cause}; check the units of its times and positions")


@dataclass(eq=False, repr=False)
class Fitted(TableResult):
    command = "statics"

    solution: Solution
    settings: StaticsSettings
    files: PickFiles | None
    heard: Listener

    @property
    def statics(self) -> Statics:
        return self.solution.statics

    @cached_property
    def section(self) -> Section:
        return section_of(self.solution.outcome, self.settings.bedrock)

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.solution, self.settings)

    def csv(self) -> Iterator[bytes]:
        return csv_chunks(_columns(self.solution) | self._bedrock())

    def _bedrock(self) -> dict[str, Array]:
        """For the sources, and then the receivers."""
        if not (self.settings.bedrock and (rock := self.section.bedrock)):
            return {}
        sites, along = self.solution.times.stations, self.solution.outcome.along
        columns = self.section.grid.along[:, 0]
        depth, band = (
            one[sites] if along is None else np.interp(along[sites], columns, one) for one in rock
        )
        return {"bedrock_depth_m": depth, "bedrock_uncertainty_m": band}

    def write(
        self, path: Target, *, model: Target | None = None, fitted: Target | None = None
    ) -> None:
        """The statics as CSV; the `model` as CSV or .vtk; the picks with `fitted` times."""
        with opened(statics=path, model=model, fitted=fitted) as outputs:
            outputs["statics"].write_all(self.csv())
            if model:
                as_vtk = outputs["model"].suffix == "vtk"
                outputs["model"].write_all(_model(self.section, as_vtk))
            if fitted and self.files:
                outputs["fitted"].write_all(self.files.with_fitted(self.statics.fitted))

    def figure(self, section_alone: bool = False, **style: Any) -> Figure:
        """What `--qc` draws, or `--section`.

        style : velocity_range, colour_map, depth, exaggeration and line, as in the command
        """
        from seisproc.methods.refraction_statics import figure

        return figure.draw(self.solution, self.section, figure.Style(**style), section_alone)


def _columns(solution: Solution) -> dict[str, Array]:
    found, times, model = solution.statics, solution.times, solution.outcome.model
    both, counts = solution.stations, [len(found.sources.static), len(found.receivers.static)]
    delays = model.delays if isinstance(model, VelocityGrid) else np.full(len(times.sites), np.nan)
    station, ones = labels(times.source), np.ones(sum(counts))
    mean_errors = np.bincount(station, model.shot_errors[times.shot]) / np.bincount(station)
    return {
        "kind": np.repeat(["source", "receiver"], counts),
        **dict(zip("xyz", both.position.T)),
        "static_ms": 1e3 * both.static,
        "uncertainty_ms": 1e3 * both.uncertainty,
        "fold": both.fold,
        "thickness_m": both.thickness,
        "weathering_velocity_m_s": both.weathering_velocity,
        "refractor_velocity_m_s": both.refractor_velocity,
        "depth_m": both.depth,
        "time_error_ms": np.r_[1e3 * mean_errors, np.full(counts[1], np.nan)],
        "datum_m": found.datum * ones,
        "replacement_velocity_m_s": found.replacement_velocity * ones,
        "delay_ms": 1e3 * delays[times.stations],
    }


def _model(section: Section, as_vtk: bool) -> Iterator[bytes]:
    grid = section.grid
    values = {"velocity_m_s": grid.velocity.ravel(), "coverage": grid.coverage.ravel()}
    values["uncertainty_m_s"] = (section.uncertainty * grid.velocity).ravel()
    if as_vtk:
        is_line = np.isfinite(grid.along).all()
        yield vtk_text(grid.points if is_line else grid.points.reshape(-1, 1, 3), values).encode()
    else:
        places = dict(zip("xyz", grid.points.reshape(-1, 3).T))
        yield from csv_chunks(places | {"along_m": grid.along.ravel()} | values)
