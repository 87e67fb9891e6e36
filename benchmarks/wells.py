"""The ties of the public wells, for docs/lowfreq-expand.md. The argument is the data's folder."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from seisproc.core.lowfreq.wavelet import Axis
from seisproc.core.lowfreq.wells import Well, reflectivity
from seisproc.core.numerics.robust import correlation
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.las import read_las
from tables import heading, row

F3 = {"F02-1": 336, "F06-1": 387, "F03-4": 1007}  # and their crosslines
F3_AXIS = Axis(463, 0.004)


def report(section, *wells):
    with tempfile.TemporaryDirectory() as folder:
        options = [part for well in wells for part in ("--well", well)]
        outputs = ["-o", f"{folder}/out.sgy", "--report", f"{folder}/report.json"]
        subprocess.run(["seisproc", "lowfreq-expand", section, *options, *outputs], check=True)
        return json.loads(Path(folder, "report.json").read_text())


def flat_copy(folder, name, crossover):
    """How well the nearest other log, at its own times, matches this one's low band."""

    def series(name):
        given = GivenWell(name, checkshots=str(folder / f"f3/{name}_TD.txt"))
        found = read_las((folder / f"f3/{name}_logs.las").read_text(), given)
        well = Well(found.times, found.log_impedance, (0,), quality=found.quality)
        log, covered = well.sampled(F3_AXIS.count, F3_AXIS.interval)
        return reflectivity(log) * covered, covered

    nearest = min(F3.keys() - {name}, key=lambda other: abs(F3[other] - F3[name]))
    (own, covered), (other, _) = series(name), series(nearest)
    low = 1 - F3_AXIS.above(0.5 * crossover, 0.7 * crossover)
    return correlation(*F3_AXIS.filter(np.array([own, other]) * covered, low))


def main(folder):
    poseidon = folder / "poseidon"
    torosa = f"{poseidon}/Torosa1Decim.LAS@trace=1,checkshots={poseidon}/Torosa1_checkshots.csv"
    boreas = f"{poseidon}/Boreas1Decim.las@trace=1,checkshots={poseidon}/Boreas1_vel.txt"
    f3 = [
        f"{folder}/f3/{name}_logs.las@crossline={at},checkshots={folder}/f3/{name}_TD.txt"
        for name, at in F3.items()
    ]
    reports = [
        report(poseidon / "Torosa1.sgy", torosa),
        report(poseidon / "Boreas1.sgy", boreas),
        report(folder / "penobscot_xl1155.sgy", f"{folder}/L-30.las@inline=1185"),
        report(folder / "f3/f3_il362.sgy", *f3),
    ]
    heading("Well", "Tied", "Tie", "Window (ms)", "Shift (ms)", "Phase", "Left out", "Flat copy")
    for found in reports:
        for well in found["wells"]:
            name, blind = Path(well["file"]).stem.removesuffix("_logs"), ["", ""]
            if name in F3:
                flat = flat_copy(folder, name, found["crossover_hz"])
                blind = [f"{well['left_out_correlation']:.2f}", f"{flat:.2f}"]
            window = "{:.0f}-{:.0f}".format(*well["tie_window_ms"])
            moves = (f"{well[key]:+.0f}" for key in ("shift_ms", "phase_degrees"))
            row(name, well["tied"], f"{well['tie_correlation']:.2f}", window, *moves, *blind)


if __name__ == "__main__":
    main(Path(sys.argv[1]) / "wells")
