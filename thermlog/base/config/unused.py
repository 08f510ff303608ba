"""Names the settings that were given and never read. `kinds.watching` gathers what was read."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from thermlog.base.config.build import build_config, declared_keys, leaves, override
from thermlog.base.config.keys import PATH_KEYS, Config
from thermlog.base.config.kinds import ANYTHING, Read, watching
from thermlog.base.notices import Kind, Notice, notice, some_of

# The keys that are meant for one command, even in a config file that several share.
_OF_RUN = (
    *("model", "models", "rock", "state", "scales", "screen", "shale", "porosity", "brine"),
    *("biot", "orlander", "fuchs", "gegenhuber", "fixed", "output", "core"),
)
_OWN = {
    **dict.fromkeys(("run", "interpret"), _OF_RUN),
    **dict.fromkeys(("heatflow", "fit_field"), ("heatflow", "insitu")),
    "stress": ("stress",),
}
# The keys that a command records in its output, from which a later one takes them.
_PASSED_ON = {
    "run": ("heatflow", "insitu", "stress", "datum", "header", "depth_unit", "minerals"),
    "heatflow": ("datum", "header"),
}
_MOST_NAMED = 12


def unused_settings(
    command: str,
    given: Mapping[str, Any],
    in_call: Collection[str],
    read: Collection[Read],
    is_batch: bool = False,
) -> list[Notice]:
    """At most one warning of each kind on the keys of the nested table `given` that went unread.

    `in_call` names the keys that come from no file. A file may serve other commands, and other
    wells too unless this is a batch, so what it holds for those gets only a note.
    """
    if ANYTHING in read:
        return []
    of_others = Kind.SETTING_LEFT_TO_FIT if command == "predict" else Kind.SETTING_FOR_OTHERS
    found: dict[Kind, dict[str, str]] = {}
    for key, place, well, reads in _settings(given):
        if reads.issubset(read):
            continue
        is_called = is_among("interval" if place else key, in_call)
        is_passed_on = is_among(key, _PASSED_ON.get(command, ())) and not _names_file(key)
        if is_called:
            kind = Kind.SETTING_PASSED_ON if is_passed_on else Kind.SETTING_UNUSED
        elif not place and reads == _reads_of(Config(), key.split(".")):
            continue  # a file that spells out a default asks for nothing
        elif is_among(key, _OWN.get(command, ())) and (is_batch or not well):
            kind = Kind.SETTING_UNUSED
        else:
            kind = of_others
        found.setdefault(kind, {})[key + place] = key
    return [_notice(kind, command, keys) for kind, keys in found.items()]


def is_among(key: str, keys: Iterable[str]) -> bool:
    """Whether a dotted key is one of these, or lies below one."""
    return any(f"{key}.".startswith(f"{each}.") for each in keys)


def _names_file(key: str) -> bool:
    return tuple(key.split(".")) in PATH_KEYS


def _settings(given: Mapping[str, Any]) -> Iterator[tuple[str, str, str, set[Read]]]:
    """Each given key, its interval in words, that interval's well, and what reading it records."""
    config = build_config(given)
    scopes = [("", "", config, {key: given[key] for key in given if key != "interval"})]
    for number, each in enumerate(config.interval, 1):
        place = f" in interval {each.name or each.formation or each.well or number}"
        scopes.append((place, each.well, override(config, each.settings), each.settings))
    for place, well, own, table in scopes:
        for path, _ in leaves(table):
            yield ".".join(path), place, well, _reads_of(own, path)


def _reads_of(config: Config, path: Iterable[str]) -> set[Read]:
    value: Any = config
    with watching() as read:
        for part in path:
            value = value.get(part) if isinstance(value, dict) else getattr(value, part, None)
    return read


def _notice(kind: Kind, command: str, keys: Mapping[str, str]) -> Notice:
    """The warning on some keys. `keys` gives each one's dotted name by its name in the text."""
    text = f"Not used by {command}: {some_of(list(keys), _MOST_NAMED)}."
    if kind is Kind.SETTING_PASSED_ON:
        return notice(kind, text, "It is kept in the output, for later commands.")
    if command == "predict":
        remedy = (
            "A planned well takes its TC, laws and heat flow from the fit: set those for `run` or "
            "`heatflow`. Give its datum in the table of planned wells, or with --set."
        )
        return notice(kind, text, remedy)
    if kind is Kind.SETTING_FOR_OTHERS:
        return notice(kind, text, "It may be for another step or well.")
    remedy = "It is for another command, method or input, or is overruled."
    for key, annotation, _ in declared_keys(Config):
        if {key} == set(keys.values()):
            remedy += f" Its meaning: {annotation.__metadata__[-1].description}"
    return notice(kind, text, remedy)
