"""Reads a table of planned wells, with their tops."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from msgspec.structs import asdict

from thermlog.base.errors import InputError, NoColumnError
from thermlog.base.units import GivenDepth, find_unit
from thermlog.config import Config
from thermlog.files.tables.attach import with_own_rows
from thermlog.files.tables.well_rows import depths_of, rows_of
from thermlog.files.tables.wells import well_tables
from thermlog.header.facts import well_position
from thermlog.notices import Kind, Notice, collecting, notice, warn
from thermlog.records.field import PlannedWell, Site
from thermlog.records.well import Curve, Item, Well, name_key

TARGET_DEPTH = "target depth"


def depth_targets(depths: Iterable[GivenDepth]) -> list[tuple[str, float]]:
    """Each depth's label, and its value in m."""
    return [(f"{each.value:g} {each.unit or 'm'}", each.metres()) for each in dict.fromkeys(depths)]


def read_planned(
    path: Path, tops: Sequence[Path], depths: Sequence[tuple[str, float]], config: Config
) -> list[PlannedWell]:
    """The wells of the table, in its order. Each has the labelled `depths` in m as targets too."""
    config = Config(columns=config.columns)  # its datum and units are those of drilled wells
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
    key, count = Counter(map(name_key, names)).most_common(1)[0]
    if count > 1:
        name = next(name for name in names if name_key(name) == key)
        raise InputError(
            f"{path}: several rows are for '{name}'. Keep one, and add depths by --at."
        )
    return [_planned(name, path, tops, depths, config) for name in names]


def _planned(
    name: str, path: Path, tops: Sequence[Path], depths: Sequence[tuple[str, float]], config: Config
) -> PlannedWell:
    """One well, read as a drilled well's rows would be: as if it had an empty log in m."""
    metre = find_unit("depth", "m")
    assert metre
    index = Curve(Item("DEPT", "M"), np.array([0.0, 1]), np.array([b"0", b"1"]))
    header = {"V": (), "W": (Item("WELL", value=name),), "C": (index.item,), "P": ()}
    with collecting() as notices:
        well = Well(path.with_name("planned well"), "", header, (index,), metre)
        well, config = with_own_rows(well, config, tops, path)
        (row,) = rows_of(well_tables(path, config), well)
        key = next((key for key in ("target_depth", "total_depth") if key in row), "")
        own = float(depths_of(row, [key], well, "m", "")[0][0]) if key else np.nan
        if config.heatflow.heat_flow or config.heatflow.bht is not None:
            text = "A planned well takes its heat flow from the field, so its own was not used."
            warn(Kind.SETTING_UNUSED, text)
    datum, degc = config.datum, config.heatflow.surface_temperature
    height = np.nan if datum.height is None else datum.height
    site = Site(
        name,
        **asdict(well_position(well)),
        height=height,
        ground=(datum.elevation or np.nan) - (datum.height or 0),
        surface_temperature=np.nan if degc is None else degc,
    )
    targets = [*[(TARGET_DEPTH, own)] * (not np.isnan(own)), *depths]
    in_order = sorted(dict.fromkeys(well.tops), key=lambda top: top.top)
    # A planned well's depths are in m unless a heading says otherwise, so nothing was assumed.
    told = tuple(
        _without_log(each, bool(well.tops))
        for each in notices
        if each.code != Kind.DEPTH_UNIT_ASSUMED.name.lower()
    )
    return PlannedWell(site, tuple(targets), tuple(in_order), told)


def _without_log(said: Notice, has_tops: bool) -> Notice:
    """The warning, in words that suit a well with no log where a table of tops lacks it."""
    if said.code != Kind.NO_ROWS_FOR_WELL.name.lower() or has_tops:
        return said
    text = "--tops has no rows for this well, so the neighbours' tops were used, if they have any."
    return notice(Kind.NO_ROWS_FOR_WELL, text, "Name it there as in the table of planned wells.")
