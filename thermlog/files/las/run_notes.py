"""What an output of `run` carries on to `heatflow` and `stress`: the well and its settings."""

import json
import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from msgspec.structs import astuple, replace

from thermlog.base.errors import InputError
from thermlog.records.measurements import Survey
from thermlog.records.well import Top, Well

_KEYS = ("file names", "position", "top", "survey", "station")


def well_notes(well: Well) -> Iterator[str]:
    """Each is a key and a JSON value."""
    entries: list[tuple[str, object]] = [("file names", well.file_names)]
    entries += [("position", well.position)] * bool(well.position)
    entries += [("top", astuple(top)) for top in well.tops]
    if survey := well.survey:
        stations = np.column_stack(
            [survey.along, survey.vertical, survey.inclination, survey.azimuth]
        )
        entries += [("survey", survey.source), *(("station", row) for row in stations.tolist())]
    return (f"{key}: {json.dumps(value)}" for key, value in entries)


def with_run_notes(well: Well) -> Well:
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
    """The config of each command that made the file, as TOML gives it, with files by name alone."""
    blocks: Iterator[Sequence[str]] = (
        well.provenance.get(name, ()) for name in ("run", "heatflow")
    )
    try:
        return [
            tomllib.loads("\n".join(b[b.index("config:") + 1 :])) for b in blocks if "config:" in b
        ]
    except tomllib.TOMLDecodeError:
        raise _edited(well) from None


def _edited(well: Well) -> InputError:
    return InputError(f"{well.source}: thermlog's notes in ~Other are damaged. Run it again.")
