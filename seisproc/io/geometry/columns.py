"""What the title of a column of positions means, however a surveyor worded it."""

import re
from typing import NamedTuple

from seisproc.survey.positions import FOOT, RECEIVERS, SOURCES, US_FOOT

X, Y, ELEVATION, DEPTH = AXES = "x", "y", "elevation", "depth"
# The plainer names come first, and win over the later ones.
_NAMES = {
    X: ("x", "easting", "eastings", "east", "e", "distance", "dist", "chainage", "position", "pos"),
    Y: ("y", "northing", "northings", "north", "n"),
    ELEVATION: ("z", "elevation", "elev", "altitude", "alt", "height", "rl", "topography", "topo"),
    DEPTH: ("depth", "holedepth", "chargedepth", "burial"),
}
_ENDS = {
    SOURCES: ("source", "shot", "src", "s"),
    RECEIVERS: ("receiver", "geophone", "rec", "rcv", "g", "r"),
}
_METRES = {
    "m|meters?|metres?|masl|mamsl|mahd|maod": 1.0,
    "us ?(survey )?(ft|feet|foot)|ft ?us": US_FOOT,
    "ft|feet|foot": FOOT,
    "km": 1e3,
    "cm": 1e-2,
    "mm": 1e-3,
    "yd|yards?": 3 * FOOT,
}
# Words that say nothing of the axis or the unit.
_REMARKS = re.compile(
    r"\b(utm\w*|wgs ?84|nad ?\d+|etrs ?89|epsg ?\d*|zone ?\d*[a-z]?|\d\d[ns]|local|grid|map|in"
    r"|coord\w*|surface|ground|a ?m? ?s ?l|msl|above sea level)\b"
)


class Column(NamedTuple):
    end: str  # sources, receivers, or empty
    axis: str
    rank: int  # of its name among the axis's
    metres: float
    unknown: str  # what else the title says
    has_unit: bool


def understood(title: str) -> Column | None:
    """None if the title names no axis."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower()
    named, _, bracketed = re.sub(r"[\[{]", "(", spaced).partition("(")
    words, remark = (" ".join(re.findall("[a-z0-9]+", part)) for part in (named, bracketed))
    text, metres = _without_unit(f"{words} ( {remark}")
    words, _, remark = _REMARKS.sub(" ", re.sub(r"\butm(?=[xyen]\b)", "", text)).partition("(")
    name = words.replace(" ", "")
    for end, prefixes in [("", ("",)), *_ENDS.items()]:
        for axis, names in _NAMES.items():
            for rank, own in enumerate(names):
                spellings = [(word + own, own + word * (len(word) > 1)) for word in prefixes]
                if any(name in pair for pair in spellings):
                    return Column(end, axis, rank, metres or 1.0, remark.strip(), bool(metres))
    return None


def _without_unit(text: str) -> tuple[str, float | None]:
    """A unit is a word of its own, or is run into a one-letter axis, as in `xft`."""
    for pattern, metres in _METRES.items():
        rest, count = re.subn(rf"((?<= )|(?<=\b[xyz]))({pattern})\b", " ", text)
        if count:
            return rest, metres
    return text, None
