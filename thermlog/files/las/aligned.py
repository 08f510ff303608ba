"""A fast reader for an ~A section whose lines are equally long and whose values align right."""

import numpy as np

from thermlog.base.arrays import Array

_ROWS_AT_ONCE = 2048  # few enough to stay in the processor's cache


def aligned_columns(block: bytes, width: int, longest: int) -> list[Array]:
    r"""The `width` columns as right-aligned bytes, or an empty list if the block is not aligned.

    The list is also empty where a column is more than `longest` characters wide.

    >>> aligned_columns(b" 1.5 20\n10.0  3\n", 2, 9)
    [array([b' 1.5', b'10.0'], dtype='|S4'), array([b'20', b' 3'], dtype='|S2')]
    >>> aligned_columns(b" 1.5 20\n10.0   \n", 2, 9)
    []
    """
    length = block.find(b"\n") + 1
    if not length or len(block) % length:
        return []
    lines = np.frombuffer(block, np.uint8).reshape(-1, length)
    ends = _ends(lines[:1] > ord(" "))[0]
    if ends.sum() != width or (lines[:, -1] != ord("\n")).any():
        return []
    used = np.zeros(length, bool)
    for start in range(0, len(lines), _ROWS_AT_ONCE):
        piece = lines[start : start + _ROWS_AT_ONCE]
        solid = piece > ord(" ")
        if np.count_nonzero(piece < ord(" ")) > len(piece) or (_ends(solid) != ends).any():
            return []
        used |= solid.any(axis=0)
    edges = np.flatnonzero(np.diff(used, prepend=False)).reshape(-1, 2)
    if np.diff(edges).max() > longest:
        return []
    return [
        np.ndarray(len(lines), f"S{stop - start}", block, start, length).copy()
        for start, stop in edges.tolist()
    ]


def _ends(solid: Array) -> Array:
    """Marks the last character of each value, given the characters that are not blank."""
    return np.asarray(solid[:, :-1] > solid[:, 1:])
