"""A damaged file of thermlog's own gives an error or is passed over, and never a traceback."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, call, make_las, write

from thermlog.files.output import parse_stored, stored_bytes

THIRD = ROOT / "tests" / "data" / "stored" / "0.3.0"
RUN = ["run", "A.las", "--tops=tops.csv", "--no-plots", "-o", "out"]


@pytest.fixture
def summary():
    make_las(Path("A.las"), GR=np.linspace(20, 110, 20), RHOB=np.linspace(2.2, 2.4, 20))
    write(Path("tops.csv"), "formation,top (m)\nUpper,1000")
    write(Path("survey.csv"), "md (m),inclination,azimuth\n0,0,0\n1200,10,0")
    call(*RUN, "--set=datum.survey=survey.csv", "--set=datum.height=5")
    return Path("out/A_tc.json")


@pytest.fixture
def fit():
    return shutil.copytree(THIRD, Path("stored")) / "field"


def predict(fit, status=1):
    return call("predict", fit, "--wells", THIRD / "planned.csv", "--no-plots", status=status)


@pytest.mark.parametrize(
    "damage",
    [{"input": "x"}, {"well": {"name": 0.5}}, {"tables": True}, {"settings": [[]]}, {"outputs": 1}],
)
def test_a_summary_with_a_value_of_another_type(summary, damage):
    shutil.copytree("out", "pin", ignore=shutil.ignore_patterns("*.las"))
    for path in (summary, Path("pin/A_tc.json")):
        write(path, json.dumps(json.loads(path.read_text()) | damage))
    assert "Wrote" in call(*RUN, "--resume", "--force").stdout
    call("compare", "pin", "out", "--rtol=1", "--atol=1")


def test_a_summary_that_gives_no_reason_for_its_nulls(summary):
    write(summary, json.dumps(json.loads(summary.read_text()) | {"coverage": 0.1}))
    assert "TC covers 10% of the log." in call("report", "out", "--no-plots").stderr


@pytest.mark.parametrize(
    "line",
    ['top: [true, 1000, null, ""]', 'station: [0, 0, 0, "x"]', 'datum.height = "x"'],
)
def test_a_note_with_a_value_of_another_type(summary, line):
    text = Path("out/A_tc.las").read_text()
    write(Path("B_tc.las"), re.sub(re.escape(line.split()[0]) + " .*", line, text, count=1))
    assert "B_tc.las: " in call("stress", "B_tc.las", "--no-plots", status=1).stderr


@pytest.mark.parametrize("name", ["field.json", "field_model.json"])
def test_brackets_without_end(fit, name):
    write(fit / name, "[" * 100_000)
    assert "cannot be read" in predict(fit).stderr


@pytest.mark.parametrize("has_checksum", [True, False])
def test_a_changed_model(fit, has_checksum):
    path = fit / "field_model.json"
    if has_checksum:
        write(path, stored_bytes(parse_stored(path.read_bytes())))
        predict(fit, status=0)
    stored = json.loads(path.read_text())
    stored["model"] |= {"law": "none"} if has_checksum else {"sites": []}
    write(path, json.dumps(stored))
    assert ("was changed" if has_checksum else "damaged") in predict(fit).stderr


def test_a_word_among_the_numbers_of_a_table(fit):
    path = fit / "prognosis_curves.csv"
    write(path, re.sub(r"\d+\.\d+", "null", path.read_text(), count=3))
    call("report", fit, "--no-plots")
    assert "New-4" in (fit / "report.html").read_text()
