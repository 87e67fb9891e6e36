"""Limits well above real use, so that a damaged header cannot exhaust the machine."""

from seisproc.errors import InputError

SAMPLES_PER_TRACE = 10_000_000
EXTENDED_TEXT_HEADERS = 1_000
EXTRA_TRACE_HEADERS = 100
TABLE_BYTES = 1 << 30
GATHER_BYTES = 2 << 30


def check(name: str, what: str, amount: int, limit: int) -> None:
    if amount > limit:
        raise InputError(f"{name}: {amount:,} {what} is past the limit of {limit:,}")
