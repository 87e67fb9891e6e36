"""Reflection data: `reconstruct` and `lowfreq_expand`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisproc import methods
from seisproc.adapters import warn
from seisproc.arrays import Samples
from seisproc.io.seismic.arrays import checked
from seisproc.io.seismic.reader import Survey
from seisproc.methods.lowfreq.wells import Well
from seisproc.methods.reconstruction.panel import Reconstruction
from seisproc.settings import (
    LowfreqSettings,
    ReconstructSettings,
)

ANY_INTERVAL = 0.004  # seconds; reconstruction counts in samples


class Broadband(NamedTuple):
    samples: Samples
    reflectivity: Samples
    impedance: Samples
    holdout_correlation: float


def reconstruct(
    samples: ArrayLike,
    *,
    source: ArrayLike | None = None,
    receiver: ArrayLike | None = None,
    settings: ReconstructSettings | None = None,
) -> Reconstruction:
    """A gather (trace, sample) or cube (inline, crossline, sample) with its zero traces filled.

    With each trace's `source` and `receiver`, it is a prestack survey, and is filled across shots.
    """
    data, prestack = checked(samples, 2, 3), source is not None or receiver is not None
    survey = Survey.from_arrays(data, ANY_INTERVAL, source, receiver)
    result = methods.reconstruct(survey, settings, across_shots=prestack, workers=1)
    warn(result.warnings)
    erratic = np.isin(np.arange(1, len(survey) + 1), result.report["erratic_traces"])
    return Reconstruction(
        result.survey.samples.reshape(data.shape),
        erratic.reshape(data.shape[:-1]),
        result.summary.figures["holdout_snr_db"],
        result.found.worst.changes if result.found.worst else [],
    )


def lowfreq_expand(
    samples: ArrayLike,
    interval: float,
    *,
    wells: Sequence[Well] = (),
    wavelet: ArrayLike | None = None,
    horizons: Sequence[ArrayLike] = (),
    velocity: ArrayLike | None = None,
    settings: LowfreqSettings | None = None,
) -> Broadband:
    """A line or cube with its low band restored.

    The arguments are those of `Survey.from_arrays` and `methods.lowfreq_expand`. The result's
    arrays have the shape of the samples.
    """
    survey = Survey.from_arrays(samples, interval)
    guides = {"wells": wells, "wavelet": wavelet, "horizons": horizons, "velocity": velocity}
    result = methods.lowfreq_expand(survey, settings, **guides, workers=1)
    warn(result.warnings)
    tile = result.prepared.expanded(result.volume, (slice(None),) * len(result.volume.shape))
    trust = result.prepared.holdout.correlation
    return Broadband(tile.samples, tile.reflectivity, tile.impedance, trust)
