"""The twin in PyTorch of `seisproc/core/arrivals/network.py`, layer for layer."""

from itertools import pairwise

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from seisproc.core.arrivals.network import FOLD, Outputs
from seisproc.core.arrivals.network_input import CHANNELS


class Model(nn.ModuleDict):
    """Every layer is a matrix, laid out as the numpy twin reads it."""

    def __init__(self, network):
        super().__init__()
        self.network, widths = network, network.widths
        self["enter"] = nn.Linear(9 * FOLD * CHANNELS, widths[0])
        for level, (above, own) in enumerate(pairwise(widths), 1):
            self[f"down{level}"] = nn.Linear(4 * above, own)
            self[f"up{level}"] = nn.Linear(own, 4 * above)
            for half in "ab":
                self[f"encode{level}{half}"] = nn.Linear(9 * own, own)
                self[f"decode{level}{half}"] = nn.Linear(9 * above, above)
        self["recall"] = nn.Linear(3 * widths[-1], widths[-1])
        self["advise"] = nn.Linear(widths[-1], widths[-1])
        self["leave"] = nn.Linear(widths[0], FOLD * len(Outputs._fields))

    def forward(self, pictures):
        """(gather, trace, cell, channel) to (gather, trace, cell, output)."""
        count, traces, cells, _ = pictures.shape
        folded = pictures.reshape(count, traces, cells // FOLD, -1)
        x = self._convolved(folded, "enter").relu()
        skipped, levels = [], range(1, len(self.network.widths))
        for level in levels:
            skipped.append(x)
            x = self._block(self[f"down{level}"](_folded(x)).relu(), f"encode{level}")
        x = self._with_context(x)
        for level in reversed(levels):
            x = self._block(_unfolded(self[f"up{level}"](x)) + skipped.pop(), f"decode{level}")
        with torch.autocast("cpu", enabled=False):  # half precision would blur the times
            return self["leave"](x.float()).reshape(count, traces, cells, -1)

    def _convolved(self, x, name):
        layer = self[name]
        kernel = layer.weight.view(-1, 3, 3, x.shape[-1]).permute(0, 3, 1, 2)
        convolved = functional.conv2d(x.permute(0, 3, 1, 2), kernel, layer.bias, padding=1)
        return convolved.permute(0, 2, 3, 1)

    def _block(self, x, name):
        return x + self._convolved(self._convolved(x, f"{name}a").relu(), f"{name}b")

    def _with_context(self, x):
        earlier = x.cummax(dim=2).values
        whole = earlier[:, :, -1:].mean(dim=1, keepdim=True).expand_as(x)
        return x + self["advise"](self["recall"](torch.cat([x, earlier, whole], -1)).relu())

    def save(self, folder):
        arrays = {name: value.numpy().T.astype("f2") for name, value in self.state_dict().items()}
        np.savez_compressed(folder / self.network.weights, **arrays)

    def load(self, folder):
        with np.load(folder / self.network.weights) as stored:
            self.load_state_dict({name: torch.tensor(stored[name].T).float() for name in stored})


def _folded(x):
    blocks = x.reshape(len(x), x.shape[1] // 2, 2, x.shape[2] // 2, -1)
    return blocks.transpose(2, 3).flatten(3)


def _unfolded(x):
    blocks = x.reshape(*x.shape[:3], 2, -1).transpose(2, 3)
    return blocks.reshape(len(x), 2 * x.shape[1], 2 * x.shape[2], -1)
