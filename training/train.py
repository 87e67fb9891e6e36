"""Train the picker's networks further, or anew. It saves as it goes, and resumes from that."""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional
from torch.utils.data import DataLoader

from seisproc.core.arrivals import network
from seisproc.core.arrivals.network import Outputs
from seisproc.core.arrivals.network_input import CELLS
from training.examples import Example, batches
from training.model import Model

PACKAGE = Path(network.__file__).parent
STEPS, SAVE_EVERY = 25_000, 500
MATRIX_RATE, OTHER_RATE, DECAY, MOMENTUM = 0.005, 0.0015, 0.02, 0.95
WARM_UP, COOL_DOWN = 100, 0.7  # steps, and the last share of them all
LABEL_WIDTH = 0.45  # cells
SIDE_TASKS = 0.5  # weight of the other outputs' errors beside that of the time
HALF_PRECISION = torch.backends.cpu.get_cpu_capability() == "AVX512"  # elsewhere it is the slower
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)  # the coefficients of Muon (Jordan et al., 2024)


def _cross_entropy(evidence, cell_of_arrival):
    """For each trace; and its label, which is 0 where the image holds no arrival."""
    cell = torch.arange(evidence.shape[-1])
    inside = ((cell_of_arrival > -1) & (cell_of_arrival < len(cell) - 2))[..., None]
    peak = torch.exp(-0.5 * ((cell - cell_of_arrival.nan_to_num()[..., None]) / LABEL_WIDTH) ** 2)
    label = torch.where(inside, peak, 1)  # with no arrival, every cell is as likely
    label = label / label.sum(-1, keepdim=True)
    return -(label * evidence.log_softmax(-1)).sum(-1), label * inside


def losses(outputs, answers):
    """The loss, and the share of arrivals found within a quarter period."""
    found, two_sided = Outputs(*outputs.unbind(-1)), answers.two_sided[:, None]
    onset_loss, at_onset = _cross_entropy(found.onset, answers.onset)
    centre_loss, at_centre = _cross_entropy(found.centre, answers.arrival)
    timing = torch.where(two_sided > 0, centre_loss + SIDE_TASKS * onset_loss, onset_loss)
    side_loss = 2 * (found.log_period - answers.log_period[..., None]).abs()
    side_loss += (found.log_snr - answers.log_snr[..., None]).abs() / 2
    side_loss += _wrongness(found.two_sided, two_sided) + _wrongness(found.upward, answers.upward)
    where = torch.where(two_sided[..., None] > 0, (at_onset + at_centre / 2), at_onset)
    picked = torch.where(two_sided > 0, found.centre.argmax(-1), found.onset.argmax(-1))
    right = (picked - answers.arrival).abs() < CELLS / 4 * answers.log_period.exp()
    loss = timing + SIDE_TASKS * (where * side_loss).sum(-1)
    return loss.mean(), right[where.sum(-1) > 0].float().mean()


def _wrongness(log_odds, truth):
    return functional.softplus(log_odds * (1 - 2 * truth[..., None]))


def orthogonal(matrix):
    """The nearest matrix with equal singular values, roughly. Such steps learn far faster."""
    tall = matrix.shape[0] > matrix.shape[1]
    x = (matrix.T if tall else matrix) / (matrix.norm() + 1e-7)
    a, b, c = NEWTON_SCHULZ
    for _ in range(5):
        gram = x @ x.T
        x = a * x + (b * gram + c * gram @ gram) @ x
    return x.T if tall else x


class Trainer:
    """Muon for the inner matrices, and Adam for the rest."""

    def __init__(self, model):
        self.model, self.step = model, 0
        named = dict(self.model.named_parameters())
        inner = [name for name in named if name.endswith("weight") and "leave" not in name]
        self.matrices = [named.pop(name) for name in inner]
        self.momenta = [torch.zeros_like(matrix) for matrix in self.matrices]
        self.adam = torch.optim.Adam(named.values(), OTHER_RATE, fused=True)

    def learn(self, answers, steps):
        with torch.autocast("cpu", torch.bfloat16, enabled=HALF_PRECISION):
            outputs = self.model(answers.image)
        loss, right = losses(outputs, answers)
        self.model.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.model.parameters(), 1.0)
        self.step += 1
        pace = min(self.step / WARM_UP, 1, (1 - self.step / steps) / COOL_DOWN)
        self.adam.param_groups[0]["lr"] = pace * OTHER_RATE
        self.adam.step()
        with torch.no_grad():
            for matrix, momentum in zip(self.matrices, self.momenta):
                momentum.lerp_(matrix.grad, 1 - MOMENTUM)
                direction = orthogonal(matrix.grad.lerp(momentum, MOMENTUM))
                matrix -= pace * MATRIX_RATE * (direction + DECAY * matrix)
        return loss.item(), right.item()


def _tensors(seed, step):
    return [Example(*map(torch.from_numpy, batch)) for batch in batches(seed, step)]


def _trainers(anew):
    models = [Model(network.WHOLE), Model(network.WINDOW)]
    for model in [] if anew else models:
        model.load(PACKAGE)
    return [Trainer(model) for model in models]


def train(seed, steps, checkpoint, anew, output):
    torch.manual_seed(seed)
    torch.set_flush_denormal(True)
    torch.set_num_threads(1)  # the other core draws the gathers
    resumed = checkpoint.exists()
    trainers = torch.load(checkpoint, weights_only=False) if resumed else _trainers(anew)
    ahead, scores = range(trainers[0].step, steps), []
    for answers in DataLoader(ahead, None, collate_fn=partial(_tensors, seed), num_workers=1):
        scores.append([trainer.learn(own, steps) for trainer, own in zip(trainers, answers)])
        if trainers[0].step % SAVE_EVERY == 0:
            torch.save(trainers, checkpoint)
            means = np.nanmean(scores[-SAVE_EVERY:], axis=0)
            told = "; ".join(f"loss {loss:.3f}, {right:.1%} right" for loss, right in means)
            print(f"step {trainers[0].step}: {told}", flush=True)
    for trainer in trainers:
        trainer.model.save(output)
    checkpoint.unlink(missing_ok=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--anew", action="store_true", help="start from random weights")
    parser.add_argument("--checkpoint", type=Path, default=Path("build/training.pt"))
    parser.add_argument("--output", type=Path, default=PACKAGE, help="folder for the weights")
    chosen = parser.parse_args()
    chosen.checkpoint.parent.mkdir(exist_ok=True)
    train(chosen.seed, chosen.steps, chosen.checkpoint, chosen.anew, chosen.output)
