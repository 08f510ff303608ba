"""Converts a pandas DataFrame or a lasio LASFile to a well, and a result to either of them."""

import hashlib
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import CURVES
from thermlog.base.config import Config
from thermlog.base.errors import InputError, LineError, suggest
from thermlog.base.notices import collecting, some_of
from thermlog.base.units import Unit, find_unit
from thermlog.files.curves import make_curves, refuse_too_many
from thermlog.files.las.fields import INNER_SPACE, quoted
from thermlog.files.las.index import depth_position, depth_unit_of, is_depth, refuse_false_depth
from thermlog.files.las.other import SECTION_PREFIX, curves_line, split_provenance, with_other
from thermlog.files.las.outputs import result_header
from thermlog.files.las.sections import find_item, number_of
from thermlog.files.tables.headings import DEPTH, Heading, match_columns, parse_heading
from thermlog.files.tables.logs import names_wells, naming_columns, restarts_with, rows_by_well
from thermlog.files.text import one_line
from thermlog.records.result import WellResult, in_file_order
from thermlog.records.well import Item, Well

if TYPE_CHECKING:
    import lasio
    import pandas as pd

_MISSING = ("nan", "None", "<NA>", "NaT")  # as pandas spells them
_SECTIONS = {"V": "Version", "W": "Well", "C": "Curves", "P": "Parameter"}


def from_object(
    logs: "lasio.LASFile | pd.DataFrame", units: Mapping[str, str], config: Config
) -> Well:
    """The well in a LASFile or a DataFrame. `units` are for the curves that state none."""
    # Recognised by name, so that neither library is imported for the other's sake.
    kinds = {kind.__name__ for kind in type(logs).__mro__} & {"DataFrame", "LASFile"}
    if not kinds or not hasattr(logs, "index" if "DataFrame" in kinds else "curves"):
        raise InputError(
            f"interpret takes a well, a lasio LASFile or a pandas DataFrame, not this "
            f"{type(logs).__name__}. Read a file with thermlog.read_well."
        )
    kind, given = kinds.pop(), find_unit("depth", config.units.get("depth", ""))
    read = _from_dataframe if kind == "DataFrame" else _from_lasio
    try:
        with collecting() as notices:
            well = read(logs, units, given)
    except LineError as error:
        raise InputError(f"{kind}: row {error.line}: {error.cause}") from None
    except InputError as error:
        raise InputError(f"{kind}: {error}") from None
    return replace(well, notices=tuple(notices))


def _from_dataframe(frame: "pd.DataFrame", units: Mapping[str, str], given: Unit | None) -> Well:
    """The well that a DataFrame holds. Depth may be its index or one of its columns.

    `units` gives units by column label. `given` overrides the depth unit.
    """
    index = frame.index
    # An unnamed index is taken for depth if it holds floats, and otherwise for row numbers.
    unnamed = "DEPT" if index.dtype.kind == "f" else ""
    labels = [*map(str, frame.columns), *(str(name or unnamed) for name in index.names)]
    columns = [np.asarray(values) for _, values in frame.items()]
    columns += [np.asarray(index.get_level_values(level)) for level in range(index.nlevels)]
    stated = {**frame.attrs.get("units", {}), **units}
    distinct = _numbered_duplicates(labels)
    headings = [_heading(label, stated) for label in distinct]
    _refuse_unknown(units, [*labels, *distinct, *(heading.name for heading in headings)])
    # Look for depth in a named index before the columns, and in an unnamed one after them.
    order = [at for at, label in enumerate(labels) if label]
    order.sort(key=lambda at: at < frame.shape[1] or not any(index.names))
    at = _depth_among([headings[at] for at in order])
    order.insert(0, order.pop(at))
    items = [_item(headings[at]) for at in order]
    if not given and not find_unit("depth", items[0].unit):
        raise InputError(
            f"no depth unit is stated. Give it as units={{'{labels[order[0]]}': ...}}, with 'm' "
            "or 'ft'."
        )
    named = _well_name([headings[at] for at in order], [columns[at] for at in order])
    name = Item("WELL", "", one_line(str(frame.attrs.get("well") or named)), "Well")
    header = {"V": [], "W": [name], "C": items, "P": []}
    well = _well("DataFrame", header, [columns[at] for at in order], given)
    return with_other(well, [], frame.attrs.get("thermlog", {}))


