"""Reads a well from a LAS, DLIS, LIS or JSON file, or from a table of logs."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import FileError, InputError, LineError, ThermlogError
from thermlog.base.notices import collecting, repeat
from thermlog.base.units import Unit, find_unit
from thermlog.files.las.read import las_names, parse_las
from thermlog.files.tables.headings import Heading, Naming
from thermlog.files.text import framed_format, is_workbook, read_bytes, to_utf8
from thermlog.records.well import Well

if TYPE_CHECKING:
    from thermlog.files.tables.table import Table

# Formats that are met among well logs and are not read, by how their files start.
_OTHER_FORMATS = {
    rb"LASF": "a LiDAR point cloud, not a well log.",
    rb"%PDF|II\*\0|MM\0\*|\x89PNG|\xff\xd8\xff": "a document or a picture. Have the log digitised.",
    rb"1\.0\s*\n.*\n.* -?[\d.]+\s+-?[\d.]+ *\r?\n *\d+\s*\n *[A-Za-z]": (
        "a well in the ASCII format of RMS. Export it as LAS."
    ),
    rb"GOCAD Well": "a well in the format of GOCAD. Export it as LAS.",
    rb"(?is)\s*<.{,1000}witsml": "a WITSML document. Export the log as LAS.",
}


def read_log(
    path: Path, depth_unit: str | None = None, config: Config | None = None, name: str = ""
) -> Well:
    """The well that a file of any supported format holds, with the warnings from reading it.

    `depth_unit` overrides the file's. `config` may give the encoding, and a table's headings.
    `name` picks one of a table's several wells.
    """
    raw = read_bytes(path)
    return parse_log(
        path, raw, hashlib.sha256(raw).hexdigest(), depth_unit, config=config, name=name
    )


def parse_log(
    path: Path,
    raw: bytes,
    sha256: str,
    depth_unit: str | None,
    unnamed: Heading | None = None,
    config: Config | None = None,
    name: str = "",
) -> Well:
    """As `read_log`, for a caller that has the file's bytes and their SHA-256 already.

    `unnamed` names the curve of a table that has two columns and no header.
    """
    with collecting() as notices:
        well = _parse(path, raw, sha256, depth_unit, unnamed, Naming.of("logs", config), name)
        repeat(well.notices)
    return replace(well, notices=tuple(notices))


def _parse(
    path: Path,
    raw: bytes,
    sha256: str,
    depth_unit: str | None,
    unnamed: Heading | None,
    naming: Naming,
    name: str,
) -> Well:
    for start, what in _OTHER_FORMATS.items():
        if re.match(start, raw[:2000]):
            raise InputError(f"{path}: this is {what}")
    unit = find_unit("depth", depth_unit) if depth_unit else None
    if form := framed_format(raw, path.suffix):
        with _errors_naming(path):
            return _from_frames(path, raw, form, sha256, unit)
    if not is_workbook(raw):
        raw = to_utf8(raw, path, naming.encoding)
        if _has_sections(path, raw):
            with _errors_naming(path):
                return parse_las(raw, path.absolute(), sha256, unit)
    from thermlog.files.tables.logs import from_tables

    # A table of several wells is parsed once in a process, not once for each.
    wells = (_kept_wells if name else _table_wells)(path, raw, unnamed, naming)
    with _errors_naming(path):
        return from_tables(wells, name, path.absolute(), sha256, unit)


def log_names(path: Path, config: Config, name: str = "") -> tuple[str, str, str]:
    """The name, UWI and wellbore of the well that `read_log` gives. Of a LAS, by its header."""
    raw = read_bytes(path)
    if not framed_format(raw, path.suffix) and not is_workbook(raw):
        with collecting():
            text = to_utf8(raw, path, Naming.of("logs", config).encoding)
            if _has_sections(path, text) and (names := las_names(text)):
                return names
    well = read_log(path, config.units.get("depth"), config, name)
    return *well.identity, well.value("WELLBORE")


def _table_wells(
    path: Path, raw: bytes, unnamed: Heading | None, naming: Naming
) -> "dict[str, list[Table]]":
    from thermlog.files.tables.logs import log_tables, split_by_well

    return split_by_well(log_tables(path, raw, unnamed, naming))


_kept_wells = lru_cache(maxsize=1)(_table_wells)


def wells_in_table(path: Path, config: Config) -> list[str]:
    """The names of the wells in a table of logs; none for any other file, or an unreadable one."""
    naming = Naming.of("logs", config)
    with suppress(ThermlogError), collecting():
        if not is_log_file(path):
            raw = read_bytes(path)
            raw = raw if is_workbook(raw) else to_utf8(raw, path, naming.encoding)
            return list(_kept_wells(path, raw, None, naming))
    return []


def _from_frames(path: Path, raw: bytes, form: str, sha256: str, unit: Unit | None) -> Well:
    # Imported here, so that a LAS file does not wait for them.
    from thermlog.files.child_process import native_frames
    from thermlog.files.frames.json_log import json_frames
    from thermlog.files.frames.passes import join_frames

    is_json = form == "JSON"
    frames = json_frames(to_utf8(raw, path)) if is_json else native_frames(path, form, raw)
    return join_frames(frames, path.absolute(), sha256, unit)


def is_log_file(path: Path, raw: bytes | None = None) -> bool:
    """True for a file in any well-log format, false for a table. `raw` is its content."""
    raw = read_bytes(path) if raw is None else raw
    if framed_format(raw, path.suffix):
        return True
    with collecting():
        return not is_workbook(raw) and _has_sections(path, to_utf8(raw, path))


def _has_sections(path: Path, text: bytes) -> bool:
    """Whether the file is LAS, by its suffix or by a ~V, ~W or ~C title near its start."""
    return path.suffix.lower() == ".las" or bool(re.search(rb"(?im)^ *~[vwc]", text[:20_000]))


@contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    """Puts the path before the message of any InputError that does not name the file yet."""
    try:
        yield
    except FileError:
        raise
    except LineError as error:
        raise FileError(f"{path}, {error}") from None
    except InputError as error:
        raise FileError(f"{path}: {error}") from None
