"""A program written against a release keeps working."""

from pathlib import Path

import pytest

from promises.surface import surface

RELEASED = Path(__file__).with_name("released.txt").read_text().splitlines()


@pytest.fixture(scope="module")
def today():
    return surface()


def test_all_that_was_released_is_still_there(today):
    assert [line for line in RELEASED if line not in today] == []


def test_no_released_function_or_class_needs_more(today):
    names = {line.split()[1] for line in RELEASED if line.startswith("name")}
    required = [line for line in today if line.endswith("required") and line.split()[1] in names]
    assert [line for line in required if line not in RELEASED] == []
