"""Read what the commands read."""

import os
from collections.abc import Sequence
from os import PathLike
from typing import Any

from seisproc.io.picks import read_picks
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import Survey, open_survey
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.logs import WellLog, read_log

__all__ = ["Survey", "read", "read_picks", "read_well"]


def read(paths: str | PathLike | Sequence[str | PathLike], **overrides: Any) -> Survey:
    """One survey from SEG-Y, SU or SEG-2 files. Its traces stay on disk until they are needed.

    The overrides are the commands' Input options:

    interval, delay : seconds
    geometry : a table or SPS file, or several
    topography : a file of levels
    source_spacing, receiver_spacing : metres, or (step, first)
    byte_order : "big" or "little"
    header, select : as typed in a command, such as "iline=221" or "fldr=101-110"; or several
    sample_format, component, gather_by, salvage : as in the commands
    """
    several = [paths] if isinstance(paths, str | PathLike) else paths
    if not several:
        raise ValueError("no file to read")
    return open_survey([os.fspath(path) for path in several], Overrides.of(**overrides))


def read_well(path: str | PathLike, **details: Any) -> WellLog:
    """A well from a LAS file, or from a table in time.

    The details are those of `--well`, with underscores for hyphens:

    trace; cdp; inline and crossline; or x and y : its place
    start : two-way seconds of the first sonic sample
    checkshots, deviation : files
    kb : metres
    sonic, density, depth_unit, sonic_unit, density_unit : names

    The result's `log` has `times` in seconds, `log_impedance`, and `depths` in metres.
    """
    return read_log(GivenWell.of(os.fspath(path), **details))
