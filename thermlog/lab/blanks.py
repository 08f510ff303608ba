"""A blank among measurements is not a zero: what it cost is always said."""

from thermlog.base.arrays import Array
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Measurements


def left_out(table: Measurements, where: Array, lacking: str, of: str, remedy: str = "") -> None:
    if where.any():
        warn(Kind.ROW_LEFT_OUT, f"{table.place(where)}: no {lacking}, so left out of {of}.", remedy)
