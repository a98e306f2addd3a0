"""The benchmark's book in QuantLib, set up to be as quick as its ISDA engine allows.

One set of helpers and one contract for each maturity and coupon serve every name. Each bumped
discount curve is built once. A bump is one-sided, and reprices only the trades that it can move.
"""

from bisect import bisect_left

import numpy as np
import QuantLib as ql

from benchmarks.core_market import CREDIT_TENORS, OIS, RECOVERY, TODAY, TRADE_TENORS, Inputs, Results

BUMP = 1e-4
_RULE = ql.DateGeneration.CDS2015


def value(inputs: Inputs) -> Results:
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(TODAY)
    base, *bumped = _discount_curves(today)
    rates = ql.RelinkableYieldTermStructureHandle(base)
    quotes = [ql.SimpleQuote(0.01) for _ in CREDIT_TENORS]
    calendar = _calendar()
    engine = ql.IsdaCdsEngine(_credit_curve(today, quotes, rates, calendar), RECOVERY, rates)
    maturities = [ql.cdsMaturity(today, ql.Period(tenor), _RULE) for tenor in TRADE_TENORS]
    terms = list(zip(inputs.tenors.tolist(), inputs.coupons.tolist(), strict=True))
    contracts = {key: _contract(today, maturities[key[0]], key[1], calendar, engine) for key in set(terms)}

    # A trade depends on the quotes up to the first that outlasts it, and on their rates.
    pillars = [ql.cdsMaturity(today, ql.Period(tenor), _RULE) for tenor in CREDIT_TENORS]
    last_spread = [bisect_left(pillars, maturity) for maturity in maturities]
    last_rate = [bisect_left(base.dates()[1:], calendar.adjust(pillars[last])) for last in last_spread]

    size = len(terms)
    mtm, cs01, ir01 = np.zeros(size), np.zeros((size, len(quotes))), np.zeros((size, len(bumped)))

    def record(changes, bucket, trades, last_bucket):
        for trade in trades:
            if bucket <= last_bucket[terms[trade][0]]:
                changes[trade, bucket] = contracts[terms[trade]].NPV() - mtm[trade]

    for curve, spreads in enumerate(inputs.spreads.tolist()):
        trades = np.flatnonzero(inputs.curves == curve).tolist()
        for quote, spread in zip(quotes, spreads, strict=True):
            quote.setValue(spread)
        mtm[trades] = [contracts[terms[trade]].NPV() for trade in trades]
        # QuantLib is lazy: a bump that no trade is asked about refits nothing.
        for bucket, (quote, spread) in enumerate(zip(quotes, spreads, strict=True)):
            quote.setValue(spread + BUMP)
            record(cs01, bucket, trades, last_spread)
            quote.setValue(spread)
        for bucket, discount in enumerate(bumped):
            rates.linkTo(discount)
            record(ir01, bucket, trades, last_rate)
        rates.linkTo(base)

    accrual_start = ql.as_coupon(contracts[terms[0]].coupons()[0]).accrualStartDate()
    vod = 1 - RECOVERY - inputs.coupons * (today + 1 - accrual_start) / 360 - mtm
    notionals = inputs.notionals
    return Results(mtm * notionals, cs01 * notionals[:, None], ir01 * notionals[:, None], vod * notionals)


def _discount_curves(today):
    """The curve, then the curve with each quote bumped, each frozen as its discount factors."""
    index = ql.OvernightIndex("OIS", 0, ql.USDCurrency(), ql.WeekendsOnly(), ql.Actual360())
    quotes = [ql.SimpleQuote(rate) for rate in OIS.values()]
    helpers = [
        ql.OISRateHelper(2, ql.Period(tenor), ql.QuoteHandle(quote), index, telescopicValueDates=True)
        for tenor, quote in zip(OIS, quotes, strict=True)
    ]
    fitted = ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed())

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
    curve = ql.PiecewiseFlatHazardRate(today, helpers, ql.Actual365Fixed(), to_the_cent)
    return ql.DefaultProbabilityTermStructureHandle(curve)


def _contract(today, maturity, coupon, calendar, engine):
    """Bought protection on one unit. With no accrual rebate, its NPV is the full value."""
    schedule = ql.Schedule(
        today, maturity, ql.Period("3M"), calendar, ql.Following, ql.Unadjusted, _RULE, False
    )
    # QuantLib ignores the last period's day count, and so its extra day, where that is the only period.
    day_count = ql.Actual360(len(schedule) == 2)
    terms = (ql.Protection.Buyer, 1.0, coupon, schedule, ql.Following, day_count, True, True, today + 1)
    contract = ql.CreditDefaultSwap(*terms, ql.FaceValueClaim(), ql.Actual360(True), False, today)
    contract.setPricingEngine(engine)
    return contract
