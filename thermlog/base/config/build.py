"""Builds a checked Config, says in plain words which key is wrong, and writes one as TOML."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, combinations
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from thermlog.base.catalog import MODEL_GROUPS, ROCKS
from thermlog.base.config.keys import COLUMN_TABLES, PATH_KEYS, WHOLE_WELL_TABLES, Config, Interval
from thermlog.base.config.kinds import watching
from thermlog.base.errors import ConfigError, suggest
from thermlog.base.log_kinds import LOGS
from thermlog.base.units import find_unit, metres_per, unit_names

# The keys that say where an interval applies. Its other keys are settings.
INTERVAL_KEYS = ("name", "top", "base", "formation", "well")


@watching()
def build_config(table: Mapping[str, Any]) -> Config:
    """A checked Config from nested dicts, as TOML gives them. Raises ConfigError for a fault."""
    table, entries = _with_whole_codes(table), table.get("interval", [])
    if not isinstance(entries, list | tuple) or not all(isinstance(e, dict) for e in entries):
        raise ConfigError("interval: write each interval under [[interval]], with two brackets.")
    config = _convert({key: value for key, value in table.items() if key != "interval"})
    intervals = tuple(_interval(config, entry, index) for index, entry in enumerate(entries, 1))
    _refuse_overlaps(intervals, config)
    return msgspec.structs.replace(config, interval=intervals)


def _with_whole_codes(table: Mapping[str, Any]) -> Mapping[str, Any]:
    """The table with each code of its legend as one key. TOML splits 310.25 at its point."""
    keys = table.get("lithology")
    if not isinstance(keys, Mapping) or not isinstance(keys.get("codes"), Mapping):
        return table
    codes = {".".join(map(str, path)): text for path, text in leaves(keys["codes"])}
    return {**table, "lithology": {**keys, "codes": codes}}


@watching()
def override(config: Config, settings: Mapping[str, Any]) -> Config:
    """The config with the keys in the nested dict `settings` changed, and checked again."""
    table = msgspec.to_builtins(msgspec.structs.replace(config, interval=()))
    return msgspec.structs.replace(_convert(merge(table, settings)), interval=config.interval)


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it. Tables are merged key by key, at any depth."""
    merged = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = merge(merged[key], value) if both_tables else value
    return merged


def config_lines(config: Config, only: tuple[str, ...] | None = None) -> list[str]:
    """The config as ASCII lines of TOML. A file is given by its name, without its folder.

    `only` names the top-level keys and tables to keep, within the intervals too.
    """
    top, intervals = _toml_of(msgspec.msgpack.encode(config), only)
    return [*top.values(), *chain.from_iterable(intervals)]


@lru_cache(16)  # each well of a batch asks several times
def _toml_of(
    packed: bytes, only: tuple[str, ...] | None = None
) -> tuple[dict[str, str], list[list[str]]]:
    """The top level's lines by dotted key, and each interval's lines.

    It takes the config as MessagePack, because a Config holds dicts and cannot key a cache.
    """

    def chosen(table: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in table.items() if only is None or key in only}

    table = msgspec.msgpack.decode(packed)
    intervals = []
    for interval in table.pop("interval"):
        settings = chosen(interval.pop("settings"))
        intervals.append(["[[interval]]", *(line for _, line in _toml_lines(interval | settings))])
    return dict(_toml_lines(chosen(table))), intervals


def changed_lines(config: Config) -> list[str]:
    """The TOML line of each key that differs from its default, then each interval as one text."""
    top, intervals = _toml_of(msgspec.msgpack.encode(config))
    changed = keys_set(config)
    return [*(line for key, line in top.items() if key in changed), *map("\n".join, intervals)]


def keys_set(config: Config) -> set[str]:
    """The dotted names of the top-level keys that differ from their defaults."""
    return set(_keys_set(msgspec.msgpack.encode(config)))


@lru_cache(16)
def _keys_set(packed: bytes) -> frozenset[str]:
    both = packed, msgspec.msgpack.encode(Config())
    given, default = (dict(leaves(msgspec.msgpack.decode(each))) for each in both)
    return frozenset(
        ".".join(path)
        for path, value in given.items()
        # Python takes 1.0 and true for equal.
        if value != default.get(path) or (value is True) != (default.get(path) is True)
    )


def unless_set(config: Config, advice: str, *keys: str) -> str:
    """`advice`, or an empty text if the user has already set all of `keys`."""
    return "" if keys_set(config).issuperset(keys) else advice


