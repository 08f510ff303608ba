"""Reads a table of layers, each with one TC, as a well whose logs change in steps."""

from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, layer_at, percentile
from thermlog.base.catalog import ROCK_CODES
from thermlog.base.config import Config
from thermlog.base.errors import InputError, NoColumnError
from thermlog.base.log_kinds import LOGS
from thermlog.base.notices import Kind, collecting, repeat, some_of, warn
from thermlog.base.units import UNITS, Unit, find_unit
from thermlog.files.las.fields import text_column
from thermlog.files.tables.headings import BASE, DEPTH, TOP, Naming, column
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import WELL_COLUMNS, depths_of
from thermlog.records.well import DEEPEST, Curve, Item, Top, Well, name_key
from thermlog.well.words import read_words

_TC = "(tc|k|lambda|λ|(thermal)?cond(uctivity)?)"
_COLUMNS = {
    **WELL_COLUMNS,
    "top": TOP,
    "base": BASE,
    "depth": DEPTH,
    "thickness": column("thickness", "thick(ness)?", "depth"),
    "TC": column("tc", f"tcharmonic (mean|bulk|vertical)?{_TC}(mean)?", "conductivity"),
    "TC_P10": column("tc p10", "tcp10", "conductivity"),
    "TC_P90": column("tc p90", "tcp90", "conductivity"),
    "RHP": column(
        "heat production", "rhp (radiogenic)?heat(production|generation) a", "heat_production"
    ),
    "PHIT": column("porosity", "phit? (total)?por(o|osity)?", "fraction"),
    "TC_ALONG": column(
        "tc along", f"{_TC}(along|parallel|horizontal) horizontal{_TC}", "conductivity"
    ),
    "VHC": column("vhc", "vhc vol(umetric|ume)?heatcap(acity)? (rho|ρ)cp?", "heat_capacity"),
    "name": column("formation", "formation(name)? interval layer(name)? name unit fm zone"),
    "rock": column("rock", "rock(type)? litho(logy)?"),
    "coverage": column("coverage", "coverage", "fraction"),
}
# The unit of each curve, and its possible values.
_CURVES = {
    **dict.fromkeys(("TC", "TC_P10", "TC_P90", "TC_ALONG"), ("W/M/K", LOGS["tc"].possible)),
    "RHP": ("UW/M3", LOGS["rhp"].possible),
    "PHIT": ("V/V", (0, 1)),
    "VHC": ("MJ/M3/K", (0.1, 10)),
}
_FAR_APART = 50  # m; rows further apart than this are no log
_LAST_LAYER = 50  # m given to a last layer with no base: enough to stand for the rock below
_DECIMALS = 3  # of a depth; a layer's last sample lies one such step above the next layer's first


def read_layers(path: Path, raw: bytes, sha256: str, config: Config) -> Well | None:
    """The well that a table of layers describes; None for a table of anything else.

    A layer has a top and a base, or one of them, or a thickness. Its name becomes a formation.
    """
    naming = Naming.of("layers", config)
    try:
        table, *more = read_tables(path, _COLUMNS, ["TC", "top|base|thickness"], (), raw, naming)
    except NoColumnError:
        if naming.headings:
            raise
        return None
    ends = [table.texts(key) for key in ("top", "base") if key in table]
    if "depth" in table and any(len(set(each)) < len(set(table.texts("depth"))) for each in ends):
        return None  # a log, with the top or base of its formation on each row
    wells = list({name_key(name): name for name in table.texts("well") if name}.values())
    if more or len(wells) > 1:
        names = wells if len(wells) > 1 else [each.sheet for each in (table, *more)]
        raise InputError(
            f"{path}: layers of several wells or sheets ({some_of(names, 3)}). Give a table of "
            "one, such as the NAME_intervals.csv that `thermlog run` writes."
        )
    with collecting() as notices:
        repeat(table.notices)
        well = _well(table, wells[0] if wells else path.stem, path.absolute(), sha256, config)
    return replace(well, notices=tuple(notices))


def _well(table: Table, name: str, path: Path, sha256: str, config: Config) -> Well:
    keys = ["top" if "top" in table else "depth", "base", "thickness"]
    given = config.units.get("depth")
    table = table.without(*["depth"] * ("top" in table))
    repeat(table.unused_notices())
    metre, foot, *_ = UNITS["depth"]
    unit = foot if foot in (find_unit("depth", given or ""), *map(table.unit, keys)) else metre
    header = {"V": (), "W": (Item("WELL", "", name, "Well"),), "P": ()}
    well = Well(path, sha256, header, (), depth_unit=unit)
    top, base, thickness = depths_of(table, keys, well, given, "")
    top, base = _ends(table, top, base, thickness, unit)
    values = {key: _values(table, key) for key in _CURVES if key in table}
    # A layer with one TC conducts alike in all directions.
    values["TC_ALONG"] = first_known(values.get("TC_ALONG", top * np.nan), values["TC"])
    curves = [_curve(key, _CURVES[key][0], each) for key, each in values.items()]
    named = (words.main for words in read_words(table.texts("rock")))
    rocks = np.array([ROCK_CODES[main[0]] if len(main) == 1 else np.nan for main in named])
    if not np.isnan(rocks).all():
        curves.append(_curve("ROCK", "", rocks))
    names = table.texts("name" if "name" in table else "rock")
    tops = (Top(*each) for each in zip(names, top.tolist(), base.tolist(), strict=True) if each[0])
    _warn_of_means(table)
    return replace(_in_steps(well, curves, top, base), tops=tuple(tops))


