import os
import pickle
import signal
import subprocess
import threading
import time
from concurrent.futures import Future
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from builders import SAMPLES, SEISPROC, samples, saved, segy, written
from seisproc.io import output, sources
from seisproc.parallel import workers as pools
from seisproc.parallel.workers import runner_for
from seisproc.synthetic.files import line_traces
from seisproc.synthetic.refraction import rolling_line, with_hum


@pytest.fixture
def cluster():
    import distributed

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, **options) as own, distributed.Client(own) as client:
        yield own.scheduler_address, next(iter(client.run(os.getpid).values()))


def gathers(count=24):
    shots = np.repeat(np.arange(count), 96).tolist()
    data = np.tile(samples(SAMPLES / "gather.sgy"), (count, 1))
    return saved(segy(data, trace={9: ("i", shots), 13: ("i", list(range(96)) * count)}))


def shots():
    return written(line_traces(with_hum(rolling_line(1, count=1000), -14, 80, 1)))


def line():
    data = np.tile(samples(SAMPLES / "section.sgy"), (11, 1))
    return saved(segy(data, trace={21: ("i", list(range(len(data))))}))


def test_a_cluster_that_loses_a_worker_gives_the_local_result(cli, cluster):
    address, victim = cluster
    cli("reconstruct", gathers(), "--jobs", 1, "-o", "local.sgy")
    command = [SEISPROC, "reconstruct", "in.sgy", "--scheduler", address]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        first = process.stdout.read(200_000)
        os.kill(victim, signal.SIGKILL)
        assert first + process.stdout.read() == Path("local.sgy").read_bytes()
    assert process.returncode == 0


def test_a_worker_that_is_killed_while_it_writes_leaves_no_hole(cli, cluster):
    address, victim = cluster
    cli("reconstruct", gathers(), "--jobs", 1, "-o", "local.sgy")
    os.mkdir("folder")

    def kill_once_writing():
        while not any(any(draft.read_bytes()[3600:]) for draft in Path("folder").iterdir()):
            time.sleep(0.02)
        os.kill(victim, signal.SIGKILL)

    killer = threading.Thread(target=kill_once_writing, daemon=True)
    killer.start()
    cli("reconstruct", "in.sgy", "--scheduler", address, "-o", "folder/out.sgy")
    assert not killer.is_alive()
    assert Path("folder/out.sgy").read_bytes() == Path("local.sgy").read_bytes()


class Distant:
    """Workers that get and give only bytes, which are counted."""

    def __init__(self):
        self.moved = 0

    def sent(self, thing):
        self.moved += len(raw := pickle.dumps(thing))
        return pickle.loads(raw)

    def submit(self, work, parcel):
        future = Future()
        future.set_result(self.sent(work(self.sent(parcel))))
        return future

    def shutdown(self, **_):
        pass


@pytest.fixture
def distant(monkeypatch):
    workers = Distant()
    monkeypatch.setattr(pools, "process_pool", lambda jobs: workers)
    return workers


@pytest.mark.parametrize(
    ("command", "source"), [("lowfreq-expand", line), ("reconstruct", gathers)]
)
def test_workers_that_see_the_files_are_sent_no_samples(cli, distant, command, source):
    cli(command, source(), "--jobs", 2, "-o", "out.sgy")
    assert 0 < distant.moved < (os.path.getsize("in.sgy") + os.path.getsize("out.sgy")) / 10


@pytest.mark.parametrize(
    ("command", "source"), [("svi", shots), ("reconstruct", gathers), ("lowfreq-expand", line)]
)
def test_workers_that_see_no_files_give_the_same_bytes(cli, distant, monkeypatch, command, source):
    cli(command, source(), "--jobs", 1, "-o", "local.sgy")
    monkeypatch.setattr(sources.Source, "_address", ("elsewhere.sgy", b""))
    lost = lambda room: (output.Room, (room.name, "elsewhere.sgy", room.first))  # noqa: E731
    monkeypatch.setattr(output.Room, "__reduce__", lost, raising=False)
    cli(command, "in.sgy", "--jobs", 2, "-o", "out.sgy")
    assert distant.moved > os.path.getsize("in.sgy")
    assert Path("out.sgy").read_bytes() == Path("local.sgy").read_bytes()


@pytest.mark.parametrize("command", ["convert", "pick", "svi", "lowfreq-expand"])
def test_a_pipe_gets_the_bytes_that_workers_write_to_a_file(cli, command):
    cli(command, shots(), "-o", "out")
    piped = subprocess.check_output([SEISPROC, command], input=Path("in.sgy").read_bytes())
    assert piped == Path("out").read_bytes()


def test_a_warning_in_a_worker_reaches_the_user_once(cli):
    traces = line_traces(rolling_line(1))
    traces.samples[[60, 1300], 5] = np.nan
    assert cli("pick", written(traces), "--jobs", 2, "-o", "out").count("NaN or infinite") == 1


def test_a_scheduler_that_goes_away_gives_a_plain_error(cli):
    import distributed

    options = {
        "processes": False,
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as own:
        command = [SEISPROC, "reconstruct", gathers(100), "--scheduler", own.scheduler_address]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        process.stdout.read(200_000)
    messages = process.communicate(timeout=100)[1].decode()
    assert process.returncode == 1
    assert "error: the cluster at" in messages
    assert "Traceback" not in messages


def test_a_notebook_computes_on_one_blas_thread_as_the_commands_do():
    with threadpool_limits(2), runner_for(1):
        assert {pool["num_threads"] for pool in threadpool_info()} == {1}
