"""Says in plain words which key of a config is wrong, and what it takes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import msgspec
from msgspec import inspect

from thermlog.base.errors import suggest
from thermlog.config.keys import Config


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
