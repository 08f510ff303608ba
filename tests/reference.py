"""Writes the reference tables in docs/ from the declarations. test_docs.py checks them."""

import inspect
import json
import re
from collections import Counter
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
CHOICES_ELSEWHERE = ("models", "output.extra")
PLAIN = ("well", "depth_unit", "thermlog_version", "warnings", "warning_records")  # need no words


def table(head, rows):
    return "".join(
        f"| {' | '.join(map(str, row))} |\n" for row in (head, ["---"] * len(head), *rows)
    )


def listed(names):
    return ", ".join(f"`{name}`" for name in names)


def keys(kind):
    """Each key with its default and its choices. The error for a wrong number gives its range."""
    rows = []
    for key, annotation, default in declared_keys(kind):
        meta = annotation.__metadata__[-1]
        has_value = isinstance(default, str | float | bool) and default != ""
        shown = f"`{json.dumps(default)}`" if has_value else meta.extra["unset"]
        said = meta.description
        choices = re.sub(r"^a list of | for each .*", "", accepted(annotation))
        if re.fullmatch(r"\w+(, \w+)+", choices) and key not in CHOICES_ELSEWHERE:
            said += f" Choices: {choices}."
        rows.append((f"`{key}`", shown, said))
    return table(("Key", "Default", "Meaning"), rows)


def curves(declared):
    rows = ((f"`{name}`", each.unit, each.description) for name, each in declared.items())
    return table(("Curve", "Unit", "Meaning"), rows)


def codes(names):
    return ", ".join(f"{code} {name}" for code, name in enumerate(names, 1))


def meaning(field):
    return field.type.__metadata__[-1].description


def fields(kind, *like, only=None):
    """A record's fields. Those explained by the records `like`, or not in `only`, are named."""
    known = {(each.name, meaning(each)) for one in like for each in msgspec.structs.fields(one)}
    explained, others = [], []
    for each in msgspec.structs.fields(kind):
        plain = each.name in PLAIN or (each.name, meaning(each)) in known
        wanted = each.name in only.split() if only else not plain
        (explained if wanted else others).append(each)
    text = "".join(
        f"- {listed(each.name for each in same)}: {said}\n"
        for said, same in groupby(explained, meaning)
    )
    return text + f"- Also {listed(each.name for each in others)}\n" * bool(others)


def names(kind):
    return f"{listed(each.name for each in msgspec.structs.fields(kind))}.\n"


def warnings(grade):
    kinds = sorted((kind.name.lower(), kind.meaning) for kind in Kind if kind.grade == grade)
    return f"## {grade.title()}\n\n" + "".join(f"- `{code}`: {said}\n" for code, said in kinds)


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


def commands(group, parent=None):
    """The context of each command under a group."""
    context = click.Context(group, parent, group.name if parent else "thermlog")
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands(command, context)
        else:
            yield click.Context(command, context, name)


def options(context):
    """Each option's usage and help, without the range of its values."""
    flags = (each for each in context.command.params if isinstance(each, click.Option))
    records = filter(None, (each.get_help_record(context) for each in flags))
    return [(usage, re.sub(r"  \[x\S+\]|; x[^\]]+", "", said)) for usage, said in records]


def command_help():
    """The options that commands share, then each command with its own, as Markdown."""
    contexts = list(commands(cli))
    counts = Counter(option for context in contexts for option in options(context))
    shared = [option for option, count in counts.items() if count > 1]

    def bullets(some):
        return "".join(f"- `{usage}`: {' '.join(said.split())}\n" for usage, said in some)

    parts = ["## Shared options\n", bullets(shared)]
    for context in contexts:
        command, taken = context.command, options(context)
        usage = " ".join([context.command_path, *command.collect_usage_pieces(context)[1:]])
        summary = inspect.cleandoc(command.help).split("\n\n")[0]
        flags = (re.search(r"--[\w-]+", each[0])[0] for each in taken if each in shared)
        parts += [f"## {context.command_path}\n", f"`{usage}`\n", f"{summary}\n"]
        own = bullets(each for each in taken if each not in shared)
        parts.append(f"{own}- Shared options: {listed(flags)}\n")
    return "\n".join(parts)


PUBLIC = [
    *("read_well", "interpret", "Result", "heatflow", "fit_field", "predict"),
    *("plot_curves", "plot_log", "write_las", "load_config"),
]
PUBLIC += [name for name in thermlog.__all__ if name not in (*PUBLIC, "__version__")]
TABLES = {
    "api": "\n".join(map(public_name, PUBLIC)),
    "commands": command_help(),
    "warnings": "\n".join(map(warnings, ("serious", "caution", "note"))),
    "unused": listed(k.name.lower() for k in UNUSED_INPUT if k.grade != "serious") + ".\n",
    "run_json": fields(
        RunSummary, only="settings logs rock_in_doubt nulls core intervals fingerprint"
    ),
    "interval_json": fields(Window),
    "heat_json": fields(
        HeatSummary,
        only="heat_flow_mw_m2 uncertainty_mw_m2 heat_flow_depth misfit tc_factors tc_bridged_m at",
    ),
    "record": fields(Notice),
    "intervals_csv": fields(IntervalRow),
    "wells_csv": fields(WellRow, only="output status coverage"),
    "temp_intervals_csv": fields(TemperatureRow, IntervalRow),
    "formations_csv": fields(FormationRow, IntervalRow),
    "field_json": fields(FieldSummary),
    "blind": fields(
        BlindCheck, only="mean_error_k bias_k in_band gradient_mean_error_k gain_error_k verdict"
    ),
    "field_readings_csv": fields(
        ReadingRow, only="temp_measured temp_blind temp_blind_p10 temp_blind_p90 burial_m"
    ),
    "prognosis_csv": fields(PrognosisRow, TemperatureRow),
    "prognosis_curves_csv": names(CurveRow),
    "prognosis_json": names(PrognosisSummary),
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
