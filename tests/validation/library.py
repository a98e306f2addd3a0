"""The library behind the reference pricer's interface, so that one case can run on both."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pricing import Cds, CreditCurve, DiscountCurve, Side
from tests.validation.reference import ISDA


class Library:
    def coupons(self, today, contract):
        return _sold(replace(contract, coupon=1.0)).coupons(today)

    def swap(self, today, years, discount):
        """The library values no swap, so the reference does, on the library's curve."""
        return ISDA.swap(today, years, discount)

    def discount_curve(self, today, rates):
        return _rates(today, rates).discount

    def from_survival(self, today, rates, survival, recovery=0.4):
        return LibraryMarket(CreditCurve.from_survival(_rates(today, rates), survival, recovery))

    def from_spreads(self, today, rates, spreads, recovery=0.4):
        return LibraryMarket(CreditCurve.from_par_spreads(_rates(today, rates), spreads, recovery))


@dataclass(frozen=True)
class LibraryMarket:
    """All risk here is the library's analytic risk."""

    credit: CreditCurve

    def discount(self, day):
        return self.credit.rates.discount(day)

    def survival(self, day):
        return self.credit.survival(day)

    def mtm(self, contract):
        return _sold(contract).mtm(self.credit)

    def accrued(self, contract):
        return _sold(contract).risk(self.credit).accrued

    def default_payment(self, contract):
        risk = _sold(contract).risk(self.credit)
        return risk.vod + risk.clean_mtm

    def protection(self, contract):
        return -self.mtm(replace(contract, coupon=0.0))

    def annuity(self, contract):
        return self.mtm(replace(contract, coupon=1.0)) + self.protection(contract)

    def par_spread(self, maturity):
        return self.credit.par_spread(maturity)

    def swap_annuities(self):
        return self.credit.rates.sensitivities[1]

    def spread_risk(self, contracts):
        return self._buckets(contracts, "cs01_by_tenor")

    def rate_risk(self, contracts):
        return self._buckets(contracts, "ir01_by_tenor")

    def hedges(self, contracts):
        return self._buckets(contracts, "hedges")

    def rate_hedges(self, contracts):
        return self._buckets(contracts, "rate_hedges")

    def _buckets(self, contracts, measure):
        risks = (_sold(contract).risk(self.credit) for contract in contracts)
        return np.array([list(getattr(risk, measure).values()) for risk in risks])


def _sold(contract):
    return Cds(Side.SELL, 1.0, contract.coupon, contract.maturity, accrual_start=contract.start)


def _rates(today, rates):
    if rates.flat is not None:
        return DiscountCurve.flat(today, "USD", rates.flat)
    return DiscountCurve.from_quotes(
        today,
        "USD",
        deposits={f"{months}M": rate for months, rate in rates.deposits.items()},
        swaps={f"{years}Y": rate for years, rate in rates.swaps.items()},
        zeros={day: -math.log(z) * 365 / (day - today).days for day, z in (rates.factors or {}).items()},
    )


LIBRARY = Library()
