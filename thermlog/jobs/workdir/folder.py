"""The names of the files in an output folder, and reading back its summaries and tables."""

import csv
import hashlib
import io
import json
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, Required, TypedDict

import msgspec

from thermlog.files.output import unguarded
from thermlog.records.summaries.base import from_json
from thermlog.records.summaries.profiles import HeatSummary
from thermlog.records.summaries.run import RunSummary

# Each command may take the LAS of one before it as its input.
_ENDINGS = {"run": "tc", "heatflow": "temp", "stress": "stress"}
COMMANDS = tuple(_ENDINGS)

WELLS_TABLE = "wells.csv"
INTERVALS_TABLE = "intervals.csv"
LITHOLOGY_TABLE = "lithology.csv"
HEATFLOW_TABLE = "heatflow.csv"
FORMATIONS_TABLE, TARGETS_TABLE = "formations.csv", "targets.csv"
FIELD_SUMMARY, FIELD_MODEL = "field.json", "field_model.json"
FIELD_READINGS, FIELD_PLOT = "field_readings.csv", "field.png"
PROGNOSIS_TABLE, PROGNOSIS_CURVES = "prognosis.csv", "prognosis_curves.csv"
PROGNOSIS_SUMMARY, PROGNOSIS_PLOT_ENDING = "prognosis.json", "_prognosis.png"
REPORT_PAGE = "report.html"
STATUS_TABLES = {"run": WELLS_TABLE, "heatflow": HEATFLOW_TABLE}  # say how each well's try ended
INTERVALS_ENDING = f"_{INTERVALS_TABLE}"
# In bytes. File systems allow 255, of which a draft's marks take 18, and an ending up to 19.
_LONGEST_FILE_NAME, _LONGEST_NAME = 237, 218

Row = dict[str, Any]


class WellFiles(NamedTuple):
    """The paths of the files that one command writes for one well."""

    folder: Path
    name: str
    command: str

    def path(self, kind: str) -> Path:
        """NAME_tc, NAME_temp or NAME_stress, with an extension such as "png"."""
        return self.folder / f"{self.name}_{_ENDINGS[self.command]}.{kind}"

    @property
    def las(self) -> Path:
        return self.path("las")

    @property
    def json(self) -> Path:
        return self.path("json")

    @property
    def intervals(self) -> Path:
        """NAME_intervals.csv from `run`, unless that could be another well's from `heatflow`."""
        is_plain = self.command == "run" and not re.search(r"(?i)._temp(_tc)*$", self.name)
        stem = self.name if is_plain else self.las.stem
        return self.folder / f"{stem}{INTERVALS_ENDING}"

    def core_plot(self, kind: str) -> Path:
        return self.folder / f"{self.name}_core.{kind}"

    def qc_plot(self, kind: str) -> Path:
        return self.folder / f"{self.name}_qc.{kind}"

    def interval_plot(self, number: int, interval: str, kind: str) -> Path:
        label = re.sub(r"\W+", "_", interval).strip("_")[:40]
        stem = _cut(f"{self.las.stem}_{number:02}_{label}", _LONGEST_FILE_NAME - len(f".{kind}"))
        return self.folder / f"{stem}.{kind}"

    def of(self, command: str) -> "WellFiles":
        """The same well's files from another command."""
        return self._replace(command=command)


def files_with(las: Path) -> WellFiles | None:
    """The set that a LAS belongs to by its name, or None if no output has such a name."""
    for command, ending in _ENDINGS.items():
        if parts := re.fullmatch(rf"(.+)_{ending}\.las", las.name):
            return WellFiles(las.parent, parts[1], command)
    return None


def wells_in(folder: Path, command: str) -> list[str]:
    """The NAME of each well that has a summary from this command in the folder, sorted."""
    ending = WellFiles(folder, "", command).json.name
    return sorted(path.name.removesuffix(ending) for path in folder.glob(f"*{ending}"))


