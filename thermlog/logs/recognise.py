"""Tells which log a curve is, by all the evidence of its header line."""

import re
from functools import cache, lru_cache

from msgspec import Struct

from thermlog.base.log_kinds import KINDS
from thermlog.base.units import find_unit
from thermlog.records.well import Item

# What evidence counts where the mnemonic is unknown. It takes a description, or two of the rest.
_DESCRIBED, _WORD, _CODE, _START, _UNIT = 6, 4, 4, 3, 3
_LEAST_SCORE = 6
_UNIQUE_UNITS = ("gr", "pef")  # which no other curve has, so that they count twice

# Endings that name a run or an edit, and leave the log what it is.
_RUN = re.compile(
    r"([_:\-. ](R|RUN)?\d+|\[\d+\]|[_\-. ](RAW|ED|EDIT|EDITED|FINAL|MERGED?|SPLICED?|LOG|MAIN))+$"
)
# Curves that lie beside a log, under a name much like its own.
_AUXILIARY_CURVE = (
    r"\b(flag|qc|quality|err(or)?|uncertainty|std(dev)?|max|min|maximum|minimum|(base)?line|clean"
    r"|cut ?off|trend|synth?(etic)?|pred(icted)?|modell?ed|pseudo|gardner|sector|sec\d+|bin\d*"
    r"|image|quadrant|up|left|right|top|azimuth\w*|mud(log)?|cuttings|core|gas|ma|mat|maa|fl|fluid"
    r"|grain|apparent|near|far"
    r"|(short|long) spac\w+ dens\w*|ratio(?! method)|vp ?vs|diff\w*|derivative)\b"
)


class Match(Struct, frozen=True):
    kind: str  # a key of KINDS
    score: int
    rank: int  # among the aliases
    evidence: str
    by_mnemonic: bool = False  # its mnemonic alone says so


def stem(mnemonic: str) -> str:
    """
    >>> stem("rhob_2"), stem("GR[1]"), stem("DT_LOG"), stem("DT24")
    ('RHOB', 'GR', 'DT', 'DT24')
    """
    return _RUN.sub("", mnemonic.upper())


def header_words(item: Item) -> tuple[str, str]:
    """The description, less any format or curve number, and the mnemonic as words."""
    description = re.sub(r"\{.*?\}|^\s*\d+\s+(?=[A-Za-z])", "", item.description)
    return " ".join(description.lower().split()), re.sub(r"[\W_]+", " ", item.mnemonic.lower())


def unit_label(item: Item, quantity: str) -> str:
    """A space after the dot moves the unit into the value field."""
    return item.unit or (item.value if find_unit(quantity, item.value) else "")


@cache
def _ranks() -> dict[str, dict[str, int]]:
    ranks: dict[str, dict[str, int]] = {}
    for kind, log in KINDS.items():
        for rank, alias in enumerate((*log.aliases, *log.last)):
            ranks.setdefault(alias, {}).setdefault(kind, rank)
    return ranks


@lru_cache(maxsize=4096)
def matches(item: Item) -> tuple[Match, ...]:
    """The logs that a curve may be, likeliest first."""
    name, texts = item.mnemonic.upper(), header_words(item)
    known = _ranks().get(name) or _ranks().get(stem(name), {})
    found = [
        Match(kind, name in _ranks(), rank, "mnemonic", by_mnemonic=True)
        for kind, rank in known.items()
        if not _mentions(KINDS[kind].never, texts[:1])
    ]
    if not found and not _mentions(_AUXILIARY_CURVE, texts):
        weighed = (_score(kind, item, texts) for kind, log in KINDS.items() if log.described)
        found = [match for match in weighed if match]
    return tuple(sorted(found, key=lambda match: -match.score))


def is_ruled_out(item: Item, kind: str) -> bool:
    texts = header_words(item)
    return _mentions(_AUXILIARY_CURVE, texts) or _mentions(KINDS[kind].never, texts)


def _mentions(pattern: str, texts: tuple[str, ...]) -> bool:
    return bool(pattern) and any(re.search(pattern, text) for text in texts if text)


def _score(kind: str, item: Item, texts: tuple[str, str]) -> Match | None:
    log, label = KINDS[kind], unit_label(item, KINDS[kind].quantity)
    has_unit, code = bool(find_unit(log.quantity, label)), re.findall(r"\d+", item.value)
    parts = texts[1].upper().split()
    evidence = {
        "mnemonic's stem": _WORD * any(kind in _ranks().get(part, ()) for part in parts)
        or _START * item.mnemonic.upper().startswith(log.starts),
        "API code": _CODE * (len(code) == 4 and code[1] in log.codes),
        "unit": _UNIT * has_unit * (1 + (kind in _UNIQUE_UNITS)),
    }
    if not label or any(evidence.values()) or kind in ("gr", "nphi"):  # which may be in counts
        evidence["description"] = _DESCRIBED * _mentions(log.described, texts)
    if sum(evidence.values()) < _LEAST_SCORE or _mentions(log.never, texts):
        return None
    said = ", ".join(name for name, counts in evidence.items() if counts)
    return Match(kind, sum(evidence.values()), len(log.aliases), said)
