"""What several commands share: their options, and how they print tables and warnings."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click
from click.core import ParameterSource

if TYPE_CHECKING:
    from thermlog.base.config import Config
    from thermlog.base.notices import Notice
    from thermlog.files.output import Call
    from thermlog.jobs.workdir.guard import Guard
    from thermlog.records.summaries.field import PrognosisRow
    from thermlog.records.summaries.profiles import Bottom, Target

Command = TypeVar("Command", bound=Callable[..., Any])
FILE = click.Path(dir_okay=False, path_type=Path)
EXISTING = click.Path(exists=True, dir_okay=False, path_type=Path)
_SETTINGS = "thermlog.settings"
_PREFIXES = {"serious": "Warning: [serious]", "caution": "Warning:", "note": "Note:"}
# The options that say where and how a command works, and have no bearing on its results.
_NO_BEARING = (
    "folder",
    "force",
    "jobs",
    "scheduler",
    "resume",
    "strict",
    "quiet",
    "verbose",
    "as_json",
)
_MOST_WARNINGS = 5


class Number(click.FloatRange):
    """A finite number within optional limits. Click's own type lets nan and inf through."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return number if math.isfinite(number) else self.fail(f"{value} is not finite.", param, ctx)

    def _describe_range(self) -> str:
        return "" if self.min is None else super()._describe_range()


class Depth(Number):
    """A depth with an optional unit, such as 2000, 2000m or 6500ft. It gives a `GivenDepth`."""

    name = "depth"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        from thermlog.base.units import GivenDepth

        try:
            return GivenDepth.parse(str(value))
        except ValueError as error:
            self.fail(str(error), param, ctx)


POSITIVE = Number(min=0, min_open=True)

file_argument = click.argument("file", type=FILE)
folder_argument = click.argument(
    "folder", type=click.Path(exists=True, file_okay=False, path_type=Path), metavar="DIR"
)
tops_option = click.option(
    "--tops",
    type=EXISTING,
    multiple=True,
    help="Formation tops, CSV or Excel, of one well or many. May be repeated.",
)
lithology_option = click.option(
    "--lithology",
    type=EXISTING,
    multiple=True,
    help="The rock by depth or formation: cuttings, words or XRD. May be repeated.",
)
wells_option = click.option(
    "--wells",
    type=EXISTING,
    help="A row a well: position, datum, water depth, heat flow, temperatures.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
no_plots_option = click.option("--no-plots", is_flag=True, help="Draw no plot.")
plot_format_option = click.option(
    "--plot-format",
    type=click.Choice(["png", "pdf", "svg"]),
    default="png",
    show_default=True,
    help="Kind of plot file.",
)
quiet_option = click.option("-q", "--quiet", is_flag=True, help="Print errors only.")
verbose_option = click.option(
    "-v",
    "--verbose",
    is_flag=True,
    help="Print every warning and note, and each well of a batch in full.",
)
strict_option = click.option(
    "--strict",
    is_flag=True,
    help="Exit with status 1 on a serious warning or an unused input. The files are still written.",
)
force_option = click.option(
    "--force", is_flag=True, help="Replace a file that thermlog did not write. Never an input."
)
_folder_option = click.option(
    "-o",
    "--output",
    "folder",
    type=click.Path(path_type=Path),
    default="thermlog_out",
    show_default=True,
    metavar="DIR",
    help="Folder to write to.",
)


def depths_option(*names: str, help: str) -> Callable[[Command], Command]:
    """An option that takes a depth, and may be repeated."""
    return click.option(*names, type=Depth(), multiple=True, metavar="DEPTH", help=help)


def folder_option(command: Command) -> Command:
    """Adds --output and --force to a command."""
    return _folder_option(force_option(command))


def guard(force: bool, *inputs: Path | None) -> "Guard":
    """The check on what an output may replace: never an input, and a foreign file only by force."""
    from thermlog.jobs.workdir.guard import Guard

    return Guard(force=force).sparing(*inputs)


def config_options(command: Command) -> Command:
    """Adds --config and --set to a command."""
    command = click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        help="Override a config key, as in --set shale.gr_clean=20. May be repeated.",
    )(command)
    return click.option("-c", "--config", "config_file", type=FILE, help="TOML config.")(command)


def config_from(
    file: Path | None, settings: Sequence[str], options: Mapping[str, Any] | None = None
) -> "Config":
    """The config from the file, overridden by --set and then by the command's own options."""
    return settings_from(file, settings, options)[0]


def settings_from(
    file: Path | None, settings: Sequence[str], options: Mapping[str, Any] | None = None
) -> "tuple[Config, dict[str, Any]]":
    """The config, and the keys that the user set.

    `options` holds the config keys that a command's own options set, with None for one not given.
    """
    from thermlog.base.config.kinds import watching
    from thermlog.files.config_file import load_settings, parse_settings

    given = {key: value for key, value in (options or {}).items() if value is not None}
    config, table = load_settings(file, in_call := parse_settings(settings) | given)
    ctx = click.get_current_context()
    ctx.meta[_SETTINGS] = table, in_call, ctx.with_resource(watching())
    return config, table


