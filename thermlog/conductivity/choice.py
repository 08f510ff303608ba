"""Which model gives TC at each sample, and where one that the user named cannot be right."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, running_mean
from thermlog.base.catalog import MODEL_CODES, ROCKS, Flag
from thermlog.base.notices import Kind, some_of, warn
from thermlog.conductivity.advice import formations_and_stretches
from thermlog.conductivity.joint.estimate import interpret_jointly
from thermlog.conductivity.joint.parameters import JointParameters
from thermlog.conductivity.published.facies import classify_by_facies
from thermlog.conductivity.published.interpret import EquationSource, interpret_as_published
from thermlog.conductivity.rock.interpretation import ChainInputs, Interpretation, RockProfile
from thermlog.physics.mixing import wiener_bounds
from thermlog.records.result import Zone
from thermlog.records.solids import WITH_CLAY, Solids, is_rock
from thermlog.records.well import Well
from thermlog.well.zones import per_sample

_LASTS = 10  # m of which most must be wrong, unless they are most of their formation
_FAR = 1.5  # a factor from the default's TC, beyond both models' usual errors
# A porosity is only good to this, and the solids may be anything from clay to the main mineral.
_POROSITY_ERROR = 0.03
_MOST_NAMED = 4


def interpret_by_models(
    inputs: ChainInputs, equations: EquationSource, parameters: JointParameters
) -> Interpretation:
    """The well, with each sample read by the model that its zone gives its rock."""
    rocks, unknown = classify_by_facies(inputs)
    if not inputs.joint_zones:
        return interpret_as_published(inputs, rocks, unknown, equations)
    joint = interpret_jointly(inputs, parameters)
    if not (by_rock := per_sample(inputs.zones, lambda config: bool(config.models))).any():
        published = interpret_as_published(inputs, rocks, unknown, equations)
        return _jointly_or_as_published(inputs, joint, published)

    # With `models`, the papers' models are given the joint estimate's rock.
    rocks = rocks.with_part(by_rock, joint.rocks)
    rocks = replace(rocks, probability=rocks.probability * (inputs.lithology.named == 0))
    unknown = np.where(by_rock, joint.profile.unknown_rock, unknown)

    def by_one_model(model: str) -> Interpretation:
        own = inputs.with_models(lambda config: model if config.models else config.model)
        published = interpret_as_published(own, rocks, unknown, equations)
        return _jointly_or_as_published(own, joint, published)

    wanted = models_along(inputs.zones, rocks.code)
    first, *others = np.unique(wanted[by_rock]).tolist()
    chosen = by_one_model(first)
    for model in others:
        other, where = by_one_model(model), by_rock & (wanted == model)
        curves = {
            k: np.where(where, v, chosen.model_curves[k]) for k, v in other.model_curves.items()
        }
        chosen = replace(chosen.with_part(where, other), model_curves=curves)
    # The rock is as much in doubt as ever, whichever model is given it.
    doubts = ("rival_rock", "own_tc", "rival_tc", "salt_by_sonic")
    kept = {
        k: np.where(by_rock, getattr(joint.profile, k), getattr(chosen.profile, k)) for k in doubts
    }
    return replace(chosen, profile=replace(chosen.profile, **kept))


def models_along(zones: Sequence[Zone], rock: Array) -> Array:
    """The name of the model that the config asks for at each sample, given its rock's code."""
    names = [[zone.config.model_of(each) for each in ("", *ROCKS)] for zone in zones]
    return np.concatenate([np.take(n, rock[z.rows]) for n, z in zip(names, zones, strict=True)])


def _jointly_or_as_published(
    inputs: ChainInputs, joint: Interpretation, published: Interpretation
) -> Interpretation:
    """The joint estimate where it is asked for and has a TC, and the published models elsewhere.

    Under `model = "joint"` nothing stands in for it, so TC is null there instead.
    """
    is_joint = per_sample(inputs.zones, lambda config: config.is_joint) & ~np.isnan(
        joint.profile.tc
    )
    chosen = published.with_part(is_joint, joint)
    profile, insists = chosen.profile, per_sample(inputs.zones, lambda c: c.model == "joint")
    refused = insists & ~is_joint & ~np.isnan(profile.tc)
    return Interpretation(
        replace(profile, tc=np.where(refused, np.nan, profile.tc), model=profile.model * ~refused),
        {**published.model_curves, **joint.model_curves},
        {**chosen.nulls, "the joint estimate is for sedimentary rock with a log": refused},
        chosen.rocks,
    )


