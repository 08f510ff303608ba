"""Between a script and the jobs: its arguments as the commands have them, and results as tables."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import msgspec
from msgspec import Struct

from thermlog.api.checks import Takes, checked, is_a, object_or_path
from thermlog.base.config import Config
from thermlog.base.config.kinds import Read
from thermlog.base.config.unused import unused_settings
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Notice
from thermlog.base.units import GivenDepth
from thermlog.files.config_file import load_settings
from thermlog.files.text import frame_file
from thermlog.records.summaries.base import cells, columns

if TYPE_CHECKING:
    import pandas as pd

AnyConfig: TypeAlias = "Config | Mapping[str, Any] | str | Path | None"
AnyTable: TypeAlias = "str | Path | pd.DataFrame"
AnyTables: TypeAlias = "AnyTable | Sequence[AnyTable] | None"
AnyDepth: TypeAlias = "float | str | None"
AnyDepths: TypeAlias = "float | str | Iterable[float | str] | None"

_MOST_ROWS, _MOST_WARNINGS = 40, 10  # that a notebook shows


def is_frame(value: object) -> "TypeGuard[pd.DataFrame]":
    """Whether this is a pandas DataFrame, told without importing pandas."""
    return hasattr(value, "index") and is_a(value, "DataFrame")


@checked(path=Takes("the path of a TOML file", object_or_path()))
def load_config(
    path: str | Path | None = None, overrides: Mapping[str, Any] | None = None
) -> Config:
    """Read and check a TOML config; with no path, give the defaults.

    Parameters
    ----------
    path : path, optional
        A TOML file. Paths in it count from its own folder.
    overrides : dict, optional
        Replaces top-level keys, as `--set` does.

    Returns
    -------
    Config
        To be passed as `config`.

    Examples
    --------
    >>> import thermlog
    >>> thermlog.load_config(overrides={"shale.gr_clean": 20}).shale.gr_clean
    20.0
    """
    return load_settings(path, _as_toml(overrides))[0]


def config_of(config: AnyConfig) -> Config:
    """The checked config of a dict or a TOML file."""
    return config if isinstance(config, Config) else _loaded(config, {})[0]


def keys_given(config: AnyConfig, **heatflow: float | None) -> dict[str, Any]:
    """The nested table of the keys that a call sets, with those of `[heatflow]` that are given."""
    options = {f"heatflow.{key}": value for key, value in heatflow.items() if value is not None}
    return _loaded(config, options)[1]


def unused(
    command: str, given: Mapping[str, Any], read: Collection[Read], **heatflow: float | None
) -> list[Notice]:
    """The warnings on settings that went unread. A config, like a file, may serve several steps."""
    in_call = [f"heatflow.{key}" for key, value in heatflow.items() if value is not None]
    return unused_settings(command, given, in_call, read)


def _loaded(config: AnyConfig, options: Mapping[str, Any]) -> tuple[Config, dict[str, Any]]:
    if config is None or isinstance(config, str | PathLike):
        return load_settings(config, _as_toml(options))
    table = _changed_keys(config) if isinstance(config, Config) else config
    # The options go last, so that they overrule the config.
    return load_settings(
        None, _as_toml({k: table[k] for k in table if k not in options} | {**options})
    )


def _as_toml(value: Any) -> Any:
    """The value with paths as text, and with numpy's numbers as Python's."""
    if isinstance(value, Mapping):
        return {str(key): _as_toml(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_as_toml(entry) for entry in value]
    if isinstance(value, PathLike):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _changed_keys(config: Config) -> dict[str, Any]:
    """The keys that differ from their defaults. The others must not overrule those of `run`."""
    table = _differences(msgspec.to_builtins(config), msgspec.to_builtins(Config()))
    if intervals := table.get("interval"):
        table["interval"] = [
            {k: v for k, v in each.items() if k != "settings" and v not in (None, "")}
            | each["settings"]
            for each in intervals
        ]
    return table


def _differences(table: Mapping[str, Any], usual: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _differences(value, usual.get(key) or {}) if isinstance(value, dict) else value
        for key, value in table.items()
        if value != usual.get(key)
    }


def table_files(given: AnyTables, argument: str) -> tuple[Path, ...]:
    """Each table as a file, once. A DataFrame is named after the argument, for messages."""
    if given is None:
        return ()
    tables: list[Any] = given if isinstance(given, list) else [given]
    files: dict[Path, Path] = {}
    for number, table in enumerate(tables, 1):
        if is_frame(table):
            name = f"{argument} DataFrame" + f" {number}" * (len(tables) > 1)
            files[Path(name)] = frame_file(table, name)
        elif table:
            files.setdefault(Path(table).resolve(), Path(table))
    return tuple(files.values())


def table_file(given: "AnyTable | None", argument: str) -> Path | None:
    """The one table of an argument, or None."""
    files = table_files(given, argument)
    if len(files) > 1:
        raise InputError(f"{argument} takes one table, not {len(files)}. Join them.")
    return files[0] if files else None


def depths_given(given: AnyDepths) -> tuple[GivenDepth, ...]:
    """One depth or several, each once.

    >>> [str(each) for each in depths_given([2000, "6500 ft", 2000.0])]
    ['2000', '6500ft']
    """
    if given is None:
        return ()
    many = given if isinstance(given, list) else [given]
    return tuple(dict.fromkeys(GivenDepth.parse(str(each)) for each in many))


def range_given(top: AnyDepth, base: AnyDepth) -> tuple[GivenDepth | None, GivenDepth | None]:
    """The ends of a range of depths. Raises ConfigError if they are the wrong way round."""
    first, last = (None if each is None else GivenDepth.parse(str(each)) for each in (top, base))
    if first and last and first.is_not_above(last):
        raise ConfigError("top must be less than base.")
    return first, last


def rows_frame(kind: type[Struct], rows: Iterable[Struct]) -> "pd.DataFrame":
    """The rows with the columns of their CSV file."""
    import pandas as pd

    return pd.DataFrame([cells(row) for row in rows], columns=list(columns(kind)))


def check_table(table: str, *names: str) -> None:
    """Raises ConfigError unless the table is one of `names`."""
    if table not in names:
        raise ConfigError(f"there is no table {table!r}. Ask for {' or '.join(map(repr, names))}.")


def html_table(title: str, frame: "pd.DataFrame", warnings: Sequence[str]) -> str:
    """The title, the table and the warnings, with all their text escaped."""
    digits: Any = "{:.6g}".format
    table = frame.round(2).to_html(
        index=False, escape=True, max_rows=_MOST_ROWS, na_rep="", float_format=digits
    )
    shown = list(warnings[:_MOST_WARNINGS])
    if more := len(warnings) - len(shown):
        shown.append(f"And {more} more in .warnings.")
    items = "".join(f"<li>{escape(text)}</li>" for text in shown)
    # The classes keep a notebook from setting text between dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>{table}'
        f"<ul>{items}</ul></div>"
    )
