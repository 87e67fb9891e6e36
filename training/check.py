"""Hold the shipped network in numpy against the same weights in PyTorch, and score it."""

import sys
from pathlib import Path

import numpy as np
import torch

from seisproc.core.arrivals import network
from training.examples import SHAPES, Example, batch
from training.model import Network
from training.train import losses

UNSEEN_SEED, BATCHES = 0, 10 * len(SHAPES)
TOLERANCE = 1e-3  # single precision, summed in another order


def main():
    model = Network()
    with np.load(Path(network.__file__).with_name(network.WEIGHTS)) as stored:
        model.load_state_dict({name: torch.tensor(stored[name].T).float() for name in stored})
    worst, shares = 0.0, []
    for step in range(BATCHES):
        examples = batch(UNSEEN_SEED, step)
        answers = Example(*map(torch.from_numpy, examples))
        with torch.no_grad():
            outputs = model(answers.picture)
        ours = np.array([network.infer(picture) for picture in examples.picture])
        worst = max(worst, np.abs(ours - outputs.numpy()).max())
        shares.append(losses(outputs, answers)[1])
    print(f"numpy and PyTorch differ by {worst:.1e} at most")
    print(f"{np.mean(shares):.1%} of unseen synthetic onsets are within a quarter period")
    sys.exit(int(worst > TOLERANCE))


if __name__ == "__main__":
    main()
