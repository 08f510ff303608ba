"""A curve must behave like the log that its header claims. All wells here are synthetic."""

import numpy as np
import pytest
from helpers import ROOT, interpret, make_las, noisy
from pytest import approx

import thermlog
from thermlog.records.well import Item
from thermlog.well.logs.recognise import matches

FAULTS = ROOT / "tests" / "data" / "fault_cases"
ROWS = np.arange(400)
SHALE = (ROWS // 30 % 2).astype(float)  # beds of 15 m
GR = noisy(30, 3) + 80 * SHALE
RHOB = noisy(2.32, 0.012) + 0.15 * SHALE
NPHI = noisy(0.17, 0.01) + 0.15 * SHALE
DT = noisy(270, 4) + 50 * SHALE


def case(name, **settings):
    well = thermlog.read_well(FAULTS / f"{name}.las")
    return thermlog.interpret(well, thermlog.load_config(overrides=settings))


def used(result):
    return {name: log["curve"] for name, log in result.summary["logs"].items()}


def said(result, code):
    return " ".join(w["text"] for w in result.summary["warning_records"] if w["code"] == code)


@pytest.fixture
def described(tmp_path):
    """Interprets a well whose curve X has the given description."""

    def run(description, **curves):
        path = make_las(tmp_path / "well.las", **curves)
        line = f"X.{curves['X'][0]} :"
        path.write_text(path.read_text().replace(line, f"{line} {description}"))
        return thermlog.interpret(thermlog.read_well(path))

    return run


def test_the_circulating_density_is_no_log():
    result = case("ecd")
    assert 1 / np.mean(1 / result.curves["TC"]) == approx(2.14, abs=0.05)
    assert used(result) == {"gr": "GR"}
    assert result.curves["TC"] == approx(case("ecd", **{"curves.rhob": "none"}).curves["TC"])


def test_a_neutron_is_never_another_log():
    assert used(case("neutron_described_as_gamma")) == {"dt": "DT"}
    assert used(case("neutron_described_as_density")) == {"gr": "GR", "nphi": "NPORSSX", "dt": "DT"}


def test_a_mean_of_two_porosities_is_no_neutron():
    result = case("phind_average")
    assert used(result) == {"gr": "GR"} and not said(result, "curve_not_used")


def test_a_sonic_and_a_neutron_under_rare_names_are_used():
    assert case("sonic_del_t").logs["dt"][0] == approx(84.2 / 0.3048)
    result = case("neutron_cns")
    assert used(result)["nphi"] == "CNS" and "sandstone" in said(result, "scale_converted")


def test_a_final_porosity_is_a_ready_one_and_saturation_is_never_offered():
    result = case("phif_offered_as_neutron")
    assert used(result) == {"vsh": "VSH", "phit": "PHIF"}
    assert "SW" not in " ".join(result.warnings)


def test_a_shale_volume_above_one_is_clipped():
    result = case("vsh_above_one")
    assert result.curves["VSH"][:6] == approx([1, 0.931, 1, 1, 1, 1])


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("X|g/cm3||Equivalent static density", None),
        ("X|g/cm3||Annular density from pressure sub", None),
        ("X|g/cm3||Density, annulus", None),
        ("DEN|g/cm3||Density of the drilling fluid", None),
        ("DENS|sg||Mud weight in", None),
        ("RHO|sg||ECD at bit", None),
        ("RHOB|g/cm3||Bulk density, corrected for mud weight", "rhob"),
        ("RHOB|g/cm3||Bulk density (mud weight 1.2)", "rhob"),
        ("X|g/cm3||Gamma-gamma density", "rhob"),
        ("X|g/cm3||Denity correction from density log", "drho"),
        ("RHOB|g/cm3||Density without correction", "rhob"),
        ("NPOR|v/v||Neutron porosity matrix density 2.71", "nphi"),
        ("GR|gAPI||Gamma ray high temperature", "gr"),
        ("VP|m/s||Sound speed", "dt"),
        ("VSH|v/v||Clay volume", "vsh"),
        ("DTC|us/ft||Dipole shear sonic compressional slowness", "dt"),
        ("DRHO|g/cm3||Density", "drho"),
        ("X|in||Density caliper", "caliper"),
        ("X|lbf||Tension from gamma ray log", None),
        ("X|gAPI||Gamma ray from neutron gamma ray log", "gr"),
        ("X|gAPI||Gamma ray sonic", "gr"),
        ("GR|cps||Gamma ray counts", "gr"),
        ("GRN|NAPI||Neutron from gamma ray neutron log", "nphi"),
        ("NPHI|v/v||Bulk density", "nphi"),
        ("X|us||Neutron decay time", None),
        ("X|||Thermal neutron count rate", None),
        ("X|v/v||Average of neutron and density porosity", None),
        ("X|v/v||Density-neutron porosity", None),
        ("NPHI_DPHI|v/v||", None),
        ("X|v/v||Porosity from density", "dphi"),
        ("PHI|v/v||Neutron porosity", "nphi"),
        ("DT|us/ft||Delta-T, shear", "dts"),
        ("DTS|us/ft||Delta-T", "dts"),
        ("X|us/ft||Mud slowness", None),
        ("X|||Peak coherence, compressional", None),
    ],
)
def test_the_subject_of_a_description_decides(line, kind):
    assert next((match.kind for match in matches(Item(*line.split("|")))), None) == kind


