"""The two legs against methods that share nothing with the kernels."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

from pricing import Cds, Side
from tests.pricing.markets import MARKETS
from tests.validation.reference import ISDA, Contract, Curve, Market

# Without holidays, which the reference and QuantLib are not given.
PEER_MARKETS = ["mixed", "negative hazard", "negative rates", "hazard offsets the rate", "distressed"]
PEER_MARKETS += ["2026-12-18", "2026-12-19", "2026-12-20", "2026-12-21", "2028-03-19"]


def knot_values(credit):
    rates = credit.rates
    return (
        {day: rates.discount(day) for day in rates.maturities},
        {day: credit.survival(day) for day in credit.maturities.values()},
    )


def legs(credit, maturity):
    protection = Cds(Side.BUY, 1.0, 0.0, maturity).mtm(credit)
    return protection, protection - Cds(Side.BUY, 1.0, 1.0, maturity).mtm(credit)


@pytest.mark.parametrize("name", PEER_MARKETS)
@pytest.mark.parametrize("days", [1, 2, 37, 400, 1500, 2200])
def test_the_legs_match_quadrature(name, days):
    credit = MARKETS[name].credit
    today, contract = credit.today, Contract(credit.today + timedelta(days))
    market = Market(ISDA, today, *(Curve(today, values) for values in knot_values(credit)), credit.recovery)
    expected = (market.protection(contract), market.annuity(contract))
    assert legs(credit, contract.maturity) == approx(expected, rel=1e-11, abs=1e-15)


def test_the_legs_match_simulated_defaults():
    credit, maturity = MARKETS["distressed"].credit, date(2030, 6, 20)
    today = credit.today
    discount, survival = (Curve(today, values) for values in knot_values(credit))
    paths = 400_000
    uniforms = (np.arange(paths) + np.random.default_rng(1).random(paths)) / paths
    defaults = np.interp(-np.log(uniforms), np.negative(survival.logs), survival.days)
    protection = (1 - credit.recovery) * discount.after(defaults) * (defaults <= (maturity - today).days)
    annuity = np.zeros(paths)
    for period in ISDA.periods(today, Contract(maturity)):
        start, end, payment = ((day - today).days for day in period)
        annuity += (defaults > end - 1) * (end - start) / 360 * discount.after(payment)
        during = (start - 1 < defaults) & (defaults <= end - 1)
        annuity += during * (defaults - start + 1.5) / 360 * discount.after(defaults)
    assert legs(credit, maturity) == approx((protection.mean(), annuity.mean()), rel=2e-5)


def quantlib_upfront(credit, trade):
    today = ql.Date.from_date(credit.today)
    ql.Settings.instance().evaluationDate = today
    rates, hazards = credit.rates, list(credit.hazards.values())
    discount = ql.DiscountCurve(
        [today, *map(ql.Date.from_date, rates.maturities)],
        [1.0, *map(rates.discount, rates.maturities)],
        ql.Actual365Fixed(),
    )
    survival = ql.HazardRateCurve(
        [today, *map(ql.Date.from_date, credit.maturities.values())],
        [hazards[0], *hazards],
        ql.Actual365Fixed(),
    )
    discount.enableExtrapolation()
    survival.enableExtrapolation()
    schedule = ql.MakeSchedule(
        today,
        ql.Date.from_date(trade.maturity),
        ql.Period("3M"),
        calendar=ql.WeekendsOnly(),
        convention=ql.Following,
        terminalDateConvention=ql.Unadjusted,
        rule=ql.DateGeneration.CDS,
    )
    terms = (ql.Protection.Buyer, trade.notional, 0.0, trade.coupon, schedule, ql.Following, ql.Actual360())
    settlement = ql.Date.from_date(rates.settlement_date)
    cds = ql.CreditDefaultSwap(
        *terms, True, True, today + 1, settlement, ql.FaceValueClaim(), ql.Actual360(True), True, today
    )
    curves = (ql.DefaultProbabilityTermStructureHandle(survival), ql.YieldTermStructureHandle(discount))
    cds.setPricingEngine(ql.IsdaCdsEngine(curves[0], credit.recovery, curves[1]))
    return cds.fairUpfront() * trade.notional


@pytest.mark.parametrize("name", ["par", "mixed", "negative rates", "distressed", "2026-12-18", "2026-12-21"])
@pytest.mark.parametrize("maturity", [date(2027, 6, 20), date(2030, 6, 20), date(2032, 9, 20)], ids=str)
def test_the_upfront_matches_quantlib_on_the_same_curves(name, maturity):
    """No maturity here is a Saturday, where QuantLib observes survival a day too late."""
    credit = MARKETS[name].credit
    trade = Cds(Side.BUY, 10e6, 0.01, maturity)
    assert trade.risk(credit).upfront == approx(quantlib_upfront(credit, trade), abs=0.01)


def test_a_seller_has_the_opposite_of_every_amount():
    credit, buyer = MARKETS["mixed"].credit, Cds(Side.BUY, 10e6, 0.01, date(2031, 6, 20))
    bought, sold = buyer.risk(credit), replace(buyer, side=Side.SELL).risk(credit)
    for name in ("mtm", "accrued", "upfront", "cs01", "gamma", "ir01", "rec01", "theta", "vod"):
        assert getattr(sold, name) == -getattr(bought, name) != 0
    assert (sold.par_spread, sold.rpv01) == (bought.par_spread, bought.rpv01)
