"""Samples with their time axis and their raw headers."""

from dataclasses import dataclass

import numpy as np

from seisproc import headers
from seisproc.arrays import Array, Samples


@dataclass
class Traces:
    samples: Samples  # float32 (trace, sample)
    interval: float  # seconds; 0 where the file does not say
    start: Array  # time of each trace's first sample, in seconds after the shot
    headers: Array  # uint8 (trace, 240)

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def live(self) -> Array:
        """Traces that are neither flagged dead nor constant."""
        flagged = headers.flagged_dead(headers.get(self.headers, "trid"))
        return ~flagged & (self.samples != self.samples[:, :1]).any(axis=1)

    def replaced(self, samples: Samples) -> "Traces":
        """The same traces with new samples; dead ones that were rebuilt are marked live."""
        flagged = headers.flagged_dead(headers.get(self.headers, "trid"))
        rebuilt = flagged & samples.any(axis=1) & (samples != self.samples).any(axis=1)
        marked = self.headers.copy()
        headers.put(marked, "trid", np.where(rebuilt, headers.LIVE, headers.get(marked, "trid")))
        return Traces(samples, self.interval, self.start, marked)

    @classmethod
    def build(cls, samples: Samples, interval: float, start: float = 0.0, **words: Array | float) -> "Traces":
        """New traces with the given header words; coordinates and elevations are in metres."""
        raw = np.zeros((len(samples), headers.SIZE), np.uint8)
        number = np.arange(1, len(samples) + 1)
        for scalar, names in headers.SCALARS.items():
            lengths = {name: np.broadcast_to(words.pop(name), len(raw)) for name in names if name in words}
            headers.put_lengths(raw, scalar, lengths)
        usual: dict[str, Array | float] = {"tracl": number, "tracr": number, "trid": headers.LIVE}
        for name, values in (usual | words).items():
            headers.put(raw, name, values)
        return cls(samples.astype(np.float32), interval, np.full(len(raw), start), raw)
