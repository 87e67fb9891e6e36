"""Pipes, signals and full disks, through the installed command."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from builders import RAMP, SAMPLES, SEISPROC, samples, saved, segy

LONG = segy(np.ones((3000, 1000)))  # more than one stretch of a pipe


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*args, **more):
    return subprocess.run([SEISPROC, *map(str, args)], capture_output=True, timeout=300, **more)


def midway(*args, **more):
    """A conversion that has begun to write while its input is still open."""
    process = subprocess.Popen([SEISPROC, "convert", *args], stdin=subprocess.PIPE, **more)
    process.stdin.write(LONG[:-100_000])
    process.stdin.flush()
    return process


def test_a_pipe_and_a_file_give_the_same_bytes():
    assert (
        run("convert", input=LONG).stdout
        == run("convert", saved(LONG), "-o", "/dev/stdout").stdout
        != b""
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", b"empty"), (LONG[:-9], b"truncated after 2999")],
    ids=["empty", "cut"],
)
def test_bad_pipes_are_errors(content, cause):
    done = run("convert", "-o", "out.sgy", input=content)
    assert (done.returncode, cause in done.stderr, os.listdir()) == (1, True, [])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_old_output_and_nothing_else(number):
    with midway(
        "-o",
        saved("old", "out.sgy"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.send_signal(number)
        assert process.wait(60) == (-number if number == signal.SIGINT else 128 + number)
    assert (os.listdir(), Path("out.sgy").read_text()) == (["out.sgy"], "old")


def test_a_killed_command_upstream_shows_as_a_cut_off_pipe():
    with open("stream", "wb") as stream, midway(stdout=stream) as process:
        time.sleep(0.5)
        process.kill()
    assert b"truncated" in run("convert", "stream", "-o", "out.sgy").stderr


def test_a_full_disk():
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = run(
        "convert", SAMPLES / "refraction.sgy", "-o", saved("old", "out.sgy"), preexec_fn=limit
    )
    assert (done.returncode, b"out.sgy" in done.stderr) == (1, True)
    assert (os.listdir(), Path("out.sgy").read_text()) == (["out.sgy"], "old")


def test_a_closed_pipe_ends_quietly():
    assert (
        subprocess.run(
            f"'{SEISPROC}' convert {saved(LONG)} | head -c 9", shell=True, capture_output=True
        ).stderr
        == b""
    )


def test_links_and_named_pipes():
    os.symlink("real.sgy", "link.sgy")
    os.mkfifo("fifo")
    with subprocess.Popen([SEISPROC, "convert", saved(segy()), "-o", "fifo"]):
        assert run("convert", "fifo", "-o", "link.sgy").returncode == 0
    assert os.path.islink("link.sgy")
    assert np.array_equal(samples("real.sgy"), RAMP)


def test_missing_file_and_bad_usage(cli):
    assert "nowhere.sgy: No such file" in cli("pick", "nowhere.sgy", status=1)
    assert "--jobs" in cli("pick", "--jobs", 0, status=2)
    assert "scheduler's address" in cli("pick", "--scheduler", "127.0.0.1:x", status=1)
    assert "--geometry" in cli("svi", SAMPLES / "section.sgy", "-o", "out.sgy", status=1)


@pytest.mark.parametrize("name", ["/dev/stderr", "/dev/fd/2", "link"])
def test_a_report_to_a_stream_adds_to_its_log(name):
    os.symlink("/dev/stderr", "link")
    command = [SEISPROC, "info", saved(segy()), "--json", "-o", name]
    with open(saved("earlier\n", "log"), "ab") as log:
        subprocess.run(command, stderr=log, check=True)
    assert Path("log").read_text().startswith("earlier\n")
    assert '"traces": 5' in Path("log").read_text()


def test_closed_streams():
    quiet = run("convert", saved(segy()), preexec_fn=lambda: os.close(2))
    assert (quiet.returncode, quiet.stdout[3200:]) == (0, segy()[3200:])
    blind = run("convert", "in.sgy", preexec_fn=lambda: os.close(1))
    assert (blind.returncode, b"standard output is closed" in blind.stderr) == (1, True)
