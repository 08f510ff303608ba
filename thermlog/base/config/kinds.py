"""The kinds of value that config keys take, with their limits, and the tables that hold them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Annotated, Any

from msgspec import Meta, Struct
from msgspec.structs import fields

Fraction = Annotated[float, Meta(ge=0, le=1)]
Positive = Annotated[float, Meta(gt=0)]
Conductivity = Annotated[float, Meta(ge=0.001, le=50)]
SolidDensity = Annotated[float, Meta(ge=1.5, le=6)]
FluidDensity = Annotated[float, Meta(gt=0, le=1.4)]
SolidModulus = Annotated[float, Meta(ge=1, le=500)]
FluidModulus = Annotated[float, Meta(gt=0, le=10)]
Exponent = Annotated[float, Meta(ge=1, le=5)]
Temperature = Annotated[float, Meta(ge=-60, le=600)]
SurfaceTemperature = Annotated[float, Meta(ge=-60, le=100)]
Gradient = Annotated[float, Meta(ge=0, le=500)]
# One gamma-ray value, or steps of (from depth, value).
EndPoint = float | Annotated[tuple[tuple[float, float], ...], Meta(min_length=1)] | None


def doc(description: str, unset: str = "") -> Meta:
    """A key's description, for the reference and for errors.

    `unset` says what applies when a key that has no default is left out.
    """
    return Meta(description=description, extra={"unset": unset})


# A setting that was read: its table, its key and its value. The value tells a setting that was
# used from one that an interval or a table of wells overruled.
Read = tuple[str, str, str]
ANYTHING: Read = ("", "", "")  # stands for what a well that was not run would have read
_READ: ContextVar[set[Read] | None] = ContextVar("settings read", default=None)


@contextmanager
def watching() -> Iterator[set[Read]]:
    """Gathers the settings that are read inside the block. An enclosing one does not see them.

    A setting counts as used once it is read, so read a key only where it bears on the result. It
    also serves as a decorator, to hide what a function reads merely to check a config.
    """
    token = _READ.set(read := set[Read]())
    try:
        yield read
    finally:
        _READ.reset(token)


def count_as_read(reads: Iterable[Read]) -> None:
    """Adds to what `watching` gathers, such as the settings that another process has read."""
    if (read := _READ.get()) is not None:
        read.update(reads)


class _Entries(dict[str, Any]):
    """A table such as `[curves]`, whose entries count as read when they are looked up by name."""

    title = ""

    def __contains__(self, name: object) -> bool:
        if is_there := super().__contains__(name):
            count_as_read([(self.title, str(name), repr(super().__getitem__(str(name))))])
        return is_there

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401


_BY_ENTRY = ("models", "curves", "units", "aliases", "scales", "columns")


class ConfigTable(Struct, frozen=True, forbid_unknown_fields=True):
    """A table of the config. An unknown key is refused, and `watching` sees each key read."""

    if not TYPE_CHECKING:  # or any name would pass for a key

        def __getattribute__(self, name: str) -> Any:
            value, read = object.__getattribute__(self, name), _READ.get()
            if read is None or name not in type(self).__struct_fields__:
                return value
            if name in _BY_ENTRY:
                value = _Entries(value)
                value.title = name
            elif not isinstance(value, ConfigTable) and name not in ("minerals", "interval"):
                read.add((type(self).__name__, name, repr(value)))
            return value

    def __repr__(self) -> str:
        """Only the keys that differ from their defaults."""
        changed = (
            f"{each.name}={getattr(self, each.name)!r}"
            for each in fields(self)
            if getattr(self, each.name)
            != (each.default_factory() if callable(each.default_factory) else each.default)
        )
        return f"{type(self).__name__}({', '.join(changed)})"
