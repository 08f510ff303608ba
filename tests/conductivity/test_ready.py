"""A ready shale volume or porosity is used, or the user is told that it was not."""

import numpy as np
import pytest
from helpers import call, interpret, make_las, noisy

from thermlog.records.well import Item
from thermlog.well.logs.recognise import is_effective_porosity, matches

ROW = np.arange(400)
GAP = (ROW >= 200) & (ROW < 250)
LOGS = {
    "GR": np.where(ROW % 100 < 50, 25, 110) + noisy(0, 2),
    "RHOB": noisy(2.35, 0.01),
    "DT": noisy(270, 3, seed=1),
}
READY = {"shale.method": "curve", "porosity.method": "curve"}


def said(result, curve):
    return [each for each in result.summary["warning_records"] if curve in each["text"]]


@pytest.mark.parametrize(("curve", "table"), [("VSH", "shale"), ("PHIT", "porosity")])
def test_an_unused_curve_gets_one_caution(curve, table):
    result = interpret(**LOGS, **{curve: np.where(ROW < 200, 0.3, np.nan)})
    (found,) = said(result, curve)
    gap = np.abs(result.curves[curve][:200] - 0.3).mean()
    assert found["grade"] == "caution"
    assert "1000 to 1100 m" in found["text"]
    assert f"by {gap:.3f}" in found["text"]
    assert f'{table}.method = "curve"' in found["remedy"]


@pytest.mark.parametrize(
    "settings",
    [
        READY,
        {"shale.method": "linear", "porosity.method": "density"},
        {"curves.vsh": "none", "curves.phit": "none"},
    ],
)
def test_a_choice_gets_no_caution(settings):
    result = interpret(settings, **LOGS, VSH=0.3, PHIT=0.1)
    assert not said(result, "VSH") + said(result, "PHIT")


def test_the_terminal_lists_only_logs_that_count(tmp_path):
    def run(path, *more):
        return call("run", path, "-o", tmp_path / "out", "--no-plots", "--force", *more).output

    path = make_las(tmp_path / "w.las", **LOGS, VSH=0.3, PHIT=0.1, SP=noisy(-40, 9))
    assert "Logs      GR, RHOB, DT\n" in run(path)
    assert "Logs      GR, RHOB, DT, VSH\n" in run(path, "--set", "shale.method=curve")
    run(make_las(tmp_path / "plain.las", **LOGS))
    assert "ready" not in run(tmp_path / "out" / "plain_tc.las")


@pytest.mark.parametrize("model", ["auto", "joint", "published", "geometric", "orlander", "fuchs"])
def test_chosen_curves_decide_and_the_logs_fill_their_gaps(model):
    def curves(vsh, phit):
        ready = {"VSH": np.where(GAP, np.nan, vsh), "PHIT": np.where(GAP, np.nan, phit)}
        return interpret({**READY, "model": model}, **LOGS, **ready).curves

    plain = interpret({"model": model}, **LOGS).curves
    clean, shaly, porous = curves(0.05, 0.1), curves(0.4, 0.1), curves(0.05, 0.25)
    assert shaly["VSH"][~GAP] == pytest.approx(0.4)
    assert porous["PHIT"][~GAP] == pytest.approx(0.25)
    assert shaly["TC"][25] < 0.95 * clean["TC"][25]
    assert model == "fuchs" or porous["TC"][25] < 0.9 * clean["TC"][25]
    agreeing = curves(plain["VSH"], plain["PHIT"])
    for name in ("VSH", "PHIT", "TC"):
        assert agreeing[name][225] == pytest.approx(plain[name][225], rel=0.02)


@pytest.mark.parametrize(
    ("mnemonic", "description"),
    [
        ("PHIE", ""),
        ("PIGE", ""),
        ("PIGN", "Final porosity"),
        ("PHIE_D", "Density porosity"),
        ("POR", "Effective porosity"),
        ("POR", "Porosity, effective"),
        ("PHI", "Porosity (eff.)"),
        ("PHI", "Eff. por"),
        ("POR_EFF", ""),
    ],
)
def test_an_effective_porosity_is_no_log(mnemonic, description):
    item = Item(mnemonic, "V/V", description=description)
    assert is_effective_porosity(item)
    assert not matches(item)


def test_an_effective_porosity_is_used_only_if_named():
    logs = {"GR": LOGS["GR"], "PHIE": ("V/V", 0.12)}
    (found,) = said(interpret(**logs), "PHIE")
    assert "not used: an effective porosity" in found["text"]
    named = interpret({"curves.phit": "PHIE", "porosity.method": "curve"}, **logs)
    assert named.curves["PHIT"] == pytest.approx(0.12)
    assert [each["code"] for each in said(named, "PHIE")] == ["effective_porosity"]


def test_a_lone_clay_volume_is_named_as_unused():
    result = interpret(**LOGS, VCL=("V/V", 0.2))
    assert [each["code"] for each in said(result, "VCL")] == ["curve_not_used"]
    assert result.curves["TC"] == pytest.approx(interpret(**LOGS).curves["TC"])
