"""The files that a command reads, and the kind of each, so that no output replaces another kind."""

import os
import re
import stat
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass

from seisproc.io.output import PICKS, TRACES, Kept

# By the parameter that names them.
KINDS = {
    "inputs": TRACES,
    "guide": "a guide",
    "edits": PICKS,
    "compare": "reference picks",
    "picks": PICKS,
    "statics": "statics",
    "geometry": "geometry",
    "wells": "a well",
    "wavelet": "a wavelet",
    "velocity": "velocities",
    "topography": "levels",
    "boreholes": "boreholes",
    "targets": "geometry",
    "horizons": "a horizon",
}


def files_read(command: str, parameters: Mapping[str, object]) -> Iterator[Kept]:
    kinds = KINDS | ({"inputs": PICKS} if command == "statics" else {})
    for name, kind in kinds.items():
        for path in filter(os.path.isfile, _paths(parameters.get(name))):
            yield Kept(os.stat(path), "SEG-2" if kind == TRACES and _is_seg2(path) else kind)
    from_stdin = "inputs" in parameters and set(_paths(parameters["inputs"])) <= {"-"}
    if from_stdin and stat.S_ISREG((redirected := os.fstat(0)).st_mode):
        yield Kept(redirected, kinds["inputs"])


def _paths(value: object) -> Iterator[str]:
    """A value may hold several, as `sources=shots.csv` and `well.las@checkshots=c.txt` do."""
    if isinstance(value, str):
        whole = value, value.rpartition("@")[0], value.partition("=")[2]
        yield from {*whole, *re.split("[@=,]", value)} - {""}
    elif isinstance(value, tuple):
        for item in value:
            yield from _paths(item)
    elif is_dataclass(value):
        yield from _paths(tuple(vars(value).values()))


def _is_seg2(path: str) -> bool:
    from seisproc.io.seismic import seg2

    with open(path, "rb") as file:
        return file.read(2) in seg2.ORDERS
