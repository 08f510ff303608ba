"""The warning for blank cells in a laboratory table. A blank is never read as zero."""

from thermlog.base.arrays import Array
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Measurements


def left_out(table: Measurements, where: Array, lacking: str, of: str, remedy: str = "") -> None:
    """Warn that the rows `where` have no value for `lacking`, and so were left out of `of`."""
    if where.any():
        warn(Kind.ROW_LEFT_OUT, f"{table.place(where)}: no {lacking}, so left out of {of}.", remedy)
