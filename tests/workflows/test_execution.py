import os
import signal
import subprocess
from pathlib import Path

import numpy as np

from builders import SAMPLES, SEISPROC, samples, saved, segy


def test_a_cluster_that_loses_a_worker_gives_the_local_result(cli):
    import distributed

    shots = np.repeat(np.arange(24), 96).tolist()
    data = np.tile(samples(SAMPLES / "gather.sgy"), (24, 1))
    saved(segy(data, trace={9: ("i", shots), 13: ("i", list(range(96)) * 24)}))
    cli("reconstruct", "in.sgy", "--jobs", 1, "-o", "local.sgy")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))
        command = [SEISPROC, "reconstruct", "in.sgy", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            first = process.stdout.read(200_000)
            os.kill(victim, signal.SIGKILL)
            assert first + process.stdout.read() == Path("local.sgy").read_bytes()
    assert process.returncode == 0
