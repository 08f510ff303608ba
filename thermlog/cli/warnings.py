"""Prints warnings: the worst first, notes only on request, and in a batch each kind once."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from thermlog.notices import Notice

_PREFIXES = {"serious": "Warning: [serious]", "caution": "Warning:", "note": "Note:"}


def print_warnings(notices: Iterable["Notice"], notes: bool = True) -> None:
    """Prints warnings to stderr, the worst first. Routine notes are left out unless `notes`.

    It uses `print`, because the progress bar moves aside for that and not for `click.echo`.
    """
    from thermlog.notices import worst_first

    sys.stdout.flush()
    shown = (each for each in worst_first(notices) if notes or each.grade != "note")
    for line in dict.fromkeys(f"{_PREFIXES[each.grade]} {each.message}" for each in shown):
        print(line, file=sys.stderr)


class WarningCounts:
    """Counts the wells with each kind of warning, and keeps the first by name as an example."""

    def __init__(self) -> None:
        self._kinds: dict[str, tuple[int, str, Notice]] = {}

    def add(self, well: str, notices: Iterable["Notice"]) -> None:
        """Counts one well, once for each kind of warning that it has."""
        for code, each in {each.code: each for each in reversed(list(notices))}.items():
            count, first, example = self._kinds.get(code, (0, well, each))
            self._kinds[code] = (count + 1, *((well, each) if well < first else (first, example)))

    def notices(self) -> list["Notice"]:
        """One warning for each kind, with its count and example, the commonest first."""
        from msgspec.structs import replace

        from thermlog.notices import Kind

        def text(code: str) -> str:
            count, well, example = self._kinds[code]
            if count == 1:
                return f"1 well, {well}: {example.text}"
            return f"{count} wells: {Kind[code.upper()].meaning}. In {well}: {example.text}"

        commonest = sorted(self._kinds, key=lambda code: (-self._kinds[code][0], code))
        return [replace(self._kinds[code][2], text=text(code)) for code in commonest]
