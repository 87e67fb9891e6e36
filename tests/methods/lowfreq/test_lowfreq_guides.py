"""Horizons and velocities in `lowfreq-expand`."""

import numpy as np
import pytest

import seisproc
from benchmarks.faulted import FAULT, INTERVAL, SAMPLES, TRACES, WELL, faulted_line
from builders import samples, saved, written
from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.io.horizons import read_horizons
from seisproc.io.velocities import read_velocities
from seisproc.methods.lowfreq.wavelet import Axis
from seisproc.methods.shared.placing import shared_placing
from seisproc.survey.traces import Traces

LINE, AXIS = faulted_line(1), Axis(SAMPLES, INTERVAL)
TIMES, XLINE = INTERVAL * np.arange(SAMPLES), 300 + np.arange(TRACES)
EAST = 605_000 + 12.5 * np.arange(TRACES)


def traces(values, every=1):
    words = {"iline": 7, "xline": XLINE[::every], "cdpx": EAST[::every], "cdpy": 6_070_000}
    return Traces.build(values[::every], INTERVAL, **words)


def inputs():
    rows = [f"{1e3 * t:g},{z:.7g}" for t, z in zip(TIMES, np.exp(LINE.log_impedance[WELL]))]
    well = saved("time_ms,impedance\n" + "\n".join(rows), "well.csv")
    line = written(traces(LINE.samples))
    return "lowfreq-expand", line, f"--well={well}@trace={WELL + 1}", "-o", "out.sgy"


def match(found, low, high, where=slice(None)):
    band = AXIS.above(low - 0.4, low + 0.4) - AXIS.above(high - 0.5, high + 0.5)
    return correlation(
        *AXIS.filter(np.array([found, reflectivity(LINE.log_impedance)])[:, where], band)
    )


def test_horizons_carry_a_log_across_a_large_fault(report):
    alone, beyond = report(*inputs()), slice(FAULT - 20)
    assert match(samples(), 2, 8, beyond) < 0.5
    trust = [one["correlation"] for one in alone["holdout_by_distance"]]
    assert trust[0] > 0.8 > trust[-1]

    gap = (XLINE < 410) | (XLINE > 430)  # the well stands in it
    first, second, third = LINE.horizons
    opendtect = [f"7\t{n}\t{1e3 * t if kept else 1e30:g}" for n, t, kept in zip(XLINE, first, gap)]
    petrel = [f"{x:.1f} 6070000.0 {-1e3 * t:.2f}" for x, t in zip(EAST, second)]
    titled = ["Crossline,TWT (s)", *(f"{n},{t:.4f}" for n, t in zip(XLINE[::3], third[::3]))]
    files = [
        saved("\n".join(rows), f"{n}.txt") for n, rows in enumerate([opendtect, petrel, titled])
    ]
    guided = report(*inputs(), *(f"--horizon={file}" for file in files), "--qc", "qc.png")
    assert match(samples(), 2, 8, beyond) > 0.85
    assert guided["holdout_correlation"] > alone["holdout_correlation"] + 0.1


@pytest.mark.parametrize("kind", ["stacking", "interval"])
def test_velocities_give_the_trend_between_wells(report, kind):
    if kind == "interval":
        given = written(traces(LINE.velocity, every=10), "velocity.sgy")
    else:
        speeds = 1.06 * LINE.stacking_velocity  # as picked, they are too fast
        picks = [(n, t) for n in range(0, TRACES, 20) for t in range(0, SAMPLES, 40)]
        rows = [f"{EAST[n]},6070000,{2 * t},{speeds[n, t]:.1f}" for n, t in picks]
        given = saved("x,y,time_ms,velocity\n" + "\n".join(rows), "velocity.csv")
    errors = []
    for options in [], ["--velocity", given]:
        found = report(*inputs(), *options, "--impedance", "z.sgy")
        error = np.log(samples("z.sgy")) - LINE.log_impedance
        errors.append(AXIS.filter(error, 1 - AXIS.above(1, 2)).std())
    assert found["velocity"]["kind"] == kind
    assert errors[1] < 0.5 * errors[0]


