"""Samples with their time axis and their raw headers."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.survey import headers, health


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
        return ~health.dead(self.samples, headers.get(self.headers, "trid"))

    def replaced(self, samples: Samples) -> "Traces":
        """The same traces with new samples; dead ones that were rebuilt are marked live."""
        code = headers.get(self.headers, "trid")
        changed = samples.any(axis=1) & (samples != self.samples).any(axis=1)
        rebuilt = health.flagged_dead(code) & changed
        marked = self.headers.copy()
        headers.put(marked, "trid", np.where(rebuilt, headers.LIVE, code))
        return Traces(samples, self.interval, self.start, marked)

    def where_given(self, samples: Samples) -> Samples:
        """`samples`, except that a trace left at zero keeps whatever it held."""
        return np.where(samples.any(axis=1, keepdims=True), samples, self.samples)

    @classmethod
    def build(
        cls, samples: Samples, interval: float, start: float = 0.0, **words: Array | float
    ) -> "Traces":
        """New traces with the given header words; coordinates and elevations are in metres."""
        count = len(samples)
        raw = np.zeros((count, headers.SIZE), np.uint8)
        for scalar, names in headers.SCALARS.items():
            given = [name for name in names if name in words]
            lengths = {name: np.broadcast_to(words.pop(name), count) for name in given}
            headers.put_lengths(raw, scalar, lengths)
        number = np.arange(1, count + 1)
        usual: dict[str, Array | float] = {"tracl": number, "tracr": number, "trid": headers.LIVE}
        for name, values in (usual | words).items():
            headers.put(raw, name, values)
        return cls(samples.astype(np.float32), interval, np.full(count, start), raw)
