"""Reads a well from LAS 1.2, 2.0 or 3.0."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, typical_step
from thermlog.base.errors import InputError, LineError
from thermlog.base.notices import Kind, collecting, repeat, warn
from thermlog.base.units import UNITS, Unit, find_unit
from thermlog.files.curves import make_curves, refuse_too_many
from thermlog.files.las.fields import Fields, split_fields
from thermlog.files.las.index import (
    check_range,
    depth_position,
    depth_unit_of,
    in_column_order,
    is_depth,
    refuse_false_depth,
)
from thermlog.files.las.lithology import lithology_sections
from thermlog.files.las.other import SECTION_PREFIX, split_provenance, with_other
from thermlog.files.las.sections import (
    UNNAMED,
    Section,
    find_item,
    from_version_1,
    number_of,
    parse_items,
    split_sections,
)
from thermlog.files.numbers import parse_number
from thermlog.records.well import Curve, Item, Well

Header = Mapping[str, Sequence[Item]]

_NO_LOGS = re.compile(r"CORE|PLUG|SAMPLE|TOPS|TEST|DRILL|INCLIN|SURVEY|DEVIAT|PERFOR")
# Logs are sampled evenly, at a metre or less; surveys, samples and picks are not.
_WIDEST_STEP = 1.01  # m
_LEAST_EVEN = 0.9  # the fraction of steps within 10 % of the typical one
_FEWEST_ROWS = 5


class _DataSet(Struct, frozen=True):
    """A data section, with the sections that define its curves and its parameters."""

    data: Section
    definitions: tuple[Section, ...]
    parameters: tuple[Section, ...]
    above: Section  # the section before the data, whose last comments may name the columns

    @property
    def sections(self) -> tuple[Section, ...]:
        """All the sections that belong to this set."""
        return (*self.parameters, *self.definitions, self.data)

    @property
    def name(self) -> str:
        """The set's title and line number, for messages."""
        return f"~{_name(self.data.title)} at line {self.data.first_line - 1}"


def parse_las(text: bytes, path: Path, sha256: str, depth_unit: Unit | None) -> Well:
    """The well in a LAS text. Several sets of logs are merged; other sections go to ~Other.

    `depth_unit` overrides the file's. The caller adds the file's name to errors.
    """
    sections = split_sections(text)
    sets = _data_sets(sections)
    own = [section for found in sets for section in found.sections]
    header = _header([section for section in sections if section not in own])
    # Text above the first section is kept as comments.
    above = [line if line.lstrip().startswith("#") else f"# {line}" for line in sections[0].lines]
    header["V"][:0] = [Item(line=line) for line in above]

    wells = _read_sets(sets, header, depth_unit, path, sha256) if sets else {}
    well, *more = wells.values() or [_without_logs(header, path, sha256)]
    comments = [line for each in wells.values() for line in each.other]
    if more:
        from thermlog.files.merge.wells import merge_wells

        well = merge_wells([well, *more])
        repeat(well.notices)
        well = replace(well, path=path, sha256=sha256, parts=())
    read = [section for found in wells for section in found.sections]
    other = [line for s in sections if s.kind == "O" for line in s.lines]
    unread = [s for s in sections if s not in read and (s.kind in ("?", "C") or s in own)]
    other += [SECTION_PREFIX + line for s in unread for line in (s.title, *s.lines)]
    return with_other(well, *split_provenance(other + comments))


def _without_logs(header: Header, path: Path, sha256: str) -> Well:
    """The well of a file that holds only a lithology section. Its one row has no readings."""
    unit = find_unit("depth", find_item(header["W"], "STRT").unit) or UNITS["depth"][0]
    depth = Curve(Item("DEPT", unit.name.upper()), np.zeros(1), np.array([b"0"]))
    items = {kind: tuple(entries) for kind, entries in {**header, "C": [depth.item]}.items()}
    return Well(path, sha256, items, (depth,), depth_unit=unit)


def las_identity(text: bytes) -> tuple[str, str]:
    """The well's name and UWI, even where the data cannot be read."""
    items = _header(split_sections(text))["W"]
    name, uwi, api = (find_item(items, key).value for key in ("WELL", "UWI", "API"))
    return name, uwi or api


def las_names(text: bytes) -> tuple[str, str, str] | None:
    """The name, UWI and wellbore that `parse_las` would give, without reading the data.

    None where the file has several data sets, whose data decide which parameters count.
    """
    sections = split_sections(text)
    if len(sets := _data_sets(sections)) != 1:
        return None
    (found,) = sets
    header = _header([section for section in sections if section not in found.sections])
    own = (item for section in found.parameters for item in parse_items(section, "P"))
    items = [item for item in (*header["W"], *own, *header["P"]) if item.value]
    name, uwi, api, bore = (find_item(items, k).value for k in ("WELL", "UWI", "API", "WELLBORE"))
    return name, uwi or api, bore


