"""A well from a file of either kind: LAS, or a table in time."""

import re
from typing import NamedTuple

import numpy as np

from seisproc.io.tables import parse_table
from seisproc.io.text import read_text
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.las import Log, read_las
from seisproc.io.wells.series import well_in_time
from seisproc.messages import Listener, log


class WellLog(NamedTuple):
    given: GivenWell
    log: Log
    warnings: list[str]


def read_log(given: GivenWell) -> WellLog:
    with Listener() as heard:
        found = _log(given)
    return WellLog(given, found, heard.warnings)


def _log(given: GivenWell) -> Log:
    text = read_text(given.path)
    if re.search(r"(?im)^\s*~[VWC]", text):
        return read_las(text, given)
    if given.checkshots or given.deviation:
        log.warning(f"{given.path}: it is in time, so its check shots and deviation are not used")
    times, log_impedance = well_in_time(parse_table(given.path, text))
    return Log(times, log_impedance, np.ones(len(times)), 0 * times, 0 * times)
