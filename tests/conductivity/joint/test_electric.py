"""SP and resistivity where nothing better was logged, and rocks that logs can disguise."""

import numpy as np
import pytest
from helpers import ROOT, interpret, make_las, noisy

import thermlog
from thermlog.base.catalog import ROCK_CODES
from thermlog.conductivity.rock.sp import sp_index

CASES = ROOT / "tests" / "data" / "rock_cases"
DEPTH = 1500 + np.arange(800.0)
IS_SAND = DEPTH % 80 < 20
LINES = {"shale.gr_clean": 20, "shale.gr_shale": 120}


def codes(result):
    return {each["code"] for each in result.summary["warning_records"]}


@pytest.mark.parametrize("name", ["sp_reversed", "sp_baseline_shift"])
def test_the_beds_of_an_awkward_sp(name):
    result = thermlog.interpret(
        thermlog.read_well(CASES / f"{name}.las", tops=CASES / "fir_tops.csv")
    )
    rocks = {(row["interval"][0], row["rock"]) for row in result.summary["intervals"]}
    assert rocks == {("A", "shale"), ("B", "sandstone")}
    assert ("sp_reversed" in codes(result)) == (name == "sp_reversed")


@pytest.mark.parametrize(
    "line", [0.04 * DEPTH, -0.04 * DEPTH, -90.0 * (DEPTH > 1880)], ids=["up", "down", "step"]
)
def test_the_index_does_not_follow_the_shale_line(line):
    index, _ = sp_index(line - 60 * IS_SAND, np.full(800, 2.0), DEPTH)
    away = abs(DEPTH - 1880) > 2  # from the step, which the averaging blurs
    assert index[away] == pytest.approx(1.0 * ~IS_SAND[away], abs=0.15)


def test_deep_resistive_beds_with_a_flat_sp_are_not_taken_for_fresh_water():
    _, is_reversed = sp_index(-60.0 * IS_SAND, np.where(IS_SAND, 5, 80.0), DEPTH)
    assert not is_reversed.any()


def test_sp_and_resistivity_alone_give_a_tc_with_a_wider_band():
    electric = {
        "SP": -60 * IS_SAND + noisy(0, 1, 800),
        "RT": np.where(IS_SAND, 1.2, 2.5) * noisy(1, 0.03, 800),
    }
    modern = {
        "GR": np.where(IS_SAND, 25, 105) + noisy(0, 2, 800),
        "RHOB": np.where(IS_SAND, 2.25, 2.33) + noisy(0, 0.01, 800),
    }
    old, new = (interpret(LINES, depth=DEPTH, **logs).curves for logs in (electric, modern))
    assert np.mean((old["ROCK"] == 1) == IS_SAND) > 0.97
    assert np.mean((old["TC_P10"] < new["TC"]) & (new["TC"] < old["TC_P90"])) > 0.95
    assert np.median(old["TC_P90"] / old["TC_P10"]) > np.median(new["TC_P90"] / new["TC_P10"])


def test_more_resistive_shale_is_tighter_and_conducts_better():
    found = [
        interpret(LINES, depth=DEPTH, GR=noisy(110, 2, 800), RT=rt * noisy(1, 0.03, 800)).curves
        for rt in (0.8, 2, 5)
    ]
    porosity, tc = ([np.median(each[name]) for each in found] for name in ("PHIT", "TC"))
    assert porosity[0] > porosity[1] > porosity[2]
    assert tc[0] < tc[1] < tc[2]


@pytest.mark.parametrize("rt", [30, 150], ids=["fresh water", "gas"])
def test_the_band_of_a_resistive_sand_holds_the_porous_sand(rt):
    gr = np.where(IS_SAND, 25, 105) + noisy(0, 2, 800)
    old = interpret(LINES, depth=DEPTH, GR=gr, RT=np.where(IS_SAND, rt, 2.5) * noisy(1, 0.03, 800))
    true = np.median(
        interpret(LINES, depth=DEPTH, GR=gr, RHOB=noisy(2.25, 0.01, 800)).curves["TC"][IS_SAND]
    )
    assert (
        np.median(old.curves["TC_P10"][IS_SAND]) < true < np.median(old.curves["TC_P90"][IS_SAND])
    )


