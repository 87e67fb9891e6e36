"""Make the files of one line into one survey, though they were recorded in different ways."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.errors import InputError
from seisproc.io.seismic.records import TraceFile
from seisproc.io.seismic.seg2 import Seg2File
from seisproc.io.seismic.seg2keys import number_in_name
from seisproc.messages import log
from seisproc.survey import headers

LARGEST_TERM = 32  # in the ratio of two intervals; files that differ more are no one line


class Conformed:
    """A file as if it had another length, a finer interval, or another record number."""

    def __init__(self, file: TraceFile, count: int, interval: float, record: int | None) -> None:
        self._file, self._record, self.count, self.interval = file, record, count, interval
        self.source, self.header, self.description = file.source, file.header, file.description
        self.order, self.traces, self.stations = file.order, file.traces, file.stations

    def raw_headers(self, rows: Array) -> Array:
        return self._renumbered(self._file.raw_headers(rows))

    def read(self, rows: Array) -> tuple[Array, Samples]:
        raw, samples = self._file.read(rows)
        if (ratio := _ratio(self._file, self.interval)) != 1:
            up, down = ratio.as_integer_ratio()
            samples = scipy.signal.resample_poly(samples, up, down, 1, padtype="edge").astype("f4")
        samples = samples[:, : self.count]
        padded = np.pad(samples, ((0, 0), (0, self.count - samples.shape[1])))
        return self._renumbered(raw), padded

    def _renumbered(self, raw: Array) -> Array:
        if self._record is not None:
            word = np.array([self._record], f"{self.order}i4")
            raw[:, headers.WORDS["fldr"].span] = word.view("u1")
        return raw


def _ratio(file: TraceFile, interval: float) -> Fraction:
    return Fraction(file.interval / interval if interval else 1).limit_denominator(LARGEST_TERM)


def as_one_survey(files: Sequence[TraceFile]) -> Sequence[TraceFile]:
    """With the longest length and the finest interval, and a number for each one-shot file."""
    finest = min(files, key=lambda file: file.interval)
    for file in files:
        ratio = _ratio(file, finest.interval)
        in_step = np.isclose(float(ratio) * finest.interval, file.interval, rtol=1e-6, atol=0)
        if file.header.in_feet != finest.header.in_feet or not in_step or ratio > LARGEST_TERM:
            raise InputError(f"{_described(file)} and {_described(finest)} cannot be one survey")
    count = max(round(file.count * _ratio(file, finest.interval)) for file in files)
    shape, numbers = (count, finest.interval), _numbers(files)
    if odd := [file for file in files if (file.count, file.interval) != shape]:
        more = f" and {len(odd) - 1} more" if odd[1:] else ""
        how = "resampled" if any(file.interval != finest.interval for file in odd) else "padded"
        log.warning(
            f"{_described(odd[0])}{more}: {how} to {count} samples at {1e3 * shape[1]:.9g} ms"
        )
    return [
        Conformed(file, *shape, number)
        if number is not None or (file.count, file.interval) != shape
        else file
        for file, number in zip(files, numbers)
    ]


def _described(file: TraceFile) -> str:
    unit = ", in feet" if file.header.in_feet else ""
    return f"{file.source.name} ({file.count} samples at {1e3 * file.interval:.9g} ms{unit})"


def _numbers(files: Sequence[TraceFile]) -> Sequence[int | None]:
    """New record numbers, if files of one record each could not otherwise be told apart."""
    keys = [_key(file) for file in files if len(files) > 1]
    if None in keys or len(set(keys)) == len(keys):
        return [None] * len(files)
    numbers, how = [number_in_name(file.source.name) for file in files], "their names"
    if len(set(numbers)) < len(files):
        numbers, how = list(range(1, len(files) + 1)), "their order"
    log.warning(f"some files have the same record number, so all are numbered by {how}")
    return numbers


def _key(file: TraceFile) -> tuple[int, ...] | None:
    """What tells a file of one record from others: in SEG-2, its number alone."""
    ends = file.raw_headers(np.array([0, file.traces - 1]))
    words = "fldr", "tracf", "sx", "sy"
    record, channel, x, y = (headers.get(ends, name, file.order) for name in words)
    if isinstance(file, Seg2File):
        return (record[0],)
    one_record = record[0] == record[1] and channel[0] != channel[1]
    return (record[0], channel[0], x[0], y[0]) if one_record else None
