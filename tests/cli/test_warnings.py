"""What the terminal says."""

from pathlib import Path

import numpy as np
import pytest
from helpers import CLEAN, DATA, SAMPLES, call, interpret, make_las, needs_real_data, noisy, write

from thermlog.base.notices import Kind, notice, one_of_each_kind
from thermlog.cli.options import print_warnings

HEAT = ("--heat-flow=60", "--surface-temperature=10", "--no-plots")


def test_an_ordinary_well_leads_with_its_result_and_warns_of_nothing():
    for well in (CLEAN, SAMPLES / "sandstone.las"):
        said = call("run", well, "--no-plots")
        assert ": TC 2." in said.stdout.splitlines()[0] and not said.stderr


def test_worst_first_and_notes_on_request():
    well = make_las(Path("a.las"), GR=np.r_[noisy(110, 3), -9999])
    command = ("run", well, "--no-plots", "--set=interval=[{top=1, base=2}]")
    said = call(*command, "--verbose").stderr
    lines = said.splitlines()
    assert [line.split()[0] for line in lines[::2]] == ["Warning:", "Warning:", "Note:"]
    assert "[serious]" in lines[0] and lines[1].endswith("[interval_unused]")
    *short, count = call(*command).stderr.splitlines()
    assert short[::2] == lines[:4:2] and count == "--verbose also shows 1 note."


def test_five_are_shown_by_cost_and_no_serious_one_is_hidden(capsys):
    notices = [notice(Kind.ROCK_IN_DOUBT, f"r{n}", "Do.", percent=n) for n in (3, 30, 4, 20, 10, 5)]
    notices += [
        notice(Kind.CASING_SONIC, "casing", "Do.", percent=0.1),
        notice(Kind.READING_FALSE, "false", "Do.", kelvin=15),  # a quarter of a rise of 60 K
        notice(Kind.NO_ROWS_FOR_WELL, "no rows", "Do."),
    ]
    print_warnings(notices, in_full=False)
    *lines, count = capsys.readouterr().err.splitlines()
    assert [x.split()[-1] for x in lines[::2]] == ["rows", "r30", "false", "r20", "r10", "casing"]
    assert lines[3] == "  It could change the well's thermal resistance by 30%. Do."
    assert count == "--verbose also shows 3 lesser warnings."


def test_a_batch_says_each_kind_once_with_its_worst_well():
    wells = {"a": 1, "b": 9, "c": 2}.items()
    (said,) = one_of_each_kind(
        (w, notice(Kind.ROCK_IN_DOUBT, "Text.", percent=p)) for w, p in wells
    )
    assert (said.text, said.resistance_percent) == ("3 wells, worst in b: Text.", 9)
    for name in "abc":
        make_las(Path(f"{name}.las"), GR=noisy(110, 3))
    said = call("run", "*.las", "--no-plots").stderr
    assert said.count("Warning") == 1 and "3 wells, worst in a: " in said


def test_guessed_salt_costs_its_share_of_the_resistance():
    is_salt = np.arange(2000) >= 1000
    gr, dt = np.where(is_salt, noisy(12, 2, 2000), noisy(100, 8, 2000)), np.where(is_salt, 223, 330)
    result = interpret(GR=gr, DT=dt + noisy(0, 1, 2000))
    costs = {r["code"]: r.get("resistance_percent") for r in result.summary["warning_records"]}
    resistance = 1 / result.curves["TC"]  # half the TC doubles it
    share = 100 * resistance[is_salt].sum() / resistance.sum()
    assert costs["salt_inferred"] == pytest.approx(share, abs=1) and "rock_in_doubt" not in costs


@needs_real_data
def test_the_salt_of_l07_05_comes_first():
    well = DATA / "dutch_offshore" / "L07-05.las"
    what, cost, *_ = call("run", well, "--no-plots").stderr.splitlines()
    assert "rock salt" in what and "to 3472 m" in what and "thermal resistance by 2" in cost


def test_an_output_run_again_without_its_lithology():
    make_las(Path("a.las"), GR=noisy(20, 3), RHOB=noisy(2.6, 0.01))
    rocks = "--lithology", write(Path("rock.csv"), "top (m),base (m),lithology\n900,1300,basalt")
    call("run", "a.las", *rocks, "--no-plots")
    again = "run", "thermlog_out/a_tc.las", "--no-plots", "-o", "again"
    said = call(*again).stderr
    assert said.count("was made with lithology") == 1 and "%. Give --lithology again." in said
    assert "was made with" not in call(*again, *rocks, "--verbose").stderr


def test_inspect_does_not_call_the_minerals_unused():
    volumes = {"VQTZ": ("V/V", 0.6), "VCAL": ("V/V", 0.2), "OTHER": ("", 1)}
    said = call("inspect", make_las(Path("a.las"), PHIT=noisy(0.2, 0.002), **volumes)).stdout
    assert "Solids: VQTZ (quartz), VCAL (calcite)\nNot used: OTHER\n" in said


def test_routine_screening_is_a_note_with_its_depths():
    depth = np.arange(1000.0, 2000)
    washed = (depth < 1100) | (depth >= 1900)
    logs = {"GR": noisy(70, 30, 1000), "RHOB": noisy(2.4, 0.02, 1000), "BS": 8.5}
    found = interpret(depth=depth, CALI=noisy(8.6, 0.02, 1000) + 6 * washed, **logs)
    (said,) = (r for r in found.summary["warning_records"] if r["code"] == "readings_flagged")
    assert said["grade"] == "note" and "1000 to 1099, 1900 to 1999 m" in said["text"]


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
