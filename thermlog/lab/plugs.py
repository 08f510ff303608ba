"""TC of core plugs by the models that `run` uses, and a line from delta to Biot's coefficient."""

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, nulls
from thermlog.base.catalog import ROCK_CODES, ROCKS, Flag
from thermlog.base.config import Config, override
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.log_kinds import LOGS
from thermlog.base.notices import Kind, warn
from thermlog.conductivity.core.match import scores
from thermlog.conductivity.published.interpret import MODEL_FUNCTIONS
from thermlog.conductivity.rock.lithology import rocks_named
from thermlog.conductivity.rock.samples import Pores, Samples, elastic_frame, pore_fluid
from thermlog.physics import biot, mixing
from thermlog.physics.fuchs import Equation
from thermlog.records.measurements import Measurements, left_out, listed
from thermlog.records.solids import WITH_CLAY, is_rock, solids_of
from thermlog.records.summaries.lab import BiotFit, Plug, PlugSummary

STATES = ("dry", "saturated")
_ROUNDING = 0.005  # W/(m K); half the last digit that is printed


class PlugConductivities(Struct, frozen=True):
    """TC of the plugs in one state, in W/(m K): measured, by each model, and its bounds."""

    measured: Array
    models: dict[str, Array]
    bounds: dict[str, Array]
    fluid_tc: float


def _rocks(table: Measurements, config: Config) -> Array:
    """Each plug's rock code: that of the config if it names a rock, else that of the table."""
    if config.rock in ROCKS:
        return np.full(len(table.lines), ROCK_CODES[config.rock])
    codes = []
    for line, text in zip(table.lines, table.texts["rock"], strict=True):
        if len(named := rocks_named(text)) != 1:
            fault = f"{table.source}, line {line}: " + (
                f"'{text}' is not one rock" if text else "no rock"
            )
            raise ConfigError(
                f"{fault}. Name one in a 'rock' column, or as in --set rock=sandstone "
                f"({', '.join(ROCKS)})."
            )
        codes.append(ROCK_CODES[named.pop()])
    return np.array(codes)


def _dry_moduli(table: Measurements, density: Array) -> tuple[Array, Array]:
    """Dry bulk and P-wave modulus in GPa, as given or else from the dry velocities."""
    p_wave, shear = (biot.wave_modulus(density, table[wave]) for wave in ("vp_dry", "vs_dry"))
    bulk = first_known(table["k_dry"] / 1000, p_wave - 4 / 3 * shear)
    if (bulk <= 0).any():
        line = table.lines[int((bulk <= 0).argmax())]
        raise InputError(f"{table.source}, line {line}: vs_dry is too high for its vp_dry.")
    return bulk, first_known(table["m_dry"] / 1000, p_wave)


