"""Temperature at target depths and in each layer, within the log or beyond it."""

from collections.abc import Callable, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, first_known
from thermlog.base.errors import ConfigError
from thermlog.heat.layer_means import ARITHMETIC, HARMONIC, integrals
from thermlog.heat.layer_spans import configured_spans
from thermlog.heat.model import ThermalModel
from thermlog.heat.setup import DEEPEST, HeatSetup
from thermlog.notices import Kind, warn
from thermlog.records.result import Span
from thermlog.summaries.profiles import Target, TemperatureRow

_MARGIN = 1e-6  # m; allows for rounding in a change of depth unit


class TemperatureLookup(Struct, frozen=True):
    """Reads a well's thermal model at chosen depths, and extends it downward where needed."""

    setup: HeatSetup
    model: ThermalModel
    # Makes a second model down to a given depth, so that a deep target changes no other result.
    deeper: Callable[[float], ThermalModel]

    def _at(self, metres: Array) -> dict[str, Array]:
        """The model's curves at log depths in m, by name; NaN above the surface."""
        found = _interpolate(self.setup, self.model, metres)
        if metres.max() > self.model.thermal.column.along[-1]:
            below = _interpolate(self.setup, self.deeper(min(metres.max(), DEEPEST)), metres)
            return {name: first_known(values, below[name]) for name, values in found.items()}
        return found

    def targets(self, metres: Array) -> list[Target]:
        """Temperature and its band at log depths in m. Warns of those below the TC log."""
        if not metres.size:
            return []
        unit, surface = self.setup.well.depth_unit, self.model.thermal.column.along[0]
        depth, beyond = metres / unit.factor, metres > self.setup.logged[1] + _MARGIN
        if (wrong := ~((metres >= surface) & (metres <= DEEPEST))).any():
            raise ConfigError(
                f"the target at {depth[wrong][0]:g} {unit.name} lies above the surface, or below "
                "any hole. Check --at, depth_unit and datum.height."
            )
        if beyond.any():
            like = "in the other wells" if self.model.in_field else "at the base of the log"
            end = self.setup.logged[1] / unit.factor
            warn(
                Kind.TARGET_EXTRAPOLATED,
                f"TC ends at {end:g} {unit.name}, so the temperature at "
                f"{', '.join(f'{each:g}' for each in depth[beyond])} is extrapolated.",
                f"It holds only if the rock below is like that {like}.",
                tuple((each, each) for each in depth[beyond].tolist()),
            )
        at = self._at(metres)
        values = (depth, at["tvd"] / unit.factor, at["TEMP_MODEL"], at["TEMP_P10"], at["TEMP_P90"])
        rows = zip(*(each.tolist() for each in (*values, beyond)), strict=True)
        return [Target(*row) for row in rows]

    def layers(self) -> list[TemperatureRow]:
        """A row for each formation, or with none for the whole log, then the configured ones."""
        setup = self.setup
        top, base = (setup.logged / setup.well.depth_unit.factor).tolist()
        rows = self._rows(setup.spans or [Span(setup.well.name, top, base, slice(None), "well")])
        # Apart, so that a deep interval changes no formation's row.
        return rows + (self._rows(spans) if (spans := configured_spans(setup)) else [])

    def _rows(self, spans: Sequence[Span]) -> list[TemperatureRow]:
        """Each span's temperatures and means. One that begins above the surface is cut there."""
        unit, surface = self.setup.well.depth_unit, self.model.thermal.column.along[0]
        ends = span_ends(spans, unit.factor)
        if spans[0].source == "well":
            ends = self.setup.logged[None]  # exactly, without a change of unit and back
        top, base = np.where(ends[:, 1] > surface, np.maximum(ends.T, surface), ends.T)
        at = self._at(np.array([top, (top + base) / 2, base]))
        tvd, temperature = at["tvd"], at["TEMP_MODEL"]
        thickness = np.where(np.abs(tvd[2] - tvd[0]) > _MARGIN, tvd[2] - tvd[0], np.nan)
        numbers = {
            "top": top / unit.factor,
            "base": base / unit.factor,
            "tvd_top": tvd[0] / unit.factor,
            "tvd_base": tvd[2] / unit.factor,
            **dict(zip(("temp_top", "temp_mid", "temp_base"), temperature, strict=True)),
            "temp_mid_p10": at["TEMP_P10"][1],
            "temp_mid_p90": at["TEMP_P90"][1],
            "gradient": 1000 * (temperature[2] - temperature[0]) / thickness,
            "tc_insitu": thickness / (at["resistance"][2] - at["resistance"][0]),
            **{key: (at[key][2] - at[key][0]) / thickness for key in ARITHMETIC},
            **{key: thickness / (at[key][2] - at[key][0]) for key in HARMONIC},
        }
        numbers["coverage"] = numbers["coverage"].round(4)
        middle = (top + base) / 2
        outside = (middle < self.setup.logged[0] - _MARGIN) | (
            middle > self.setup.logged[1] + _MARGIN
        )
        return [
            TemperatureRow(
                well=self.setup.well.name,
                interval=span.name,
                source=span.source,
                depth_unit=unit.name,
                extrapolated=bool(outside[row]),
                **{key: float(values[row]) for key, values in numbers.items()},
            )
            for row, span in enumerate(spans)
        ]


def span_ends(spans: Sequence[Span], unit: float) -> Array:
    """A row of top and base in m for each span. `unit` is the well's depth unit, in m."""
    return np.array([(span.top * unit, span.base * unit) for span in spans]).reshape(-1, 2)


def _interpolate(setup: HeatSetup, model: ThermalModel, metres: Array) -> dict[str, Array]:
    """The model's curves, vertical depth, thermal resistance and integrals at log depths in m."""
    column = model.thermal.column
    # The hole is vertical from the log's zero down to the surface.
    more = {"tvd": column.vertical + column.along[0], "resistance": model.geotherm.terms.resistance}
    more |= integrals(setup, model)
    return {name: column.at(values, metres) for name, values in (model.curves() | more).items()}
