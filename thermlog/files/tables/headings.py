"""Splits headings into a name and a unit, and finds the wanted columns by them or by the config."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, InputError, suggest
from thermlog.base.units import UNITS, find_unit


class ColumnSpec(Struct, frozen=True):
    """A column that a reader wants, and the headings by which it is recognised."""

    example: str  # the name that messages suggest
    names: tuple[str, ...]  # regular expressions for `Heading.plain`, best first
    quantity: str = ""  # as `find_unit` takes it; a column with none may state no unit
    identifies_rows: bool = False  # it names the well or sample; a blank repeats the name above
    setting: str = ""  # the config key that can name it
    heading: str = ""  # as that key gives it; "none" leaves the column unread

    def fits(self, heading: "Heading") -> bool:
        """Whether a heading is one of the column's usual ones."""
        return any(re.fullmatch(pattern, heading.plain) for pattern in self.names)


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
_DATUMS = re.compile(r"\b(md|kb|rkb|rt|below(?! (mean )?sea| msl)|brt|ah)\b", re.IGNORECASE)
# Words in a unit's brackets that say what is measured, and so belong to the name.
_ABOVE_SEA = (
    r"a\.? ?(?:m\.? ?)?s\.? ?l\.?|above (?:mean )?sea[ -]level|above msl|ahd|a?od|nap|nh?n|ngf"
)
_BELOW_SEA = r"b\.? ?(?:m\.? ?)?s\.? ?l\.?|below (?:mean )?sea[ -]level|below msl"
_QUALIFIER = re.compile(
    rf"(m|ft|feet|)[ _]?(?:({_ABOVE_SEA})|({_BELOW_SEA})"
    r"|(tvd|tvd ?ss|ss ?tvd|ss|msl|subsea|sat\w*|dry|wet|matrix))",
    re.IGNORECASE,
)
_BRACKETS = r"[(\[](?:[^()\[\]]|\([^()]*\))*[)\]]"
# Headings of lengths that are not measured along the hole.
_NO_DEPTH = re.compile(r"sealevel|subsea|tvd|elev|error|^(e?gl|e?r?kb|df|rt|x|y)$")
# Parts of patterns: the end of the heading of an elevation, and names of the log's zero.
ABOVE_SEA = "(am?sl|abovesealevel)"
LOG_ZERO = "(kellybushing|r?kb|rotarytable|rt|drillfloor|df|derrickfloor|datum|reference|logzero)"

WELL = column(
    "well",
    "well(bore)?(name)? wlbname borehole(name)? hole(id)? site boring locaid "
    "well(bore)?(id|identifier|no|number) (common|short)?well(bore)?(name|label|s)",
    identifies_rows=True,
)
UWI = column(
    "uwi",
    "(well)?uwi (well|display)?api(no|number|1[024])? uniquewellid(entifier)?",
    identifies_rows=True,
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
BED_TOP = replace(TOP, names=(*TOP.names, "(teufe|tiefe)?von|oberkante|toit|techo|geoltop|z0"))
BED_BASE = replace(BASE, names=(*BASE.names, "basis(md)?|(teufe|tiefe)?bis|unterkante|geolbase|z1"))
THICKNESS = column("thickness", "thick(ness)?(md)? mdthickness", "depth")
FORMATION = column(
    "formation",
    "formation(name|s)? (litho)?strat\\w*(unit|name) fm(name)? (geol)?form "
    "(top|unit|zone|pick|surface)name "
    "lsuname name surface horizon zone marker pick unit member interval layer stratigraphy "
    "sourceformation",
)
KB_ELEVATION = column(
    "kb elevation",
    f"{LOG_ZERO}(elev(ation)?)?({ABOVE_SEA}|msl)? elev(ation)?{LOG_ZERO}({ABOVE_SEA}|msl)? "
    "e(kb|df|ref)",
    "depth",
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
        name, inside = bracketed.groups()
        unit = (_DATUMS.sub("", inside) if has_datum else inside).strip(" ,")
        if qualified := _QUALIFIER.fullmatch(unit):
            return _qualified(text, name, qualified)
        worded = re.fullmatch(r"(.+ |)in (\S+)", inside)  # as in "(time of logging in hours)"
        if worded and (_is_unit(worded[2]) or find_unit("duration", worded[2])):
            return Heading(text, f"{name} {worded[1]}".strip(), worded[2])
        return Heading(text, name, unit)
    for gap in re.finditer(r"(?<=[\w)])(,\s*|\s+in\s+|\s*/\s*|[_ .])", text):
        if (qualified := _QUALIFIER.fullmatch(text[gap.end() :])) and qualified[1]:
            return _qualified(text, text[: gap.start()], qualified)
        unit = re.sub(r"_per_|_", "/", text[gap.end() :])
        is_datum = has_datum and _DATUMS.fullmatch(unit)
        if not is_datum and _is_unit(unit):
            return Heading(text, text[: gap.start()], unit)
    return Heading(text, text)


def _qualified(text: str, name: str, found: re.Match[str]) -> Heading:
    """A heading whose name ends in what _QUALIFIER found, with one spelling for sea level."""
    unit, above, below, other = found.groups()
    return Heading(text, f"{name} {'above sea level' if above else 'ss' if below else other}", unit)


def _is_unit(text: str) -> bool:
    return any(find_unit(quantity, text) for quantity in UNITS)


def match_columns(
    headings: Sequence[Heading], columns: Mapping[str, ColumnSpec], where: str = ""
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


def missing_columns(
    header: Sequence[str], columns: Mapping[str, ColumnSpec], needed: Sequence[str]
) -> str:
    """The error message that names the needed columns which a header lacks."""
    headings = [parse_heading(cell) for cell in header]
    found = match_columns(headings, columns, "the header")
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
    named = {c.setting: c for keys in missing if (c := columns[keys[0]]).setting}
    remedy = f" {naming_remedy(*named)}" if named else ""
    likely = [
        f'--set {setting}="{heading.text}"'
        for setting, each in named.items()
        for at, heading in enumerate(headings)
        if each.quantity and find_unit(each.quantity, heading.unit) and at not in found.values()
        if not _NO_DEPTH.search(heading.plain)
    ]
    if likely:
        remedy += f" By its unit, it may be: {' or '.join(likely[:6])}"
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
