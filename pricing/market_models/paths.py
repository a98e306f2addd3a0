"""Simulated one-period spreads with their annuities, and the contracts that can be valued on them."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from pricing.arrays import Floats
from pricing.checks import as_choice, check_spread
from pricing.estimates import Estimate
from pricing.market_models.periods import ForwardPeriods
from pricing.options import OptionType


@dataclass(frozen=True, eq=False)
class SpreadPaths:
    """Arrays are (paths, dates, periods), on the start date of each period. A spread is fixed on its own.

    `annuities` are over the numeraire, in today's money. So they and their products with `spreads` are
    martingales, and the mean of any multiple of them is a value today, lost in an earlier default.
    """

    periods: ForwardPeriods
    spreads: Floats
    annuities: Floats

    def legs(self, start: date, maturity: date) -> tuple[Floats, Floats]:
        """(paths,) each: the protection and the annuity of a CDS, as they stand on its start date."""
        span = self.periods.between(start, maturity)
        annuities, spreads = self.annuities[:, span.start, span], self.spreads[:, span.start, span]
        return (annuities * spreads).sum(axis=1), annuities.sum(axis=1)

    def option(self, option: OptionType | str, expiry: date, maturity: date, strike: float) -> Estimate:
        """Today's value of a knockout option on the CDS between two of the dates, per unit notional."""
        sign = as_choice("the option", OptionType, option).sign
        check_spread("the strike", strike)
        protection, annuity = self.legs(expiry, maturity)
        return Estimate.of(np.maximum(sign * (protection - strike * annuity), 0))
