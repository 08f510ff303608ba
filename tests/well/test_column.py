"""Vertical depth and the datum, in synthetic wells."""

from pathlib import Path

import numpy as np
import pytest
from helpers import INPUTS, call_json, make_las, sets
from msgspec.structs import replace
from pytest import approx

import thermlog
from thermlog.base.errors import InputError
from thermlog.base.notices import collecting
from thermlog.records.field import PlannedWell
from thermlog.records.measurements import Survey
from thermlog.well.column import burial, make_column

DEPTH = np.arange(1000, 3001.0, 10)


def load(header="", height=None, survey=None, **curves):
    config = thermlog.load_config(overrides={} if height is None else {"datum.height": height})
    path = make_las(Path("well.las"), DEPTH, header=header, GR=50, **curves)
    return replace(thermlog.read_well(path, config), survey=survey), config


def survey(along, tilt):
    return Survey("s", np.array(along), np.full(len(along), np.nan), np.array(tilt), np.zeros(2))


def test_the_hole_is_vertical_down_to_the_sea_bed():
    settings = sets({"datum.height": 1000, "insitu.temperature": "none"})
    given = ("--heat-flow", 60, "--surface-temperature", 4, "--no-plots", *settings)
    summary = call_json("heatflow", INPUTS / "tvd_starts_deep.csv", *given)
    assert next(v for k, v in summary["bottom"].items() if "temp" in k) == approx(41.5)


def test_a_borehole_needs_no_log_for_its_vertical_depth():
    # Below 100 m of water, an arc that turns by 90 degrees in 1,000 m has a radius of 2,000 m / pi.
    well = PlannedWell("P", survey=survey([100.0, 1100], [0.0, 90]))
    column = make_column(well, thermlog.load_config(overrides={"datum.height": 100}), 1100)
    assert column.vertical[[0, -1]] == approx([0, 2000 / np.pi], abs=1e-3)


def test_a_survey_builds_its_angle_from_the_sea_bed():
    with collecting() as notices:
        found = burial(*load(height=1000, survey=survey([2000.0, 3000], [90.0, 90])))
    assert [each.code for each in notices] == ["depth_estimated"]
    assert found[[0, -1]] == approx([0, 2000 / np.pi], abs=1e-3)


@pytest.mark.parametrize(
    ("end", "tilt", "warned"),
    [(2950, 40, False), (2700, 40, True), (2700, 2, False), (900, 0, True)],
)
def test_a_short_survey_or_tvd(end, tilt, warned):
    tvd = np.where(max(end, 1100) >= DEPTH, DEPTH * np.cos(np.radians(tilt)), np.nan)
    for curves, stations in (({}, survey([0.0, end], [tilt, tilt])), ({"TVD": tvd}, None)):
        with collecting() as notices:
            found = burial(*load(survey=stations, **curves))
        assert [each.code for each in notices] == ["survey_short"] * warned
        assert found == approx(DEPTH * np.cos(np.radians(tilt)), abs=1e-3)


@pytest.mark.parametrize("tvd", [0 * DEPTH, 3 * DEPTH, DEPTH - 900, ("FT", DEPTH)])
def test_an_unsound_tvd_stops_the_column_and_is_a_serious_warning_for_burial(tvd):
    well = load(height=500 * (not isinstance(tvd, tuple)), TVD=tvd)
    with collecting() as notices:
        assert burial(*well) == approx(DEPTH - well[1].datum.height)
    assert [each.code for each in notices] == ["depth_in_doubt"]
    with pytest.raises(InputError):
        make_column(*well, 3000)


@pytest.mark.parametrize(
    ("header", "remedy", "in_run"),
    [
        ("EKB.M 105 :\nEGL.M 100 :", "height=5.", False),
        ("KB.FT 1020 :\nGL.FT 1000 :", "height=6.096.", False),
        ("APD.M 30 :\nEPD.M 0 :\nEGL.M -45 :", "height=75.", True),
        ("EKB.M 25 :\nEGL.M -999.25 :\nXX.M 1200 : Water depth", "height=1225.", True),
        ("WD.M 80 :", "height=80, plus the height", True),
        ("APD.M 40 :\nPDAT. MSL :", "height=40, plus any depth of water", True),
        ("# ELEVN SF: - 300.0m MSL  DATUM RT: 20m", "height=320.", True),
        ("EKB.M 800 :\nEGL.M 0 :", "the difference", False),
        ("EKB.M 105 :\nEGL.M 100 :\nLMF. GL :", None, False),
        ("", None, False),
    ],
)
def test_levels_in_the_header(header, remedy, in_run):
    for height in (None, 0):
        well = load(header, height, TVD=DEPTH)
        with collecting() as notices:
            make_column(*well, 3000)
        due = bool(remedy) and height is None
        assert [remedy in each.remedy for each in notices] == [True] * due
        with collecting() as notices:
            burial(*well)
        assert len(notices) == (due and in_run)
