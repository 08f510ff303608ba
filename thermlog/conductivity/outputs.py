"""The output curves of an interpretation, and their statistics for the JSON and the tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import astuple, replace

from thermlog.base.arrays import Array, Values, cell_edges, first_known, nulls, percentile
from thermlog.base.catalog import (
    EXTRA_CURVES,
    IGNEOUS,
    MODEL_CODES,
    MODELS,
    OTHER_ROCKS,
    ROCK_SOURCES,
    ROCKS,
    Flag,
)
from thermlog.conductivity.joint.band import band_ends
from thermlog.conductivity.joint.mixing import anisotropy
from thermlog.conductivity.joint.parameters import BeddingParameters, default_parameters
from thermlog.conductivity.rock.interpretation import ChainInputs, Interpretation, RockProfile
from thermlog.conductivity.rock.samples import Fluid, pore_fluid
from thermlog.physics import heat, mixing
from thermlog.physics.brine import jamieson_specific_heat
from thermlog.physics.minerals import HALITE_LOG_DENSITY, MINERALS
from thermlog.physics.orlander import shielding_factor
from thermlog.records.result import Span, Zone
from thermlog.records.solids import WITH_CLAY, Solids, is_rock, solids_of
from thermlog.records.summaries.base import HeaderFacts
from thermlog.records.summaries.run import Extent, TcFigures, WellHeader
from thermlog.records.summaries.tables import SHARE_COLUMNS, IntervalRow
from thermlog.records.well import Well
from thermlog.well.zones import per_sample


def rock_curves(
    inputs: ChainInputs, interpretation: Interpretation, all_solids: Sequence[Solids]
) -> dict[str, Array]:
    """The curves that calibration to core leaves alone, by mnemonic and in the catalog's units.

    `all_solids` are those of each zone.
    """
    profile, logs = interpretation.profile, inputs.logs
    vsh = np.where(
        is_rock(profile.rock, *IGNEOUS, *OTHER_ROCKS), np.nan, _shale_volume(inputs, profile)
    )
    clay_fraction = per_sample(inputs.zones, lambda config: config.shale.clay_fraction)
    spectral = heat.rybach(profile.density, logs["uranium"], logs["thorium"], logs["potassium"])
    from_gr = heat.buecker_rybach(np.where(inputs.shale.in_api, logs["gr"], np.nan))
    by_zone: dict[str, Array] = defaultdict(lambda: nulls(len(vsh)))
    for zone, solids in zip(inputs.zones, all_solids, strict=True):
        config, rows = zone.config, zone.rows
        part = RockProfile(*(values[rows] for values in astuple(profile)))
        found = _heat_capacity(part, solids, pore_fluid(config, inputs.metres[rows]))
        found["KDRY"] = (1 - part.biot) * solids.modulus("bulk_modulus")
        found |= _extras(part, solids) if config.output.extra else {}
        found |= {name: values[rows] for name, values in interpretation.model_curves.items()}
        # With listed minerals, `stress` cannot work out KDRY from the rock alone.
        wanted = (*config.output.extra, *["KDRY"] * bool(np.any(solids.is_listed)))
        for name, values in found.items():
            if name in wanted or name not in EXTRA_CURVES:
                by_zone[name][rows] = values
    return {
        "TC_MODEL": np.where(profile.model > 0, profile.model, np.nan),
        "TC_QC": profile.flags.astype(float),
        "ROCK": np.where(profile.rock > 0, profile.rock, np.nan),
        "VSH": vsh,
        "VCLAY": first_known(inputs.lithology.solids.clay, vsh * clay_fraction)
        * (1 - profile.porosity),
        "PHIT": profile.porosity,
        "DELTA": profile.delta,
        "BIOT": profile.biot,
        "RHP": first_known(spectral, from_gr),
        **by_zone,
    }


def _shale_volume(inputs: ChainInputs, profile: RockProfile) -> Array:
    """VSH, less what neutron and density show to be feldspar in a sandstone."""
    is_checked = per_sample(inputs.zones, lambda config: config.shale.method == "auto")
    is_checked &= (profile.model == MODEL_CODES["joint"]) & is_rock(profile.rock, "sandstone")
    is_checked &= ~np.isnan(inputs.logs["nphi"] + profile.density)
    highest = profile.shale + default_parameters().scatter.index
    return np.where(is_checked, np.minimum(inputs.vsh, highest), inputs.vsh)


def tc_curves(
    profile: RockProfile, zones: Sequence[Zone], curves: Mapping[str, Array], bedding: Array
) -> dict[str, Array]:
    """TC, its 80 % band, TC along the bedding and of the solids, and diffusivity.

    `bedding` is `bedding_ratio`. TC_FLUID is for the interval table, and is not written.
    """
    tc, (low, high), fluid = profile.tc, band_ends(profile, zones), fluid_tc(zones)
    return {
        "TC": tc,
        "TC_P10": low,
        "TC_P90": high,
        "TC_COMMON": profile.error_common,
        "TC_ALONG": tc * bedding,
        "TC_MATRIX": matrix_tc(tc, porosity_or_solid(profile.porosity, profile.rock), fluid),
        "TC_FLUID": fluid,
        "TDIFF": tc / curves["VHC"],
    }


def fluid_tc(zones: Sequence[Zone]) -> Array:
    """TC of the water or air in the pores at each sample, in W/(m K)."""
    return per_sample(zones, lambda config: solids_of(config, np.array(0), 0).pore_filling.tc)


def matrix_tc(tc: Values, porosity: Values, fluid: Values) -> Array:
    """TC of the solids, such that tc = matrix^(1 - porosity) fluid^porosity. All in W/(m K).

    Where the porosity is 0, the fluid may be NaN.

    >>> float(matrix_tc(2.0, 0.5, fluid=1.0))
    4.0
    """
    solid_share = np.where(porosity < 1, 1 - porosity, np.nan)
    return np.asarray((tc / fluid**porosity) ** (1 / solid_share))


def porosity_or_solid(porosity: Array, rock: Array) -> Array:
    """Porosity, with 0 in a rock that holds no clay, such as salt, where no log gives one."""
    return first_known(porosity, np.where(is_rock(rock, *WITH_CLAY) | (rock == 0), np.nan, 0))


def bedding_ratio(zones: Sequence[Zone], profile: RockProfile, table: BeddingParameters) -> Array:
    """TC along the bedding over TC across it. It is 1 in the rocks that hold no clay."""
    of_shale = per_sample(zones, lambda config: config.shale.anisotropy)
    ratio = anisotropy(profile.shale, profile.porosity, of_shale, table)
    return np.where(is_rock(profile.rock, *WITH_CLAY), ratio, np.where(profile.rock, 1, np.nan))


def _heat_capacity(profile: RockProfile, solids: Solids, brine: Fluid) -> dict[str, Array]:
    """Heat capacity by volume and by mass (Fuchs et al. 2015, eqs. 11 and 12)."""
    phit, fluid = porosity_or_solid(profile.porosity, profile.rock), solids.pore_filling
    fluid_density = fluid.density if solids.config.state == "dry" else brine.density
    fluid_capacity = fluid_density * _specific_heat(solids) / 1000
    capacity = heat.volumetric_heat_capacity(phit, solids.mean("heat_capacity"), fluid_capacity)
    # A density tool reads halite too low.
    halite = solids.share_of("halite")
    unread = (1 - phit) * halite * (solids.minerals["halite"].density - HALITE_LOG_DENSITY)
    density = first_known(
        profile.density + unread + phit * (fluid_density - brine.density),
        (1 - phit) * solids.mean("density") + phit * fluid_density,
    )
    return {"VHC": capacity, "SHC": 1000 * capacity / density}


def _specific_heat(solids: Solids) -> float:
    """Of the pore fluid, in J/(kg K). Salt that makes it denser also lowers its specific heat.

    The published models keep the value of their table.
    """
    config, listed = solids.config, solids.pore_filling.specific_heat
    is_brine = config.state != "dry" and listed == MINERALS["water"].specific_heat
    if config.brine.salinity is None or not is_brine or not config.is_joint:
        return listed
    return float(jamieson_specific_heat(20, config.brine.salinity))


def _extras(profile: RockProfile, solids: Solids) -> dict[str, Array]:
    """The curves of the rock that `output.extra` can ask for."""
    clay_unknown = is_rock(profile.rock, *WITH_CLAY) & np.isnan(profile.shale)
    mixture = profile.porosity, np.where(clay_unknown, np.nan, solids.tc), solids.pore_filling.tc
    wiener, isotropic = mixing.wiener_bounds(*mixture), mixing.hashin_shtrikman_bounds(*mixture)
    return {
        "CM": shielding_factor(profile.porosity),
        "SW": profile.saturation,
        "TC_WIENER_LO": wiener[0],
        "TC_WIENER_HI": wiener[1],
        "TC_HS_LO": isotropic[0],
        "TC_HS_HI": isotropic[1],
    }


def well_header(well: Well, depth: Array) -> WellHeader:
    """The well's name, position and range of depths, for the summary."""
    header = WellHeader(
        name=well.name,
        uwi=well.value("UWI", "API"),
        location=well.value("LOC"),
        latitude=well.value("LATI", "LAT"),
        longitude=well.value("LONG", "LON"),
        x=well.value("X", "XCOORD", "XWELL"),
        y=well.value("Y", "YCOORD", "YWELL"),
        depth_unit=well.depth_unit.name,
        top=depth[0],
        base=depth[-1],
        samples=len(depth),
    )
    facts = well.facts or HeaderFacts()
    found = {
        key: f"{value:.10g}"
        for key in ("latitude", "longitude", "x", "y")
        if not np.isnan(value := getattr(facts, key)) and not getattr(header, key)
    }
    given = {key: text for key, text in well.position.items() if key != "grid"}
    return replace(header, **(found | given))


