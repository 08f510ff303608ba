"""Warnings as data. Any step calls `warn`, and its job gathers the warnings with `collecting`."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Annotated

from msgspec import Meta, Struct

from thermlog.notices.kinds import GRADES as GRADES
from thermlog.notices.kinds import Kind as Kind

Depths = tuple[tuple[float, float], ...]


class Notice(Struct, frozen=True):
    """One warning, as `warning_records` in the JSON gives it."""

    code: Annotated[str, Meta(description="Its [code](warnings.md), for scripts to test")]
    grade: Annotated[str, Meta(description="`serious`, `caution` or `note`")]
    depths: Annotated[Depths, Meta(description="Tops and bases; empty if for the whole well")]
    text: Annotated[str, Meta(description="What was found")]
    remedy: Annotated[str, Meta(description="What to do about it")]

    @property
    def message(self) -> str:
        """The finding and its remedy as one text."""
        return f"{self.text} {self.remedy}".rstrip()


_GATHERED: ContextVar[list[Notice] | None] = ContextVar("notices", default=None)


@contextmanager
def collecting(earlier: Iterable[Notice] = ()) -> Iterator[list[Notice]]:
    """Gathers the warnings given inside the block into a list that starts with `earlier`.

    A repeated warning is kept once. An enclosing `collecting` does not see them.
    """
    token = _GATHERED.set(gathered := list(earlier))
    try:
        yield gathered
    finally:
        _GATHERED.reset(token)


def notice(kind: Kind, text: str, remedy: str = "", depths: Depths = ()) -> Notice:
    """Makes the record of a warning without giving it."""
    return Notice(kind.name.lower(), kind.grade, depths, text, remedy)


def warn(kind: Kind, text: str, remedy: str = "", depths: Depths = ()) -> None:
    """Gives a warning: what was found, what to do, and the tops and bases in the well's unit."""
    repeat([notice(kind, text, remedy, depths)])


def repeat(notices: Iterable[Notice]) -> None:
    """Gives warnings that were made earlier, such as those of a table that serves many wells.

    Outside `collecting`, they become Python warnings.
    """
    gathered = _GATHERED.get()
    for each in notices:
        if gathered is None:
            warnings.warn(each.message, stacklevel=2)
        elif each not in gathered:
            gathered.append(each)


def some_of(names: Sequence[object], most: int) -> str:
    """The first `most` names for a message, with a count of the rest.

    >>> some_of([3, 5], 2), some_of("ABCD", 2)
    ('3, 5', 'A, B and 2 more')
    """
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def messages(notices: Iterable[Notice]) -> list[str]:
    """The text of each warning, in order and without repeats."""
    return list(dict.fromkeys(each.message for each in notices))


def worst_first(notices: Iterable[Notice]) -> list[Notice]:
    """The warnings sorted by grade: serious, caution, note."""
    return sorted(notices, key=lambda each: GRADES.index(each.grade))
