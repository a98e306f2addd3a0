"""The short cuts of a large book give what the long way gives: running sums, series and threads."""

from dataclasses import fields, replace
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from pricing import CdsRisk, DiscountCurve, ParSpread, PricingError, QuotedSpread, Upfront
from pricing.cds import BookRisk, CdsBook, CurveSet, Pillar, QuoteTable, curve_set, measures
from pricing.dates import Adjustment, Schedule, standard_maturity

TENORS = "3M 6M 9M 1Y 2Y 3Y 5Y 7Y 10Y 20Y 30Y".split()  # noqa: SIM905
MEASURES = [field.name for field in fields(CdsRisk)]
DAYS = [date(2026, 11, 12), date(2026, 12, 19), date(2026, 12, 20)]  # the last two are just before a coupon


def rates_at(today, level):
    """Knots on three days in a row fall between a coupon's last day and its payment."""
    tenors = ["1D", "1M", *(date(2027, 6, day) for day in (19, 20, 21)), "2Y", "10Y"]
    return DiscountCurve.from_quotes(today, "USD", zeros={at: level + i / 1e5 for i, at in enumerate(tenors)})


def ragged_quotes(random, today):
    """One curve with gaps, of mixed kinds, and now and then with other coupon dates."""
    level, slope = np.exp(random.uniform(np.log(1e-4), np.log(0.6))), random.uniform(-0.1, 0.2)
    pillars = []
    for place, tenor in enumerate(TENORS):
        spread = level * (1 + place) ** (slope * min(1, 0.02 / level))
        schedule = Schedule(standard_maturity(today, tenor), coupon_months=3 if random.random() < 0.9 else 6)
        quotes = [ParSpread(spread), QuotedSpread(spread, 0.05), Upfront(spread / 2 - 0.003, 0.01)]
        if random.random() < 0.7:
            pillars.append(Pillar(tenor, schedule, quotes[random.integers(2 if place else 3)]))
    return pillars


def ragged_book(random, today, curves, size):
    schedules = [Schedule(standard_maturity(today, f"{3 * n}M")) for n in random.permutation(50)[:12]]
    for days in (-1, 1, 2, 40, 131, 223, 1000, 1092):
        start, months = today - timedelta(9) if days % 2 else None, int(random.choice([1, 3, 12]))
        schedules.append(Schedule(today + timedelta(days), start, months, list(Adjustment)[days % 3 % 2]))
    places = random.integers(curves, size=size), random.integers(len(schedules), size=size)
    terms = random.normal(0, 1e7, size), random.choice([0.0, 0.01, 0.0101, 0.05], size)
    return CdsBook(schedules, *places, *terms, np.zeros(size, int), np.zeros(size))


def fitted(rates, curves, **options):
    return CurveSet(rates, QuoteTable.of(curves, [0.4] * len(curves)), **options)


@pytest.mark.parametrize("today", DAYS, ids=str)
def test_a_trade_among_others_has_the_bits_that_it_has_alone(today):
    random, rates = np.random.default_rng(today.day), rates_at(today, 0.04)
    curves, book = [ragged_quotes(random, today) for _ in range(5)], ragged_book(random, today, 5, 400)
    batch = BookRisk(book, fitted(rates, curves))
    together = {name: getattr(batch, name) for name in MEASURES}
    assert np.isfinite(batch.mtm).mean() > 0.5
    np.testing.assert_array_equal(batch.mtm_on(batch.curves), batch.mtm)
    for row in range(0, len(book), 10):
        one = CdsBook.of_one(book.schedules[book.contracts[row]], book.notionals[row], book.coupons[row])
        single = BookRisk(one, fitted(rates, [curves[book.curves[row]]]))
        for name in MEASURES:
            alone = np.ravel(getattr(single, name))
            np.testing.assert_array_equal(alone, np.ravel(together[name][row])[: len(alone)], name)


@pytest.mark.parametrize("level", [-0.06, 0.0, 0.04, 0.066, 0.12])
def test_rates_from_the_series_reprice_their_quotes_step_by_step(level):
    """The spreads and rates lie on both sides of each reach of the series."""
    today, spreads = DAYS[0], np.geomspace(1e-5, 1, 60)
    rates, schedules = rates_at(today, level), [Schedule(standard_maturity(today, at)) for at in TENORS]
    sloped = [[Pillar("", each, ParSpread(s + i / 1e4)) for i, each in enumerate(schedules)] for s in spreads]
    flat = [[Pillar("", each, QuotedSpread(s, 0.05))] for s in spreads for each in schedules]
    converters = fitted(rates, flat, hazards=fitted(rates, flat).standard["flat_hazard"])
    for curves in (fitted(rates, sloped[:45]), converters):
        held, present = curves.quotes.present.nonzero()[0], curves.quotes.present
        standard, size = curves.standard[present], len(held)
        terms = curves.quotes.contracts[present], np.ones(size), standard["coupon"]
        risk = BookRisk(CdsBook(schedules, held, *terms, np.zeros(size, int), np.zeros(size)), curves)
        has_fit = curves.fitted[held]
        assert has_fit.mean() > 0.9
        assert risk.upfront[has_fit] == approx(standard["upfront"][has_fit], rel=2e-14, abs=3e-14)
        assert risk.par_spread[has_fit] == approx(standard["spread"][has_fit], rel=1e-13, abs=1e-13)


def test_threads_change_no_bit(monkeypatch):
    monkeypatch.setattr(curve_set, "CURVES_PER_THREAD", 2)
    monkeypatch.setattr(measures, "TRADES_PER_THREAD", 2)
    monkeypatch.setattr(measures, "_BLOCK", 100)
    random, today = np.random.default_rng(3), DAYS[0]
    curves, book = [ragged_quotes(random, today) for _ in range(20)], ragged_book(random, today, 20, 1000)
    one, three = (BookRisk(replace(book), fitted(rates_at(today, 0.04), curves, threads=n)) for n in (1, 3))
    assert three.curves.tomorrow().threads == three.curves.widened(1e-4).threads == 3
    for name in MEASURES:
        assert getattr(one, name).tobytes() == getattr(three, name).tobytes(), name
    np.testing.assert_array_equal(three.mtm_on(three.curves), one.mtm)


@pytest.mark.parametrize("threads", [0, 1.5, None])
def test_threads_are_a_whole_number(threads):
    with pytest.raises(PricingError, match=f"threads is {threads}: expected a whole number"):
        fitted(rates_at(DAYS[0], 0.04), [], threads=threads)
