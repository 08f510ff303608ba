"""Files, folders and patterns -> the wells of a batch, merged if asked, each with its own name."""

import glob
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, ThermlogError
from thermlog.base.notices import Kind, Notice, collecting, notice
from thermlog.files.las.read import las_identity
from thermlog.files.text import HEAD, framed_format, read_bytes, to_utf8
from thermlog.files.wells import log_names, wells_in_table
from thermlog.jobs.batch.task import Outcome, Task
from thermlog.jobs.workdir.folder import WellFiles, file_stem, files_with, short_name
from thermlog.jobs.workdir.guard import head_of, is_own, same_wells, well_key

_ENDINGS = (".las", ".dlis", ".lis", ".json")  # of the logs that are looked for in a folder


class LogSource(NamedTuple):
    """A file of logs and, if it is a table of several wells, the name of one of them."""

    path: Path
    well: str = ""


def find_inputs(arguments: Iterable[str], of_run: bool = False) -> list[Path]:
    """The input files in the order given, each once. A missing one is kept, to fail on its own.

    Folders and patterns give logs that are not thermlog's own. With `of_run`, a folder gives the
    outputs of `run`, and a pattern those or any other TC logs.
    """
    found: dict[Path, Path] = {}
    for argument in arguments:
        paths = [Path(argument)]
        is_pattern = not paths[0].exists() and re.search(r"[*?\[]", argument)
        if is_pattern:
            paths = sorted(map(Path, glob.glob(str(paths[0].expanduser()), recursive=True)))  # noqa: PTH207
        if is_pattern or paths[0].is_dir():
            paths = [file for path in paths for file in _scanned(path, of_run)]
            if not paths and of_run:
                raise ConfigError(f"{argument}: no output of `thermlog run` there. Run that first.")
            if not paths:
                raise ConfigError(
                    f"{argument}: no LAS file there, nor DLIS, LIS or JSON log, "
                    "apart from thermlog's own outputs."
                )
        for path in paths:
            found.setdefault(path.resolve(), path)
    return list(found.values())


def _scanned(path: Path, of_run: bool) -> list[Path]:
    if path.is_dir() and of_run:
        return [file for file in log_files(path) if _is_of_run(file)]
    files = log_files(path) if path.is_dir() else [path]
    return [
        f
        for f in files
        if (of_run and _is_of_run(f)) or not (is_own_output(f) or _is_other_json(f))
    ]


def _is_of_run(path: Path) -> bool:
    return (files := files_with(path)) is not None and files.command == "run" and is_own(path)


def log_files(folder: Path) -> list[Path]:
    """The log files in a folder and its subfolders, less the hidden ones."""
    found = (path for path in folder.rglob("*") if path.suffix.lower() in _ENDINGS)
    return sorted(
        path
        for path in found
        if not path.is_dir()
        and not _is_other_json(path)
        and not any(part[0] == "." for part in path.relative_to(folder).parts)
    )


def is_own_output(path: Path) -> bool:
    """Whether this is a LAS that `run`, `heatflow` or `stress` wrote, by name and content."""
    return bool(files_with(path)) and is_own(path)


def _is_other_json(path: Path) -> bool:
    """Whether this is a JSON file that holds no log."""
    return path.suffix.lower() == ".json" and not framed_format(head_of(path), path.suffix)


def output_names(paths: Sequence[Path]) -> list[str]:
    """Each file's stem, with as many of its folders in front as tell it from the others.

    >>> output_names([Path("north/well.las"), Path("south/well.las"), Path("south/other.las")])
    ['north_well', 'south_well', 'other']
    """
    parts = [(*path.absolute().parent.resolve().parts[1:], path.stem) for path in paths]
    names = [each[-1] for each in parts]
    for length in range(2, max(map(len, parts)) + 1):
        places: dict[str, set[tuple[str, ...]]] = {}
        for name, each in zip(names, parts, strict=True):
            places.setdefault(_folded(name), set()).add(each[:-1])
        clashes = [len(places[_folded(name)]) > 1 for name in names]
        if not any(clashes):
            break
        names = [
            "_".join(p[-length:]) if c else n for n, p, c in zip(names, parts, clashes, strict=True)
        ]
    taken = Counter(_folded(name) for name in names)
    for index, name in enumerate(names):  # well.las beside well.csv
        if taken[_folded(name)] > 1:
            names[index] = f"{name}_{paths[index].suffix[1:]}"
            while _folded(names[index]) in taken:
                names[index] += "_"
            taken[_folded(names[index])] = 1
    return [short_name(name) for name in names]


