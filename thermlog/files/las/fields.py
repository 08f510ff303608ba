"""Splits the ~A section into a column of text for each curve."""

import csv
import re

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError, LineError
from thermlog.files.numbers import byte_matrix, parse_number

_LONGEST_VALUE = 1000  # characters
INNER_SPACE = b"\x7f"  # stands for a space inside a text value while the row is split
_CHUNK, _ROWS_AT_ONCE = 2**19, 2048  # bytes and rows; few enough to stay in the processor's cache
# A comment, or a ruler such as -----.
_REMARK = rb"(?m)^[ \t]*(#.*|[-=_+*~]*[-=_~]{3}[-=_+*~ \t]*)$"
_QUOTED = re.compile(rb"""(?<!\S)("[^"\n]*"|'[^'\n]*')(?!\S)""")
_PARTING_COMMA = re.compile(rb"\.\d*,|,\s|,\d+,")  # a comma that cannot be a decimal mark
# One of several values that touch: a decimal number, or the asterisks of a Fortran overflow.
_RUN_ON = re.compile(rb"(?:[-+]?\d*[.,]\d+(?:[EeDd][-+]?\d+)?|\*+)")


class Fields(Struct, frozen=True):
    """The values of an ~A section as text, with the comments found among them."""

    columns: list[Array]  # right-aligned bytes
    lines: Array  # the line on which each row starts
    comments: list[str]
    wrapped: bool


class _Tokens(Struct, frozen=True):
    """Where each value starts and ends in `block`, and how many values each line has."""

    block: bytes
    starts: Array
    ends: Array
    per_line: Array


