"""Turn failures and signals into a message and a status."""

import logging
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from seisproc.errors import InputError

log = logging.getLogger(__name__)

KILLED = 128  # plus the signal's number, as shells report it
BROKEN_PIPE = KILLED + 13  # as if by SIGPIPE, like other filters


@contextmanager
def failing_cleanly() -> Iterator[None]:
    """Signals become exceptions, so that unfinished outputs are removed on the way out."""
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(KILLED + number))
    try:
        yield
    except BrokenPipeError:
        sys.exit(BROKEN_PIPE)
    except KeyboardInterrupt:
        sys.exit(KILLED + signal.SIGINT)
    except (InputError, OSError, MemoryError) as error:
        log.error(_describe(error))
        sys.exit(1)


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'a temporary file (see TMPDIR)'}: {error.strerror}"
    return "out of memory; try fewer --jobs" if isinstance(error, MemoryError) else str(error)
