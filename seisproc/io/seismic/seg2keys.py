"""What the text keys of a SEG-2 record mean, as SEG-Y trace headers."""

import logging
import os
import re
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.seismic.overrides import Overrides
from seisproc.survey import headers, positions
from seisproc.survey.positions import END_WORDS, FOOT, RECEIVERS, SOURCES
from seisproc.survey.traces import Traces

log = logging.getLogger(__name__)

_METRES = {"METER": 1.0, "METRE": 1.0, "FEET": FOOT, "INCHE": 0.0254, "CENTIMETER": 0.01}
_NO_UNIT = ("NONE", "")
_TRACE_TYPES = {"SEISMIC_DATA": headers.LIVE, "DEAD": headers.DEAD}
_AUXILIARY = 9
_LONGEST_INTERVAL = 1e3  # seconds


@dataclass(frozen=True)
class Keys:
    name: str
    shared: dict[str, str]  # the file's own
    traces: list[dict[str, str]]

    def _numbers(self, key: str) -> Array:
        """Up to three numbers a trace, with 0 for those not given."""
        table = np.zeros((len(self.traces), 3))
        for row, keys in zip(table, self.traces):
            text = keys.get(key, self.shared.get(key, ""))
            try:
                values = np.asarray_chkfinite(text.replace(",", ".").split()[:3], float)
            except ValueError:
                raise InputError(f"{self.name}: {key} is {text!r}, which is not a number") from None
            row[: len(values)] = values
        return table

    def _number(self, key: str) -> Array:
        return self._numbers(key)[:, 0]

    def interval(self) -> float:
        intervals = np.unique(self._number("SAMPLE_INTERVAL"))
        if len(intervals) > 1 or not 0 <= intervals[0] < _LONGEST_INTERVAL:
            raise InputError(
                f"{self.name}: its traces have no one valid sample interval; give --interval"
            )
        return float(intervals[0])

    def gains(self) -> Array:
        factor = self._number("DESCALING_FACTOR")
        return np.where(factor == 0, 1.0, factor)

    def receiver_stations(self) -> Array | None:
        stations = self._number("RECEIVER_STATION_NUMBER")
        return stations if stations.all() else None

    def _delays(self) -> Array:
        delay = self._number("DELAY")
        if "SUMMIT" in self.shared.get("INSTRUMENT", "").upper() and (delay > 0).any():
            log.warning(
                f"a Summit's DELAY is taken as a pre-trigger of {1e3 * delay[0]:g} ms"
                " (--delay overrides it)"
            )
            return -np.abs(delay)
        return delay

    def _positions(self, overrides: Overrides) -> tuple[Array, Array]:
        unit = self.shared.get("UNITS", "").upper().removesuffix("S")
        source, receiver = self._numbers("SOURCE_LOCATION"), self._numbers("RECEIVER_LOCATION")
        if not (overrides.geometry or overrides.receiver_spacing):
            if unit not in (*_METRES, *_NO_UNIT):
                raise InputError(
                    f"{self.name}: unknown UNITS {unit!r}; give positions with --geometry"
                )
            if len(receiver) > 2 and (np.abs(np.diff(receiver[:, 0])) == 1).all():
                log.warning(
                    "SEG-2 locations step by exactly 1 and may count stations;"
                    " if so, give --geometry"
                )
        return source * _METRES.get(unit, 1.0), receiver * _METRES.get(unit, 1.0)

    def _record(self) -> Array | int:
        if (stated := self._number("SHOT_SEQUENCE_NUMBER")).all():
            return stated
        in_name = re.findall(r"\d{1,9}", os.path.splitext(os.path.basename(self.name))[0])
        return int(in_name[-1]) if in_name else 1

    def _codes(self) -> Array:
        kinds = [keys.get("TRACE_TYPE", "SEISMIC_DATA").upper() for keys in self.traces]
        return np.array([_TRACE_TYPES.get(kind, _AUXILIARY) for kind in kinds])

    def trace_headers(self, overrides: Overrides) -> Array:
        count, channel = len(self.traces), self._number("CHANNEL_NUMBER")
        source, receiver = self._positions(overrides)
        words = {
            "fldr": self._record(),
            "tracf": channel if channel.all() else np.arange(1, count + 1),
            "ep": self._number("SOURCE_STATION_NUMBER"),
            "trid": self._codes(),
            "offset": positions.offsets(source, receiver),
            **dict(zip(END_WORDS[SOURCES], source.T)),
            **dict(zip(END_WORDS[RECEIVERS], receiver.T)),
        }
        raw = Traces.build(np.zeros((count, 0)), 0.0, 0.0, **words).headers
        if overrides.delay is None:
            headers.put_delays(raw, self._delays(), revision=1)
        return raw
