"""Writes the synthetic sample wells and field, with their tops, core and temperatures.

Logs are built from mineral and pore volumes with seeded noise. Nothing of thermlog is used, so
the true rock and TC are an independent check on it. Usage: python generate.py [FOLDER [FIELD]]
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

# GR in API, log density, neutron, slowness in us/m, U in barns/cm3, TC in W/(m K)
MINERALS = {
    "quartz": (12, 2.65, -0.02, 182, 4.8, 7.7),
    "feldspar": (190, 2.57, -0.02, 175, 7.5, 2.25),
    "clay": (185, 2.72, 0.34, 300, 11.0, 2.0),
    "calcite": (8, 2.71, 0.0, 156, 13.8, 3.4),
    "dolomite": (10, 2.87, 0.03, 143, 9.0, 5.4),
    "anhydrite": (4, 2.97, -0.01, 164, 14.9, 4.8),
    "halite": (3, 2.04, -0.02, 221, 9.6, 6.5),
    "plagioclase": (25, 2.7, -0.01, 160, 7.0, 2.0),
    "pyroxene": (10, 3.25, 0.04, 140, 17.0, 4.2),
}
WATER = (0, 1.0, 1.0, 620, 0.4, 0.62)
ROCKS = {
    "sandstone": {"quartz": 0.9, "feldspar": 0.04, "clay": 0.06},
    "shale": {"quartz": 0.35, "feldspar": 0.05, "clay": 0.6},
    "limestone": {"calcite": 0.97, "clay": 0.03},
    "dolomite": {"dolomite": 0.96, "clay": 0.04},
    "marl": {"calcite": 0.7, "clay": 0.3},
    "halite": {"halite": 1},
    "anhydrite": {"anhydrite": 1},
    "granite": {"quartz": 0.32, "feldspar": 0.45, "plagioclase": 0.23},
    "basalt": {"plagioclase": 0.55, "pyroxene": 0.45},
}
CURVES = {  # unit, description, decimals
    "GR": ("GAPI", "Gamma ray", 1),
    "RHOB": ("G/C3", "Bulk density", 3),
    "NPHI": ("V/V", "Neutron porosity", 3),
    "DT": ("US/F", "Compressional slowness", 1),
    "PEF": ("B/E", "Photoelectric factor", 2),
    "RT": ("OHMM", "Deep resistivity", 2),
    "CALI": ("IN", "Caliper", 2),
}
HEAT_FLOW, TOP_TEMPERATURE = 0.065, 48  # W/m2 and degC, at the top of the first well's log
SURFACE_TEMPERATURE = 10  # degC in the field, where HEAT_FLOW is that at the surface
FIELD_CLAY_TC = (0, 1500), (1.4, 1.0)  # m and W/(m K): burial lays the flakes flat


@dataclass(frozen=True)
class Design:
    name: str
    unit: str
    step: float
    base: float
    beds: tuple[tuple[float, str, str, float], ...]  # top, formation, rock, porosity
    washout: tuple[float, float] = (0, 0)
    full_from: float = 0  # above it, only gamma ray and sonic were run


WELLS = (
    Design(
        "sandstone",
        "M",
        0.5,
        1800,
        (
            (1200, "Seal", "shale", 0.19),
            (1380, "Stringer", "sandstone", 0.24),
            (1405, "Lower Seal", "shale", 0.16),
            (1550, "Reservoir", "sandstone", 0.2),
            (1740, "Floor", "shale", 0.12),
        ),
        washout=(1290, 1310),
    ),
    Design(
        "salt_basin",
        "FT",
        2,
        7400,
        (
            (5000, "Upper Shale", "shale", 0.17),
            (5350, "Chalk", "limestone", 0.16),
            (5850, "Marl", "marl", 0.13),
            (6050, "Salt", "halite", 0),
            (6550, "Basal Anhydrite", "anhydrite", 0),
            (6680, "Platform", "dolomite", 0.07),
            (6900, "Lower Shale", "shale", 0.08),
            (7100, "Aquifer", "sandstone", 0.14),
        ),
    ),
    Design(
        "basement",
        "M",
        0.5,
        900,
        (
            (500, "Upper Pluton", "granite", 0.045),
            (680, "Sill", "basalt", 0.03),
            (760, "Lower Pluton", "granite", 0.03),
        ),
    ),
)

FIELD_BEDS = (
    ("Cover Sand", "sandstone", 0.36),
    ("Upper Clay", "shale", 0.33),
    ("Chalk", "limestone", 0.2),
    ("Lower Clay", "shale", 0.16),
    ("Salt", "halite", 0),
    ("Seal", "shale", 0.11),
    ("Reservoir", "sandstone", 0.19),
    ("Floor", "shale", 0.08),
)
CUTTINGS = {
    "Cover Sand": "Sand, yellow, loose, with a trace of lignite",
    "Upper Clay": "Clay, grey, soft, silty",
    "Chalk": "Chalk, white, soft, with rare flint",
    "Lower Clay": "Clst, dk gry, frm, occ Lst",
    "Salt": "Rock salt, clear",
    "Seal": "Shale, red-brown, hard, no anhydrite",
    "Reservoir": "Sst, wh, f-m, well srt, tr Pyr",
    "Floor": "Shale, black, fissile",
}
LAG = 2  # m by which the cuttings come late
FIELD_WELLS = {  # x and y; the top of each bed, or 0 where it is missing; the base
    "West-1": ((1000, 5200), (30, 240, 760, 1180, 0, 1640, 1860, 2080), 2200),
    "Mid-2": ((3400, 4300), (30, 270, 820, 1210, 1520, 1680, 1900, 2150), 2260),
    "East-3": ((5900, 4700), (30, 210, 700, 1040, 1260, 1760, 1950, 2170), 2300),
    "Oak-5": ((2600, 6300), (30, 250, 800, 1200, 1560, 1660, 1880, 2110), 2220),
    "Pine-6": ((1900, 3400), (30, 260, 830, 1230, 1590, 1650, 1870, 2100), 2200),
    "Rye-7": ((4700, 5900), (30, 220, 730, 1090, 1340, 1730, 1930, 2160), 2280),
    "Vale-8": ((5200, 3200), (30, 240, 770, 1130, 1390, 1740, 1940, 2180), 2300),
    "Yew-9": ((6600, 5800), (30, 200, 660, 990, 1190, 1790, 1970, 2190), 2320),
}
FIELD = tuple(
    Design(
        name,
        "M",
        2,
        base,
        tuple((z, *bed) for z, bed in zip(tops, FIELD_BEDS, strict=True) if z),
        full_from=1000,
    )
    for name, (_, tops, base) in FIELD_WELLS.items()
)
DESIGNS = WELLS + FIELD


def simulate(design: Design) -> dict[str, np.ndarray]:
    """The logs, with the true rock and TC."""
    random = np.random.RandomState(DESIGNS.index(design))  # whose stream numpy keeps fixed
    depth = np.arange(design.beds[0][0], design.base + design.step / 2, design.step)
    tops, _, rocks, porosities = map(np.array, zip(*design.beds, strict=True))
    bed = np.searchsorted(tops, depth, "right") - 1

    def bedding() -> np.ndarray:
        window = np.hanning(15)
        return np.convolve(
            random.normal(size=len(depth) + 14), window / np.linalg.norm(window), "valid"
        )

    def noise(size: float) -> np.ndarray:
        return random.normal(0, size, len(depth))

    shares = np.array([[ROCKS[rock].get(name, 0) for rock in rocks] for name in MINERALS])[:, bed]
    solids = shares * np.exp([0.17 * bedding() for _ in MINERALS])
    phi = porosities[bed] * np.exp(0.12 * bedding())
    volumes = np.vstack([solids / solids.sum(axis=0) * (1 - phi), phi])
    table = np.array([*MINERALS.values(), WATER]).T
    gr, rhob, nphi, dt, u = table[:5] @ volumes
    washed = (depth >= design.washout[0]) & (depth < design.washout[1])
    clay = volumes[list(MINERALS).index("clay")]
    tc = np.exp(np.log(table[5]) @ volumes)
    if design in FIELD:
        tc *= (np.interp(depth, *FIELD_CLAY_TC) / MINERALS["clay"][-1]) ** clay
    return {
        "DEPT": depth,
        "GR": np.maximum(gr + noise(2), 0.5),
        "RHOB": rhob + noise(0.01) - 0.35 * washed,
        "NPHI": nphi + noise(0.006) + 0.12 * washed,
        "DT": 0.3048 * (dt + noise(2)),
        "PEF": u * 1.0704 / (rhob + 0.1883) + noise(0.05),
        "RT": np.exp(noise(0.04)) / (phi**2 / 0.08 + 0.3 * clay**2 + 0.001),
        "CALI": 8.55 + noise(0.04) + 4.5 * washed,
        "rock": rocks[bed],
        "tc": tc,
    }


def in_situ(tc: np.ndarray, temperature: np.ndarray) -> np.ndarray:
    """TC at a temperature in degC, by Sekiguchi's law."""
    return 1.84 + 358 * (1.0227 * tc - 1.882) * (1 / (temperature + 273.15) - 0.00068)


