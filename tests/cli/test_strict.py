"""--strict: a serious warning or an unused input makes the exit status 1."""

from pathlib import Path

import field_wells as field
import numpy as np
import pytest
from field_wells import table
from helpers import call, make_las, noisy, write

OUT = Path("thermlog_out")
HEAT = ("--heat-flow=60", "--surface-temperature=10", "--no-plots")
QUIET = ("--strict", "--quiet")


@pytest.fixture(autouse=True)
def one_process():
    with field.in_one_process():
        yield


def run(*more, formation="Sand", interval="", wells="ab", status=0):
    """Both wells have the Clay and the Sand, and only b has the Salt."""
    for name in "ab":
        logs = {"GR": np.r_[noisy(110, 3, 200), noisy(30, 3, 200)], "RHOB": noisy(2.4, 0.02)}
        make_las(Path(f"{name}.las"), **logs)
    rows = "a,Clay,1000", "a,Sand,1100", "b,Clay,1000", "b,Sand,1100", "b,Salt,1190"
    tops = table("tops.csv", "well,formation,top (m)", *rows)
    text = f'[[interval]]\nformation = "{formation}"\ninsitu.temperature = "none"\n{interval}'
    given = "--tops", tops, "-c", write(Path("c.toml"), text), "--no-plots"
    return call("run", *(f"{name}.las" for name in wells), *given, *more, status=status)


@pytest.mark.parametrize("more", [(), ("--field",), ("--verbose",)])
def test_a_misspelt_formation_fails_and_the_files_are_written(more):
    assert not run("--quiet", *more, formation="Snad").output
    said = run(*QUIET, *more, formation="Snad", status=1)
    *warnings, closing = said.stderr.splitlines()
    assert warnings and all("'Snad'" in line for line in warnings[::2])
    assert all("Did you mean 'Sand'" in line for line in warnings[1::2])
    assert "--strict" in closing and "interval_unused" in closing and not said.stdout
    assert (OUT / "a_tc.las").exists() and (OUT / "wells.csv").exists()


def test_wells_that_resume_skips_fail_too():
    run(formation="Snad")
    assert "2 up to date" in run("--resume", "--strict", formation="Snad", status=1).stdout


@pytest.mark.parametrize("formation", ["Salt", "SALT Fm", "Sal*"])
def test_a_formation_of_other_wells_is_a_note_in_run_and_in_heatflow(formation):
    assert not run(*QUIET, formation=formation).output
    assert "Note: The tops give" in run("--verbose", wells="a", formation=formation).stderr
    assert not call("heatflow", OUT, *HEAT, *QUIET).output


def test_but_not_where_the_interval_names_the_well():
    run(*QUIET, formation="Salt", interval='well = "a"', status=1)


def test_an_unused_input_fails_though_it_is_not_serious():
    run()
    for name in "az":
        table(f"{name}_temperature.csv", "depth (m),temperature (degC)", "1100,45")
    files = (f"--temperature={name}_temperature.csv" for name in "az")
    said = call("heatflow", OUT, "--field", *files, *HEAT[1:], *QUIET, status=1).stderr
    assert "Warning: No well's result uses z_temperature.csv" in said


def test_predict():
    field.wells()
    field.fit(*field.readings(), *field.tops(), *field.positions())
    planned = table("planned.csv", "well,x,y", "P,501000,6000000")
    command = "predict", field.OUT, "--wells", planned, "--no-plots", *QUIET
    assert not call(*command).output
    tops = table("other.csv", "well,formation,top (m)", "Q,Clay,0")
    assert "no_rows_for_well" in call(*command, "--tops", tops, status=1).stderr
    assert (field.OUT / "prognosis.csv").exists()


def test_a_wrong_call_keeps_its_status():
    run()
    call("heatflow", OUT, *QUIET, status=2)
