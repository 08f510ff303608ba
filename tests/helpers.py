"""What many tests need: the command line, and small wells made to order."""

import csv
import json
import tempfile
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from validation import DATA

import thermlog
from thermlog.cli import cli

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "sample_logs"
CASES = ROOT / "tests" / "data" / "las_cases"
INPUTS = ROOT / "tests" / "data" / "input_cases"
CLEAN = CASES / "clean.las"
UNITS = {
    **{"GR": "GAPI", "RHOB": "G/C3", "NPHI": "V/V", "DT": "US/M", "DTS": "US/M", "PEF": "B/E"},
    **{"RT": "OHMM", "SP": "MV", "CALI": "IN", "BS": "IN", "DRHO": "G/C3", "VSH": "V/V"},
    **{"PHIT": "V/V", "TC": "W/M/K", "RHP": "UW/M3", "TVD": "M", "TEMP": "DEGC"},
    **{"POTA": "%", "URAN": "PPM", "THOR": "PPM"},
}
# The settings behind the check values of the Orlander chain.
PUBLISHED = {"model": "published"}
PLAIN = {
    **PUBLISHED,
    "shale.gr_clean": 20,
    "shale.gr_shale": 120,
    "shale.clay_fraction": 1,
    "porosity.matrix_density": 2.65,
}

needs_real_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the real wells are third-party data: see docs/data.md"
)


def call(*arguments, status=0):
    """Runs a command. An exception other than thermlog's own fails the test."""
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def call_json(*arguments):
    return json.loads(call(*arguments, "--json").stdout)


def sets(settings):
    return [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]


def write(path, text):
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def make_las(path, depth=None, unit="M", header="", **curves):
    """A curve is a number or a sequence, or a pair of a unit and that."""
    pairs = {
        name: given if isinstance(given, tuple) else (UNITS[name], given)
        for name, given in curves.items()
    }
    if depth is None:
        depth = 1000 + 0.5 * np.arange(max(np.size(values) for _, values in pairs.values()))
    columns = np.broadcast_arrays(depth, *(values for _, values in pairs.values()))
    lines = ["~V", "VERS. 2.0 :", "WRAP. NO :", "~W", "NULL. -999.25 :", header, "~C"]
    lines += [f"DEPT.{unit} :", *(f"{name}.{each} :" for name, (each, _) in pairs.items()), "~A"]
    rows = np.nan_to_num(np.array(columns, float).T, nan=-999.25).tolist()
    return write(path, "\n".join([*lines, *(" ".join(map(repr, row)) for row in rows), ""]))


def interpret(settings=None, tops=None, core=None, **curves):
    """The result for some logs. Tops and core are the text of a table."""
    config = thermlog.load_config(overrides=settings)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tables = {key: write(folder / key, t) for key, t in (("tops", tops), ("core", core)) if t}
        well = thermlog.read_well(make_las(folder / "well.las", **curves), config, **tables)
    return thermlog.interpret(well, config)


def sample(settings=None, **logs):
    """The new curves for one sample."""
    return {name: values[0] for name, values in interpret(settings, **logs).curves.items()}


def noisy(level, scatter, size=400, seed=0):
    return level + np.random.default_rng([seed, int(1000 * scatter)]).normal(0, scatter, size)


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
