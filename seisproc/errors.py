"""The errors that a user can cause."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the cause and any cure."""


class UsageError(ValueError):
    """Arguments that do not go together."""


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a file's name before errors from code that knows no file."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {str(error).removeprefix(name + ': ')}") from None
