"""Joins the frames of a DLIS, LIS or JSON file into one well, leaving out repeat passes."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.base.units import UNITS, Unit, find_unit, unit_names
from thermlog.files.curves import MAX_DEPTH, make_curves, refuse_too_many
from thermlog.files.las.fields import text_column
from thermlog.files.las.index import is_depth
from thermlog.files.merge.resample import DEPTH_DECIMALS, as_text, has_value
from thermlog.files.merge.wells import listed, merge_wells
from thermlog.files.text import one_line
from thermlog.records.well import Curve, Item, Well, name_key

ABSENT = -999.25  # the customary null; DLIS does not declare one
# A curve is a repeat if the main pass covers this fraction of it. Repeats often start deeper.
_REPEATED = 0.9
_WIDEST_HOLE = 1.0  # m
_METRE, _FOOT = UNITS["depth"][:2]
_REPEAT = re.compile(r"(?i)(?<![a-z])(repeat|rpt)")
# What loggers leave in a constant that was never set: the null, or -50000 ft, also in m.
_UNSET = re.compile(r"-999\.250*|-50000(\.0*)?|-15240(\.0\d*)?")
_DEPTH = re.compile(r"(?i).*DEP|T?MD|.*TVD")
_TIME = re.compile(r"(?i).*TIME|DATE|TWT|OWT")
# The mnemonic in ~Well for each constant that belongs there. The rest go to ~Parameter.
_IN_WELL_SECTION = {
    **{"WN": "WELL", "FN": "FLD", "CN": "COMP", "APIN": "API", "FL": "LOC", "NATI": "CTRY"},
    **{name: name for name in ("WELL", "UWI", "API", "FLD", "COMP", "SRVC", "DATE", "CTRY")},
}


class Frame(Struct, frozen=True, eq=False):
    """Channels that share an index, in the file's own units. The index is the first channel."""

    name: str
    items: Sequence[Item]
    columns: Sequence[Array]  # an array channel has more than one dimension
    header: Sequence[Item]
    index_type: str = ""
    absent: float = ABSENT  # the null value
    stated: tuple[float, ...] = ()  # the ends of the index, as the file's header states them


def item(name: object, unit: object = "", value: object = "", description: object = "") -> Item:
    """A header item from values of any type, less the characters that would break a LAS line."""
    name, unit, value, description = (
        one_line(text.decode("latin-1") if isinstance(text, bytes) else str(text))
        for text in ("" if each is None else each for each in (name, unit, value, description))
    )
    mnemonic = re.sub(r"[\s.:~#]+", "_", name) or "UNNAMED"
    return Item(mnemonic, unit.replace(" ", ""), value, description.replace(":", " "))


def join_frames(frames: Iterable[Frame], path: Path, sha256: str, unit: Unit | None) -> Well:
    """One well from the frames indexed by measured depth or, where there are none, by TVD.

    `unit` overrides the file's depth unit. The caller adds the file's name to errors.
    """
    frames = [frame for frame in frames if frame.columns and len(frame.columns[0])]
    kinds = [_index_kind(frame) for frame in frames]
    wanted = "DEPT" if "DEPT" in kinds else "TVD"
    passes = []
    for frame, kind in zip(frames, kinds, strict=True):
        if kind != wanted:
            _left_out(f"{frame.name}, whose index {frame.items[0].mnemonic} is not measured depth")
        elif well := _well(frame, kind, path, sha256, unit):
            passes.append((frame.name, well))
    if not passes:
        others = listed([f.items[0].mnemonic for f in frames if not _index_kind(f)])
        raise InputError(
            f"the index is {others}, and there is no depth. Export the log by depth."
            if others
            else "no log data in it, or only arrays. If the file is cut, copy it again."
        )
    _refuse_several_wells([well for _, well in passes])
    return merge_wells(_main_passes(passes))


def _left_out(what: str) -> None:
    warn(Kind.DATA_LEFT_OUT, f"Left out: {what}.")


def _index_kind(frame: Frame) -> str:
    """The kind of index: "DEPT" for measured depth, "TVD", or an empty string if it is no depth."""
    index, said = frame.items[0], f"{frame.index_type} {frame.items[0].mnemonic}".upper()
    if frame.columns[0].dtype.kind not in "iuf" or frame.columns[0].ndim > 1:
        return ""
    if re.search("RADIAL|DRIFT", said) or find_unit("time", index.unit.lstrip("0123456789.")):
        return ""
    if not _DEPTH.match(said) and not _DEPTH.match(index.mnemonic):
        return "DEPT" if not _TIME.match(said) and _behaves_as_depth(frame) else ""
    return "TVD" if re.search("TVD|VERTICAL", said) else "DEPT"


