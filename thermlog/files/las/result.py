"""The LAS file that `run` writes."""

from collections.abc import Iterator, Sequence

from thermlog.base.catalog import FLAG_MEANINGS, MODELS, ROCKS
from thermlog.config import config_lines
from thermlog.files.las.run_notes import well_notes
from thermlog.files.las.write import las_bytes
from thermlog.records.result import WellResult, in_file_order
from thermlog.summaries.base import plain


def result_las(result: WellResult) -> Iterator[bytes]:
    """The output LAS, in chunks of bytes.

    Its notes name the logs used, explain the coded curves, and hold the config that repeats the
    run.
    """
    summary = result.run_summary
    notes = [
        *(f"log {name}: {log.curve} in {log.unit}" for name, log in summary.logs.items()),
        *(
            "shale: " + ", ".join(f"{k} {v}" for k, v in plain(entry).items())
            for entry in summary.shale
        ),
        _legend("TC_MODEL", MODELS),
        _legend("ROCK", ROCKS),
        *(f"TC_QC {flag.value}: {meaning}" for flag, meaning in FLAG_MEANINGS.items()),
        *well_notes(result.well),
        "config:",
        *config_lines(result.config),
    ]
    return las_bytes(result.well, "run", in_file_order(result.curves, result.order), notes)


def _legend(curve: str, names: Sequence[str]) -> str:
    """A line that says what each code of a curve means, counting from 1."""
    return f"{curve}: " + ", ".join(f"{code} {name}" for code, name in enumerate(names, 1))
