"""Gathers what a well's headers say, and uses it where the user gave nothing else."""

from functools import lru_cache

import numpy as np
from msgspec.structs import asdict, replace

from thermlog.config import Config
from thermlog.header.items import agreed
from thermlog.header.levels import SAME_LEVEL, header_levels
from thermlog.header.position import Position, coordinate, degrees, header_position
from thermlog.header.temperatures import header_readings
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Temperatures
from thermlog.records.well import FileHeader, Well
from thermlog.records.zones import to_metres
from thermlog.summaries.header import HeaderFacts


def header_facts(well: Well) -> HeaderFacts:
    """The facts that `run` recorded for the well, or else those on which its headers agree."""
    return well.facts or _agreed_facts(well.headers, well.curves[0].name.upper())


@lru_cache(1)  # each of a well's tables asks
def _agreed_facts(headers: tuple[FileHeader, ...], index: str) -> HeaderFacts:
    """The facts on which the headers agree. `index` is the mnemonic of depth."""
    position = asdict(header_position([item for header in headers for item in header.items]))
    if "TVD" in index or "SS" in index:  # the header's depths are along the hole, from the rig
        return HeaderFacts(**position)
    levels = [header_levels(header) for header in headers]
    doubts = [f"the datum: {each.doubt}" for each in levels if each.doubt]
    stated = np.array([(each.elevation, each.height, each.water) for each in levels]).T
    datum = [round(agreed(values, SAME_LEVEL), 3) for values in stated.tolist()]
    if (np.isnan(datum) & ~np.isnan(stated).all(axis=1)).any():
        datum, doubts = [np.nan] * 3, [*doubts, "the datum: the well's files state different ones"]
    elevation, height, water = map(float, datum)
    readings, left_out = header_readings(headers, height if height > 0 else 0)
    return HeaderFacts(
        **position,
        zero_elevation_m=elevation,
        datum_height_m=height,
        water_depth_m=water,
        temperatures=tuple(readings),
        left_out=tuple(dict.fromkeys(doubts + left_out)),
    )


def with_header(well: Well, config: Config) -> tuple[Well, Config, HeaderFacts]:
    """The well and its config with the header's facts filled in, and the facts that were taken.

    What the user gave comes first. With header.use off, nothing is taken.
    """
    own_tops = well.tops == well.file_tops
    if not config.header.use:
        well = replace(well, facts=HeaderFacts(), tops=() if own_tops else well.tops)
        return well, config, HeaderFacts()
    facts = header_facts(well)
    taken = replace(facts, tops=len(well.tops) * own_tops, **dict.fromkeys(well.position, np.nan))
    height, scale = facts.datum_height_m, to_metres(well, config)
    if config.datum.elevation is not None:
        taken = replace(taken, zero_elevation_m=np.nan)
    if config.datum.height is not None:
        taken = replace(taken, datum_height_m=np.nan, water_depth_m=np.nan)
    elif not np.isnan(height):
        config = replace(config, datum=replace(config.datum, height=height / scale))
        # `stress` cannot hold a sea above the log's zero.
        if not config.stress.water_depth and facts.water_depth_m <= height:
            water = facts.water_depth_m / scale
            config = replace(config, stress=replace(config.stress, water_depth=water))
    return replace(well, facts=facts), config, taken


def note_taken(taken: HeaderFacts) -> None:
    """Gives a note of what was taken from the header, and one of what was not believed."""
    said = {
        "the position": not np.isnan([taken.latitude, taken.x]).all(),
        f"the log's zero, {taken.datum_height_m:g} m above the ground or sea bed": (
            taken.datum_height_m >= 0
        ),
        f"{taken.water_depth_m:g} m of water": taken.water_depth_m > 0,
        f"{taken.tops} top{'s' * (taken.tops > 1)}": taken.tops > 0,
    }
    parts = [text for text, is_taken in said.items() if is_taken]
    parts += [
        f"{each.item} {each.temperature_degc:.1f} degC at {each.depth_m:.0f} m "
        f"({each.depth_item or 'the base of the log'})"
        for each in taken.temperatures
    ]
    if parts:
        text = f"Taken from the header: {'; '.join(parts)}."
        warn(Kind.HEADER_USED, text, "To take nothing, set header.use=false.")
    if taken.left_out:
        warn(Kind.HEADER_IN_DOUBT, f"Not taken from the header: {'; '.join(taken.left_out)}.")


def header_temperatures(well: Well) -> Temperatures | None:
    """The header's bottom-hole temperatures, uncorrected, at log depths in m; None if it has none.

    Open an output of `run` with `with_run_notes` or `with_run_settings` first.
    """
    if not (readings := header_facts(well).temperatures):
        return None
    depth, degc, shut_in, circulation = np.array(
        [(r.depth_m, r.temperature_degc, r.shut_in_h, r.circulation_h) for r in readings]
    ).T
    kind, error = np.full(len(depth), "bht"), np.full(len(depth), np.nan)
    return Temperatures(f"{well.source}'s header", depth, degc, kind, error, shut_in, circulation)


def well_position(well: Well) -> Position:
    """The well's position by its row in a table of wells, or else by its header."""
    facts = header_facts(well)
    given = {
        key: coordinate(text) if key in "xy" else degrees(text, 90 if key == "latitude" else 360)
        for key, text in well.position.items()
    }
    return replace(Position(facts.latitude, facts.longitude, facts.x, facts.y), **given)