def plug_samples(table: Measurements, config: Config, equations: tuple[Equation, ...]) -> Samples:
    """Turn plugs into the samples of a log in water-filled rock, so that the models can run.

    Saturated density and slowness are those measured, or else come from the dry ones, by adding the
    pore water and by Gassmann's equation. Biot's coefficient is that given, else that of the dry
    moduli, else that of the saturated velocities. It is held between the porosity and 1.
    """
    # A plug's clay is measured directly, so its shale volume is all clay.
    config = override(config, {"shale": {"clay_fraction": 1.0}})
    rock, phi, size = _rocks(table, config), table["porosity"], len(table.lines)
    if (overfull := table["clay"] + phi > 1.001).any():
        line = table.lines[int(overfull.argmax())]
        raise InputError(f"{table.source}, line {line}: clay and porosity add up to more than 1.")
    left_out(table, np.isnan(phi), "porosity", "the models")
    no_clay = table.gaps("clay") & is_rock(rock, *WITH_CLAY)
    left_out(table, no_clay, "clay", "the models that take it", "Write 0 for a clean plug.")
    clean = np.where(is_rock(rock, "shale", "marl") | no_clay, np.nan, 0)
    vsh = first_known(np.minimum(table["clay"] / (1 - phi), 1), clean)
    solids = solids_of(config, rock, vsh)
    fluid = pore_fluid(config, np.zeros(size))
    densities = ("dry_density", "saturated_density", "grain_density")
    unweighed = np.isnan(first_known(*(table[key] for key in densities)))
    if unweighed.any() and not unweighed.all():
        warn(
            Kind.FILE_MENDED,
            f"{table.place(unweighed)}: no density, so that of the rock's minerals was assumed.",
        )
    dry_density = first_known(
        table["dry_density"],
        table["saturated_density"] - phi * fluid.density,
        (1 - phi) * first_known(table["grain_density"], solids.mean("density")),
    )
    bulk, p_wave = _dry_moduli(table, dry_density)
    grain_k, grain_m = solids.grain("bulk_modulus"), solids.grain("p_wave_modulus")
    rhob = first_known(table["saturated_density"], dry_density + phi * fluid.density)
    stiffened = first_known(
        p_wave + biot.gassmann_stiffening(bulk, grain_k, fluid.modulus, phi),
        p_wave + biot.gassmann_stiffening(p_wave, grain_m, fluid.modulus, phi),
    )
    logs = {name: nulls(size) for name in LOGS} | {"rhob": rhob, "dts": table["vs_saturated"]}
    logs["dt"] = first_known(table["vp_saturated"], 1000 / np.sqrt(stiffened / rhob))

    pores = Pores(phi, np.zeros(size), nulls(size), *np.zeros((2, size), int))
    frame, settings = elastic_frame(config, logs, solids, fluid, pores), config.biot
    delta = first_known(table["delta"], biot.biot_coefficient(p_wave, grain_m))
    by_method = {
        "shear": biot.biot_coefficient(bulk, grain_k),
        "p_wave": settings.slope * delta + settings.intercept,
    }
    from_dry = by_method.get(settings.method, first_known(*by_method.values()))
    alpha = first_known(table["biot"], from_dry, frame.biot)
    if low := np.count_nonzero(alpha < phi):
        warn(
            Kind.BIOT_RAISED,
            f"In {low} plugs Biot's coefficient was raised to the porosity, its least.",
        )
    frame = replace(frame, biot=np.clip(alpha, phi, 1))
    return Samples(config, logs, rock, vsh, solids, fluid, pores, frame, equations)


def predict(table: Measurements, samples: Samples, state: str) -> PlugConductivities:
    """TC of the plugs by each model that can run, for the state "dry" or "saturated"."""
    config = override(samples.config, {"state": state})
    samples = replace(samples, config=config, solids=replace(samples.solids, config=config))
    phi, solids, fluid_tc = samples.phit, samples.solids, samples.fluid_tc
    tc = {name: _estimate(name, table, samples) for name in ("orlander", "fuchs", "geometric")}
    # Orlander's geometric mean has only the main mineral and the fluid. That of `run` includes
    # the clay, and is given as geometric_clay.
    nearly_clean = samples.clay <= samples.config.orlander.clay_threshold
    with_clay = tc["geometric"]
    tc["geometric"] = np.where(
        nearly_clean, mixing.geometric_mean(phi, solids.grain("tc"), fluid_tc), np.nan
    )
    if (samples.clay > 0).any():
        tc["geometric_clay"] = with_clay
    if state == "dry" or samples.config.gegenhuber.method == "inclusion":
        config = override(samples.config, {"gegenhuber": {"log_fluid": "air"}})
        dry = replace(samples, config=config, logs={**samples.logs, "dt": table["vp_dry"]})
        tc["gegenhuber"] = _estimate("gegenhuber", table, dry)
    solid = np.where(np.isnan(samples.clay), np.nan, solids.tc)
    limits = (
        *mixing.wiener_bounds(phi, solid, fluid_tc),
        *mixing.hashin_shtrikman_bounds(phi, solid, fluid_tc),
    )
    _warn_beyond_bounds(table, state, tc, *limits[:2])
    return PlugConductivities(
        table[f"tc_{state}"],
        {name: values for name, values in tc.items() if not np.isnan(values).all()},
        dict(zip(("wiener_low", "wiener_high", "hs_low", "hs_high"), limits, strict=True)),
        fluid_tc,
    )


