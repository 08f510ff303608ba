"""The notes in ~Other through which `run` passes a well on to `heatflow` and `stress`.

They hold the well's file names, position, tops and survey, and the config that was used.
"""

import json
import re
import tomllib
from collections.abc import Iterator, Sequence
from copy import deepcopy
from functools import lru_cache
from typing import Any

import numpy as np
from msgspec.structs import astuple, replace

from thermlog.base.errors import InputError
from thermlog.records.measurements import Survey
from thermlog.records.well import Top, Well
from thermlog.summaries.base import from_json, plain
from thermlog.summaries.header import HeaderFacts

_KEYS = ("file names", "position", "top", "survey", "station")
_FACTS = "header: "


def well_notes(well: Well) -> Iterator[str]:
    """Lines of the form "key: JSON value" for the well's file names, position, tops and survey."""
    entries: list[tuple[str, object]] = [("file names", well.file_names)]
    entries += [("position", well.position)] * bool(well.position)
    entries += [("top", astuple(top)) for top in well.tops]
    if survey := well.survey:
        stations = np.column_stack(
            [survey.along, survey.vertical, survey.inclination, survey.azimuth]
        )
        entries += [("survey", survey.source), *(("station", row) for row in stations.tolist())]
    yield from (f"{key}: {json.dumps(value)}" for key, value in entries)
    # The one header of a merged well does not show which of its files stated what.
    if well.facts and (well.part_headers or plain(well.facts) != plain(HeaderFacts())):
        yield _FACTS + json.dumps(plain(well.facts))


def recorded_facts(well: Well) -> HeaderFacts | None:
    """What `run` found in the well's headers; None if it recorded nothing."""
    lines = (line for line in well.provenance.get("run", ()) if line.startswith(_FACTS))
    try:
        return next((from_json(x.removeprefix(_FACTS).encode(), HeaderFacts) for x in lines), None)
    except ValueError:
        raise _edited(well) from None


def with_run_notes(well: Well) -> Well:
    """The well with the file names, position, tops and survey that `well_notes` recorded."""
    if not well.provenance:
        return well
    found: dict[str, list[Any]] = {key: [] for key in _KEYS}
    try:
        for line in well.provenance.get("run", ()):
            key, _, value = line.partition(": ")
            if key in found:
                found[key].append(json.loads(value))
        # Version 0.1.0 did not record the name, but its outputs are named after it.
        names = found["file names"] or [[re.sub(r"(?<=.)_(tc|temp|stress)$", "", well.path.stem)]]
        return replace(
            well,
            facts=recorded_facts(well),
            first_names=tuple(names[0]),
            position=dict(*found["position"]),
            tops=tuple(Top(*each) for each in found["top"]) or well.tops,
            survey=Survey(found["survey"][0], *np.array(found["station"]).T)
            if found["station"]
            else None,
        )
    except (ValueError, TypeError, IndexError):
        raise _edited(well) from None


def recorded_settings(well: Well) -> list[dict[str, Any]]:
    """The configs that `run` and then `heatflow` recorded in the file, as TOML tables.

    A key that names a file holds its name without the folder.
    """
    blocks: Iterator[Sequence[str]] = (
        well.provenance.get(name, ()) for name in ("run", "heatflow")
    )
    try:
        texts = ("\n".join(b[b.index("config:") + 1 :]) for b in blocks if "config:" in b)
        return [deepcopy(_toml(text)) for text in texts]
    except tomllib.TOMLDecodeError:
        raise _edited(well) from None


_toml = lru_cache(8)(tomllib.loads)  # the wells of a batch share their config


def _edited(well: Well) -> InputError:
    return InputError(f"{well.source}: thermlog's notes in ~Other are damaged. Run it again.")
