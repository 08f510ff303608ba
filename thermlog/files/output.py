"""Writes CSV and JSON as the bytes of a file, and writes and reads field_model.json."""

import csv
import hashlib
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import msgspec
import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.files.numbers import parse_number
from thermlog.records.field import FieldModel
from thermlog.records.summaries.base import cells, from_json, plain

_DECIMALS = 10  # ample even for heat production in W/m3


def json_text(value: Any) -> str:
    """Indented JSON, with floats to seven digits and NaN as null."""
    return msgspec.json.format(json.dumps(plain(value), allow_nan=False))


def csv_bytes(columns: Sequence[str], rows: Iterable[Any]) -> Iterator[bytes]:
    """A CSV of structs or dicts, a line at a time, so that a long table needs no memory."""
    yield _csv_line(columns)
    yield from (csv_row(columns, row) for row in rows)


def csv_row(columns: Sequence[str], row: Any) -> bytes:
    """One line of a CSV. A column that the row lacks is left blank."""
    values = cells(row)
    return _csv_line([_cell(plain(values.get(column))) for column in columns])


def _csv_line(values: Sequence[Any]) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(values)
    return line.getvalue().encode(errors="replace")


def _cell(value: Any) -> Any:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return value if parse_number(value) is not None else f"'{value}"
    return value


def unguarded(cell: str) -> str:
    """A cell as read from our CSV, less the apostrophe that kept it from being a formula."""
    return cell[1:] if cell == _cell(cell[1:]) else cell


class StoredFit(Struct, frozen=True):
    """A fit and its inputs. Paths are relative to the folder that holds it."""

    thermlog_version: str
    fingerprint: str
    logs: dict[str, str]  # the SHA-256 of each TC log, the failed ones included
    failed: list[str]  # the names of those that could not be used
    tables: dict[str, str]  # and of each table
    folders: list[str]  # those whose every output of `run` was asked for
    outputs: list[str]  # the NAME of each fitted well's files
    model: FieldModel
    model_sha256: str = ""  # tells a damaged model; 0.3.0 wrote none


def stored_bytes(stored: StoredFit) -> bytes:
    """The file's content: JSON, with arrays as lists."""

    def as_list(values: Any) -> Any:
        return (values.round(_DECIMALS) if values.dtype.kind == "f" else values).tolist()

    checksum = _checksum(json.loads(msgspec.json.encode(stored.model, enc_hook=as_list)))
    return msgspec.json.encode(replace(stored, model_sha256=checksum), enc_hook=as_list) + b"\n"


def parse_stored(raw: bytes) -> StoredFit:
    """The inverse of `stored_bytes`. Raises ValueError if it is no such file, or is damaged."""
    stored = from_json(raw, StoredFit, dec_hook=lambda _, values: np.array(values))
    if stored.model_sha256 and stored.model_sha256 != _checksum(json.loads(raw)["model"]):
        raise ValueError("the model was changed after it was written")
    return stored


def _checksum(table: object) -> str:
    """The SHA-256 of a JSON value, whatever its layout in the file."""
    return hashlib.sha256(json.dumps(table, sort_keys=True).encode()).hexdigest()
