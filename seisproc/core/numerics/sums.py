"""Sums of rows by label."""

import numpy as np
import scipy

from seisproc.arrays import Array


def sums_by(label: Array, values: Array) -> Array:
    """The sum of the rows of `values` under each label from 0."""
    rows = np.arange(len(label))
    member = scipy.sparse.csr_array((np.ones(len(label), np.float32), (label, rows)))
    return np.asarray(member @ values)
