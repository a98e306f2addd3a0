"""The benchmark's book in QuantLib, set up to be as quick as its ISDA engine allows.

QuantLib has no analytic buckets, and most of its time goes into the bootstrap. So each curve is fitted once.
Its hazard rates and the rate quotes are then bumped one way with no refit, and the par spreads' Jacobian
turns those changes into buckets. One set of helpers, one contract for each maturity and one set of bumped
discount curves serve every name. A bump reprices only the contracts that it can move.
"""

from bisect import bisect_left

import numpy as np
import QuantLib as ql

from benchmarks.core_market import CREDIT_TENORS, OIS, RECOVERY, TODAY, TRADE_TENORS, Inputs, Results

BUMP, BASIS_POINT = 1e-7, 1e-4
_RULE = ql.DateGeneration.CDS2015


def value(inputs: Inputs) -> Results:
    market, size = _Market(), len(inputs.notionals)
    mtm, cs01, ir01 = np.empty(size), np.empty((size, len(CREDIT_TENORS))), np.empty((size, len(OIS)))
    for curve, spreads in enumerate(inputs.spreads.tolist()):
        trades = np.flatnonzero(inputs.curves == curve)
        mtm[trades], cs01[trades], ir01[trades] = market.risk(
            spreads, inputs.tenors[trades], inputs.coupons[trades]
        )
    vod = 1 - RECOVERY - inputs.coupons * market.accrued - mtm
    notionals = inputs.notionals
    return Results(mtm * notionals, cs01 * notionals[:, None], ir01 * notionals[:, None], vod * notionals)


class _Market:
    """A state is the market as it is, then with each hazard rate bumped, then with each rate quote."""

    def __init__(self):
        today = ql.Settings.instance().evaluationDate = ql.Date.from_date(TODAY)
        calendar = _calendar()
        self._base, *self._bumped = _discount_curves(today)
        self._quotes = [ql.SimpleQuote(0.01) for _ in CREDIT_TENORS]
        self._fitted = _credit_curve(today, self._quotes, ql.YieldTermStructureHandle(self._base), calendar)
        self._rates = ql.RelinkableYieldTermStructureHandle(self._base)
        self._credit = ql.RelinkableDefaultProbabilityTermStructureHandle()
        engine = ql.IsdaCdsEngine(self._credit, RECOVERY, self._rates)
        maturities = [ql.cdsMaturity(today, ql.Period(tenor), _RULE) for tenor in TRADE_TENORS]
        self._contracts = [_contract(today, maturity, calendar, engine) for maturity in maturities]
        pillars = [ql.cdsMaturity(today, ql.Period(tenor), _RULE) for tenor in CREDIT_TENORS]
        self._pillars = [maturities.index(pillar) for pillar in pillars]
        self._last_hazard = [bisect_left(pillars, maturity) for maturity in maturities]
        self._last_rate = [bisect_left(self._base.dates()[1:], calendar.adjust(day)) for day in maturities]
        self.accrued = (today + 1 - ql.as_coupon(self._contracts[0].coupons()[0]).accrualStartDate()) / 360
        by_state = [self._base] * (1 + len(pillars)) + self._bumped
        self._rebates = self.accrued * np.array(
            [each.discount(calendar.advance(today, 3, ql.Days)) for each in by_state]
        )

    def risk(self, spreads, tenors, coupons):
        """The value and both kinds of bucket, per unit of bought protection."""
        protection, annuity = self._legs(spreads, {*tenors.tolist(), *self._pillars})
        values = protection[tenors] - coupons[:, None] * annuity[tenors]
        par = protection[self._pillars] / (annuity[self._pillars] - self._rebates)
        value_by_hazard, value_by_rate = np.hsplit(values[:, 1:] - values[:, :1], [len(spreads)])
        par_by_hazard, par_by_rate = np.hsplit(par[:, 1:] - par[:, :1], [len(spreads)])
        by_spread = np.linalg.solve(par_by_hazard.T, value_by_hazard.T).T
        by_rate = (value_by_rate - by_spread @ par_by_rate) / BUMP
        return values[:, 0], by_spread * BASIS_POINT, by_rate * BASIS_POINT

    def _legs(self, spreads, tenors):
        """Protection and annuity of the contracts at `tenors`: (2, TRADE_TENORS, states)."""
        for quote, spread in zip(self._quotes, spreads, strict=True):
            quote.setValue(spread)
        dates, hazards = zip(*self._fitted.nodes(), strict=True)
        legs = np.zeros((2, len(self._contracts), len(self._rebates)))

        def reprice(state, moved):
            for tenor in moved:
                contract = self._contracts[tenor]
                legs[0, tenor, state], legs[1, tenor, state] = (
                    contract.defaultLegNPV(),
                    -contract.couponLegNPV(),
                )

        frozen = ql.HazardRateCurve(dates, hazards, self._fitted.dayCounter())
        self._credit.linkTo(frozen)
        reprice(slice(None), tenors)
        for bucket, discount in enumerate(self._bumped):
            if moved := [tenor for tenor in tenors if bucket <= self._last_rate[tenor]]:
                self._rates.linkTo(discount)
                reprice(1 + len(spreads) + bucket, moved)
        self._rates.linkTo(self._base)
        for bucket in range(len(spreads)):
            bumped = [hazard + BUMP * (max(node, 1) == bucket + 1) for node, hazard in enumerate(hazards)]
            self._credit.linkTo(ql.HazardRateCurve(dates, bumped, frozen.dayCounter()))
            reprice(1 + bucket, [tenor for tenor in tenors if bucket <= self._last_hazard[tenor]])
        return legs