def _behaves_as_depth(frame: Frame) -> bool:
    """Whether the first channel is a length that runs one way, and further than a caliper can."""
    column, unit = frame.columns[0], frame.items[0].unit
    known = column[np.isfinite(column) & (column != frame.absent)].astype(float)
    if not _length(unit) or not known.size:
        return False
    return _runs_one_way(column, frame.absent) and in_unit(np.ptp(known), unit, "m") > _WIDEST_HOLE


def _runs_one_way(column: Array, absent: float) -> bool:
    """Whether a channel rises, or falls, at nine rows in ten, as a depth does and no log."""
    if column.dtype.kind not in "iuf" or column.ndim > 1:
        return False
    steps = np.diff(column[np.isfinite(column) & (column != absent)].astype(float))
    return bool(max((steps > 0).sum(), (steps < 0).sum()) >= 0.9 * len(steps))


def with_depth_first(frame: Frame) -> Frame:
    """A frame that declares no index, with its channel of depth moved to the front.

    That is a channel with a depth's name and values. Measured depth is preferred.
    """
    names = [each.mnemonic for each in frame.items]
    depths = [
        at
        for at, name in enumerate(names)
        if _DEPTH.match(name) or is_depth(name)
        if _runs_one_way(frame.columns[at], frame.absent) or (at == 0 and is_depth(name))
    ]
    first = min(
        depths, key=lambda at: (not is_depth(names[at]), "TVD" in names[at].upper()), default=0
    )
    order = sorted(range(len(names)), key=lambda at: at != first)
    items, columns = [frame.items[at] for at in order], [frame.columns[at] for at in order]
    return replace(frame, items=items, columns=columns)


def in_unit(length: float, unit: str, wanted: str) -> float:
    """A length converted between units as the file spells them; unchanged if either is unknown."""
    source, target = _length(unit), _length(wanted)
    if not source or not target:
        return length
    return length * source[0].factor * source[1] / (target[0].factor * target[1])


def _length(spelling: str) -> tuple[Unit, float] | None:
    """A length unit such as "0.1 in" or "mm" as ft or m, with the factor that converts to that.

    None where the spelling is no unit of length.
    """
    scale, rest = re.findall(r"^(\d*\.?\d+(?:[eE][-+]?\d)?(?!/))?(.*)", spelling)[0]
    unit = find_unit("depth", rest) or find_unit("diameter", rest)
    if not unit or not float(scale or 1):
        return None
    natural = _FOOT if unit.name in ("ft", "in", "0.1in") else _METRE
    return natural, float(scale or 1) * unit.factor / natural.factor


def _well(frame: Frame, index: str, path: Path, sha256: str, given: Unit | None) -> Well | None:
    """One frame as a well with depths in m or ft; None where it has no usable channel or row."""
    refuse_too_many(len(frame.items))
    unit, scale = _length(frame.items[0].unit) or (None, 1.0)
    # The user's unit corrects a wrong m or ft. It does not apply to an index in, say, 0.1 in.
    unit = given if given and scale == 1 else unit
    if not unit:
        raise InputError(
            f"the unit of the index {frame.items[0].mnemonic} is not stated, or is no depth unit. "
            f"Say which with --set units.depth=m (one of {unit_names('depth')})."
        )
    channels = list(zip(frame.items[1:], frame.columns[1:], strict=True))
    if arrays := [each.mnemonic for each, column in channels if column.ndim > 1]:
        _left_out(f"the array channels {listed(arrays)}")
    channels = [(each, column) for each, column in channels if column.ndim == 1]
    depth = frame.columns[0]
    rows = (np.abs(depth) < MAX_DEPTH) & (depth != frame.absent)
    if not rows.all():
        _left_out(f"{np.count_nonzero(~rows)} rows of {frame.name} that have no depth")
    if not channels or not rows.any():
        return None
    _check_range(frame, depth[rows])
    depth = depth[rows] if scale == 1 else (depth[rows].astype(float) * scale).round(DEPTH_DECIMALS)
    items = [Item(index, unit.name.upper(), "", "Depth"), *(each for each, _ in channels)]
    columns = [_text(depth), *(_text(column[rows]) for _, column in channels)]
    curves = make_curves(items, columns, np.flatnonzero(rows) + 1, frame.absent)
    stated = [
        each
        for each in dict.fromkeys(frame.header)
        if each.value and not _UNSET.fullmatch(each.value)
    ]
    about_well: dict[str, Item] = {}
    for each in stated:
        if name := _IN_WELL_SECTION.get(each.mnemonic.upper()):
            about_well.setdefault(name, replace(each, mnemonic=name))
    rest = tuple(each for each in stated if each.mnemonic.upper() not in about_well)
    header = {"V": (), "W": tuple(about_well.values()), "C": tuple(items), "P": rest}
    return Well(path, sha256, header, tuple(curves), depth_unit=unit)


