"""Reads laboratory measurements, and tables of Fuchs-type equations."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls
from thermlog.base.config import Config
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import DATA
from thermlog.base.notices import Kind, repeat, warn
from thermlog.base.units import UNITS, Unit, find_unit, unit_names
from thermlog.files.output import csv_bytes
from thermlog.files.tables.core import STATE_WORDS
from thermlog.files.tables.headings import ColumnSpec, Naming, column, config_key
from thermlog.files.tables.read import read_table
from thermlog.files.tables.table import AS_WRITTEN, Table
from thermlog.physics.fuchs import FITTED_RANGES, LOGS, Equation
from thermlog.records.measurements import Measurements

_EQUATION_LIMITS = [f"{log}_{end}" for log in LOGS[:-1] for end in ("min", "max")]
_EQUATION_NUMBERS = ["intercept", *LOGS, "rms_pct", *_EQUATION_LIMITS]
_SCORES = ["r2", "mean_pct", "sd_pct"]  # written for the reader's eye alone
_EQUATION_COLUMNS = {
    name: column(name, name.replace("_", ""))
    for name in ("equation", "property", "group", *_EQUATION_NUMBERS)
} | {"rms_pct": column("rms_pct", "rms(pct)?", "percentage")}


class Measure(Struct, frozen=True):
    """A column of numbers, with the lowest and highest value that is physically possible."""

    column: ColumnSpec
    low: float  # in the quantity's internal unit
    high: float
    usual: str = ""  # the unit assumed where none is stated and the values allow it


def _measure(
    example: str, names: str, quantity: str, low: float, high: float, usual: str = ""
) -> Measure:
    return Measure(column(example, names, quantity), low, high, usual)


def _velocity(wave: str, state: str) -> Measure:
    """The column of a "p" or "s" velocity. It is held as slowness, so its limits are in us/m."""
    words = STATE_WORDS[state]
    names = f"(v{wave}|{wave}(wave)?velocity)({words}) ({words})v{wave}"
    return _measure(f"v{wave}_{state}", names, "slowness", 110, 4000, "m/s")


_TC, _DENSITY = "(tc|thermalconductivity|conductivity|lambda|λ)", "(bulk)?(dens(ity)?|rho|rhob)"
_SATURATED = STATE_WORDS["saturated"]
_SAMPLE = column("sample", "(sample|plug|specimen|core)(id|name|no|number)? id name")
_POROSITY = _measure(
    "porosity", "(total|he|helium|gas)?(porosity|phi|phit|por|poro|φ)", "fraction", 0, 0.7, "v/v"
)

PLUGS: dict[str, Measure | ColumnSpec] = {
    "sample": _SAMPLE,
    "rock": column("rock", "rock(type)? litholog(y|ie) litho"),
    "porosity": _POROSITY,
    "clay": _measure("clay", "v?clay(fraction|content|volume)? vcl", "fraction", 0, 1, "v/v"),
    "biot": _measure("biot", "biots?(alpha|coefficient)? alpha α", "fraction", 0, 1, "v/v"),
    "delta": _measure("delta", "(biot)?delta δ", "fraction", 0, 1, "v/v"),
    "grain_density": _measure("grain_density", f"(grain|matrix){_DENSITY}", "density", 1.2, 5),
    "dry_density": _measure("dry_density", f"dry{_DENSITY} {_DENSITY}dry", "density", 0.8, 5),
    "saturated_density": _measure(
        "saturated_density", f"({_SATURATED}){_DENSITY} {_DENSITY}({_SATURATED})", "density", 1, 5
    ),
    "k_dry": _measure("k_dry", "kdry drybulkmodulus", "pressure", 200, 2e5),
    "m_dry": _measure("m_dry", "mdry drypwavemodulus", "pressure", 200, 3e5),
    **{f"v{w}_{state}": _velocity(w, state) for w in "ps" for state in ("dry", "saturated")},
    **{
        f"tc_{state}": _measure(
            f"tc_{state}", f"{_TC}({words}) ({words}){_TC}", "conductivity", 0.02, 30, "W/m/K"
        )
        for state, words in (("dry", "dry"), ("saturated", _SATURATED))
    },
}
FLOW_TESTS: dict[str, Measure | ColumnSpec] = {
    "sample": replace(_SAMPLE, identifies_rows=True),
    "porosity": _POROSITY,
    "permeability": _measure(
        "permeability", "(gas|measured)?perm(eability)? kg(as)? k", "permeability", 1e-25, 1e-9
    ),
    "pressure": _measure("mean_pressure", "(mean)?(pore)?pressure pm(ean)?", "pressure", 1e-4, 200),
    "reynolds": _measure("reynolds", "re(ynolds(number)?)?", "fraction", 0, 1e9, "v/v"),
    "flow": _measure("flow", "flow(rate)? discharge q", "flow", 0, 1),
    "diameter": _measure("diameter", "(plug|sample|core)?diameter", "diameter", 0.003, 0.5),
    "pore_size": _measure("pore_size", "pore(size|diameter) dapp", "diameter", 1e-10, 0.01),
    "gas_density": _measure("gas_density", "(gas|fluid)density", "density", 1e-5, 0.7),
    "viscosity": _measure("viscosity", "(gas)?viscosity mu", "viscosity", 1e-6, 2e-4),
    "surface": _measure(
        "specific_surface",
        "(bet)?(specificsurface|surfacearea|specificsurfacearea) bet ssa",
        "specific_surface",
        1e-4,
        1000,
        "m2/g",
    ),
    "grain_density": PLUGS["grain_density"],
    "t2": _measure("t2", "t2", "time", 1e-6, 100),
    "increment": _measure(
        "incremental_porosity", "inc(remental)?(porosity|phi)", "fraction", 0, 0.7
    ),
    "amplitude": _measure(
        "amplitude", "amplitude fraction share f(nmr)?", "fraction", 0, 1e12, "v/v"
    ),
}
TRIAXIAL_TESTS: dict[str, Measure | ColumnSpec] = {
    "series": column(
        "series", "series group material formation rock(type)? lithology", identifies_rows=True
    ),
    **{
        key: _measure(example, names, "pressure", 0, 5000, "MPa")
        for key, example, names in (
            ("axial", "axial_stress", "(peak)?axial(stress)?(peak)? peak(stress)? (sigma|s|σ)1"),
            (
                "confining",
                "confining_stress",
                "(confining|radial|cell)(stress|pressure)? (sigma|s|σ)3",
            ),
            ("deviator", "deviator", "(peak)?(deviator(ic)?|differential)(stress)? q"),
            ("pore", "pore_pressure", "(pore|back)(fluid)?press(ure)? pp u"),
        )
    },
}
MINERAL_RANGES: dict[str, Measure | ColumnSpec] = {
    "name": column("mineral", "minerals? component name"),
    "low": _measure("min", "min(imum)? low from", "fraction", 0, 1, "%"),
    "high": _measure("max", "max(imum)? high to", "fraction", 0, 1, "%"),
}


def read_measurements(
    path: Path, wanted: Mapping[str, Measure | ColumnSpec], needed: Sequence[str], config: Config
) -> Measurements:
    """The wanted columns of a table, each in its quantity's internal unit; NaN where absent."""
    columns, naming = _columns(wanted), Naming.of("lab", config)
    # `[columns.lab]` serves all the commands, so each passes over the keys of the others.
    others = {
        config_key(each)
        for table in (PLUGS, FLOW_TESTS, TRIAXIAL_TESTS, MINERAL_RANGES)
        for each in _columns(table).values()
    } - set(map(config_key, columns.values()))
    own = tuple(pair for pair in naming.headings if pair[0] not in others)
    table = read_table(path, columns, needed, naming=replace(naming, headings=own))
    numbers = {
        key: _values(table, key, each) if key in table else nulls(len(table.rows))
        for key, each in wanted.items()
        if isinstance(each, Measure)
    }
    texts = {key: table.texts(key) for key in wanted.keys() - numbers.keys()}
    given = {key for key, values in numbers.items() if not np.isnan(values).all()}
    unused = table.without(*numbers.keys() - given).unused()
    return Measurements(table.where, table.lines, numbers, texts, unused, given)


