"""The JSON report of a command."""

import json
import math
from typing import Any, TypeAlias

FORMAT = 1  # raised only if a key changes its meaning; keys may be added freely
Report: TypeAlias = dict[str, Any]


def as_json(report: Report) -> bytes:
    whole = plain({"format": FORMAT, **report})
    return (json.dumps(whole, indent=2, allow_nan=False) + "\n").encode()


def plain(value: object) -> Any:
    """Python's own types, with floats at nine digits and null for those that are not finite."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    return value
