"""Base correlation for a bespoke portfolio, read at equivalent strikes of an index (O'Kane 2008, 20.9).

Strikes and losses count from each pool's loss so far. Expected losses run to the tranche's maturity.
"""

from enum import StrEnum

from scipy.optimize import brentq

from pricing.checks import as_choice
from pricing.correlation.losses.methods import Method
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.horizon import Horizon
from pricing.correlation.skew.surface import BaseCorrelation, Point, Reading, paired, refuse_fatal
from pricing.correlation.tranche import Tranche
from pricing.errors import PricingError

_STRIKE_STEP = 1e-7


class StrikeMapping(StrEnum):
    """Which of the index's strikes stands for a bespoke portfolio's."""

    NONE = "none"
    ATM = "atm"
    """The same multiple of the pool's expected loss."""
    TLP = "tlp"
    """The base tranche with the same share of the pool's expected loss, at one correlation for both."""


def mapped(
    index: Portfolio,
    surface: BaseCorrelation,
    bespoke: Portfolio,
    tranche: Tranche,
    *,
    mapping: StrikeMapping | str = StrikeMapping.TLP,
    method: Method = "recursion",
) -> Reading:
    """`surface` is the index's. Refuses a tranche that maps to where it rests on a failed quote."""
    mapping, day = as_choice("the mapping", StrikeMapping, mapping), tranche.maturity
    if index.rates.today != bespoke.rates.today:
        raise PricingError(
            f"the bespoke portfolio is on {bespoke.rates.today}: expected the index's {index.rates.today}"
        )
    pools = Horizon(index, day, method), Horizon(bespoke, day, method)
    attach, detach = (
        _equivalent(surface, *pools, each, mapping) for each in (tranche.attach, tranche.detach)
    )
    refuse_fatal(caveats := surface.caveats_at(day, attach, detach))

    def weights(strike: float, equivalent: float) -> dict[Point, float]:
        is_searched = mapping is StrikeMapping.TLP and pools[0].is_live(equivalent)
        gain = _feedback(surface, *pools, strike, equivalent) if is_searched else 1.0
        return {point: gain * weight for point, weight in surface.weights_at(day, equivalent).items()}

    return Reading(
        (surface.correlation(day, attach), surface.correlation(day, detach)),
        paired(weights(tranche.attach, attach), weights(tranche.detach, detach)),
        (attach, detach),
        caveats,
    )


def _equivalent(
    surface: BaseCorrelation, index: Horizon, bespoke: Horizon, strike: float, mapping: StrikeMapping
) -> float:
    """The index's strike. One that needs no correlation goes to an end of the pool."""
    if mapping is StrikeMapping.NONE:
        return strike
    if not bespoke.is_live(strike):
        return float(strike > sum(bespoke.ends) / 2)
    for what, pool in (("index", index), ("bespoke portfolio", bespoke)):
        if not pool.expected_loss > 0:
            raise PricingError(f"the {what} has no expected loss by {pool.day}, so no strike is equivalent")
    if mapping is StrikeMapping.ATM:
        ratio = index.expected_loss / bespoke.expected_loss
        return min(index.ends[0] + (strike - bespoke.ends[0]) * ratio, 1.0)

    def excess(equivalent: float) -> float:
        correlation = surface.correlation(index.day, equivalent)
        return _proportion(index, equivalent, correlation) - _proportion(bespoke, strike, correlation)

    lowest, highest = index.ends
    if excess(highest) <= 0:  # to rounding, the base tranche holds all of the loss
        return highest
    return lowest if excess(lowest) >= 0 else float(brentq(excess, lowest, highest, xtol=1e-13, maxiter=500))


def _proportion(pool: Horizon, strike: float, correlation: float) -> float:
    return pool.loss(strike, correlation) / pool.expected_loss


def _feedback(
    surface: BaseCorrelation, index: Horizon, bespoke: Horizon, strike: float, equivalent: float
) -> float:
    """A point moves the correlation, which moves the equivalent strike K, which moves the correlation again.

    That multiplies the move by 1 / (1 + slope * (dP/dc - dQ/dc) / (dP/dK)), with P and Q the index's and the
    bespoke's proportions, c the correlation, and `slope` the surface's in K.
    """
    if not (slope := surface.slope(index.day, equivalent)):
        return 1.0
    correlation = surface.correlation(index.day, equivalent)
    low, high = max(equivalent - _STRIKE_STEP, 0.0), min(equivalent + _STRIKE_STEP, 1.0)
    by_strike = (_proportion(index, high, correlation) - _proportion(index, low, correlation)) / (high - low)
    by_correlation = (
        index.by_correlation(equivalent, correlation) / index.expected_loss
        - bespoke.by_correlation(strike, correlation) / bespoke.expected_loss
    )
    total = by_strike + slope * by_correlation
    return by_strike / total if total else 1.0
