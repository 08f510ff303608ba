"""One row for each formation, over all the wells."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from thermlog.field.order import stratigraphic_order
from thermlog.records.formations import formation_key, is_fault, is_thrust
from thermlog.records.report import FieldWell
from thermlog.summaries.base import columns, entries
from thermlog.summaries.tables import FormationRow

# The share of a formation that a well must have logged. Less may be one atypical member, so such a
# well counts only if no well reaches this share.
WELL_COVERED = 0.5
_HARMONIC = ["tc_harmonic", "tc_p10", "tc_p90"]
_ARITHMETIC = ["tc_arithmetic", "phit", "vsh", "vhc", "shc", "rhp"]
_TEMPERATURES = ["temp_mid", "temp_mid_p10", "temp_mid_p90"]
_THINNEST = 1e-3  # m; a horizontal hole has no vertical thickness, but needs a weight


def formation_tables(wells: Sequence[FieldWell]) -> tuple[list[FormationRow], pd.DataFrame]:
    """A row for each formation in stratigraphic order, and the means of the wells that count.

    The second table is indexed by formation and well. Means are weighted by logged vertical
    thickness. A top that is named as a fault is not a formation, and the contact across a thrust is
    not used for the order. Where a well passes through a formation more than once, the depth,
    thickness and temperature are those of its shallowest pass.
    """
    beds = pd.DataFrame(
        {
            **entries(bed.means),
            **{name: getattr(bed.layer, name) for name in _TEMPERATURES},
            "key": formation_key(bed.name),
            "well": well.label,
            "top": bed.top,
            "thickness": max(abs(bed.base - bed.top), _THINNEST),
        }
        for well in wells
        for bed in well.beds
    )
    if not beds.empty:
        block = beds["key"].map(is_thrust).cumsum()
        beds = beds.assign(block=block)[~beds["key"].map(is_fault)]
    if beds.empty:
        return [], beds
    beds["formation"] = beds.groupby("key")["interval"].transform("first")
    beds["logged"] = (beds["thickness"] * beds["coverage"]).where(beds["tc_harmonic"].notna(), 0)
    by_well = _means(beds, ["formation", "well"])
    shallowest = beds.sort_values("top", kind="stable").drop_duplicates(["formation", "well"])
    is_covered = by_well["coverage"] >= WELL_COVERED
    has_cover = is_covered.groupby("formation").transform("any")
    counted = by_well[is_covered | (~has_cover & (by_well["logged"] > 0))]

    everywhere, each = by_well.groupby("formation"), counted.groupby("formation")["tc_harmonic"]
    table = _means(counted.reset_index(), ["formation"]).reindex(everywhere.size().index)
    table[["top", "thickness"]] = shallowest.groupby("formation")[["top", "thickness"]].mean()
    table["coverage"] = everywhere["logged"].sum() / everywhere["thickness"].sum()
    table[["tc_std_wells", "tc_min", "tc_max"]] = each.agg(["std", "min", "max"])
    table["wells"] = each.size().reindex(table.index, fill_value=0)
    table["wells_left_out"] = everywhere.size() - table["wells"]
    table["rock"] = _commonest_rock(beds)
    table[_TEMPERATURES] = _weighted(shallowest, _TEMPERATURES, "thickness", ["formation"])
    table[["temp_mid_min", "temp_mid_max"]] = beds.groupby("formation")["temp_mid"].agg(
        ["min", "max"]
    )
    downward = [
        list(names) for _, names in beds.groupby(["well", "block"], sort=False)["formation"]
    ]
    table = table.loc[stratigraphic_order(downward, dict(table["top"]))].reset_index()
    table = table.round(4).round(
        dict.fromkeys(["top", "thickness", *_TEMPERATURES, "temp_mid_min", "temp_mid_max"], 2)
    )
    rows = table[list(columns(FormationRow))].itertuples(index=False)
    return [FormationRow(*row) for row in rows], counted


def _means(beds: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Harmonic and arithmetic means of each group of beds, weighted by logged thickness."""
    resistances = beds.assign(**{name: 1 / beds[name] for name in _HARMONIC})
    means = _weighted(resistances, _HARMONIC + _ARITHMETIC, "logged", by)
    means[_HARMONIC] = 1 / means[_HARMONIC]
    means[["thickness", "logged"]] = beds.groupby(by)[["thickness", "logged"]].sum()
    return means.assign(coverage=means["logged"] / means["thickness"])


def _weighted(beds: pd.DataFrame, names: list[str], weight: str, by: list[str]) -> pd.DataFrame:
    """Weighted means of the columns `names` in each group, over the beds that have a value."""
    values, groups = beds[names], [beds[key] for key in by]
    total = values.notna().mul(beds[weight], axis=0).groupby(groups).sum()
    return values.mul(beds[weight], axis=0).groupby(groups).sum() / total.replace(0, np.nan)


def _commonest_rock(beds: pd.DataFrame) -> "pd.Series[str]":
    """For each formation, the rock of the beds that add up to the most logged metres."""
    metres = beds.groupby(["formation", "rock"])["logged"].sum().sort_values(kind="stable")
    return metres.reset_index().groupby("formation")["rock"].last()
