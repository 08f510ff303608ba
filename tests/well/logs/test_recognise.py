"""Curves under other names and on other scales. "The same" is the TC of clean.las."""

import numpy as np
import pytest
from helpers import CLEAN, INPUTS, call, interpret, make_las, noisy
from pytest import approx

import thermlog
from thermlog.base.notices import collecting
from thermlog.records.well import Item
from thermlog.well.logs.pick import pick_log
from thermlog.well.logs.recognise import matches


def run(path, **settings):
    return thermlog.interpret(thermlog.read_well(path), thermlog.load_config(overrides=settings))


def change(name):
    return np.abs(run(INPUTS / name).curves["TC"] / run(CLEAN).curves["TC"] - 1)


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize(
    "name",
    [
        "mnemonic_density_only",
        "mnemonic_suffix",
        "mnemonic_bracketed",
        "dphi_only",
        "unit_vv_decimal",
        "split_curves",
    ],
)
def test_the_same_tc(name):
    assert change(f"{name}.las").max() < 1e-4


def test_a_unit_s_other_spelling_needs_no_warning():
    assert run(INPUTS / "unit_vv_decimal.las").warnings == run(CLEAN).warnings


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("GRARC|gAPI||ARC Gamma Ray", "gr"),
        ("XYZ|GAPI||", "gr"),
        ("C7||07 310 01 00|Natural gamma", "gr"),
        ("DT_LOG|us/ft||", "dt"),
        ("DT_SHEAR|us/ft||", "dts"),
        ("SLOW|us/ft||Delta-T compressional", "dt"),
        ("DENC|g/cm3||Density Correction", "drho"),
        ("ZDNC.PD|g/cm3||Caliper corrected density from Pe-Density", "rhob"),
        ("PORZZ|%||Density porosity, limestone matrix", "dphi"),
        ("TNPH|pu||Thermal Neutron Porosity (Ratio Method)", "nphi"),
        ("RHOM|g/cm3||Apparent matrix density", None),
        ("RHO_MA|g/cm3||", None),
        ("MW|g/cm3||Mud density", None),
        ("ROBU|g/cm3||Bulk density, up quadrant", None),
        ("RHOB_SEC3|g/cm3||Density image", None),
        ("GR_CLEAN|gAPI||", None),
        ("DT|degC||Differential temperature", None),
        ("DTST|us/ft||Delta-T Stoneley", None),
        ("VP_VS|||", None),
        ("RMUD|ohmm||Mud resistivity", None),
    ],
)
def test_evidence(line, kind):
    assert next((match.kind for match in matches(Item(*line.split("|")))), None) == kind


def test_values_tell_a_density_from_its_correction():
    assert "drho" in interpret(GR=50, DENC=("G/C3", 0.02)).summary["logs"]
    assert "rhob" in interpret(GR=50, DENC=("G/C3", 2.4)).summary["logs"]


def test_a_loose_or_minor_curve_in_the_wrong_unit_is_dropped_not_the_well():
    result = interpret(GR=50, RHOB_X=("G/C3", 2400), CALI=("IN", 216))
    assert (
        list(result.summary["logs"]) == ["gr"]
        and "RHOB_X" in said(result)
        and "CALI" in said(result)
    )


def test_a_curve_that_looks_usable_is_named():
    assert "ODD may be one" in said(interpret(GR=50, ODD=("G/C3", 2.4)))
    assert "RHOZ" in said(interpret(RHOB=2.3, RHOZ=("G/C3", 2.4)))


def test_inspect_says_why():
    assert "unit, description" in call("inspect", INPUTS / "mnemonic_density_only.las").stdout


def test_neutron_on_a_sandstone_scale():
    assert change("nphi_sandstone.las").mean() < 0.03
    assert interpret(NPHI=0.2, header="MATR. SAND :").logs["nphi"] == approx(0.154, abs=5e-4)
    assert interpret(NPHD=("V/V", 0.2)).logs["nphi"] == approx(0.220, abs=5e-4)
    assert (
        interpret({"scales.nphi": "limestone"}, NPHI=0.2, header="MATR. SAND :").logs["nphi"] == 0.2
    )


@pytest.mark.parametrize(
    ("curve", "header", "log", "value"),
    [
        ("DPSS", "MATR. LIME :", "rhob", 2.32),
        ("DPHI", "MDEN.K/M3 2680 :\nFD.K/M3 1100 :", "rhob", 2.364),
        ("DPHI", "MATR. DOLOMITE :", "rhob", 2.496),
        ("SPHI", "DTM.US/F 56 :", "dt", (56 + 0.2 * 133) / 0.3048),
    ],
)
def test_the_log_behind_a_porosity(curve, header, log, value):
    assert interpret(header=header, **{curve: ("%", 20)}).logs[log] == approx(value)


