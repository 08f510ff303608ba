"""Recognises which log a curve is from its header line: mnemonic, unit, API code, description."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache

from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.log_kinds import KINDS
from thermlog.base.units import find_unit
from thermlog.records.well import Item

# Scores for a curve of unknown mnemonic: its description fits, a word of its mnemonic is a known
# alias, its API code fits, its mnemonic starts like the log's, its unit fits. To be recognised it
# needs the description, or two of the others.
_DESCRIBED, _WORD, _CODE, _START, _UNIT = 6, 4, 4, 3, 3
_LEAST_SCORE = 6
_UNIQUE_UNITS = ("gr", "pef")  # no other log has their units, so the unit scores twice
_COUNT_RATES = (
    *("cps", "cpm", "count", "c/s", "imp/min", "имп"),
    *("ur/h", "mkr/h", "мкр/ч", "nsv/h", "ugra"),
)

# Suffixes of a mnemonic that mark a run or an edit, and do not change which log it is.
_RUN = re.compile(
    r"([_:\-. ](R|RUN)?\d+|\[\d+\]"
    r"|[_\-. ](RAW|ED|EDIT|EDITED|FINAL|MERGED?|SPLICED?|LOG(10)?|MAIN))+$"
)
# Words that mark a flag, a baseline, a synthetic or some other companion of a log, whose name is
# often much like the log's own.
_AUXILIARY_CURVE = (
    r"\b(flag|qc|quality|err(or)?|uncertainty|std(dev)?|max|min|maximum|minimum|(base)?line|clean"
    r"|cut ?off|trend|synth?(etic)?|pred(icted)?|modell?ed|pseudo|gardner|sector|sec\d+|bin\d*"
    r"|image|quadrant|up|left|right|top|azimuth\w*|mud(log)?|cuttings|core|gas|ma|mat|maa|fl|fluid"
    r"|grain|apparent|near|far"
    r"|(short|long) spac\w+ dens\w*|ratio(?! method)|vp ?vs|diff\w*|derivative|annul\w+"
    r"|(from|due to) (uranium|thorium|potassium)( only| alone)?$"  # one part of a gamma ray
    r"|(gr|sp|rhob?|den|dt|nphi)(max|min|sh|shale|cln?|clean|ma|mat|fl)|rwa?|rmf|rsh"  # parameters
    r"|(phi|por) ?(nd(?!ol|l\b)|dn)\w*|(nd|dn) ?(phi|por)\w*|[nd]phi ?[nd]phi)\b"  # two porosities
)
# Such a word says nothing of the curve in a remark on its splices or its baseline, with a number.
_REMARK = r"\[[^\]]*\d.*|\bbaseline\W+\d+ ?mv"
# These resistivities cannot stand in for the deep one even as a last resort.
_NEVER_DEEP = (
    r"micro|\bmsfl|proximity|flushed|rxo|mud|fluid|water|filtrate|shale|thermal|hydraulic"
    r"|(single )?point|resistance"
)

_OTHER = "other"  # a subject that is none of our logs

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
    rf"|.*\b({_NOT_ROCK}) resist\w*|\b({_NOT_ROCK}) (dens|slow|delta|trans|veloc)\w*( time|.?t\b)?"
    r"|\b(shale|clay) (gamma.?ray|(bulk )?dens\w*|neutron( por\w*)?|resist\w*|slowness|sonic)$"
    r"|\b(micro|shallo|medium|flushed|invaded|short|spherical|proximity|lateral\b(?! log))"
    r".*res(ist\w*|\b)"
    r"|resist\w*\W+(micro|shallow|medium)|\b(integrated|rms|chloride)\b.*|average velocity"
    r"|\b(differential cal\w+|volumetric photo.*|(delta|effective|secondary) .*porosity)"
    r"|cross.?plot.*|(neutron\W+(and )?density|density\W+(and )?neutron).*por\w*"
    r"|neutron.?gamma$"
)
_OTHER_SUBJECT = f"{_LOOKALIKE}|{_OTHER_QUANTITY}"
_POROSITIES = ("phit", "nphi", "dphi", "sphi")
# An effective porosity and a clay volume: by the words of a mnemonic, and by a description.
_EFFECTIVE_NAME = r"\b(phie\w*|pig[ne]|epor|(phi|por) ?e(ff\w*)?|eff ?(phi|por)\w*)\d*\b"
_EFFECTIVE = (
    r"\b(eff|efectiv|efetiv)(e[ck]tive?|ica[cz]e?|a)?\b\W+(\w+ )?(poros|por\b|phi)"
    r"|(poros\w*|\bpor|\bphi)\W+(eff|efectiv|efetiv)(e[ck]tive?|ica[cz]e?|a)?\b|^effective$"
)
_CLAY_NAME = r"\b(v|vol) ?[dw]?cl(ay)?(gr|nd)?\d*\b"
_CLAY_VOLUME = r"clay (vol|fraction|content)|vol\w* (fraction )?(of )?(wet |dry )?clay"
_OFTEN_MISSPELT = ("neutron", "density", "porosity", "correction", "circulating", "spontaneous")
_LIKENESS = 0.84  # one letter in seven may differ


class Match(Struct, frozen=True):
    """A log that a curve may be, with the evidence for it."""

    kind: str  # a key of KINDS
    score: int
    rank: int  # place among the log's aliases, from 0; -1 if the config names it
    evidence: str
    by_mnemonic: bool = False  # the mnemonic is a known alias, or the config names it
    last_resort: bool = False  # used only if no other curve is, like a shallow resistivity


@lru_cache(maxsize=4096)
def matches(item: Item) -> tuple[Match, ...]:
    """The logs that a curve may be, likeliest first."""
    return _matches(replace(item, line=""))  # files space the same line in many ways


@lru_cache(maxsize=4096)
def _matches(item: Item) -> tuple[Match, ...]:
    name, texts = item.mnemonic.upper(), header_words(item)
    spellings = name, stem(name), "_".join(texts[1].upper().split())  # GAM(NAT) is GAM_NAT
    known = next((_ranks()[each] for each in spellings if each in _ranks()), {})
    found = [
        Match(kind, name in _ranks(), rank, "mnemonic", by_mnemonic=True)
        for kind, rank in known.items()
        if rank < len(KINDS[kind].aliases) and not _overruled(kind, item, texts[0])
    ]
    if not found and (stand_in := _listed_stand_in(item, texts[0], known)):
        return (stand_in,)
    if not found and not _is_auxiliary(texts):
        weighed = (_score(kind, item, texts) for kind, log in KINDS.items() if log.described)
        found = [match for match in weighed if match] or _described_stand_ins(item, texts[0])
    if found and _is_said_effective(texts):
        found = [match for match in found if match.kind not in _POROSITIES]
    return tuple(sorted(found, key=lambda match: -match.score))


def _listed_stand_in(item: Item, description: str, known: dict[str, int]) -> Match | None:
    """The match of a mnemonic that is a last resort for the deep resistivity, if it holds here."""
    if "rt" not in known or known["rt"] < len(KINDS["rt"].aliases):
        return None
    is_other = not _has_unit(item, "rt") and _subjects(description) not in ((), ("rt",))
    if is_other or re.search(_NEVER_DEEP, _subject_phrase(description)):
        return None
    return Match("rt", 1, known["rt"], "mnemonic", by_mnemonic=True, last_resort=True)


def _described_stand_ins(item: Item, description: str) -> list[Match]:
    """The matches of another resistivity or conductivity of the rock, the deepest-reading first."""
    log, phrase = KINDS["rt"], _subject_phrase(description)
    if not _has_unit(item, "rt") or re.search(_NEVER_DEEP, phrase):
        return []
    return [
        Match("rt", _LEAST_SCORE - place, len(log.aliases), "unit, description", last_resort=True)
        for place, pattern in enumerate(log.last_described)
        if re.search(pattern, phrase)
    ][:1]


def is_effective_porosity(item: Item) -> bool:
    """Whether a curve is a porosity that leaves out the water bound in clay.

    >>> is_effective_porosity(Item("POR", "%", description="Porosity, effective"))
    True
    >>> is_effective_porosity(Item("PHIT", "%", description="Total: effective porosity + CBW"))
    False
    """
    return _is_said_effective(header_words(item)) and _may_be_a_fraction(item)


def _is_said_effective(texts: tuple[str, str]) -> bool:
    before_total = texts[0].split("total")[0]
    return bool(re.search(_EFFECTIVE, before_total) or re.search(_EFFECTIVE_NAME, texts[1]))


def is_clay_volume(item: Item) -> bool:
    """Whether a curve is a volume of clay, of which shale is only partly made."""
    description, name = header_words(item)
    said = re.search(_CLAY_VOLUME, description) or re.search(_CLAY_NAME, name)
    return bool(said) and _may_be_a_fraction(item) and not matches(item)


def _may_be_a_fraction(item: Item) -> bool:
    return not item.unit or _has_unit(item, "phit")


@cache
def _ranks() -> dict[str, dict[str, int]]:
    """For each known mnemonic, the logs that it can stand for and its rank among their aliases."""
    ranks: dict[str, dict[str, int]] = {}
    for kind, log in KINDS.items():
        for rank, alias in enumerate((*log.aliases, *log.last)):
            ranks.setdefault(alias, {}).setdefault(kind, rank)
    return ranks


def stem(mnemonic: str) -> str:
    """The mnemonic in upper case, without any suffix that marks a run or an edit.

    >>> stem("rhob_2"), stem("GR[1]"), stem("DT_LOG"), stem("DT24")
    ('RHOB', 'GR', 'DT', 'DT24')
    """
    return _RUN.sub("", mnemonic.upper())


def header_words(item: Item) -> tuple[str, str]:
    """A curve's description and its mnemonic, as lower-case words to search.

    A LAS 3 format in braces and a leading curve number are taken out of the description. Some files
    put the description before the colon, in the place of the API code.
    """
    is_misplaced = not item.description and re.search(
        r"[^\W\d]{3} +[^\W\d]{3}|[^\W\d]{5}", item.value
    )
    text = item.value if is_misplaced else item.description
    description = re.sub(r"\{.*?\}|^\s*\d+\s+(?=[A-Za-z])", "", text)
    return " ".join(description.lower().split()), re.sub(r"[\W_]+", " ", item.mnemonic.lower())


def unit_label(item: Item, quantity: str) -> str:
    """The unit as the header line spells it.

    A space after the dot of a LAS line moves the unit into the value field, so that is tried too.
    """
    return item.unit or (item.value if find_unit(quantity, item.value) else "")


def is_count_rate(label: str) -> bool:
    """Whether a unit is a rate of counts or of dose, as an uncalibrated nuclear log has."""
    return label.lower().replace("µ", "u").startswith(_COUNT_RATES)


def is_ruled_out(item: Item, kind: str) -> bool:
    """Whether a curve's mnemonic or description says that it is not the log `kind`."""
    texts = header_words(item)
    about = _about(texts)
    return _is_auxiliary(texts) or (bool(about) and kind not in about)