def test_a_well_with_gamma_ray_and_a_porosity_log_does_not_change():
    logs = {"GR": np.where(IS_SAND, 25, 105) + noisy(0, 2, 800), "DT": noisy(300, 5, 800)}
    electric = {"SP": noisy(0, 20, 800), "RT": 40 * noisy(1, 0.1, 800)}
    without, with_them = (interpret(depth=DEPTH, **each).curves for each in (logs, logs | electric))
    np.testing.assert_array_equal(without["TC"], with_them["TC"])


def test_the_sp_fills_a_gap_in_the_gamma_ray_for_the_default_model_alone():
    logs = {"GR": np.where(DEPTH < 1900, np.nan, np.where(IS_SAND, 25, 105) + noisy(0, 2, 800))}
    logs |= {"SP": -60 * IS_SAND + noisy(0, 1, 800), "RHOB": noisy(2.3, 0.01, 800)}
    default, named = (
        interpret({"model": m}, depth=DEPTH, **logs).curves for m in ("auto", "fuchs")
    )
    assert default["VSH"][:400] == pytest.approx(1.0 * ~IS_SAND[:400], abs=0.1)
    assert np.isnan(named["VSH"][:400]).all()


def test_light_slow_mud_is_not_sand_with_a_spoiled_density():
    result = thermlog.interpret(thermlog.read_well(CASES / "light_and_slow.las"))
    assert 0.7 < result.summary["tc"]["harmonic_mean"] < 1.0
    assert "sandstone" not in result.summary["rocks"]
    assert np.median(result.curves["PHIT"]) == pytest.approx((2.7 - 1.42) / 1.7, abs=0.03)


@pytest.mark.parametrize("gr", [70, 100, 140])
def test_feldspar_is_not_clay_where_neutron_and_density_show_none(gr):
    result = interpret(
        LINES, depth=DEPTH[:400], GR=noisy(gr, 2), RHOB=noisy(2.38, 0.01), NPHI=noisy(0.13, 0.005)
    )
    assert result.summary["rocks"] == {"sandstone": 1}
    assert np.median(result.curves["TC"]) > 2.8  # quartz with a third of feldspar gives 3.6
    assert np.median(result.curves["VSH"]) < 0.45  # by gamma ray alone, from 0.5 to 1


@pytest.mark.parametrize(
    ("top", "bed", "rock"),
    [
        (2000, {"GR": 25, "RHOB": 2.1, "NPHI": 0.07}, "sandstone"),
        (3000, {"GR": 10, "RHOB": 2.12, "NPHI": 0.35, "DT": 330}, "limestone"),
    ],
    ids=["gas sand", "overpressured chalk"],
)
def test_rocks_that_the_public_data_lack(top, bed, rock):
    shale, inside = {"GR": 105, "RHOB": 2.4, "NPHI": 0.34, "DT": 345}, np.arange(600) // 120 == 2
    logs = {log: np.where(inside, bed[log], shale[log]) * noisy(1, 0.01, 600) for log in bed}
    found = interpret(LINES, depth=top + np.arange(600) / 2, **logs).curves["ROCK"]
    assert np.mean(found[inside] == ROCK_CODES[rock]) > 0.9


@pytest.mark.parametrize(("matrix", "expected"), [(2.65, 0.154), (2.71, 0.2)])
def test_a_neutron_with_no_scale_has_that_of_the_density_porosity(tmp_path, matrix, expected):
    rhob = noisy(2.32, 0.02)
    logs = {
        "GR": noisy(30, 2),
        "RHOB": rhob,
        "NPHI": noisy(0.2, 0.002),
        "DPHI": ("V/V", (matrix - rhob) / (matrix - 1)),
    }
    result = thermlog.interpret(thermlog.read_well(make_las(tmp_path / "well.las", **logs)))
    assert np.median(result.logs["nphi"]) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(("lithology", "warns"), [("", True), ("sandstone", False)])
def test_basement_that_is_read_as_sediment(tmp_path, lithology, warns):
    (tops := tmp_path / "t.csv").write_text(
        f"formation,top (m),lithology\nCover,1500,\nPrecambrian,1700,{lithology}\n"
    )
    log = make_las(tmp_path / "w.las", DEPTH[:400], GR=noisy(40, 2), RHOB=noisy(2.6, 0.01))
    result = thermlog.interpret(thermlog.read_well(log, tops=tops))
    assert ("basement_as_sediment" in codes(result)) == warns