def unused(wells: int = 1) -> "list[Notice]":
    """The warnings on the settings from `settings_from` that the command has not read since."""
    from thermlog.base.config.unused import unused_settings

    ctx = click.get_current_context()
    table, in_call, read = ctx.meta[_SETTINGS]
    return unused_settings(ctx.command_path.partition(" ")[2], table, in_call, read, wells > 1)


def unused_flags(reason: str, *names: str) -> "list[Notice]":
    """A warning if any of the options with these parameter names was given."""
    from thermlog.base.notices import Kind, notice

    ctx = click.get_current_context()
    flags = [
        each.opts[-1]
        for each in ctx.command.params
        if each.name in names and ctx.get_parameter_source(each.name) != ParameterSource.DEFAULT
    ]
    text = f"Not used {reason}: {', '.join(flags)}."
    return [notice(Kind.SETTING_UNUSED, text)] if flags else []


def this_call(folder: Path) -> "Call":
    """The arguments that decide the running command's results, with paths relative to `folder`."""
    from thermlog.base.config.keys import PATH_KEYS
    from thermlog.files.config_file import parse_settings
    from thermlog.files.output import Call
    from thermlog.jobs.workdir.freshness import relative

    context, call = click.get_current_context(), Call([], [])
    for option in (each for each in context.command.params if each.name not in _NO_BEARING):
        given, flag = context.params.get(str(option.name)), option.opts[-1]
        for value in given if isinstance(given, tuple) else [given]:
            if isinstance(option, click.Argument):
                call.files.append(("", relative(Path(str(value)), folder)))
            elif isinstance(value, Path):
                call.files.append((f"{flag}=", relative(value, folder)))
            elif flag == "--set":
                ((key, name),) = parse_settings([str(value)]).items()
                if tuple(key.split(".")) in PATH_KEYS and name not in ("", "example"):
                    call.files.append((f"--set={key}=", relative(Path(name), folder)))
                else:
                    call.options.append(f"--set={value}")
            elif value is not None and value is not False:
                call.options.append(flag if value is True else f"{flag}={value}")
    return call


def echo_json(value: Any) -> None:
    """Prints a summary as JSON."""
    from thermlog.files.output import json_text

    click.echo(json_text(value))


def echo_table(rows: Sequence[Any], without: str = "") -> None:
    """Prints rows as plain aligned columns, leaving out the column named by `without`."""
    from thermlog.records.summaries.base import entries

    rows = [entries(row) for row in rows]
    columns = list(dict.fromkeys(key for row in rows for key in row if key != without))
    lines = [columns, *([_cell(row.get(column)) for column in columns] for row in rows)]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    for line in lines if rows else ():
        click.echo("  ".join(map(str.ljust, line, widths)).rstrip())


def _cell(value: Any) -> str:
    if value is None or value != value:
        return "-"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}"
    return str(value)


def shares(by_name: Mapping[str, float]) -> str:
    """Names with their fractions as percentages, as in "shale 60%, sandstone 40%"."""
    return ", ".join(
        f"{name} {share:.0%}" if share >= 0.005 else f"{name} <1%"
        for name, share in by_name.items()
    )


def band(point: "Target | Bottom | PrognosisRow") -> str:
    """A temperature's 80 % band, as in "(P10 61.2, P90 70.4)"."""
    return f"(P10 {point.temp_p10_degc:.1f}, P90 {point.temp_p90_degc:.1f})"


def print_narrowing(point: "Target | PrognosisRow", place: str) -> None:
    """Prints what would most narrow a temperature's band, if anything would."""
    if text := point.band_if_known.sentence(place, point.temp_p90_degc - point.temp_p10_degc):
        print(f"  {text}")


def span(low: float, high: float) -> str:
    """A range in whole numbers, as in "58 to 64"; one number if its ends round alike."""
    from thermlog.base.notices import depth_range

    return depth_range(low, high).replace("nan", "-")


def print_warnings(notices: Iterable["Notice"], in_full: bool = True, strict: bool = False) -> None:
    """Prints warnings to stderr, the costliest first: what and where, then how much and what to do.

    Unless `in_full`, it prints the first five, every serious one and any that fails a `strict`
    call, and counts the rest. The progress bar moves aside for `print`, and not for `click.echo`.
    """
    from thermlog.base.notices import NOTE, SERIOUS, counted, worst_first

    sys.stdout.flush()
    ranked = worst_first({each.message: each for each in notices}.values())
    rest = []
    for at, each in enumerate(ranked):
        is_needed = each.grade == SERIOUS or (strict and each.fails_strict)
        if in_full or is_needed or (at < _MOST_WARNINGS and each.grade != NOTE):
            print(f"{_PREFIXES[each.grade]} {each.text}", file=sys.stderr)
            if more := [*filter(None, (each.cost, each.remedy, f"[{each.code}]" * in_full))]:
                print(" ", *more, file=sys.stderr)
        else:
            rest.append(each.grade)
    if 0 < len(rest) < len(ranked):
        kinds = {"lesser warning": len(rest) - rest.count(NOTE), "note": rest.count(NOTE)}
        counts = " and ".join(counted(number, noun) for noun, number in kinds.items() if number)
        print(f"--verbose also shows {counts}.", file=sys.stderr)
