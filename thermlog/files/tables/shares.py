"""Reads what the rows of a table say of the rock: words and codes, or columns of shares."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, percentile
from thermlog.base.catalog import ROCKS
from thermlog.base.config import Config
from thermlog.base.notices import Kind, some_of, warn
from thermlog.files.numbers import parse_number
from thermlog.files.tables.headings import Heading, column
from thermlog.files.tables.table import Table, bare_numbers
from thermlog.physics.minerals import CLAYS
from thermlog.records.solids import minerals_of
from thermlog.well.codes import decoded, rock_shares
from thermlog.well.minerals import counted_once, mineral_named, solid_shares
from thermlog.well.words import rock_of_heading

_ROCK = "(lith|litho|litholog(y|ie)|litolog[ií]a|rock|gestein(sart)?|gesteente|roche|roca)"
_KIND = "(type|name|class|code|id)?"
_FIRST = "(main|major|primary|dominant|principal|first|1st|haupt)"
ROCK_COLUMNS = {
    "code": column("code", f"{_FIRST}?{_ROCK}(code|id)1? code"),
    "lithology": column(
        "lithology",
        f"{_FIRST}?{_ROCK}(type|name|class)?(1|{_FIRST})? {_FIRST} source{_ROCK} material soiltype",
    ),
    "second": column(
        "second lithology",
        f"(minor|second(ary)?|2nd|subordinate|neben)({_ROCK}{_KIND})? "
        f"{_ROCK}{_KIND}(2|minor|secondary)",
    ),
    "third": column("third lithology", f"(third|tertiary|3rd){_ROCK}{_KIND} {_ROCK}{_KIND}3"),
    "description": column(
        "description",
        r"\w*(description|beschreibung|beschrijving|descripci[oó]n)s? (lith\w*|geol)?descr?",
    ),
    "mineral": column("mineral", "mineral(name)? phase"),
    # These are found by `with_percentages`, since their headings may differ by a % alone.
    "percent": column("percent", ""),
    "second percent": column("second percent", ""),
    "third percent": column("third percent", ""),
}
_PERCENTS = ("percent", "second percent", "third percent")
_AMOUNT = r"%|pct|perc(ent\w*)?|pro[zc]ent|share|frac(tion)?|proportion|anteil|amount|abundance|v/v"
_BY_VOLUME, _BY_WEIGHT = r"vol|v/v", r"(?<![a-z])(wt|weight|mass|gew|xrd)"
_NO_AMOUNT = re.compile(
    r"(t|tr\w*|sp\w*)\.?|n\.? ?[dar]\.?|b\.?d\.?l?\.?|[<≤].*|[x+*–—?]+|absent|present"
)
_NO_WHOLE = "the known shares do not add up to a whole"

# These are judgements.
_RANKS = np.array([1, 0.35, 0.15])  # of a first, second and third lithology with no percentages
_TOLERANCE = 0.1  # by how much a row's shares may miss 1
_LEAST_ROCKS, _LEAST_MINERALS = 0.5, 0.85  # the part of a row that must be understood


def with_percentages(table: Table) -> Table:
    """The table with the columns found that give the share of each lithology, in their order."""

    def is_percent(heading: Heading) -> bool:
        rest = re.sub(rf"{_AMOUNT}|[\W\d_]", "", heading.text.lower())
        about = rf"({_ROCK}|{_FIRST}|minor|second(ary)?|third|[nr]d|st|of|wt|weight|vol(ume)?)*"
        return bool(re.search(_AMOUNT, heading.text.lower()) and re.fullmatch(about, rest))

    found, plain = dict(table.found), [heading.plain for heading in table.headings]
    for key in found.keys() & {"lithology", "second", "third"}:  # "Lith %" may come before "Lith"
        twins = [at for at, name in enumerate(plain) if name == table.heading(key).plain]
        if is_percent(table.heading(key)):
            found[key] = next((a for a in twins if not is_percent(table.headings[a])), found[key])
    free = [at for at, h in enumerate(table.headings) if at not in found.values() and is_percent(h)]
    first = found.keys() & {"code", "lithology", "description", "mineral"}
    for key, is_wanted in zip(_PERCENTS, (first, "second" in found, "third" in found), strict=True):
        if is_wanted and free and not table.is_named(key):
            found[key] = free.pop(0)
    return replace(table, found=found)


def share_columns(table: Table) -> list[int]:
    """The positions of the columns that are headed by a rock or a mineral."""
    return [
        at
        for at in table.free()
        if _rocks_of(text := table.headings[at].text) or mineral_named(text)
    ]


def _rocks_of(heading: str) -> tuple[str, ...]:
    bare = re.sub(rf"(?i){_AMOUNT}|\b(vol(ume)?|wt|cuttings?)\b", " ", heading.replace("_", " "))
    return rock_of_heading(bare)


def _amounts(table: Table, at: int, strict: bool = True) -> Array:
    """A column's numbers. A blank is NaN and a trace 0. Other text is NaN if `strict`, else inf."""
    cells = [row[at] for row in table.rows]
    values, distinct = {}, list(dict.fromkeys(cells))
    for cell, bare in zip(distinct, bare_numbers(distinct, "%"), strict=True):
        value = 0.0 if _NO_AMOUNT.fullmatch(bare.lower()) else parse_number(bare.lstrip("~"))
        values[cell] = np.inf if value is None or value > 1e9 else value if value >= 0 else np.nan
    amounts, alone = np.array([values[cell] for cell in cells]), replace(table, found={"share": at})
    return alone.checked("share", amounts, np.isinf(amounts) & strict, "is not a number")


