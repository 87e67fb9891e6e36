"""How many far first breaks of generated land surveys are picked, with `svi` and without."""

import os
import subprocess
import tempfile

import numpy as np

from lines import picked
from seisproc.synthetic import land
from seisproc.synthetic.files import land_traces
from surveys import Survey
from tables import heading, row

SEEDS = range(1, 7)
SURVEYS = {
    "Dynamite, 2-D": land.land_line,
    "Vibrator, 2-D": lambda seed: land.land_line(seed, vibrator=True),
    "Dynamite, 3-D": land.land_patch,
    "Vibrator, 3-D": lambda seed: land.land_patch(seed, vibrator=True),
}


class Land(Survey):
    def __init__(self, survey):
        self.survey = survey

    def copy(self, _):
        return land_traces(self.survey)

    def judged(self, path):
        """For each far trace: whether its pick is right, and whether it is ok."""
        survey, picks = self.survey, picked(path)
        time = np.array([float(one["time_ms"] or "nan") for one in picks]) / 1e3
        right = np.abs(time - survey.onset) < survey.period / 4
        ok = np.array([one["status"] == "ok" for one in picks])
        far = survey.offset > survey.offset.max() / 2
        return right[far], ok[far]


def shares(survey):
    command = ["seisproc", "svi", survey.write("in.sgy"), "-o", "out.sgy"]
    subprocess.run(command, capture_output=True, check=True)
    (alone, _), (right, ok) = survey.judged("in.sgy"), survey.judged("out.sgy")
    return [share.mean() for share in (alone, right, right & ok, ~right & ok)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        titles = "Right without `svi`", "Right", "Right and `ok`", "Wrong and `ok`"
        heading("Survey", *titles, "Right, on the worst seed")
        for name, make in SURVEYS.items():
            found = np.array([shares(Land(make(seed))) for seed in SEEDS])
            row(name, *(f"{share:.0%}" for share in (*found.mean(axis=0), found[:, 1].min())))
