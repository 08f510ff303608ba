"""What the config says of a table: the headings of its columns, and its encoding."""

import re
from collections.abc import Mapping

from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.errors import ConfigError, suggest
from thermlog.config import Config
from thermlog.files.tables.headings import ColumnSpec


class Naming(Struct, frozen=True):
    """`[columns.TABLE]` for one kind of table."""

    table: str = ""
    headings: tuple[tuple[str, str], ...] = ()  # each key, and the heading that the user gave
    encoding: str | None = None

    @classmethod
    def of(cls, table: str, config: Config | None) -> "Naming":
        """What a config says of this kind of table."""
        config = config or Config()
        return cls(table, tuple(config.columns.get(table, {}).items()), config.encoding)

    def applied_to(self, columns: Mapping[str, ColumnSpec]) -> dict[str, ColumnSpec]:
        """The columns, each with its config key and any heading that the user gave it."""
        keys: dict[str, str] = {}
        for key, wanted in columns.items():
            keys.setdefault(config_key(wanted), key)
        given, named = dict(self.headings), dict(columns)
        for name in given.keys() - keys.keys():
            raise ConfigError(f"unknown key 'columns.{self.table}.{name}'. {suggest(name, keys)}")
        for name, key in keys.items() if self.table else ():
            setting = f"columns.{self.table}.{name}"
            named[key] = replace(columns[key], setting=setting, heading=given.get(name, ""))
        return named


def config_key(wanted: ColumnSpec) -> str:
    """A column's key under `[columns.TABLE]`: its usual heading, with underscores."""
    return re.sub(r"\W+", "_", wanted.example)