def _whole(sums: Array) -> float:
    """100 where these sums of rows are percentages, and 1 where they are fractions."""
    return 1 if 0.5 < percentile(sums[sums > 0], 50) < 1.5 else 100


def bed_sums(values: Array, bed: Array) -> Array:
    """The sum of the rows of each bed. `bed` numbers each row's, from 0."""
    sums = np.zeros((bed.max() + 1, *values.shape[1:]))
    np.add.at(sums, bed, values)
    return sums


def rocks_in_words(table: Table, bed: Array, legend: Mapping[str, str]) -> tuple[Array, Array]:
    """Each bed's shares of ROCKS by the words of its rows, and any text that was not understood.

    The rows run from the top down. Several of one bed count by their percentages, or else equally.
    """
    size = len(table.rows)
    parts, texts = np.zeros((3, size, len(ROCKS))), np.full((3, size), "", object)
    for rank, keys in enumerate((("code", "lithology", "description"), ("second",), ("third",))):
        for key in (key for key in keys if key in table):
            cells, is_open = decoded(table.texts(key), legend), ~parts[rank].any(axis=1)
            if is_open.any():
                parts[rank, is_open] = rock_shares(cells)[is_open]
                texts[rank] = np.where(texts[rank] == "", cells, texts[rank])
    stated = np.full((3, size), np.nan)
    for rank, key in enumerate(_PERCENTS):
        stated[rank] = _amounts(table, table.found[key]) if key in table else np.nan
    total = bed_sums(np.nansum(stated, axis=0), bed)
    stated, total = stated / _whole(total), total / _whole(total)
    # What the percentages leave goes to the lithologies that have none.
    ranks = _RANKS[:, None] * (np.isnan(stated) & (texts != ""))
    rest = np.maximum(1 - total, 0) / np.maximum(bed_sums(ranks.sum(axis=0), bed), 1e-9)
    weights = np.nan_to_num(stated) + ranks * rest[bed]
    shares = bed_sums((parts * weights[..., None]).sum(axis=0), bed) / np.maximum(total, 1)[:, None]
    named = bed_sums(weights.sum(axis=0), bed)
    is_wrong = (total > 1 + _TOLERANCE) | ((named > 0) & (named < _LEAST_ROCKS))
    table.warn_of_left_out(is_wrong[bed], _NO_WHOLE)
    is_known = parts.sum(axis=2) > 0
    # A minor rock never stands for a main one that is unknown.
    has_main = np.where(
        total > 0,
        shares.sum(axis=1) >= _LEAST_ROCKS - 1e-9,
        bed_sums(1.0 * is_known[0], bed) > 0,
    )
    unknown = np.where(is_known, "", texts)
    return shares * (has_main & ~is_wrong)[:, None], unknown