def well_of(file_name: str) -> str:
    """The NAME that a well's output starts with. Any other file name comes back whole.

    >>> [well_of(each) for each in ("a_1_temp_intervals.csv", "a_tc_02_Chalk.png", "wells.csv")]
    ['a_1', 'a', 'wells.csv']
    """
    tables = "(temp_)?intervals", "(?:(?<=_temp_)|(?<=_tc_))tc_intervals"
    endings = "|".join([*_ENDINGS.values(), *tables, "core", r"tc_\d\d+_\w*"])
    return re.sub(rf"(?<=.)_({endings})\.\w+$", "", file_name)


def without_ending(stem: str) -> str:
    """The stem of an input less its _tc or _temp, which is the NAME of what is made from it."""
    return short_name(re.sub(rf"(?<=.)_({_ENDINGS['run']}|{_ENDINGS['heatflow']})$", "", stem))


def short_name(name: str) -> str:
    """A NAME that leaves room for every ending. One that is cut ends in a digest of the whole."""
    if _cut(name, _LONGEST_NAME) == name:
        return name
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
    return f"{_cut(name, _LONGEST_NAME - len(digest) - 1)}_{digest}"


def _cut(text: str, size: int) -> str:
    """As much of a text as fits in `size` bytes of UTF-8."""
    raw = text.encode(errors="replace")
    return text if len(raw) <= size else raw[:size].decode(errors="ignore")


def file_stem(well: str) -> str:
    """A well's name as the start of a file's name. Marks stay: in Thai or Hindi they are vowels."""
    marks = "".join(each for each in well if unicodedata.category(each).startswith("M"))
    return re.sub(rf"[^\w.{marks}-]+", "_", well).strip("_.")[:80] or "well"


def section_sheet(folder: Path, number: int, kind: str) -> Path:
    """section.png for sheet 0, then section_2.png and so on."""
    return folder / (f"section_{number + 1}.{kind}" if number else f"section.{kind}")


def overview_sheet(folder: Path, kind: str) -> Path:
    """The one sheet that shows all the wells of a section of several."""
    return folder / f"overview.{kind}"


def section_sheets_in(folder: Path) -> list[Path]:
    """The files in the folder that are named as sheets of the section, or as its overview."""
    return [
        path for path in folder.glob("*") if re.fullmatch(r"section(_\d+)?|overview", path.stem)
    ]


def run_summary(folder: Path, name: str) -> RunSummary:
    """NAME_tc.json. Raises OSError if it is missing, and ValueError if it is no such summary."""
    return from_json(WellFiles(folder, name, "run").json.read_bytes(), RunSummary)


def heat_summary(folder: Path, name: str) -> HeatSummary:
    """NAME_temp.json. It raises as `run_summary` does."""
    return from_json(WellFiles(folder, name, "heatflow").json.read_bytes(), HeatSummary)


class _WellNames(TypedDict, total=False):
    name: str
    uwi: str


class _AnySummary(TypedDict, total=False):
    """The keys that are read from the JSON of any command and version."""

    thermlog_version: Required[str]
    well: str | _WellNames
    input: dict[str, str]
    outputs: dict[str, str]
    tables: dict[str, str]
    settings: list[str]


def any_summary(files: WellFiles) -> dict[str, Any]:
    """The JSON of any command and version. It is empty where there is none, or it is damaged."""
    try:
        found: dict[str, Any] = json.loads(files.json.read_bytes())
        msgspec.convert(found, _AnySummary)
    except (OSError, ValueError, RecursionError, msgspec.ValidationError):
        return {}
    return found


def table_rows(path: Path, *needed: str) -> list[Row]:
    """The rows of a CSV that thermlog wrote; none if it is missing or lacks a needed column."""
    with suppress(OSError, csv.Error):
        rows = _rows(path.read_bytes())
        if rows and set(needed) <= rows[0].keys():
            return rows
    return []


@lru_cache(4)  # each well of a batch asks for the same table
def _rows(content: bytes) -> list[Row]:
    text = io.StringIO(content.decode("utf-8-sig", errors="replace"), newline="")
    rows = csv.DictReader(text, restval="")
    return [{key: unguarded(cell) for key, cell in row.items() if key} for row in rows]
