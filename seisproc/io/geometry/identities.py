"""The numbers by which a crew's lists know each trace."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from seisproc.arrays import Array, rows_of
from seisproc.survey import headers
from seisproc.survey.headers import Table


class Identities(NamedTuple):
    """Stations may have fractions, and are all 0 where the traces carry none."""

    record: Array
    channel: Array
    source_station: Array
    receiver_station: Array


@dataclass(frozen=True)
class Lookup:
    """The traces that need a position, among all that the survey has."""

    survey: Identities  # its seismic traces; they decide how numbers count
    rows: Array

    @cached_property
    def wanted(self) -> Identities:
        return rows_of(self.survey, self.rows)


# To (trace, 4) metres: x, y, surface elevation and depth, with NaN for what is not given.
Locate: TypeAlias = Callable[[Lookup], Array]


def source_stations(table: Table, revision: int) -> Array:
    """The energy source point, with its fraction if the shotpoint word has one for it."""
    whole, scalar = table["ep"], table["scalsp"]
    exact = headers.scaled(table["sp"].astype(float), scalar)
    return np.where((revision > 0) & (scalar < 0) & (np.abs(exact - whole) < 1), exact, whole)
