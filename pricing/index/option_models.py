"""Four models of an index option. Each gives today's value, from the survivors' legs and the flat curves.

Black's formula scales with its forward and strike, so it is given amounts: spreads times the annuity.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.index.flat_curves import FlatCurves
from pricing.index.lognormal import expected_payoffs
from pricing.index.pool import Survivors
from pricing.options.black import OptionType, black


class IndexOptionModel(StrEnum):
    """The first three are O'Kane's (2008, chapter 11), and the last is Rutkowski's (2009)."""

    ARBITRAGE_FREE = "arbitrage_free"
    BLACK = "black"
    ADJUSTED_BLACK = "adjusted_black"
    RUTKOWSKI = "rutkowski"


class Exercise(NamedTuple):
    """What changes hands on exercise. `discount` is to the day when that settles. The arrays broadcast."""

    option: OptionType
    coupon: float
    pool: Survivors
    flat: FlatCurves
    discount: Floats

    @property
    def expected(self) -> Floats:
        """The holder's mean amount at settlement, were exercise compulsory: O'Kane's E[H] - G(K), signed."""
        return self.option.sign * (self._survivors_mean - self._net_strike)

    def arbitrage_free(self, deviation: float) -> Floats:
        """O'Kane (2008), section 11.4, with H(S) = loss + factor * upfront(S).

        His equation 11.2 leaves out the factor, which his example has.
        """
        factor = np.where(self.pool.factor > 0, self.pool.factor, 1.0)
        means, strikes = self._survivors_mean / factor, self._net_strike / factor
        payoffs = expected_payoffs(
            self.option.sign, means, strikes, deviation, self.flat.spreads, self.flat.upfronts
        )
        return self.discount * np.where(self.pool.factor > 0, factor * payoffs, np.maximum(self.expected, 0))

    def plain_black(self, deviation: float) -> Floats:
        """Equations 11.3 to 11.6, as for one name. Losses already fixed move the strike."""
        pool = self.pool
        strike = self.flat.strike_spread * pool.annuity + self.discount * (
            self._strike_on_defaulted - pool.loss
        )
        return black(self.option, pool.protection, strike, deviation) + self._for_payer(pool.front_end)

    def adjusted_black(self, deviation: float) -> Floats:
        """Section 11.7. In equation 11.9, survival is the strike curve's, which makes the strike G(K)."""
        pool = self.pool
        strike = self.coupon * pool.annuity + self.discount * self._net_strike
        return black(self.option, pool.protection + pool.front_end, strike, deviation)

    def rutkowski(self, deviation: float, collapse: float, recovery: float) -> Floats:
        """Rutkowski (2009), the market pricing formula: Black's on the loss-adjusted spread, plus C^L.

        Losses after which no name is left go to a payer for certain, and the rest are part of the spread.
        """
        pool = self.pool
        on_collapse = collapse * self.discount * (pool.loss + pool.factor * (1 - recovery))
        forward = pool.protection + pool.front_end + self.discount * pool.loss - on_collapse
        fixed = (1 - collapse) * self.discount * self._strike_on_defaulted
        strike = self.flat.strike_spread * pool.annuity + fixed
        return black(self.option, forward, strike, deviation) + self._for_payer(on_collapse)

    @property
    def _survivors_mean(self) -> Floats:
        """Equation 11.8 without H0: the losses still to come by expiry, and the upfront of the names left."""
        pool = self.pool
        return (pool.front_end + pool.protection - self.coupon * pool.annuity) / self.discount

    @property
    def _net_strike(self) -> Floats:
        return self.flat.strike_upfront - self.pool.loss

    @property
    def _strike_on_defaulted(self) -> Floats:
        """The exercise amount is on the whole notional, and the survivors' annuity covers only theirs."""
        return (1 - self.pool.factor) * self.flat.strike_upfront

    def _for_payer(self, amount: Floats) -> Floats:
        return amount * (self.option is OptionType.PAYER)
