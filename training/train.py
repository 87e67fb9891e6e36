"""Train the picker's network from a seed. It saves as it goes, and goes on from what it saved."""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional
from torch.utils.data import DataLoader

from seisproc.core.arrivals import network
from training.examples import Example, batch
from training.model import Network

STEPS, SAVE_EVERY = 28_000, 500
MATRIX_RATE, OTHER_RATE, DECAY, MOMENTUM = 0.012, 0.003, 0.02, 0.95
WARM_UP, COOL_DOWN = 100, 0.7  # steps, and the last share of them all
LABEL_WIDTH = 0.5  # cells
SIDE_TASKS = 0.5  # weight of the period's and the sidedness's errors beside the onset's
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)  # the coefficients of Muon (Jordan et al., 2024)


def losses(outputs, answers):
    """The loss, and the share of onsets found within a quarter period."""
    evidence, log_period, two_sided = outputs.unbind(-1)
    cell = torch.arange(evidence.shape[-1])
    inside = (answers.onset > -1) & (answers.onset < len(cell) - 2)
    peak = torch.exp(-0.5 * ((cell - answers.onset.nan_to_num()[..., None]) / LABEL_WIDTH) ** 2)
    label = torch.where(inside[..., None], peak, 1)  # with no onset, every cell is as likely
    label = label / label.sum(-1, keepdim=True)
    onset_loss = -(label * evidence.log_softmax(-1)).sum(-1).mean()
    weight = label * inside[..., None]
    period_error = (log_period - answers.log_period[:, None, None]).abs()
    sides = answers.two_sided[:, None, None].expand_as(two_sided)
    side_error = functional.binary_cross_entropy_with_logits(two_sided, sides, reduction="none")
    side_loss = (weight * (2 * period_error + side_error)).sum(-1).mean()
    quarter = 2 * answers.log_period.exp()[:, None]
    right = ((evidence.argmax(-1) - answers.onset).abs() < quarter)[inside].float().mean()
    return onset_loss + SIDE_TASKS * side_loss, right.nan_to_num()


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

    def __init__(self):
        self.model, self.step = Network(), 0
        named = dict(self.model.named_parameters())
        inner = [name for name in named if name.endswith("weight") and "leave" not in name]
        self.matrices = [named.pop(name) for name in inner]
        self.momenta = [torch.zeros_like(matrix) for matrix in self.matrices]
        self.adam = torch.optim.Adam(named.values(), OTHER_RATE, fused=True)

    def learn(self, answers, steps):
        loss, right = losses(self.model(answers.picture), answers)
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
    return Example(*map(torch.from_numpy, batch(seed, step)))


def train(seed, steps, checkpoint, output):
    torch.manual_seed(seed)
    torch.set_flush_denormal(True)
    torch.set_num_threads(1)  # the other core draws the gathers
    trainer = torch.load(checkpoint, weights_only=False) if checkpoint.exists() else Trainer()
    scores = []
    ahead = range(trainer.step, steps)
    for answers in DataLoader(ahead, None, collate_fn=partial(_tensors, seed), num_workers=1):
        scores.append(trainer.learn(answers, steps))
        if trainer.step % SAVE_EVERY == 0:
            torch.save(trainer, checkpoint)
            loss, right = np.mean(scores[-SAVE_EVERY:], axis=0)
            print(f"step {trainer.step}: loss {loss:.3f}, {right:.1%} right", flush=True)
    np.savez_compressed(output, **trainer.model.arrays())
    checkpoint.unlink(missing_ok=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--checkpoint", type=Path, default=Path("build/training.pt"))
    parser.add_argument("--output", default=Path(network.__file__).with_name(network.WEIGHTS))
    chosen = parser.parse_args()
    chosen.checkpoint.parent.mkdir(exist_ok=True)
    train(chosen.seed, chosen.steps, chosen.checkpoint, chosen.output)
