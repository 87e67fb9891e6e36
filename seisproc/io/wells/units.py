"""The units of well logs, in their many spellings."""

import re

from seisproc.errors import InputError
from seisproc.survey.positions import FOOT

# To metres, seconds a metre, and kilograms a cubic metre. The first spelling is the one shown.
_UNITS = {
    "depth": {
        "M|METERS?|METRES?|MTRS?": 1.0,
        "FT|F|FEET|FOOT": FOOT,
        "0.1IN|0?1IN(CH)?": FOOT / 120,
        "IN|INCH(ES)?": FOOT / 12,
        "CM": 0.01,
    },
    "sonic": {
        "US/F|(U|MICRO)(S|SECS?|SECONDS?)?(/|PER)?(F|FT|FOOT|FEET)": 1e-6 / FOOT,
        "US/M|(U|MICRO)(S|SECS?|SECONDS?)?(/|PER)?(M|METER|METRE)": 1e-6,
    },
    "density": {"G/CC|(G|GM|GR|GRAMS?)/?(CC|C3|CM3)|T/M3": 1e3, "KG/M3|KG?/?M3": 1.0},
}


def factors(kind: str) -> dict[str, float]:
    return {spellings.split("|")[0]: factor for spellings, factor in _UNITS[kind].items()}


def factor(path: str, kind: str, unit: str, of: str = "") -> float:
    """`of` names the header item that has the unit, if no curve does."""
    if (size := _size(kind, unit)) is None:
        cause = f"unknown {of or kind} unit {unit!r}, which is none of {', '.join(factors(kind))}"
        cure = "start=MS" if of else f"{kind}-unit=UNIT"
        raise InputError(f"{path}: {cause}; add {cure} to --well")
    return size


def _size(kind: str, unit: str) -> float | None:
    plain = re.sub(r"[ .^*()\[\]]", "", unit.replace("\N{GREEK SMALL LETTER MU}", "u").upper())
    sizes = (size for spellings, size in _UNITS[kind].items() if re.fullmatch(spellings, plain))
    return next(sizes, None)


def is_known(kind: str, unit: str) -> bool:
    return _size(kind, unit) is not None
