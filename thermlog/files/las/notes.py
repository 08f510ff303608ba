"""The notes in ~Other through which `run` passes a well and its settings on to later commands."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from functools import lru_cache
from typing import Any

import numpy as np
from msgspec import ValidationError, convert
from msgspec.structs import asdict, astuple, replace

from thermlog.base.catalog import ROCKS
from thermlog.base.config import Config, build_config
from thermlog.base.config.build import merge
from thermlog.base.config.keys import PATH_KEYS
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, warn
from thermlog.base.units import FOOT
from thermlog.records.checksums import TABLES_NOTE
from thermlog.records.measurements import Description, Survey
from thermlog.records.summaries.base import HeaderFacts, from_json, plain
from thermlog.records.well import Top, Well
from thermlog.well.zones import formations_named

_KEYS = ("file names", "position", "top", "survey", "station", "rock", "elsewhere")
_FACTS = "header: "

# The keys that limit an [[interval]] to part of a well.
_PLACES = ("top", "base", "formation")
# Settings given in the config's depth unit, which are converted if that changes.
_IN_DEPTH_UNIT = (
    *(("datum", key) for key in ("height", "elevation", "total_depth", "final_vertical_depth")),
    ("stress", "water_depth"),
    *(("heatflow", key) for key in ("depth", "temperature_shift", "bht_depth")),
)
# Pairs of keys that exclude each other: giving either one drops the inherited pair.
_ALTERNATIVES = (
    ("heatflow", "surface_temperature", "temperature"),
    ("stress", "pressure_gradient", "pressure_table"),
)


def well_notes(well: Well, config: Config) -> Iterator[str]:
    """Lines of the form "key: JSON value" for the well's file names, position, tops and survey.

    What was described of its formations, and of the rock above and below the log, goes with them.
    "elsewhere" is a formation of the config that only other wells have.
    """
    entries: list[tuple[str, object]] = [("file names", well.file_names)]
    entries += [("position", well.position)] * bool(well.position)
    entries += [("top", astuple(top)) for top in well.tops]
    # Of two rows for one formation the later counts, so the field's come first.
    for each in sorted(well.descriptions, key=lambda each: not each.pooled.any()):
        within = (each.top >= well.depth.min()) & (each.base <= well.depth.max())
        entries += [("rock", row) for row in _rock_rows(each.take(~within))]
    own = {top.name for top in well.tops}
    entries += [("elsewhere", n) for n in formations_named(well, config.interval) if n not in own]
    if survey := well.survey:
        stations = np.column_stack(
            [survey.along, survey.vertical, survey.inclination, survey.azimuth]
        )
        entries += [("survey", survey.source), *(("station", row) for row in stations.tolist())]
    yield from (f"{key}: {json.dumps(value)}" for key, value in entries)
    # The one header of a merged well does not show which of its files stated what.
    if well.facts and (well.part_headers or plain(well.facts) != plain(HeaderFacts())):
        yield _FACTS + json.dumps(plain(well.facts))


def _rock_rows(description: Description) -> Iterator[tuple[float, float, str, dict[str, float]]]:
    """The top, base, formation and shares of rock of each row that names a rock."""
    places = (each.tolist() for each in (description.top, description.base, description.formation))
    for row, (top, base, formation) in enumerate(zip(*places, strict=True)):
        if rocks := {
            k: round(float(v[row]), 3) for k, v in description.rocks.items() if v[row] > 0
        }:
            yield top, base, formation, rocks


def _description(source: str, rows: Sequence[Any]) -> Description:
    """The inverse of `_rock_rows`."""
    typed = convert(rows, list[tuple[float, float, str, dict[str, float]]])
    top, base, formation, shares = zip(*typed, strict=True)
    rocks = {rock: np.array([each.get(rock, 0) for each in shares], float) for rock in ROCKS}
    places = np.array(top, float), np.array(base, float), np.array(formation, str)
    return Description(source, *places, rocks, {}, np.zeros(len(top), bool))


def recorded_facts(well: Well) -> HeaderFacts | None:
    """What `run` found in the well's headers; None if it recorded nothing."""
    lines = (line for line in well.provenance.get("run", ()) if line.startswith(_FACTS))
    try:
        return next((from_json(x.removeprefix(_FACTS).encode(), HeaderFacts) for x in lines), None)
    except ValueError:
        raise _edited(well) from None


def tables_note(checksums: Mapping[str, str]) -> str:
    """The line that holds the checksum of the well's rows in each kind of table."""
    return TABLES_NOTE + json.dumps(checksums)


def recorded_tables(well: Well) -> dict[str, str] | None:
    """The checksums that `tables_note` recorded; None in a file from before they were."""
    lines = [x for block in well.provenance.values() for x in block if x.startswith(TABLES_NOTE)]
    try:
        tables = [dict(json.loads(line.removeprefix(TABLES_NOTE))) for line in lines]
    except (ValueError, TypeError):
        raise _edited(well) from None
    return {kind: sha256 for each in tables for kind, sha256 in each.items()} if lines else None