def _is_auxiliary(texts: tuple[str, str]) -> bool:
    return any(re.search(_AUXILIARY_CURVE, re.sub(_REMARK, "", text)) for text in texts)


def _about(texts: tuple[str, str]) -> tuple[str, ...]:
    """The subjects of a curve's description, or else of the words of its mnemonic."""
    return _subjects(texts[0]) or _subjects(texts[1])


def _has_unit(item: Item, kind: str) -> bool:
    quantity = KINDS[kind].quantity
    return bool(find_unit(quantity, unit_label(item, quantity)))


def _overruled(kind: str, item: Item, description: str) -> bool:
    """Whether a description shows that a known mnemonic stands for something else here.

    It does not if it only names the tool, or if the unit sides with the mnemonic. Remarks after a
    comma or in brackets can confirm the mnemonic, but only another log there can overrule it.
    """
    log, whole = KINDS[kind], _subjects(description)
    about = _subjects(_leading_clause(description)) if whole == (_OTHER,) else whole
    if not log.described or not about or kind in about or about[0] == log.tool:
        return False
    if about == (_OTHER,):
        return _names_a_lookalike(description) or not _has_unit(item, kind)
    return _has_unit(item, about[0]) or not _has_unit(item, kind)


def _score(kind: str, item: Item, texts: tuple[str, str]) -> Match | None:
    """Scores a curve of unknown mnemonic as the log `kind`; None if the evidence is too weak."""
    log, label = KINDS[kind], unit_label(item, KINDS[kind].quantity)
    about, parts = _about(texts), texts[1].upper().split()
    if about and kind not in about and about[0] != log.tool:
        return None
    has_unit, code = _has_unit(item, kind), re.findall(r"\d+", item.value)
    words = (*parts, "".join(parts))
    evidence = {
        "mnemonic's stem": _WORD * any(kind in _ranks().get(word, ()) for word in words)
        or _START * item.mnemonic.upper().startswith(log.starts),
        "API code": _CODE * (len(code) == 4 and code[1] in log.codes),
        "unit": _UNIT * has_unit * (1 + (kind in _UNIQUE_UNITS))
        or _UNIT * (kind == "gr" and is_count_rate(item.unit)),
    }
    # The subject alone will do where no unit speaks against it. These two may be in counts.
    alone = about[:1] == (kind,) and (not label or kind in ("gr", "nphi"))
    evidence["description"] = _DESCRIBED * (kind in about and (alone or any(evidence.values())))
    if sum(evidence.values()) < _LEAST_SCORE:
        return None
    said = ", ".join(name for name, counts in evidence.items() if counts)
    return Match(kind, sum(evidence.values()), len(log.aliases), said)


