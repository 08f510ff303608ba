"""Which files are of one well."""

import re
from collections.abc import Iterable, Iterator, Sequence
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
from thermlog.records.well import Well, name_key
from thermlog.workdir.folder import loose_summary
from thermlog.workdir.guard import is_own

# What exporters write where they know no name.
_NO_NAME = re.compile(
    r"(any|unknown|no|new|default|generic)? ?(well)? ?(name|id)?|none|null|n a|x+"
)


def same_wells(identities: Iterable[tuple[str, str]]) -> list[list[int]]:
    """Groups the places of (name, UWI) pairs: by UWI, and by name where no UWI says otherwise."""
    keys = [[_key(text) for text in pair] for pair in identities]
    uwis: dict[str, set[str]] = {}
    for name, uwi in keys:
        if name and uwi:
            uwis.setdefault(name, set()).add(uwi)
    groups: dict[object, list[int]] = {}
    for place, (name, uwi) in enumerate(keys):
        known = uwis.get(name, set())
        uwi = uwi or (min(known) if len(known) == 1 else "")
        groups.setdefault((uwi,) if uwi else name or place, []).append(place)
    return list(groups.values())


def _key(text: str) -> str:
    key = name_key(text)
    return "" if _NO_NAME.fullmatch(key.strip()) else key


def by_well(paths: Sequence[Path], config: Config) -> list[tuple[str, list[Path]]]:
    """Each well's name and files. A damaged file that names its well fails it, whole."""
    identities = [_identity(path, config) for path in paths]
    wells = []
    for group in same_wells(identities):
        names = (identities[place][at] for at in (0, 1) for place in group)
        name = next(filter(_key, names), "")
        wells.append(
            (re.sub(r"[^\w.-]+", "_", name).strip("_.")[:80], sorted(paths[at] for at in group))
        )
    return wells


def _identity(path: Path, config: Config) -> tuple[str, str]:
    with suppress(ThermlogError):
        return read_log(path, config.units.get("depth")).identity
    with suppress(ThermlogError), collecting():
        return las_identity(to_utf8(read_bytes(path)[:HEAD].partition(b"\0\0\0\0")[0], path))
    return "", ""


def superseded(folder: Path, task: Task) -> Iterator[Notice]:
    """Where the files of a merged well were run apart before."""
    outputs = (f"{path.stem}_tc.las" for path in task.sources if path.stem != task.name)
    if len(task.sources) > 1 and (left := [name for name in outputs if is_own(folder / name)]):
        text = f"{', '.join(left)}: outputs of parts of {task.name}, which the tables still list."
        yield notice(Kind.SAME_WELL, text, "`report` leaves them out. You can delete them.")


def namesakes(tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> Iterator[Notice]:
    groups = [group for group in same_wells(each.identity for each in outcomes) if len(group) > 1]
    if groups:
        files = ", ".join(tasks[at].source.name for at in groups[0][:4]) + ", ..." * (
            len(groups[0]) > 4
        )
        others = f" So it is with {len(groups) - 1} more wells." * (len(groups) > 1)
        name = next(filter(None, outcomes[groups[0][0]].identity))
        yield notice(
            Kind.SAME_WELL,
            f"{files} name the same well, {name}, and were run apart.{others}",
            "Add --merge to make one well of them.",
        )


def replacing(las: Path, name: str, uwi: str = "", digest: str = "") -> list[Notice]:
    """A warning, if the outputs now at this place are another well's.

    `digest` is given for a log whose header names no well, which only its bytes can tell.
    """
    old = loose_summary(las)
    was = old.get("well", name)
    was, its_uwi = (was, "") if isinstance(was, str) else (was.get("name", ""), was.get("uwi", ""))
    if digest and old and was == name and old.get("input", {}).get("sha256") != digest:
        whose = "a file with other content, which names no well either"
    elif (was, its_uwi) != (name, uwi) and len(same_wells([(was, its_uwi), (name, uwi)])) > 1:
        whose = f"another well, {was}" + f" ({its_uwi})" * bool(its_uwi)
    else:
        return []
    text = f"{las.stem}.* held the results of {whose}, and were replaced."
    return [notice(Kind.OTHER_WELL_REPLACED, text, "Run both in one call, or into two folders.")]


def is_nameless(well: Well) -> bool:
    return not any(map(_key, well.identity))