def split_fields(block: bytes, width: int, first_line: int, delimiter: str, wrap: str) -> Fields:
    """The ~A section as `width` columns. Raises LineError where a row does not fit.

    `first_line` is the number of the block's first line. `delimiter` and `wrap` are the header's
    DLM and WRAP, which the data may overrule.
    """
    block, comments = _without_remarks(block)
    if not block or block.isspace():
        raise LineError(first_line, "the ~A section holds no data. Export it again.")
    says_wrapped = wrap.upper().startswith("Y")
    if says_wrapped and _PARTING_COMMA.search(_QUOTED.sub(b"x", block[:20_000])):
        block = re.sub(rb'("[^"\n]*")|,', lambda match: match[1] or b" ", block)
    block = _space_delimited(block, width, delimiter)
    if columns := _aligned_columns(block, width):
        lines = first_line + np.arange(len(columns[0]))
        return Fields(columns, lines, comments, says_wrapped)
    tokens = _tokenise(block)
    counts = tokens.per_line[tokens.per_line > 0]
    # Some exporters wrap without saying so; then the depth stands alone on its line.
    wrapped = says_wrapped or (counts[0] == 1 < width and counts.max() < width)
    if (counts != width).any():
        tokens = _tokenise(_split_run_ons(tokens, None if wrapped else width))
    rows = _wrapped_rows(tokens, width, first_line) if wrapped else _rows(tokens, width, first_line)
    if (longest := (tokens.ends - tokens.starts).max()) > _LONGEST_VALUE:
        line = rows[(tokens.ends - tokens.starts).argmax() // width]
        raise LineError(line, f"a value of {longest} characters; the limit is {_LONGEST_VALUE}.")
    columns = [_column(tokens, index, width) for index in range(width)]
    return Fields(columns, rows, comments, bool(wrapped))


def _without_remarks(block: bytes) -> tuple[bytes, list[str]]:
    """The block with comments, rulers and leading rows of names or units blanked.

    Line numbers do not change. The comments and those leading rows are returned too.
    """
    comments = []

    def blank(match: re.Match[bytes]) -> bytes:
        if match[1].startswith(b"#"):
            comments.append(match[1].decode().rstrip())
        return b""

    if any(mark in block for mark in (b"#", b"=", b"_", b"~")) or _has_dashes(block):
        block = re.sub(_REMARK, blank, block)
    for _ in range(2):
        first = re.match(rb"\s*(\S.*)", block)
        cells = re.split(r"[\s,;]+", first[1].decode().strip()) if first else []
        if not first or any(re.match(r"[-+.,]*\d", cell) for cell in cells[:1]):
            break
        if any(_is_value(cell) for cell in cells):
            break
        comments.append(f"# {first[1].decode().rstrip()}")
        block = block[: first.start(1)] + block[first.end(1) :]
    return block, comments


def _has_dashes(block: bytes) -> bool:
    """A fast test for a ruler: any run of three dashes has a pair at an even offset."""
    pairs = np.frombuffer(block, np.uint16, len(block) // 2)
    return bool((pairs == int.from_bytes(b"--")).any())


def _is_value(text: str) -> bool:
    value = parse_number(text)
    return value is not None and not np.isnan(value)


def _space_delimited(block: bytes, width: int, declared: str) -> bytes:
    """The block with spaces between its values, and INNER_SPACE for spaces inside them.

    The delimiter is found from the first rows, because a header's DLM is often wrong.
    """
    top = block[:200_000].lstrip().split(b"\n", 5)[:5]
    first, bare = top[0].rstrip(), _QUOTED.sub(b"x", top[0])
    # Numbers may run together in some rows, or at their minus signs in all.
    rows = [_QUOTED.sub(b"x", row) for row in top]
    rows += [re.sub(rb"(?<=\d)-", b" -", row) for row in rows if len(row.split()) > 1]
    spaced = (len(bare.split()) > 1 or width == 1) and any(
        len(row.split()) == width and not re.search(rb"[,;]\s|\s[,;]", row) for row in rows
    )
    for mark, name in ((b";", "SEMICOLON"), (b"\t", "TAB"), (b",", "COMMA")):
        fits = len(_cells(first, mark)) in (width, width + 1) and mark in first
        if mark == b"\t":
            splits = (
                width in (len(_cells(row, mark)) for row in (first, top[0]))
                and width > 1
                and not re.search(rb"\d +[-\d]\S*\.", first)
            )
        else:
            splits = not spaced and (fits or (declared.upper() == name and mark in first))
        if splits or (mark == b"," and not spaced and re.search(rb"\.\d+ *,", bare)):
            return _from_delimited(block, mark, width)
    if b'"' in block or b"'" in block:
        return _QUOTED.sub(lambda match: re.sub(rb"\s", INNER_SPACE, match[0]), block)
    return block


def _cells(line: bytes, mark: bytes) -> list[str]:
    """One line split at `mark`, by the quoting rules of CSV."""
    try:
        return next(
            csv.reader([line.decode("latin-1")], delimiter=mark.decode(), skipinitialspace=True), []
        )
    except csv.Error:
        return [line.decode("latin-1")]


def _from_delimited(block: bytes, mark: bytes, width: int) -> bytes:
    """The block with spaces in place of `mark`. Empty cells become NaN; spaced text is quoted."""
    lines = block.split(b"\n")
    for index, line in enumerate(lines):
        spaced = line.replace(mark, b" ")
        parts = line.split(mark)
        if b'"' not in line and len(spaced.split()) == len(parts) and all(map(bytes.strip, parts)):
            lines[index] = spaced
            continue
        cells = [cell.encode("latin-1").strip() for cell in _cells(line, mark)]
        if len(cells) != width and cells and not cells[-1]:  # a delimiter that ends the line
            cells.pop()
        if len(cells) > width and not cells[0]:  # a delimiter that starts the line
            cells.pop(0)
        lines[index] = b" ".join(map(quoted, cells)) if any(cells) else b""
    return b"\n".join(lines).replace(b"\x00", INNER_SPACE)


def quoted(cell: bytes) -> bytes:
    """A cell as one value of a space-delimited row. An empty cell becomes NaN.

    A cell of several words is put in quotes, with NUL in place of its spaces.
    """
    if len(cell.split()) > 1:
        return b'"' + re.sub(rb"\s", b"\0", cell.replace(b'"', b"'")) + b'"'
    return cell or b"NaN"


def text_column(cells: list[str]) -> Array:
    """Cells of text as the right-aligned bytes that a column of ~A would give."""
    words = [quoted(cell.encode()).replace(b"\0", INNER_SPACE) for cell in cells]
    if (width := max(map(len, words))) > _LONGEST_VALUE:
        raise InputError(f"a value of {width} characters; the limit is {_LONGEST_VALUE}.")
    return np.array([word.rjust(width) for word in words])


def _tokenise(block: bytes) -> _Tokens:
    # The padding lets every value be read as the end of a window of any allowed width.
    block = b"".join([b" " * _LONGEST_VALUE, block, b"\n"])
    characters = np.frombuffer(block, np.uint8)
    edges, newlines = [], []
    for start in range(0, len(block), _CHUNK):
        piece = characters[start : start + _CHUNK + 1]
        solid = piece > ord(" ")
        edges.append((np.flatnonzero(solid[1:] != solid[:-1]) + start + 1).astype(np.uint32))
        newlines.append((np.flatnonzero(piece[:_CHUNK] == ord("\n")) + start).astype(np.uint32))
    edge = np.concatenate(edges)
    before_line_end = np.searchsorted(edge, np.concatenate(newlines), side="right") // 2
    return _Tokens(block, edge[::2], edge[1::2], np.diff(before_line_end, prepend=0))


def _split_run_ons(tokens: _Tokens, width: int | None) -> bytes:
    """The block with spaces put between numbers that touch, as in 12.5-999.25.

    They are split at the column edges of a complete row, or else at their minus signs.
    """
    lines = tokens.block[_LONGEST_VALUE:-1].split(b"\n")
    whole = np.flatnonzero(tokens.per_line == width)
    ends = [match.end() for match in re.finditer(rb"\S+", lines[whole[0]])] if whole.size else []
    for index in np.flatnonzero((tokens.per_line != width) & (tokens.per_line > 0)):
        line = lines[index].rstrip()
        cells = [line[start:end].strip() for start, end in zip([0, *ends], ends, strict=False)]
        if ends and len(line) == ends[-1] and all(map(_RUN_ON.fullmatch, cells)):
            lines[index] = b" ".join(cells)
        elif re.search(rb"\d[-*]|\*[-\d]", line):
            lines[index] = b" ".join(map(_split_at_signs, line.split()))
    return b"\n".join(lines)


def _split_at_signs(token: bytes) -> bytes:
    parts = re.split(rb"(?<=[\d*])(?=-)|(?<=\d)(?=\*)|(?<=\*)(?=\d)", token)
    numbers = all(_RUN_ON.fullmatch(part) or re.fullmatch(rb"-9{3,}", part) for part in parts)
    return b" ".join(parts) if numbers else token


def _rows(tokens: _Tokens, width: int, first_line: int) -> Array:
    """The line number of each row. Raises LineError unless every row has `width` values."""
    filled = np.flatnonzero(tokens.per_line)
    wrong = filled[tokens.per_line[filled] != width]
    if wrong.size:
        count = tokens.per_line[wrong[0]]
        if wrong.size == filled.size:
            cause = (
                f"{count} columns of data for the {width} curves of ~C. Export the file again: "
                "a line added to or taken from ~C at the wrong place shifts the curves after it."
            )
        elif count > width:
            cause = (
                f"long row, {count} values for {width} curves. Quote any text that holds spaces, "
                "or else remove the row."
            )
        elif wrong[0] == filled[-1]:
            cause = f"short row, {count} values for {width} curves: the file is cut. Copy it again."
        else:
            cause = (
                f"short row, {count} values for {width} curves. Put NULL under each curve whose "
                "cell is blank, or remove the row if you cannot tell which."
            )
        raise LineError(first_line + wrong[0], cause)
    return np.asarray(filled + first_line)


def _wrapped_rows(tokens: _Tokens, width: int, first_line: int) -> Array:
    """The line on which each wrapped row starts. Raises LineError where rows do not add up."""
    filled = np.flatnonzero(tokens.per_line)
    counts = tokens.per_line[filled]
    before = np.cumsum(counts) - counts
    opens_row = before % width == 0
    wrong = before % width + counts > width
    if counts[0] == 1:
        wrong |= opens_row & (counts != 1)
    wrong[-1] |= counts.sum() % width != 0
    if wrong.any():
        raise LineError(
            first_line + filled[wrong.argmax()],
            f"a wrapped row here or just above does not hold {width} values, one for each curve. "
            "It is short or long, or the file is cut.",
        )
    return np.asarray(filled[opens_row] + first_line)


def _column(tokens: _Tokens, index: int, width: int) -> Array:
    """Every row's value at position `index`, as right-aligned bytes."""
    ends = tokens.ends[index::width].astype(np.intp)
    lengths = ends - tokens.starts[index::width]
    longest = int(lengths.max())
    size = len(tokens.block) - longest + 1
    text = np.ndarray(size, f"S{longest}", tokens.block, strides=(1,))[ends - longest]
    characters = byte_matrix(text)
    for position in range(longest - lengths.min()):
        # Where columns are aligned, what stands before a value is blank already.
        if (stray := (lengths < longest - position) & (characters[:, position] != ord(" "))).any():
            characters[stray, position] = ord(" ")
    return text


def _aligned_columns(block: bytes, width: int) -> list[Array]:
    r"""The `width` columns as right-aligned bytes, or an empty list if the block is not aligned.

    The list is also empty where a column is wider than a value may be.

    >>> _aligned_columns(b" 1.5 20\n10.0  3\n", 2)
    [array([b' 1.5', b'10.0'], dtype='|S4'), array([b'20', b' 3'], dtype='|S2')]
    >>> _aligned_columns(b" 1.5 20\n10.0   \n", 2)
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
    if np.diff(edges).max() > _LONGEST_VALUE:
        return []
    return [
        np.ndarray(len(lines), f"S{stop - start}", block, start, length).copy()
        for start, stop in edges.tolist()
    ]


def _ends(solid: Array) -> Array:
    """Marks the last character of each value, given the characters that are not blank."""
    return np.asarray(solid[:, :-1] > solid[:, 1:])
