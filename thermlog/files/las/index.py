"""Finds the depth column and its unit, checking what the header says against the data."""

import re
from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import Array, typical_step
from thermlog.base.errors import InputError, LineError
from thermlog.base.notices import Kind, warn
from thermlog.base.units import UNITS, Unit, find_unit, unit_names
from thermlog.files.las.sections import find_item, number_of, spelled_value
from thermlog.records.well import Item

_DEPTH = re.compile(r"(DEPTH?|MD|T?DEP|MDEPTH)(_?(M|F|FT|\d))?", re.IGNORECASE)
_LIKE_DEPTH = re.compile(r"T?DEP|MD|TVD|.*DEPTH", re.IGNORECASE)
_TIME_INDEX = re.compile(r"E?TIME?.*|DATE.*|TWT|OWT", re.IGNORECASE)
_ELEVATION = re.compile(r"ELEV.*|ALT(ITUDE)?|COTA|RL", re.IGNORECASE)
_TIME_UNITS = ("s", "sec", "ms", "msec", "min", "h", "hr", "d", "day")
# Relative tolerance on STRT and STOP. They are rounded, but depth units differ at least threefold.
_SAME_DEPTH = 0.01
# The fraction of steps that may run backwards. Depth does so at a repeat pass, a log all the time.
_MOST_TURNS = 0.05
_REORDER = (
    "Export the file again, or look at the values and list every line of ~C in the order of "
    "the columns."
)


def is_depth(name: str) -> bool:
    """Whether a mnemonic is a usual one for measured depth, such as DEPT or MD."""
    return bool(_DEPTH.fullmatch(name))


def _is_like_depth(item: Item) -> bool:
    """Whether a curve could be a depth of any kind, by its mnemonic or its unit."""
    return bool(_LIKE_DEPTH.match(item.mnemonic) or _own_unit(item))


def depth_position(items: Sequence[Item]) -> int:
    """The position of the index: the first curve, unless only a later one looks like depth."""
    if _is_like_depth(items[0]) or _is_time(items[0]):
        return 0
    return next((at for at, item in enumerate(items) if is_depth(item.mnemonic)), 0)


def in_column_order(
    items: Sequence[Item], headings: Sequence[str], ends: Array, well: Sequence[Item]
) -> list[Item]:
    """The ~C items in the order of the data columns.

    `ends` holds each column's first and last value, `well` the ~Well items, and `headings` any
    lines that may name the columns. A heading that contradicts ~C is followed only if STRT and STOP
    show that it is right and ~C is wrong. Otherwise the file is refused.
    """
    stated = np.array([number_of(find_item(well, name)) for name in ("STRT", "STOP")])
    spans = np.abs(ends - stated).max(axis=1) < _SAME_DEPTH * abs(stated[1] - stated[0])
    depth, names = depth_position(items), [_key(item.mnemonic) for item in items]
    for heading in headings:
        cells = [_key(cell) for cell in re.findall(r"[^\s,;#]+", heading)]
        known = {cell for cell in cells if any(name.startswith(cell) for name in names)}
        if len(cells) != len(names) or len(known) < len(set(names)) / 2:
            continue  # a remark, which may well name a curve or two
        # Headings are often cut to the width of their column.
        moved = [c for c, n in zip(cells, names, strict=True) if c in names and not n.startswith(c)]
        if len(moved) < 2:
            continue
        complete = sorted(cells) == sorted(set(names))
        if not complete or spans[depth] or not spans[cells.index(names[depth])]:
            raise InputError(f"~A names its columns in another order than ~C. {_REORDER}")
        warn(
            Kind.FILE_MENDED,
            "~C lists the curves in another order than the columns. The names above the columns "
            "were followed, since they put depth where STRT and STOP find it.",
        )
        return [items[names.index(cell)] for cell in cells]
    elsewhere = [at for at, fits in enumerate(spans) if fits and not _is_like_depth(items[at])]
    if elsewhere and not spans[depth]:
        raise InputError(
            f"column {elsewhere[0] + 1} runs from STRT to STOP, but ~C calls it "
            f"{items[elsewhere[0]].mnemonic}: ~C is in another order than the columns. {_REORDER}"
        )
    return list(items)


def _key(name: str) -> str:
    """A mnemonic for comparison: in upper case, and DEPT for every name of measured depth."""
    return "DEPT" if is_depth(name) else name.upper()


def refuse_false_depth(index: Item, position: int, depth: Array) -> None:
    """Raises InputError where the supposed depth column has the unit or the values of a log.

    Call it before `depth_unit_of`, whose advice to set a unit would let such a column through.
    """
    check_not_elevation(index, depth)
    if position == 0 and (_is_like_depth(index) or _is_time(index)):
        return
    steps = np.diff(depth)
    turns = min(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0))
    of_a_log = any(find_unit(quantity, index.unit) for quantity in UNITS) and not _own_unit(index)
    if of_a_log or turns > _MOST_TURNS * len(steps) or not steps.any():
        raise InputError(
            f"column {position + 1}, {index.mnemonic}, does not hold depths: there are none, or "
            f"~C is in another order than the columns. {_REORDER}"
        )