def _header(sections: Sequence[Section]) -> dict[str, list[Item]]:
    """The items of ~Version, ~Well and ~Parameter by section letter, laid out as in LAS 2.0."""
    header = {
        kind: [item for s in sections if s.kind == kind for item in parse_items(s)]
        for kind in "VWP"
    }
    if find_item(header["V"], "VERS").value.startswith("1"):
        header["W"] = from_version_1(header["W"])
    return header


def _read_sets(
    sets: Sequence[_DataSet], header: Header, given: Unit | None, path: Path, sha256: str
) -> dict[_DataSet, Well]:
    """A well for each data set that holds logs or, where none seems to, for the first set."""
    if len(sets) == 1:
        return {sets[0]: _read_set(sets[0], header, given, path, sha256, alone=True)}
    wells, left = {}, {}
    for found in sets:
        try:
            with collecting() as notices:
                well = _read_set(found, header, given, path, sha256, alone=False)
        except InputError as error:
            if found is sets[0] and found.data.kind == "A":
                raise
            left[found] = str(error)
            continue
        if (found is sets[0] and found.data.kind == "A") or _holds_logs(found, well):
            wells[found] = well
            repeat(notices)
        else:
            left[found] = "its depths are too few, far apart or uneven for a log."
    if not wells:
        wells = {sets[0]: _read_set(sets[0], header, given, path, sha256, alone=False)}
    for found in (found for found in left if found not in wells):
        warn(Kind.DATA_LEFT_OUT, f"{found.name} was only copied to ~Other: {left[found]}")
    if len(wells) == 1:  # STRT and STOP then describe this set
        (well,) = wells.values()
        check_range(well.depth, header["W"], well.depth_unit, _lines(next(iter(wells))))
    return wells


def _lines(found: _DataSet) -> Array:
    """The numbers of a data set's first and last line."""
    first = found.data.first_line
    return np.array([first, first + found.data.body.rstrip().count(b"\n")])


def _read_set(
    found: _DataSet, header: Header, given: Unit | None, path: Path, sha256: str, alone: bool
) -> Well:
    """One data set as a well, with depth first. `alone` says that the file has no other set."""
    listed, fields = _split(found, header)
    headings = [" ".join(found.data.title.split()[1:]), *fields.comments[:3]]
    if found.above.kind != "A":
        headings += [line for line in found.above.lines[-2:] if line.lstrip().startswith("#")]
    ends = [[parse_number(c[at].decode()) for at in (0, -1)] for c in fields.columns]
    named = [item for item in listed if item.mnemonic]
    items = in_column_order(named, headings, np.array(ends, float), header["W"])
    at, columns = depth_position(items), list(fields.columns)
    items.insert(0, items.pop(at))
    columns.insert(0, columns.pop(at))
    null = number_of(find_item([*header["W"], *header["V"], *header["P"]], "NULL"))
    curves = make_curves(items, columns, fields.lines, null)
    depth = curves[0].values
    refuse_false_depth(items[0], at, depth)
    # With several sets, STRT may belong to another set that has another unit.
    stated = alone or not find_unit("depth", items[0].unit) or _starts_at_strt(depth, header)
    unit = depth_unit_of(items[0], header["W"] if stated else (), given, depth)
    _refuse_cut_value(found.data.body, curves[0 if at == len(curves) - 1 else -1], fields.lines)
    if fields.wrapped:
        _refuse_shifted_rows(depth, fields.lines)
    if alone:
        check_range(depth, header["W"], unit, fields.lines)
    in_order = iter(items)
    own = {
        "C": [next(in_order) if item.mnemonic else item for item in listed],
        "P": [*(item for s in found.parameters for item in parse_items(s, "P")), *header["P"]],
    }
    sections = {kind: tuple(entries) for kind, entries in {**header, **own}.items()}
    return Well(path, sha256, sections, tuple(curves), tuple(fields.comments), depth_unit=unit)


def _starts_at_strt(depth: Array, header: Header) -> bool:
    return bool(depth[0] == number_of(find_item(header["W"], "STRT")))


def _split(found: _DataSet, header: Header) -> tuple[list[Item], Fields]:
    """The items of ~C, and the data columns.

    A ~C line with no mnemonic counts as a curve if the data have a column for it. Otherwise it
    becomes a comment.
    """
    data, layout = found.data, [find_item(header["V"], name).value for name in ("DLM", "WRAP")]

    def split(listed: list[Item]) -> tuple[list[Item], Fields]:
        if not (width := sum(bool(item.mnemonic) for item in listed)):
            raise InputError("no ~C section that lists the curves. Export the file again.")
        refuse_too_many(width)
        return listed, split_fields(data.body, width, data.first_line, *layout)

    listed = [item for section in found.definitions for item in parse_items(section, "C")]
    try:
        return split(listed)
    except InputError:
        if all(item.mnemonic != UNNAMED for item in listed):
            raise
    for at, item in enumerate(listed):
        if item.mnemonic == UNNAMED:
            listed[at] = Item(line=f"# .{item.unit} : {item.description}")
    return split(listed)


