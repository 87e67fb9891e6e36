"""Outputs that appear whole or not at all."""

import contextlib
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterator
from io import FileIO
from typing import Self

from seisproc.errors import InputError
from seisproc.io.sources import STANDARD


class Output:
    """A file is written beside its target and renamed at the end; a pipe or device, in place."""

    def __init__(self, path: str, binary: bool) -> None:
        self.name = "standard output" if path == STANDARD else path
        self._target, self._draft, self._held = os.path.realpath(path), "", b""
        with self._naming_errors():
            self._file = self._open(path)
        if binary and self._file.isatty():
            raise InputError("binary data would go to the terminal; give -o FILE, or a pipe")

    def _open(self, path: str) -> FileIO:
        if path in (STANDARD, "/dev/stdout", "/dev/fd/1"):
            return open(sys.stdout.fileno(), "wb", buffering=0, closefd=False)
        if os.path.exists(path) and not stat.S_ISREG(os.stat(path).st_mode):
            return open(path, "wb", buffering=0)
        folder = os.path.dirname(self._target)
        self._draft = os.path.join(folder, f".seisproc-{secrets.token_hex(6)}.part")
        return open(self._draft, "xb", buffering=0)

    @contextlib.contextmanager
    def _naming_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            error.filename = self.name
            raise

    def write(self, content: bytes | memoryview) -> None:
        """The last byte waits for `close`, so a reader down the pipe sees a failure as a cut."""
        view = memoryview(content).cast("B")
        if len(view):
            self._send(self._held)
            self._send(view[:-1])
            self._held = bytes(view[-1:])

    def _send(self, content: bytes | memoryview) -> None:
        with self._naming_errors():
            while len(content):
                content = content[self._file.write(content) :]

    def close(self) -> None:
        self._send(self._held)
        with self._naming_errors():
            self._file.close()

    def publish(self) -> None:
        if self._draft:
            with self._naming_errors():
                if os.path.exists(self._target):
                    shutil.copymode(self._target, self._draft)
                os.replace(self._draft, self._target)

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()
        with contextlib.suppress(OSError):
            os.unlink(self._draft)


class Outputs:
    """All the outputs of one command: none replaces an older file unless all were written."""

    def __init__(self) -> None:
        self._opened: dict[str, Output] = {}

    def open(self, path: str, binary: bool = True) -> Output:
        place = path if path == STANDARD else os.path.realpath(path)
        if place in self._opened and place != os.devnull:
            raise InputError(f"{self._opened[place].name}: named for two outputs")
        self._opened[place] = Output(path, binary)
        return self._opened[place]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type | None, *_: object) -> None:
        try:
            if failure is None:
                for output in self._opened.values():
                    output.close()
                for output in self._opened.values():
                    output.publish()
        finally:
            for output in self._opened.values():
                output.discard()