def _well_name(headings: Sequence[Heading], columns: Sequence[Array]) -> str:
    """The name in a column of wells, if there is one. Raises InputError where it holds several."""
    depth = columns[0] if columns[0].dtype.kind in "fiu" else np.zeros(len(columns[0]))
    # Numbers are spelled out only under a heading of wells, since that takes time.
    texts = (
        column.astype(str) if column.dtype.kind in "OU" or names_wells(heading) else np.array([""])
        for heading, column in zip(headings, columns, strict=True)
    )
    words = [np.where(np.isin(text, _MISSING), "", text) for text in texts]
    found = naming_columns(headings, words) or [
        at
        for at, heading in enumerate(headings)
        if columns[at].dtype.kind in "OU" and restarts_with(heading, words[at], depth.astype(float))
    ]
    names = list(rows_by_well([words[at] for at in found])) if found else [""]
    if len(names) > 1:
        label = headings[found[0]].text
        raise InputError(
            f"logs of several wells ({some_of(names, 3)}). Interpret each by itself, as with "
            f"frame.groupby('{label}')."
        )
    return names[0]


def _numbered_duplicates(labels: Sequence[str]) -> list[str]:
    """The labels, with repeated ones numbered as GR:1 and GR:2, since their units may differ."""
    keys = [label.upper() for label in labels]
    return [
        f"{label}:{keys[: at + 1].count(key)}" if keys.count(key) > 1 else label
        for at, (label, key) in enumerate(zip(labels, keys, strict=True))
    ]


def _heading(label: str, units: Mapping[str, str]) -> Heading:
    """A label's name and unit. A unit given in `units` overrides the label's.

    Only depth may have its unit as a suffix. Others need brackets: the S of DT_S is not seconds.
    """
    bare = re.sub(r":\d+$", "", label)
    heading = parse_heading(bare)
    bracketed = bare.endswith((")", "]")) and not heading.unit.isdigit()
    if not bracketed and not (is_depth(heading.name) and find_unit("depth", heading.unit)):
        heading = Heading(bare, bare)
    stated = (units[key] for key in (label, bare, heading.name) if units.get(key))
    return replace(heading, unit=str(next(stated, heading.unit)))


def _depth_among(headings: Sequence[Heading]) -> int:
    """The position of the depth column. A depth mnemonic is preferred to a table's heading."""
    plain = [Heading(str(at), parse_heading(h.text).name) for at, h in enumerate(headings)]
    named = [at for at, heading in enumerate(headings) if is_depth(heading.name)]
    named += match_columns(plain, {"depth": DEPTH}, "the frame").values()
    if not named:
        raise InputError("no depth. Name the index or the column of measured depth 'DEPT'.")
    return named[0]


def _item(heading: Heading) -> Item:
    name = re.sub(r"[\s:]+", "_", heading.name.strip())
    return Item(name, heading.unit.replace(" ", ""))


def _refuse_unknown(units: Mapping[str, str], names: Sequence[str]) -> None:
    """Raises InputError where `units` names a curve that is not there."""
    for name in units:
        if name not in names:
            hint = suggest(name, filter(None, names))
            raise InputError(f"units names '{name}', which it lacks. {hint}")


def _from_lasio(las: "lasio.LASFile", units: Mapping[str, str], given: Unit | None) -> Well:
    """The well that a LASFile holds, with its header and free text.

    `units` overrides units by mnemonic. `given` overrides the depth unit.
    """
    _refuse_unknown(units, las.keys())
    header = {kind: _items(las.sections.get(title, ())) for kind, title in _SECTIONS.items()}
    # A new LASFile says that STRT is in m before it has any depth.
    header["W"] = [i for i in header["W"] if i.mnemonic != "STRT" or np.isfinite(number_of(i))]
    header["C"] = [
        replace(item, unit=units.get(name, item.unit))
        for name, item in zip(las.keys(), header["C"], strict=True)
    ]
    if header["C"] and las.keys()[0] in units:
        given = given or find_unit("depth", header["C"][0].unit)
    if header["C"] and depth_position(header["C"]):
        raise InputError(
            "its first curve is not depth, and lasio may have shifted the columns. Read the file "
            "with thermlog.read_well."
        )
    other = las.other.splitlines()
    for title, section in las.sections.items():
        if title not in (*_SECTIONS.values(), "Other"):
            lines = section.splitlines() if isinstance(section, str) else map(_line, section)
            other += [SECTION_PREFIX + line for line in (f"~{title}", *lines)]
    well = _well("LASFile", header, [np.asarray(curve.data) for curve in las.curves], given)
    return with_other(
        well, *split_provenance([re.sub(r"^\s*~", SECTION_PREFIX + "~", x) for x in other])
    )


