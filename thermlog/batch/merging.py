"""Groups input files by well for `--merge`, and warns where one well is run in parts."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from thermlog.base.errors import ThermlogError
from thermlog.batch.task import Outcome, Task
from thermlog.config import Config
from thermlog.files.formats import HEAD
from thermlog.files.las.read import las_identity
from thermlog.files.text import read_bytes, to_utf8
from thermlog.files.wells import read_log
from thermlog.notices import Kind, Notice, collecting, notice
from thermlog.workdir.guard import is_own
from thermlog.workdir.identity import same_wells, well_key
from thermlog.workdir.names import WellFiles


def by_well(paths: Sequence[Path], config: Config) -> list[tuple[str, list[Path]]]:
    """Each well's NAME and files. A damaged file stays with its well, and so fails the well."""
    identities = [_identity(path, config) for path in paths]
    wells = []
    for group in same_wells(identities):
        names = (identities[place][at] for at in (0, 1) for place in group)
        name = next(filter(well_key, names), "")
        wells.append(
            (re.sub(r"[^\w.-]+", "_", name).strip("_.")[:80], sorted(paths[at] for at in group))
        )
    return wells


def _identity(path: Path, config: Config) -> tuple[str, str]:
    """The well's name and UWI, from the header alone if the data cannot be read."""
    with suppress(ThermlogError):
        return read_log(path, config.units.get("depth"), config).identity
    with suppress(ThermlogError), collecting():
        return las_identity(to_utf8(read_bytes(path)[:HEAD].partition(b"\0\0\0\0")[0], path))
    return "", ""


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
