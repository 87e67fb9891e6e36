"""Fit the picker's confidence and its constant delay, and store them beside its networks.

The argument is the folder of public field data. Each field line is also judged by a fit without it.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

import seisproc
from seisproc.core.arrivals import confidence
from seisproc.core.arrivals.pipeline import first_arrivals
from seisproc.core.arrivals.wavelet import survey_wavelet
from seisproc.methods.shared.line import open_line
from seisproc.parallel.tasks import run_here
from seisproc.synthetic import land
from training.field.chance import Chance
from training.field.gathers import field_gather

UNSEEN = 0  # a seed that the networks' training does not use
SMALL_LINES, LAND_SURVEYS, NODAL_SURVEYS = 200, 8, 2
SHARES = {"small": 0.4, "land": 0.3, "field": 0.3}  # of the fit's weight
# Milliseconds within which a pick is right. crackle48's reference lies after its onsets.
FIELD_LINES = {
    "hammer60": 5,
    "hammer24": 3,
    "short24": 2.75,
    "single24": 6.25,
    "close24": 3,
    "faint48": 9,
    "shear96": 7.5,
}


class Judged(NamedTuple):
    kind: str
    name: str
    right: np.ndarray
    evidence: np.ndarray  # (pick, feature), with a 1 first
    early: float  # the median pick's lead, in periods


def small_line(number):
    chance = Chance([UNSEEN, number])
    channels, shots = chance.rng.choice([24, 48, 72]), chance.rng.choice([1, 3, 6, 12, 20])
    line = field_gather([UNSEEN, number, 2], channels, chance.rng.choice([96, 144, 224]), 8, shots)
    ends = line.source, line.receiver
    survey = seisproc.Survey.from_arrays(line.samples, line.interval, *ends, line.start)
    return judged("small", "", open_line(survey, False).shots, line.onset, line.periods / 4)


def land_survey(number):
    make = land.land_patch if number % 4 > 1 else land.land_line
    nodal = number >= LAND_SURVEYS
    made = land.land_nodes(100 + number) if nodal else make(100 + number, vibrator=bool(number % 2))
    survey = seisproc.Survey.from_arrays(made.samples, land.INTERVAL, made.source, made.receiver)
    shots = replace(open_line(survey, False).shots, two_sided=made.vibrator or None)
    return judged("land", "", shots, made.onset, made.period / 4)


def field_line(path):
    line = open_line(seisproc.read(f"{path}.sgy"), False)
    true = line.picks_from(f"{path}_picks.csv")
    return judged("field", path.name, line.shots, true, FIELD_LINES[path.name] / 1e3)


def judged(kind, name, shots, true, tolerance):
    shots = shots.without_hum()
    wavelet = survey_wavelet(shots, None, run_here)
    found = first_arrivals(shots, wavelet, None, run_here)
    known, error = found.live & np.isfinite(true), found.time - true
    evidence = np.column_stack([np.ones(len(true)), *found.evidence])[known]
    early = -np.median(error[known]) / wavelet.period
    return Judged(kind, name, (np.abs(error) <= tolerance)[known], evidence, early)


def fitted(lines):
    """Logistic regression, in which the lines of one kind count alike."""
    kinds = [line.kind for line in lines]
    shares = [SHARES[one.kind] / kinds.count(one.kind) / len(one.right) for one in lines]
    weight = np.repeat(shares, [len(line.right) for line in lines])
    terms = np.vstack([line.evidence for line in lines])
    right = np.concatenate([line.right for line in lines])

    def loss(coefficients):
        odds = terms @ coefficients
        gradient = (weight * (special.expit(odds) - right)) @ terms
        return weight @ (np.logaddexp(0, odds) - right * odds), gradient

    return optimize.minimize(loss, np.zeros(terms.shape[1]), jac=True).x


def delay(lines):
    """Halfway between what the analysts ask for and what the generated lines do."""
    field, small = ([one for one in lines if one.kind == kind] for kind in ("field", "small"))
    sizes = np.sqrt([len(one.right) for one in field])
    by_analysts = np.average([one.early for one in field], weights=sizes)
    return (by_analysts + np.median([one.early for one in small])) / 2


if __name__ == "__main__":
    paths = [Path(sys.argv[1], "refraction", name) for name in FIELD_LINES]
    with ProcessPoolExecutor() as pool:
        lines = [
            *pool.map(land_survey, range(LAND_SURVEYS + NODAL_SURVEYS)),
            *pool.map(field_line, paths),
            *pool.map(small_line, range(SMALL_LINES)),
        ]
    for line in (line for line in lines if line.kind == "field"):
        chance = special.expit(line.evidence @ fitted([one for one in lines if one is not line]))
        wrong = np.mean((chance >= confidence.OK) & ~line.right)
        shares = f"{chance.mean():.0%} predicted and {line.right.mean():.0%} right"
        print(f"{line.name}, left out: {shares}; {wrong:.0%} wrong and ok")
    stored = resources.files("seisproc.core.arrivals") / confidence.STORED
    np.savez(stored, weights=fitted(lines), delay=delay(lines))
