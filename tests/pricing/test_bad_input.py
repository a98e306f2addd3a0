"""Bad input is refused by name. It never crashes, warns or gives NaN."""

import math
import random
from dataclasses import asdict, replace
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest

from pricing import (
    Cds,
    CreditCurve,
    DiscountCurve,
    NegativeHazard,
    ParSpread,
    Price,
    PricingError,
    QuotedSpread,
    Side,
    Upfront,
    convert_quote,
)
from pricing.cds import BookRisk, CdsBook, CurveSet, QuoteTable
from pricing.dates import Schedule, standard_maturity
from tests.pricing.markets import MARKETS, TODAY, Market, par

NOON = datetime(2031, 6, 20, 12, tzinfo=UTC)
CREDIT = MARKETS["par"].credit
RATES, TABLE = CREDIT.rates, CREDIT.curve_set.quotes
TRADE = Cds(Side.BUY, 10e6, 0.01, date(2031, 6, 20))
BOOK = CdsBook.of_one(TRADE.schedule, 10e6, 0.01)


def rates(currency="USD", today=TODAY, **quotes):
    return DiscountCurve.from_quotes(today, currency, **quotes)


def credit(quote, tenor="5Y", recovery=0.4, **options):
    return CreditCurve.from_quotes(RATES, {tenor: quote}, recovery, **options)


ONE_PERCENT = ParSpread(0.01)
REFUSALS = [
    ("unknown currency 'XYZ'", lambda: rates("XYZ", ois={"1Y": 0.04})),
    ("CAD has no conventions for ois", lambda: rates("CAD", ois={"1Y": 0.04})),
    ("no USD rate quote", lambda: rates()),
    ("no USD rate quote", lambda: rates(zeros={TODAY: 0.04})),
    ("1Y ois rate is nan", lambda: rates(ois={"1Y": math.nan})),
    ("1Y zero rate is 4.1: expected a decimal", lambda: rates(zeros={"1Y": 4.1})),
    ("1Y ois rate is '4%'", lambda: rates(ois={"1Y": "4%"})),
    ("fits the 30Y ois", lambda: rates(ois={"10Y": 0.01, "30Y": 0.9})),
    ("keep one", lambda: rates(ois={"1Y": 0.04}, deposits={"12M": 0.04})),
    ("up to 100 years", lambda: rates(ois={"999Y": 0.04})),
    ("5 is not a tenor", lambda: rates(ois={5: 0.04})),
    ("no time of day", lambda: rates(today=NOON, ois={"1Y": 0.04})),
    ("valuation date is '2026-11-12'", lambda: rates(today="2026-11-12", ois={"1Y": 0.04})),
    ("1970 to 2199", lambda: rates(today=date.max, ois={"1Y": 0.04})),
    ("no time of day", lambda: RATES.discount(NOON)),
    ("before the curve's date", lambda: RATES.discount(date(2020, 1, 1))),
    ("a forward rate for each", lambda: replace(RATES, forwards=np.zeros(1))),
    ("no 2Y quote", lambda: RATES.shifted({"2Y": 0.01})),
    ("no quote matures after", lambda: CreditCurve.from_quotes(RATES, {})),
    ("no quote matures after", lambda: credit(ONE_PERCENT, TODAY)),
    ("no negative spread", lambda: credit(ParSpread(-0.01))),
    ("finite numbers", lambda: credit(ParSpread(math.nan))),
    ("finite numbers", lambda: credit(ParSpread(None))),
    ("finite numbers", lambda: credit(QuotedSpread(0.01, math.inf))),
    ("finite numbers", lambda: credit(Price(math.nan, 0.01))),
    ("expected ParSpread", lambda: credit(0.01)),
    ("fits 5Y", lambda: credit(ParSpread(1e300))),
    ("fits 5Y, at 40% recovery", lambda: credit(Upfront(0.7, 0.05))),
    ("at 100% recovery", lambda: credit(ONE_PERCENT, recovery=1)),
    ("at 100% recovery", lambda: credit(Upfront(-0.1, 0.05), recovery=1)),
    ("a recovery of 40", lambda: credit(ONE_PERCENT, recovery=40)),
    ("a recovery of nan", lambda: credit(ONE_PERCENT, recovery=math.nan)),
    ("recoveries are", lambda: credit(ONE_PERCENT, recovery="40%")),
    ("'5 years' is not a tenor", lambda: credit(ONE_PERCENT, "5 years")),
    ("whole quarters", lambda: credit(ONE_PERCENT, "1M")),
    ("up to 100 years", lambda: credit(ONE_PERCENT, "9999M")),
    ("no time of day", lambda: credit(ONE_PERCENT, NOON)),
    ("allow or floor or reject", lambda: credit(ONE_PERCENT, negative_hazard="ignore")),
    ("quarterly or semiannual", lambda: credit(ONE_PERCENT, roll="monthly")),
    ("date or currency differs", lambda: credit(ONE_PERCENT, conversion=RATES.tomorrow)),
    ("survival to 5Y is 1.2", lambda: CreditCurve.from_survival(RATES, {"5Y": 1.2})),
    ("survival to 5Y is 0", lambda: CreditCurve.from_survival(RATES, {"5Y": 0})),
    ("100% recovery", lambda: CreditCurve.from_survival(RATES, {"5Y": 0.9}, 1.0)),
    ("no time of day", lambda: CREDIT.survival(NOON)),
    ("matured on", lambda: CREDIT.par_spread(TODAY)),
    ("shift is nan", lambda: CREDIT.widened(math.nan)),
    ("coupon is nan", lambda: convert_quote(RATES, "5Y", ONE_PERCENT, coupon=math.nan)),
    ("no time of day", lambda: standard_maturity(NOON, "5Y")),
    ("buy or sell", lambda: replace(TRADE, side="long")),
    ("notional is -1", lambda: replace(TRADE, notional=-1)),
    ("notional is nan", lambda: replace(TRADE, notional=math.nan)),
    ("coupon is 100: expected a decimal", lambda: replace(TRADE, coupon=100)),
    ("no time of day", lambda: replace(TRADE, maturity=NOON)),
    ("maturity is '5Y'", lambda: replace(TRADE, maturity="5Y")),
    ("1970 to 2199", lambda: replace(TRADE, maturity=date.max)),
    ("no time of day", lambda: replace(TRADE, trade_date=NOON)),
    ("needs a trade_date", lambda: replace(TRADE, upfront_paid=1.0)),
    ("upfront_paid is nan", lambda: replace(TRADE, trade_date=TODAY, upfront_paid=math.nan)),
    ("every 5 months", lambda: replace(TRADE, coupon_months=5)),
    ("following or", lambda: replace(TRADE, adjustment="preceding")),
    ("not before maturity", lambda: replace(TRADE, accrual_start=TRADE.maturity)),
    ("after step-in", lambda: replace(TRADE, accrual_start=date(2028, 1, 1)).mtm(CREDIT)),
    ("no time of day", lambda: TRADE.accrued(NOON)),
    ("no time of day", lambda: TRADE.coupons(NOON)),
    ("overflows", lambda: replace(TRADE, maturity=date(2199, 6, 20)).mtm(credit(Upfront(-5, 0.01), "1Y"))),
    ("no curve 1", lambda: BookRisk(replace(BOOK, curves=np.array([1])), CREDIT.curve_set)),
    ("no curve -1", lambda: BookRisk(replace(BOOK, curves=np.array([-1])), CREDIT.curve_set)),
    ("no contract 3", lambda: replace(BOOK, contracts=np.array([3]))),
    ("curves holds", lambda: replace(BOOK, curves=np.array([0.5]))),
    ("coupons holds", lambda: replace(BOOK, coupons=np.array([math.nan]))),
    ("coupons has the shape", lambda: replace(BOOK, coupons=np.zeros(2))),
    ("a recovery for each", lambda: QuoteTable.of([CREDIT.pillars] * 2, [0.4])),
    ("order of maturity", lambda: QuoteTable.of([CREDIT.pillars[::-1]], [0.4])),
    ("no contract", lambda: replace(TABLE, schedules=TABLE.schedules[:1])),
    ("no pillar count 9", lambda: replace(TABLE, counts=np.array([9]))),
    ("one shape", lambda: replace(TABLE, values=np.zeros((1, 2)))),
    ("spreads of shape", lambda: QuoteTable.of_par_spreads([TRADE.schedule], [[0.01, 0.02]], [0.4])),
    ("no negative spread", lambda: QuoteTable.of_par_spreads([TRADE.schedule], [[-0.01]], [0.4])),
    ("hazards of shape", lambda: CurveSet(RATES, TABLE, hazards=np.zeros((1, 2)))),
]


