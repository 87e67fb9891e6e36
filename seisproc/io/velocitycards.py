"""Stacking velocities as Seismic Unix's parameters, or as VFUNC or HANDVEL cards."""

import re

from seisproc.errors import InputError

_CARD = r"(?im)^\W*(?:VFUNC|HANDVEL)\b"
_PLACES = {0: "", 1: "cdp,", 2: "inline,crossline,"}  # by how many numbers place a function

Function = tuple[list[str], list[str], list[str]]  # its place, times and velocities


def as_table(path: str, text: str) -> str:
    """Those as CSV, and any other text as it is."""
    bare = re.sub(r"(?m)(#|^\s*\*(?!\s*(VFUNC|HANDVEL))).*", "", text)
    if re.search(r"\b[tv]nmo=", bare):
        unit, functions = "s", _su(path, bare)
    elif re.search(_CARD, bare):
        unit, functions = "ms", [_card(path, card) for card in re.split(_CARD, bare)[1:]]
    else:
        return text
    if len({len(place) for place, _, _ in functions}) > 1:
        raise InputError(f"{path}: its functions are not all placed in the same way")
    rows = [f"{_PLACES[len(functions[0][0])]}time_{unit},vrms"]
    for n, (place, times, speeds) in enumerate(functions, 1):
        if len(times) != len(speeds) or not times:
            counts = f"{len(times)} time(s) and {len(speeds)} velocities"
            raise InputError(f"{path}: function {n} has {counts}")
        rows += [",".join([*place, *pair]) for pair in zip(times, speeds)]
    return "\n".join(rows)


def _numbers(path: str, text: str) -> list[str]:
    cells = re.findall(r"[^\s,\\\"']+", text)
    for cell in cells:
        if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", cell):
            raise InputError(f"{path}: expected a number, found {cell!r}")
    return cells


def _su(path: str, text: str) -> list[Function]:
    named = re.split(r"\b(\w+)=", text)
    cdps, times, speeds = (
        [_numbers(path, value) for name, value in zip(named[1::2], named[2::2]) if name == key]
        for key in ("cdp", "tnmo", "vnmo")
    )
    places = [[cdp] for some in cdps for cdp in some] or [[]]
    if not len(places) == len(times) == len(speeds):
        raise InputError(f"{path}: each cdp needs one tnmo= and one vnmo=")
    return list(zip(places, times, speeds))


def _card(path: str, card: str) -> Function:
    first, _, rest = re.sub(r"(?im)^\W*END\W*$", "", card).partition("\n")
    place, pairs = _numbers(path, first), _numbers(path, rest)
    if len(place) not in (1, 2):
        cause = "needs a CDP, or an inline and crossline, and its pairs on the lines below"
        raise InputError(f"{path}: a VFUNC or HANDVEL card {cause}")
    return place, pairs[::2], pairs[1::2]
