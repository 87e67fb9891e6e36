"""What the text keys of a SEG-2 record mean, as SEG-Y trace headers."""

import os
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError, naming
from seisproc.io.numbers import parse_number
from seisproc.io.seismic.overrides import Overrides
from seisproc.messages import log
from seisproc.survey import headers, positions
from seisproc.survey.components import CROSS_LINE, IN_LINE, PRESSURE, VERTICAL
from seisproc.survey.positions import END_WORDS, FOOT, RECEIVERS, SOURCES
from seisproc.survey.times import put_times
from seisproc.survey.traces import Traces

_METRES = {
    "METERS?|METRES?|M": 1.0,
    "FEET|FOOT|FT": FOOT,
    "INCHES": FOOT / 12,
    "CENTIMETERS?|CENTIMETRES?|CM": 0.01,
}
# Trace identification codes, by how TRACE_TYPE, RECEIVER and REGISTRATION_DIRECTION begin.
_TRACE_TYPES = {
    "SEISMIC_DATA": headers.LIVE,
    "DEAD": headers.DEAD,
    "TIME_BREAK": 4,
    "UPHOLE": 5,
    "SWEEP": 6,
    "PILOT": 6,
    "TEST_DATA": 9,
    "AUX": 9,
}
_SENSORS = {
    "VERTICAL": VERTICAL,
    "SH_": CROSS_LINE,
    "SV_": IN_LINE,
    "HORIZONTAL_CROSS": CROSS_LINE,
    "HORIZONTAL_OTHER": CROSS_LINE,
    "HORIZONTAL": IN_LINE,
    "HYDROPHONE": PRESSURE,
}
_DIRECTIONS = {"Z": VERTICAL, "Y": CROSS_LINE, "X": IN_LINE}
_DATE_WORDS = ("year", "day", "hour", "minute", "sec")
_STATION_SCALAR = 100  # SPS has hundredths of a station too
_LONGEST_INTERVAL = 1e3  # seconds


@dataclass(frozen=True)
class Keys:
    name: str
    shared: dict[str, str]  # the file's own
    traces: list[dict[str, str]]

    def _numbers(self, key: str) -> Array:
        """Up to three numbers a trace, with 0 for those not given."""
        table = np.zeros((len(self.traces), 3))
        for row, text in zip(table, self._texts(key)):
            try:
                values = [parse_number(cell, ".") for cell in text.replace(",", ".").split()[:3]]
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
        """What turns each trace's samples into millivolts."""
        if (self._number("POLARITY") < 0).any():
            log.warning(f"{self.name}: traces of POLARITY -1 are left as they were recorded")
        factor = self._number("DESCALING_FACTOR")
        return np.where(factor == 0, 1.0, factor) / np.maximum(self._number("STACK"), 1)

    def receiver_stations(self) -> Array:
        return self._number("RECEIVER_STATION_NUMBER")

    def _metres(self, overrides: Overrides) -> float:
        unit = self._texts("UNITS")[0]
        for pattern, metres in _METRES.items():
            if re.fullmatch(pattern, unit):
                return metres
        if unit not in ("", "NONE") and not overrides.gives_positions:
            raise InputError(f"{self.name}: unknown UNITS {unit!r}; give positions with --geometry")
        if unit and not overrides.geometry:
            log.warning(f"SEG-2 UNITS is {unit}, so any locations are taken as metres")
        return 1.0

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
        source, receiver = self._numbers("SOURCE_LOCATION"), self._numbers("RECEIVER_LOCATION")
        counting = len(receiver) > 2 and (np.abs(np.diff(receiver[:, 0])) == 1).all()
        if counting and not (overrides.geometry or overrides.receiver_spacing):
            log.warning(
                "SEG-2 locations step by exactly 1 and may count stations; if so, give --geometry"
            )
        metres = self._metres(overrides) if source.any() or receiver.any() else 1.0
        return source * metres, receiver * metres

    def _coded(self, key: str, codes: Mapping[str, int]) -> Array:
        """0 where the key is absent, or begins with none of the words."""
        starts = (
            [code for word, code in codes.items() if text.startswith(word)]
            for text in self._texts(key)
        )
        return np.array([next(iter(found), 0) for found in starts])

    def _codes(self) -> Array:
        kind = self._coded("TRACE_TYPE", _TRACE_TYPES)
        for text in set(np.array(self._texts("TRACE_TYPE"))[kind == 0]) - {""}:
            log.warning(f"SEG-2 traces of TRACE_TYPE {text} are taken as seismic")
        sensor = self._coded("REGISTRATION_DIRECTION", _DIRECTIONS)
        if len(set(sensor)) == 1:  # one direction for all is only a recorder's default
            sensor = self._coded("RECEIVER", _SENSORS)
        if set(sensor) <= {0, VERTICAL}:  # plain seismic traces, which more programs know
            sensor[:] = 0
        return np.where(kind > headers.LIVE, kind, np.maximum(sensor, headers.LIVE))

    def _source_stations(self) -> dict[str, Array]:
        """The source point's word holds whole numbers, so fractions go to the shotpoint's."""
        station = self._number("SOURCE_STATION_NUMBER")
        if headers.is_whole(station).all():
            return {"ep": station}
        scalar = np.full(len(station), -_STATION_SCALAR)
        return {"ep": np.floor(station), "sp": station * _STATION_SCALAR, "scalsp": scalar}

    def _date(self) -> dict[str, int]:
        """Only with the month's name, as the standard has it: 3/4/2020 could be either of two."""
        written = f"{self._texts('ACQUISITION_DATE')[0]} {self._texts('ACQUISITION_TIME')[0]}"
        with suppress(ValueError):
            when = time.strptime(" ".join(re.findall(r"\w+", written)[:6]), "%d %b %Y %H %M %S")
            return dict(zip(_DATE_WORDS, (when.tm_year, when.tm_yday, *when[3:6])))
        return {}

    def trace_headers(self, overrides: Overrides) -> Array:
        count, channel = len(self.traces), self._number("CHANNEL_NUMBER")
        source, receiver = self._positions(overrides)
        side = np.where(receiver[:, 0] < source[:, 0], -1, 1)
        stated = self._number("SHOT_SEQUENCE_NUMBER")
        words = {
            "fldr": np.where(stated == 0, stated[0] or number_in_name(self.name), stated),
            "tracf": channel
            if np.ptp(channel) or (count == 1 and channel[0])
            else np.arange(1, count + 1),
            "trid": self._codes(),
            "offset": positions.offsets(source, receiver) * side,
            "nvs": self._number("STACK").clip(0, np.iinfo("i2").max),
            **self._date(),
            **self._source_stations(),
            **dict(zip(END_WORDS[SOURCES], source.T)),
            **dict(zip(END_WORDS[RECEIVERS], receiver.T)),
        }
        with naming(self.name):
            raw = Traces.build(np.zeros((count, 0)), 0.0, 0.0, **words).headers
            if overrides.delay is None:
                put_times(raw, {"delrt": 1e3 * self._delays()}, was=1, becomes=1)
        return raw

    def _texts(self, key: str) -> list[str]:
        return [keys.get(key, self.shared.get(key, "")).upper() for keys in self.traces]


def number_in_name(path: str) -> int:
    """An extension of digits alone, or else the name's last number."""
    stem, extension = os.path.splitext(os.path.basename(path))
    numbers = re.findall(r"^\.([0-9]{1,9})$", extension) or re.findall("[0-9]{1,9}", stem)
    return int(numbers[-1]) if numbers else 1
