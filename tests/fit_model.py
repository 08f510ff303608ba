"""Fits the joint estimate to the public data, and scores it on each basin left out.

Usage: python tests/fit_model.py [--write]. It takes about five minutes on two cores. With --write,
the values that earned their place go into thermlog/data/joint.toml.
"""

import os
import re
import sys
from multiprocessing import get_context

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the two workers use both cores

import numpy as np
from fitting import fit
from fitting.basins import BASINS, band

from thermlog.base.log_kinds import DATA
from thermlog.conductivity.joint.estimate import interpret_jointly

LEFT_OUT = [name for name in BASINS if name != "Plugs"]
# New values move every pinned result. To be shipped, they must lower the mean loss by the first
# share, and raise no basin's by the second.
GAIN, HARM = 0.01, 0.05
# Each special rule, and the values that turn it off.
RULES = {
    "Steady salt": {"salt.steady_share": 2},
    "Thick clean body": {"context.body.odds": 1},
    "The same, in loose rock": {"context.body.any_rock_reach": 0},
    "Cemented streak": {"context.streak.odds": 1},
    "Quiet gamma ray": {"context.quiet_sand_odds": 1},
    "Spoiled density": {"fit.spoiled_misfit": 100},
    "Slow mud": {"fit.mud_slowness": 1e4},
    "Formation": {"formation.lean": 0, "formation.lean_with_neutron": 0},
    "Package": {"context.stranger_odds": 1e6},
    "Caliper at its limit": {"readings.caliper_over": 1e3},
    "Gas sand": {"variety.4.odds": 1e-9},
    "Soft chalk": {"variety.10.odds": 1e-9},
}


def hold_truth(checks, parameters):
    """Makes TC with all logs, by these parameters, the truth of each check on fewer logs."""
    for check in {id(check.truth): check for check in checks if check.reference}.values():
        check.truth["tc"] = interpret_jointly(check.reference, parameters).profile.tc


def loss(task):
    """The objective in one basin, on all its wells, with some further parameters changed."""
    basin, values, changes = task
    checks, parameters = fit.CHECKS[basin], fit.changed(fit.with_values(values), changes)
    hold_truth(checks, parameters)
    return np.sum(fit.residuals(checks, parameters) ** 2)


def with_groups(values, groups):
    """The starting values, with these in their place in some groups."""
    taken = np.isin(fit.NAMES, [name for group in groups for name in fit.GROUPS[group]])
    return np.where(taken, values, fit.START)


def change_row(title, losses, before):
    change = np.divide(losses, before) - 1
    print("", title, *(f"{each:+.1%}" for each in (*change, change.mean())), "", sep=" | ")
    return change


def print_scores(basin, values):
    """Each term's mean error and bias, its rival's mean error, and the share in the band."""
    checks, parameters = fit.CHECKS[basin], fit.with_values(values)
    hold_truth(checks, parameters)
    misses = fit.by_term(checks, parameters, lambda check, found: check.misses(found))
    banded = [check for check in checks if check.inside]
    inside = fit.by_term(banded, parameters, lambda check, found: check.inside(found))
    for term, ours in misses.items():
        rival = np.concatenate([check.rival for check in checks if check.term == term])
        if term not in fit.SCALES:
            ours, rival = np.expm1(ours), np.expm1(rival)
        held = f"{inside[term].mean():.0%}" if term in inside else ""
        figures = (
            f"{np.nanmean(abs(ours)):.1%}",
            f"{np.nanmean(ours):+.1%}",
            f"{np.nanmean(abs(rival)):.1%}",
        )
        print("", basin, term, len(ours), *figures, held, "", sep=" | ")
        if basin == "Illinois" and term == "TC":
            print("By unit, from the top down:", *(f"{each:+.0%}" for each in ours))


def band_width(values):
    """The median of (P90 - P10)/TC in the North Sea wells, where they have all logs."""
    every = {id(c.reference): c.reference for c in fit.CHECKS["North Sea"] if c.reference}
    profiles = (interpret_jointly(each, fit.with_values(values)).profile for each in every.values())
    return np.nanmedian(np.concatenate([np.diff(band(p), axis=0)[0] / p.tc for p in profiles]))


def write(values):
    """Puts the values into joint.toml, to three digits, leaving its comments in line."""
    path = DATA / "joint.toml"
    text = path.read_text("utf-8")
    for name, value in zip(fit.NAMES, values, strict=True):
        table, *number, key = name.split(".")
        heading = r"\[\[variety\]\]" if number else rf"\[{table}\]"
        start = list(re.finditer(f"^{heading}", text, re.MULTILINE))[
            int(number[0]) if number else 0
        ].end()
        old = re.compile(rf"^{key} = \S+( *)", re.MULTILINE).search(text, start)
        new = f"{key} = {value:.3g}"
        text = text[: old.start()] + (new.ljust(len(old[0])) if old[1] else new) + text[old.end() :]
    path.write_text(text, "utf-8")


def main(*options):
    start = fit.with_values(fit.START)
    fit.CHECKS.update({name: list(checks(start)) for name, checks in BASINS.items()})
    with get_context("fork").Pool(2) as pool:
        slopes = fit.derivatives(list(BASINS), fit.START, pool.map)
        sets = [[name for name in BASINS if name != out] for out in (*LEFT_OUT, "")]
        *folds, whole = pool.map(fit.fitted, [(basins, slopes) for basins in sets], 1)

        def losses(groups, changes=None):
            tasks = [
                (b, with_groups(v, groups), changes or {})
                for b, v in zip(LEFT_OUT, folds, strict=True)
            ]
            return pool.map(loss, tasks, 1)

        print("Change of the loss in each basin left out, from the starting values")
        print("", "Group", *LEFT_OUT, "Mean", "", sep=" | ")
        before = losses([])
        changes = {group: change_row(group, losses([group]), before) for group in fit.GROUPS}
        shipped = [group for group, c in changes.items() if c.mean() < -GAIN and c.max() < HARM]
        change_row(f"Shipped: {', '.join(shipped)}", best := losses(shipped), before)
        print("Change of that loss with each rule turned off")
        for rule, off in RULES.items():
            change_row(rule, losses(shipped, off), best)

    values = with_groups(whole, shipped)
    print("| Basin left out | Term | Count | Error | Bias | Rival | In the band |")
    for basin, own in (*zip(LEFT_OUT, folds, strict=True), ("Plugs", whole)):
        print_scores(basin, with_groups(own, shipped))
    print(f"Width of the band with all logs: {band_width(with_groups(folds[0], shipped)):.1%}")
    print("Parameter: start, fitted on all, shipped")
    for name, *each in zip(fit.NAMES, fit.START, whole, values, strict=True):
        print(name, *(f"{value:.3g}" for value in each))
    if "--write" in options:
        write(values)


if __name__ == "__main__":
    main(*sys.argv[1:])
