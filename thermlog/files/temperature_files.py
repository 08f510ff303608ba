"""Decides which of a call's files of temperatures are a well's, and reads them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from thermlog.base.errors import NoRowsError
from thermlog.config import Config
from thermlog.files.tables.naming import Naming
from thermlog.files.temperatures import names_no_well, read_temperatures
from thermlog.files.text import file_sha256
from thermlog.files.wells import is_log_file, read_log
from thermlog.notices import Kind, Notice, collecting, repeat, some_of, warn
from thermlog.records.measurements import Points
from thermlog.records.well import Well

# Words of a file's name that tell what it holds, and not which well it is from.
_CONTENTS = re.compile(
    r"(?<![^\W_])(temp(erature)?s?(log)?|t|logs?|bhts?|dsts?|measured|readings|data|profile"
    r"|corrected|equilibrium|run[ _-]?\d+|(19|20)\d\d-\d\d-\d\d)(?![^\W_])",
    re.IGNORECASE,
)


class TemperatureFiles:
    """The files of `--temperature`. A table with a column of wells serves each well in it.

    One file that names no well serves every well. If there are several, or with `by_name_only`,
    each serves only the well whose name it bears: in its header, as its own name, or as its
    folder's.
    """

    def __init__(self, paths: Sequence[Path], config: Config, by_name_only: bool) -> None:
        self.paths = paths
        naming = Naming.of("temperature", config)
        borne = {path: _names_borne(path.absolute(), file_sha256(path), naming) for path in paths}
        self.unnamed = [path for path in paths if borne[path]]
        self.by_name = by_name_only or len(self.unnamed) > 1
        self._names = {path: borne[path] for path in self.unnamed if self.by_name}

    def label(self, path: Path) -> str:
        """The file's name, with its folder's if another file has the same."""
        is_shared = sum(each.name == path.name for each in self.paths) > 1
        return f"{path.absolute().parent.name}/{path.name}" if is_shared else path.name

    def read(
        self, well: Well, config: Config, only_well: bool
    ) -> tuple[dict[str, Points], list[Notice]]:
        """The well's readings by the label of their file, and why the other files gave none.

        The `only_well` of a call takes all the files that name no well, unless one bears its name.
        """
        others = [
            path for path, names in self._names.items() if not any(map(well.is_called, names))
        ]
        if only_well and others and others == self.unnamed:
            text = f"{some_of(others, 4)} name no well, and were all used for '{well.name}'."
            warn(Kind.TABLE_NAMES_NO_WELL, text, "Check that they are meant.")
            others = []
        found, lacking = {}, list[Notice]()
        for path in (path for path in self.paths if path not in others):
            with collecting() as notices:
                try:
                    found[self.label(path)] = read_temperatures(path, well, config)
                except NoRowsError:
                    lacking += notices
                    continue
            repeat(notices)
        return found, lacking


@lru_cache(maxsize=100_000)
def _names_borne(path: Path, _sha256: str, naming: Naming) -> tuple[str, ...]:
    """The names of the well that a whole file may be from; none if its rows name their wells.

    A file is read for this once in a process, however many wells ask.
    """
    if not names_no_well(path, naming):
        return ()
    rest = _CONTENTS.sub("", path.stem)
    names = path.stem, rest if re.search(r"[^\W_]", rest) else path.parent.name
    with collecting():
        return (*filter(None, read_log(path).identity), *names) if is_log_file(path) else names