def test_a_porosity_with_no_matrix_is_not_guessed_at():
    result = interpret(GR=50, DPHI=("V/V", 0.2))
    assert np.isnan(result.logs["rhob"]).all() and "scales.rhob" in said(result)
    assert interpret({"scales.rhob": "sandstone"}, DPHI=("V/V", 0.2)).logs["rhob"] == approx(2.32)


@pytest.mark.parametrize("name", ["gr_cps.las", "gr_ur_h_no_unit.las"])
def test_uncalibrated_gamma_ray(name):
    assert change(name).mean() < 0.05 and "RHP" not in run(INPUTS / name).curves


def test_end_points_are_in_the_curve_s_own_unit():
    ends = {"shale.gr_clean": 200, "shale.gr_shale": 1200}
    assert interpret(ends, GR=("CPS", [450, 950])).curves["VSH"] == approx([0.25, 0.75])


def test_a_neutron_in_counts_is_left_out():
    result = run(INPUTS / "neutron_counts_no_unit.las")
    assert result.curves["TC"] == approx(run(CLEAN, **{"curves.nphi": "none"}).curves["TC"])
    assert "NEUT is in counts" in said(result)


def test_a_wrong_unit_can_be_inferred_without_spoiling_a_right_one():
    with pytest.raises(thermlog.InputError, match='wrong_unit": "infer"'):
        interpret(DT=("US/F", 300))
    for given in (300, 91.44):
        assert interpret({"screen.wrong_unit": "infer"}, DT=("US/F", given)).logs["dt"] == approx(
            300
        )
    assert "agree on us/ft" in said(interpret({"units.dt": "us/m"}, GR=50, DT=("US/F", 91.44)))


def test_zeros_are_padding():
    padded = np.r_[np.zeros(300), noisy(0.2, 0.02, 100)]
    assert np.isnan(interpret(GR=50, NPHI=padded).logs["nphi"]).sum() == 300
    assert "dt" not in interpret(GR=50, DT=("US/F", np.r_[np.zeros(399), 300])).summary["logs"]


def test_runs_are_spliced_best_first_with_their_join_and_offset():
    rows = np.arange(400)
    runs = {
        "RHOB": np.where(rows < 100, 2.3, np.nan),
        "RHOZ": ("K/M3", np.where(rows > 50, 2400, np.nan)),
    }
    result = interpret(**runs)
    assert result.logs["rhob"] == approx(np.where(rows < 100, 2.3, 2.4))
    (join,) = result.summary["logs"]["rhob"]["joins"]
    assert (join["depth"], join["offset"]) == approx((1050, 0.1)) and "offset by +0.1" in said(
        result
    )
    assert np.isnan(interpret({"curves.rhob": "RHOB"}, **runs).logs["rhob"]).sum() == 300


@pytest.mark.parametrize("settings", [{}, {"curves": {"rhob": "RHOB"}}])
def test_a_splice_advises_choosing_a_curve_only_until_one_is_chosen(settings, tmp_path):
    upper, rhob = np.arange(400) < 200, noisy(2.4, 0.02)
    runs = {"RHOB": np.where(upper, rhob, np.nan), "RHOZ": ("G/C3", np.where(upper, np.nan, rhob))}
    path = make_las(tmp_path / "well.las", GR=noisy(70, 30), **runs)
    path.write_text(path.read_text().replace("RHOZ", "RHOB"))
    config = thermlog.load_config(overrides=settings)
    with collecting() as notices:
        pick_log(well := thermlog.read_well(path), "rhob", config, well.order)
    (spliced,) = (each for each in notices if each.code == "spliced")
    assert spliced.remedy == ("" if settings else "To use one alone, set curves.rhob.")


@pytest.mark.parametrize("shale", [{}, {"gr_clean": 2}, {"gr_clean": 2, "gr_shale": 9}])
def test_a_gamma_ray_in_counts_asks_for_end_points_until_both_are_set(shale, tmp_path):
    well = thermlog.read_well(make_las(tmp_path / "well.las", GR=("CPS", noisy(6, 1))))
    with collecting() as notices:
        pick_log(well, "gr", thermlog.load_config(overrides={"shale": shale}), well.order)
    (assumed,) = notices
    assert ("shale.gr_shale" in assumed.remedy) == (len(shale) < 2)
