"""TC along the well, by each zone's model, with the curves of the rock that gave it."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, nulls, typical_step
from thermlog.base.catalog import EXTRA_CURVES, MODEL_CODES, MODEL_CURVES, Flag
from thermlog.chain.properties import rock_curves
from thermlog.config import Config
from thermlog.joint.estimate import Joint, estimate_jointly
from thermlog.models import ESTIMATORS, choose
from thermlog.models.band import log_errors
from thermlog.physics.fuchs import Equation
from thermlog.records.zones import Zone, per_sample
from thermlog.rock.classify import Rocks, classify
from thermlog.rock.lithology import Guide
from thermlog.rock.samples import Samples, elastic_frame, find_pores, interpret_zone, solids_of
from thermlog.rock.shale import Shaliness
from thermlog.rock.solids import is_rock

EquationSource = Callable[[str | None], Sequence[Equation]]
_ROWS_AT_ONCE = 16384  # keeps the models' many temporary arrays small


class Estimated(Struct):
    """The zones' results, gathered along the well. `down` and `up` are the errors of ln TC."""

    rocks: Rocks
    joint: Joint | None
    curves: dict[str, Array] = field(default_factory=dict)
    missing: dict[str, Array] = field(default_factory=dict)
    porosity_methods: Counter[str] = field(default_factory=Counter)

    def put(self, rows: slice, curves: Mapping[str, Array], missing: Mapping[str, Array]) -> None:
        size = len(self.rocks.code)
        for name, values in curves.items():
            if name not in self.curves:
                self.curves[name] = nulls(size)
            self.curves[name][rows] = values
        for reason, where in missing.items():
            if where.any():
                self.missing.setdefault(reason, np.zeros(size, bool))[rows] = where


def estimate(
    zones: Sequence[Zone],
    logs: Mapping[str, Array],
    flags: Array,
    shale: Shaliness,
    guide: Guide,
    metres: Array,
    burial: Array,
    equations: EquationSource,
) -> Estimated:
    """The published models always run, on their own reading of the rock, for their own curves."""
    rocks, clean = (
        classify(guide, logs, shale.index, typical_step(metres)),
        _clean(zones, logs, shale.vsh, guide),
    )
    jointly, joint = per_sample(zones, lambda config: config.is_joint), None
    if jointly.any():
        joint = estimate_jointly(zones, logs, flags, shale, clean, guide, metres, burial)
    estimated = Estimated(rocks.beside(joint.rocks, jointly) if joint else rocks, joint)
    vsh = np.where(clean, 0, shale.vsh)
    for zone in zones:
        table = equations(zone.config.fuchs.table)
        for rows in zone.pieces(_ROWS_AT_ONCE):
            here = {name: log[rows] for name, log in logs.items()}
            samples = interpret_zone(
                zone.config, here, metres[rows], rocks.code[rows], vsh[rows], table
            )
            replacing = joint if zone.config.is_joint else None
            has_gaps = not replacing or bool(np.isnan(replacing.tc[rows]).any())
            curves, missing = _published(samples, flags[rows], rocks, rows, has_gaps)
            if replacing:
                samples, curves, missing = _joint(
                    replacing, rows, samples, flags[rows], curves, missing
                )
            curves |= rock_curves(samples, vsh[rows])
            estimated.put(rows, _wanted(curves, zone.config), missing)
            estimated.porosity_methods.update(samples.pores.used)
    return estimated


def _wanted(curves: Mapping[str, Array], config: Config) -> dict[str, Array]:
    return {k: v for k, v in curves.items() if k in config.output.extra or k not in EXTRA_CURVES}


