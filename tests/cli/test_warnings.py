"""What the terminal says."""

from pathlib import Path

import numpy as np
from helpers import CLEAN, SAMPLES, call, interpret, make_las, noisy, write

HEAT = ("--heat-flow=60", "--surface-temperature=10", "--no-plots")


def test_an_ordinary_well_leads_with_its_result_and_warns_of_nothing():
    for well in (CLEAN, SAMPLES / "sandstone.las"):
        said = call("run", well, "--no-plots")
        assert ": TC 2." in said.stdout.splitlines()[0] and not said.stderr


def test_worst_first_and_notes_on_request():
    well = make_las(Path("a.las"), GR=np.r_[noisy(110, 3), -9999])
    command = ("run", well, "--no-plots", "--set=interval=[{top=1, base=2}]")
    lines = call(*command, "--verbose").stderr.splitlines()
    assert [line.split()[0] for line in lines] == ["Warning:", "Warning:", "Note:"]
    assert "[serious]" in lines[0] and call(*command).stderr.splitlines() == lines[:2]


def test_a_batch_says_each_kind_once():
    for name in "abc":
        make_las(Path(f"{name}.las"), GR=noisy(110, 3))
    said = call("run", "*.las", "--no-plots").stderr
    assert said.count("Warning") == 1 and "3 wells: " in said and "In a: " in said


def test_a_warning_gives_the_depths_that_it_concerns():
    depth = np.arange(1000.0, 2000)
    washed = (depth < 1100) | (depth >= 1900)
    logs = {"GR": noisy(70, 30, 1000), "RHOB": noisy(2.4, 0.02, 1000), "BS": 8.5}
    found = interpret(depth=depth, CALI=noisy(8.6, 0.02, 1000) + 6 * washed, **logs).warnings
    assert any("(1000 to 1099, 1900 to 1999 m)" in text for text in found)


def test_no_advice_to_set_what_is_set():
    call("run", SAMPLES / "sandstone.las", "--no-plots")
    command = ("stress", "thermlog_out/sandstone_tc.las", "--no-plots")
    assert "stress.water_depth" in call(*command).stderr
    said = call(*command, "--set=datum.height=100", "--set=stress.water_depth=70").stderr
    assert "bridged" in said and "stress.water_depth" not in said


def test_one_target_in_wells_of_two_units():
    for name, unit in (("a", "m"), ("b", "ft")):
        write(Path(f"{name}.csv"), f"depth ({unit}),TC (W/m/K)\n0,2\n3000,2")
    command = ("heatflow", "a.csv", "b.csv", "--at=500", *HEAT)
    assert "depth_unit=m" in call(*command).stderr
    assert "depth_unit=m" not in call(*command, "--set=depth_unit=m").stderr