def _discount_curves(today):
    """The curve, then the curve with each quote bumped, each frozen as its discount factors."""
    index = ql.OvernightIndex("OIS", 0, ql.USDCurrency(), ql.WeekendsOnly(), ql.Actual360())
    quotes = [ql.SimpleQuote(rate) for rate in OIS.values()]
    helpers = [
        ql.OISRateHelper(2, ql.Period(tenor), ql.QuoteHandle(quote), index, telescopicValueDates=True)
        for tenor, quote in zip(OIS, quotes, strict=True)
    ]
    fitted = ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed(), ql.IterativeBootstrap(1e-15))

    def frozen():
        return ql.DiscountCurve(*zip(*fitted.nodes(), strict=True), ql.Actual365Fixed())

    curves = [frozen()]
    for quote, rate in zip(quotes, OIS.values(), strict=True):
        quote.setValue(rate + BUMP)
        curves.append(frozen())
        quote.setValue(rate)
    return curves


def _calendar():
    """ISDA's NYM, which has one holiday in the book's ten years."""
    calendar = ql.BespokeCalendar("NYM")
    calendar.addWeekend(ql.Saturday)
    calendar.addWeekend(ql.Sunday)
    calendar.addHoliday(ql.Date(20, 6, 2033))
    return calendar


def _credit_curve(today, quotes, rates, calendar):
    # With any settlement days, a helper would rebate a day too much.
    dates = (0, calendar, ql.Quarterly, ql.Following, _RULE, ql.Actual360())
    model = (True, True, ql.Date(), ql.Actual360(True), True, ql.CreditDefaultSwap.ISDA)
    helpers = [
        ql.SpreadCdsHelper(ql.QuoteHandle(quote), ql.Period(tenor), *dates, RECOVERY, rates, *model)
        for tenor, quote in zip(CREDIT_TENORS, quotes, strict=True)
    ]
    to_the_cent = ql.IterativeBootstrap(1e-10)
    return ql.PiecewiseFlatHazardRate(today, helpers, ql.Actual365Fixed(), to_the_cent)


def _contract(today, maturity, calendar, engine):
    """Bought protection on one unit, at a coupon of one and with no accrual rebate."""
    schedule = ql.Schedule(
        today, maturity, ql.Period("3M"), calendar, ql.Following, ql.Unadjusted, _RULE, False
    )
    # QuantLib ignores the last period's day count, and so its extra day, where that is the only period.
    day_count = ql.Actual360(len(schedule) == 2)
    terms = (ql.Protection.Buyer, 1.0, 1.0, schedule, ql.Following, day_count, True, True, today + 1)
    contract = ql.CreditDefaultSwap(*terms, ql.FaceValueClaim(), ql.Actual360(True), False, today)
    contract.setPricingEngine(engine)
    return contract