def _check_range(frame: Frame, depth: Array) -> None:
    """Warns where the data span less than 99 % of the stated depth range.

    Nothing else reveals a file that was cut between two records.
    """
    top, base = float(depth.min()), float(depth.max())
    if frame.stated and base - top < 0.99 * (max(frame.stated) - min(frame.stated)):
        warn(
            Kind.RANGE_DIFFERS,
            f"{frame.name} should run from {min(frame.stated):g} to {max(frame.stated):g} "
            f"{frame.items[0].unit}, but its data run from {top:g} to {base:g}.",
            "Check that the file is whole.",
        )


def _text(column: Array) -> Array:
    """A channel's values as right-aligned bytes, as a LAS file would hold them."""
    if column.dtype.kind in "iufb":
        return as_text(column.astype(np.uint8) if column.dtype.kind == "b" else column)
    distinct, position = np.unique(column.astype(str), return_inverse=True)
    return np.asarray(text_column([one_line(word) for word in distinct.tolist()])[position])


def _refuse_several_wells(wells: Sequence[Well]) -> None:
    names = {name_key(name): name for well in wells if (name := well.value("WELL"))}
    identifiers = {name_key(well.value("UWI", "API")) for well in wells}
    wellbores = {name_key(well.value("WELLBORE")) for well in wells} - {""}
    if len(names) > 1 and (len(identifiers) > 1 or identifiers == {""} or len(wellbores) > 1):
        several = listed(list(names.values()), 3)
        raise InputError(f"logs of several wells ({several}). Save each to its own file.")


def _main_passes(passes: Sequence[tuple[str, Well]]) -> list[Well]:
    """The passes, less the curves that only repeat a main pass.

    A pass may be a repeat if it is labelled so, or if most of its channels are in a longer pass.
    Its curves that the main pass lacks, or does not cover in depth, are kept.
    """
    kept: list[Well] = []
    for name, well in sorted(
        passes, key=lambda p: (bool(_REPEAT.search(p[0])), -_logged_length(p[1]))
    ):
        names, labelled = {curve.name for curve in well.curves[1:]}, _REPEAT.search(name)
        repeats: set[Curve] = set()
        for main in kept:
            same_name = {curve.name: curve for curve in main.curves[1:] if curve.name in names}
            if labelled or 2 * len(same_name) > len(names):
                repeats |= {
                    curve
                    for curve in well.curves[1:]
                    if curve.name in same_name
                    and _covered(well, curve, main, same_name[curve.name])
                    >= (0.5 if labelled else _REPEATED)
                }
        curves = tuple(curve for curve in well.curves if curve not in repeats)
        if repeats:
            _left_out(
                f"{listed([curve.name for curve in well.curves if curve in repeats])} of {name}, "
                f"which repeats {well.depth.min():g} to {well.depth.max():g} "
                f"{well.depth_unit.name} of the main pass"
            )
        if len(curves) > 1:
            header = {**well.header, "C": tuple(curve.item for curve in curves)}
            kept.append(replace(well, curves=curves, header=header))
    return kept


def _logged_length(well: Well) -> float:
    """The distance from the shallowest to the deepest sample, in m."""
    return float(well.metres[-1] - well.metres[0])


def _covered(well: Well, curve: Curve, main: Well, main_curve: Curve) -> float:
    """The fraction of a curve's readings at whose depth the main pass has a reading too."""
    depths = well.metres[has_value(curve)[well.order]]
    known = np.interp(depths, main.metres, has_value(main_curve)[main.order], left=0, right=0)
    return float(known.mean()) if depths.size else 1.0
