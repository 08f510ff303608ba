"""The names that scripts can depend on, as this release offers them.

`python tests/surface.py` prints them, to be stored with a release. It uses the product as a
script would.
"""

import inspect
import json
import tempfile
from contextlib import chdir
from pathlib import Path

import click
from click.testing import CliRunner

import thermlog
from thermlog.base import catalog
from thermlog.base.config import Config, Interval
from thermlog.base.config.build import accepted, declared_keys
from thermlog.base.notices import Kind
from thermlog.cli import cli

SAMPLES = Path(__file__).parents[1] / "sample_logs"
_RUN, _LAB = "thermlog_out/sandstone_tc.las", "--no-plots --json"
CALLS = (
    "run @/sandstone.las --no-plots --tops @/tops.csv --core @/core.csv --set core.calibrate=true",
    "inspect @/sandstone.las --tops @/tops.csv --json",
    f"heatflow {_RUN} --temperature @/temperature.csv --no-plots --json",
    f"heatflow {_RUN} --heat-flow 60 --surface-temperature 10 --no-plots --json",
    f"heatflow {_RUN} --heat-flow 60 --surface-temperature 10 --at 1500 --no-plots --json",
    # So few wells that the fit warns, and shows the keys of a warning.
    "run @/../sample_field/West-1.las @/../sample_field/Mid-2.las @/../sample_field/East-3.las "
    "--tops @/../sample_field/tops.csv --no-plots -o field",
    "heatflow field --field --wells @/../sample_field/well_facts.csv --no-plots --json "
    "--temperature @/../sample_field/readings.csv",
    "predict field --wells @/../sample_field/planned.csv --no-plots --json",
    f"stress {_RUN} --no-plots --json",
    f"lab predict @/lab/plugs.csv {_LAB}",
    f"lab fit-biot @/lab/plugs.csv {_LAB}",
    f"lab permeability @/lab/gas_flow.csv {_LAB}",
    f"lab permeability @/lab/nmr.csv {_LAB}",
    f"lab strength @/lab/triaxial.csv {_LAB}",
    "lab fit-equations --group evaporite --json",
)
# Their keys depend on the result, not on the release.
BY_RESULT = {"rocks", "models", "flags", "porosity_methods", "factors", "trends", "equations"}
BY_RESULT |= {"reading_error_k", "reading_bias"}


def commands(command, path):
    yield f"command {path}"
    for parameter in command.params:
        for flag in parameter.opts if isinstance(parameter, click.Option) else ():
            yield f"flag {path} {flag}"
            yield from (f"flag {path} {flag}={c}" for c in getattr(parameter.type, "choices", ()))
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from commands(command.get_command(None, name), f"{path} {name}")


def config_keys():
    for key, annotation, _ in (*declared_keys(Config), *declared_keys(Interval, "interval.")):
        yield f"key {key}"
        if ", " in (takes := accepted(annotation).removeprefix("a list of ")):
            yield from (f"key {key}={choice}" for choice in takes.split(", "))


def python_names():
    for name in thermlog.__all__:
        yield f"python {name}"
        if inspect.isfunction(value := getattr(thermlog, name)):
            for at, each in enumerate(inspect.signature(value).parameters.values()):
                place = "keyword" if each.kind == each.KEYWORD_ONLY else at
                yield f"python {name}({place}: {each.name})"
    result = thermlog.interpret(thermlog.read_well(SAMPLES / "basement.las"))
    for name in ("summary", "warnings", "to_dataframe"):
        yield f"python Result.{name}: {type(getattr(result, name)).__name__}"
    heat = thermlog.heatflow(result, heat_flow=60, surface_temperature=10)
    for each in (heat, fit := thermlog.fit_field({"a": result, "b": result}, heat_flow=60)):
        names = (name for name in dir(each) if not name.startswith("_"))
        yield from (f"python {'fit_field' if each is fit else 'heatflow'}().{n}" for n in names)


def json_keys(value, path):
    for entry in value if isinstance(value, list) else ():
        yield from json_keys(entry, path)
    for key, entry in value.items() if isinstance(value, dict) else ():
        yield f"json {path}.{key}"
        if key not in BY_RESULT or path.endswith("core"):
            yield from json_keys(entry, f"{path}.{key}")


def outputs():
    for line in CALLS:
        words = [word.replace("@", str(SAMPLES)) for word in line.split()]
        result = CliRunner().invoke(cli, words, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        text = Path(_RUN).with_suffix(".json").read_text() if words[0] == "run" else result.stdout
        yield from json_keys(
            json.loads(text), "field" if "--field" in words else words[words[0] == "lab"]
        )
    CliRunner().invoke(cli, ["report", "thermlog_out"], catch_exceptions=False)
    of_field = (*Path("field").glob("field*"), *Path("field").glob("prognosis*"))
    for path in (*Path("thermlog_out").iterdir(), *of_field):
        yield f"file {path.name}"
        names = path.read_text().splitlines()[0].split(",") if path.suffix == ".csv" else ()
        yield from (f"column {path.name} {at} {name}" for at, name in enumerate(names))


def surface():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        return {
            *commands(cli, "thermlog"),
            *config_keys(),
            *python_names(),
            *outputs(),
            *(f"warning {kind.name.lower()}" for kind in Kind),
            *(f"curve {name} {curve.unit}".strip() for name, curve in catalog.CURVES.items()),
            *(f"code ROCK {code} {name}" for name, code in catalog.ROCK_CODES.items()),
            *(f"code TC_MODEL {code} {name}" for name, code in catalog.MODEL_CODES.items()),
            *(f"code TC_QC {flag.value} {flag.name}" for flag in catalog.Flag),
        }


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