def test_the_function_takes_horizons_and_velocities():
    well = seisproc.Well(TIMES, LINE.log_impedance[WELL], (WELL,))
    found = seisproc.lowfreq_expand(
        LINE.samples, INTERVAL, wells=[well], horizons=LINE.horizons, velocity=LINE.velocity
    )
    assert match(found.samples, 0.5, 8) > 0.85


@pytest.mark.parametrize(
    ("option", "text", "cause"),
    [
        ("--horizon", "900 100 400\n900 101 402\n900 102 404", "it misses the survey"),
        ("--horizon", "7 300 3400\n7 301 3402\n7 302 3404", "lie outside the traces'"),
        ("--horizon", "inline,crossline,depth\n7,300,900\n7,301,902", "is a depth"),
        ("--horizon", "inline,crossline\n7,300\n7,301", "no column time_ms"),
        ("--horizon", "7 300 1e30\n7 301 -999.25", "all its times are null"),
        ("--velocity", "time_ms,vrms\n0,1.5\n1000,2.5", "check their unit"),
        ("--velocity", "time_ms,vrms\n0,5000\n1000,12000", "check their unit"),
        ("--velocity", "time_ms,vrms\n0,1500\n1.4,2500", "hardly meet the traces'"),
        ("--velocity", "time_s,vrms\n0,1500\n1400,2500", "check their unit"),
        ("--velocity", "x,y,time_ms,vrms\n0,0,0,1500\n0,0,900,2500", "it misses the survey"),
        ("--velocity", "cdp,time_ms,vrms\n1,0,1500\n1,900,2500", "placed by cdp"),
    ],
)
def test_files_that_do_not_fit_are_refused(cli, option, text, cause):
    messages = cli(*inputs(), option, saved(text, "given.txt"), status=1)
    assert "given.txt: " in messages
    assert cause in messages


@pytest.mark.parametrize(
    "text",
    [
        '"Inline"\t"Crossline"\t"Z"\n10\t20\t0.5\n10\t21\t0.504\n10\t22\t1e30',
        "Top sand,Inline,Xline\n500,10,20\n504,10,21",
        "# 1: Inline\n# 2: Crossline\n# 3: Z\n# - - - - -\n10 20 500\n10 21 504",
        "INLINE :  10 XLINE :  20  605000.5 6070000.5 500\n"
        "INLINE :  10 XLINE :  21  605013.0 6070000.5 504",
        "605000.5 6070000.5 10 20 -500\n605013.0 6070000.5 10 21 -504",
    ],
    ids=["titled", "named", "commented", "Charisma", "Kingdom"],
)
def test_horizon_exports(tmp_path, text):
    (path := tmp_path / "horizon.txt").write_text(text)
    (horizon,) = read_horizons(str(path))
    assert horizon.time == pytest.approx([0.5, 0.504])
    lines = [one.places.tolist() for one in horizon.placings if one.by == ("inline", "crossline")]
    assert [[10, 20], [10, 21]] in lines


def test_velocity_units_and_kind_come_from_the_title(tmp_path):
    (path := tmp_path / "v.csv").write_text("CDP;TWT (s);Vint (ft/s)\n5;0;5000\n5;1,5;10000\n")
    found = read_velocities(str(path))
    assert found.kind == "interval"
    assert found.speeds[0, [0, -1]] == pytest.approx([1524, 3048])
    assert found.times[-1] == 1.5


@pytest.mark.usefixtures("cli")
def test_coordinates_in_feet_are_placed_on_a_survey_in_metres():
    survey = seisproc.read(written(traces(LINE.samples)))
    rows = [f"{x / 0.3048},{6_070_000 / 0.3048},500" for x in EAST]
    (horizon,) = read_horizons(saved("\n".join(["X (ft),Y (ft),time_ms", *rows]), "feet.csv"))
    placed, own = shared_placing(survey, "feet.csv", horizon.placings)
    assert placed.places == pytest.approx(own, abs=0.01)
