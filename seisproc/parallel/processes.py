"""Worker processes that are copies of this one, and so start at once; and their memory."""

import ctypes
import gc
import os
import platform
import signal
import sys
from concurrent.futures import Executor
from functools import cache

from seisproc.messages import log

CAN_FORK = sys.platform == "linux"  # elsewhere it is unsafe, or impossible
_SIGNAL_AT_PARENTS_DEATH = 1  # the option's number in `prctl`
# glibc's options by number: keep 256 MB of freed heap, take up to 32 MB from it, and share one.
_MALLOC_OPTIONS = {-1: 256 << 20, -3: 32 << 20, -8: 1}

# A forked worker must not collect an earlier pool: it would wait for ever on that pool's lock.
if CAN_FORK:
    os.register_at_fork(after_in_child=gc.freeze)


@cache
def keep_freed_memory() -> None:
    """glibc gives large temporary arrays back, and faulting them in can take most of a run."""
    if platform.libc_ver()[0] == "glibc":
        for option, value in _MALLOC_OPTIONS.items():
            ctypes.CDLL(None).mallopt(option, value)


def _become_worker(parent: int) -> None:
    """The parent alone speaks to the user and heeds signals. However it ends, so do its workers."""
    ctypes.CDLL(None).prctl(_SIGNAL_AT_PARENTS_DEATH, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    log.handlers.clear()


def process_pool(jobs: int) -> Executor | None:
    """None where the system has no such processes, or no shared memory for their locks.

    None too once a thread has started, since a copy would inherit the locks that it holds.
    """
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    try:
        if not CAN_FORK or len(os.listdir("/proc/self/task")) > 1:
            return None
        return ProcessPoolExecutor(jobs, get_context("fork"), _become_worker, (os.getpid(),))
    except (OSError, NotImplementedError):
        return None
