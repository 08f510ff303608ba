"""Thermal conductivity from well logs.

The names in `__all__` are the public API. The modules under them may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from thermlog.base.errors import ConfigError, InputError, OutputError, ThermlogError
from thermlog.version import __version__

if TYPE_CHECKING:
    from thermlog.api import Result, interpret, plot_log, read_well, write_las
    from thermlog.files.config_file import load_config

__all__ = [
    "ConfigError",
    "InputError",
    "OutputError",
    "Result",
    "ThermlogError",
    "__version__",
    "interpret",
    "load_config",
    "plot_log",
    "read_well",
    "write_las",
]


def __getattr__(name: str) -> Any:
    """Loads numpy on first use, so that `thermlog --help` answers at once."""
    if name not in __all__:
        raise AttributeError(f"module 'thermlog' has no attribute '{name}'")
    module = "files.config_file" if name == "load_config" else "api"
    return getattr(import_module(f"thermlog.{module}"), name)


def __dir__() -> list[str]:
    return __all__
