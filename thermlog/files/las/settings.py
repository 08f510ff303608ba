"""The config for a command that reads one of thermlog's own output files."""

from collections.abc import Mapping
from typing import Any

from thermlog.base.errors import ConfigError, InputError
from thermlog.base.units import FOOT
from thermlog.config import Config, build_config
from thermlog.config.build import merge
from thermlog.config.keys import PATH_KEYS
from thermlog.files.las.run_notes import recorded_settings
from thermlog.notices import Kind, warn
from thermlog.records.well import Well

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
    if replaced and command == "heatflow" and _in_situ(intervals) and not _in_situ(own):
        warn(
            Kind.SETTING_NOT_CARRIED,
            f"{well.source} was made with intervals that set insitu, and those given replace them.",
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


def _in_situ(intervals: list[dict[str, Any]]) -> bool:
    return any("insitu" in each for each in intervals)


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
