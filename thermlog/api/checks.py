"""Checks the arguments of the public functions, and words their errors for Python."""

import inspect
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial, wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from thermlog.base.errors import ConfigError, InputError, OutputError, ThermlogError
from thermlog.base.units import GivenDepth

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_QUOTES = "\"'"


class _CallError(ConfigError, TypeError):
    """An argument is missing or unknown."""


class Takes(NamedTuple):
    """What an argument takes. `convert` raises ValueError or TypeError for anything else."""

    words: str
    convert: Callable[[Any], Any]
    error: type[ThermlogError] = ConfigError


def is_a(value: object, *classes: str) -> bool:
    """Whether the value is of a class with one of these names, told without importing it."""
    return any(each.__name__ in classes for each in type(value).__mro__)


def _path(value: Any) -> Any:
    if not isinstance(text := os.fspath(value), str) or not text.strip() or "\0" in text:
        raise ValueError
    os.fsencode(text)
    return value if is_a(value, "Path") else text


def object_or_path(*classes: str) -> Callable[[Any], Any]:
    """A conversion that takes an object of these classes, or a path."""
    return lambda value: value if is_a(value, *classes) else _path(value)


def object_of(*classes: str) -> Callable[[Any], Any]:
    """A conversion that takes only an object of these classes."""

    def convert(value: Any) -> Any:
        if not is_a(value, *classes):
            raise TypeError
        return value

    return convert


def one_or_many(convert: Callable[[Any], Any], value: Any) -> Any:
    """One converted value, or a list of them."""
    is_one = isinstance(value, str | bytes | Mapping) or is_a(value, "DataFrame")
    if is_one or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        return convert(value)
    return [convert(each) for each in value]


def _number(value: Any) -> float:
    if not math.isfinite(number := float(str(value))):
        raise ValueError
    return number


def _depth(value: Any) -> Any:
    GivenDepth.parse(str(value))
    return value


def _switch(value: Any) -> bool:
    return bool((False, True).index(value))


def _dict_of(convert: Callable[[Any], Any], value: Any) -> dict[Any, Any]:
    return {key: convert(each) for key, each in object_of("Mapping", "dict")(value).items()}


def _config(value: Any) -> Any:
    return value if isinstance(value, Mapping) else object_or_path("Config")(value)


def _table(value: Any) -> Any:
    """A table, or nothing, as which an empty text and None count in a list."""
    is_nothing = value is None or (isinstance(value, str) and not value)
    return None if is_nothing else object_or_path("DataFrame")(value)


_text = object_of("str")
_TABLES = Takes("a path or a DataFrame", partial(one_or_many, _table), InputError)
_NUMBER = Takes("a finite number", _number)
_DEPTH = Takes('a depth, such as 2000 or "6500ft"', _depth)
_DEPTHS = Takes(f"{_DEPTH.words}, or a list of them", partial(one_or_many, _depth))
OUTPUT = Takes("the path of a file to write", _path, OutputError)
# An argument means the same in every function, unless that function says otherwise.
_BY_NAME = {
    "path": Takes("the path of a file", _path, InputError),
    "config": Takes("a dict, a path or what load_config gives", _config),
    "overrides": Takes("a dict of keys and values", partial(_dict_of, lambda value: value)),
    "units": Takes('a dict such as {"DEPT": "m"}', partial(_dict_of, _text), InputError),
    "result": Takes("a result of thermlog.interpret", object_of("WellResult"), InputError),
    "models": Takes("True or False", _switch),
    "curves": Takes(
        "a curve's name, or a list of names and of lists of names",
        partial(one_or_many, partial(one_or_many, _text)),
    ),
    **dict.fromkeys(("tops", "core", "wells", "lithology", "temperature"), _TABLES),
    **dict.fromkeys(("heat_flow", "surface_temperature"), _NUMBER),
    **dict.fromkeys(("top", "base"), _DEPTH),
    **dict.fromkeys(("at", "at_tvd"), _DEPTHS),
}


def checked(
    **own: Takes,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Makes a function check each argument, by `own` or else by its name, before it runs."""

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        signature = inspect.signature(function)
        takes = {name: own.get(name) or _BY_NAME[name] for name in signature.parameters}

        @wraps(function)
        def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
            try:
                bound = signature.bind(*args, **kwargs)
            except TypeError as error:
                raise _CallError(
                    f"{function.__name__}: {error}. It takes {', '.join(takes)}."
                ) from None
            for name, value in bound.arguments.items():
                if value is not None or signature.parameters[name].default is not None:
                    bound.arguments[name] = _converted(name, value, takes[name])
            try:
                return function(*bound.args, **bound.kwargs)
            except (ConfigError, InputError, OutputError) as error:
                settings = "overrides" if "overrides" in takes else "config"
                if (text := _without_flags(str(error), settings)) == str(error):
                    raise
                kinds = (ConfigError, InputError, OutputError)
                raise next(kind for kind in kinds if isinstance(error, kind))(text) from None

        return call

    return decorate


def _converted(name: str, value: Any, takes: Takes) -> Any:
    try:
        return takes.convert(value)
    except (ValueError, TypeError):
        is_plain = isinstance(value, str | int | float | list | tuple | dict | None)
        shown = repr(value) if is_plain and len(repr(value)) < 60 else type(value).__name__
        raise takes.error(f"{name} takes {takes.words}, not {shown}.") from None


def _without_flags(message: str, settings: str) -> str:
    """The message with arguments in place of the commands' flags.

    >>> _without_flags("Give --heat-flow, or --set curves.gr=NAME.", "config")
    'Give heat_flow, or config={"curves.gr": "NAME"}.'
    """
    message = re.sub(
        r"--set ([\w.]+)=(\"[^\"]*\"|'[^']*'|\S*[^\s.,;])",
        lambda found: f'{settings}={{"{found[1]}": "{found[2].strip(_QUOTES)}"}}',
        message,
    )
    names = {name.replace("_", "-"): name for name in _BY_NAME}
    names |= {"set": settings, "field": "fit_field"}
    return re.sub(
        r"(?<![^\s(`])(?<!heatflow )--([a-z]+(?:-[a-z]+)*)(?: FILE)?",
        lambda found: names.get(found[1], found[0]),
        message,
    )