def warn_of_named_models(
    well: Well,
    inputs: ChainInputs,
    profile: RockProfile,
    solids: Sequence[Solids],
    default: Callable[[], Array],
) -> None:
    """Warns where a paper's model that the user named gives a TC that cannot be right.

    `solids` are those of each zone. `default` gives the default model's TC, and is called only if
    there is a doubt.
    """
    papers = ("orlander", "fuchs", "gegenhuber", "geometric")
    is_named = np.isin(models_along(inputs.zones, profile.rock), papers)
    if not is_named.any():
        return
    low, high = np.hstack(
        [_bounds(s, profile.porosity[z.rows]) for s, z in zip(solids, inputs.zones, strict=True)]
    )
    too_low, too_high = is_named & (profile.tc < low), is_named & (profile.tc > high)
    clay_bears = np.concatenate([s.clay > s.config.orlander.clay_threshold for s in solids])
    astray = (profile.flags & Flag.EXTRAPOLATED > 0) | clay_bears & (
        profile.model == MODEL_CODES["orlander"]
    )
    astray &= is_named & ~np.isnan(profile.tc) & ~too_low & ~too_high
    if not any(any(_places(well, inputs, where)) for where in (too_low, too_high, astray)):
        return
    usual = default()
    astray &= np.abs(np.log(profile.tc / usual)) > np.log(_FAR)
    bounds = "than any mixture of that rock and its pores"
    for kind, where, fault in (
        (Kind.MODEL_OUTSIDE_ITS_ROCK, astray, "is far outside the rock that it was made for"),
        (Kind.TC_BEYOND_BOUNDS, too_low, f"gives less {bounds}"),
        (Kind.TC_BEYOND_BOUNDS, too_high, f"gives more {bounds}"),
    ):
        for model in papers:
            if places := list(_places(well, inputs, where & (profile.model == MODEL_CODES[model]))):
                _warn(well, kind, f"The model {model} {fault}", places, profile, usual)


def _bounds(solids: Solids, porosity: Array) -> Array:
    """The least and the most TC that the rock could have: the series and parallel bounds."""
    fluid, grain = solids.pore_filling.tc, solids.grain("tc")
    worst = np.where(is_rock(solids.rock, *WITH_CLAY), solids.minerals["clay"].tc, np.nan)
    low = wiener_bounds(
        np.minimum(porosity + _POROSITY_ERROR, 1), np.minimum(solids.tc, worst), fluid
    )[0]
    high = wiener_bounds(
        np.maximum(porosity - _POROSITY_ERROR, 0), np.maximum(solids.tc, grain), fluid
    )[1]
    return np.array([low, np.where(np.isnan(worst), np.nan, high)])


def _places(well: Well, inputs: ChainInputs, where: Array) -> Iterator[tuple[str, Array]]:
    """Each formation, or stretch outside any, in which the marked samples last, and those."""
    lasting = where & (running_mean(where, max(round(_LASTS / 2 / inputs.step), 1)) > 0.5)
    depth, least_gap = well.depth[well.order], _LASTS / well.depth_unit.factor
    for name, rows in formations_and_stretches(inputs.lithology.tops, depth, lasting, least_gap):
        at = rows[lasting[rows]]
        if len(at) * inputs.step >= _LASTS or (name and len(at) > len(rows) / 2):
            yield name, at


def _warn(
    well: Well,
    kind: Kind,
    text: str,
    places: list[tuple[str, Array]],
    profile: RockProfile,
    usual: Array,
) -> None:
    """Names the thickest places first, each with its harmonic mean TC and the default's."""
    depth, tc, texts = well.depth[well.order], profile.tc, []
    rock = ROCKS[np.bincount(profile.rock[np.concatenate([at for _, at in places])]).argmax() - 1]
    for name, at in sorted(places, key=lambda place: -len(place[1])):
        ours, theirs = (1 / np.nanmean(1 / each[at]) for each in (tc, first_known(usual, tc)))
        where = (
            f"{name}, " * bool(name)
            + f"{depth[at[0]]:.0f} to {depth[at[-1]]:.0f} {well.depth_unit.name}"
        )
        texts.append(f"{where} (TC {ours:.2f}, where the default gives {theirs:.2f})")
    warn(
        kind,
        f"{text} in {some_of(texts, _MOST_NAMED)}. Its values were kept.",
        f'Give that rock another model, as in models.{rock} = "auto".',
        tuple(sorted((float(depth[at[0]]), float(depth[at[-1]])) for _, at in places)),
    )
