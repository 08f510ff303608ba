"""The errors that thermlog raises on purpose. Each message names the cause and the remedy."""

from collections.abc import Iterable


class ThermlogError(Exception):
    """Base of every error that bad input, a bad config or a failed write can cause.

    Examples
    --------
    >>> import thermlog
    >>> try:
    ...     thermlog.read_well("missing.las")
    ... except thermlog.ThermlogError as error:
    ...     print(error)
    missing.las: no such file. Check the path.
    """

    exit_code = 1


class InputError(ThermlogError):
    """An input file could not be read or interpreted.

    Examples
    --------
    >>> import thermlog
    >>> try:
    ...     thermlog.read_well("missing.las")
    ... except thermlog.InputError as error:
    ...     print(error)
    missing.las: no such file. Check the path.
    """


class LineError(InputError):
    """A fault at one line of the input. The caller adds the name of the file."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line, self.cause = line, cause

    def __str__(self) -> str:
        return f"line {self.line}: {self.cause}"


class FileError(InputError):
    """A fault whose message names the file already, so that the caller does not add it."""


class NoColumnError(InputError):
    """No row of a table names the columns that it needs."""


class NoRowsError(InputError):
    """A table of several wells has no rows for this one."""


class OutputError(ThermlogError):
    """An output file could not be written.

    Examples
    --------
    >>> import thermlog
    >>> result = thermlog.interpret(thermlog.read_well("sample_logs/basement.las"))
    >>> try:
    ...     thermlog.write_las(result, "sample_logs")
    ... except thermlog.OutputError:
    ...     print("not written")
    not written
    """


class ConfigError(ThermlogError):
    """The config or the call is wrong.

    Examples
    --------
    >>> import thermlog
    >>> try:
    ...     thermlog.load_config(overrides={"model": "none such"})
    ... except thermlog.ConfigError:
    ...     print("refused")
    refused
    """

    exit_code = 2


def suggest(word: str, choices: Iterable[str]) -> str:
    """A hint for a mistyped word: "Did you mean ...?", or all the choices if none is close."""
    import difflib

    by_lower = {choice.lower(): choice for choice in choices}
    if nearest := difflib.get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_lower.values())}."
