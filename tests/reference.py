"""Writes the reference tables in docs/ from the declarations. test_docs.py checks them."""

import inspect
import json
import re
from itertools import groupby
from pathlib import Path

import click
import msgspec

import thermlog
from thermlog.base import catalog
from thermlog.base.config import Config, Interval
from thermlog.base.config.build import accepted, declared_keys
from thermlog.base.log_kinds import LOGS
from thermlog.base.notices import UNUSED_INPUT, Kind, Notice
from thermlog.base.units import unit_names
from thermlog.cli import cli
from thermlog.records.summaries.field import (
    BlindCheck,
    CurveRow,
    FieldSummary,
    PrognosisRow,
    PrognosisSummary,
    ReadingRow,
)
from thermlog.records.summaries.profiles import HeatSummary, TemperatureRow, Window
from thermlog.records.summaries.run import RunSummary
from thermlog.records.summaries.tables import FormationRow, IntervalRow, WellRow

DOCS = Path(__file__).parents[1] / "docs"


def table(head, rows):
    return "".join(
        f"| {' | '.join(map(str, row))} |\n" for row in (head, ["---"] * len(head), *rows)
    )


def takes(annotation):
    text = re.sub(r"a number from (\S+) up to", r"\1 to", accepted(annotation))
    for words, sign in (("a number above ", ">"), ("a number from ", "≥"), (" up to ", " to ")):
        text = text.replace(words, sign)
    return re.sub(r"\ba (?=number|list)", "", text)


def keys(kind):
    rows = []
    for key, annotation, default in declared_keys(kind):
        meta = annotation.__metadata__[-1]
        has_value = isinstance(default, str | float | bool) and default != ""
        shown = f"`{json.dumps(default)}`" if has_value else meta.extra["unset"]
        rows.append((f"`{key}`", shown, meta.description, takes(annotation)))
    return table(("Key", "Default", "Meaning", "Allowed values"), rows)


def curves(declared):
    rows = ((f"`{name}`", each.unit, each.description) for name, each in declared.items())
    return table(("Curve", "Unit", "Meaning"), rows)


def codes(names):
    return ", ".join(f"{code} {name}" for code, name in enumerate(names, 1))


def meaning(field):
    return field.type.__metadata__[-1].description


def fields(kind, title, like=None, where=""):
    """Neighbours that mean the same share a row, as do all that the table `like` explains."""
    known = {(each.name, meaning(each)) for each in msgspec.structs.fields(like)} if like else ()

    def text(field):
        return f"As in {where}" if (field.name, meaning(field)) in known else meaning(field)

    groups = groupby(
        sorted(msgspec.structs.fields(kind), key=lambda f: text(f) != meaning(f)), text
    )
    rows = ((", ".join(f"`{each.name}`" for each in same), said) for said, same in groups)
    return table((title, "Meaning"), rows)


def public_name(name):
    """A name's call and its NumPy-style docstring, without types and examples, as Markdown."""
    value = getattr(thermlog, name)
    text, *parts = re.split(r"\n\n(\w+)\n-{3,}\n", inspect.getdoc(value))
    lines = [f"## {name}", ""]
    if inspect.isfunction(value):
        signature = inspect.signature(value)
        bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
        lines += [f"`thermlog.{name}{inspect.Signature(bare)}`", ""]
    lines += [text, ""]
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        if title == "Examples":
            continue
        lines += [f"{title}:", ""]
        for entry in re.split(r"\n(?=\S)", body):
            head, *said = map(str.strip, entry.splitlines())
            term = head.partition(" : ")[0]
            lines.append(f"- `{term}`. {' '.join(said)}".rstrip())
        lines.append("")
    return "\n".join(lines)


def command_help(command, name, parent=None):
    """The help of a command, and of each command under it, as Markdown."""
    context = click.Context(command, parent, name, terminal_width=100, **command.context_settings)
    parts = [f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"]
    if isinstance(command, click.Group):
        names = command.list_commands(context)
        parts += [command_help(command.get_command(context, each), each, context) for each in names]
    return "\n".join(parts)


PUBLIC = [
    *("read_well", "interpret", "Result", "heatflow", "fit_field", "predict"),
    *("plot_curves", "plot_log", "write_las", "load_config"),
]
PUBLIC += [name for name in thermlog.__all__ if name not in (*PUBLIC, "__version__")]
INTERVALS = IntervalRow, "[the interval table](outputs.md#the-interval-table)"
TABLES = {
    "api": "\n".join(map(public_name, PUBLIC)),
    "commands": command_help(cli, "thermlog"),
    "warnings": table(
        ("Code", "Grade", "Meaning"),
        sorted((f"`{kind.name.lower()}`", kind.grade, kind.meaning) for kind in Kind),
    ),
    "unused": "".join(f"- `{k.name.lower()}`\n" for k in UNUSED_INPUT if k.grade != "serious"),
    "run_json": fields(RunSummary, "Key"),
    "interval_json": fields(Window, "Key"),
    "heat_json": fields(
        HeatSummary, "Key", RunSummary, "[the JSON of `run`](outputs.md#the-json-of-run)"
    ),
    "record": fields(Notice, "Key"),
    "intervals_csv": fields(IntervalRow, "Column"),
    "wells_csv": fields(WellRow, "Column"),
    "temp_intervals_csv": fields(TemperatureRow, "Column"),
    "formations_csv": fields(FormationRow, "Column", *INTERVALS),
    "field_json": fields(FieldSummary, "Key"),
    "blind": fields(BlindCheck, "Key"),
    "field_readings_csv": fields(ReadingRow, "Column"),
    "prognosis_csv": fields(PrognosisRow, "Column"),
    "prognosis_curves_csv": fields(CurveRow, "Column"),
    "prognosis_json": fields(PrognosisSummary, "Key"),
    "keys": keys(Config),
    "interval": keys(Interval),
    "run": curves(catalog.RUN_CURVES),
    "extra": curves(catalog.EXTRA_CURVES),
    "heatflow": curves(catalog.HEATFLOW_CURVES),
    "stress": curves(catalog.STRESS_CURVES),
    "codes": f"- `TC_MODEL`: {codes(catalog.MODELS)}.\n- `ROCK`: {codes(catalog.ROCKS)}.\n",
    "flags": table(("Flag", "Meaning"), ((f.value, m) for f, m in catalog.FLAG_MEANINGS.items())),
    "logs": table(
        ("Log", "What it is", "Some mnemonics", "Units"),
        (
            (f"`{name}`", log.title, " ".join(log.aliases[:3]), unit_names(log.quantity))
            for name, log in LOGS.items()
        ),
    ),
}


def renewed(text):
    return re.sub(
        r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)",
        lambda match: match[1] + TABLES[match[2]] + match[3],
        text,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(renewed(page.read_text("utf-8")), "utf-8")
