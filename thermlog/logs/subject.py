"""Finds what a curve's description is about, as against the tool or the log that it came from."""

import re
from difflib import get_close_matches
from functools import lru_cache

from thermlog.base.log_kinds import KINDS

OTHER = "other"  # a subject that is none of our logs

# The subject ends where its source or its treatment begins.
_SOURCE = r"\s(from|by|for|with|using|via|in|at|on|to|after|off)\s"
_TREATMENT = r"\[.*?(\]|$)|\b\w+[ -](corrected|compensated)\b(?= \w)|\b(matrix|fluid) [a-z =-]*\d.*"
_NOT_ROCK = (
    r"mud|fluid|annul\w+|circulating|static|equivalent|cement|slurry|oil|gas|water|brine|filtrate"
    r"|matrix|grain|dry|fracture"
)
# What else a description may name. A quantity of another kind has a unit that tells it from a log.
_OTHER_QUANTITY = (
    r"\b(tension|speed|pressure|temperature|weight|voltage|count(s| ?rates?)?|decay|sigma|capture"
    r"|ratio(?! method)|correction(?! applied)|index|impedance|modulus|coherence|amplitude|stress"
    r"|strength|(oil|api) gravity|volume|stand.?off|plus)\b"
)
# A lookalike shares a log's unit: it measures something other than the rock, or mixes two logs.
_LOOKALIKE = (
    r"\b(saturation|stoneley|separation|rxo|ecd|esd|emw|mud weight)\b"
    rf"|\b({_NOT_ROCK}) (dens|slow|delta|trans|resist|veloc)\w*( time|.?t\b)?"
    r"|\b(micro|shallo|medium|flushed|invaded|short|spherical|proximity|lateral\b(?! log))"
    r".*res(ist\w*|\b)"
    r"|resist\w*\W+(micro|shallow|medium)|\b(integrated|rms|chloride)\b.*|average velocity"
    r"|\b(differential cal\w+|volumetric photo.*|(delta|effective|secondary) .*porosity)"
    r"|cross.?plot.*|(neutron\W+(and )?density|density\W+(and )?neutron).*por\w*"
    r"|neutron.?gamma$"
)
_OTHER_SUBJECT = f"{_LOOKALIKE}|{_OTHER_QUANTITY}"
_OFTEN_MISSPELT = ("neutron", "density", "porosity", "correction", "circulating")
_LIKENESS = 0.84  # one letter in seven may differ


@lru_cache(maxsize=4096)
def subjects(description: str) -> tuple[str, ...]:
    """The logs that a lower-case description is about, or `OTHER` alone; empty if it names none.

    A phrase names its subject last, so the logs are given last first. A longer name hides those
    within it.

    >>> subjects("neutron from gamma ray neutron log"), subjects("density correction")
    (('nphi',), ('drho',))
    >>> subjects("density of the mud"), subjects("sonic gamma ray")
    (('other',), ('gr', 'dt'))
    """
    if (leading := leading_clause(description)) != description and subjects(leading) == (OTHER,):
        return (OTHER,)
    phrase = _subject_phrase(description)
    patterns = {kind: log.described for kind, log in KINDS.items() if log.described}
    found = [
        (match.end(), match.start(), kind)
        for kind, pattern in (patterns | {OTHER: _OTHER_SUBJECT}).items()
        for match in re.finditer(pattern, phrase)
    ]
    named = [
        kind
        for end, start, kind in sorted(found, key=lambda each: (-each[0], each[2] != OTHER))
        if not any(s <= start and end <= e and (e, s) != (end, start) for e, s, _ in found)
    ]
    if named[:1] == [OTHER]:
        return (OTHER,)
    return tuple(dict.fromkeys(kind for kind in named if kind != OTHER))


def names_a_lookalike(description: str) -> bool:
    """Whether a description names something that has a log's unit, and is not that log."""
    return bool(re.search(_LOOKALIKE, _subject_phrase(leading_clause(description))))


def _subject_phrase(description: str) -> str:
    """A description without its source or treatment, in the order that puts its subject last."""
    phrase = re.sub(r"[a-z]{6,}", lambda word: _respelt(word[0]), description)
    # A bare porosity is told by its source: "porosity from density" is the density porosity.
    phrase = re.sub(r"^porosity( \w+)? from (\w+)", r"\2 porosity", phrase)
    phrase = re.split(_SOURCE, re.sub(_TREATMENT, "", phrase))[0]
    return re.sub(r"^(.*?) of (.*)", r"\2 \1", phrase).strip()


def leading_clause(description: str) -> str:
    """A description without the remarks that follow a comma or stand in parentheses."""
    return re.split(r"[,;(]", description)[0].strip()


@lru_cache(maxsize=4096)
def _respelt(word: str) -> str:
    return next(iter(get_close_matches(word, _OFTEN_MISSPELT, 1, _LIKENESS)), word)
