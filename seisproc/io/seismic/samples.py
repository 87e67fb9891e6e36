"""SEG-Y sample formats."""

import numpy as np

from seisproc.arrays import Array, Samples

IBM, FIXED_WITH_GAIN, IEEE = 1, 4, 5
# Code: numpy-style type, whose digit is the size in bytes.
KINDS = {
    1: "u4",
    2: "i4",
    3: "i2",
    4: "i4",
    5: "f4",
    6: "f8",
    7: "i3",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    15: "u3",
    16: "u1",
}


def width(code: int) -> int:
    return int(KINDS[code][1])


def is_integer(code: int) -> bool:
    return code != IBM and KINDS[code][0] != "f"


def describe(code: int) -> str:
    family = {"i": "integer", "u": "unsigned integer", "f": "IEEE float"}[KINDS[code][0]]
    return f"{8 * width(code)}-bit {'IBM float' if code == IBM else family}"


def decode(raw: Array, code: int, order: str) -> Samples:
    """Bytes (trace, byte) as float32. What float32 cannot hold becomes infinite."""
    if width(code) == 3:
        return _three_bytes(raw, KINDS[code][0], order)
    words = raw.view(order + KINDS[code])
    with np.errstate(over="ignore", invalid="ignore"):
        return from_ibm(words.astype(np.uint32)) if code == IBM else words.astype(np.float32)


def from_ibm(words: Array, kind: type = np.float32) -> Samples:
    """``fraction * 16**(exponent - 64)``, which is exact for unnormalised words too."""
    exponent = (words >> 24 & 0x7F).astype(np.int32)
    size = np.ldexp((words & 0xFFFFFF).astype(kind), 4 * (exponent - 64) - 24)
    return np.where(words >> 31, -size, size)


def _three_bytes(raw: Array, sign: str, order: str) -> Samples:
    triples = raw.reshape(len(raw), -1, 3)
    padded = np.zeros((*triples.shape[:2], 4), np.uint8)
    padded[..., :3] = triples if order == ">" else triples[..., ::-1]
    return (padded.view(f">{sign}4")[..., 0] >> 8).astype(np.float32)


def unnormalised_share(raw: Array, order: str) -> float:
    """Share of words with a leading zero digit: none in most IBM data, 1 in 16 if really IEEE."""
    fraction = raw.view(order + "u4") & 0xFFFFFF
    return float(np.mean(fraction[fraction > 0] < 0x100000)) if fraction.any() else 0.0
