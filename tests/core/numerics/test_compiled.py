import os
import subprocess

import pytest

from builders import SAMPLES, SEISPROC

COMMAND = [SEISPROC, "shift", SAMPLES / "refraction.sgy", "--from-headers", "-o", os.devnull]


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path


def messages():
    return subprocess.run(COMMAND, capture_output=True, text=True).stderr


@pytest.mark.parametrize("part", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_named(cache, part):
    assert "no statics to apply" in messages()
    for kept in cache.rglob(part):
        os.truncate(kept, 40)
    assert "error: the cache of compiled loops cannot be used" in messages()


def test_many_first_runs_at_once():
    runs = [subprocess.Popen(COMMAND, stderr=subprocess.PIPE, text=True) for _ in range(4)]
    assert all("no statics to apply" in one.communicate()[1] for one in runs)