def _folded(name: str) -> str:
    """A name without its case or the encoding of its accents, which some file systems ignore."""
    return unicodedata.normalize("NFD", name).casefold()


def log_sources(paths: Iterable[Path], config: Config) -> list[LogSource]:
    """A source for each file, or for each well of a table that holds several."""
    sources = []
    for path in paths:
        names = [] if path.suffix.lower() in _ENDINGS else wells_in_table(path, config)
        sources += [LogSource(path, name) for name in (names if len(names) > 1 else [""])]
    return sources


def by_well(
    sources: Sequence[LogSource], config: Config, merge: bool
) -> list[tuple[str, list[LogSource]]]:
    """Each well's NAME and sources. A damaged file stays with its well, and so fails the well."""
    wells = _merged(sources, config) if merge else [(each.well, [each]) for each in sources]
    # A merged well, or one of a table's, is named as if it were a file beside its sources.
    places = [
        own[0].path.with_name(f"{file_stem(name)}.las")
        if len(own) > 1 or own[0].well
        else own[0].path
        for name, own in wells
    ]
    return list(zip(output_names(places), (own for _, own in wells), strict=True))


def _merged(sources: Sequence[LogSource], config: Config) -> list[tuple[str, list[LogSource]]]:
    """Each well's name and sources. Wellbores stay apart, even if they share a UWI."""
    found = [_identity(source, config) for source in sources]
    wells = []
    for group in same_wells(each[:2] for each in found):
        several = len({well_key(found[at][2]) for at in group} - {""}) > 1
        holes: dict[object, list[int]] = {}
        for at in group:
            holes.setdefault(
                several and (well_key(found[at][0]), well_key(found[at][2])), []
            ).append(at)
        for hole in holes.values():
            names = (found[place][at] for at in (0, 1) for place in hole)
            wells.append((next(filter(well_key, names), ""), sorted(sources[at] for at in hole)))
    return wells


def _identity(source: LogSource, config: Config) -> tuple[str, str, str]:
    """The well's name, UWI and wellbore, from as much of a damaged file as can be read."""
    with suppress(ThermlogError):
        return log_names(source.path, config, source.well)
    if not source.well:
        with suppress(ThermlogError), collecting():
            head = read_bytes(source.path)[:HEAD].partition(b"\0\0\0\0")[0]
            return *las_identity(to_utf8(head, source.path)), ""
    return source.well, "", ""


def names_in_call(
    tasks: Sequence[Task], outcomes: Sequence[Outcome], config: Config
) -> Iterator[str]:
    """The names by which tables may refer to a call's wells, even those skipped or failed."""
    for task, outcome in zip(tasks, outcomes, strict=True):
        yield from outcome.names
        if not outcome.names:
            for path, well in zip_longest(task.sources, task.rows_of, fillvalue=""):
                source = LogSource(Path(path), str(well))
                yield from (task.name, source.path.stem, *_identity(source, config)[:2])


def parts_run_before(folder: Path, task: Task) -> Iterator[Notice]:
    """A warning, if the folder holds outputs of the single files of this merged well."""
    outputs = (WellFiles(folder, p.stem, "run").las for p in task.sources if p.stem != task.name)
    if len(task.sources) > 1 and (left := [las.name for las in outputs if is_own(las)]):
        text = f"{', '.join(left)}: outputs of parts of {task.name}, which the tables still list."
        yield notice(Kind.SAME_WELL, text, "`report` leaves them out. You can delete them.")


def parts_run_apart(tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> Iterator[Notice]:
    """A warning, if several files of this call name the same well and were not merged."""
    groups = [group for group in same_wells(each.identity for each in outcomes) if len(group) > 1]
    if groups:
        files = ", ".join(tasks[at].source.name for at in groups[0][:4])
        files += ", ..." if len(groups[0]) > 4 else ""
        others = f" So it is with {len(groups) - 1} more wells." * (len(groups) > 1)
        name = next(filter(None, outcomes[groups[0][0]].identity))
        yield notice(
            Kind.SAME_WELL,
            f"{files} name the same well, {name}, and were run apart.{others}",
            "Add --merge to make one well of them.",
        )