def extent(where: Array, depth: Array) -> Extent:
    """The share of the samples that are marked, and the top and base of those."""
    if not where.any():
        return Extent(share=0.0)
    return Extent(share=where.mean(), top=depth[where][0], base=depth[where][-1])


def tc_figures(tc: Array, depth: Array) -> TcFigures:
    """The range, median and thickness-weighted means of TC."""
    upper, lower = cell_edges(depth)
    return TcFigures(
        minimum=np.fmin.reduce(tc),
        median=percentile(tc, 50),
        maximum=np.fmax.reduce(tc),
        harmonic_mean=1 / _mean(1 / tc, lower - upper),
        arithmetic_mean=_mean(tc, lower - upper),
    )


def flag_counts(flags: Array) -> dict[str, int]:
    """The number of samples with each TC_QC flag, by its name."""
    return {f.name.lower(): n for f in Flag if (n := int(np.count_nonzero(flags & f)))}


def interval_rows(
    well: Well, spans: Sequence[Span], curves: Mapping[str, Array], rock_source: Array, depth: Array
) -> list[IntervalRow]:
    """A row of means for each formation or configured interval."""
    edges, curves = cell_edges(depth), {**curves, "source": rock_source + 1}
    return [_interval_row(well, span, curves, *edges) for span in spans]


