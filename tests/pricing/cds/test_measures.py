"""Whole books: independence of the batch, failures that stay put, and P&L through time."""

from dataclasses import fields, replace
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from pricing import Cds, CdsRisk, CreditCurve, DiscountCurve, NegativeHazard, ParSpread, Side
from pricing.cds import BookRisk, CdsBook, CurveSet, Pillar, QuoteTable
from pricing.dates import Schedule, standard_maturity
from pricing.dates.tenor import day_number
from tests.pricing.markets import INVERTED, MARKETS, MIXED, PAR, PRICES, TODAY, Market, par, trades

RATES = MARKETS["par"].rates
MEASURES = [field.name for field in fields(CdsRisk)]
NO_FIT = par(y1=100, y2=60000)


def pillars(quotes):
    return [Pillar(at, Schedule(standard_maturity(TODAY, at)), quote) for at, quote in quotes.items()]


def curve_set(*curves, rates=RATES, **options):
    return CurveSet(
        rates, QuoteTable.of([pillars(quotes) for quotes in curves], [0.4] * len(curves)), **options
    )


def book_of(held):
    """From pairs of a curve's index and a trade."""
    return CdsBook(
        [trade.schedule for _, trade in held],
        curves=np.array([curve for curve, _ in held]),
        contracts=np.arange(len(held)),
        notionals=np.array([trade.side.sign * trade.notional for _, trade in held]),
        coupons=np.array([trade.coupon for _, trade in held]),
        trade_days=np.zeros(len(held), int),
        upfronts_paid=np.zeros(len(held)),
    )


@pytest.mark.parametrize("policy", NegativeHazard)
def test_a_result_is_the_same_to_the_bit_whatever_else_is_in_the_batch(policy):
    curves = [PAR, NO_FIT, MIXED, {}, INVERTED, PRICES, par(**{f"y{n}": 100 + n for n in range(1, 15)})]
    held = [(curve, trade) for curve in range(len(curves)) for trade in trades(TODAY)] * 2
    held = [held[i] for i in np.random.default_rng(7).permutation(len(held))]
    batch = BookRisk(book_of(held), curve_set(*curves, negative_hazard=policy))
    together = {name: getattr(batch, name) for name in MEASURES}
    for row, (curve, trade) in enumerate(held):
        single = BookRisk(book_of([(0, trade)]), curve_set(curves[curve], negative_hazard=policy))
        for name in MEASURES:
            alone, among = np.ravel(getattr(single, name)), np.ravel(together[name][row])
            np.testing.assert_array_equal(alone, among[: len(alone)], name)
            assert not np.nan_to_num(among[len(alone) :]).any()


def test_curves_that_fail_have_no_numbers_and_spoil_no_other():
    curves = curve_set(NO_FIT, {}, INVERTED, PAR, negative_hazard=NegativeHazard.REJECT)
    trade = Cds(Side.BUY, 10e6, 0.01, date(2027, 6, 20))
    risk = BookRisk(book_of([(curve, trade) for curve in range(4)]), curves)
    for name in set(MEASURES) - {"matured", "accrued", "pending_cash"}:
        assert np.isnan(getattr(risk, name)[:3]).all(), name
        assert np.isfinite(getattr(risk, name)[3]).all(), name
    assert [curves.diagnose(i, list(quotes))[0] for i, quotes in enumerate([NO_FIT, {}, INVERTED, PAR])] == [
        *["failed"] * 3,
        "ok",
    ]


def test_a_failure_names_the_right_quote_after_an_earlier_one_has_expired():
    quotes = par(m0=50) | NO_FIT
    curves = curve_set(quotes, rates=DiscountCurve.flat(date(2027, 1, 5), "USD", 0.04))
    assert "fits 2Y" in curves.diagnose(0, list(quotes))[1]


@pytest.mark.parametrize("curves", [[], [{}], [PAR]], ids=["no curve", "no quote", "one curve"])
def test_an_empty_book_has_empty_measures(curves):
    risk = BookRisk(book_of([]), curve_set(*curves))
    assert {len(getattr(risk, name)) for name in MEASURES} == {0}