def _estimate(model: str, table: Measurements, samples: Samples) -> Array:
    """TC by one model. Plugs have no TC_QC, so those outside its range are named in a warning."""
    found = MODEL_FUNCTIONS[model](samples)
    if (outside := (found.flags & Flag.EXTRAPOLATED > 0) & ~np.isnan(found.tc)).any():
        plugs = listed("plug", np.array(table.names("sample"))[outside].tolist())
        warn(
            Kind.READINGS_FLAGGED,
            f"In {plugs}, {model} is outside its range: its TC is extrapolated or held at a limit.",
        )
    return found.tc


def _warn_beyond_bounds(
    table: Measurements, state: str, tc: dict[str, Array], low: Array, high: Array
) -> None:
    """Warn of plugs where a model's TC lies outside the Wiener bounds `low` and `high`."""
    names = np.array(table.names("sample"))
    for model, values in tc.items():
        sides = {"below the lower": low - values, "above the upper": values - high}
        for side, excess in sides.items():
            if (beyond := excess > _ROUNDING).any():
                warn(
                    Kind.BEYOND_BOUND,
                    f"In {listed('plug', names[beyond].tolist())}, the {state} TC by {model} lies "
                    f"{side} Wiener bound, by up to {excess[beyond].max():.2f} W/(m K).",
                    "No rock of those minerals and pores conducts so: prefer another model there.",
                )


def plug_summary(
    table: Measurements, samples: Samples, states: dict[str, PlugConductivities]
) -> PlugSummary:
    """Each plug's values, and each model's errors against the measured TC, by state."""
    scored = {
        state: {name: scores(values, each.measured) for name, values in each.models.items()}
        for state, each in states.items()
    }

    def of_plug(row: int, state: str) -> dict[str, float]:
        each = states[state]
        found = {"measured": each.measured, **each.models, **each.bounds}
        return {key: values[row] for key, values in found.items()}

    def figure(name: str) -> dict[str, dict[str, float]]:
        return {
            state: {model: getattr(score, name) for model, score in models.items() if score.points}
            for state, models in scored.items()
        }

    plugs = [
        Plug(
            name,
            ROCKS[samples.rock[row] - 1],
            samples.phit[row],
            samples.frame.biot[row],
            of_plug(row, "dry"),
            of_plug(row, "saturated"),
        )
        for row, name in enumerate(table.names("sample"))
    ]
    return PlugSummary(
        figure("rmse"), figure("bias"), figure("mean_error_percent"), figure("points"), plugs
    )


def biot_pairs(table: Measurements, config: Config) -> tuple[Array, Array]:
    """Delta and alpha of the plugs that have both, as given or else from dry moduli."""
    delta, alpha = table["delta"], table["biot"]
    bulk, p_wave = _dry_moduli(table, table["dry_density"])
    if (np.isnan(delta) & ~np.isnan(p_wave) | np.isnan(alpha) & ~np.isnan(bulk)).any():
        solids = solids_of(config, _rocks(table, config), np.zeros(len(delta)))
        delta = first_known(delta, biot.biot_coefficient(p_wave, solids.grain("p_wave_modulus")))
        alpha = first_known(alpha, biot.biot_coefficient(bulk, solids.grain("bulk_modulus")))
    both = ~np.isnan(delta + alpha)
    if both.sum() < 2 or not np.ptp(delta[both]):
        raise InputError(
            f"{table.source}: a line takes two or more different plugs with 'biot' and 'delta', "
            "with 'k_dry' and 'm_dry', or with 'dry_density', 'vp_dry' and 'vs_dry'."
        )
    left_out(table, ~both, "Biot's coefficient or no delta", "the line")
    return delta[both], alpha[both]


def fit_biot(delta: Array, alpha: Array, with_intercept: bool) -> BiotFit:
    """Fit alpha = slope delta + intercept, through zero unless `with_intercept`."""
    slope, intercept = (
        np.polyfit(delta, alpha, 1) if with_intercept else (delta @ alpha / (delta @ delta), 0.0)
    )
    rmse = np.sqrt(np.mean((slope * delta + intercept - alpha) ** 2))
    lines = ["[biot]", f"slope = {slope:.3f}", f"intercept = {intercept:.3f}"]
    return BiotFit(slope, intercept, rmse, len(delta), lines)