def _columns(wanted: Mapping[str, Measure | ColumnSpec]) -> dict[str, ColumnSpec]:
    return {key: c.column if isinstance(c, Measure) else c for key, c in wanted.items()}


def _values(table: Table, key: str, measure: Measure) -> Array:
    """One column in its quantity's internal unit. An unstated unit is inferred from the values."""
    values, quantity = table.values(key, AS_WRITTEN), measure.column.quantity
    name = table.heading(key).text

    def outside(unit: Unit) -> Array:
        converted = unit.convert(values)
        return np.asarray((converted < measure.low) | (converted > measure.high))

    known = np.count_nonzero(~np.isnan(values))
    if not known:
        return values
    unit, usual = table.unit(key), find_unit(quantity, measure.usual)
    if not unit:
        # A unit fits if most values do, so that one mistyped cell cannot change the unit.
        fitting = [each for each in UNITS[quantity] if outside(each).sum() < known / 2]
        if usual not in fitting and len(fitting) != 1:
            raise InputError(
                f"{table.where}: '{name}' states no unit, and its values do not tell. Write one of "
                f"{unit_names(quantity)} in brackets after the heading."
            )
        unit = usual if usual and usual in fitting else fitting[0]
        if unit.name not in ("v/v", "W/m/K"):
            warn(
                Kind.UNIT_ASSUMED,
                f"{table.where}: '{name}' states no unit, and was read as {unit.name}.",
            )
    if unit.name == "%" and 0 < np.nanmax(values) <= 1 and key != "increment":
        doubt = f"{table.where}: '{name}' is in %, but no value is above 1."
        if not table.delimiter:  # a cell that a spreadsheet shows as 20% holds 0.2
            raise InputError(f"{doubt} If the cells are formatted as percent, head it (v/v).")
        warn(Kind.UNIT_ASSUMED, doubt, "If they are fractions, head it (v/v).")
    return table.checked(
        key, unit.convert(values), outside(unit), f"is not possible in {unit.name}"
    )


