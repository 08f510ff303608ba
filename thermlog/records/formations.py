"""When two names are one formation's (docs/models.md), and when a top is a fault."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

_RANKS = {
    "supergroup": "supergroup|supergroep",
    "group": "group|gp|grp|groep|gruppe",
    "subgroup": "subgroup|subgroep",
    "formation": "formation|fm|fmn|formatie|formasjon|formacion",
    "member": "member|mb|mbr|laagpakket",
}
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "’": "'"})
# Signs such as those of A', B+ and B- tell beds apart. All other punctuation only parts words.
_WORDS = r"\d+|[^\W\d_]+|['+*?<>]|-$"
# With no more than this after it, a number is the name, as in "2 Sand" and "3 B".
_NO_NAME = r"[a-z]{1,2}|(sand(stone)?|shale|lime(stone)?|coal|salt|unit|zone|layer|bed|seam)s?"


class _Name(NamedTuple):
    """A formation's name in parts: '11_Buda_Fm_MD' is 11, buda and formation."""

    number: str
    stem: str
    rank: str


@lru_cache(maxsize=4096)
def _parts(name: str) -> _Name:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    stem = " ".join(re.findall(_WORDS, plain.strip().translate(_LETTERS))) or plain.strip()
    stem, number, rank = re.sub(r" (md|tvd|tvdss)( (m|ft))?$", "", stem), "", ""
    if numbered := re.fullmatch(r"(\d{1,3}) ([^\W\d].*)", stem):
        number, stem = str(int(numbered[1])), numbered[2]
    for each, words in _RANKS.items():
        if ranked := re.fullmatch(f"(.+) (?:{words})|(?:{words}) van (.+)", stem):
            stem, rank = ranked[1] or ranked[2], each
            break
    if number and re.fullmatch(rf"({_NO_NAME})( \d+| [a-z])*", stem):
        number, stem = "", f"{number} {stem}"
    return _Name(number, stem, rank)


def formation_keys(names_by_well: Iterable[Iterable[str]]) -> dict[str, str]:
    """For every name in a field, the key under which it is pooled.

    Case, accents, punctuation and a closing "MD" never count. A rank counts where one well has the
    name in two ranks. A leading number counts where the name is also found with another number, or
    where one well has it with and without.

    >>> formation_keys([["Ommelanden Formation", "11_Buda_MD"], ["OMMELANDEN FM"]])
    {'Ommelanden Formation': 'ommelanden', '11_Buda_MD': 'buda', 'OMMELANDEN FM': 'ommelanden'}
    >>> list(formation_keys([["Slochteren Fm", "Slochteren Mb"], ["Slochteren"]]).values())
    ['slochteren formation', 'slochteren member', 'slochteren']
    """
    wells = dict.fromkeys(map(tuple, names_by_well))
    parts = {name: _parts(name) for names in wells for name in names}
    numbered = [each for each in parts.values() if each.number]
    for field, together in (("number", [numbered]), ("rank", [])):
        groups = [*together, *([parts[name] for name in names] for names in wells)]
        needed = {short for group in groups for short in _clashes(group, field)}
        parts = {
            name: each if (short := each._replace(**{field: ""})) in needed else short
            for name, each in parts.items()
        }
    return {name: " ".join(filter(None, each)) for name, each in parts.items()}


def _clashes(names: Iterable[_Name], field: str) -> Iterable[_Name]:
    """The names, less this field, that two of them would share without it."""
    first: dict[_Name, _Name] = {}
    shortened = ((each._replace(**{field: ""}), each) for each in names)
    return [short for short, each in shortened if first.setdefault(short, each) != each]


def matching_names(names: Sequence[str], others: Sequence[str]) -> dict[str, int]:
    """For each of one well's formations that is among `others`, its index there.

    Of several that match, one that is spelt the same is taken, or else the first.
    """
    keys = formation_keys([names, others])
    backward = list(enumerate(others))[::-1]
    by_key = {keys[name]: at for at, name in backward}
    by_spelling = {name.casefold(): at for at, name in backward}
    return {
        name: by_spelling.get(name.casefold(), by_key[keys[name]])
        for name in names
        if keys[name] in by_key
    }


def ranks_differ(name: str, other: str) -> bool:
    """Whether both names state a rank, and not the same one."""
    return len({_parts(name).rank, _parts(other).rank} - {""}) == 2


def is_fault(name: str) -> bool:
    """Whether a top is named as a fault, which is no formation.

    >>> is_fault("Normal fault"), is_fault("Thrust 2"), is_fault("Faulty Sandstone")
    (True, True, False)
    """
    return bool(re.fullmatch(r"(\w+\s+)?(fault|thrust)(\s+\w+)?", name.casefold().strip()))


def is_thrust(name: str) -> bool:
    """Whether a top is named as a fault that puts old rock on young."""
    return is_fault(name) and bool(re.search("reverse|thrust", name.casefold()))
