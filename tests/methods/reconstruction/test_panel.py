import numpy as np
import pytest

import seisproc
from benchmarks.erratic_noise import KINDS, with_erratic_noise
from seisproc import ReconstructSettings
from seisproc.arrays import runs
from seisproc.core.numerics.robust import snr_db
from seisproc.methods.reconstruction.holdout import withheld
from seisproc.methods.reconstruction.scales import levels
from seisproc.synthetic.reflection import damaged, ricker, shot_gather

CLEAN = shot_gather(1, 63, 127)
TIME = 0.004 * np.arange(127)


def score(data, clean=CLEAN, **settings):
    return snr_db(
        clean, seisproc.reconstruct(data, settings=ReconstructSettings(**settings)).samples
    )


@pytest.mark.parametrize(
    ("missing", "erratic"), [(0.4, 0.2), (0.2, 0.2), (0.6, 0.2), (0.4, 0.1), (0.4, 0.3)]
)
def test_correntropy_beats_least_squares_and_the_default_beats_both(missing, erratic):
    data = damaged(CLEAN, 1, missing, erratic)
    plain, published, default = (
        score(data, method=name) for name in ("least-squares", "correntropy", "robust")
    )
    assert plain + 4 < published < default - 3, (plain, published, default)


def raw_shot():
    """Amplitude falls with offset, and the ground roll is aliased."""
    offset = np.hypot(np.arange(63) - 25, 1)[:, None]
    waves = ricker(TIME - 0.05 - 0.022 * offset, 15) + CLEAN
    return (waves + 0.01 * np.random.default_rng(0).standard_normal(CLEAN.shape)) / offset


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("clean", [CLEAN, raw_shot()], ids=["smooth", "raw"])
def test_any_erratic_noise_on_any_record_is_found_and_removed(clean, kind):
    data, hit = with_erratic_noise(clean, kind, seed=1)
    data[24:27], hit[24:27] = clean[24:27], False  # beside a source, a burst passes for the shot
    found, size = seisproc.reconstruct(data), clean.std(axis=1, keepdims=True)
    before, after = (snr_db((clean / size)[hit], (x / size)[hit]) for x in (data, found.samples))
    assert np.array_equal(found.erratic, hit)
    assert after > max(before + 10, 5)


def test_units_polarity_and_direction_do_not_matter():
    data = damaged(raw_shot(), 1)
    usual = seisproc.reconstruct(data).samples
    turned = seisproc.reconstruct(-1e6 * data[::-1]).samples[::-1] / -1e6
    assert snr_db(usual, turned) > 50


def test_the_frame_can_be_swapped():
    assert score(damaged(CLEAN, 1), frame="curvelet") > 6
    assert score(damaged(CLEAN, 1), method="correntropy", frame="fourier") > 3


def test_weak_deep_events_and_mutes_survive():
    clean = shot_gather(1)
    gain = 10 ** (-3 * np.linspace(0, 1, 256)) * (np.arange(256) >= 10)
    rebuilt = seisproc.reconstruct(1e-9 * gain * damaged(clean, 1)).samples * 1e9
    assert snr_db((gain * clean)[:, 190:], rebuilt[:, 190:]) > 12
    assert not rebuilt[:, :10].any()


def test_loud_traces_beside_the_source_are_no_erratic_noise():
    offset = np.hypot(np.arange(63) - 25, 1)[:, None]
    clean = (
        ricker(TIME - 0.05 - 0.012 * offset, 15) + 0.3 * ricker(TIME - 0.04 - 0.003 * offset, 25)
    ) / offset**1.5
    data = clean.copy()
    data[50] += 5 * clean[50].std() * np.random.default_rng(0).standard_normal(127)
    found = seisproc.reconstruct(data)
    assert np.flatnonzero(found.erratic).tolist() == [50]
    assert snr_db(clean, found.samples) > 20


def test_hum_goes_from_the_ends_of_a_trace_too():
    rng, time = np.random.default_rng(0), 0.004 * np.arange(200)
    trace = np.convolve(rng.standard_normal(200), [1, 0, -1], "same")
    clean = trace + 0.01 * rng.standard_normal((80, 200))
    data = clean.copy()
    data[5::7] += 5 * np.sin(2 * np.pi * 60 * time + np.arange(11)[:, None])
    assert snr_db(clean[5::7], seisproc.reconstruct(data).samples[5::7]) > 35


def test_bursts_on_most_traces_do_not_pass_for_a_fall_with_offset():
    rng = np.random.default_rng(1)
    data = rng.standard_normal((80, 480))
    for row in np.flatnonzero(rng.random(80) < 0.7):
        data[row, rng.integers(440) + np.arange(40)] *= 12
    assert (levels(data, data.any(axis=1)) == 1).all()


def test_the_level_follows_a_shot_past_a_swamped_channel_at_its_end():
    fall = 1 / np.hypot(np.arange(63) - 25, 1)
    data = np.random.default_rng(0).standard_normal((63, 400)) * fall[:, None]
    data[[0, 40]] *= 10
    found = levels(data, np.ones(63, bool))
    assert found.argmax() == 25
    assert np.allclose(found, fall / np.median(fall), rtol=0.25)


def test_steep_events_are_carried_across_gaps():
    clean = ricker(0.004 * np.arange(400) - 0.05 - 0.012 * np.arange(96)[:, None], 15)
    assert score(damaged(clean, 1), clean) > 14


def test_aliased_ground_roll_and_odd_geophones_are_no_noise():
    offset = np.hypot(np.arange(24) - 11.5, 0.5)[:, None]
    coupling = np.where(np.arange(24) == 4, 5, np.where(np.arange(24) == 19, 0.05, 1))[:, None]
    clean = coupling * ricker(TIME - 0.05 - 0.03 * offset, 20) / np.sqrt(offset)
    found = seisproc.reconstruct(clean)
    assert not found.erratic.any()
    assert min(map(snr_db, clean, found.samples)) > 15


def test_the_holdout_imitates_a_wide_gap():
    live = ~np.isin(np.arange(100), np.arange(40, 48))
    held = np.flatnonzero(withheld(live))
    assert [end - begin for begin, end in runs(held)] == [8, 8]
    assert live[held].all()
