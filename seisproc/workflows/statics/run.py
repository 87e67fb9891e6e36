"""Turn picks into statics, and write them with the model and the modelled times."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from seisproc.arrays import Array, labels
from seisproc.core.statics.corrections import Solution, Stations, solve
from seisproc.core.statics.grids import Grid, as_grid
from seisproc.core.statics.traveltimes import GivenPicks
from seisproc.errors import InputError
from seisproc.io.csvwriter import csv_chunks
from seisproc.io.output import PICKS
from seisproc.io.traveltimes import PickFiles
from seisproc.io.vtk import vtk_text
from seisproc.settings import StaticsSettings
from seisproc.workflows.job import Job


def statics(job: Job, settings: StaticsSettings, model: str | None, fitted: str | None) -> Solution:
    model_file = model and job.outputs.open(model, binary=False)
    fitted_file = fitted and job.outputs.open(fitted, binary=False, kind=PICKS)
    files = PickFiles(job.inputs)
    given = GivenPicks(*files.columns())
    job.progress("Fitting", 0, 1)
    try:
        solution = solve(given, settings, job.run)
    except InputError as error:
        raise InputError(f"{files.name}: {error}") from None
    job.progress("Fitting", 1, 1)
    job.output.write_all(csv_chunks(_columns(solution)))
    if model_file:
        as_vtk = model_file.name.lower().endswith(".vtk")
        model_file.write_all(_model(as_grid(solution.outcome), as_vtk))
    if fitted_file:
        fitted_file.write_all(files.with_fitted(solution.statics.fitted))
    return solution


def _columns(solution: Solution) -> dict[str, Array]:
    found, times = solution.statics, solution.times
    ends = found.sources, found.receivers
    both = Stations(*(np.concatenate([getattr(e, f.name) for e in ends]) for f in fields(Stations)))
    counts, ones = [len(end.static) for end in ends], np.ones(len(both.static))
    errors = solution.outcome.model.shot_errors[times.shot]
    station = labels(times.source)
    mean_errors = np.bincount(station, errors) / np.bincount(station)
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
    }


def _model(grid: Grid, as_vtk: bool) -> Iterator[bytes]:
    values = {"velocity_m_s": grid.velocity.ravel(), "coverage": grid.coverage.ravel()}
    if as_vtk:
        is_line = np.isfinite(grid.along).all()
        yield vtk_text(grid.points if is_line else grid.points.reshape(-1, 1, 3), values).encode()
    else:
        places = dict(zip("xyz", grid.points.reshape(-1, 3).T))
        yield from csv_chunks(places | {"along_m": grid.along.ravel()} | values)
