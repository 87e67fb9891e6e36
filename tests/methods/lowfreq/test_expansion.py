import numpy as np
import pytest

import seisproc
from earths import AXIS, DATA, EARTH, TIMES, low_band_match
from seisproc import LowfreqSettings, Well
from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.methods.lowfreq.wavelet import Axis
from seisproc.synthetic.reflection import folded_earth, paper_spikes, recorded, ricker


@pytest.mark.parametrize("snr_db", [14.72, 9.41, 5.10, 3.14])
def test_the_well_beats_plain_inversion_on_the_papers_spikes(snr_db):
    spikes, axis = paper_spikes(), Axis(500, 0.001)
    data, low = recorded(spikes, 0.001, snr_db, 1)[None], 1.0 * (axis.hertz <= 10)
    well, errors = Well(0.001 * np.arange(500), 2 * np.cumsum(spikes), (0,)), []
    for wells in ([], [well]):
        settings, wavelet = LowfreqSettings("sparse", tie=False), ricker(0.001 * np.arange(-80, 81))
        found = seisproc.lowfreq_expand(
            data, 0.001, wells=wells, wavelet=wavelet, settings=settings
        ).reflectivity[0]
        found, true = axis.filter(found, low), axis.filter(spikes, low)
        errors.append(
            np.sqrt(1 - correlation(found, true) ** 2)
        )  # what remains after the best scaling
    assert errors[1] < min(0.6 * errors[0], 0.15), errors


def test_a_well_reaches_along_folded_reflectors_and_spares_the_recorded_band():
    data = DATA.copy()
    data[20], data[:, :8] = 0, 0
    found = seisproc.lowfreq_expand(data, 0.002, wells=[Well(TIMES, EARTH[60], (60,))])
    assert low_band_match(found.samples[:20], EARTH[:20]) > 0.85
    assert found.holdout_correlation > 0.7
    high = AXIS.above(25, 27)
    assert np.linalg.norm(AXIS.filter(found.samples - data, high)) < 0.03 * np.linalg.norm(
        AXIS.filter(data, high)
    )
    assert not found.samples[20].any()
    assert not found.samples[:, :8].any()
    assert np.median(found.impedance[30:, 8:] / np.exp(EARTH[30:, 8:])) == pytest.approx(
        1, abs=0.03
    )


def test_the_holdout_tells_sparse_from_dense_reflectivity():
    blocky = recorded(reflectivity(folded_earth(1, layers=12)), 0.002, 15, 1)
    wavelet = ricker(0.002 * np.arange(-80, 81))
    sparse, dense = (
        seisproc.lowfreq_expand(data, 0.002, wavelet=wavelet).holdout_correlation
        for data in (blocky, DATA)
    )
    assert dense < 0.5 < sparse


def test_a_log_is_carried_across_a_fault():
    earth = EARTH.copy()
    earth[:30, 28:] = EARTH[:30, :-28]  # nearly two periods
    data = recorded(reflectivity(earth), 0.002, 10, 1)
    found = seisproc.lowfreq_expand(data, 0.002, wells=[Well(TIMES, earth[60], (60,))])
    assert low_band_match(found.samples[:25], earth[:25]) > 0.85


def test_impedance_that_no_rock_has_is_an_error():
    data = DATA * np.where(np.arange(len(DATA)) < 40, 300, 1)[:, None]
    with pytest.raises(seisproc.InputError, match="no rock"):
        seisproc.lowfreq_expand(data, 0.002, wells=[Well(TIMES, EARTH[90], (90,))])