def _equation(name: str, quantity: str, group: str, numbers: dict[str, float]) -> Equation:
    """An equation from a row's numbers. Ranges that the row lacks are the published ones."""
    ranges = {
        log: (numbers.get(f"{log}_min", low), numbers.get(f"{log}_max", high))
        for log, (low, high) in FITTED_RANGES[group].items()
    }
    slopes = {log: numbers[log] for log in LOGS if log in numbers}
    return Equation(name, quantity, group, numbers["intercept"], slopes, numbers["rms_pct"], ranges)


@cache
def published_equations() -> tuple[Equation, ...]:
    """The equations of Fuchs et al. (2015), Appendices A to C.

    The misprinted DT column of B58 to B77 is corrected.
    """
    with (DATA / "fuchs2015_equations.csv").open(encoding="utf-8") as file:
        return tuple(
            _equation(
                row["equation"],
                row["property"],
                row["group"],
                {key: float(row[key]) for key in _EQUATION_NUMBERS if row.get(key)},
            )
            for row in csv.DictReader(file)
        )


def equations_for(table: str | None) -> tuple[Equation, ...]:
    """The equations to use: from the user's table if one is named, or else the published ones."""
    return read_equations(Path(table)) if table else published_equations()


def read_equations(path: Path) -> tuple[Equation, ...]:
    """A user's equations, plus the published ones for each group and property that they lack."""
    table = read_table(
        path, _EQUATION_COLUMNS, ["equation", "property", "group", "intercept", "rms_pct"]
    )
    numbers = {key: table.values(key) for key in _EQUATION_NUMBERS}
    repeat(table.unused_notices([at for at in table.free() if table.headings[at].text in _SCORES]))
    labels = zip(*map(table.texts, ("equation", "property", "group")), strict=True)
    own: dict[str, Equation] = {}
    for row, (name, quantity, group) in enumerate(labels):
        name, quantity, group = name.upper(), quantity.lower(), group.lower()
        given = {key: float(v[row]) for key, v in numbers.items() if not np.isnan(v[row])}
        usual = next((each for each in published_equations() if each.name == name), None)
        if not usual or (usual.quantity, usual.group) != (quantity, group) or name in own:
            raise table.error(
                row,
                f"'{name}, {quantity}, {group}' is repeated, or is not an equation's name, "
                "property and group as `thermlog lab fit-equations` writes them.",
            )
        if not given.keys() >= {"intercept", "rms_pct"} or given.keys() & LOGS != set(usual.slopes):
            logs = ", ".join(usual.slopes)
            raise table.error(
                row, f"{name} takes an intercept, rms_pct, and slopes for {logs} alone."
            )
        own[name] = _equation(name, quantity, group, given)
    replaced = {(each.quantity, each.group) for each in own.values()}
    kept = (each for each in published_equations() if (each.quantity, each.group) not in replaced)
    return (*own.values(), *kept)


def equations_csv(fits: Iterable[tuple[Equation, dict[str, float]]]) -> Iterator[bytes]:
    """Fitted equations as CSV for `read_equations`. Each comes with its r2, mean_pct and sd_pct."""
    rows = (
        {"equation": each.name, "property": each.quantity, "group": each.group}
        | {"intercept": each.intercept, **each.slopes, **errors, "rms_pct": each.rms_percent}
        | dict(
            zip(
                _EQUATION_LIMITS,
                (end for log in LOGS[:-1] for end in each.ranges[log]),
                strict=True,
            )
        )
        for each, errors in fits
    )
    head = ["equation", "property", "group", "intercept", *LOGS, *_SCORES]
    return csv_bytes([*head, "rms_pct", *_EQUATION_LIMITS], rows)
