"""Print the tables of docs/performance.md. Needs 10 GB in TMPDIR.

Arguments choose among the tables: peers, land, prestack, million, first, growth, memory, cluster.
"""

import os
import sys
import tempfile

from cluster import traffic
from first_run import first_runs
from growth import growth
from land import land_costs
from memory import bytes_a_trace
from million import million_picks
from prestack import prestack_costs
from races import races

TABLES = {
    "peers": races,
    "land": land_costs,
    "prestack": prestack_costs,
    "million": million_picks,
    "first": first_runs,
    "growth": growth,
    "memory": bytes_a_trace,
    "cluster": traffic,
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or TABLES:
            TABLES[name]()
