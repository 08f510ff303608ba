"""Fits parameters of the joint estimate to a set of basins. docs/joint.md has the objective."""

import numpy as np
from msgspec import convert, to_builtins
from scipy.optimize import lsq_linear

from thermlog.conductivity.joint.estimate import interpret_jointly
from thermlog.conductivity.joint.parameters import JointParameters, default_parameters

# The parameters that are fitted, by group: the starting value, and the physical range.
GROUPS = {
    "trend": {  # Sclater and Christie (1980), whose curves have no residual porosity
        "variety.0.compaction": (0.27, 0.2, 0.5),
        "variety.1.compaction": (0.39, 0.25, 0.7),
        "variety.5.surface_porosity": (0.6, 0.5, 0.7),
        "variety.5.compaction": (0.51, 0.35, 0.8),
        "variety.9.compaction": (0.71, 0.5, 1.2),
        "variety.13.compaction": (0.8, 0.5, 1.2),
    },
    "land": {"trend.land_factor": (1, 1, 2)},
    "odds": {  # about two parts of shale to one of sand, and half a part of carbonate
        "variety.0.odds": (20, 8, 40),
        "variety.1.odds": (10, 4, 25),
        "variety.2.odds": (2.5, 1, 8),
        "variety.3.odds": (5, 1, 15),
        "variety.6.odds": (6, 2, 15),
        "variety.7.odds": (4, 1, 16),
        "variety.9.odds": (6, 2, 15),
        "variety.11.odds": (6, 2, 15),
        "variety.13.odds": (10, 3, 20),
    },
    "responses": {
        "shale.nphi_offset": (0.1, 0.04, 0.18),
        "shale.dt_factor": (1.1, 1, 1.3),
        "variety.0.index_offset": (0.05, -0.05, 0.2),
        "variety.3.index_offset": (0.5, 0.3, 0.8),
        "variety.5.sonic_exponent": (1.9, 1.5, 2.4),
        "variety.9.index_offset": (-0.1, -0.25, 0),
        "variety.11.index_offset": (-0.1, -0.25, 0),
        "scatter.index": (0.15, 0.1, 0.25),
        "scatter.nphi": (0.03, 0.02, 0.05),
    },
    "electric": {
        "electric.rw": (0.25, 0.1, 0.8),
        "electric.clean_factor": (1, 0.3, 3),
        "electric.shale_scatter": (0.5, 0.25, 1),
        "electric.clean_scatter": (0.9, 0.5, 1.5),
        "electric.sp_porosity": (0.15, 0.05, 0.3),
        "electric.sp_scatter": (0.35, 0.2, 0.6),
    },
    "mixing": {
        "shale.across_bedding": (0.47, 0.35, 0.7),
        "sand.per_api": (0.004, 0.002, 0.005),
        "contacts.weight": (0.5, 0, 1),
    },
}
NAMES = [name for group in GROUPS.values() for name in group]
START, LOW, HIGH = np.array([each for group in GROUPS.values() for each in group.values()]).T
# The miss that counts as 1 in each term. In the others it is 0.1, in ln TC.
SCALES = {"Rock": 0.3, "Porosity": 0.03, "Clay": 0.1}
PRIOR_WEIGHT = 0.02  # of a parameter that has moved by a quarter of its range
NUDGE = 0.02  # of the range, for the derivatives
STEPS = 3  # that one set of derivatives serves
CHECKS = {}  # by basin; set once, before any worker starts


def changed(parameters, values):
    """The parameters with some set, by dotted names in which a variety has its number."""
    table = to_builtins(parameters)
    for name, value in values.items():
        *path, key = name.split(".")
        place = table
        for step in path:
            place = place[int(step) if step.isdigit() else step]
        place[key] = value
    return convert(table, JointParameters)


def with_values(values):
    return changed(default_parameters(), dict(zip(NAMES, np.asarray(values).tolist(), strict=True)))


def by_term(checks, parameters, figure):
    """What `figure` gives of each check and its interpretation, joined for each term."""
    found, terms = {}, {}
    for check in checks:
        if id(check.inputs) not in found:
            found[id(check.inputs)] = interpret_jointly(check.inputs, parameters)
        terms.setdefault(check.term, []).append(figure(check, found[id(check.inputs)]))
    return {term: np.concatenate(parts) for term, parts in terms.items()}


def residuals(checks, parameters):
    """One basin's misses, weighted so that their squares add up to the mean loss of its terms.

    The loss is Cauchy's, ln(1 + miss^2), so that a few wild misses do not rule the fit.
    """
    terms = by_term(checks, parameters, lambda check, found: check.misses(found))
    scaled = (np.nan_to_num(misses) / SCALES.get(term, 0.1) for term, misses in terms.items())
    return np.concatenate(
        [np.sign(r) * np.sqrt(np.log1p(r**2) / len(r) / len(terms)) for r in scaled]
    )


def derivatives(basins, values, pool_map=map):
    """For each basin, how its residuals change with each parameter."""
    nudges = np.diag(np.where(values + NUDGE * (HIGH - LOW) > HIGH, -NUDGE, NUDGE) * (HIGH - LOW))
    here, *moved = pool_map(
        all_residuals, [(basins, each) for each in (values, *(values + nudges))]
    )
    return {b: np.array([m[b] - here[b] for m in moved]).T / nudges.diagonal() for b in basins}


def all_residuals(task):
    basins, values = task
    parameters = with_values(values)
    return {b: residuals([c for c in CHECKS[b] if c.fitted], parameters) for b in basins}


def descend(basins, values, slopes):
    """The values after some damped Gauss-Newton steps, within their ranges."""
    prior = np.sqrt(PRIOR_WEIGHT) * 4 / (HIGH - LOW)
    matrix = np.vstack([*(slopes[b] for b in basins), np.diag(prior)])

    def misses(trial):
        return np.concatenate([*all_residuals((basins, trial)).values(), prior * (trial - START)])

    now = misses(values)
    for _ in range(STEPS):
        step = lsq_linear(matrix, -now, (LOW - values, HIGH - values)).x
        for trial in (values + step, values + step / 2):
            if (then := misses(trial)) @ then < now @ now:
                values, now = trial, then
                break
        else:
            break
    return values


def fitted(task):
    """The values that fit these basins best. `slopes` are the derivatives at the start."""
    basins, slopes = task
    values = descend(basins, START, slopes)
    return descend(basins, values, derivatives(basins, values))
