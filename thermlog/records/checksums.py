"""Checksums of what a well took from each table, by which `compare` tells that one has changed.

They cover the values as read. So they do not depend on a file's name, folder or line ends, nor on
its rows for other wells.
"""

import hashlib
import json
import re
from typing import Any

import numpy as np
from msgspec import Struct
from msgspec.structs import asdict

from thermlog.records.well import Well

TABLES_NOTE = "tables: "  # starts the line of an output that holds the checksums


def table_checksums(well: Well, **more: object) -> dict[str, str]:
    """The SHA-256 of each kind of table that the well has rows of, and of those in `more`."""
    tables = {
        "tops": well.tops,
        "core": well.core,
        "lithology": [each for each in well.descriptions if len(each.top)],
        "survey": well.survey,
        "wells": {**well.position, **well.settings},
        **more,
    }
    return {
        kind: hashlib.sha256(json.dumps(rows, default=_values, sort_keys=True).encode()).hexdigest()
        for kind, rows in tables.items()
        if rows
    }


def recorded_kinds(well: Well) -> set[str]:
    """The kinds of table that `run` used, if the well is one of its outputs."""
    notes = (line for line in well.provenance.get("run", ()) if line.startswith(TABLES_NOTE))
    return {kind for line in notes for kind in re.findall(r'"(\w+)":', line)}


def _values(part: Any) -> Any:
    """A record or an array in a form for JSON, without the name of its file."""
    if isinstance(part, Struct):
        return [value for name, value in asdict(part).items() if name != "source"]
    return np.asarray(part).tolist()
