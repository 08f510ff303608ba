"""Reading a config from a TOML file and from --set."""

import re
from pathlib import Path

import pytest
from helpers import CLEAN, call, write

import thermlog


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[shale]\ngr_claen = 20", "unknown key 'shale.gr_claen'. Did you mean 'gr_clean'"),
        ('model =\xa0"fuchs"', "Type a plain space"),
        ("gr_clean = 20", "Did you mean 'shale.gr_clean'"),
        ('model = "orlnder"', "Did you mean 'orlander'"),
        ("[porosity]\nmatrix_density = 2650", "porosity.matrix_density = 2650 is not allowed"),
        ("[porosity]\nrw = nan", "not a finite number"),
        ("[shale]\ngr_clean = 90\ngr_shale = 30", "must be below"),
        ('[porosity]\nmethod = "resistivity"', "needs porosity.rw"),
        ('[units]\nrhob = "stone"', "not one of g/cm3"),
        ('[fuchs]\nequation = "A78"', "A77"),
        ("[minerals.quarz]\ntc = 7", "Did you mean 'quartz'"),
        ("[[interval]]\ntop = 5\nbase = 1", "interval 1: top"),
        ("[[interval]]\ntop = 1\nbase = 5\n[[interval]]\ntop = 4", "overlap"),
        ("[[interval]]\nbiot.slop = 1", "interval 1: unknown key 'biot.slop'"),
        ("[interval]\ntop = 1", "two brackets"),
        ("model = fuchs", "not valid TOML.*line 1"),
    ],
)
def test_a_wrong_config_names_its_fault(text, message):
    assert re.search(
        message, call("run", CLEAN, "-c", write(Path("c.toml"), text), status=2).stderr
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_notepad_saves_it(encoding):
    path = write(Path("c.toml"), '[[interval]]\r\nname = "Röt"\r\n'.encode(encoding))
    assert thermlog.load_config(path).interval[0].name == "Röt"


def test_overrides_change_one_key_of_a_table():
    path = write(Path("c.toml"), "[shale]\ngr_clean = 20\ngr_shale = 100")
    shale = thermlog.load_config(path, {"shale.gr_clean": 30}).shale
    assert (shale.gr_clean, shale.gr_shale) == (30, 100)


def test_a_file_is_found_beside_its_config(tmp_path):
    Path("field").mkdir()
    path = write(Path("field/c.toml"), 'fuchs.table = "mine.csv"')
    assert Path(thermlog.load_config(path).fuchs.table) == tmp_path.resolve() / "field" / "mine.csv"


@pytest.mark.parametrize("path", [r"C:\temp\new.csv", r"C:\Users\me\survey.csv", r"data\file.csv"])
def test_a_windows_path_in_double_quotes_gets_a_hint(path):
    config = write(Path("c.toml"), f'[[interval]]\nwell = "W"\ndatum.survey = "{path}"\n')
    for options in (("-c", config), ("--set", f'datum.survey="{path}"')):
        said = call("run", CLEAN, *options, status=2).stderr
        assert "backslash starts an escape" in " ".join(said.split())


def test_a_windows_path_in_single_quotes_is_kept():
    config = write(Path("c.toml"), r"datum.survey = 'C:\temp\new.csv'")
    assert thermlog.load_config(config).datum.survey.endswith(r"C:\temp\new.csv")
