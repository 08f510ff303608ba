"""Two-phase mixing laws (Orlander et al. 2018, Appendix A).

Porosity is a fraction, 0 to 1; conductivities are in W/(m K).
"""

import numpy as np

from thermlog.base.arrays import Array, Values


def geometric_mean(porosity: Values, solid: Values, fluid: Values) -> Array:
    """Equation A-1.

    >>> float(geometric_mean(0.5, solid=4.0, fluid=1.0))
    2.0
    """
    return np.asarray(fluid**porosity * solid ** (1 - porosity))


def wiener_bounds(porosity: Values, solid: Values, fluid: Values) -> tuple[Array, Array]:
    """Layers in series and in parallel: lower and upper bound of any mixture (A-2, A-3)."""
    series = 1 / (porosity / fluid + (1 - porosity) / solid)
    return np.asarray(series), np.asarray(porosity * fluid + (1 - porosity) * solid)


def hashin_shtrikman_bounds(porosity: Values, solid: Values, fluid: Values) -> tuple[Array, Array]:
    """Lower and upper bound of an isotropic mixture (A-4, A-5), whichever phase conducts better.

    As printed they hold for a solid that conducts better, though the text says the reverse.
    """

    def coated_by(host: Values) -> Values:
        return 1 / (porosity / (fluid + 2 * host) + (1 - porosity) / (solid + 2 * host)) - 2 * host

    wet, firm = coated_by(fluid), coated_by(solid)
    return np.asarray(np.minimum(wet, firm)), np.asarray(np.maximum(wet, firm))
