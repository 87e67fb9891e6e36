"""Gather the positions that a user gives, and write them into trace headers."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from seisproc.arrays import Array, rows_of
from seisproc.errors import InputError
from seisproc.io.geometry.identities import Identities, Locate, Lookup
from seisproc.io.geometry.lookup import spaced_receivers, spaced_sources
from seisproc.io.geometry.sps import sps_locators
from seisproc.io.geometry.spsfile import SpsFile, is_sps
from seisproc.io.geometry.stations import from_table
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.tables import parse_table
from seisproc.io.text import read_text
from seisproc.messages import log
from seisproc.survey import geographic, headers, positions
from seisproc.survey.positions import RECEIVERS, SOURCES
from seisproc.survey.times import milliseconds, put_times


@dataclass(frozen=True)
class Positions:
    """For sources, receivers or both: x, y, elevation, depth and uphole time; NaN if not given."""

    places: dict[str, Array] = field(default_factory=dict)

    def take(self, rows: Array) -> "Positions":
        return Positions({role: places[rows] for role, places in self.places.items()})

    def stamp(self, raw: Array, header: FileHeader) -> None:
        """Write the places into their traces' headers."""
        if not self.places:
            return
        located = np.isfinite(next(iter(self.places.values()))[:, 0])
        part = raw[located]
        if len(self.places) == 1:
            self._check_other_end(part, located)
        for role, places in self.places.items():
            positions.put_end(part, role, places[located, :4], header.in_feet, header.revision)
            if role == SOURCES and np.any((uphole := places[located, 4]) > 0):
                uphole = np.where(uphole > 0, uphole, milliseconds(part, "sut", header.revision))
                put_times(part, {"sut": uphole}, header.revision, header.revision)
        positions.put_offsets(part)
        raw[located] = part

    def _check_other_end(self, raw: Array, rows: Array) -> None:
        ((role, places),) = self.places.items()
        if np.isin(headers.get(raw, "counit"), geographic.CODES).any():
            raise InputError(
                "the headers hold geographic coordinates,"
                " so give positions of sources and receivers both"
            )
        other_y = headers.get(raw, "gy" if role == SOURCES else "sy")
        if np.isnan(places[rows, 1]).any() and other_y.any():
            log.warning(f"the {role} are given no y, and stand at 0; the other end has one")


def read_locators(overrides: Overrides) -> dict[str, Locate]:
    found: list[tuple[str, Locate]] = []
    sps_files = []
    for argument in overrides.geometry:
        role, _, path = argument.partition("=")
        role, path = (role, path) if role in (SOURCES, RECEIVERS) else ("", argument)
        text = read_text(path)
        if is_sps(text):
            sps_files.append(SpsFile(path, text.split("\n")))
        else:
            found += from_table(parse_table(path, text), role).items()
    found += sps_locators(sps_files).items()
    if overrides.source_spacing:
        found.append((SOURCES, spaced_sources(*overrides.source_spacing)))
    if overrides.receiver_spacing:
        found.append((RECEIVERS, spaced_receivers(*overrides.receiver_spacing)))
    for role, count in Counter(role for role, _ in found).items():
        if count > 1:
            raise InputError(f"positions of the {role} are given twice")
    return dict(found)


def locate(
    locators: Mapping[str, Locate], traces: Identities, seismic: Array, wanted: Array
) -> Positions:
    """Places for the traces that are both seismic and wanted."""
    lookup = Lookup(rows_of(traces, seismic), np.flatnonzero(wanted[seismic]))
    places = {role: np.full((len(seismic), 5), np.nan) for role in locators}
    for role, locator in locators.items() if len(lookup.rows) else ():
        found = locator(lookup)
        places[role][seismic & wanted, : found.shape[1]] = found
    return Positions(places)
