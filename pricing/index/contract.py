"""One index trade and its risk, for use by hand."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.cds import BookRisk, Cds, CdsBook, CdsRisk, CreditCurve, Side
from pricing.checks import check_positive
from pricing.dates import Schedule
from pricing.errors import PricingError
from pricing.index.constituents import Constituents, weighted


@dataclass(frozen=True, eq=False)
class NameRisk:
    """From the holder's side: (names,), or (names, pillars) by each name's own pillars, padded with zeros.

    On a default the name's own value leaves the index, and the basis stays.
    """

    cs01: Floats
    vod: Floats
    cs01_by_tenor: Floats
    hedges: Floats


@dataclass(frozen=True, slots=True)
class Index:
    """A CDX or iTraxx contract. `notional` is before any default, and `factor` is the share that survives."""

    side: Side
    notional: float
    coupon: float
    maturity: date
    factor: float = 1.0

    def __post_init__(self) -> None:
        check_positive("the index factor", self.factor, 1, "a share above zero, such as 0.992")
        object.__setattr__(self, "side", Cds(self.side, self.notional, self.coupon, self.maturity).side)

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.maturity)

    def mtm(self, credit: CreditCurve) -> float:
        """On the index's own curve, whose quotes are per unit of surviving notional."""
        return self._surviving.mtm(credit)

    def risk(self, credit: CreditCurve) -> CdsRisk:
        """As one name on the index's own curve. So `vod` is for the default of every name at once."""
        return self._surviving.risk(credit)

    def risk_by_name(self, constituents: Constituents, weights: ArrayLike) -> NameRisk:
        """As one CDS on each constituent, for its share of the surviving notional."""
        curves, shares = weighted(constituents, weights)
        notionals, names = self.side.sign * self.notional * self.factor * shares, np.arange(len(curves))
        zeros, coupons = np.zeros_like(names), np.full(len(names), self.coupon)
        risk = BookRisk(
            CdsBook([self.schedule], names, zeros, notionals, coupons, zeros, zeros.astype(float)), curves
        )
        if (overflows := np.isnan(risk.mtm) & (shares > 0)).any():
            raise PricingError(f"the value of constituent {overflows.argmax()} overflows by {self.maturity}")
        measures = risk.cs01, risk.vod, risk.cs01_by_tenor, risk.hedges
        for measure in measures:
            measure[shares == 0] = 0.0
        return NameRisk(*measures)

    @property
    def _surviving(self) -> Cds:
        return Cds(self.side, self.notional * self.factor, self.coupon, self.maturity)
