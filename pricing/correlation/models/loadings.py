"""Names that survive a common amount Z with probability exp(-loading Z - own(loading)).

Each loading is solved for on the rule's own nodes, so every default probability comes back to rounding. The
nodes depend on no name, so the slopes are exact.
"""

from collections.abc import Callable

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.models.states import States
from pricing.correlation.models.transform_rule import Exponent, Rule
from pricing.errors import CalibrationError

Sloped = Callable[[Floats], tuple[Floats, Floats]]
"""From loadings to the cumulative hazards that they give, and the derivatives of those."""

_MOST_STEPS = 100
_COMPLEX_STEP = 1e-30


def sloped(exponent: Exponent) -> Sloped:
    """By a complex step, which is exact to rounding."""

    def both(loadings: Floats) -> tuple[Floats, Floats]:
        found = exponent(loadings + 1j * _COMPLEX_STEP)
        return found.real, found.imag / _COMPLEX_STEP

    return both


def no_own_hazard(loadings: Floats) -> tuple[Floats, Floats]:
    """The `own` of names that have only the common amount to survive."""
    return 0 * loadings, 0 * loadings


def solve_loadings(hazards_at: Sloped, hazards: Floats, start: Floats) -> Floats:
    """Where `hazards_at` gives `hazards`. It is concave, so Newton's steps rise to them from a low `start`.

    A step squares the relative gap. The last leaves only rounding in the default probability.
    """
    loadings, allowed = start, 1e-17 * hazards * np.expm1(np.minimum(hazards, 40.0)) + 1e-60
    for _ in range(_MOST_STEPS):
        found, slopes = hazards_at(loadings)
        loadings = np.maximum(loadings + (hazards - found) / slopes, 0.0)
        if (is_met := (hazards - found) ** 2 <= allowed).all():
            return loadings
    raise CalibrationError(f"no loading gives a name its cumulative hazard of {hazards[~is_met][0]:.6g}")


def loaded_states(rule: Rule, probabilities: Floats, own: Sloped, mean: float) -> States:
    """`mean` is about the cumulative hazard per unit of a small loading."""
    lowest, above = rule.nodes[0], rule.nodes - rule.nodes[0]
    moments = np.column_stack([rule.weights, rule.weights * above])

    def hazards_at(loadings: Floats) -> tuple[Floats, Floats]:
        (hazards, slopes), lost = own(loadings), np.expm1(-np.outer(loadings, above)) @ moments
        tilted = np.maximum(moments[:, 1].sum() + lost[:, 1], 0.0) / (1 + lost[:, 0])
        return hazards + loadings * lowest - np.log1p(lost[:, 0]), slopes + lowest + tilted

    targets = -np.log1p(-probabilities)
    loadings = solve_loadings(hazards_at, targets, targets / mean)
    hazards, slopes = own(loadings)
    exponents = -np.outer(loadings, rule.nodes) - hazards[:, None]
    by_loading = (rule.nodes + slopes[:, None]) * np.exp(exponents)
    return States(rule.weights, -np.expm1(exponents), by_loading / (by_loading @ rule.weights)[:, None])
