"""Statistics of a result, for the JSON summary and the interval table."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, cell_edges, percentile
from thermlog.base.catalog import MODELS, ROCKS, Flag
from thermlog.records.result import Span
from thermlog.records.well import Well
from thermlog.summaries.header import HeaderFacts
from thermlog.summaries.run import Extent, TcFigures, WellHeader
from thermlog.summaries.tables import IntervalRow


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
    return replace(header, **(found | dict(well.position)))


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
    well: Well, spans: Sequence[Span], curves: Mapping[str, Array], depth: Array
) -> list[IntervalRow]:
    """A row of means for each formation or configured interval."""
    edges = cell_edges(depth)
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
    )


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
