"""Gather the positions that a user gives, and write them into trace headers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.geometry.lookup import Locate, regular
from seisproc.io.geometry.sps import Sps, is_sps
from seisproc.io.geometry.stations import from_table
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.tables import parse_table
from seisproc.io.text import read_text
from seisproc.survey import geographic, headers, positions
from seisproc.survey.components import AUXILIARY
from seisproc.survey.positions import RECEIVERS, SOURCES


@dataclass
class Positions:
    locate: dict[str, Locate] = field(default_factory=dict)  # the sources, the receivers or both

    def add(self, ends: Mapping[str, Locate]) -> None:
        for role, locate in ends.items():
            if role in self.locate:
                raise InputError(f"positions of the {role} are given twice")
            self.locate[role] = locate

    def stamp(self, raw: Array, stations: Array | None, in_feet: bool) -> None:
        if not self.locate:
            return
        if len(self.locate) == 1 and np.isin(headers.get(raw, "counit"), geographic.CODES).any():
            raise InputError(
                "the headers hold geographic coordinates,"
                " so give positions of sources and receivers both"
            )
        located = ~np.isin(headers.get(raw, "trid"), AUXILIARY)
        part, stations = raw[located], None if stations is None else stations[located]
        for role, locate in self.locate.items():
            positions.put_end(part, role, locate(part, stations), in_feet)
        positions.put_offsets(part)
        raw[located] = part


def read_positions(overrides: Overrides, first_shot: Callable[[], int]) -> Positions:
    found, sps = Positions(), Sps()
    for argument in overrides.geometry:
        role, _, path = argument.partition("=")
        role, path = (role, path) if role in (SOURCES, RECEIVERS) else ("", argument)
        text = read_text(path)
        if is_sps(text):
            sps.add(path, text)
        else:
            found.add(from_table(parse_table(path, text), role))
    found.add(sps.locators())
    if overrides.source_spacing:
        found.add({SOURCES: regular("fldr", first_shot(), *overrides.source_spacing)})
    if overrides.receiver_spacing:
        found.add({RECEIVERS: regular("tracf", 1, *overrides.receiver_spacing)})
    return found
