"""The settings. `keys` declares them, and `build` checks and merges them."""

from thermlog.base.config.build import (
    build_config,
    changed_lines,
    config_lines,
    keys_set,
    override,
    unless_set,
)
from thermlog.base.config.keys import Config, Interval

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
