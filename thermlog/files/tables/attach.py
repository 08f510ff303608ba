"""Gives a drilled or a planned well its rows of the tables: wells, tops, core and survey."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import InputError, NoColumnError, NoRowsError
from thermlog.base.notices import NOTE, Kind, Notice, collecting, notice, warn
from thermlog.base.units import GivenDepth
from thermlog.files.las.notes import recorded_facts
from thermlog.files.tables.lithology import with_lithology, with_own_rock
from thermlog.files.tables.well_rows import depths_of, rows_of
from thermlog.files.tables.wells import well_tables, with_well_row
from thermlog.records.field import PlannedWell
from thermlog.records.summaries.base import HeaderFacts
from thermlog.records.well import AnyBorehole, Well, name_key
from thermlog.well.zones import config_for, to_metres

# The band of `heatflow` has a matrix of layers by layers, and takes 0.5 GB for this many.
_MOST_TOPS = 3000


def with_tables(
    well: Well,
    config: Config,
    tops: Sequence[Path],
    core: Path | None,
    wells: Path | None = None,
    lithology: Sequence[Path] = (),
) -> Well:
    """The well as `run` takes it: with its rows of the tables, and the rock that its log names."""
    return with_own_rock(_with_rows(well, config, tops, core, wells, lithology), config)


def with_rows(
    well: Well,
    config: Config,
    tops: Sequence[Path],
    core: Path | None,
    wells: Path | None,
    lithology: Sequence[Path],
) -> Well:
    """The only well of a call with its rows of the tables, and a warning of misspelt rows."""
    from thermlog.files.tables.unmatched import unmatched_rows

    well = _with_rows(well, config, tops, core, wells, lithology)
    tables = {"tops": tops, "lithology": lithology, "core": [core], "wells": [wells]}
    said = unmatched_rows(well.identities(), config, **tables, survey=[config.datum.survey])
    new = (each for each in said if each.grade != NOTE and each not in well.notices)
    return replace(well, notices=(*well.notices, *new))


def _with_rows(
    well: Well,
    config: Config,
    tops: Sequence[Path],
    core: Path | None,
    wells: Path | None,
    lithology: Sequence[Path],
) -> Well:
    """The well with its rows of each table that is given, and the warnings from reading them."""
    well = replace(well, facts=well.facts or recorded_facts(well))
    with collecting(well.notices) as notices:
        well, config = with_own_rows(well, config, tops, wells)
        well = with_lithology(well, lithology, config)
        if core:
            from thermlog.files.tables.core import core_of, core_tables

            tables, settings = core_tables(core, config), config.core
            well = replace(well, core=core_of(tables, well, settings.depth_unit, settings.state))
        elif config.core.calibrate and not well.core:
            text = "core.calibrate is set but no core was given, so TC was left alone."
            warn(Kind.SETTING_UNUSED, text, "Add --core.")
    return replace(well, notices=tuple(notices))


def with_own_rows(
    well: AnyBorehole, config: Config, tops: Sequence[Path], wells: Path | None
) -> tuple[AnyBorehole, Config]:
    """The well with its rows of the tables of wells, tops and surveys, and its own config."""
    if not config.header.use:
        well = replace(well, facts=HeaderFacts())
    if wells:
        well = with_well_row(well, wells, config)
    config = config_for(well, config)
    if config.datum.survey:  # this reader and the next are imported only if their table is given
        from thermlog.files.tables.survey import read_survey

        with suppress(NoRowsError):  # which has had its warning
            well = replace(well, survey=read_survey(Path(config.datum.survey), well, config))
    if tops:  # after the survey, which places tops that are given as elevations
        from thermlog.files.tables.tops import with_tops

        well = with_tops(well, tops, config, wells)
    if len(set(well.tops)) > _MOST_TOPS:
        raise InputError(
            f"{well.source}: {len(set(well.tops)):,} tops are over the limit of {_MOST_TOPS:,} a "
            "well. Join thin beds or, if they are several wells' tops, set columns.tops.well."
        )
    return well, config


def depth_targets(depths: Iterable[GivenDepth], unit: str) -> list[tuple[str, float]]:
    """Each depth's label, and its value in m. One that states no unit is in `unit`."""
    stated = dict.fromkeys(replace(each, unit=each.unit or unit) for each in depths)
    return [(f"{each.value:g} {each.unit}", each.metres()) for each in stated]


