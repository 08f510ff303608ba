"""The kinds of value that config keys take, with their limits."""

from typing import Annotated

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


class ConfigTable(Struct, frozen=True, forbid_unknown_fields=True):
    """A table of the config. An unknown key is refused."""

    def __repr__(self) -> str:
        """Only the keys that differ from their defaults."""
        changed = (
            f"{each.name}={getattr(self, each.name)!r}"
            for each in fields(self)
            if getattr(self, each.name)
            != (each.default_factory() if callable(each.default_factory) else each.default)
        )
        return f"{type(self).__name__}({', '.join(changed)})"
