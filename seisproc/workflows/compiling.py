"""Compile a command's loops before its first run, on all the cores that it may use."""

import logging
import os
from contextlib import suppress

from seisproc.core.numerics.loops import LOOPS, Loop
from seisproc.workflows.processes import CAN_FORK, forked

log = logging.getLogger(__name__)

LOOPS_A_PROCESS = 2  # with fewer, a process costs more than it saves


def have_loops_ready(jobs: int) -> None:
    missing = [loop for loop in LOOPS if not loop.load()]
    if not missing:
        return
    kept = all(loop.cache for loop in missing)
    how = "once" if kept else "on every run, until NUMBA_CACHE_DIR names a folder to keep them in"
    log.info(f"compiling its loops, {how}")
    if kept and CAN_FORK:
        missing[0].dispatcher.targetctx.refresh()  # here, or each process would
        with forked(min(jobs, len(missing) // LOOPS_A_PROCESS) - 1, lambda: _share(missing)):
            _share(missing)
    for loop in missing:
        loop.compile()


def _share(loops: list[Loop]) -> None:
    """Compile each loop that no other process, of this run or another, is compiling."""
    import fcntl

    for loop in loops:
        assert loop.cache
        claim = os.path.join(loop.cache.cache_path, f"{loop.cache.name}.lock")
        with suppress(OSError), open(claim, "w") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            loop.compile()
