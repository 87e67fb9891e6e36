"""Some traces of a survey, with all that it takes to read them, in this process or another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.io.geometry.locate import Positions
from seisproc.io.geometry.topography import Topography
from seisproc.io.seismic.moved import move_words
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import RecordFile, TraceFile
from seisproc.messages import log
from seisproc.survey import headers, health
from seisproc.survey.times import delays, milliseconds, put_times
from seisproc.survey.traces import Traces


class Part(NamedTuple):
    """Some traces of one file."""

    file: TraceFile
    places: Array  # among the rows that were asked for
    own: Array  # rows in the file
    positions: Positions  # that the user gave for them


@dataclass(frozen=True)
class Excerpt:
    parts: list[Part]
    overrides: Overrides
    revision: int  # of the survey as a whole
    levels: Topography | None

    def read(self) -> Traces:
        pieces = [self._read(part) for part in self.parts]
        if len(pieces) == 1:
            return pieces[0]
        columns = zip(*((piece.samples, piece.start, piece.headers) for piece in pieces))
        samples, start, raw = map(self._joined, columns)
        return Traces(samples, pieces[0].interval, start, raw)

    def read_undecoded(self) -> tuple[Traces, Array | None]:
        """The traces, and their stored records if the samples in those need no rewriting."""
        part, *others = self.parts
        file = part.file
        if others or not isinstance(file, RecordFile):
            return self.read(), None
        if (stored := file.standard_records(part.own)) is None:
            return self.read(), None
        raw, start = self._standard(part, stored[:, : headers.SIZE])
        return Traces(stored[:, headers.SIZE :].view(">f4"), file.interval, start, raw), stored

    def words(self, names: Sequence[str]) -> dict[str, Array]:
        """Those words, `start` and `uphole_ms`; just one value of any that is the same on all."""
        pieces = (self._standard(part, part.file.raw_headers(part.own)) for part in self.parts)
        raw, start = map(self._joined, zip(*pieces))
        table = {name: headers.get(raw, name).astype(np.int32) for name in names}
        uphole = milliseconds(raw, "sut", self.revision).astype(np.float32)
        table |= {"start": start, "uphole_ms": uphole}
        return {name: own[:1] if (own == own[0]).all() else own for name, own in table.items()}

    def _joined(self, pieces: Sequence[Array]) -> Array:
        if len(pieces) == 1:
            return pieces[0]
        order = np.argsort(np.concatenate([part.places for part in self.parts]))
        return np.concatenate(pieces)[order]

    def _read(self, part: Part) -> Traces:
        stored, samples = part.file.read(part.own)
        raw, start = self._standard(part, stored)
        if (spoiled := _spoiled(part.file, samples)).any():
            np.nan_to_num(samples, copy=False, posinf=0, neginf=0)
            headers.put(raw, "trid", np.where(spoiled, headers.DEAD, headers.get(raw, "trid")))
        return Traces(samples, part.file.interval, start, raw)

    def _standard(self, part: Part, stored: Array) -> tuple[Array, Array]:
        """Big-endian headers with every override written in, and the start times."""
        file = part.file
        raw = stored.copy() if file.order == ">" else headers.swapped(stored)
        if self.overrides.words:
            move_words(raw, stored, file, self.overrides)
        part.positions.stamp(raw, file.header)
        if self.levels:
            self.levels.stamp(raw, file.header.in_feet)
        if file.header.revision < self.revision:
            put_times(raw, {}, file.header.revision, self.revision)
        if self.overrides.delay is not None:
            return raw, np.full(len(raw), self.overrides.delay)
        return raw, delays(raw, self.revision)


def live_samples(parts: list[Part], flagged: Array, count: int) -> Samples:
    """Traces of `count` samples, with zeros for traces that are `flagged` or prove dead."""
    live = np.empty((len(flagged), count), np.float32)
    for file, places, own, _ in parts:
        samples = file.read(own)[1]
        samples[_spoiled(file, samples) | health.constant(samples) | flagged[places]] = 0
        live[places] = samples
    return live


def _spoiled(file: TraceFile, samples: Samples) -> Array:
    spoiled = health.spoiled(samples)
    if spoiled.any():
        log.warning(f"{file.source.name}: traces with NaN or infinite samples are treated as dead")
    return spoiled
