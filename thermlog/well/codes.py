"""Turns codes and words by depth into a description of the rock, through the user's legend."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from thermlog.base.arrays import Array, typical_step
from thermlog.base.catalog import ROCKS
from thermlog.base.config import Config
from thermlog.base.config.kinds import watching
from thermlog.base.errors import ConfigError
from thermlog.base.notices import Kind, some_of, warn
from thermlog.records.measurements import Description
from thermlog.records.well import Borehole, Curve, Well
from thermlog.well.words import read_words

MOST_CODES = 32  # a curve with more distinct values holds readings, unless it is named as codes
_LITHOLOGY = re.compile(r"\b(lith(o|olog\w+)?|facies|rock ?(type|code))(code|id)?\b")
_NO_UNIT = re.compile(r"[-_]*|none|unitless|code|id")
_BLANK = re.compile(r"[-?.]*|nan|#?n/a|null|none|-9999?(\.\d+)?", re.IGNORECASE)


@watching()
def check_legends(config: Config) -> None:
    """Raises ConfigError for an entry of a legend that names no known rock."""
    own = (each.settings.get("lithology", {}).get("codes", {}) for each in config.interval)
    for legend in (config.lithology.codes, *own):
        for code, text in legend.items():
            if text.lower() != "none" and not read_words([text])[0].main:
                raise ConfigError(
                    f"lithology.codes.{code}: '{text}' names no known rock. Use words for "
                    f'{", ".join(ROCKS)}; or "none", which leaves it to the logs.'
                )


def decoded(cells: Sequence[str], legend: Mapping[str, str]) -> list[str]:
    """The cells with each code replaced by its words. One that stands for nothing is empty.

    >>> decoded(["1.0", "clyu", "chalk", "-999.25"], {"1": "sand", "CLYU": "clay"})
    ['sand', 'clay', 'chalk', '']
    """
    words = {_code_key(code): text for code, text in legend.items()}
    found = {cell: words.get(_code_key(cell), cell) if words else cell for cell in set(cells)}
    found = {cell: "" if _BLANK.fullmatch(text) else text for cell, text in found.items()}
    return [found[cell] for cell in cells]


def _code_key(code: str) -> str:
    """A code without differences of case or of a number's spelling, even in single precision."""
    if re.fullmatch(r"[-+]?\d+([.,]\d*)?([eE][-+]?\d+)?", code):
        number = float(code.replace(",", "."))
        return f"{number:.0f}" if number.is_integer() else f"{number:.7g}"
    return code.casefold().strip()


def rock_shares(texts: Sequence[str]) -> Array:
    """The shares that texts from the top down give: a row for each, and a column for each rock."""
    shares = np.zeros((len(texts), len(ROCKS)))
    for row, words in enumerate(read_words(texts)):
        for rock, share in words.shares.items():
            shares[row, ROCKS.index(rock)] = share
    return shares


def by_rock(shares: Array) -> dict[str, Array]:
    """The columns of `rock_shares` that hold anything, by name."""
    return {rock: share for rock, share in zip(ROCKS, shares.T, strict=True) if share.any()}


def described_in_words(
    source: str, top: Array, base: Array, texts: Sequence[str], well: Borehole
) -> Description:
    """The description of beds that are listed from the top down, each with a text."""
    shares, size = rock_shares(texts), len(texts)
    warn_of_unknown(source, np.where(shares.any(axis=1), "", texts).tolist(), top, base, well)
    return Description(
        source, top, base, np.full(size, ""), by_rock(shares), {}, np.zeros(size, bool)
    )


def warn_of_unknown(
    source: str, texts: Sequence[str], top: Array, base: Array, well: Borehole
) -> None:
    """Lists what was not understood, the thickest first. `texts` is empty in every other row."""
    thickness: dict[str, float] = defaultdict(float)
    for text, length in zip(texts, np.nan_to_num(base - top).tolist(), strict=True):
        if text:
            thickness[text] += length
    if not thickness:
        return
    unit, names = well.depth_unit.name, sorted(thickness, key=lambda text: -thickness[text])
    listed = [
        f"'{text[:40]}{'...' * (len(text) > 40)}'"
        + f" ({round(thickness[text], 1):g} {unit})" * (thickness[text] > 0)
        for text in names
    ]
    lines = [f'{json.dumps(text)} = "ROCK"' for text in names if len(text) <= 20]
    warn(
        Kind.UNKNOWN_LITHOLOGY,
        f"{source}: no known rock is named by {some_of(listed, 12)}, so the logs decided there.",
        f"Under [lithology.codes], add a line for each: {', '.join(lines[:12])}."
        if lines
        else "Start each text with its main rock.",
    )


def is_lithology(curve: Curve) -> bool:
    """Whether a curve is named as one of rock types, and has no unit, and no readings."""
    said = re.sub(r"[\W_\d]+", " ", f"{curve.name} {curve.item.description}".lower())
    if not _LITHOLOGY.search(said) or not _NO_UNIT.fullmatch(curve.item.unit.lower()):
        return False
    fractional = curve.values[curve.values % 1 > 0]
    return len(np.unique(fractional)) <= 3 * MOST_CODES


def holds_codes(curve: Curve) -> bool:
    """Whether a curve holds words, or numbers that only stand for something."""
    if curve.not_numeric or is_lithology(curve):
        return True
    if not _NO_UNIT.fullmatch(curve.item.unit.lower()):
        return False
    values = curve.values[~np.isnan(curve.values)]
    return len(np.unique(values)) <= min(MOST_CODES, len(values) / 2)


def curves_named(well: Well, name: str) -> list[tuple[str, Curve]]:
    """The curves of this label or mnemonic, each with its label."""
    labelled = well.labelled_curves()
    return [(k, curve) for k, curve in labelled if name.upper() in (k.upper(), curve.name.upper())]


def coded_beds(well: Well, curve: Curve) -> tuple[Array, Array, list[str]]:
    """The top, base and code of each run of equal codes, in the well's unit.

    A code holds downward until the next, and the last for one step. A null ends it too, unless
    the curve only marks where the beds begin, with nulls between.
    """
    depth = well.depth[well.order]
    distinct, position = np.unique(curve.text[well.order], return_inverse=True)
    words = [text.decode().strip('" ') for text in distinct.tolist()]
    cells = np.array([w if curve.not_numeric else _code_key(w) for w in decoded(words, {})])
    cells = np.where(
        np.isnan(curve.values[well.order]) & (not curve.not_numeric), "", cells[position]
    )
    known = cells != ""
    starts = np.append(True, cells[1:] != cells[:-1])
    if (known[1:] & known[:-1]).sum() < known.sum() / 4:
        starts = known
    edges = np.append(depth[starts], depth[-1] + typical_step(depth))
    return edges[:-1], edges[1:], cells[starts].tolist()
