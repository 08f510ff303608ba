"""The errors that thermlog raises on purpose. Each message names the cause and the remedy."""

from collections.abc import Iterable


class ThermlogError(Exception):
    """Base of every error that bad input, a bad config or a failed write can cause."""

    exit_code = 1


class InputError(ThermlogError):
    """An input file could not be read or interpreted."""


class NoRowsError(InputError):
    """A table of several wells has no rows for this one."""


class OutputError(ThermlogError):
    """An output file could not be written."""


class ConfigError(ThermlogError):
    """The config or the call is wrong."""

    exit_code = 2


def suggest(word: str, choices: Iterable[str]) -> str:
    """A hint for a mistyped word: "Did you mean ...?", or all the choices if none is close."""
    import difflib

    by_lower = {choice.lower(): choice for choice in choices}
    if nearest := difflib.get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_lower.values())}."
