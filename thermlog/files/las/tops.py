"""Reads the ~Tops section that some programs add to LAS 2.0: a name and a depth on each line."""

import re
from collections.abc import Sequence

from thermlog.base.units import Unit, find_unit
from thermlog.files.curves import MAX_DEPTH
from thermlog.files.text import one_line
from thermlog.notices import Kind, warn
from thermlog.records.well import Top

_NUMBER = r"-?\d+(?:\.\d*)?"
# A name, perhaps a dot and a unit as in any header line, and one or two depths. A number that a
# single space joins to the name, and that has one or two digits, is part of the name.
_LINE = re.compile(
    rf"(?P<name>.*?[^\W\d_].*?)(?:\s*\.(?P<unit>m|ft?|feet)?)?"
    r"(?:\s*[,;\t]\s*|\s\s+| (?!\d\d?\s+\d))"
    rf"(?P<top>{_NUMBER})(?:[\s,;]+(?P<base>{_NUMBER}))?\s*(?P<after>m|ft)?\s*(?::.*)?",
    re.IGNORECASE,
)
_NOT_ALONG_HOLE = r"tvd|sub.?sea|elev|\bss\b|\btwt\b"


def listed_tops(title: str, lines: Sequence[str], depth_unit: Unit, null: float) -> tuple[Top, ...]:
    """The section's formations, with depths in `depth_unit`.

    It gives none, and a warning, unless every line is clearly a name and a depth along the hole.
    """
    lines = [line.strip() for line in lines]
    heading = " ".join([title, *(line for line in lines if line.startswith("#"))]).lower()
    stated = re.search(r"[(\[.](m|ft?|feet|met(?:er|re)s)\b", heading)
    tops = []
    for line in (line for line in lines if re.match(r"(?!#).*\d", line)):
        row = _LINE.fullmatch(line)
        if row and float(row["top"]) in (null, -999.25):
            continue
        if (
            not row
            or re.search(_NOT_ALONG_HOLE, heading)
            or not 0 <= float(row["top"]) < MAX_DEPTH
            or re.search(r"[\s,;]-?\d+\.\d+$|(\s\s|[,;\t])-?\d+$", row["name"])  # a third number
            or (row["base"] and not re.search("base|bottom", heading))
        ):
            text = f"The tops of {title} were not read: '{line}' is no name and measured depth."
            warn(Kind.DATA_LEFT_OUT, text, "Give them as a table, with --tops.")
            return ()
        label = row["unit"] or row["after"] or (stated[1] if stated else "")
        scale = (find_unit("depth", label) or depth_unit).factor / depth_unit.factor
        top, base = float(row["top"]) * scale, float(row["base"] or 0) * scale
        tops.append(Top(one_line(row["name"].strip('" ')), top, base if base > top else None))
    # Exporters write 0 for a top that was not picked. Only the first can lie at the log's zero.
    return tuple(top for at, top in enumerate(tops) if top.top or not at)
