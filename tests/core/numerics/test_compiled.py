import os
import shutil
import subprocess
import sys

import pytest

from builders import ROOT, SAMPLES

SCRIPT = """
import logging, numpy, sys
from seisproc.core.numerics.medians import group_medians
from seisproc.workflows.compiling import have_loops_ready
logging.basicConfig(stream=sys.stdout, level="INFO", format="%(message)s")
have_loops_ready(2)
print(group_medians(numpy.array([1, 2, 9]), numpy.zeros(3, int))[0])
"""
FIRST, LATER = "compiling its loops, once\n2.0\n", "2.0\n"
COMMAND = [sys.executable, "-c", SCRIPT]


def run():
    return subprocess.check_output(COMMAND, text=True)


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A fresh copy, which Python finds first."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    ignore = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "seisproc", tmp_path / "seisproc", ignore=ignore)


@pytest.mark.parametrize("part", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_compiled_afresh(package, part):
    assert run() == FIRST
    for kept in package.rglob(part):
        os.truncate(kept, 40)
    assert [run(), run()] == [FIRST, LATER]


def test_a_change_to_another_file_makes_the_cache_stale(package):
    assert run() == FIRST
    with open(package / "core/numerics/filters.py", "a") as file:
        file.write("# changed\n")
    assert run() == FIRST


def test_many_first_runs_at_once(package):
    runs = [subprocess.Popen(COMMAND, stdout=subprocess.PIPE, text=True) for _ in range(4)]
    assert all(one.communicate()[0].endswith(LATER) for one in runs)
    assert run() == LATER


def test_with_nowhere_to_write_it_says_so_and_works(package, monkeypatch):
    blocked = package / "core/numerics/__pycache__"
    blocked.touch()  # a file in the folder's place stops even root
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(blocked))
    assert "on every run, until NUMBA_CACHE_DIR" in (told := run())
    assert told.endswith(LATER)


def test_each_loop_has_only_its_declared_signature(cli):
    from seisproc.core.numerics.loops import LOOPS

    cli("pick", SAMPLES / "refraction.sgy", "-o", "out")
    cli("svi", SAMPLES / "refraction.sgy", "--jobs", 1, "-o", "out")
    well = f"{SAMPLES / 'well.csv'}@trace=61"
    cli("lowfreq-expand", SAMPLES / "section.sgy", "--well", well, "--jobs", 1, "-o", "out")
    assert {len(loop.dispatcher.overloads) for loop in LOOPS} == {1}
