"""Outputs that appear whole or not at all."""

import contextlib
import ctypes
import errno
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from io import FileIO
from typing import NamedTuple, Self, TypeAlias

from seisproc.errors import InputError
from seisproc.parallel.tasks import Unreachable

STANDARD = "-"
TRACES, PICKS = "traces", "picks"  # the kinds of file that may replace their like
_DESCRIPTORS = {STANDARD: 1, "/dev/stdin": 0, "/dev/stdout": 1, "/dev/stderr": 2}
_MOST_LINKS = 40  # as the system allows


def descriptor(path: str) -> int | None:
    """The open stream that a path stands for. Renaming over it would replace someone's log."""
    for _ in range(_MOST_LINKS):
        if path in _DESCRIPTORS:
            return _DESCRIPTORS[path]
        folder, name = os.path.split(os.path.abspath(path))
        own = ("/dev/fd", f"/proc/{os.getpid()}/fd")
        if name.isdecimal() and os.path.realpath(folder) in own:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.normpath(os.path.join(folder, os.readlink(path)))
    return None


class Room(NamedTuple):
    """A stretch of an unfinished output, for any process that can see it to write in."""

    name: str
    draft: str
    first: int

    def write(self, pieces: Iterable[tuple[int, memoryview]]) -> None:
        """Each piece at its offset. The draft's name is random, so no other file can bear it."""
        if not os.access(self.draft, os.W_OK):
            raise Unreachable
        with _naming(self.name), open(self.draft, "r+b", buffering=0) as file:
            for offset, content in pieces:
                file.seek(self.first + offset)
                _write_whole(file, content)


def _allocate(file: FileIO, first: int, size: int) -> None:
    """Writers then wait less for each other. `os.posix_fallocate` would write zeros if refused."""
    if allocate := getattr(ctypes.CDLL(None), "fallocate64", None) if os.name == "posix" else None:
        allocate(file.fileno(), 0, ctypes.c_int64(first), ctypes.c_int64(size))


def _write_whole(file: FileIO, content: bytes | memoryview) -> None:
    while len(content):
        content = content[file.write(content) :]


@contextlib.contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        error.filename = name
        raise


class Output:
    """A file is written beside its target and renamed at the end; a pipe or device, in place."""

    def __init__(self, path: str) -> None:
        self.name = "standard output" if path == STANDARD else path
        self._path, self._target = path, os.path.realpath(path)
        self._draft, self._held = "", b""

    def open(self, binary: bool) -> None:
        with _naming(self.name):
            self._file = self._open()
        self.check_unlocked()
        if binary and self._file.isatty() and self._path.lower() != os.devnull:
            raise InputError("binary data would go to the terminal; give -o FILE, or a pipe")

    def _open(self) -> FileIO:
        if (number := descriptor(self._path)) is not None:
            if number == 1 and sys.stdout is None:
                raise InputError("standard output is closed; give -o FILE")
            return open(number, "wb", buffering=0, closefd=False)
        if os.path.exists(self._path) and not stat.S_ISREG(os.stat(self._path).st_mode):
            return open(self._path, "wb", buffering=0)
        folder = os.path.dirname(self._target)
        self._draft = os.path.join(folder, f".seisproc-{secrets.token_hex(6)}.part")
        return open(self._draft, "xb", buffering=0)

    def write(self, content: bytes | memoryview) -> None:
        """The last byte waits for `close`, so a reader down the pipe sees a failure as a cut."""
        view = memoryview(content).cast("B")
        if len(view):
            self._send(self._held)
            self._send(view[:-1])
            self._held = bytes(view[-1:])

    @property
    def suffix(self) -> str:
        return self._path.lower().rpartition(".")[2]

    @property
    def is_file(self) -> bool:
        return bool(self._draft)

    def reserve(self, size: int) -> "Room | None":
        """The next `size` bytes, to be filled in any order; None for a pipe or a device."""
        if not self.is_file:
            return None
        self._send(self._held)
        self._held, first = b"", self._file.tell()
        with _naming(self.name):
            self._file.truncate(self._file.seek(first + size))
        _allocate(self._file, first, size)
        return Room(self.name, self._draft, first)

    def write_all(self, chunks: Iterable[bytes]) -> None:
        for chunk in chunks:
            self.write(chunk)

    def _send(self, content: bytes | memoryview) -> None:
        with _naming(self.name):
            try:
                _write_whole(self._file, content)
            except OSError as error:  # on Windows, a pipe with no reader gives EINVAL
                closed = error.errno == errno.EINVAL and not self.is_file
                raise BrokenPipeError() if closed else error from None

    def close(self) -> None:
        self._send(self._held)
        with _naming(self.name):
            self._file.close()

    def publish(self) -> None:
        if self._draft:
            with _naming(self.name):
                if os.path.exists(self._target):
                    shutil.copymode(self._target, self._draft)
                os.replace(self._draft, self._target)

    def check_unlocked(self) -> None:
        """Windows refuses even this while another program has the file open."""
        if self._draft and os.path.exists(self._target):
            with _naming(self.name):
                os.replace(self._target, self._target)

    def discard(self) -> None:
        with contextlib.suppress(OSError, AttributeError):  # it may not have opened
            self._file.close()
        with contextlib.suppress(OSError):
            os.unlink(self._draft)


class Kept(NamedTuple):
    """A file that the command reads. Only an output of the same kind may replace it."""

    status: os.stat_result
    kind: str


class Outputs:
    """All the outputs of one command: none replaces an older file unless all were written."""

    def __init__(self, inputs: Iterable[Kept] = ()) -> None:
        self._inputs = list(inputs)
        self._opened: dict[str | int, Output] = {}
        self.publishing = False

    def open(self, path: str, binary: bool = True, kind: str | None = None) -> Output:
        for kept in self._inputs if os.path.isfile(path) else ():
            if os.path.samestat(kept.status, os.stat(path)) and kept.kind != kind:
                raise InputError(
                    f"{path}: it is read as {kept.kind}, which would be lost; name another output"
                )
        number = descriptor(path)
        place = os.path.realpath(path) if number is None else number
        if place in self._opened and place != os.devnull:
            raise InputError(f"{self._opened[place].name}: named for two outputs")
        self._opened[place] = output = Output(path)  # listed first, in case a signal comes
        output.open(binary)
        return output

    def _publish(self) -> None:
        self.publishing = True
        for output in self._opened.values():
            output.publish()

    def tidy(self) -> None:
        """Leave the old files, or else all the new ones if some have already appeared."""
        for output in list(self._opened.values()):
            if self.publishing:
                with contextlib.suppress(OSError):
                    output.publish()
            output.discard()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type | None, *_: object) -> None:
        try:
            if failure is None:
                for output in self._opened.values():
                    output.close()
                    output.check_unlocked()
                self._publish()
        finally:
            self.publishing = False
            self.tidy()


Target: TypeAlias = str | os.PathLike | Output  # a path, or an output that a command has opened


@contextlib.contextmanager
def opened(**targets: Target | None) -> Iterator[dict[str, Output]]:
    """Those that are given, by name. New files appear together at the end."""
    with Outputs() as outputs:
        yield {
            name: one if isinstance(one, Output) else outputs.open(os.fspath(one), binary=False)
            for name, one in targets.items()
            if one
        }
