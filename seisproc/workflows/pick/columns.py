"""The columns of the picks' CSV."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.picking.edits import Edits
from seisproc.core.picking.picks import Picks
from seisproc.io.picks import PICKED, REJECTED
from seisproc.survey import gathers, positions
from seisproc.workflows.refraction import Line


def pick_columns(line: Line, picks: Picks, edits: Edits | None, rows: Array) -> dict[str, Array]:
    """For those rows of the survey, whether they were picked or not."""
    table, in_feet = gathers.take(line.survey.table, rows), line.survey.header.in_feet
    source, receiver = line.ends(rows)
    place = np.searchsorted(line.rows, rows.astype(line.rows.dtype)).clip(max=len(line.rows) - 1)

    def if_used(values: Array, otherwise: float | str) -> Array:
        return np.where(line.rows[place] == rows, values, otherwise)

    return {
        "trace": rows + 1,
        "shot": table["fldr"],
        "channel": table["tracf"],
        **{f"source_{axis}": values for axis, values in zip("xyz", source.T)},
        **{f"receiver_{axis}": values for axis, values in zip("xyz", receiver.T)},
        "offset_m": positions.offsets(source, receiver)
        if line.has_coordinates
        else _stated(line, rows),
        "time_ms": if_used(1e3 * picks.time[place], np.nan),
        "uncertainty_ms": if_used(1e3 * picks.uncertainty[place], np.nan),
        "confidence": if_used(picks.confidence[place], 0),
        "status": if_used(picks.status[place].astype(str), "dead"),
        "source_depth_m": positions.source_depths(table, in_feet),
        "uphole_ms": np.where(table["uphole_ms"] > 0, table["uphole_ms"], np.nan),
        "edited": if_used(_edited(edits, place), ""),
    }


def _stated(line: Line, rows: Array) -> Array:
    """The offset word, unless it was never set."""
    word = line.survey.table["offset"]
    metres = np.abs(word[rows]) * positions.metres_per_unit(line.survey.header.in_feet)
    return metres if metres.any() or word.any() else np.full(len(rows), np.nan)


def _edited(edits: Edits | None, place: Array) -> Array:
    if not edits:
        return np.full(len(place), "")
    return np.select(
        [np.isfinite(edits.time[place]), edits.rejected[place]], [PICKED, REJECTED], ""
    )