def geotherm(logs: dict[str, np.ndarray], step: float, top_temperature: float) -> np.ndarray:
    """The true temperature in degC, with HEAT_FLOW at the top of the log."""
    flow = HEAT_FLOW - np.cumsum(1e-6 * 0.0158 * (logs["GR"] - 0.8)) * step
    temperature = np.full(len(flow), top_temperature, dtype=float)
    for _ in range(10):  # TC depends on the temperature
        temperature = top_temperature + np.cumsum(flow / in_situ(logs["tc"], temperature)) * step
    return temperature


def field_geotherm(design: Design) -> tuple[np.ndarray, np.ndarray]:
    """Depth and true temperature in a well of the field, whose first bed reaches the ground."""
    logs = simulate(design)
    unlogged = logs["DEPT"][0] * HEAT_FLOW / logs["tc"][:10].mean()
    return logs["DEPT"], geotherm(logs, design.step, SURFACE_TEMPERATURE + unlogged)


def las_text(design: Design) -> str:
    logs, unit = simulate(design), design.unit
    well = [
        ("STRT", unit, f"{logs['DEPT'][0]:.1f}", "First depth"),
        ("STOP", unit, f"{logs['DEPT'][-1]:.1f}", "Last depth"),
        ("STEP", unit, f"{design.step:.1f}", "Step"),
        ("NULL", "", "-999.25", "Null value"),
        ("WELL", "", f"SYNTHETIC {design.name.replace('_', ' ').upper()}", "Well"),
        ("UWI", "", f"SYNTHETIC-{DESIGNS.index(design) + 1}", "Unique well identifier"),
        *((name, "", "SYNTHETIC", name) for name in ("COMP", "FLD", "LOC", "PROV", "SRVC", "DATE")),
    ]
    for name in ("RHOB", "NPHI", "PEF", "CALI"):
        logs[name][logs["DEPT"] < design.full_from] = -999.25
    sections = {
        "~Version": [("VERS", "", "2.0", "LAS version"), ("WRAP", "", "NO", "One line per depth")],
        "~Well": well,
        "~Curve": [
            ("DEPT", unit, "", "Depth"),
            *((n, u, "", d) for n, (u, d, _) in CURVES.items()),
        ],
        "~Parameter": [("BS", "IN", "8.5", "Bit size")],
    }
    lines = []
    for title, items in sections.items():
        lines += [title, *("{:<5}.{:<5} {:<21}: {}".format(*item) for item in items)]
    lines += [
        "~Other",
        "Synthetic logs, made from mineral and pore volumes. Not a real well.",
        "~ASCII",
    ]
    row = " ".join(["%7.1f", *(f"%8.{decimals}f" for *_, decimals in CURVES.values())])
    lines += [row % values for values in zip(*(logs[n] for n in ("DEPT", *CURVES)), strict=True)]
    return "\n".join(lines) + "\n"


