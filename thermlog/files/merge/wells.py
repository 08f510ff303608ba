"""Merges several files, runs or frames of one well into one Well."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from msgspec.structs import replace

from thermlog.base.errors import FileError
from thermlog.base.notices import Kind, Notice, collecting, repeat, some_of, warn
from thermlog.base.units import Unit
from thermlog.files.curves import refuse_too_many
from thermlog.files.las.other import SECTION_PREFIX
from thermlog.files.merge.resample import (
    Part,
    Pieces,
    assembled,
    common_depth,
    group_pieces,
    on_axis,
)
from thermlog.files.text import one_line
from thermlog.records.well import Curve, Item, Top, Well
from thermlog.well.codes import holds_codes
from thermlog.well.position import header_position, km_apart

_MAX_VALUES = 300_000_000  # about 5 GB in memory
_FARTHEST = 15  # km between two positions of one well: no hole reaches farther from its head
_RANGE_ITEMS = ("STRT", "STOP", "STEP")
# Header items that are elevations or depths, and so are in the depth unit if they state none.
_LENGTH = re.compile(r"E(KB|GL|DF|PD|REF|LEV|LZ)|KB|GL|DF|APD|TD[DL]?|[TB]LI|CS[GD][DL]|CB[DL]")


def merge_wells(wells: Sequence[Well]) -> Well:
    """One well with the curves, header items, tops and warnings of all the parts.

    The best part is the most finely sampled, and among equals the longest. It gives the depth unit,
    and its curves come first.
    """
    if len(wells) == 1:
        return wells[0]
    _refuse_far_apart(wells)
    parts = sorted(map(Part.of, wells), key=_rank)
    wells = [part.well for part in parts]
    parts = [part for part in parts if part.well.curves[1:]] or parts  # less any lithology section
    best, unit = wells[0], wells[0].depth_unit
    _refuse_mixed_depths([part.well for part in parts])
    depth = common_depth(parts, unit)
    columns = group_pieces(parts)
    _refuse_too_large(best, 1 + len(columns), len(depth.values))
    with collecting() as notices:
        repeat(_notice_in(unit, well, each) for well in wells for each in well.notices)
        curves = [depth, *_curves(parts, columns, depth, unit)]
    files = sorted({file for well in wells for file in well.parts or [(well.path, well.sha256)]})
    digest = hashlib.sha256(" ".join(sorted(sha256 for _, sha256 in files)).encode()).hexdigest()
    comments = dict.fromkeys(i for well in wells for i in well.header["C"] if not i.mnemonic)
    tops = _tops(wells, unit)
    return Well(
        best.path,
        digest if len(files) > 1 else best.sha256,
        {
            **{kind: _items(wells, kind) for kind in "VWP"},
            "C": (*comments, *(curve.item for curve in curves)),
        },
        tuple(curves),
        tuple(line for other in dict.fromkeys(_other(w, unit) for w in wells) for line in other),
        {name: lines for well in reversed(wells) for name, lines in well.provenance.items()},
        depth_unit=unit,
        tops=tops,
        notices=tuple(notices),
        part_headers=tuple(header for well in wells for header in well.headers),
        file_tops=tops,
        tests=tuple({(t.depth_m, t.temperature_degc): t for w in wells for t in w.tests}.values()),
        parts=tuple(files) if len(files) > 1 else (),
    )


def _rank(part: Part) -> tuple[float, float, str, str]:
    """A sort key that puts the best part first, whatever order the parts were given in."""
    # Three digits, so that rounded depths do not make one of two equal steps the finer.
    length = part.metres[-1] - part.metres[0]
    step = float(f"{part.step:.3g}") if part.well.curves[1:] else float("inf")
    return step, -length, part.well.sha256, str(part.well.path)


def _refuse_far_apart(wells: Sequence[Well]) -> None:
    """Raises FileError where two files put their wells far apart, and not by a lost sign.

    x and y alone do not outweigh a UWI, since the files may use two grids.
    """
    files = {well.path: well for well in wells}.values()
    if len(files) < 2:
        return
    found = [(w, header_position([i for each in w.headers for i in each.items])) for w in files]
    unsigned = [
        (w, replace(p, latitude=abs(p.latitude), longitude=abs(p.longitude))) for w, p in found
    ]
    for (one, here), (other, there) in combinations(unsigned, 2):
        if one.identity[1] and other.identity[1]:
            here = replace(here, x=float("nan"))
        if km_apart(here, there) > _FARTHEST:
            raise FileError(
                f"{one.path}: by their headers, it and {other.source} are of wells far apart, and "
                "were not merged. Run them apart, or correct the name or the position in one."
            )


def _refuse_mixed_depths(wells: Sequence[Well]) -> None:
    by_kind = {"TVD" in well.curves[0].name.upper(): well for well in wells}
    if len(by_kind) > 1:
        raise FileError(
            f"{by_kind[True].path}: its index is vertical depth, but that of "
            f"{by_kind[False].source} is measured depth. Export both by measured depth."
        )


def _refuse_too_large(well: Well, curves: int, rows: int) -> None:
    refuse_too_many(curves)
    if rows * curves > _MAX_VALUES:
        raise FileError(
            f"{well.path}: joined, the well has {curves} curves at {rows} depths; the limit "
            f"is {_MAX_VALUES:,} values. Leave out the most finely sampled logs."
        )


def _curves(
    parts: Sequence[Part], columns: Sequence[Pieces], depth: Curve, unit: Unit
) -> Iterator[Curve]:
    """The merged curves other than depth. Warns of repeated depths, conversion and resampling."""
    axis, moved = depth.values * unit.factor, list[str]()
    pieces = {}
    for at, part in enumerate(parts):
        well = part.well
        curves, rows, interpolated = on_axis(part, axis)
        moved += [
            curve.name
            for curve, own in zip(curves, well.curves[1:], strict=True)
            if interpolated and not holds_codes(own)
        ]
        if repeats := len(well.depth) - len(part.rows):
            warn(
                Kind.DATA_LEFT_OUT,
                f"{repeats} rows of {well.source} repeat a depth; the first at each was taken.",
            )
        if well.depth_unit != unit:
            warn(
                Kind.RESAMPLED,
                f"Depths in {well.depth_unit.name} of {well.source} were converted to {unit.name}.",
            )
        # Never empty, or the curve would seem to have the parameters of another part.
        own = well.header["P"] or (Item(line="# no parameters"),)
        for place, curve in enumerate(curves):
            pieces[at, place] = replace(curve, parameters=curve.parameters or own), rows
    yield from (assembled([pieces.pop(each) for each in column], len(axis)) for column in columns)
    if moved:
        warn(
            Kind.RESAMPLED,
            f"{listed(moved)}: interpolated to the depths of the finest log.",
        )


def listed(names: Sequence[str], most: int = 12) -> str:
    """The distinct names as a list for a message, cut short after `most`."""
    return some_of(list(dict.fromkeys(names)), most)


def _items(wells: Sequence[Well], kind: str) -> tuple[Item, ...]:
    """One header section of the merged well, with each distinct item once.

    LAS readers expect a single WELL or NULL, so a conflicting value becomes a comment. ~Parameter
    keeps both.
    """
    kept: dict[object, Item] = {}
    for well in wells:
        for item in well.header[kind]:
            name = item.mnemonic.upper()
            if well.depth_unit != wells[0].depth_unit and not item.unit and _LENGTH.fullmatch(name):
                item = replace(item, unit=well.depth_unit.name, line="")
            first = kept.get(name)
            if not name:
                kept.setdefault(item, item)
            elif name in _RANGE_ITEMS:
                continue
            elif first is None or (item.value and not first.value):
                kept[name] = item
            elif item.value and (item.unit, item.value) != (first.unit, first.value):
                said = f"{well.source}: {name}.{item.unit} {item.value} : {item.description}"
                conflicting = item if kind == "P" else Item(line=f"# {one_line(said)}")
                kept.setdefault((name, item.unit, item.value), conflicting)
    return tuple(kept.values())


def _other(well: Well, unit: Unit) -> tuple[str, ...]:
    """A part's ~Other lines. Where it has tops in another unit, its sections become comments.

    Otherwise those tops would be read back as if in the merged well's unit.
    """
    if well.tops and well.depth_unit != unit:
        mark = f"# in {well.depth_unit.name}: "
        return tuple(
            mark + line if line.startswith(SECTION_PREFIX) else line for line in well.other
        )
    return well.other


def _tops(wells: Sequence[Well], unit: Unit) -> tuple[Top, ...]:
    """The tops of all parts, in `unit`. For a formation in several, the best part's is used."""
    tops: list[Top] = []
    for well in wells:
        known, scale = {top.name for top in tops}, well.depth_unit.factor / unit.factor
        tops += [
            replace(top, top=top.top * scale, base=top.base and top.base * scale)
            for top in well.tops
            if top.name not in known
        ]
    return tuple(sorted(tops, key=lambda top: top.top))


def _notice_in(unit: Unit, well: Well, notice: Notice) -> Notice:
    """A part's warning, with its depths converted to `unit`."""
    scale = well.depth_unit.factor / unit.factor
    depths = tuple((top * scale, base * scale) for top, base in notice.depths)
    return replace(notice, depths=depths)
