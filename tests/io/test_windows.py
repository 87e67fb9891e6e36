"""Outputs under Windows' rules, imitated: an open file can be neither removed nor replaced."""

import errno
import os
from pathlib import Path

import pytest

from builders import SAMPLES, saved
from seisproc.io import output

pytestmark = pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="it lists open files")
LINE = SAMPLES / "refraction.sgy"


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    def refusing(action):
        def checked(*paths):
            in_use = {os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()}
            if in_use & {os.path.realpath(path) for path in paths}:
                raise PermissionError(errno.EACCES, "used by another process")
            action(*paths)

        return checked

    for name in "unlink", "replace":
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))


def test_a_failure_leaves_no_draft(cli):
    cli("convert", saved("no traces"), "-o", "out.sgy", status=1)
    assert os.listdir() == ["in.sgy"]


def test_a_locked_output_stops_the_others_being_replaced(cli):
    saved("old", "picks.csv")
    with open(saved("old", "report.json")):
        told = cli("pick", LINE, "-o", "picks.csv", "--report", "report.json", status=1)
    assert "report.json: used by another process" in told
    assert {path.read_text() for path in Path().iterdir()} == {"old"}


def test_a_file_can_replace_its_own_input(cli):
    cli("filter", saved(LINE.read_bytes()), "--resample", 4, "-o", "in.sgy")
    assert os.path.getsize("in.sgy") < os.path.getsize(LINE)


def test_a_closed_pipe_ends_quietly(cli, monkeypatch):
    def closed(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(output, "_write_whole", closed)
    assert cli("convert", LINE, "-o", os.devnull, status=141) == ""