def shares_in_columns(
    table: Table, bed: Array, config: Config
) -> tuple[Array, dict[str, Array], list[int]]:
    """Each bed's shares of ROCKS, or of minerals by volume; and the columns that were used.

    Clay or dolomite may be either. They go with the columns that can only be one, where those hold
    more than the others.
    """
    if "mineral" in table and "percent" in table:  # a row for each share
        cells, values = np.array(table.texts("mineral")), _amounts(table, table.found["percent"])
        basis = table.heading("percent").text
        found = {
            -at: (name, bed_sums(np.nan_to_num(values) * (cells == name), bed)[bed])
            for at, name in enumerate(dict.fromkeys(cells.tolist()), 1)
        }
    else:
        found, basis = _columns_of_amounts(table), " ".join(table.titles)
    rocks = {at: each for at, (name, _) in found.items() if (each := _rocks_of(name))}
    minerals = {at: key for at, (name, _) in found.items() if (key := mineral_named(name))}
    only_rocks, only_minerals = (
        sum(found[at][1].sum() for at in one.keys() - other.keys())
        for one, other in ((rocks, minerals), (minerals, rocks))
    )
    basis = " ".join([basis, *(found[at][0] for at in minerals)]).lower()
    are_minerals = only_minerals > only_rocks or (not only_rocks and re.search(_BY_WEIGHT, basis))
    known = minerals if are_minerals else rocks
    if not known:
        return np.zeros((bed.max() + 1, len(ROCKS))), {}, []
    if are_minerals:
        amounts = _mineral_amounts([(minerals[at], found[at][1]) for at in known])
    else:
        amounts = _rock_amounts([(rocks[at], found[at][1]) for at in known])
    once = counted_once(amounts) if are_minerals else amounts
    understood = sum(once.values(), np.zeros(len(bed)))
    total, whole, others = _with_other_shares(understood, found, known)
    is_sound = np.abs(total / whole - 1) <= _TOLERANCE + 1e-9
    is_sound &= understood / whole >= (_LEAST_MINERALS if are_minerals else _LEAST_ROCKS)
    table.warn_of_left_out((total > 0) & ~is_sound, _NO_WHOLE)
    if others:
        names = [f"'{found[at][0]}' (up to {found[at][1].max() / whole:.0%})" for at in others]
        kind = "mineral" if are_minerals else "rock"
        text = f"{table.where}: no known {kind} is named by {some_of(names, 12)}."
        warn(Kind.UNKNOWN_LITHOLOGY, f"{text} The other shares were used.")
    weight = is_sound / np.maximum(total, 1e-9) / np.maximum(bed_sums(1.0 * is_sound, bed), 1)[bed]
    means = {name: bed_sums(amount * weight, bed) for name, amount in amounts.items()}
    shares, used = np.zeros((bed.max() + 1, len(ROCKS))), [*known, *others]
    if are_minerals:
        by_weight = not re.search(_BY_VOLUME, basis)
        return shares, solid_shares(means, minerals_of(config), by_weight), used
    for rock, mean in means.items():
        shares[:, ROCKS.index(rock)] = mean
    return shares, {}, used


def _columns_of_amounts(table: Table) -> dict[int, tuple[str, Array]]:
    """The heading and the values of each column that may hold shares, by its position."""
    # A column with no figure at all, such as one of "yes" and "no", holds no shares.
    known = [at for at in share_columns(table) if np.isfinite(_amounts(table, at, False)).any()]
    if not known:
        return {}
    found = {
        at: (
            table.headings[at].text,
            np.nan_to_num(_amounts(table, at, at in known), posinf=np.inf),
        )
        for at in table.free()
    }
    volumes = {at for at in known if re.search(_BY_VOLUME, found[at][0].lower())}
    if volumes:  # weights beside them are left out
        weights = {at for at, c in found.items() if re.search(_BY_WEIGHT, c[0].lower())} - volumes
        found = {at: each for at, each in found.items() if at not in weights}
    return {at: each for at, each in found.items() if at in known or each[1].max() <= 100}


def _rock_amounts(columns: Sequence[tuple[tuple[str, ...], Array]]) -> dict[str, Array]:
    """The amount of each rock. A group, such as carbonate, keeps what it holds beyond its parts."""
    amounts: dict[str, Array] = {}
    for rocks, values in sorted(columns, key=lambda each: len(each[0])):
        if len(rocks) > 1:
            values = np.maximum(values - sum(amounts.get(rock, 0) for rock in rocks), 0)
        amounts |= {rock: amounts.get(rock, 0) + values / len(rocks) for rock in rocks}
    return amounts


def _mineral_amounts(columns: Sequence[tuple[str, Array]]) -> dict[str, Array]:
    """The amount of each mineral, as a share of the whole rock."""
    amounts: dict[str, Array] = {}
    for name, values in columns:
        amounts[name] = amounts.get(name, 0) + values
    clays = [name for name in amounts if name in CLAYS and name != "clay"]
    if clays and "clay" in amounts:  # laboratories often give these as shares of the clay
        parts = np.sum([amounts[name] for name in clays], axis=0)
        whole = 100 if parts.max() > 1.5 or amounts["clay"].max() > 1.5 else 1
        scale = np.where(
            np.abs(parts / whole - 1) < 0.03, amounts["clay"] / np.fmax(parts, 1e-9), 1
        )
        amounts |= {name: amounts[name] * scale for name in clays}
    return amounts


def _with_other_shares(
    understood: Array, found: Mapping[int, tuple[str, Array]], known: Mapping[int, object]
) -> tuple[Array, float, list[int]]:
    """Each row's sum, the whole, and the unknown columns that count: those that help it add up."""
    total, whole, others = understood, _whole(understood), list[int]()
    for at, (name, values) in found.items():
        if at not in known and not re.search(r"(?i)total|sum|\b(no|id)\b", name):
            before, after = (
                np.abs(each[total > 0] - whole).sum() for each in (total, total + values)
            )
            if after < before - (values[total > 0].sum() / 2):
                total, others = total + values, [*others, at]
    return total, whole, others
