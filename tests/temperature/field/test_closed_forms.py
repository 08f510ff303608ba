"""Equations of docs/field-method.md, worked by hand for two synthetic wells and a planned one."""

from pathlib import Path

import numpy as np
import pytest
from field_wells import FLOW, SURFACE, table
from helpers import make_las
from pytest import approx

import thermlog
from thermlog.temperature.field.pooling import weights
from thermlog.temperature.field.surface import basis

DEPTH = np.arange(0, 2001.0, 5)
SITE = "well,x,y,kb elevation (m),ground elevation (m)"
WIDTH = 2 * 1.2816  # of the 80 % band, in standard deviations


def tops_table(name, **wells):
    rows = (f"{well},{bed},{top}" for well, tops in wells.items() for bed, top in tops.items())
    return table(name, "well,formation,top (m)", *rows)


def field(tops, tc, **curves):
    """The fit of two wells, 2 km apart. Each has its tops, and a TC for each formation."""
    logs = {}
    for name, beds, values in zip("AB", tops, tc, strict=True):
        bed = np.searchsorted(list(beds.values()), DEPTH, "right") - 1
        logs[name] = make_las(Path(f"{name}.las"), DEPTH, TC=np.take(values, bed), **curves)
    return thermlog.fit_field(
        logs,
        heat_flow=FLOW,
        surface_temperature=SURFACE,
        at=2000,
        tops=tops_table("tops.csv", A=tops[0], B=tops[1]),
        wells=table("sites.csv", SITE, "A,500000,6000000,100,100", "B,502000,6000000,100,100"),
        config={"insitu.temperature": "none"},
    )


def planned(fit, tops=None, ground=100):
    """The rows of a planned well halfway between the two, by target."""
    site = table("planned.csv", SITE, f"P,501000,6000000,{ground},{ground}")
    own = tops and tops_table("own.csv", P=tops)
    return thermlog.predict(fit, site, tops=own, at=2000).to_dataframe().set_index("target")


def variance(rows, target="2000 m"):
    return ((rows.temp_p90_degc - rows.temp_p10_degc)[target] / WIDTH) ** 2


@pytest.mark.parametrize("deeper", [-600, 0, 800])
def test_a_formation_conducts_better_where_it_lies_deeper_than_in_the_neighbours(deeper):
    """Eq. 2.2."""
    tops = {"Clay": 0, "Sand": 1000, "Marl": 1100}
    fit = field([tops, tops], [(2, 2, 2)] * 2, PHIT=0.2)
    rows = planned(fit, {"Clay": 0, "Sand": 1000 + deeper, "Marl": 1100 + deeper})
    lost = 0.2 * (1 - np.exp(-deeper / 2200))
    assert rows.tc["Sand"] == approx(2 * np.exp(1.5 * lost), rel=1e-3)


def test_tops_from_the_neighbours_widen_the_band_by_their_scatter():
    """Eq. 9.2. The same tops have no error where the planned well brings them itself."""
    tops = {"Clay": 0, "Sand": 600, "Salt": 1300}, {"Clay": 0, "Sand": 800, "Salt": 1700}
    fit = field(tops, [(1.5, 3, 6)] * 2)
    guessed, given = planned(fit), planned(fit, {"Clay": 0, "Sand": 700, "Salt": 1500})
    errors = np.hypot([100, 200], [0.03 * 700, 0.03 * 1500])
    effect = errors * np.diff(FLOW / 1000 / np.array([1.5, 3, 6]))
    gain = effect.sum() ** 2 / 2 + (effect**2).sum() / 2
    assert variance(guessed) - variance(given) == approx(gain, rel=0.02)


def test_on_higher_ground_the_neighbours_tops_lie_deeper():
    fit = field([{"Clay": 0, "Sand": 1000}] * 2, [(1.5, 3)] * 2)
    assert planned(fit, ground=250).top["Sand"] == approx(1000 + 250 - 100)


def test_a_well_keeps_a_share_of_its_gap_from_its_neighbour():
    """Eqs. 2.3 to 2.6, where each well is the other's local value, and both err by 0.1."""
    fit, gap = field([{"Clay": 0}] * 2, [[2.2], [2]]), np.log(2.2 / 2)
    scatter = (3 * 0.1**2 + 2 * gap**2 / 2) / (2 + 3)
    real, local = 0.3 * scatter, scatter + 0.15**2 * (1 - np.exp(-2 / 100))
    kept = (real + local) / (scatter + local)
    rise = fit.wells["A"].summary["at"][0]["temp_model_degc"] - SURFACE
    assert FLOW / 1000 * 2000 / rise == approx(2 * np.exp(kept * gap), rel=1e-3)


def test_a_neighbour_s_weight_falls_to_a_quarter_at_25_km():
    """Eq. 2.1."""
    assert weights(np.array([0, 25, 50])) == approx([1, 1 / 4, 1 / 25])


def test_heat_flow_correlates_by_matern_s_form():
    """Eqs. 4.1 and 4.2: the correlation is 1/e at the reach."""
    knots = np.array([[0, 0, 0], [40, 0, 0], [80, 0, 0.0]])
    rows = basis(knots, knots, 80)
    assert rows @ rows[0] == approx([1, 2.073 * np.exp(-1.073), 1 / np.e], abs=1e-3)
