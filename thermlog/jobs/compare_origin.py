"""What an output records of the settings, inputs and version that made it, and how two differ."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from thermlog.base.config import Config, config_lines
from thermlog.base.errors import InputError
from thermlog.files.las.notes import recorded_tables, with_run_notes
from thermlog.files.text import one_line
from thermlog.jobs.workdir.folder import files_with
from thermlog.records.checksums import table_checksums
from thermlog.records.well import Well

_INTERVAL = "[[interval]]"
_NOT_SET = "not set"


class Origin(NamedTuple):
    """What made an output. Whatever the output does not record is empty or None."""

    version: str = ""
    log: str = ""  # the SHA-256 of the input
    settings: dict[str, str] | None = None  # every key's value, as TOML
    tables: dict[str, str] | None = None  # the checksums, by kind
    tops: str = ""  # their checksum, which older logs allow too


class Change(NamedTuple):
    """One thing that differs between two origins."""

    kind: str  # Setting, Input or Version
    subject: str
    text: str


def origin_of_log(well: Well) -> Origin:
    """What the notes in ~Other record. Damaged notes record nothing, and fail no comparison."""
    blocks = list(well.provenance.values())
    configs = [
        _keyed(block[block.index("config:") + 1 :]) for block in blocks if "config:" in block
    ]

    def noted(key: str) -> list[str]:
        return [x.removeprefix(key) for block in blocks for x in block if x.startswith(key)]

    with suppress(InputError, IndexError):
        return Origin(
            version=noted("thermlog version: ")[-1],
            log=noted("input SHA-256: ")[0],  # a later command's input is an output
            settings=_with_defaults(*configs) if configs else None,
            tables=recorded_tables(well),
            tops=table_checksums(with_run_notes(well))["tops"] if noted("top: ") else "",
        )
    return Origin()


def origin_of_summary(summary: Mapping[str, Any]) -> Origin:
    """What the JSON of `run` or `heatflow` records."""
    source = summary.get("input", {})
    is_output = files_with(Path(source.get("file", "")))  # whose checksum moves with any setting
    lines = [line for text in summary.get("settings", ()) for line in text.splitlines()]
    return Origin(
        version=summary.get("thermlog_version", ""),
        log="" if is_output else source.get("sha256", ""),
        settings=_with_defaults(_keyed(lines)) if "settings" in summary else None,
        tables=summary.get("tables"),
    )


def _with_defaults(*layers: Mapping[str, str]) -> dict[str, str]:
    """The defaults under these layers, so that a key which is newer than a pin is no change."""
    layers = _keyed(config_lines(Config())), *layers
    return {key: value for layer in layers for key, value in layer.items()}


def _keyed(lines: Sequence[str]) -> dict[str, str]:
    """The values of a config's lines, by key. An interval's keys start with its name or number."""
    tables: list[dict[str, str]] = [{}]
    for line in lines:
        if line == _INTERVAL:
            tables.append({})
        else:
            key, _, value = one_line(line).partition(" = ")
            tables[-1][key] = value
    keyed, labels = tables[0], set()
    for number, table in enumerate(tables[1:], 1):
        label = " ".join(table[key] for key in ("name", "formation", "well") if key in table)
        label = label if label and label not in labels else str(number)
        labels.add(label)
        keyed |= {f"interval {label}: {key}": value for key, value in table.items()}
    return keyed


def changes(old: Origin, new: Origin) -> Iterator[Change]:
    """The settings, inputs and version that differ, as far as both record them."""
    if old.settings and new.settings:
        for key in new.settings | old.settings:
            was, now = (each.get(key, _NOT_SET) for each in (old.settings, new.settings))
            if was != now:
                yield Change("Setting", key, f"was {was}, now {now}")
    if old.log and new.log and old.log != new.log:
        yield Change("Input", "log", "changed")
    if old.tables is not None and new.tables is not None:
        for kind in new.tables | old.tables:
            if kind not in old.tables or kind not in new.tables:
                yield Change("Input", kind, "no longer given" if kind in old.tables else "added")
            elif old.tables[kind] != new.tables[kind]:
                yield Change("Input", kind, "changed")
    elif old.tops and old.tops != new.tops:
        yield Change("Input", "tops", "changed")
    if old.version and new.version and old.version != new.version:
        yield Change("Version", "thermlog", f"was {old.version}, now {new.version}")


def not_default(origin: Origin) -> Iterator[Change]:
    """The settings of one origin that are not the default."""
    defaults = _with_defaults()
    for key, value in (origin.settings or {}).items():
        if value != defaults.get(key):
            yield Change("Setting", key, f"now {value}, default {defaults.get(key, _NOT_SET)}")