def check_not_elevation(index: Item, depth: Array) -> None:
    """Refuses an index that is named as an elevation, and warns of a Z that falls as one does."""
    if _ELEVATION.fullmatch(index.mnemonic):
        raise InputError(
            f"the index, {index.mnemonic}, is an elevation. Export the log by measured depth."
        )
    if index.mnemonic.upper() == "Z" and (depth[-1] < depth[0] or np.median(depth) < 0):
        warn(
            Kind.INDEX_IN_DOUBT,
            f"Z was read as depth, but runs from {depth[0]:g} to {depth[-1]:g}, like an elevation. "
            "If it is one, the well is upside down.",
            "Export the log by measured depth.",
        )


def _own_unit(index: Item) -> Unit | None:
    """The depth unit on a curve's own ~C line, if it has one."""
    # "DEPT..1IN" and "DEPT.0.1 IN" both mean tenths of an inch.
    return find_unit("depth", index.unit + index.value) or find_unit("depth", _spelling(index))


def _spelling(index: Item) -> str:
    """The unit as written. After a space, as in "DEPT. M", it is parsed as the value."""
    return index.unit or index.value.partition(" ")[0]


def _is_time(index: Item) -> bool:
    named = _TIME_INDEX.fullmatch(index.mnemonic) or _spelling(index).lower() in _TIME_UNITS
    return bool(named) and not _own_unit(index)


def depth_unit_of(
    index: Item, well: Sequence[Item], given: Unit | None, depth: Array | None = None
) -> Unit:
    """The unit of the index: `given` by the user, or else its own, or else that of STRT.

    Raises InputError where the index is time, where it has no unit, or where its unit and that of
    STRT differ and the depths do not settle which is right.
    """
    if _is_time(index):
        raise InputError(
            f"the index is time ({index.mnemonic}), and there is no depth. Export the log by depth."
        )
    unit, in_header = _own_unit(index), find_unit("depth", find_item(well, "STRT").unit)
    proven = None if depth is None else _unit_by_range(depth, well)
    agreed = unit and (in_header in (unit, None) or proven == unit)
    if given:
        if unit and agreed and unit != given:
            warn(
                Kind.DEPTH_UNIT_ASSUMED,
                f"{index.mnemonic} is stated in {unit.name}, but was read in {given.name}.",
            )
        return given
    if unit and agreed:
        return unit
    if unit and in_header:
        raise InputError(
            f"{index.mnemonic} is in {unit.name} but STRT is in {in_header.name}. Find out which "
            f"is true, and for this file alone give --set units.depth={unit.name} or "
            f"--set units.depth={in_header.name}."
        )
    if not in_header or not _LIKE_DEPTH.match(index.mnemonic):
        said = f"'{index.unit}', which is no depth unit" if index.unit else "not stated"
        raise InputError(
            f"the unit of the index {index.mnemonic} is {said}. If it is depth, find out its "
            f"unit, and for this file alone give --set units.depth=UNIT ({unit_names('depth')})."
        )
    unit = proven or in_header
    warn(
        Kind.DEPTH_UNIT_ASSUMED,
        f"{index.mnemonic} has no known unit; {unit.name} was taken from STRT.",
    )
    return unit


def _unit_by_range(depth: Array, well: Sequence[Item]) -> Unit | None:
    """The unit in which the data start at STRT or, where that is zero, end at STOP."""
    name, value = ("STRT", depth[0]) if depth[0] else ("STOP", depth[-1])
    item = find_item(well, name)
    if not (stated := find_unit("depth", item.unit)):
        return None
    metres = number_of(item) * stated.factor
    fits = (u for u in UNITS["depth"] if abs(value * u.factor - metres) < _SAME_DEPTH * abs(metres))
    return next(fits, None)


def check_range(depth: Array, well: Sequence[Item], unit: Unit, lines: Array) -> None:
    """Compares the first and last depth with STRT and STOP, and warns where they differ.

    Raises LineError where they show that the file is cut, or that depths group their thousands.
    """
    first, last = (find_item(well, name) for name in ("STRT", "STOP"))
    stated = find_unit("depth", last.unit) or unit
    # Convert STRT and STOP only if the depths confirm the unit that they are labelled with.
    scale = stated.factor / unit.factor if _unit_by_range(depth, well) == unit else 1
    start, stop = number_of(first) * scale, number_of(last) * scale
    if np.isnan(start + stop):
        return
    if abs(start) >= 1000 and abs(start - 1000 * depth[0]) < 1:
        raise LineError(
            lines[0],
            f"depth reads as {depth[0]:g} but STRT is {start:g}. Export the file "
            "with no mark between thousands, and depth in one unit.",
        )
    rounding = scale * 10.0 ** -len(re.split("[.,]", spelled_value(last) + ".")[1].rstrip("0"))
    slack = max(0.6 * typical_step(np.sort(depth)), rounding / 2)
    same_start = abs(start - depth[0]) <= slack and (depth[-1] - start) * (stop - start) >= 0
    # Whole files often end a few samples short of STOP.
    short = (stop - depth[-1]) * np.sign(stop - start) > max(slack, 0.01 * abs(stop - start))
    if same_start and short and number_of(last) != number_of(find_item(well, "NULL")):
        raise LineError(
            lines[-1],
            f"the data end at {depth[-1]:g} but STOP is {stop:g}, so the "
            "file is cut. Copy it again or, if it is whole, correct STOP.",
        )
    if max(abs(start - depth[0]), abs(stop - depth[-1])) > 3 * slack:
        warn(
            Kind.RANGE_DIFFERS,
            f"STRT and STOP say {start:g} to {stop:g} but the data run from {depth[0]:g} to "
            f"{depth[-1]:g}.",
            "Check that the file is whole.",
        )
