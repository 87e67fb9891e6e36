"""The JSON report of a command."""

import json
import math
from typing import Any

FORMAT = 1  # raised only if a key changes its meaning; keys may be added freely
Report = dict[str, Any]


def as_json(report: Report) -> str:
    return json.dumps(_plain({"format": FORMAT} | report), indent=2, allow_nan=False) + "\n"


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    return value