def test_saved_hazard_rates_give_the_same_results_as_the_fit():
    floor = {"negative_hazard": NegativeHazard.FLOOR}
    fitted = curve_set(INVERTED, MIXED, **floor)
    restored = curve_set(INVERTED, MIXED, hazards=fitted.hazards.rates.tolist(), **floor)
    book = book_of([(curve, trade) for curve in (0, 1) for trade in trades(TODAY)])
    for name in MEASURES:
        np.testing.assert_array_equal(
            getattr(BookRisk(book, restored), name), getattr(BookRisk(book, fitted), name)
        )


def test_a_grid_of_par_spreads_makes_the_same_table_as_its_pillars():
    schedules, spreads = [p.schedule for p in pillars(PAR)], [quote.spread for quote in PAR.values()]
    grid = CurveSet(RATES, QuoteTable.of_par_spreads(schedules, [spreads, spreads], [0.4, 0.4]))
    np.testing.assert_array_equal(grid.hazards.rates, curve_set(PAR, PAR).hazards.rates)


@pytest.mark.parametrize(
    ("currency", "coupon_date"),
    [
        ("USD", date(2028, 6, 20)),  # a Tuesday
        ("USD", date(2027, 3, 20)),  # a Saturday
        ("USD", date(2026, 12, 20)),  # a Sunday
        ("USD", date(2033, 6, 20)),  # Juneteenth
        ("JPY", date(2026, 9, 20)),  # a Sunday before three holidays
    ],
    ids=str,
)
@pytest.mark.parametrize("years_left", [0, 3])
def test_profit_has_no_jump_at_a_coupon_a_settlement_or_the_maturity(currency, coupon_date, years_left):
    """With no interest or default, value plus cash is constant, to the last day and beyond."""
    days = [coupon_date + timedelta(offset) for offset in range(-6, 7)]
    maturity = coupon_date.replace(year=coupon_date.year + years_left)
    trade = Cds(Side.BUY, 10e6, 0.05, maturity, trade_date=days[0], upfront_paid=-250_000)
    start = DiscountCurve.flat(days[0], currency, 0.0)
    flows = [(start.settlement_date, 250_000), *trade.coupons(days[0], start.cds_calendar)]
    totals = []
    for today in days:
        risk = trade.risk(CreditCurve.from_par_spreads(DiscountCurve.flat(today, currency, 0.0), {"5Y": 0.0}))
        totals.append(risk.mtm + risk.pending_cash + sum(amount for day, amount in flows if day <= today))
        assert risk.theta == approx(0, abs=1e-6)
    assert totals == approx([sum(amount for _, amount in flows)] * len(days), abs=1e-6)


def test_daily_profit_across_a_coupon_is_theta_in_a_real_market():
    trade, quotes = Cds(Side.SELL, 10e6, 0.05, date(2031, 6, 20)), {date(2031, 12, 20): ParSpread(0.03)}
    days = [date(2026, 12, day) for day in range(16, 25)]
    risks = [trade.risk(Market(quotes, day).credit) for day in days]
    payment, coupon = trade.coupons(days[0])[0]
    totals = [r.mtm + r.pending_cash + coupon * (day >= payment) for day, r in zip(days, risks, strict=True)]
    days_interest = coupon * 0.045 / 360
    assert np.diff(totals) == approx([risk.theta for risk in risks[:-1]], abs=days_interest)


def test_a_trade_that_steps_in_on_the_coupon_date_owes_no_coupon():
    eve = date(2028, 6, 19)
    book = book_of([(0, Cds(Side.BUY, 10e6, 0.01, date(2031, 6, 20)))] * 2)
    book = replace(book, trade_days=day_number(eve) - np.array([0, 1]))
    credit = Market(PAR, eve).credit
    coupon = 10e6 * 0.01 * 92 / 360 * credit.rates.discount(date(2028, 6, 20))
    assert BookRisk(book, credit.curve_set).pending_cash == approx([0, -coupon])
