"""Each log is parsed once, and a table that cannot be read is refused before any."""

from pathlib import Path

import field_wells as field
import pytest
from helpers import ROOT, call, write

from thermlog.files import wells
from thermlog.jobs.batch import kept

FIELD, OUT = ROOT / "sample_field", Path("thermlog_out")
RUN = "run", FIELD, "--tops", FIELD / "tops.csv", "--no-plots"


@pytest.fixture
def parsed(monkeypatch):
    """The name of each LAS, as often as it is parsed."""
    names, real = [], wells.parse_las

    def parse_las(raw, path, *more):
        names.append(path.name)
        return real(raw, path, *more)

    monkeypatch.setattr(wells, "parse_las", parse_las)
    with field.in_one_process():
        yield names


def test_each_log_is_parsed_once(parsed):
    call(*RUN, "--field", "--merge", "--resume")
    call("heatflow", OUT, "--field", "--temperature", FIELD / "readings.csv", "--no-plots")
    assert len(parsed) == len(set(parsed)) == 16 and not list(OUT.glob(".*"))


def test_a_well_whose_draft_has_changed_is_read_again(parsed, monkeypatch):
    field.wells()
    field.fit(*field.readings())
    first = field.contents()

    def keep(task, value):
        digest = kept.keep(task, value)
        kept.keep(task, "something else")
        return digest

    monkeypatch.setattr("thermlog.jobs.field.keep", keep)
    field.fit(*field.readings())
    assert field.contents() == first and len(parsed) == 3 + 6


@pytest.mark.parametrize("mode", [(), ("--field",)])
@pytest.mark.parametrize(
    ("command", "option", "text"),
    [
        ("heatflow", "--temperature=", "no,such\ncolumns,here\n"),
        ("heatflow", "--temperature=", "well,depth (m),temperature (bar)\nA,100,20\n"),
        ("heatflow", "--set=heatflow.palaeoclimate=", "no,such\ncolumns,here\n"),
        ("heatflow", "--set=datum.survey=", "no,such\ncolumns,here\n"),
        ("run", "--set=datum.survey=", "no,such\ncolumns,here\n"),
        ("run", "--tops=", "formation,top (ms)\nClay,100\n"),
        ("run", "--wells=", "well,water depth (bar)\nA,100\n"),
    ],
)
def test_a_bad_table_is_refused_once(parsed, mode, command, option, text):
    field.wells()
    table = write(Path("bad.csv"), text)
    said = call(command, "logs/*.las", f"{option}{table}", *mode, status=1).stderr
    assert said.count("Error") == 1 and "bad.csv" in said and not parsed and not OUT.exists()


def test_columns_that_were_named_for_run_still_serve_heatflow(parsed):
    call(*RUN, "--set=columns.temperature.temperature=Heiss")
    table = write(Path("t.csv"), "depth (m),Heiss (degC)\n1000,40\n2000,70\n")
    call("heatflow", OUT, "--temperature", table, "--surface-temperature=10", "--no-plots")
    assert len(list(OUT.glob("*_temp.las"))) == 8
