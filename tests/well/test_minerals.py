"""Mineral volumes in small synthetic wells, with shares worked out by hand."""

import tomllib

import numpy as np
import pytest
from helpers import make_las
from msgspec.structs import replace
from pytest import approx

import thermlog
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.log_kinds import DATA
from thermlog.base.notices import collecting
from thermlog.physics.minerals import CLAYS, MINERALS
from thermlog.well.minerals import mineral_named, mineral_volumes, solid_shares

SAND = {"quartz": 0.75, "calcite": 0.25}


@pytest.fixture
def read(tmp_path):
    """Gives the volumes, and the warnings by code. A curve is in V/V unless it has a unit."""

    def read(settings=None, described=(), own="", depth=(1000, 1001, 1002, 1003), **curves):
        curves = {k: v if isinstance(v, tuple) else ("V/V", v) for k, v in curves.items()}
        path = make_las(tmp_path / "well.las", np.array(depth, float), **curves)
        for name, text in dict(described).items():
            line = f"{name}.{curves[name][0]} :"
            path.write_text(path.read_text().replace(line, f"{line} {text}"))
        well = thermlog.read_well(path)
        marked = (replace(c, made_by="run") if c.name == own else c for c in well.curves)
        well, config = replace(well, curves=tuple(marked)), thermlog.load_config(overrides=settings)
        with collecting() as notices:
            return mineral_volumes(well, config), {each.code: each for each in notices}

    return read


def top(volumes):
    return {name: share[0] for name, share in volumes.shares.items() if share[0] > 1e-9}


@pytest.mark.parametrize(
    ("text", "mineral"),
    {
        "K-feldspar": "orthoclase",
        "Qtz (wt%)": "quartz",
        "Illite+Mica": "illite",
        "Interlayered\nChlorite-Smectite": "chlorite_smectite",
        "Mixed-layer I/S": "illite_smectite",
        "Total clay": "clay",
        "Hämatit": "hematite",
        "Feldespato potásico": "orthoclase",
        "Kwarts": "quartz",
        "Gypse": "gypsum",
        **dict.fromkeys(["% chlorite in C/S", "SiO2", "CaO", "Cl", "K", "Total", "sand", ""], ""),
    }.items(),
)
def test_headings(text, mineral):
    assert mineral_named(text) == mineral


def test_each_spelling_is_of_one_known_mineral():
    table = tomllib.loads((DATA / "mineral_names.toml").read_text("utf-8"))
    words = " ".join([*table["minerals"].values(), *table["curves"].values()]).split()
    assert len(words) == len(set(words))
    assert {*table["minerals"], *table["curves"], *CLAYS} - {"shale"} <= MINERALS.keys()
    assert all(mineral_named(name) == name for name in table["minerals"])


def test_a_total_keeps_what_it_holds_beyond_its_parts():
    rows = {"quartz": [60, 80, 0], "clay": [40, np.nan, 0], "illite": [30, 20, 0]}
    shares = solid_shares({k: np.array(v) for k, v in rows.items()}, MINERALS, by_weight=False)
    assert (
        approx(np.array([[0.6, 0.1, 0.3], [0.8, 0, 0.2], [0, 0, 0]]))
        == np.array([*shares.values()]).T
    )


@pytest.mark.parametrize(
    "names",
    [
        "VQTZ VCLC",
        "V_QUARTZ V_CALCITE",
        "VOL_QUAR VOL_CALC",
        "QUARTZ CALCITE",
        "VSAND VLIME",
        "VQUA VCAL",
        "Quartz_QE Calcite_QE",
    ],
)
def test_spellings_of_bulk_volumes(read, names):
    volumes, said = read(**dict(zip(names.split(), (0.6, 0.2), strict=True)), PHIT=0.2)
    assert top(volumes) == approx(SAND)
    assert volumes.porosity == approx(0.2)
    assert list(said) == ["minerals_taken"]


def test_a_description_names_the_mineral(read):
    described = {"M1": "Quartz volume", "M2": "Volume of calcite, from ELAN", "D": "Dolomite"}
    volumes, _ = read(described=described, M1=0.75, M2=0.25, D=0.1)
    assert volumes.curves == {"M1": "quartz", "M2": "calcite"}
    assert np.isnan(volumes.porosity).all()


@pytest.mark.parametrize(("unit", "scale"), [("%", 100), ("V/V", 100), ("", 100), ("%", 1)])
def test_the_values_tell_percent(read, unit, scale):
    volumes, _ = read(VQTZ=(unit, 0.792 * scale), VPYR=(unit, 0.008 * scale), PHIT=("%", 20))
    assert top(volumes) == approx({"quartz": 0.99, "pyrite": 0.01})


