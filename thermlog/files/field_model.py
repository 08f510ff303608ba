"""field_model.json: a field's fit as `predict` reads it, with the files that it rests on."""

from typing import Any

import msgspec
import numpy as np
from msgspec import Struct

from thermlog.records.field import FieldModel
from thermlog.summaries.base import from_json

_DECIMALS = 10  # ample even for heat production in W/m3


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


def stored_bytes(stored: StoredFit) -> bytes:
    """The file's content: JSON, with arrays as lists."""

    def as_list(values: Any) -> Any:
        return (values.round(_DECIMALS) if values.dtype.kind == "f" else values).tolist()

    return msgspec.json.encode(stored, enc_hook=as_list) + b"\n"


def parse_stored(raw: bytes) -> StoredFit:
    """The inverse of `stored_bytes`. Raises ValueError if it is no such file."""
    return from_json(raw, StoredFit, dec_hook=lambda _, values: np.array(values))
