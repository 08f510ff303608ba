"""The config: `keys` declares it, `build` checks and merges it."""

from thermlog.config.build import (
    build_config,
    changed_lines,
    config_lines,
    keys_set,
    override,
    unless_set,
)
from thermlog.config.keys import Config, Interval

__all__ = [
    "Config",
    "Interval",
    "build_config",
    "changed_lines",
    "config_lines",
    "keys_set",
    "override",
    "unless_set",
]
