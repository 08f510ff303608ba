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

from thermlog.base.arrays import Array
from thermlog.files.numbers import parse_number
from thermlog.records.field import FieldModel
from thermlog.records.summaries.base import cells, from_json, plain

_DECIMALS = 10  # ample even for heat production in W/m3
# Of a fit of 0.3.0: its shared unknowns besides the factors on TC, and its laws of temperature.
_FIRST_SHARED = 7
_FIRST_LAWS = "sekiguchi", "vosteen", "zoth_haenel", "somerton", "none"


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


class Call(Struct, frozen=True):
    """The arguments of a command, in a form that holds in any working folder."""

    files: list[tuple[str, str]]  # what stands before each path, such as "--tops=", and the path
    options: list[str]


class StoredFit(Struct, frozen=True, omit_defaults=True):
    """A fit and its inputs. Paths are relative to the folder that holds it."""

    thermlog_version: str
    fingerprint: str
    logs: dict[str, str]  # the SHA-256 of each TC log, the failed ones included
    failed: list[str]  # the names of those that could not be used
    tables: dict[str, str]  # and of each table
    folders: list[str]  # those whose every output of `run` was asked for
    outputs: list[str]  # the NAME of each fitted well's files
    model: FieldModel
    # Version 0.3.0 stored none of these.
    call: Call | None = None  # that made the fit
    summary_checksum: str = ""  # of field.json
    checksum: str = ""  # of all the rest of this file


def stored_bytes(stored: StoredFit) -> bytes:
    """The file's content: JSON, with arrays as lists."""

    def as_list(values: Any) -> Any:
        return (values.round(_DECIMALS) if values.dtype.kind == "f" else values).tolist()

    checksum = json_checksum(msgspec.json.encode(stored, enc_hook=as_list))
    return msgspec.json.encode(replace(stored, checksum=checksum), enc_hook=as_list) + b"\n"


def json_checksum(raw: bytes) -> str:
    """The SHA-256 of a JSON object's content less its "checksum", however it is laid out."""
    content = json.loads(raw)
    content.pop("checksum", None)
    return hashlib.sha256(msgspec.json.encode(content, order="sorted")).hexdigest()


def parse_stored(raw: bytes) -> StoredFit:
    """The inverse of `stored_bytes`. Raises ValueError if it is no such file, or is damaged."""
    stored = from_json(raw, StoredFit, dec_hook=_array)
    if not (stored.checksum or stored.call or stored.summary_checksum):
        _check_first_form(stored.model)
    elif stored.checksum != json_checksum(raw):
        raise ValueError("it was changed after it was written")
    return stored


def _array(_: object, values: Any) -> Array:
    array = np.array(values)
    if not array.ndim or array.dtype.kind not in "ifU":
        raise ValueError("expected a list of numbers or of names")
    return array


def _check_first_form(model: FieldModel) -> None:
    """Raises ValueError unless a fit of 0.3.0, which has no checksum, can be a whole one."""
    layers, surface, shared = model.layers, model.surface, model.shared
    rows, unknowns = len(layers.key), len(surface.knots) + _FIRST_SHARED + len(shared.groups)
    history = model.history or (np.zeros(0), np.zeros(0))
    arrays = [
        *((each, (rows,)) for each in (layers.depth, layers.log_tc, layers.error)),
        *((each, (rows,)) for each in (layers.well, layers.rock)),
        (layers.traits, (rows, 4)),
        (surface.mean, (unknowns,)),
        (surface.root, (unknowns, unknowns)),
        *((each, (len(history[0]),)) for each in history),
        *([(surface.knots, (len(surface.knots), 3))] if surface.knots.size else []),
    ]
    if any(each.shape != shape or each.dtype.kind == "U" for each, shape in arrays):
        raise ValueError("its tables have the wrong shapes or types")
    spreads, sites = surface.spreads, model.sites
    sizes = [spreads.spread, spreads.local, shared.flow, shared.level, shared.factor]
    sizes += [shared.surface_temperature, shared.own_surface_temperature, *model.scatter.values()]
    numbers = [
        *(each for each, _ in arrays),
        [shared.log_flow, spreads.reach, model.diffusivity, *sizes],
        [each for s in sites for each in (s.height, s.surface_temperature, s.log_base)],
        [depth for site in sites for _, depth in site.tops],
    ]
    if not all(np.isfinite(each).all() for each in numbers):
        raise ValueError("some of its numbers are missing")
    placed = [np.isfinite([(s.x, s.latitude)[at] for s in sites]).any() for at in (0, 1)]
    if (
        min(*sizes, *layers.error) < 0
        or min(spreads.reach, model.diffusivity) <= 0
        or (layers.key.ndim, layers.key.dtype.kind, layers.well.dtype.kind) != (1, "U", "i")
        or not np.isin(layers.well, range(len(sites))).all()
        or not set(layers.key.tolist()) <= model.scatter.keys()
        or (any(placed) and not placed[model.in_degrees])
        or model.law not in _FIRST_LAWS
    ):
        raise ValueError("some of its values are not possible")
