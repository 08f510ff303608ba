"""`inspect` and `init`: what thermlog makes of a well, as a summary or as a commented config."""

import json
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from thermlog.base.config import Config
from thermlog.base.log_kinds import LOGS
from thermlog.conductivity.chain import NoConductivityError, run_chain
from thermlog.files.tables.lab import equations_for
from thermlog.files.tables.lithology import with_own_rock
from thermlog.files.text import one_line
from thermlog.records.result import name_at
from thermlog.records.summaries.base import columns, plain
from thermlog.records.summaries.run import CurveEntry, Inspection, RunSummary, ShaleLine, TopEntry
from thermlog.records.well import Well
from thermlog.well.zones import formations


def inspect_well(well: Well, config: Config) -> Inspection:
    """The well's curves and tops, and how they are interpreted, even where no TC results."""
    try:
        summary = run_chain(with_own_rock(well, config), config, equations_for).run_summary
    except NoConductivityError as error:
        assert error.summary
        summary = error.summary
    shared = {key: getattr(summary, key) for key in columns(Inspection) if hasattr(summary, key)}
    return Inspection(
        **shared,
        curves=[CurveEntry(curve.name, curve.item.unit) for curve in well.curves],
        tops=[TopEntry(top.name, top.top) for top in well.tops],
    )


def starter_config(well: Well) -> str:
    """A commented config that gives this well the same result as no config."""
    summary = run_chain(with_own_rock(well, Config()), Config(), equations_for).run_summary
    return "\n".join(_starter_lines(well, summary)) + "\n"


def _starter_lines(well: Well, summary: RunSummary) -> Iterator[str]:
    unit, defaults = well.depth_unit.name, Config()
    yield f"# thermlog config for {_remark(well.name)}, with the values picked from its logs."
    yield f"# Depths are in {unit}. Every key is optional; docs/config.md lists them all."
    yield ""
    yield 'model = "auto"       # or published, joint, orlander, fuchs, ...: see docs/models.md'
    found = ", ".join(
        f"{rock} {share:.0%}" for rock, share in summary.rocks.items() if share >= 0.005
    )
    yield f'rock = "auto"        # found: {found}'
    yield 'state = "saturated"  # or "dry"'
    yield "\n[models]  # a model for each rock, which overrules `model` there"
    yield '# sandstone = "orlander"\n# shale = "fuchs"\n# igneous = "gegenhuber"'
    yield '\n[curves]  # "none" leaves a log out'
    for name, log in summary.logs.items():
        spliced = "# " * bool(log.joins)  # to name one of them would leave the others out
        yield f"{spliced}{name} = {json.dumps(log.curve)}  # {LOGS[name].title}, read as {log.unit}"
    yield "\n[shale]"
    yield (
        'method = "auto"  # or linear, larionov_tertiary, larionov_older, clavier, '
        "stieber, sp, curve"
    )
    yield from _end_points(summary.shale, well)
    yield f"clay_fraction = {defaults.shale.clay_fraction}  # clay share of pure shale"
    yield "\n[porosity]"
    yield f'method = "auto"  # took: {", ".join(summary.porosity_methods) or "none"}'
    yield "# matrix_density = 2.65  # g/cm3; follows rock type and clay when left out"
    yield "# rw = 0.05              # ohm m; lets resistivity give porosity"
    yield "\n[biot]"
    yield f"slope = {defaults.biot.slope}  # BIOT = slope x DELTA where there is no shear log"
    yield "\n# Any key can be set for an interval. Remove the leading '# ' to use one."
    yield from _intervals_in_doubt(summary, well)
    in_doubt = {each.formation for each in summary.rock_in_doubt}
    if not well.tops and not in_doubt:
        yield f'# [[interval]]\n# name = "Reservoir"\n# top = {plain(summary.well.top)}'
        yield f'# base = {plain(summary.well.base)}\n# rock = "sandstone"'
    for row in summary.intervals if well.tops else ():
        if row.rock and row.interval not in in_doubt:
            yield f"\n# [[interval]]  # {row.top:g} to {row.base:g} {unit}"
            yield (
                f"# formation = {json.dumps(row.interval, ensure_ascii=False)}\n# rock = "
                f'"{row.rock}"'
            )


def _intervals_in_doubt(summary: RunSummary, well: Well) -> Iterator[str]:
    """Intervals for each formation or stretch whose rock is in doubt, the worst first.

    Depths are given where the name would take in more: members, or other names by * and ?.
    """
    depth, unit = well.depth[well.order], well.depth_unit.name
    tops = formations(well, depth)
    owner = name_at(tops, len(depth))
    for each in summary.rock_in_doubt:
        name, own = each.formation, owner == each.formation
        namesakes = (top for top in tops if top.name.casefold() == name.casefold())
        if name and not {"*", "?"} & set(name) and all(own[top.rows].all() for top in namesakes):
            places = [f"# formation = {json.dumps(name, ensure_ascii=False)}"]
        else:
            if not name:  # the summary rounds its depths, so the nearest samples are meant
                first, last = (abs(depth - end).argmin() for end in (each.top, each.base))
                own[:first] = own[last + 1 :] = False
            edges = np.append(depth, depth[-1] + 1)[np.diff(own, prepend=False, append=False)]
            places = [f"# top = {top}\n# base = {base}" for top, base in edges.reshape(-1, 2)]
        title = f"{_remark(name)}, " * bool(name) + f"{each.top:g} to {each.base:g} {unit}"
        for place in places:
            yield f"\n# [[interval]]  # {title}: the rock is in doubt\n{place}"
            yield f'# rock = "{each.rock}"  # {each.choice}'


def _remark(text: str) -> str:
    return one_line(text)[:60]


def _end_points(picked: list[ShaleLine], well: Well) -> Iterator[str]:
    """The config lines for the clean and shale end points, in steps where they vary with depth."""
    for key in ("gr_clean", "gr_shale", "sp_clean", "sp_shale"):
        known = [entry for entry in plain(picked) if entry.get(key) is not None]
        steps = [next(run) for _, run in groupby(known, key=lambda entry: entry[key])]
        if len(steps) == 1:
            yield f"{key} = {steps[0][key]}"
        elif steps:
            # The summary rounds its depths, and a step must fall on the very same sample.
            tops = (well.depth[abs(well.depth - step["top"]).argmin()] for step in steps)
            pairs = [[float(top), step[key]] for top, step in zip(tops, steps, strict=True)]
            yield f"{key} = {pairs}  # [from depth, API]"
