"""Results at the public wells, for docs/lowfreq-expand.md. The argument is the data's folder."""

import json
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

import numpy as np
import segyio
from scipy import signal

from seisproc.cli.main import seisproc
from seisproc.core.numerics.robust import correlation
from seisproc.io.text import read_text
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.las import read_las
from seisproc.methods.lowfreq.wavelet import Axis
from seisproc.methods.lowfreq.wells import Well
from tables import heading, row

F3 = {"F02-1": 336, "F06-1": 387, "F03-4": 1007}  # and their crosslines
INTERVAL = 0.004  # of all these traces


class AtWell(NamedTuple):
    """The report's entry, and log impedance over the logged times."""

    report: dict
    log: np.ndarray
    found: np.ndarray

    def _pair(self, low, high):
        axis = Axis(len(self.log), INTERVAL)
        band = axis.above(low - 1, low) - axis.above(high, high + 1)
        return axis.filter(signal.detrend([self.log, self.found]), band)

    def match(self, low, high):
        return correlation(*self._pair(low, high))

    def error(self, high):
        """The rms difference under `high` hertz, as a share of the impedance."""
        axis = Axis(len(self.log), INTERVAL)
        return np.sqrt(
            np.mean(axis.filter(self.found - self.log, 1 - axis.above(high - 1, high + 1)) ** 2)
        )


def at_wells(section, *wells):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        options = ["-q", "--jobs=1", "--output=out.sgy", "--impedance=z.sgy", "--report=r.json"]
        for n, well in enumerate(wells):
            options += [f"--well={well}", f"--save-time-depth={n}.csv"]
        seisproc.main(["lowfreq-expand", str(section), *options], standalone_mode=False)
        entries = json.loads(Path("r.json").read_text())["wells"]
        return [_beside_log(entry, f"{n}.csv") for n, entry in enumerate(entries)]


def _beside_log(entry, times):
    with segyio.open("z.sgy", ignore_geometry=True) as file:
        impedance, start = file.trace[entry["trace"] - 1], file.samples[0] / 1e3
    las = read_las(read_text(entry["file"]), GivenWell(entry["file"], checkshots=times))
    well = Well(las.times - start, las.log_impedance, (0,), quality=las.quality)
    log, covered = well.sampled(len(impedance), INTERVAL)
    covered &= impedance > 0
    return AtWell(entry, log[covered], np.log(impedance[covered]))


def surveys(folder):
    """Each section, and its wells."""
    poseidon, f3 = folder / "wells/poseidon", folder / "wells/f3"
    torosa = f"{poseidon}/Torosa1Decim.LAS@trace=1,checkshots={poseidon}/Torosa1_checkshots.csv"
    boreas = f"{poseidon}/Boreas1Decim.las@trace=1,checkshots={poseidon}/Boreas1_vel.txt"
    three = [f"{f3}/{n}_logs.las@crossline={at},checkshots={f3}/{n}_TD.txt" for n, at in F3.items()]
    return {
        "Torosa-1": (poseidon / "Torosa1.sgy", torosa),
        "Boreas-1": (poseidon / "Boreas1.sgy", boreas),
        "L-30": (folder / "wells/penobscot_xl1155.sgy", f"{folder}/wells/L-30.las@inline=1185"),
        "F3": (f3 / "f3_il362.sgy", *three),
    }


def main(folder):
    heading(
        "Well", "Tie", "Shift (ms)", "Phase (degrees)", "1-5 Hz", "Error under 6 Hz", "Left out"
    )
    for survey, given in surveys(folder).items():
        for name, well in zip(F3 if survey == "F3" else [survey], at_wells(*given)):
            entry, tie = well.report, ["not tied", "", ""]
            if entry["tied"]:
                moves = (f"{entry[key]:+.0f}" for key in ("shift_ms", "phase_degrees"))
                tie = [f"{entry['tie_correlation']:.2f}", *moves]
            blind = f"{entry['left_out_correlation']:.2f}" if survey == "F3" else ""
            row(name, *tie, f"{well.match(1, 5):.2f}", f"{well.error(6):.1%}", blind)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
