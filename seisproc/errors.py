"""The one error that a user's data can cause."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the cause and any cure."""