@lru_cache(maxsize=4096)
def _subjects(description: str) -> tuple[str, ...]:
    """The logs that a lower-case description is about, or `_OTHER` alone; empty if it names none.

    A phrase names its subject last, so the logs are given last first. A longer name hides those
    within it.

    >>> _subjects("neutron from gamma ray neutron log"), _subjects("density correction")
    (('nphi',), ('drho',))
    >>> _subjects("density of the mud"), _subjects("sonic gamma ray")
    (('other',), ('gr', 'dt'))
    """
    if (leading := _leading_clause(description)) != description and _subjects(leading) == (_OTHER,):
        return (_OTHER,)
    phrase = _subject_phrase(description)
    patterns = {kind: log.described for kind, log in KINDS.items() if log.described}
    found = [
        (match.end(), match.start(), kind)
        for kind, pattern in (patterns | {_OTHER: _OTHER_SUBJECT}).items()
        for match in re.finditer(pattern, phrase)
    ]
    named = [
        kind
        for end, start, kind in sorted(found, key=lambda each: (-each[0], each[2] != _OTHER))
        if not any(s <= start and end <= e and (e, s) != (end, start) for e, s, _ in found)
    ]
    if named[:1] == [_OTHER]:
        return (_OTHER,)
    return tuple(dict.fromkeys(kind for kind in named if kind != _OTHER))


def _names_a_lookalike(description: str) -> bool:
    """Whether a description names something that has a log's unit, and is not that log."""
    return bool(re.search(_LOOKALIKE, _subject_phrase(_leading_clause(description))))


def _subject_phrase(description: str) -> str:
    """A description without its source or treatment, in the order that puts its subject last."""
    phrase = re.sub(r"[a-z]{6,}", lambda word: _respelt(word[0]), description)
    # A bare porosity is told by its source: "porosity from density" is the density porosity.
    phrase = re.sub(r"^porosity( \w+)? from (\w+)", r"\2 porosity", phrase)
    phrase = re.split(_SOURCE, re.sub(_TREATMENT, "", phrase))[0]
    return re.sub(r"^(.*?) of (.*)", r"\2 \1", phrase).strip()


def _leading_clause(description: str) -> str:
    """A description without the remarks that follow a comma or stand in parentheses."""
    return re.split(r"[,;(]", description)[0].strip()


@lru_cache(maxsize=4096)
def _respelt(word: str) -> str:
    return next(iter(get_close_matches(word, _OFTEN_MISSPELT, 1, _LIKENESS)), word)
