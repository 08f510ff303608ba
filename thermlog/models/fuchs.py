"""The Fuchs equations on a zone's samples."""

import numpy as np

from thermlog.base.arrays import Array, nulls
from thermlog.base.catalog import ROCK_GROUPS, Flag
from thermlog.base.errors import ConfigError
from thermlog.models.prediction import Prediction
from thermlog.models.simple import VSH_ERROR
from thermlog.physics.fuchs import best_prediction
from thermlog.physics.minerals import photoelectric_absorption
from thermlog.physics.mixing import wiener_bounds
from thermlog.rock.samples import Samples
from thermlog.rock.solids import is_rock

# On real core the paper's rms errors are 18 to 22 %, against 13 to 19 % on its synthetic rocks.
_REAL_ROCK_ERROR = 0.13
# For an equation blind to porosity, and for clean carbonate with no U to tell its mineral.
_BLIND_ERROR = 0.2
_SOFT_SHALE = 1.2  # W/(m K); firm shale may truly conduct worse than our generic clay
_SEE_POROSITY = {"rhob", "nphi", "dt"}
_KEY_LOG = {"clastic": "vsh", "carbonate": "u", "evaporite": "nphi"}


def fuchs_logs(samples: Samples) -> dict[str, Array]:
    """The five logs that the equations take, in the paper's units."""
    logs = samples.logs
    u = photoelectric_absorption(logs["pef"], logs["rhob"])
    return {
        "rhob": logs["rhob"],
        "nphi": logs["nphi"],
        "u": u,
        "dt": logs["dt"],
        "vsh": samples.vsh,
    }


def best_of_group(samples: Samples, quantity: str) -> tuple[Array, Array, Array]:
    """The best equation of each sample's rock group, for "tc", "td" or "shc".

    Gives its value, its number, and where a better equation was passed over as out of range.
    """
    logs, size = fuchs_logs(samples), len(samples.rock)
    values, numbers, outside = nulls(size), np.zeros(size, int), np.zeros(size, bool)
    floor = np.zeros(size)
    if quantity == "tc" and not samples.config.names_a_paper:
        # In soft shale the equations fall below what even clay and water in series conduct.
        clay = samples.solids.minerals["clay"].tc
        floor = np.minimum(wiener_bounds(samples.phit, clay, samples.fluid_tc)[0], _SOFT_SHALE)
    for group, rocks in ROCK_GROUPS.items():
        at = np.flatnonzero(is_rock(samples.rock, *rocks))
        if at.size and samples.config.state == "saturated":
            equations = [e for e in samples.equations if (e.quantity, e.group) == (quantity, group)]
            of_group = {name: log[at] for name, log in logs.items()}
            values[at], numbers[at], outside[at] = best_prediction(equations, of_group, floor[at])
    return values, numbers, outside


def predict_fuchs(samples: Samples) -> Prediction:
    """TC by Fuchs et al. (2015): the equation that the user forces, or else the best usable one."""
    rock, forced = samples.rock, samples.config.fuchs.equation
    equations = [each for each in samples.equations if each.quantity == "tc"]
    dry = np.full(len(rock), samples.config.state == "dry")
    obstacles = {"the Fuchs equations are for saturated rock": dry}
    if forced:
        equation = next((each for each in equations if each.name == forced), None)
        if not equation:
            raise ConfigError(f"fuchs.equation: fuchs.table has no equation {forced}.")
        logs = fuchs_logs(samples)
        tc = equation.predict(logs)
        needs = ", ".join(name.upper() for name in equation.slopes)
        obstacles[f"Fuchs's {forced} needs {needs}"] = np.isnan(tc)
        obstacles[f"Fuchs's {forced} gives no positive TC"] = tc <= 0
        out_of_range = ~is_rock(rock, *ROCK_GROUPS[equation.group]) | ~equation.possible(tc)
        flags = (~np.isnan(tc) & (out_of_range | equation.outside(logs))) * Flag.EXTRAPOLATED
        tc = np.where(dry | (tc <= 0), np.nan, tc)
        numbers = np.where(np.isnan(tc), 0, equation.number)
    else:
        tc, numbers, outside = best_of_group(samples, "tc")
        grouped = is_rock(rock, *(name for rocks in ROCK_GROUPS.values() for name in rocks))
        obstacles["the Fuchs equations are for clastics, carbonates and evaporites"] = ~grouped
        obstacles["no log lies in the range of the Fuchs equations"] = np.isnan(tc)
        flags = outside * Flag.OUTSIDE_FIT

    rms, per_vsh, has_key_log, blind = np.zeros((4, 78))
    for each in equations:
        rms[each.number], per_vsh[each.number] = each.rms_percent / 100, each.slopes.get("vsh", 0)
        has_key_log[each.number] = _KEY_LOG[each.group] in each.slopes
        blind[each.number] = _SEE_POROSITY.isdisjoint(each.slopes)
    # An equation blind to porosity runs high in loose rock, so it yields to a lower geometric mean.
    believable = (blind[numbers] == 0) | (tc <= samples.geometric_tc)
    preferred = np.where(
        is_rock(rock, "sandstone", "shale", "marl"), believable, has_key_log[numbers] > 0
    )
    doubtful = (blind[numbers] > 0) | is_rock(rock, "limestone", "dolomite") & ~preferred
    variance = rms[numbers] ** 2 + _REAL_ROCK_ERROR**2 + doubtful * _BLIND_ERROR**2
    # Relative to a typical TC at least, or a low value would get a band that reaches zero.
    variance += (per_vsh[numbers] * VSH_ERROR / np.maximum(tc, 1.5)) ** 2
    curves = {"FUCHS_EQ": np.where(numbers > 0, numbers, np.nan)}
    for curve, quantity in (("TDIFF_FUCHS", "td"), ("SHC_FUCHS", "shc")):
        if curve in samples.config.output.extra:
            curves[curve] = best_of_group(samples, quantity)[0]
    return Prediction(tc, np.sqrt(variance), flags, obstacles, preferred, curves)
