"""A result's rows as a DataFrame, and as a table in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from msgspec import Struct

from thermlog.base.errors import ConfigError
from thermlog.summaries.base import columns, entries

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS, _MOST_WARNINGS = 40, 10


def rows_frame(kind: type[Struct], rows: Iterable[Struct]) -> "pd.DataFrame":
    """The rows with the columns of their CSV file."""
    import pandas as pd

    return pd.DataFrame([entries(row) for row in rows], columns=list(columns(kind)))


def check_table(table: str, *names: str) -> None:
    """Raises ConfigError unless the table is one of `names`."""
    if table not in names:
        raise ConfigError(f"there is no table {table!r}. Ask for {' or '.join(map(repr, names))}.")


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as 1 well or 3 wells."""
    return f"{number} {noun}{'s' * (number != 1)}"


def html_table(title: str, frame: "pd.DataFrame", warnings: Sequence[str]) -> str:
    """The title, the table and the warnings, with all their text escaped."""
    digits: Any = "{:.6g}".format
    table = frame.round(2).to_html(
        index=False, escape=True, max_rows=_MOST_ROWS, na_rep="", float_format=digits
    )
    shown = list(warnings[:_MOST_WARNINGS])
    if more := len(warnings) - len(shown):
        shown.append(f"And {more} more in .warnings.")
    items = "".join(f"<li>{escape(text)}</li>" for text in shown)
    # The classes keep a notebook from setting text between dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>{table}'
        f"<ul>{items}</ul></div>"
    )