def _clean(zones: Sequence[Zone], logs: Mapping[str, Array], vsh: Array, guide: Guide) -> Array:
    """Where a named rock is taken as clean, for want of a shale log."""
    clean = np.isnan(vsh) & is_rock(guide.named, "sandstone", "limestone", "dolomite")
    for zone in zones:
        if not np.isnan(vsh[zone.rows]).all():
            # In a gap of the shale log, a named sandstone may well be shaly; a carbonate seldom is.
            carbonate = is_rock(guide.named[zone.rows], "limestone", "dolomite")
            clean[zone.rows] &= carbonate & (not zone.config.names_a_paper)
    if clean.any():
        clean &= ~np.isnan([logs[name] for name in ("rhob", "nphi", "dt", "rt", "phit")]).all(
            axis=0
        )
    return np.asarray(clean)


def _published(
    samples: Samples, screening: Array, rocks: Rocks, rows: slice, gives_tc: bool
) -> tuple[dict[str, Array], dict[str, Array]]:
    """The curves, and where TC is null for each reason."""
    estimates = {name: estimator(samples) for name, estimator in ESTIMATORS.items()}
    own = {MODEL_CURVES[name]: each.tc for name, each in estimates.items() if name in MODEL_CURVES}
    own |= {name: values for each in estimates.values() for name, values in each.curves.items()}
    if not gives_tc:
        return own, {}
    choice = choose(samples, estimates)
    flags = screening | samples.pores.flags | samples.frame.flags | choice.flags
    flags |= rocks.unlike[rows] * Flag.EXTRAPOLATED
    down, up = log_errors(samples, choice, flags, rocks.chance[:, rows])
    curves = {
        "TC": choice.tc,
        "TC_MODEL": np.where(choice.model > 0, choice.model, np.nan),
        "TC_QC": flags,
        "down": down,
        "up": up,
    }
    return curves | own, choice.missing


def _joint(
    joint: Joint,
    rows: slice,
    samples: Samples,
    screening: Array,
    curves: dict[str, Array],
    missing: dict[str, Array],
) -> tuple[Samples, dict[str, Array], dict[str, Array]]:
    """The same, and the samples, with the joint estimate wherever it has one."""
    config, tc, spoiled = samples.config, joint.tc[rows], joint.spoiled[rows]
    has = ~np.isnan(tc)
    logs = {**samples.logs, "rhob": np.where(spoiled, np.nan, samples.logs["rhob"])}
    rock, vsh = (
        np.where(has, joint.rocks.code[rows], samples.rock),
        first_known(joint.shale[rows], samples.vsh),
    )
    solids, pores = solids_of(config, rock, vsh), samples.pores
    if config.porosity.method == "auto":
        total = np.where(
            is_rock(rock, "coal"), np.nan, first_known(joint.porosity[rows], pores.total)
        )
        pores = replace(
            pores, total=total, flags=pores.flags * ~has, used={"joint": int(has.sum())}
        )
    else:
        pores = find_pores(
            config, samples.logs, solids_of(config, rock, samples.vsh), samples.fluid
        )
        pores = replace(pores, total=first_known(pores.total, joint.porosity[rows]))
    frame = elastic_frame(config, logs, solids, samples.fluid, pores)
    flags = screening | pores.flags | frame.flags | spoiled * Flag.IMPOSSIBLE
    flags |= joint.rocks.unlike[rows] * Flag.EXTRAPOLATED
    own = {
        "TC": tc,
        "TC_MODEL": MODEL_CODES["joint"],
        "TC_QC": flags,
        "down": joint.down[rows],
        "up": joint.up[rows],
    }
    curves = curves | {name: np.where(has, v, curves.get(name, np.nan)) for name, v in own.items()}
    missing = {reason: where & ~has for reason, where in missing.items()}
    if config.model == "joint":
        left = ~has & ~np.isnan(curves["TC"])
        curves |= {name: np.where(left, np.nan, curves[name]) for name in ("TC", "TC_MODEL")}
        missing["the joint estimate is for sedimentary rock with a log"] = left
    samples = replace(
        samples, logs=logs, rock=rock, vsh=vsh, solids=solids, pores=pores, frame=frame
    )
    return samples, curves | {"TC_JOINT": tc}, missing