def _toml_lines(table: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The dotted name and the TOML line of each key that has a value."""
    for path, value in leaves(table):
        if value not in (None, "", (), []):
            shown = Path(value).name if path in PATH_KEYS else value
            keys = (key if re.fullmatch(r"[\w-]+", key, re.A) else json.dumps(key) for key in path)
            yield ".".join(path), f"{'.'.join(keys)} = {json.dumps(shown)}"


def leaves(table: Mapping[str, Any], *path: str) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Each value in nested tables, with the path of keys that leads to it."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from leaves(value, *path, key)
        else:
            yield (*path, key), value


def _is_finite(value: object) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_finite, value))
    return not isinstance(value, float) or math.isfinite(value)


def _typed(table: Mapping[str, Any], kind: type[msgspec.Struct]) -> Any:
    """A table as the struct `kind`, or a ConfigError that says which key is wrong."""
    for path, value in leaves(table):
        if not _is_finite(value):
            raise ConfigError(f"{'.'.join(path)} = {value} is not a finite number.")
    try:
        return msgspec.convert(table, kind)
    except msgspec.ValidationError as error:
        raise ConfigError(explain(table, kind) or f"{error}.") from None


def _convert(table: Mapping[str, Any]) -> Config:
    """A table without intervals as a Config, with all its checks made."""
    _check_columns(table.get("columns", {}))
    config: Config = _typed(table, Config)
    _check_logs(config)
    _check_values(config)
    return config


def _check_columns(columns: object) -> None:
    """Refuses an unknown table under `[columns]`. Each reader checks the keys of its own."""
    example = 'as in columns.tops.well = "WLBR_ID"'
    if not isinstance(columns, Mapping):
        raise ConfigError(f"columns: name a table and a column, {example}.")
    for title, headings in columns.items():
        if title not in COLUMN_TABLES:
            raise ConfigError(f"unknown key 'columns.{title}'. {suggest(title, COLUMN_TABLES)}")
        if not isinstance(headings, Mapping) or not all(
            isinstance(heading, str) and heading.strip() for heading in headings.values()
        ):
            raise ConfigError(f"columns.{title}: give each column's heading in quotes, {example}.")


def _check_logs(config: Config) -> None:
    """Refuses an unknown log under `[curves]`, `[aliases]` or `[units]`, and an unknown unit."""
    quantities = {name: log.quantity for name, log in LOGS.items()}
    for title in ("curves", "aliases", "units"):
        known = quantities | ({"depth": "depth"} if title == "units" else {})
        for name, value in getattr(config, title).items():
            if (title, name) == ("curves", "lithology"):
                continue
            if (title, name) == ("curves", "minerals"):
                if value.lower() == "none":
                    continue
                raise ConfigError(
                    'curves.minerals can only be "none". Name a curve with minerals.NAME.curve.'
                )
            if name not in known:
                raise ConfigError(f"unknown key '{title}.{name}'. {suggest(name, known)}")
            if title == "units" and not find_unit(known[name], value):
                choices = unit_names(known[name])
                raise ConfigError(f"units.{name}: '{value}' is not one of {choices}.")


def _check_values(config: Config) -> None:
    """Refuses what the types of the keys cannot rule out, such as two values that conflict."""
    for name in config.models.keys() - (rocks := (*ROCKS, *MODEL_GROUPS)):
        raise ConfigError(f"unknown key 'models.{name}'. {suggest(name, rocks)}")
    for name in config.scales.keys() - (scaled := ("nphi", "rhob", "dt")):
        raise ConfigError(f"unknown key 'scales.{name}'. {suggest(name, scaled)}")
    try:
        "a".encode(config.encoding or "utf-8")
    except (LookupError, ValueError):
        raise ConfigError(
            f"encoding: '{config.encoding}' is not known. Try gbk or cp1250."
        ) from None
    shale, porosity, equation = config.shale, config.porosity, config.fuchs.equation
    clean, dirty = shale.gr_clean, shale.gr_shale
    if isinstance(clean, float) and isinstance(dirty, float) and clean >= dirty:
        raise ConfigError(f"shale.gr_clean ({clean:g}) must be below shale.gr_shale ({dirty:g}).")
    for key, point in (("gr_clean", clean), ("gr_shale", dirty)):
        steps = ((0, point),) if isinstance(point, float) else point or ()
        if any(value < 0 for _, value in steps):
            raise ConfigError(f"shale.{key}: gamma ray cannot be negative.")
        if list(steps) != sorted(steps):
            raise ConfigError(f"shale.{key}: list the steps from shallow to deep.")
    if shale.sp_clean is not None and shale.sp_clean == shale.sp_shale:
        raise ConfigError("shale.sp_clean and shale.sp_shale must differ.")
    if equation is not None and not re.fullmatch(r"A([1-9]|[1-6]\d|7[0-7])", equation):
        raise ConfigError(f'fuchs.equation: \'{equation}\' is not one of "A1" to "A77".')
    if "resistivity" in porosity.method and porosity.rw is None:
        raise ConfigError(f"porosity.method = '{porosity.method}' needs porosity.rw, in ohm m.")
    gradients = {
        "brine.gradient": config.brine.gradient,
        "stress.temperature_gradient": config.stress.temperature_gradient,
    }
    for key, gradient in gradients.items():
        if gradient and gradient < 1:
            raise ConfigError(f"{key} = {gradient:g} is too small: it is in K/km, such as 30.")
    if sum(mineral.fraction for mineral in config.minerals.values()) >= 1:
        raise ConfigError("minerals: the fractions must add up to less than 1.")


def _interval(config: Config, entry: Mapping[str, Any], index: int) -> Interval:
    """One checked `[[interval]]` entry. `index` counts from 1, and names it in an error."""
    label = f"interval {index}" + (f" ({entry['name']})" if "name" in entry else "")
    settings = {k: v for k, v in _with_whole_codes(entry).items() if k not in INTERVAL_KEYS}
    keys = (*INTERVAL_KEYS, *(key for key in Config.__struct_fields__ if key != "interval"))
    try:
        for key, value in settings.items():
            if key not in keys:
                hint = explain({key: value}, Config, also=INTERVAL_KEYS)
                raise ConfigError(hint or "an interval cannot hold another.")
        place = {key: entry[key] for key in INTERVAL_KEYS if key in entry}
        interval: Interval = _typed(place | {"settings": settings}, Interval)
        override(config, settings)
        if interval.formation and (interval.top, interval.base) != (None, None):
            raise ConfigError("give either a formation or top and base, not both.")
        if interval.top is not None and interval.base is not None and interval.top >= interval.base:
            raise ConfigError(f"top ({interval.top:g}) must be less than base ({interval.base:g}).")
        wide = [key for key in WHOLE_WELL_TABLES if key in settings]
        wide += ["curves.lithology"] * ("lithology" in settings.get("curves", ()))
        if wide and not interval.whole_well:
            raise ConfigError(
                f"'{wide[0]}' holds for a whole well. Move it above the first [[interval]], "
                "or into an interval that has only a 'well'."
            )
    except ConfigError as error:
        raise ConfigError(f"{label}: {error}") from None
    return interval


def _refuse_overlaps(intervals: tuple[Interval, ...], config: Config) -> None:
    """Refuses intervals whose depths overlap, as far as that shows without a well.

    `records.zones.make_zones` checks again with each well's tops and depth unit.
    """
    spans = []
    for index, interval in enumerate(intervals, 1):
        if not interval.formation and not interval.whole_well:
            unit = interval.settings.get("depth_unit", config.depth_unit)
            scale = metres_per(unit)
            top = -math.inf if interval.top is None else interval.top * scale
            base = math.inf if interval.base is None else interval.base * scale
            scope = (interval.well, unit is None)
            spans.append((interval.name or str(index), top, base, scope))
    for first, second in combinations(spans, 2):
        (one, top, base, scope), (two, other_top, other_base, other_scope) = first, second
        if scope == other_scope and max(top, other_top) < min(base, other_base) - 1e-9:
            raise ConfigError(f"intervals '{one}' and '{two}' overlap. Change a top or a base.")


def named_files(config: Config, *titles: str) -> list[Path]:
    """The files that the tables `titles` name, at the top level or in any interval."""
    scopes = [{title: msgspec.structs.asdict(getattr(config, title)) for title in titles}]
    scopes += [interval.settings for interval in config.interval]
    names = (
        s.get(title, {}).get(key) for s in scopes for title, key in PATH_KEYS if title in titles
    )
    return [Path(name) for name in names if name and name != "example"]


def declared_keys(kind: type[msgspec.Struct], prefix: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Yields the dotted name, type and default of each key in a table and its subtables."""
    for field in msgspec.structs.fields(kind):
        if table := _table_of(field.type):
            named = "" if table is field.type else "NAME."
            yield from declared_keys(table, f"{prefix}{field.name}.{named}")
        elif field.name not in ("interval", "settings"):
            yield prefix + field.name, field.type, field.default


def explain(
    table: Mapping[str, Any], kind: type[msgspec.Struct], prefix: str = "", also: Sequence[str] = ()
) -> str:
    """A message on the first fault in a table that should match `kind`; empty if there is none.

    `prefix` is the table's dotted path, and `also` holds more keys to suggest for an unknown one.
    """
    types = {field.name: field.type for field in msgspec.structs.fields(kind)}
    for key, value in table.items():
        path = prefix + key
        if key not in types:
            elsewhere = [full for full, _, _ in declared_keys(kind) if full.endswith(f".{key}")]
            hint = suggest("base" if key == "bottom" else key, [*types, *also])
            if prefix and key in Config.__struct_fields__:
                hint = f"Move '{key}' above the first [table]."
            return f"unknown key '{path}'. " + (
                f"Did you mean '{elsewhere[0]}'?" if elsewhere else hint
            )
        inner = _table_of(types[key])
        if inner and not isinstance(value, Mapping):
            example = next(declared_keys(inner))[0]
            return f"'{path}' is a table of keys, such as '{path}.{example}', not one value."
        if inner is types[key]:
            fault = explain(value, inner, f"{path}.")
        elif inner:
            faults = (
                explain(entry, inner, f"{path}.{name}.")
                if isinstance(entry, Mapping)
                else f"'{path}.{name}' is a table of keys, such as '{path}.{name}.tc'."
                for name, entry in value.items()
            )
            fault = next(filter(None, faults), "")
        else:
            fault = _wrong_value(path, value, types[key])
        if fault:
            return fault
    return ""


def accepted(annotation: Any) -> str:
    """The values that a key of this type takes, in words, such as "a number from 0 up to 1"."""
    return _words(inspect.type_info(annotation))


def _table_of(annotation: Any) -> type[msgspec.Struct] | None:
    """The struct of a key that holds a table, or a table for each name; None for a plain value."""
    info = inspect.type_info(annotation)
    info = info.value_type if isinstance(info, inspect.DictType) else info
    return info.cls if isinstance(info, inspect.StructType) else None


def _wrong_value(path: str, value: object, annotation: Any) -> str:
    """A message on why a value does not suit its key; empty if it does."""
    try:
        msgspec.convert(value, annotation)
    except msgspec.ValidationError:
        choices = _choices(inspect.type_info(annotation))
        meaning = (
            getattr(getattr(annotation, "__metadata__", [None])[-1], "description", None) or ""
        )
        given = value if isinstance(value, list) else [value]
        if choices and (wrong := [word for word in given if word not in choices]):
            return f"{path}: '{wrong[0]}' is not known. {suggest(str(wrong[0]), choices)}"
        return (
            f"{path} = {value!r} is not allowed. It takes {accepted(annotation)}. {meaning}".strip()
        )
    return ""


def _choices(info: inspect.Type) -> list[str]:
    """The words that a type allows; none unless it is a choice among words."""
    match info:
        case inspect.Metadata(type=inner) | inspect.VarTupleType(item_type=inner):
            return _choices(inner)
        case inspect.UnionType(types=types):
            return [choice for inner in types for choice in _choices(inner)]
        case inspect.LiteralType(values=values):
            return [str(value) for value in values]
    return []


def _words(info: inspect.Type) -> str:
    """The values that a type allows, in words."""
    match info:
        case inspect.Metadata(type=inner):
            return _words(inner)
        case inspect.UnionType(types=types):
            return " or ".join(_words(t) for t in types if not isinstance(t, inspect.NoneType))
        case inspect.LiteralType():
            return ", ".join(_choices(info))
        case inspect.VarTupleType(item_type=inner):
            return f"a list of {_words(inner)}"
        case inspect.DictType(value_type=inspect.DictType()):
            return "text for each column of each table"
        case inspect.DictType(value_type=inner):
            return f"{_words(inner)} for each log"
        case inspect.FloatType():
            limits = {"above": info.gt, "from": info.ge, "up to": info.le}
            said = (f"{word} {limit:g}" for word, limit in limits.items() if limit is not None)
            return " ".join(["a number", *said])
        case inspect.TupleType():
            return "pairs"
        case inspect.BoolType():
            return "true or false"
    return "text"
