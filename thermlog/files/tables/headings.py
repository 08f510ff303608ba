"""Splits headings into a name and a unit, and finds the wanted columns by them or by the config."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, InputError, suggest
from thermlog.base.units import UNITS, find_unit


class ColumnSpec(Struct, frozen=True):
    """A column that a reader wants, and the headings by which it is recognised."""

    example: str  # the name that messages suggest
    names: tuple[str, ...]  # regular expressions for `Heading.plain`, best first
    quantity: str = ""  # a key of UNITS, where the column has a unit
    identifies_rows: bool = False  # it names the well or sample; a blank repeats the name above
    setting: str = ""  # the config key that can name it
    heading: str = ""  # as that key gives it; "none" leaves the column unread


def column(
    example: str, names: str, quantity: str = "", identifies_rows: bool = False
) -> ColumnSpec:
    """A ColumnSpec whose patterns are given as one string, separated by spaces."""
    return ColumnSpec(example, tuple(names.split()), quantity, identifies_rows)


class Heading(Struct, frozen=True):
    """A column heading as written, and the name and unit found in it."""

    text: str
    name: str
    unit: str = ""

    @property
    def plain(self) -> str:
        """The name in lower case, without spaces or punctuation."""
        return re.sub(r"[\W_]", "", self.name.casefold())

    def with_unit(self, unit: str) -> "Heading":
        """The heading with this unit, unless it states one already."""
        return replace(self, unit=self.unit or plain_degrees(unit))


# Depth references, which stand where a unit would, as in "Depth (m RKB)".
_DATUMS = re.compile(r"\b(md|kb|rkb|rt|below|brt|ah)\b", re.IGNORECASE)
# Words in a unit's brackets that say what is measured, and so belong to the name.
_QUALIFIER = re.compile(
    r"(m|ft|) ?(tvd|tvd ?ss|ss ?tvd|ss|subsea|a[m]?sl|above sea level|sat\w*|dry|wet|matrix)", re.I
)
_BRACKETS = r"[(\[](?:[^()\[\]]|\([^()]*\))*[)\]]"

WELL = column(
    "well",
    "well(bore)?(name)? wlbname borehole(name)? hole(id)? site boring "
    "well(bore)?(id|identifier|no|number) (common|short)?well(bore)?(name|label|s)",
    identifies_rows=True,
)
UWI = column(
    "uwi", "(well)?uwi (well)?api(no|number|1[024])? uniquewellid(entifier)?", identifies_rows=True
)
DEPTH = column(
    "depth",
    "depth dept md (measured|log|core|sample|plug)depth depthmd mdepth depthmeasured z "
    "tiefe teufe prof(ondeur|undidade?|ondit[aà])? diepte dybde? djup глубина 井?深度?",
    "depth",
)
TOP = column(
    "top",
    "top(md|depth|depthmd|ah)? (md|depth|formation)top lsutopdepth topt (depth)?from fromdepth "
    "(dst|test|interval)?(start|upper|top)(depth|md)?(interval)?",
    "depth",
)
BASE = column(
    "base",
    "(base|bottom|bot|btm)(md|depth|depthmd|ah)? (md|depth)(base|bottom) lsubottomdepth topb "
    "(depth)?to todepth (dst|test|interval)?(end|stop|lower|base|bottom)(depth|md)?(interval)?",
    "depth",
)
# Of formations and beds only: in a table of core, "basis" would say how it was measured.
BED_TOP = replace(TOP, names=(*TOP.names, "(teufe|tiefe)?von|oberkante|toit|techo"))
BED_BASE = replace(BASE, names=(*BASE.names, "basis(md)?|(teufe|tiefe)?bis|unterkante"))
THICKNESS = column("thickness", "thick(ness)?(md)? mdthickness", "depth")
FORMATION = column(
    "formation",
    "formation(name|s)? (litho)?strat\\w*(unit|name) fm(name)? form "
    "(top|unit|zone|pick|surface)name "
    "lsuname name surface horizon zone marker pick unit member interval layer stratigraphy",
)


def plain_degrees(text: str) -> str:
    """The text with "deg" in place of a degree sign, or of a character typed for one."""
    return re.sub(r"(deg\s*)?[°º˚ᵒ⁰∘]|^o$|(?<=[(\[])o(?=[)\]])", "deg", text)


def parse_heading(text: str) -> Heading:
    """The name and unit in a heading. The unit is in brackets, or a suffix as in depth_m.

    >>> parse_heading("Top MD [ft]"), parse_heading("vp_dry_km_s").unit
    (Heading(text='Top MD [ft]', name='Top MD', unit='ft'), 'km/s')
    """
    text = " ".join(text.split())[:200]
    spelled = plain_degrees(re.sub(r"(?<=\w)(?=[°º˚][CF]?$)", " ", text))
    spelled = unicodedata.normalize("NFKC", spelled)  # full-width brackets and letters
    return replace(_name_and_unit(spelled), text=text)


def _name_and_unit(text: str) -> Heading:
    has_datum = not re.match(r"k|(\w+[ _])?perm", text, re.IGNORECASE)  # there, md is millidarcy
    if several := re.fullmatch(rf"(.*\S)\s*({_BRACKETS})\s*({_BRACKETS})", text):
        # As in "Depth (MD) (m)": one pair holds the unit, and the other is part of the name.
        name, remark, unit = several.groups()
        if _is_unit(remark[1:-1]) and (_DATUMS.fullmatch(unit[1:-1]) or not _is_unit(unit[1:-1])):
            remark, unit = unit, remark
        remark = "" if _DATUMS.fullmatch(remark[1:-1]) else remark
        last = _name_and_unit(f"{'x' if has_datum else 'k'} {unit}")
        if _is_unit(last.unit):
            return Heading(text, f"{name} {remark}".strip() + last.name[1:], last.unit)
    if bracketed := re.fullmatch(r"([^(\[]+?)\s*[(\[](.*)[)\]]", text):
        unit = (_DATUMS.sub("", bracketed[2]) if has_datum else bracketed[2]).strip(" ,")
        if qualified := _QUALIFIER.fullmatch(unit):
            return Heading(text, f"{bracketed[1]} {qualified[2]}", qualified[1])
        return Heading(text, bracketed[1], unit)
    for gap in re.finditer(r"(?<=\w)(,\s*|\s+in\s+|\s*/\s*|[_ .])", text):
        unit = re.sub(r"_per_|_", "/", text[gap.end() :])
        is_datum = has_datum and _DATUMS.fullmatch(unit)
        if not is_datum and _is_unit(unit):
            return Heading(text, text[: gap.start()], unit)
    return Heading(text, text)


def _is_unit(text: str) -> bool:
    return any(find_unit(quantity, text) for quantity in UNITS)


def match_columns(
    headings: Sequence[Heading], columns: Mapping[str, ColumnSpec], where: str
) -> dict[str, int]:
    """The position of each wanted column that is present. Each heading is used at most once.

    A column that the user has named is looked for under that heading alone.
    """
    plain = [heading.plain for heading in headings]
    found: dict[str, int] = {}
    for key, wanted in columns.items():
        if wanted.heading not in ("", "none") and (hits := _headed(headings, wanted.heading)):
            if len(hits) > 1:
                raise InputError(f"{where}: two columns are named '{wanted.heading}'. Rename one.")
            found[key] = hits[0]
    for key, wanted in columns.items():
        for pattern in () if wanted.heading else wanted.names:
            free = (at for at in range(len(plain)) if at not in found.values())
            if hits := [at for at in free if re.fullmatch(pattern, plain[at])]:
                found[key] = hits[0]
                twins = [headings[at] for at in hits if headings[at] == headings[hits[0]]]
                # A row with a name of 30 letters or more is probably prose, not a header.
                if len(twins) > 1 and all(len(name) < 30 for name in plain):
                    raise InputError(
                        f"{where}: two columns are named '{twins[0].text}'. Rename one."
                    )
                break
    return found


def _headed(headings: Sequence[Heading], given: str) -> list[int]:
    """The positions of the headings that read as `given` or, failing that, do so but for a unit."""

    def folded(text: str) -> str:
        return "".join(unicodedata.normalize("NFKC", text).casefold().split())

    wanted = folded(given)
    whole = [at for at, heading in enumerate(headings) if folded(heading.text) == wanted]
    return whole or [at for at, heading in enumerate(headings) if folded(heading.name) == wanted]


def has_columns(
    found: Mapping[str, int], columns: Mapping[str, ColumnSpec], needed: Sequence[str]
) -> bool:
    """Whether a header has the needed columns, and all that the user has named."""
    return all(found.keys() & need.split("|") for need in needed) and not _unfound(found, columns)


def _unfound(found: Mapping[str, int], columns: Mapping[str, ColumnSpec]) -> list[ColumnSpec]:
    return [c for key, c in columns.items() if c.heading not in ("", "none") and key not in found]


def ambiguous_columns(
    headings: Sequence[Heading], columns: Mapping[str, ColumnSpec], found: Mapping[str, int]
) -> Iterator[str]:
    """A sentence for each unused heading that also matches a wanted column of numbers."""
    free = [heading for at, heading in enumerate(headings) if at not in found.values()]
    for key, at in found.items():
        for other in free if columns[key].quantity and not columns[key].heading else ():
            if re.fullmatch("|".join(columns[key].names), other.plain):
                yield f"'{headings[at].text}' was used, not '{other.text}'."


def missing_columns(
    header: Sequence[str], columns: Mapping[str, ColumnSpec], needed: Sequence[str]
) -> str:
    """The error message that names the needed columns which a header lacks."""
    found = match_columns([parse_heading(cell) for cell in header], columns, "the header")
    cells = ", ".join(filter(None, header))
    seen = f" Found: {cells[:400]}{'...' * (len(cells) > 400)}." if header else ""
    for lost in _unfound(found, columns):
        hint = f" {suggest(lost.heading, header)}" if header else ""
        return f"no column is headed '{lost.heading}', as {lost.setting} says.{hint}"
    missing = [need.split("|") for need in needed if found.keys().isdisjoint(need.split("|"))]
    choices = (dict.fromkeys(f"'{columns[key].example}'" for key in keys) for keys in missing)
    wanted = "; ".join(" or ".join(each) for each in choices)
    lacks_depth = any("depth" in keys for keys in missing) and "tvd" in cells.lower()
    hint = " Depths must be measured along the hole, as the log's are." if lacks_depth else ""
    settings = dict.fromkeys(filter(None, (columns[keys[0]].setting for keys in missing)))
    remedy = f" {naming_remedy(*settings)}" if settings else ""
    return f"no header row names these columns: {wanted or 'any two'}.{seen}{hint}{remedy}"


def naming_remedy(*settings: str) -> str:
    """The advice to name columns by these config keys."""
    flags = " ".join(f'--set {setting}="HEADING"' for setting in settings)
    return f"If a column has another heading, name it with {flags}."


class Naming(Struct, frozen=True):
    """`[columns.TABLE]` for one kind of table."""

    table: str = ""
    headings: tuple[tuple[str, str], ...] = ()  # each key, and the heading that the user gave
    encoding: str | None = None

    @classmethod
    def of(cls, table: str, config: Config | None) -> "Naming":
        """What a config says of this kind of table."""
        config = config or Config()
        return cls(table, tuple(config.columns.get(table, {}).items()), config.encoding)

    def applied_to(self, columns: Mapping[str, ColumnSpec]) -> dict[str, ColumnSpec]:
        """The columns, each with its config key and any heading that the user gave it."""
        keys: dict[str, str] = {}
        for key, wanted in columns.items():
            keys.setdefault(config_key(wanted), key)
        given, named = dict(self.headings), dict(columns)
        for name in given.keys() - keys.keys():
            raise ConfigError(f"unknown key 'columns.{self.table}.{name}'. {suggest(name, keys)}")
        for name, key in keys.items() if self.table else ():
            setting = f"columns.{self.table}.{name}"
            named[key] = replace(columns[key], setting=setting, heading=given.get(name, ""))
        return named


def config_key(wanted: ColumnSpec) -> str:
    """A column's key under `[columns.TABLE]`: its usual heading, with underscores."""
    return re.sub(r"\W+", "_", wanted.example)
