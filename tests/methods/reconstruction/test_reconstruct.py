import numpy as np
import pytest

from builders import SAMPLES, samples, word, written
from seisproc.core.numerics.robust import snr_db
from seisproc.survey.traces import Traces
from seisproc.synthetic.files import section_traces
from seisproc.synthetic.reflection import damaged, ricker, shot_gather

CLEAN = shot_gather(1, 63, 127)
TIME = 0.004 * np.arange(127)


def test_reports_keeps_and_saves_what_it_removed(report):
    data = samples(SAMPLES / "gather.sgy")
    found = report(
        "reconstruct",
        SAMPLES / "gather.sgy",
        "--keep-recorded",
        "--removed",
        "noise.sgy",
        "-o",
        "out.sgy",
    )
    live, loud = data.any(axis=1), data.std(axis=1) > 1
    assert found["missing_traces"] == (np.flatnonzero(~live) + 1).tolist()
    assert found["erratic_traces"] == (np.flatnonzero(loud) + 1).tolist()
    assert 10 < found["holdout_snr_db"] < 17  # the recorded traces themselves stand at 16.5 dB
    assert np.array_equal(samples()[live & ~loud], data[live & ~loud])
    assert np.allclose((samples() + samples("noise.sgy"))[live], data[live], atol=1e-5)


def test_a_long_line_has_no_seam_and_gets_its_absent_traces(cli):
    clean = ricker(TIME - 0.25 - 0.1 * np.sin(np.arange(700) / 60)[:, None], 25)
    traces, kept = (
        section_traces(clean, 0.004),
        np.r_[True, np.random.default_rng(0).random(698) > 0.3, True],
    )
    written(
        Traces(traces.samples[kept][::-1], 0.004, traces.start[kept], traces.headers[kept][::-1])
    )
    cli("reconstruct", "in.sgy", "--fill-gaps", "-o", "out.sgy")
    assert word(21).tolist() == list(range(700, 0, -1))
    assert np.array_equal(word(181), 12500 * word(21))
    assert set(word(29)) == {1}
    assert (
        min(snr_db(clean[n : n + 20], samples()[::-1][n : n + 20]) for n in range(0, 700, 20)) > 15
    )


def test_a_cube_recovers_traces_from_both_directions(cli):
    inline, crossline = np.divmod(np.arange(12 * 56), 56)
    clean = sum(
        ricker(TIME - t - 0.002 * inline[:, None] - 0.001 * crossline[:, None], 25)
        for t in (0.1, 0.22, 0.35)
    )
    data = damaged(clean, 1) * (inline != 5)[:, None]
    cli(
        "reconstruct",
        written(Traces.build(data, 0.004, iline=inline, xline=crossline)),
        "-o",
        "out.sgy",
        "--qc",
        "qc.png",
    )
    assert snr_db(clean[inline == 5], samples()[inline == 5]) > 12


@pytest.mark.parametrize(
    ("gone", "warning"),
    [(np.s_[::2], "regular"), (np.s_[20:35], "wider than"), (np.s_[3:], "pass through")],
)
def test_warnings(cli, gone, warning):
    data = CLEAN.copy()
    data[gone] = 0
    assert warning in cli("reconstruct", written(section_traces(data, 0.004)), "-o", "out.sgy")


def hyperbolas(offset, start=0.0):
    time = np.reshape(start, (-1, 1)) + 0.004 * np.arange(200)
    events = (0.2, 1700), (0.4, 2100), (0.6, 2500)
    return sum(ricker(time - np.hypot(t, offset / v)[:, None], 22) for t, v in events)


def shot(data, offset, **words):
    number = np.arange(1, len(data) + 1)
    return Traces.build(
        data, 0.004, **{"fldr": 1, "tracf": number, "sx": 1, "gx": 1 + offset} | words
    )


PEGS, GONE = 50 + 12.5 * np.arange(64), np.arange(64) % 7 % 4 == 1


