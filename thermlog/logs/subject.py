"""Finds what a curve's description is about, as against the tool or the log that it came from."""

import re
from difflib import get_close_matches
from functools import lru_cache

from thermlog.base.log_kinds import KINDS

OTHER = "other"  # a subject that is none of our logs

# The subject ends where its source or its treatment begins.
_SOURCE = r"\s(from|by|for|with|using|via|in|at|on|to|after|off)\s"
_TREATMENT = r"\[.*?(\]|$)|\b\w+[ -](corrected|compensated)\b(?= \w)"
_NOT_ROCK = (
    r"mud|fluid|annul\w+|circulating|static|equivalent|cement|slurry|oil|gas|water|brine|filtrate"
    r"|matrix|grain|dry|fracture"
)
# What else a description may name: another quantity, a quantity of something other than the rock,
# or a mixture of two logs.
_OTHER_SUBJECT = (
    r"\b(tension|speed|pressure|temperature|weight|voltage|count(s| ?rates?)?|decay|sigma|capture"
    r"|ratio(?! method)|correction(?! applied)|index|impedance|modulus|coherence|amplitude|stress"
    r"|strength|saturation|volume|stand.?off|stoneley|separation|rxo|ecd|esd|emw)\b"
    rf"|\b({_NOT_ROCK}) (dens|slow|delta|trans|resist|veloc)\w*( time|.?t\b)?"
    r"|\b(micro|shallo|medium|flushed|invaded|short|spherical|proximity|lateral).*res(ist\w*|\b)"
    r"|resist\w*\W+(micro|shallow|medium)|\b(integrated|rms)\b.*|average velocity"
    r"|\b(differential cal\w+|volumetric photo.*|(delta|effective|secondary) .*porosity)"
    r"|cross.?plot.*|(neutron\W+(and )?density|density\W+(and )?neutron).*por\w*"
    r"|neutron.?gamma$|\b(plus|chloride)\b.*"
)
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
    phrase = re.sub(r"[a-z]{6,}", lambda word: _respelt(word[0]), description)
    # A bare porosity is told by its source: "porosity from density" is the density porosity.
    phrase = re.sub(r"^porosity( \w+)? from (\w+)", r"\2 porosity", phrase)
    phrase = re.split(_SOURCE, re.sub(_TREATMENT, "", phrase))[0]
    phrase = re.sub(r"^(.*?) of (.*)", r"\2 \1", phrase).strip()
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


def leading_clause(description: str) -> str:
    """A description without the remarks that follow a comma or stand in parentheses."""
    return re.split(r"[,;(]", description)[0].strip()


@lru_cache(maxsize=4096)
def _respelt(word: str) -> str:
    return next(iter(get_close_matches(word, _OFTEN_MISSPELT, 1, _LIKENESS)), word)
