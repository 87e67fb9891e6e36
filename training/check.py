"""Hold the shipped networks in numpy against the same weights in PyTorch, and score them."""

import sys

import numpy as np
import torch

from seisproc.core.arrivals import network
from training.examples import SHAPES, Example, batches
from training.model import Model
from training.train import PACKAGE, losses

UNSEEN_SEED, BATCHES = 0, 5 * len(SHAPES)
TOLERANCE = 1e-3  # single precision, summed in another order


def agrees(which, examples):
    model, worst, shares = Model(which), 0.0, []
    model.load(PACKAGE)
    for batch in examples:
        answers = Example(*map(torch.from_numpy, batch))
        with torch.no_grad():
            outputs = model(answers.image)
        ours = np.array([network.infer(which, image) for image in batch.image])
        worst = max(worst, np.abs(ours - outputs.numpy()).max())
        shares.append(losses(outputs, answers)[1])
    print(f"{which.weights}: numpy and PyTorch differ by {worst:.1e} at most;", end=" ")
    print(f"{np.mean(shares):.1%} of unseen generated arrivals are within a quarter period")
    return worst < TOLERANCE


if __name__ == "__main__":
    drawn = zip(*(batches(UNSEEN_SEED, step) for step in range(BATCHES)))
    sys.exit(not all([*map(agrees, (network.WHOLE, network.WINDOW), drawn)]))
