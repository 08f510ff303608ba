"""Past climate, porous rock and the unlogged top, in synthetic wells."""

from pathlib import Path

import numpy as np
import pytest
from helpers import call, call_json, make_las, sets
from pytest import approx

import thermlog
from thermlog.base.notices import collecting
from thermlog.temperature.geotherm import past_climate, solve
from thermlog.temperature.thermal_column import (
    TopSource,
    make_thermal_column,
    pick_tc,
    warn_of_assumptions,
)
from thermlog.well.column import make_column

DEPTH = np.arange(2501.0)
SALT = {"TC": np.where((DEPTH > 300) & (DEPTH <= 1300), 5.5, 2), "VHC": ("MJ/M3/K", 2.3)}
HISTORY = np.array([70_000, 10_000]), np.array([-12, 12])


def thermal_column_of(path, settings=None, deepest=None):
    config = thermlog.load_config(overrides=settings)
    well = thermlog.read_well(path, config)
    with collecting():
        column = make_column(well, config, deepest or well.metres[-1])
    return make_thermal_column(well, config, column, *pick_tc(well, config)), config


def with_climate(at, law="none", deepest=None, **curves):
    """Heat flow from the slope of the modelled temperature, and from the stated gradient."""
    path = make_las(Path("well.las"), DEPTH, **curves)
    rock, config = thermal_column_of(path, {"insitu.temperature": law}, deepest)
    found = solve(rock, past_climate(rock, HISTORY, config.heatflow), lambda _: (10, 0.06), rock.tc)
    slopes = np.gradient(found.temperature, rock.column.vertical), found.gradient
    return np.array([rock.column.at(1000 * each * found.terms.tc, at) for each in slopes])


def after_run(top, run=None, settings=None, **logs):
    logs = logs or {"GR": 90, "RHOB": 2.4, "NPHI": 0.3}
    path = make_las(Path("well.las"), top + DEPTH[:300], **logs)
    call("run", path, "--no-plots", *sets({"rock": "shale", **(run or {})}))
    return thermal_column_of("thermlog_out/well_tc.las", settings)[0]


def test_layered_check_values():
    for flow in with_climate([295, 305, 2000], **SALT):
        assert flow == approx([38.3, 38.5, 65.2], abs=0.1)


@pytest.mark.parametrize("law", ["sekiguchi", "vosteen"])
def test_heat_flow_is_continuous_at_salt(law):
    flow = with_climate([298, 303, 1298, 1303], law, **SALT)
    assert flow[0] == approx(flow[1], abs=0.01)
    assert flow[1, ::2] == approx(flow[1, 1::2], abs=0.15)


def test_the_depth_asked_for_changes_nothing():
    curves = {**SALT, "TC": 3 + np.sin(DEPTH / 9)}
    shallow, deep = (with_climate([5, 2400], "sekiguchi", z, **curves)[1] for z in (2500, 9000))
    assert shallow == approx(deep, abs=2e-3)


def test_porosity_in_the_file_parts_solids_from_water():
    path = make_las(Path("well.las"), DEPTH, TC=1.2, PHIT=np.where(DEPTH < 1000, 0.45, np.nan))
    rock, _ = thermal_column_of(path)
    gain = rock.in_situ(rock.tc, np.full(len(rock.tc), 120)) / 1.2
    assert gain[[0, -1]] == approx([1.04, 1.17], abs=0.005)


def test_above_a_deep_log_lies_soft_sediment():
    rock = after_run(3000)
    assert rock.top == TopSource.TREND
    assert 1 < rock.tc[0] < 1.5 and 0.4 < rock.porosity[0] < 0.65
    assert 2.7e6 < rock.capacity[0] < 3.4e6
    assert rock.column.at(rock.tc, 2998) == approx(rock.tc[-1], rel=0.03)


def test_hard_rock_near_the_surface_goes_on_upward():
    rock = after_run(60, {"rock": "limestone"}, GR=10, RHOB=2.69, NPHI=0.01)
    assert rock.tc[0] == approx(rock.tc[-1], rel=0.1)


def test_igneous_rock_keeps_the_nearest_log():
    rock = after_run(1000, {"rock": "granite"}, DT=190)
    assert (rock.top, rock.tc[0]) == (TopSource.NEAREST, approx(rock.tc[-1]))


def test_a_dry_run_has_air_in_its_pores():
    after_run(100, {"state": "dry"})
    forward = ("thermlog_out/well_tc.las", "--heat-flow", 60, "--surface-temperature", 10)
    inherited, overruled = (
        call_json("heatflow", *forward, "--no-plots", *more)
        for more in ((), sets({"state": "saturated"}))
    )
    # The TC in the file is that of dry rock, whatever `heatflow` is told.
    assert overruled["bottom"] == inherited["bottom"]
    assert "tc_dry" in [each["code"] for each in overruled["warning_records"]]
    # So are its pores: with the record of the state gone, they are taken to hold water.
    las = Path(forward[0])
    las.write_text(las.read_text().replace('state = "dry"', 'state = "saturated"'))
    assert call_json("heatflow", *forward, "--no-plots")["bottom"] != inherited["bottom"]


@pytest.mark.parametrize("settings", [{}, {"heatflow.top_tc": 1.5}, {"datum.height": 0}])
def test_no_key_that_is_set_is_advised(settings):
    rock = after_run(1000, settings=settings)
    with collecting() as notices:
        warn_of_assumptions(rock, rock.tc, thermlog.load_config(overrides=settings))
    for key in ("heatflow.top_tc", "datum.height"):
        assert (key in notices[0].remedy) == (key not in settings)
    assert (rock.tc[0] == approx(1.5)) == ("heatflow.top_tc" in settings)
