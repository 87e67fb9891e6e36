"""How many bytes the coordinating process moves, with two Dask workers on loopback. Needs Linux."""

import os
import subprocess
import sys

from surveys import Gathers, Shots, Stack
from tables import heading, row

COPIES = 4
# Files are counted by the kernel, once the modules are loaded. Sockets are counted at their calls.
COUNTING = """
import atexit, socket, sys
moved = 0
def counted(call):
    def counting(*arguments):
        global moved
        moved += (count := call(*arguments))
        return count
    return counting
socket.socket.send = counted(socket.socket.send)
socket.socket.recv_into = counted(socket.socket.recv_into)
def in_files():
    counts = dict(line.split(": ") for line in open("/proc/self/io"))
    return int(counts["rchar"]) + int(counts["wchar"])
from seisproc.methods import lowfreq_expand, pick, reconstruct, shift, svi
import distributed
atexit.register(lambda before=in_files(): print(in_files() - before, moved))
from seisproc.cli.main import main
main()
"""


def traffic():
    import distributed

    heading("Command", "MB in and out", "Coordinator: files", "Network", "Share")
    noisy, clean = Shots.make(200, hum_db=-14), Shots.make(200)
    statics = "--statics", noisy.write_statics("statics.csv", copies=COPIES)
    works = [(clean, ["pick"]), (noisy, ["svi"])]
    works += [
        (noisy, ["shift", *statics]),
        (Gathers(), ["reconstruct"]),
        (Stack(), ["lowfreq-expand"]),
    ]
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        for survey, command in works:
            source = survey.write("in.sgy", copies=COPIES)
            arguments = (
                *command,
                source,
                "-q",
                "-o",
                "out",
                "--scheduler",
                cluster.scheduler_address,
            )
            told = subprocess.check_output([sys.executable, "-c", COUNTING, *arguments])
            files, network = map(int, told.split())
            total = os.path.getsize(source) + os.path.getsize("out")
            sizes = (f"{size / 1e6:.0f}" for size in (total, files, network))
            row(f"`{command[0]}`", *sizes, f"{(files + network) / total:.1%}")