def with_run_notes(well: Well) -> Well:
    """The well with the file names, position, tops and survey that `well_notes` recorded."""
    if not well.provenance:
        return well
    found: dict[str, list[Any]] = {key: [] for key in _KEYS}
    try:
        for line in well.provenance.get("run", ()):
            key, _, value = line.partition(": ")
            if key in found:
                found[key].append(json.loads(value))
        # Version 0.1.0 did not record the name, but its outputs are named after it.
        names = found["file names"] or [[re.sub(r"(?<=.)_(tc|temp|stress)$", "", well.path.stem)]]
        return replace(
            well,
            facts=recorded_facts(well),
            first_names=convert(names[0], tuple[str, ...]),
            position=convert(dict(*found["position"]), dict[str, str]),
            tops=tuple(convert(asdict(Top(*each)), Top) for each in found["top"]) or well.tops,
            descriptions=(_description(well.source, found["rock"]),) if found["rock"] else (),
            field_formations=tuple(map(str, found["elsewhere"])),
            survey=Survey(
                str(found["survey"][0]), *np.array(convert(found["station"], list[list[float]])).T
            )
            if found["station"]
            else None,
        )
    except (ValueError, TypeError, IndexError, ArithmeticError, RecursionError, ValidationError):
        raise _edited(well) from None


def recorded_settings(well: Well) -> list[dict[str, Any]]:
    """The configs that `run` and then `heatflow` recorded in the file, as TOML tables.

    A key that names a file holds its name without the folder.
    """
    blocks: Iterator[Sequence[str]] = (
        well.provenance.get(name, ()) for name in ("run", "heatflow")
    )
    try:
        texts = ("\n".join(b[b.index("config:") + 1 :]) for b in blocks if "config:" in b)
        return [deepcopy(_toml(text)) for text in texts]
    except (tomllib.TOMLDecodeError, RecursionError):
        raise _edited(well) from None
    except ConfigError as error:
        raise InputError(f"{well.source}: with the settings that made it: {error}") from None


@lru_cache(8)  # the wells of a batch share their config
def _toml(text: str) -> dict[str, Any]:
    """The table of a recorded config, checked before anything computes with its values."""
    build_config(table := tomllib.loads(text))
    return table


def _edited(well: Well) -> InputError:
    return InputError(f"{well.source}: thermlog's notes in ~Other are damaged. Run it again.")


def inherited_config(well: Well, given: Mapping[str, Any], command: str) -> Config:
    """The settings that made the file, overridden by those `given` now.

    Settings that name a file cannot be inherited. A warning says so where `command` would use one.
    """
    layers = recorded_settings(well)
    if not layers:
        return build_config(given)
    table: dict[str, Any] = {}
    lost = {key: name for layer in layers for key, name in _without_files(layer).items()}
    for layer in layers:
        layer.get("units", {}).pop("depth", None)  # the output file states the true depth unit
        # Intervals that cover a whole well were merged into the top level already.
        layer["interval"] = [each for each in layer.get("interval", ()) if each.keys() & _PLACES]
    # Take the intervals from run: heatflow records only its own keys of each.
    intervals = layers[0]["interval"]
    for later in (*layers, given):
        table = _overridden(table, later, well)
    for each in intervals:
        if (unit := layers[0].get("depth_unit", well.depth_unit.name)) in ("m", "ft"):
            each.setdefault("depth_unit", unit)
    own = list(given.get("interval", ()))
    replaced = any(each.keys() & _PLACES for each in own)
    table["interval"] = own if replaced else [*intervals, *own]
    if replaced and command == "heatflow" and (dropped := _of_heat(intervals) - _of_heat(own)):
        warn(
            Kind.SETTING_NOT_CARRIED,
            f"{well.source} was made with intervals that set {' and '.join(sorted(dropped))}, and "
            "those given replace them.",
            "Give these again too.",
        )
    for (title, key), name in lost.items():
        if title == command and key not in given.get(title, {}):
            warn(
                Kind.SETTING_NOT_CARRIED,
                f"{well.source} was made with {title}.{key} = {name}, a file that is not carried "
                "over.",
                "Give it again.",
            )
    if ("datum", "survey") in lost and not well.survey and "survey" not in given.get("datum", {}):
        warn(
            Kind.SETTING_NOT_CARRIED,
            f"{well.source} was made with datum.survey, which it does not hold.",
            "Give it again.",
        )
    try:
        return build_config(table)
    except ConfigError as error:
        raise InputError(f"{well.source}: with the settings that made it: {error}") from None


def _of_heat(intervals: list[dict[str, Any]]) -> set[str]:
    """The tables that these intervals set, of those that `heatflow` reads by interval."""
    return {title for each in intervals for title in ("insitu", "reservoir") if title in each}


def _without_files(table: dict[str, Any]) -> dict[tuple[str, str], str]:
    """Removes the keys that name a file, whose folder is not recorded, and returns their values."""
    return {
        (title, key): scope[title].pop(key)
        for scope in (table, *table.get("interval", ()))
        for title, key in PATH_KEYS
        if scope.get(title, {}).get(key, "example") != "example"
    }


def _overridden(earlier: dict[str, Any], later: Mapping[str, Any], well: Well) -> dict[str, Any]:
    """The earlier settings merged with the later, whose values and depth unit take precedence."""
    metres = {"m": 1, "ft": FOOT, None: well.depth_unit.factor}
    old = earlier.get("depth_unit")
    scale = metres[old] / metres[later.get("depth_unit", old)]
    for title, key in _IN_DEPTH_UNIT:
        if key in earlier.get(title, {}):
            earlier[title][key] *= scale
    for title, one, other in _ALTERNATIVES:
        if later.get(title, {}).keys() & {one, other}:
            keys = earlier.get(title, {})
            earlier[title] = {key: keys[key] for key in keys if key not in (one, other)}
    return merge(earlier, later)
