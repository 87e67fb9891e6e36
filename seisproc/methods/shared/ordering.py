"""Put results that come in any order back into the order of the input."""

import tempfile
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np

from seisproc.arrays import Array, Samples, runs

Rows: TypeAlias = tuple[Array, Samples]  # row numbers, and what was computed for each
ROWS_AT_ONCE = 256  # read back from the disk


def in_row_order(results: Iterable[Rows], total: int) -> Iterator[Rows]:
    """Rows from 0 upward, each as soon as all before it are known. Early ones wait on disk."""
    ready, written = np.zeros(total + 1, bool), 0
    with tempfile.TemporaryFile() as waiting:
        for rows, samples in results:
            order = np.argsort(rows) if (np.diff(rows) < 0).any() else slice(None)
            rows, samples = rows[order], np.ascontiguousarray(samples[order])
            kind, shape, size = samples.dtype, samples.shape[1:], samples[:1].nbytes
            for begin, end in runs(rows):
                if rows[begin] == written:
                    written += end - begin
                    yield rows[begin:end], samples[begin:end]
                else:
                    waiting.seek(int(rows[begin]) * size)
                    waiting.write(samples[begin:end].data)
                    ready[rows[begin:end]] = True
            while ready[written]:
                count = int(np.argmin(np.append(ready[written : written + ROWS_AT_ONCE], False)))
                waiting.seek(written * size)
                held = np.frombuffer(waiting.read(count * size), kind).reshape(count, *shape)
                yield np.arange(written, written + count), held
                written += count
    assert written == total, "a trace was left out of the results"
