"""What a well's headers say of its position, datum and temperatures, and when that is used."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from msgspec.structs import asdict, replace

from thermlog.base.config import Config, keys_set
from thermlog.base.notices import Kind, warn
from thermlog.base.units import UNITS, duration, find_unit, moments
from thermlog.records.measurements import Temperatures
from thermlog.records.summaries.base import HeaderFacts, HeaderReading
from thermlog.records.well import Borehole, FileHeader, Item, Well
from thermlog.well.datum import SAME_LEVEL, header_levels
from thermlog.well.items import (
    TOTAL_DEPTHS,
    agreed,
    items_called,
    metres,
    mixes_feet_and_metres,
    number_and_unit,
)
from thermlog.well.position import Position, given_position, header_position
from thermlog.well.zones import to_metres

_TEMPERATURE = (
    "MRT BHT TMAX MAXT",
    r"(max\w*\.? (rec\w*\.? )?|bottom.?hole |max\w*\.? (rec\w*\.? )?bottom.?hole )temp",
)
# A description that shows the value to be something other than a thermometer's reading.
_NOT_MEASURED = r"estimat|assum|default|rating|rated|limit|gradient|depth|source|extrapol|correct"
_DEPTHS = (
    ("BHTD BHTDEP", r"depth (of|at) (bht|max\w*\.? (rec\w*\.? )?temp)|bht depth"),
    *TOTAL_DEPTHS,
    ("BLI", r"bottom log(ged)? interval"),
)
_SHUT_IN = "TSC", r"(time|hours) since circ|shut.?in time"
_CIRCULATION = "", r"circ\w*\.? (time|duration)(?!.*(stop|end))|(duration|length) of circ"
_STOPPED, _ON_BOTTOM = ("TCS", "DCS"), ("TLAB TLOB", "DLAB")  # a clock time, and its date
_RUN_IN_MNEMONIC = re.compile(r"_?R?\[?(\d+)\]?$")
_RUN_IN_DESCRIPTION = re.compile(r"\|\s*\w+\[(\d+)\]")
_SAME_TEMPERATURE = 3  # K between two thermometers of one run
_SAME_BOTTOM = 0.02  # of the depth
_SHALLOWEST = 200  # m; higher up, a thermometer shows the mud's temperature and not the rock's
_LONGEST_WAIT = 240  # hours from circulation to logging
# The coolest and the warmest geotherm believed: degC at the surface, and K/m. Both are judgements.
_COOLEST, _WARMEST, _HOTTEST = (0, 0.012), (40, 0.15), 400
_HIGHEST_RIG_AT_SEA = 70  # m above the sea; a log whose zero lies higher was run on land


def is_on_land(well: Borehole, config: Config) -> bool:
    """Whether the datum shows that the ground lies above sea level."""
    datum, scale = config.datum, to_metres(well, config)
    zero = datum.elevation * scale if datum.elevation else header_facts(well).zero_elevation_m
    return bool(zero > (datum.height * scale if datum.height else _HIGHEST_RIG_AT_SEA))


def with_header(well: Well, config: Config) -> tuple[Well, Config, HeaderFacts]:
    """The well and its config with the header's facts filled in, and the facts that were taken.

    What the user gave comes first. With header.use off, nothing is taken.
    """
    own_tops = well.tops == well.file_tops
    if not config.header.use:
        well = replace(well, facts=HeaderFacts(), tops=() if own_tops else well.tops)
        return well, config, HeaderFacts()
    facts = header_facts(well)
    unknown = {key: getattr(Position(), key) for key in given_position(well.position)}
    taken = replace(facts, tops=len(well.tops) * own_tops, **unknown)
    height, scale = facts.datum_height_m, to_metres(well, config)
    if "datum.elevation" in keys_set(config):
        taken = replace(taken, zero_elevation_m=np.nan)
    if config.datum.height is not None:
        taken = replace(taken, datum_height_m=np.nan, water_depth_m=np.nan)
    elif not np.isnan(height):
        config = replace(config, datum=replace(config.datum, height=height / scale))
        # `stress` cannot hold a sea above the log's zero.
        if facts.water_depth_m <= height and not config.stress.water_depth:
            water = facts.water_depth_m / scale
            config = replace(config, stress=replace(config.stress, water_depth=water))
    return replace(well, facts=facts), config, taken


def header_facts(well: Borehole) -> HeaderFacts:
    """The facts that `run` recorded for the well, or else those on which its headers agree."""
    if isinstance(well, Well) and not well.facts:
        return _agreed_facts(well.headers, well.curves[0].name.upper(), well.tests)
    return well.facts or HeaderFacts()


@lru_cache(1)  # each of a well's tables asks
def _agreed_facts(
    headers: tuple[FileHeader, ...], index: str, tests: tuple[HeaderReading, ...]
) -> HeaderFacts:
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
    surface = height if height > 0 else 0
    readings, left_out = _readings(headers, surface)
    for test in tests:
        if _is_possible(test.temperature_degc, test.depth_m - surface):
            readings.append(test)
        else:
            left_out.append(f"{test.item}: not possible at {test.depth_m:.0f} m")
    return HeaderFacts(
        **position,
        zero_elevation_m=elevation,
        datum_height_m=height,
        water_depth_m=water,
        temperatures=tuple(readings),
        left_out=tuple(dict.fromkeys(doubts + left_out)),
    )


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
    """The header's temperatures, uncorrected, at log depths in m; None if it has none.

    Open an output of `run` with `with_run_notes` or `with_run_settings` first.
    """
    readings = header_facts(well).temperatures
    return as_temperatures(f"{well.source}'s header", readings) if readings else None


def as_temperatures(source: str, readings: Sequence[HeaderReading]) -> Temperatures:
    """A header's readings in order of depth, with no errors stated."""
    depth, degc, shut_in, circulation = np.array(
        [(r.depth_m, r.temperature_degc, r.shut_in_h, r.circulation_h) for r in readings]
    ).T
    kind, error = np.array([each.kind for each in readings]), np.full(len(depth), np.nan)
    return Temperatures(source, depth, degc, kind, error, shut_in, circulation).in_order()