def _interval_row(
    well: Well, span: Span, curves: Mapping[str, Array], upper: Array, lower: Array
) -> IntervalRow:
    """One interval's means, weighted by the thickness that each sample stands for."""
    weight, thickness = (lower - upper)[span.rows], span.base - span.top
    part = {name: values[span.rows] for name, values in curves.items()}
    tc, known = part["TC"], ~np.isnan(part["TC"])
    logged = np.maximum(np.minimum(lower, span.base) - np.maximum(upper, span.top), 0).sum()
    harmonic, arithmetic = 1 / _mean(1 / tc, weight), _mean(tc, weight)
    coverage = _mean(known * 1.0, weight) * (logged / thickness if thickness else 1)

    def mean(curve: str) -> float:
        return round(_mean(part[curve], weight), 4)

    # With no porosity at all, the solids are known only if the whole interval counts as solid.
    is_solid = not np.isnan(part["TC_MATRIX"][known]).any()
    phit = float(first_known(np.array(mean("PHIT")), 0 if is_solid else np.nan))
    log_fluid = _mean(np.log(part["TC_FLUID"]), weight * np.nan_to_num(part["PHIT"]))
    return IntervalRow(
        well=well.name,
        interval=span.name,
        source=span.source,
        top=span.top,
        base=span.base,
        depth_unit=well.depth_unit.name,
        thickness=thickness,
        coverage=round(float(np.nan_to_num(coverage)), 4),
        rock=next(iter(shares(part["ROCK"], ROCKS, weight * known)), ""),
        model=next(iter(shares(part["TC_MODEL"], MODELS, weight * known)), ""),
        tc_harmonic=round(harmonic, 4),
        tc_arithmetic=round(arithmetic, 4),
        tc_std=round(_mean((tc - arithmetic) ** 2, weight) ** 0.5, 4),
        # Model errors are systematic within a formation, so the band does not narrow.
        tc_p10=round(1 / _mean(1 / part["TC_P10"], weight), 4),
        tc_p90=round(1 / _mean(1 / part["TC_P90"], weight), 4),
        phit=mean("PHIT"),
        vsh=mean("VSH"),
        vhc=mean("VHC"),
        shc=mean("SHC"),
        rhp=mean("RHP"),
        tdiff=round(harmonic / _mean(part["VHC"], weight), 4),
        tc_along=mean("TC_ALONG"),
        rock_source=next(iter(shares(part["source"], ROCK_SOURCES, weight * known)), ""),
        tc_matrix=round(float(matrix_tc(harmonic, phit, np.exp(log_fluid))), 4),
        **rock_columns(part["ROCK"], part["BIOT"], weight * known),
    )


def rock_columns(codes: Array, biot: Array, weight: Array) -> dict[str, float]:
    """A table's shares of rock and its mean Biot's coefficient; NaN where no sample has one."""
    found = shares(codes, ROCKS, weight)
    row = {name: found.get(rock, 0.0 if found else np.nan) for rock, name in SHARE_COLUMNS.items()}
    return {name: round(value, 4) for name, value in (row | {"biot": _mean(biot, weight)}).items()}


def _mean(values: Array, weight: Array) -> float:
    known = ~np.isnan(values)
    total = weight[known].sum()
    return float((values[known] * weight[known]).sum() / total) if total else np.nan


def shares(codes: Array, names: Sequence[str], weight: Array) -> dict[str, float]:
    """The weighted share of each name among the codes, largest first."""
    codes = np.where(np.isnan(codes), 0, codes).astype(int)
    totals = np.bincount(codes, weight, len(names) + 1)[1:]
    ranked = np.argsort(-totals, kind="stable")
    return {names[i]: float(totals[i] / totals.sum()) for i in ranked if totals[i]}