def read_planned(
    path: Path,
    tops: Sequence[Path],
    lithology: Sequence[Path],
    depths: Sequence[tuple[str, float]],
    config: Config,
) -> list[PlannedWell]:
    """The wells of the table, in its order. Each has the labelled `depths` in m as targets too."""
    try:
        tables = well_tables(path, config)
    except NoColumnError:
        if config.columns:  # the error then names the heading that was asked for
            raise
        raise InputError(
            f"{path}: planned wells need a column 'well', and 'x' and 'y', or 'latitude' and "
            "'longitude', or 'target depth'. Name other headings in [columns.wells]."
        ) from None
    names = [
        name or uwi
        for table in tables
        for name, uwi in zip(table.texts("well"), table.texts("uwi"), strict=True)
    ]
    if not all(names):
        raise InputError(f"{path}: a planned well has no name.")
    if signs := [name for name in names if not name_key(name)]:
        raise InputError(f"{path}: '{signs[0]}' is no name for a well. Use a letter or a digit.")
    key, count = Counter(map(name_key, names)).most_common(1)[0]
    if count > 1:
        name = next(name for name in names if name_key(name) == key)
        raise InputError(
            f"{path}: several rows are for '{name}'. Keep one, and add depths by --at."
        )
    wells = (_planned(name, path, tops, lithology, config) for name in names)
    return [replace(well, targets=(*well.targets, *depths)) for well in wells]


def _planned(
    name: str, path: Path, tops: Sequence[Path], lithology: Sequence[Path], config: Config
) -> PlannedWell:
    """One well with its rows of the tables, and its own target."""
    with collecting() as notices:
        well, own = with_own_rows(PlannedWell(name), config, tops, path)
        well = with_lithology(well, lithology, own)
        (row,) = rows_of(well_tables(path, config), well)
        stated = {
            key: float(value)
            for key in ("target_depth", "height", "ground", "water")
            if key in row
            and not np.isnan(value := depths_of(row, [key], well, "m", "", True)[0][0])
        }
        if unused := sorted(well.settings["heatflow"].keys() & {"heat_flow", "bht"}):
            named = " and ".join(f"'{row.heading(key).text}'" for key in unused)
            text = f"A planned well takes its heat flow from the field, so {named} was not used."
            warn(Kind.SETTING_UNUSED, text)
    # A lone 'kb elevation' gives a height, but says nothing of the sea below the rig.
    has_height = config_for(replace(well, settings={}), config).datum.height is not None
    has_surface = bool(stated.keys() - {"target_depth"})
    if has_height and not has_surface:
        own = config_for(replace(well, settings=_without_height(well.settings)), config)
    well = replace(
        well, config=own, has_surface=has_surface or has_height, water_depth=stated.get("water", 0)
    )
    is_vertical = "target_depth" in row and "tvd" in row.heading("target_depth").text.lower()
    well = _with_target(well, stated.get("target_depth"), is_vertical)
    in_order = sorted(dict.fromkeys(well.tops), key=lambda top: top.top)
    # A planned well's depths are in m unless a heading says otherwise, so nothing was assumed.
    told = tuple(
        _without_log(each, bool(well.tops), tops)
        for each in notices
        if each.code != Kind.DEPTH_UNIT_ASSUMED.name.lower()
    )
    return replace(well, tops=tuple(in_order), notices=told)


def _without_height(settings: Mapping[str, Any]) -> dict[str, Any]:
    datum = {key: value for key, value in settings["datum"].items() if key != "height"}
    return {**settings, "datum": datum}


def _with_target(well: PlannedWell, depth: float | None, is_vertical: bool) -> PlannedWell:
    """The well with its target in m: this depth, or else its total or its final vertical depth."""
    datum, scale = well.config.datum, to_metres(well, well.config)
    total, final = datum.total_depth, datum.final_vertical_depth
    if depth is None and total:
        depth, is_vertical = total * scale, False
    elif depth is None and final:
        depth, is_vertical, datum = final * scale, True, replace(datum, final_vertical_depth=None)
    elif depth and final and not total and not is_vertical and depth >= final * scale:
        datum = replace(datum, total_depth=depth / scale)  # the hole ends at its target
    target = () if depth is None else (("target depth", depth),)
    well = replace(well, config=replace(well.config, datum=datum))
    return replace(well, vertical_targets=target) if is_vertical else replace(well, targets=target)


def _without_log(said: Notice, has_tops: bool, tops: Sequence[Path]) -> Notice:
    """A reader's warning, in the words and grade that suit a well with no log."""
    if said.code == Kind.COLUMN_UNUSED.name.lower():
        # The table was written for this call, so all of it was meant to count.
        return notice(Kind.PLAN_COLUMN_UNUSED, said.text, "Name other headings in [columns.wells].")
    if said.code != Kind.NO_ROWS_FOR_WELL.name.lower():
        return said
    if has_tops or not any(said.text.startswith((str(each), each.name)) for each in tops):
        return replace(said, remedy="Name it there as in the table of planned wells.")
    text = "--tops has no rows for this well, so the neighbours' tops were used, if they have any."
    return notice(Kind.NO_ROWS_FOR_WELL, text, "Name it there as in the table of planned wells.")
