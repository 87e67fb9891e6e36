"""Fit the weights in `confidence.py` on generated surveys that the networks have not seen."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from scipy import optimize, special

from seisproc.adapters.first_breaks import as_shots
from seisproc.core.arrivals.confidence import Evidence
from seisproc.core.arrivals.pipeline import first_arrivals
from seisproc.core.arrivals.wavelet import survey_wavelet
from seisproc.parallel.tasks import run_here
from seisproc.synthetic import land
from training.field.chance import Chance
from training.field.gathers import field_gather

UNSEEN = 0  # a seed that training does not use
FIELD_LINES, LAND_SURVEYS = 300, 12
LAND_SHARE = 0.25  # of the fit's weight


def field_line(number):
    chance = Chance([UNSEEN, number])
    channels, shots = chance.rng.choice([24, 48, 72]), chance.rng.choice([1, 3, 6, 12, 20])
    line = field_gather([UNSEEN, number, 2], channels, chance.rng.choice([96, 144, 224]), 8, shots)
    given = as_shots(line.samples, line.interval, line.source, line.receiver, line.start)
    return judged(given, line.onset, line.periods, (1 - LAND_SHARE) / FIELD_LINES)


def land_survey(number):
    make = land.land_patch if number % 4 > 1 else land.land_line
    survey = make(100 + number, vibrator=bool(number % 2))
    given = as_shots(survey.samples, land.INTERVAL, survey.source[:, :2], survey.receiver[:, :2], 0)
    given = replace(given, two_sided=survey.vibrator or None)
    return judged(given, survey.onset, survey.period, LAND_SHARE / LAND_SURVEYS)


def judged(shots, true, period, weight):
    """For each live trace: whether its pick is right, its weight, and its evidence."""
    found = first_arrivals(shots, survey_wavelet(shots, None, run_here), None, run_here)
    right, live = np.abs(found.time - true) <= period / 4, found.live
    return np.column_stack([right, np.full(len(live), weight / live.sum()), *found.evidence])[live]


def logistic_fit(terms, right, weight):
    def loss(coefficients):
        odds = terms @ coefficients
        gradient = (weight * (special.expit(odds) - right)) @ terms
        return weight @ (np.logaddexp(0, odds) - right * odds), gradient

    return optimize.minimize(loss, np.zeros(terms.shape[1]), jac=True).x


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = [
            *pool.map(land_survey, range(LAND_SURVEYS)),
            *pool.map(field_line, range(FIELD_LINES)),
        ]
    right, weight, *evidence = np.vstack(rows).T
    bias, *weights = logistic_fit(np.column_stack([np.ones(len(right)), *evidence]), right, weight)
    print(f"{weight @ right:.1%} of the picks are right")
    print(f"BIAS = {bias:.2f}")
    print(f"WEIGHTS = {dict(zip(Evidence._fields, np.round(weights, 2).tolist()))}")
