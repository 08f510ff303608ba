"""Reads a config from a TOML file and from KEY=VALUE settings."""

import copy
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from thermlog.base.config import Config, build_config
from thermlog.base.config.build import merge
from thermlog.base.config.keys import PATH_KEYS
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import collecting
from thermlog.files.text import read_bytes, to_utf8
from thermlog.well.codes import check_legends

_BACKSLASHES = (
    "In double quotes a backslash starts an escape. Write a Windows path in single quotes, as "
    r"'C:\data\file.csv', or with forward slashes."
)


def load_settings(
    path: str | Path | None, overrides: Mapping[str, Any] | None
) -> tuple[Config, dict[str, Any]]:
    """The checked config, and the nested table of only those keys that the user gave."""
    table = _read_toml(Path(path)) if path else {}
    changes: dict[str, Any] = {}
    for key, value in (overrides or {}).items():
        value = copy.deepcopy(value)
        for part in reversed(key.split(".", 2 if key.startswith("lithology.codes.") else -1)):
            value = {part.strip(' "'): value}
        changes = merge(changes, value)
    _anchor_paths(changes, Path.cwd(), "--set")
    try:
        config = build_config(given := merge(table, changes))
        check_legends(config)
        return config, given
    except ConfigError as error:
        where = [str(path)] * bool(path) + ["--set"] * bool(path and changes)
        raise ConfigError(f"{' with '.join(where)}: {error}" if where else str(error)) from None


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """The values of KEY=VALUE texts by dotted key. Each is read as TOML, or else as plain text."""
    parsed = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not key or not equals:
            raise ConfigError(f"--set {setting}: write KEY=VALUE, such as --set rock=sandstone.")
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            if re.fullmatch(r'".*\\.*"', text):
                raise ConfigError(f"--set {setting}: {_BACKSLASHES}") from None
            value = text
        if isinstance(value, str) and key.startswith(("output.extra", "screen.skip", "aliases.")):
            value = re.findall(r"[^\s,\[\]]+", value)  # a shell strips a list's quotes
        parsed[key] = value
    return parsed


def _read_toml(path: Path) -> dict[str, Any]:
    """The file's table, with its relative paths resolved from the file's own folder."""
    try:
        if path.is_file() and path.stat().st_size < 100 and not path.read_bytes().strip():
            return {}
        with collecting() as encoding_warnings:  # only used as a hint if the TOML is invalid
            text = to_utf8(read_bytes(path), path).decode()
        table = tomllib.loads(text)
    except InputError as error:
        raise ConfigError(str(error)) from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = "Save it as UTF-8. " * bool(encoding_warnings) + _hint(text, str(error))
        raise ConfigError(f"{path}: not valid TOML: {error}. {hint}") from None
    _anchor_paths(table, path.resolve().parent, str(path))
    return table


def _hint(text: str, error: str) -> str:
    """Advice on a TOML syntax error, chosen from the line that tomllib's message points to."""
    at = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(at[1]) - 1 if at else -1]
    if "\\" in line:
        return _BACKSLASHES
    if pasted := re.search("[\xa0\u200b\u202f“”‘’]", line):
        return f"Type a plain space or quote for the {pasted[0]!r} on that line."
    return "Put text in quotes, and use decimal points."


def _anchor_paths(table: dict[str, Any], folder: Path, where: str) -> None:
    """Joins `folder` to each relative path in the table, in place."""
    intervals = table.get("interval")
    for scope in (table, *(intervals if isinstance(intervals, list) else ())):
        for title, key in PATH_KEYS:
            keys = scope.get(title) if isinstance(scope, dict) else None
            if isinstance(keys, dict) and isinstance(keys.get(key), str) and keys[key] != "example":
                if re.search(r"[\0-\x1f]", keys[key]):  # as the \t and \n of "C:\temp\new.csv"
                    raise ConfigError(
                        f"{where}: {title}.{key} = {keys[key]!r} holds a control character. "
                        f"{_BACKSLASHES}"
                    )
                keys[key] = str(folder / keys[key])