def _items(section: Any) -> list[Item]:
    fields = ((i.original_mnemonic or i.mnemonic, i.unit, i.value, i.descr) for i in section)
    return [Item(*(one_line(str(field)) for field in each)) for each in fields]


def _line(item: Any) -> str:
    return f"{item.original_mnemonic}.{item.unit} {item.value} : {item.descr}"


def _well(
    kind: str, header: Mapping[str, Sequence[Item]], columns: Sequence[Array], given: Unit | None
) -> Well:
    """A well from arrays, checked as a file's columns are. `kind` stands in for the file name."""
    items = header["C"]
    refuse_too_many(len(items))
    shapes = {column.shape for column in columns}
    if len(shapes) != 1 or columns[0].ndim != 1 or not columns[0].size:
        raise InputError("no data, or curves of unequal length. Give each a value at every depth.")
    texts = [_text(column) for column in columns]
    null = number_of(find_item(header["W"], "NULL"))
    curves = make_curves(items, texts, np.arange(len(texts[0])), null)
    refuse_false_depth(items[0], 0, curves[0].values)
    unit = depth_unit_of(items[0], header["W"], given, curves[0].values)
    digest = hashlib.sha256(repr(header).encode())
    for text in texts:
        digest.update(text.tobytes())
    sections = {letter: tuple(entries) for letter, entries in header.items()}
    return Well(Path(kind), digest.hexdigest(), sections, tuple(curves), depth_unit=unit)


def _text(values: Array) -> Array:
    """The column as a file would spell it, so that arrays and files are read by the same rules."""
    if values.dtype.kind in "fiub":
        text = (values.astype(int) if values.dtype.kind == "b" else values).astype("S")
    else:
        distinct, position = np.unique(values.astype(str), return_inverse=True)
        words = ["" if word in _MISSING else word for word in distinct]
        cells = [quoted(one_line(word).encode()).replace(b"\0", INNER_SPACE) for word in words]
        text = np.array(cells)[position]
    width = np.strings.str_len(text).max()
    return np.asarray(np.strings.rjust(text.astype(f"S{width}"), width))


def _columns(well: Well, curves: Mapping[str, Array]) -> list[Array]:
    """The well's curves and then the new ones, in the order of the output LAS."""
    inputs = [
        np.strings.strip(np.strings.decode(c.text), ' "') if c.not_numeric else c.values.copy()
        for c in well.curves
    ]
    return [*inputs, *curves.values()]


def curves_frame(well: Well, curves: Mapping[str, Array], command: str) -> "pd.DataFrame":
    """The well's curves and those that `command` adds, by depth, with units in `attrs["units"]`.

    `curves` are in the file's row order.
    """
    import pandas as pd

    depth, *columns = _columns(well, curves)
    new = well.free_names(curves)
    frame = pd.DataFrame(dict(enumerate(columns)), pd.Index(depth, name=well.curves[0].name))
    frame = frame.set_axis([*(c.name for c in well.curves[1:]), *new.values()], axis="columns")
    frame.attrs = {
        "units": {
            well.curves[0].name: well.depth_unit.name,
            **{label: curve.item.unit for label, curve in well.labelled_curves()},
            **{name: CURVES[key].unit for key, name in new.items()},
        },
        "well": well.name,
        # So that a second run does not take the first one's porosity for a log.
        "thermlog": {**well.provenance, command: (curves_line(list(new.values())),)},
    }
    return frame


def to_lasio(result: WellResult) -> "lasio.LASFile":
    """The output LAS as a LASFile, with its values unrounded."""
    import lasio

    header = result_header(result)
    las = lasio.read(io.StringIO(header), ignore_data=True, mnemonic_case="preserve")
    columns = _columns(result.well, in_file_order(result.curves, result.order))
    for curve, values in zip(las.curves, columns, strict=True):
        # If one curve were an array of strings, lasio would turn all the numbers into text.
        curve.data = values.astype(object) if values.dtype.kind == "U" else values
    las.index_initial = las.index.copy()  # lasio's writer uses this to check STOP
    return las
