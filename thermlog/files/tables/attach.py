"""Gives a well its rows of the tables that come with it: wells, tops, core and survey."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from thermlog.base.errors import InputError, NoRowsError
from thermlog.config import Config
from thermlog.files.las.run_notes import recorded_facts
from thermlog.notices import Kind, collecting, warn
from thermlog.records.well import Well
from thermlog.records.zones import config_for, to_metres
from thermlog.summaries.header import HeaderFacts

# The band of `heatflow` has a matrix of layers by layers, and takes 0.5 GB for this many.
_MOST_TOPS = 3000


def with_tables(
    well: Well,
    config: Config,
    tops: Sequence[Path],
    core: Path | None,
    wells: Path | None = None,
) -> Well:
    """The well with its rows of each table that is given, and the warnings from reading them."""
    with collecting(well.notices) as notices:
        well, config = with_own_rows(well, config, tops, wells)
        if core:
            from thermlog.files.tables.core import core_of, core_tables

            tables, settings = core_tables(core, config), config.core
            well = replace(well, core=core_of(tables, well, settings.depth_unit, settings.state))
        elif config.core.calibrate and not well.core:
            text = "core.calibrate is set but no core was given, so TC was left alone."
            warn(Kind.SETTING_UNUSED, text, "Add --core.")
    return replace(well, notices=tuple(notices))


def with_own_rows(
    well: Well, config: Config, tops: Sequence[Path], wells: Path | None
) -> tuple[Well, Config]:
    """The well with its rows of the tables of wells, tops and surveys, and its own config."""
    facts = well.facts or recorded_facts(well)
    well = replace(well, facts=facts if config.header.use else HeaderFacts())
    # Each reader is imported only if its table is given.
    if wells:
        from thermlog.files.tables.wells import with_well_row

        well = with_well_row(well, wells, to_metres(well, config_for(well, config)), config)
    config = config_for(well, config)
    if config.datum.survey:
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
