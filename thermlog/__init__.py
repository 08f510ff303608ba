"""Thermal conductivity from well logs.

The names in `__all__` are the public API. The modules under them may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from thermlog.base.errors import ConfigError, InputError, OutputError, ThermlogError
from thermlog.version import __version__

if TYPE_CHECKING:
    from thermlog.api.arguments import load_config
    from thermlog.api.field import fit_field, predict
    from thermlog.api.figures import plot_curves, plot_log
    from thermlog.api.logs import Result, interpret, read_well, write_las
    from thermlog.api.temperature import heatflow

__all__ = [
    "ConfigError",
    "InputError",
    "OutputError",
    "Result",
    "ThermlogError",
    "__version__",
    "fit_field",
    "heatflow",
    "interpret",
    "load_config",
    "plot_curves",
    "plot_log",
    "predict",
    "read_well",
    "write_las",
]
_MODULES = {
    **dict.fromkeys(("Result", "interpret", "read_well", "write_las"), "api.logs"),
    **dict.fromkeys(("plot_curves", "plot_log"), "api.figures"),
    "heatflow": "api.temperature",
    **dict.fromkeys(("fit_field", "predict"), "api.field"),
    "load_config": "api.arguments",
}


def __getattr__(name: str) -> Any:
    """Loads numpy on first use, so that `thermlog --help` answers at once."""
    if name not in _MODULES:
        raise AttributeError(f"module 'thermlog' has no attribute '{name}'")
    return getattr(import_module(f"thermlog.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