def well_position(well: Borehole) -> Position:
    """The well's position by its row in a table of wells, or else by its header."""
    facts = header_facts(well)
    in_header = Position(*(getattr(facts, key) for key in Position.__struct_fields__))
    return replace(in_header, **given_position(well.position))


def elevation_of_zero(well: Borehole, config: Config) -> float:
    """The log's zero in m above sea level, by the config or else the header; NaN if unknown."""
    given = config.datum.elevation
    return header_facts(well).zero_elevation_m if given is None else given * to_metres(well, config)


def _readings(
    headers: Sequence[FileHeader], surface: float
) -> tuple[list[HeaderReading], list[str]]:
    """The readings of all runs in all headers, each once, and why others were left out.

    `surface` is the log depth of the ground or sea bed, in m.
    """
    readings, doubts = [], []
    for header in headers:
        for run in _runs(header):
            found = [
                _reading(item, run, header, surface)
                for item in items_called(run, *_TEMPERATURE)
                if not re.search(_NOT_MEASURED, item.description.lower())
                and number_and_unit(item)[0] > 0
            ]
            doubts += [each for each in found if isinstance(each, str)]
            sound = [each for each in found if not isinstance(each, str)]
            if sound and np.isnan(agreed([r.temperature_degc for r in sound], _SAME_TEMPERATURE)):
                doubts.append(f"{sound[0].item}: one run states temperatures that differ")
            else:
                readings += sound[:1]
    return _each_once(readings, doubts), list(dict.fromkeys(doubts))


def _runs(header: FileHeader) -> list[list[Item]]:
    """The items of each logging run, with the run's number taken off their mnemonics.

    A run is told by a number (BHT2, BHT_2, or "| RUN[2]" in LAS 3.0), or by each item coming once
    for each RUN. Numbered items with no depth or time of their own are thermometers of one run.
    """
    runs: dict[str, list[Item]] = {"": []}
    count = len(items_called(header.items, "RUN"))
    names = [item.mnemonic.upper() for item in header.items]
    for at, item in enumerate(header.items):
        tag = _RUN_IN_MNEMONIC.search(names[at])
        number = tag or _RUN_IN_DESCRIPTION.search(item.description)
        run = number[1] if number else ""
        if not run and count > 1 and names.count(names[at]) == count:
            run = str(names[: at + 1].count(names[at]))
        runs.setdefault(run, []).append(replace(item, mnemonic=names[at][: tag and tag.start()]))
    shared, apart = runs.pop(""), []
    for items in runs.values():
        own = any(items_called(items, *each) for each in (*_DEPTHS, _SHUT_IN, _ON_BOTTOM[:1]))
        if own and items_called(items, *_TEMPERATURE):
            apart.append(items)
        else:
            shared += items
    if not apart:
        return [shared]
    # A run that has only its own time went to the bottom that the whole header states.
    common = [item for item in shared if not items_called([item], *_TEMPERATURE)]
    placed = [any(items_called(items, *each) for each in _DEPTHS) for items in apart]
    return [shared, *(run if own else run + common for run, own in zip(apart, placed, strict=True))]