@pytest.mark.parametrize(("message", "attempt"), REFUSALS, ids=[message for message, _ in REFUSALS])
def test_bad_input_is_refused_with_its_cause(message, attempt):
    with pytest.raises(PricingError, match=message):
        attempt()


@pytest.mark.parametrize("recovery", [0.99, 0.995])
def test_there_is_no_rec01_where_recovery_cannot_rise_a_point(recovery):
    risk = TRADE.risk(Market(par(y5=10), recovery=recovery).credit)
    assert risk.rec01 is None
    assert risk.cs01 > 0


def test_there_is_no_theta_where_the_last_quote_expires_overnight():
    assert TRADE.risk(credit(ONE_PERCENT, Schedule(TODAY + timedelta(1)))).theta is None


def absurd_risk(random):
    pick = random.choice
    today = TODAY + timedelta(random.randrange(130))

    def quote():
        spread, coupon = pick([0, 1e-12, 0.001, 0.01, 0.1, 1, 10, 1e300]), pick([0, 0.01, 0.05, 10])
        upfront = pick([0, -0.5, -0.03, 0.1, 0.5999, 0.6, -100])
        return pick([ParSpread(spread), QuotedSpread(spread, coupon), Upfront(upfront, coupon)])

    levels = {
        at: pick([0, 0.04, 0.05, -0.01, 1, -1]) for at in random.sample(["1W", "5Y", "100Y"], pick([1, 2]))
    }
    tenors = random.sample([today + timedelta(1), "0M", "1Y", "5Y", "30Y", "100Y"], pick([1, 1, 2, 3]))
    curve = CreditCurve.from_quotes(
        rates(today=today, **{pick(["ois", "swaps", "zeros"]): levels}),
        {tenor: quote() for tenor in tenors},
        pick([0, 0.4, 0.4, 0.995]),
        negative_hazard=pick(list(NegativeHazard)),
    )
    maturity = pick([today, today + timedelta(1), date(2031, 12, 20), date(2199, 12, 20)])
    return Cds(Side.BUY, 10e6, pick([0, 0.01, 10]), maturity).risk(curve)


def test_absurd_markets_give_finite_numbers_or_a_refusal():
    valued = 0
    for seed in range(1500):
        try:
            measures = asdict(absurd_risk(random.Random(seed)))
        except PricingError:
            continue
        valued += 1
        for name, value in measures.items():
            if value is None:
                assert name in ("par_spread", "gamma", "rec01", "theta"), seed
            else:
                assert np.isfinite(list(value.values()) if isinstance(value, dict) else value).all(), seed
    assert valued > 500