def test_weights_go_through_the_densities(read):
    volumes, _ = read(DWQTZ=0.5, WPYR=("LBF/LBF", 0.5), DWCL=0.01, DWSI=0.23, PHIT=0.1)
    assert top(volumes) == approx({"quartz": 5.01 / 7.66, "pyrite": 2.65 / 7.66})
    assert volumes.porosity == approx(0.1)


def test_nothing_is_counted_twice(read):
    others = {"WQFM": 0.75, "WCLA": 0.25, "VCL": 0.2, "VSH": 0.33, "VSAND": 0.6}
    volumes, said = read(VQTZ=0.6, VILL=0.2, **others, PHIT=0.2, VWAT=0.2, CAL=("", 8.5))
    assert volumes.curves == {"VQTZ": "quartz", "VILL": "illite"}
    assert said["minerals_spare"].text.endswith(", ".join(others) + ".")


@pytest.mark.parametrize(
    "curves",
    [
        {"VCL": 0.17, "PHIT": 0.23, "PHIE": 0.2},
        {"VCL": 0.17, "PHIE": 0.2, "BOUND_WATER": 0.03},
        {"VCL": 0.2, "PHIT": 0.23, "PHIE": 0.2},
        {"VCL": 0.2, "PHIE": 0.2, "VCBW": 0.03},
        {"VCL": 0.2, "PHIT": 0.23, "VCBW": 0.03},
        {"VCL": 0.2, "PHIE": 0.2},  # 15 % of the clay is assumed to be water
    ],
)
def test_dry_and_wet_clay_give_the_same_rock(read, curves):
    volumes, _ = read(VQTZ=0.6, **curves)
    assert top(volumes) == approx({"quartz": 0.6 / 0.77, "clay": 0.17 / 0.77})
    assert volumes.porosity == approx(0.23)


def test_shale_is_clay_and_quartz(read):
    volumes, _ = read(VSAND=0.3, VLIME=0.2, VCL=0.3, VSH=0.5)
    assert top(volumes) == approx({"quartz": 0.5, "calcite": 0.2, "clay": 0.3})


@pytest.mark.parametrize("check", [{"PHIT": 0.2}, {"RHOB": ("G/C3", 2.33)}])
def test_a_missing_mineral_is_no_porosity(read, check):
    quartz = [np.nan, 0.35, 0.6, 0.6]
    calcite = [np.nan, 0.2, 0.2, 0.2]
    volumes, said = read(depth=(1003, 1002, 1001, 1000), VQTZ=quartz, VCAL=calcite, **check)
    assert volumes.shares["quartz"] == approx([0.75, 0.75, 0, 0])
    assert volumes.porosity == approx([0.2, 0.2, np.nan, np.nan], nan_ok=True)
    assert said["minerals_do_not_add_up"].depths == ((1002, 1002),)


def test_bulk_volumes_that_nothing_checks_are_not_used(read):
    volumes, said = read(VQTZ=0.6, VCAL=0.2, PHIT=0.2, own="PHIT")
    assert (volumes, list(said)) == (None, ["minerals_do_not_add_up"])


def test_what_is_no_set(read):
    assert read(VSH=0.8, VCL=0.5, PHIT=0.2, CAL=("IN", 8.5)) == (None, {})
    assert read(VQTZ=0.75, VSH=0.25, own="VQTZ") == (None, {})
    assert read({"curves.minerals": "none"}, VQTZ=0.75, VCAL=0.25) == (None, {})
    volumes, said = read(VSH=[1, 1, 1, 0], VCOAL=[0, 0, 0, 1])
    assert (volumes, list(said)) == (None, ["minerals_spare"])


def test_the_config_names_curves(read):
    trona = {"tc": 1.5, "density": 2.1, "specific_heat": 1200, "curve": "x2"}
    settings = {f"minerals.trona.{key}": value for key, value in trona.items()}
    settings |= {"minerals.quartz.curve": "X1", "minerals.calcite.curve": "none"}
    volumes, _ = read(settings, X1=0.7, X2=0.3, VQTZ=0.5, VCAL=0.2)
    assert top(volumes) == approx({"quartz": 0.7, "trona": 0.3})
    with pytest.raises(InputError, match=r"minerals\.quartz\.curve names 'X1'"):
        read(settings, X2=0.3)
    with pytest.raises(ConfigError, match="can only be"):
        read({"curves.minerals": "VQTZ"}, VQTZ=1)