def _ends(
    table: Table, top: Array, base: Array, thickness: Array, unit: Unit
) -> tuple[Array, Array]:
    """Each layer's top and base in `unit`. One that is not stated follows from the others."""
    if np.isnan(top).all():  # the layers follow each other from depth 0
        base = np.cumsum(thickness) if np.isnan(base).all() else base
        above = np.r_[0, np.sort(base)][np.searchsorted(np.sort(base), base)]
        top = np.where(np.isnan(thickness), above, base - thickness)
    base = np.where(np.isnan(base), top + thickness, base)
    starts = np.r_[np.sort(top), np.nanmax(top, initial=0) + _LAST_LAYER / unit.factor]
    base = np.where(np.isnan(base), starts[np.searchsorted(starts[:-1], top, "right")], base)
    top, base = top.round(_DECIMALS), base.round(_DECIMALS)
    if (wrong := ~((top <= base) & (np.maximum(base, -top) * unit.factor <= DEEPEST))).any():
        raise table.error(int(wrong.argmax()), "a layer needs a top above its base, within 15 km.")
    if not (top < base).any():
        raise InputError(f"{table.where}: the layers have no thickness.")
    if "coverage" not in table:  # the intervals of `run` may cross, since all are means of one log
        _refuse_overlaps(table, top, base)
    return top, base


def _refuse_overlaps(table: Table, top: Array, base: Array) -> None:
    """Raises InputError where two layers overlap, unless one lies within a thicker one."""
    around: list[int] = []  # the layers that are open at this depth, the innermost last
    for row in (row for row in np.lexsort((-base, top)).tolist() if top[row] < base[row]):
        around = [each for each in around if base[each] > top[row]]
        for other in around[-1:]:
            if base[row] > base[other] or (top[row], base[row]) == (top[other], base[other]):
                raise table.error(row, f"the layer overlaps that of line {table.lines[other]}.")
        around.append(row)


def _values(table: Table, key: str) -> Array:
    """A column in the unit of its curve, checked against its possible values."""
    values, (name, limits) = table.values(key), _CURVES[key]
    if key == "PHIT" and not table.unit(key) and (values > 1).any():
        values = values / 100
        warn(Kind.UNIT_ASSUMED, f"{table.where} states no unit of porosity; % was assumed.")
    elif key == "PHIT" and table.heading(key).unit == "%" and 0 < np.fmax.reduce(values) < 0.01:
        text = f"{table.where}: porosity is in %, but no value is above 1."
        warn(Kind.UNIT_ASSUMED, text, "If they are fractions, head it (v/v).")
    return table.within(key, values, limits, name)


def _warn_of_means(table: Table) -> None:
    """Says what an interval table of `run` lacks, compared with the log that it came from."""
    if "coverage" not in table:
        return
    coverage = table.values("coverage")
    thin = np.array(table.texts("name"))[(coverage > 0) & (coverage < 0.5)].tolist()
    warn(
        Kind.TC_IN_LAYERS,
        f"{table.where} holds means, without the well's datum, path or settings."
        + f" Under half of {some_of(thin, 4)} was logged, and stands for the whole." * bool(thin),
        "Offshore or in a deviated well, set datum.height and datum.survey, or give NAME_tc.las.",
    )


def as_layers_if_sparse(well: Well) -> Well:
    """The well itself if it is a log, or else with each of its rows as the top of a layer.

    It is no log if over a quarter of its steps are longer than 50 m. An output of `run` always is.
    """
    steps = np.diff(np.unique(well.metres))
    if well.provenance or not steps.size or percentile(steps, 75) <= _FAR_APART:
        return well
    if np.abs(well.metres).max() > DEEPEST:
        raise InputError(f"{well.path}: its rows reach beyond 15 km. Check the depth unit.")
    top = well.depth.round(_DECIMALS)
    starts = np.r_[np.sort(top), top.max() + round(_LAST_LAYER / well.depth_unit.factor, 1)]
    base = starts[np.searchsorted(starts, top, "right")]
    with collecting(well.notices) as notices:
        warn(
            Kind.TC_IN_LAYERS,
            f"The rows of {well.source} lie up to {steps.max():.0f} m apart, too far for a log, so "
            "each was taken as the top of a layer.",
            "To say so, or otherwise, give a table with a top and a base for each.",
        )
    layered = _in_steps(well, list(well.curves[1:]), top, base)
    return replace(layered, notices=tuple(notices))


def _in_steps(well: Well, curves: list[Curve], top: Array, base: Array) -> Well:
    """The well with `curves`, which have a value a layer, sampled about every metre.

    There is a sample on either side of each boundary, so the steps are sharp. Where layers
    overlap the thinner one counts, and between layers the curves are null.
    """
    unit, ends = well.depth_unit, np.union1d(top, base)
    even = np.arange(np.ceil(ends[0]), ends[-1], max(round(1 / unit.factor), 1))
    depth = np.unique(np.r_[even, ends, ends[1:-1] - 10**-_DECIMALS].round(_DECIMALS))
    layer = layer_at(np.minimum(depth, ends[-1] - 1e-6), top, base)
    sampled = [replace(_curve("DEPT", unit.name.upper(), depth), made_by="")]
    for curve in curves:
        values, text = np.append(curve.values, np.nan), np.append(curve.text, b"NaN")
        text = np.strings.rjust(text, text.itemsize)
        sampled.append(replace(curve, values=values[layer], text=text[layer]))
    header = {**well.header, "C": tuple(curve.item for curve in sampled)}
    return replace(well, header=header, curves=tuple(sampled))


def _curve(name: str, unit: str, values: Array) -> Curve:
    """A curve that counts as thermlog's own, since its meaning and unit are known."""
    text = text_column([f"{value:.10g}" for value in values.tolist()])
    return Curve(Item(name, unit), values, text, made_by="run")
