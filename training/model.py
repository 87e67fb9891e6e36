"""The twin in PyTorch of `seisproc/core/arrivals/network.py`, layer for layer."""

import math
from itertools import pairwise

import torch
from torch import nn
from torch.nn import functional

from seisproc.core.arrivals.network import FOLD, OUTPUTS, WIDTHS, shrinkage
from seisproc.core.arrivals.picture import CHANNELS


class Network(nn.ModuleDict):
    """Every layer is a matrix, laid out as the numpy twin reads it."""

    def __init__(self):
        super().__init__()
        self["enter"] = nn.Linear(9 * FOLD * CHANNELS, WIDTHS[0])
        for level, (above, own) in enumerate(pairwise(WIDTHS), 1):
            places = math.prod(shrinkage(level))
            self[f"down{level}"] = nn.Linear(places * above, own)
            self[f"up{level}"] = nn.Linear(own, places * above)
            for half in "ab":
                self[f"encode{level}{half}"] = nn.Linear(9 * own, own)
                self[f"decode{level}{half}"] = nn.Linear(9 * above, above)
        self["recall"] = nn.Linear(3 * WIDTHS[-1], WIDTHS[-1])
        self["advise"] = nn.Linear(WIDTHS[-1], WIDTHS[-1])
        self["leave"] = nn.Linear(WIDTHS[0], FOLD * OUTPUTS)

    def forward(self, pictures):
        """(gather, trace, cell, channel) to (gather, trace, cell, output)."""
        count, traces, cells, _ = pictures.shape
        x = self._convolved(pictures.reshape(count, traces, cells // FOLD, -1), "enter").relu()
        skipped = []
        for level in range(1, len(WIDTHS)):
            skipped.append(x)
            x = self[f"down{level}"](_folded(x, *shrinkage(level))).relu()
            x = self._block(x, f"encode{level}")
        x = self._with_context(x)
        for level in range(len(WIDTHS) - 1, 0, -1):
            x = _unfolded(self[f"up{level}"](x), *shrinkage(level))
            x = self._block(x + skipped.pop(), f"decode{level}")
        return self["leave"](x).reshape(count, traces, cells, OUTPUTS)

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

    def arrays(self):
        """The weights as they ship."""
        return {name: value.numpy().T.astype("f2") for name, value in self.state_dict().items()}


def _folded(x, traces, cells):
    blocks = x.reshape(len(x), x.shape[1] // traces, traces, x.shape[2] // cells, -1)
    return blocks.transpose(2, 3).flatten(3)


def _unfolded(x, traces, cells):
    blocks = x.reshape(*x.shape[:3], traces, -1).transpose(2, 3)
    return blocks.reshape(len(x), x.shape[1] * traces, x.shape[2] * cells, -1)
