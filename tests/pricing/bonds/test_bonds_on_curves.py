import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.bonds import AssetSwapLegs, FixedBond, FloatingNote, asset_swap
from pricing.cds.batch import CurveBatch

TODAY = date(2026, 11, 12)
RATES = DiscountCurve.from_quotes(TODAY, "USD", ois={"1Y": 0.041, "5Y": 0.035, "10Y": 0.039})
SPREADS = {"1Y": 0.01, "3Y": 0.02, "7Y": 0.03}
CREDIT = CreditCurve.from_par_spreads(RATES, SPREADS)
BOND, NOTE = FixedBond(0.06, date(2032, 3, 15)), FloatingNote(0.02, date(2031, 9, 20))
BOTH = pytest.mark.parametrize(("bond", "fixing"), [(BOND, ()), (NOTE, (0.045,))], ids=["fixed", "floating"])


@BOTH
def test_on_flat_curves_the_value_has_a_closed_form(bond, fixing):
    rates, years = DiscountCurve.flat(TODAY, "USD", 0.04), (bond.maturity - TODAY).days / 365
    credit = CreditCurve.from_survival(rates, {bond.maturity: math.exp(-0.03 * years)})
    decay = 0.04 + 0.03 + 0.005
    expected = math.exp(-decay * years) - 0.4 * 0.03 / decay * math.expm1(-decay * years)
    for start, end, fraction, _ in bond.dates.after(TODAY):
        floating = 0.045 * fraction if start < TODAY else math.expm1(0.04 * (end - start).days / 365)
        coupon = 0.03 if bond is BOND else floating + 0.02 * fraction
        expected += coupon * math.exp(-decay * (end - TODAY).days / 365)
    assert bond.value(credit, *fixing, spread=0.005) == approx(expected, abs=1e-14)


@BOTH
def test_risk_equals_refits(bond, fixing):
    def value(rates=RATES, wider=0.0):
        return bond.value(CreditCurve.from_par_spreads(rates, SPREADS).widened(wider), *fixing, spread=0.004)

    risk = bond.risk(CREDIT, *fixing, spread=0.004)
    for tenor, cs01 in risk.cs01_by_tenor.items():
        assert cs01 == approx((value(wider={tenor: 1e-6}) - value(wider={tenor: -1e-6})) * 50, abs=1e-12)
    for tenor, ir01 in risk.ir01_by_tenor.items():
        up, down = (value(RATES.shifted({tenor: by})) for by in (1e-6, -1e-6))
        assert ir01 == approx((up - down) * 50, abs=1e-12)


@BOTH
@pytest.mark.parametrize("price", [0.25, 0.97, 1.2])
@pytest.mark.parametrize("days", [1, 2000])
def test_the_basis_spread_gives_the_price_back(bond, fixing, price, days):
    bond = replace(bond, maturity=TODAY + timedelta(days))
    assert bond.value(CREDIT, *fixing, spread=bond.basis_spread(price, CREDIT, *fixing)) == approx(
        price, abs=1e-13
    )


def test_with_no_default_the_basis_spread_is_the_continuous_z_spread():
    assert BOND.basis_spread(0.95, RATES) == approx(BOND.z_spread(0.95, RATES, continuous=True), abs=1e-14)


@BOTH
def test_a_bond_has_nothing_left_on_its_maturity_and_no_value_with_no_fit(bond, fixing):
    assert replace(bond, maturity=TODAY).value(CREDIT, *fixing) == 0
    assert np.isnan(bond.values(CurveBatch.of(CREDIT).plus(hazard=np.nan), *fixing)).all()


def test_a_new_note_with_a_short_first_period_and_no_margin_is_worth_par():
    note = FloatingNote(0, NOTE.maturity, first_accrual=TODAY)
    first = note.dates.after(TODAY)[0]
    assert (first.start, first.years) == (TODAY, 38 / 360)
    assert [note.value(RATES), note.value(RATES, note.forward(RATES, first))] == approx([1, 1], abs=1e-14)


@pytest.mark.parametrize("days", [0, 4])
@pytest.mark.parametrize("price", [0.8, 1.1])
def test_bond_and_legs_are_worth_what_the_buyer_pays(price, days):
    start = TODAY + timedelta(days)
    quote = asset_swap(BOND, price, RATES, start)
    par = AssetSwapLegs(BOND, start, quote.par_spread)
    market = AssetSwapLegs(BOND, start, quote.market_spread, price)
    packages = [price + legs.price(CREDIT) / RATES.discount(start) for legs in (par, market)]
    assert packages == approx([1, price], abs=1e-14)
    assert par.risk(CREDIT).cs01 == 0


def test_the_legs_value_and_cash_grow_at_the_rate_through_a_whole_life():
    legs = AssetSwapLegs(FixedBond(0.06, date(2027, 9, 15)), TODAY + timedelta(2), 0.02, 0.9)
    start, cash, fixing = legs.price(DiscountCurve.flat(TODAY, "USD", 0.03)), 0.0, None
    for days in range(310):
        rates = DiscountCurve.flat(today := TODAY + timedelta(days), "USD", 0.03)
        growth = math.exp(0.03 * days / 365)
        cash -= dict(legs.coupons).get(today, 0) / growth
        for period in legs.periods:
            cash += legs.payment(period, fixing) / growth if period.end == today else 0
            fixing = legs.forward(rates, period) if period.start == today else fixing
        assert legs.price(rates, fixing) / growth + cash == approx(start, abs=1e-14)
    assert (legs.price(rates), legs.accrued(today)) == (0, 0)


def test_the_legs_accrue_from_their_start_and_owe_the_whole_coupon():
    legs = AssetSwapLegs(BOND, date(2026, 11, 2), 0.02, 0.9)
    assert legs.accrued(TODAY, 0.04) == approx(0.9 * 0.06 * 10 / 360 - 0.06 * 57 / 360)
    assert (legs.accrued(date(2026, 11, 1)), legs.accrued(legs.start)) == (0, -BOND.accrued(legs.start))


@pytest.mark.parametrize(
    ("cause", "attempt"),
    [
        ("basis spread is 150", lambda: BOND.value(CREDIT, spread=150)),
        ("such as 0.985", lambda: BOND.basis_spread(98.5, CREDIT)),
        ("has no spread", lambda: replace(BOND, maturity=TODAY).basis_spread(1, CREDIT)),
        ("give its fixing", lambda: NOTE.value(CREDIT)),
        ("give its fixing", lambda: AssetSwapLegs(BOND, date(2026, 11, 2), 0.02).price(RATES)),
        ("nothing is left", lambda: AssetSwapLegs(BOND, BOND.maturity, 0.02)),
        ("notional ratio is 98.5", lambda: AssetSwapLegs(BOND, TODAY, 0.02, 98.5)),
    ],
)
def test_bad_input_is_told_its_cause(cause, attempt):
    with pytest.raises(PricingError, match=cause):
        attempt()