def test_receivers_off_their_pegs(cli):
    offset = PEGS + np.random.default_rng(0).uniform(-5, 5, 64)
    clean = hyperbolas(offset)
    cli("reconstruct", written(shot(clean * ~GONE[:, None], offset)), "-o", "out.sgy")
    assert snr_db(clean[GONE], samples()[GONE]) > 27
    assert np.array_equal(word(179), 2000 * GONE)


def test_each_trace_has_its_own_time_axis(cli):
    start = 0.003 * np.random.default_rng(0).integers(0, 4, 64)
    clean = hyperbolas(PEGS, start)
    traces = shot(clean * ~GONE[:, None], PEGS)
    traces.start = start
    cli("reconstruct", written(traces), "--keep-recorded", "-o", "out.sgy")
    assert snr_db(clean[GONE], samples()[GONE]) > 24
    assert np.array_equal(samples()[~GONE], traces.samples[~GONE])


def test_densify_unwraps_aliased_events_and_spreads_the_numbers(cli):
    offset = 50 + 10.0 * np.arange(91)
    clean = hyperbolas(offset)  # up to 0.4 periods between recorded traces, and aliased above that
    coarse = shot(clean[::3], offset[::3], **{"cdp": 101 + np.arange(31)})
    cli("reconstruct", written(coarse), "--densify", 3, "-o", "out.sgy")
    assert word(13).tolist() == list(range(1, 92))
    assert word(21).tolist() == list(range(301, 392))
    assert np.array_equal(word(81), 1000 * (1 + offset))
    assert snr_db(clean, samples()) > 18


def test_densify_a_cube(cli):
    inline, crossline = np.divmod(np.arange(15 * 19), 19)
    clean = ricker(TIME - 0.1 - 0.006 * inline[:, None] - 0.004 * crossline[:, None], 25)
    kept = (inline % 2 == 0) & (crossline % 2 == 0)
    numbers = {"iline": inline[kept] // 2 + 1, "xline": crossline[kept] // 2 + 1}
    coarse = written(Traces.build(clean[kept], 0.004, **numbers))
    cli("reconstruct", coarse, "--densify", 2, "-o", "out.sgy")
    assert (word(189).tolist(), word(193).tolist()) == (list(inline + 1), list(crossline + 1))
    assert snr_db(clean[~kept], samples()[~kept]) > 15


def test_midpoint_gathers_are_ordered_by_offset_and_scored_apart(report):
    order = np.random.default_rng(0).permutation(64)
    offset, gone = np.tile(25 * (2 + order), 2), np.tile(GONE[order], 2)
    clean = hyperbolas(offset / 2)
    words = {"cdp": np.repeat([7, 8], 64), "fldr": np.tile(np.arange(64), 2), "offset": offset}
    traces = Traces.build(clean * ~gone[:, None], 0.004, tracf=np.repeat([1, 2], 64), **words)
    found = report("reconstruct", written(traces), "-o", "out.sgy")
    assert found["layout"] == "midpoint gathers"
    assert [gather["cdp"] for gather in found["holdouts"]] == [7, 8]
    assert snr_db(clean[gone], samples()[gone]) > 20


def test_the_report_says_how_much_of_each_trace_was_edited(report, noise):
    data = CLEAN.copy()
    data[10] += 10 * CLEAN.std() * noise(127)
    data[40, 60:64] += 10 * CLEAN.std() * noise(4)
    found = report("reconstruct", written(section_traces(data, 0.004)), "-o", "out.sgy")
    swamped, burst = found["edited_traces"]
    assert (swamped["trace"], burst["trace"]) == (11, 41)
    assert 0 < burst["replaced_share"] < swamped["replaced_share"] == 1
    noise_share = np.sum((data - CLEAN)[40] ** 2) / np.sum(data[40] ** 2)
    assert burst["removed_share"] == pytest.approx(noise_share, abs=0.05)


def test_a_wide_gap_that_cannot_be_predicted_stays_dead(report, noise):
    data = noise((60, 100))
    data[20:30] = 0
    found = report("reconstruct", written(section_traces(data, 0.004)), "-o", "out.sgy")
    assert abs(found["holdout_snr_db"]) < 1
    assert "left dead" in found["messages"]
    assert not samples()[20:30].any()