@pytest.mark.parametrize(
    "mud",
    [noisy(1.42, 0.015), noisy(1.42, 0.05), noisy(2.1, 0.005), np.where(ROWS < 250, 1.2, 1.6)],
    ids=["quiet", "noisy", "heavy", "stepped"],
)
def test_mud_under_an_unknown_description_is_told_by_its_values(mud, described):
    result = described("Densidad del lodo", GR=GR, X=("G/C3", mud))
    assert used(result) == {"gr": "GR"} and "X was left out" in said(result, "log_left_out")


@pytest.mark.parametrize("others", [{"GR": GR}, {"NPHI": NPHI}, {"DT": DT}])
def test_mud_under_a_known_mnemonic_is_left_out_unless_the_user_names_it(others):
    mud = noisy(1.42, 0.015)
    result = interpret(RHOB=mud, **others)
    assert "RHOB" in said(result, "log_left_out")
    assert result.curves["TC"] == approx(interpret(**others).curves["TC"])
    chosen = interpret({"curves.rhob": "RHOB"}, RHOB=mud, **others)
    assert "rhob" in used(chosen) and "RHOB" in said(chosen, "log_contradicted")


def test_the_next_curve_takes_the_place_of_one_left_out():
    result = interpret(GR=GR, RHOB=noisy(1.42, 0.015), ZDEN=("G/C3", RHOB))
    assert used(result)["rhob"] == "ZDEN"


def test_rock_and_ooze_known_by_description_are_borne_out(described):
    ooze = 1.35 + 0.2 * SHALE + noisy(0, 0.02)
    for curves in (
        {"GR": GR, "X": ("G/C3", RHOB)},
        {"GR": GR / 2, "X": ("G/C3", ooze)},
        {"DT": noisy(630, 8), "X": ("G/C3", ooze)},
    ):
        assert used(described("Density", **curves))["rhob"] == "X"


@pytest.mark.parametrize(
    "rock",
    [
        {"GR": (25, 3), "RHOB": (1.45, 0.015)},
        {"RHOB": (1.45, 0.015), "NPHI": (0.7, 0.02), "DT": (630, 8)},
        {"GR": (8, 2), "RHOB": (2.04, 0.01), "NPHI": (-0.02, 0.005), "DT": (220, 2)},
        {"RHOB": (1.35, 0.05), "NPHI": (0.55, 0.03), "DT": (430, 9)},
        {"RHOB": (2.0, 0.02), "NPHI": (0.1, 0.01), "DT": (400, 9)},
        {"RHOB": (2.35, 0.02), "NPHI": (0.58, 0.01), "DT": (172, 3)},
    ],
    ids=["ooze", "ooze with three logs", "salt", "coal", "gas sand", "gypsum"],
)
def test_odd_rock_keeps_its_logs(rock):
    result = interpret(**{name: noisy(*level) for name, level in rock.items()})
    assert len(used(result)) == len(rock) and not said(result, "log_contradicted")