def _reading(
    item: Item, run: Sequence[Item], header: FileHeader, surface: float
) -> HeaderReading | str:
    """An item as a reading, or else why it is none.

    A value with no unit is taken if it is possible in only one of degC and degF.
    """
    value, label = number_and_unit(item)
    said = f"{item.mnemonic} {value:g} {label}".strip()
    depth, depth_item = next(_depths(run, header), (header.base, ""))
    if not _SHALLOWEST <= depth - surface < 2 * header.base or mixes_feet_and_metres(header):
        return f"{said}: its depth is in doubt, or too shallow"
    unit = find_unit("temperature", label)
    possible = [
        degc
        for each in ([unit] if unit else [] if label else UNITS["temperature"][:2])
        if _is_possible(degc := float(each.convert(np.array(value))), depth - surface)
    ]
    if len(possible) != 1:
        return f"{said}: {f'not possible at {depth:.0f} m' if unit else 'its unit is unknown'}"
    times = _shut_in(run), _hours(run, _CIRCULATION)
    return HeaderReading(item.mnemonic, round(possible[0], 2), round(depth, 2), depth_item, *times)


def _is_possible(degc: float, burial: float) -> bool:
    """Whether a temperature lies between the coolest and the warmest geotherm, at a depth in m."""
    coolest, warmest = (top + slope * burial for top, slope in (_COOLEST, _WARMEST))
    return coolest <= degc <= min(warmest, _HOTTEST)


def _depths(run: Sequence[Item], header: FileHeader) -> Iterator[tuple[float, str]]:
    """The run's depths in m with their mnemonics, best first; NaN where one has rival values."""
    for names in _DEPTHS:
        if items := [item for item in items_called(run, *names) if metres(item, header) > 0]:
            depths = [metres(item, header) for item in items]
            yield agreed(depths, _SAME_BOTTOM * depths[0]), items[0].mnemonic


def _hours(run: Sequence[Item], names: tuple[str, str]) -> float:
    """A duration in hours that the run states with its unit, or as hours and minutes; else NaN."""
    found = [duration(item.value, item.unit) for item in items_called(run, *names)]
    return agreed([hours for hours in found if 0 < hours <= _LONGEST_WAIT], 0.1)


def _shut_in(run: Sequence[Item]) -> float:
    """Hours since circulation: as stated, or between two clock times that both have a date."""
    if not np.isnan(stated := _hours(run, _SHUT_IN)):
        return stated
    stopped, logged = _moment(run, *_STOPPED), _moment(run, *_ON_BOTTOM)
    waits = [(logged[order] - stopped[order]) / 3600 for order in stopped.keys() & logged.keys()]
    return agreed([hours for hours in waits if 0 < hours <= _LONGEST_WAIT], 0.1)


def _moment(run: Sequence[Item], time: str, date: str) -> dict[str, float]:
    """The `moments` of a time, whose date may be in another item. Empty if the run has several."""
    times, dates = ({item.value for item in items_called(run, names)} for names in (time, date))
    if len(times) != 1 or len(dates) > 1:
        return {}
    return moments(*times) or moments(" ".join([*times, *dates]))


def _each_once(readings: Sequence[HeaderReading], doubts: list[str]) -> list[HeaderReading]:
    """The readings without their copies, shallow to deep.

    The files of one run repeat its temperature. One value at two stated depths was copied from run
    to run, and is left out and added to `doubts`.
    """
    kept = []
    for degc in {round(each.temperature_degc, 1) for each in readings}:
        same = [each for each in readings if round(each.temperature_degc, 1) == degc]
        best = max(same, key=lambda r: (bool(r.depth_item), r.shut_in_h > 0, r.depth_m))
        if all(r.depth_m > (1 - 5 * _SAME_BOTTOM) * best.depth_m for r in same if r.depth_item):
            kept.append(best)
        else:
            doubts.append(f"{best.item} {degc:g} degC: it is stated for several depths")
    return sorted(kept, key=lambda each: (each.depth_m, each.temperature_degc))
