"""What the summaries share, such as a header's facts, and their conversion to and from JSON."""

import json
import math
from collections.abc import Callable, Mapping
from math import nan
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import UNSET, Meta, Struct, UnsetType

from thermlog.base.notices import Notice

Declared = TypeVar("Declared", bound=Struct)


def doc(description: str) -> Meta:
    """A field's description, from which the tables in the docs are generated."""
    return Meta(description=description)


class Summary(Struct, frozen=True, kw_only=True):
    """Base of the records that are written as JSON objects or CSV rows."""


class Input(Summary, frozen=True):
    """An input file's name, and the SHA-256 of its content."""

    file: str
    sha256: str


Version = Annotated[str, doc("The version of thermlog that wrote the file")]
Source = Annotated[Input, doc("The input's name in `file`, and its checksum in `sha256`")]
Settings = Annotated[
    list[str] | UnsetType, doc("The settings that are not the default, as lines of a config")
]
Checksums = Annotated[
    dict[str, str], doc("A checksum of the well's rows in each kind of table, such as `tops`")
]
Warnings = Annotated[list[str], doc("The text of each warning")]
Records = Annotated[
    tuple[Notice, ...], doc("The warnings as [records](outputs.md#warnings), with their codes")
]


def columns(kind: type[Struct]) -> tuple[str, ...]:
    """The columns of a struct's CSV table: its fields in order, named as `cells` names them."""
    defaults = dict(zip(kind.__struct_fields__[::-1], kind.__struct_defaults__[::-1], strict=False))
    return tuple(cells({name: defaults.get(name) or 0 for name in kind.__struct_fields__}))


def cells(row: Struct | Mapping[str, Any]) -> dict[str, Any]:
    """A row by column. A struct within it has a column for each field, as in `band_if_known_tc`."""
    flat: dict[str, Any] = {}
    for name, value in entries(row).items():
        if isinstance(value, Struct):
            flat |= {f"{name}_{key}": each for key, each in entries(value).items()}
        else:
            flat[name] = value
    return flat


def entries(value: Struct | Mapping[str, Any]) -> dict[str, Any]:
    """A struct or mapping as a dict, without the fields that are UNSET."""
    table = msgspec.structs.asdict(value) if isinstance(value, Struct) else value
    return {key: entry for key, entry in table.items() if entry is not UNSET}


def plain(value: Any) -> Any:
    """A value ready for JSON: structs as dicts, floats to seven digits, and NaN as None."""
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, (list, tuple)):
        return [plain(entry) for entry in value]
    if isinstance(value, (Struct, Mapping)):
        return {key: plain(entry) for key, entry in entries(value).items()}
    return value.item() if hasattr(value, "item") else value


def from_json(
    text: bytes, kind: type[Declared], dec_hook: Callable[[Any, Any], Any] | None = None
) -> Declared:
    """Reads JSON as the summary `kind`, with null as NaN. Raises ValueError if it is not one."""

    def with_nan(table: dict[str, Any]) -> dict[str, Any]:
        return {key: math.nan if value is None else value for key, value in table.items()}

    try:
        return msgspec.convert(json.loads(text, object_hook=with_nan), kind, dec_hook=dec_hook)
    except (msgspec.ValidationError, RecursionError) as error:
        raise ValueError(str(error)) from None


class HeaderReading(Summary, frozen=True):
    """An uncorrected bottom-hole temperature, or that of a test. An unstated time is NaN."""

    item: str  # its mnemonic
    temperature_degc: float
    depth_m: float  # along the hole
    depth_item: str  # the mnemonic of the depth; empty where it is the base of the log
    shut_in_h: float = nan
    circulation_h: float = nan
    kind: str = "bht"  # or dst


class HeaderFacts(Summary, frozen=True):
    """The facts that a header states beyond doubt. The others are NaN or empty."""

    latitude: float = nan
    longitude: float = nan
    x: float = nan
    y: float = nan
    grid: str = ""  # that x and y are on, which are in m
    zero_elevation_m: float = nan  # of the log's zero, above sea level
    datum_height_m: float = nan  # of the log's zero, above the ground or sea bed
    water_depth_m: float = nan
    tops: int = 0
    temperatures: tuple[HeaderReading, ...] = ()
    left_out: tuple[str, ...] = ()  # what the header states but was not believed, and why