def test_crystalline_rock_keeps_a_neutron_that_runs_against_every_log():
    mafic = SHALE  # less radioactive than granite, denser, faster, and richer in bound water
    result = interpret(
        GR=noisy(150, 5) - 110 * mafic,
        RHOB=noisy(2.63, 0.01) + 0.3 * mafic,
        NPHI=noisy(0.02, 0.004) + 0.08 * mafic,
        DT=noisy(180, 2) - 25 * mafic,
    )
    assert len(used(result)) == 4


def test_a_log_that_two_others_contradict_is_left_out():
    result = interpret(GR=GR, RHOB=RHOB, DT=DT, NPHI=NPHI + 0.6)
    assert "nphi" not in used(result) and "NPHI" in said(result, "log_left_out")


def test_a_log_that_is_mostly_too_high_is_left_out_but_a_padded_one_is_not():
    assert "rhob" not in used(interpret(GR=GR, RHOB=RHOB + 1.175))
    assert "rhob" in used(interpret(GR=GR, RHOB=np.where(ROWS < 250, 99, RHOB)))


def test_two_logs_at_odds_both_stay_with_a_warning():
    result = interpret(RHOB=RHOB + 0.25, DT=DT + 300)
    assert len(used(result)) == 2 and "RHOB, DT" in said(result, "log_contradicted")


def test_a_count_rate_is_no_porosity_and_no_gamma_ray(described):
    counts = 70 - 120 * NPHI
    assert "nphi" not in used(interpret(GR=GR, NEUT=("XU", counts)))
    assert "nphi" not in used(interpret(GR=GR, DT=DT, NPHI=("%", counts)))
    assert "gr" not in used(described("Gamma", DT=DT, X=("", counts)))


@pytest.mark.parametrize(
    "bad", [{"NEUT": ("CU", 4000 * NPHI)}, {"NPHI": 9000 * NPHI}, {"DT": ("", noisy(150, 3))}]
)
def test_one_bad_log_does_not_stop_a_well_that_has_others(bad):
    result = interpret(GR=GR, **bad)
    assert used(result) == {"gr": "GR"} and next(iter(bad)) in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("upper", "split", "kept"),
    [(("CPS", 9 * GR), 200, "GRS"), (("CPS", 9 * GR), 380, "GR"), (("GAPI", GR / 16), 200, "GR")],
    ids=["calibrated first", "but not a scrap", "one label on two scales"],
)
def test_two_scales_are_never_spliced(upper, split, kept):
    result = interpret(
        GR=(upper[0], np.where(split + 15 > ROWS, upper[1], np.nan)),
        GRS=("GAPI", np.where(split <= ROWS, GR, np.nan)),
    )
    assert used(result) == {"gr": kept} and "not spliced" in said(result, "curve_not_used")


def test_of_two_gamma_rays_in_api_on_two_scales_the_longer_is_kept():
    result = interpret(GR=np.where(ROWS >= 280, GR / 3, np.nan), GRS=("GAPI", GR))
    assert used(result) == {"gr": "GRS"} and np.isfinite(result.curves["TC"]).all()


def test_a_run_that_is_left_out_says_which_depths_it_had():
    result = interpret(GR=("CPS", 9 * GR), GRS=("GAPI", np.where(ROWS >= 200, GR, np.nan)))
    assert "between 1000 and 1099.5 m" in said(result, "curve_not_used")


@pytest.mark.parametrize("description", ["Gamma ray from uranium", "Oil gravity"])
def test_the_unit_api_does_not_make_a_gamma_ray(described, description):
    assert used(described(description, RHOB=RHOB, X=("API", noisy(25, 3)))) == {"rhob": "RHOB"}


@pytest.mark.parametrize(
    ("curves", "words"),
    [({"GR": 20 * GR}, "suggests counts"), ({"GR": GR, "RHOB": 2.65}, "holds one value")],
)
def test_a_most_unlikely_log_is_used_with_a_serious_warning(curves, words):
    assert words in said(interpret(**curves), "log_contradicted")
    assert not said(interpret(GR=GR, RHOB=RHOB), "log_contradicted")