def tables() -> dict[str, list[str]]:
    tops = ["well,formation,top,depth unit,lithology"]
    for design in WELLS:
        for top, formation, rock, _ in design.beds:
            named = rock if rock in ("granite", "basalt") else ""  # which logs cannot tell
            tops.append(f"{design.name},{formation},{top},{design.unit.lower()},{named}")

    logs, random = simulate(WELLS[0]), np.random.RandomState(len(WELLS))
    depth, tc, step = logs["DEPT"], logs["tc"], WELLS[0].step
    measured = tc * np.exp(random.normal(0, 0.04, len(tc)))
    core = [f"sandstone,{z},{k:.2f}" for z, k in zip(depth[10::30], measured[10::30], strict=True)]

    temperature = geotherm(logs, step, TOP_TEMPERATURE) + random.normal(0, 0.02, len(depth))
    readings = [f"{z},{t:.2f}" for z, t in zip(depth[::10], temperature[::10], strict=True)]
    return {
        "tops.csv": tops,
        "core.csv": ["well,depth (m),tc saturated (W/m/K)", *core],
        "temperature.csv": ["depth (m),temperature (degC)", *readings],
    }


def field_readings() -> list[str]:
    """Drill-stem tests in the middle of the chalk and near both ends of the reservoir."""
    random, rows = np.random.RandomState(len(DESIGNS)), []
    for design in FIELD:
        top = {name: z for z, name, *_ in design.beds}
        depths = [(top["Chalk"] + top["Lower Clay"]) // 2, top["Reservoir"] + 20, top["Floor"] - 20]
        read = np.interp(depths, *field_geotherm(design)) + random.normal(0, 1, len(depths))
        rows += [f"{design.name},{z},{t:.1f},dst" for z, t in zip(depths, read, strict=True)]
    return rows


def mud_log() -> list[str]:
    return [
        f'{design.name},{top + LAG * (at > 0)},{min(base + LAG, design.base)},"{CUTTINGS[name]}"'
        for design in FIELD
        for bases in [[bed[0] for bed in design.beds[1:]] + [design.base]]
        for at, ((top, name, *_), base) in enumerate(zip(design.beds, bases, strict=True))
    ]


def field_tables() -> dict[str, list[str]]:
    tops = [f"{d.name},{name},{top}" for d in FIELD for top, name, *_ in d.beds]
    facts = [
        f"{name},{x},{y},0,{SURFACE_TEMPERATURE},65" for name, ((x, y), *_) in FIELD_WELLS.items()
    ]
    return {
        "tops.csv": ["well,formation,top (m)", *tops],
        "mud_log.csv": ["well,top (m),base (m),lithology", *mud_log()],
        "well_test.csv": ["well,depth (m),temperature (degC),kind", "Mid-2,1950,73,dst"],
        "readings.csv": ["well,depth (m),temperature (degC),kind", *field_readings()],
        "planned.csv": ["well,x,y,target depth (m)", "New-4,3000,5000,2000"],
        "well_facts.csv": [
            "well,x,y,height (m),surface temperature (degC),heat flow (mW/m2)",
            *facts,
        ],
    }


def write(folder: Path, designs: tuple[Design, ...], rows: dict[str, list[str]]) -> None:
    files = {f"{design.name}.las": las_text(design) for design in designs}
    files |= {name: "\n".join(["# Synthetic", *lines, ""]) for name, lines in rows.items()}
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())


if __name__ == "__main__":
    here = Path(__file__).parent
    folders = [Path(name) for name in sys.argv[1:]] or [here, here.parent / "sample_field"]
    for each in zip(folders, (WELLS, FIELD), (tables(), field_tables()), strict=False):
        write(*each)
