"""Friction angle and cohesion from the peaks of triaxial tests."""

import numpy as np

from thermlog.base.arrays import first_known
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.physics.stress import mean_and_deviatoric, mohr_coulomb
from thermlog.records.measurements import Measurements, left_out
from thermlog.records.summaries.lab import FailureLine, Peaks

_WRITE_ZERO = "Give it on every row, as 0 where there was none."


def strength(name: str, tests: Measurements) -> FailureLine:
    """The Mohr-Coulomb failure line of a set of tests: friction angle in degrees, cohesion in MPa.

    The deviatoric stress q at each peak is regressed on the mean effective stress p' (Orlander
    2018, thesis, eq. 4.2). Pore pressure is subtracted if the table has it; otherwise the stresses
    are taken to be effective already.
    """
    blank = tests.gaps("pore")
    left_out(tests, blank, "pore pressure", "the line", _WRITE_ZERO)
    pore = first_known(tests["pore"], 0)
    radial = tests["confining"] - pore
    axial = first_known(tests["axial"] - pore, radial + tests["deviator"])
    if (wrong := ~blank & ~((axial > radial) & (radial >= 0))).any():
        raise InputError(
            f"{tests.source}, line {tests.lines[int(wrong.argmax())]}: a test needs a peak axial "
            "stress above its confining stress, and that no less than the pore pressure."
        )
    axial, radial = axial[~blank], radial[~blank]
    mean, deviatoric = mean_and_deviatoric(axial, radial, radial)
    varied = len(set(radial)) > 1 and np.ptp(mean) > 0
    slope, intercept = np.polyfit(mean, deviatoric, 1) if varied else (np.nan, np.nan)
    if not 0 <= slope < 3:
        raise InputError(
            f"{tests.source}: {name} gives no failure line. It takes tests at two or more "
            "confining stresses, with strength that rises with them."
            + (f" {tests.place(blank)}: no pore pressure. {_WRITE_ZERO}" if blank.any() else "")
        )
    angle, cohesion = mohr_coulomb(slope, intercept)
    if cohesion < -1e-9:
        warn(Kind.NO_LINE, f"{name}: cohesion is negative, so the line fails at low stress.")
    peaks = Peaks(mean.tolist(), deviatoric.tolist())
    return FailureLine(name, angle, cohesion, slope, intercept, len(mean), peaks)
