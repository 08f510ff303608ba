"""Groups input files by well for `--merge`, and warns where one well is run in parts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from thermlog.base.errors import ThermlogError
from thermlog.batch.inputs import LogSource, output_names
from thermlog.batch.task import Outcome, Task
from thermlog.config import Config
from thermlog.files.formats import HEAD
from thermlog.files.las.read import las_identity
from thermlog.files.text import read_bytes, to_utf8
from thermlog.files.wells import log_names
from thermlog.notices import Kind, Notice, collecting, notice
from thermlog.workdir.guard import is_own
from thermlog.workdir.identity import same_wells, well_key
from thermlog.workdir.names import WellFiles, file_stem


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