def _refuse_cut_value(block: bytes, last: Curve, lines: Array) -> None:
    """Raises LineError where the file was cut inside its last value.

    The last row is then complete, but has no line end and fewer decimals than the rows above.
    """
    *earlier, final = (text.strip() for text in last.text[-30:].tolist())
    if block[-1:].isspace() or last.not_numeric or len(earlier) < 3:
        return
    known = np.isfinite(last.values[-30:])
    decimals = {len(t.partition(b".")[2]) for t, k in zip(earlier, known, strict=False) if k}
    if known[-1] and len(decimals) == 1 and len(final.partition(b".")[2]) < decimals.pop():
        raise LineError(
            lines[-1], f"the file is cut inside its last value, '{final.decode()}'. Copy it again."
        )


def _refuse_shifted_rows(depth: Array, lines: Array) -> None:
    """Raises LineError where depth in a wrapped file reverses other than for a repeat pass.

    Wrapped rows that lack values can still add up to whole rows, with other curves read as depth.
    """
    steps = np.diff(depth)
    turns = min(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0))
    jumps = np.count_nonzero(np.abs(steps) > 10 * typical_step(np.sort(depth)))
    repeated_pass = jumps <= turns <= 0.05 * len(steps)
    if turns and not repeated_pass:
        turn = max((steps > 0).argmax(), (steps < 0).argmax()) + 1
        raise LineError(
            lines[turn],
            "depth turns back, so wrapped rows above may be short or long. "
            "Export the file unwrapped.",
        )


def _data_sets(sections: Sequence[Section]) -> list[_DataSet]:
    """The sets that may hold logs. Those titled ~A or ~Log_Data come first.

    A set with another title counts only if its first curve is depth.
    """
    if len(sections) == 1:
        raise InputError("no ~ sections, so not a LAS file. Give a table the ending .csv or .txt.")
    standard, named = [], []
    for at, data in enumerate(sections):
        name = _name(data.title)
        if data.kind == "A" or (re.search(r"_DATA\b", name) and not _NO_LOGS.search(name)):
            own = name.replace("_DATA", "_PARAMETER")
            parameters = tuple(s for s in sections if own != name and _name(s.title) == own)
            found = _DataSet(data, _definitions(sections, at), parameters, sections[at - 1])
            items = [i for s in found.definitions for i in parse_items(s, "C") if i.mnemonic]
            if data.kind == "A":
                standard.append(found)
            elif items and is_depth(items[0].mnemonic):
                named.append(found)
    if not standard + named and not any(lithology_sections(sections)):
        raise InputError("no ~A section, so no data. The file may be cut: copy or export it again.")
    # Refuse files joined end to end, which may be of different wells, and a second ~A with no
    # ~C of its own, which may hold other curves.
    joined = sum(s.kind == "W" for s in sections) > 1
    for later in standard[1:]:
        bare = "|" not in later.data.title and later.definitions == standard[0].definitions
        if joined or bare:
            raise LineError(
                later.data.first_line - 1,
                "a second data section. Export each log run "
                "to a file with its own header, and give --merge.",
            )
    return standard + named


def _name(title: str) -> str:
    """A title's first word in upper case, with any index such as [2]."""
    word = re.match(r"[~\s]*([^\s|\[]*)\s*(\[\d+\])?", title.upper())
    return "".join(word.groups("")) if word else ""


def _definitions(sections: Sequence[Section], at: int) -> tuple[Section, ...]:
    """The sections that define the curves of the data section at position `at`.

    That is the one which its title names or implies, or else ~C: the nearest, if the file has
    several ~A sections.
    """
    data = sections[at]
    nearest_first = [*reversed(sections[:at]), *sections[at + 1 :]]
    wanted = _name(data.title.partition("|")[2]), _name(data.title).replace("_DATA", "_DEFINITION")
    for name in filter(None, wanted):
        for section in nearest_first:
            if _name(section.title) == name and section.kind in ("C", "?"):
                return (section,)
    if data.kind != "A":
        return ()
    curves = [s for s in sections if s.kind == "C"]
    if sum(s.kind == "A" for s in sections) == 1:
        return tuple(curves)
    return tuple([s for s in nearest_first if s.kind == "C"][:1])


def _holds_logs(found: _DataSet, well: Well) -> bool:
    """Whether an additional data set holds logs, by its title or else by its sampling."""
    if _name(found.data.title).startswith("LOG_DATA"):
        return True
    if len(well.metres) < _FEWEST_ROWS:
        return False
    step = typical_step(well.metres)
    even = np.mean(np.isclose(np.diff(well.metres), step, rtol=0.1))
    return bool(step <= _WIDEST_STEP and even >= _LEAST_EVEN)
