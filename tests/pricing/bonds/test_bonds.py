import math
from datetime import date, timedelta

import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

from pricing import CalibrationError, CreditCurve, DiscountCurve, PricingError
from pricing.bonds import Accrual, FixedBond, FloatingNote, asset_swap, cds_basis

TODAY = date(2026, 11, 12)
RATES = DiscountCurve.from_quotes(TODAY, "USD", ois={"1Y": 0.041, "5Y": 0.035, "10Y": 0.039})
CREDIT = CreditCurve.from_par_spreads(RATES, {"1Y": 0.01, "3Y": 0.02, "7Y": 0.03})
BOND = FixedBond(0.06, date(2032, 3, 15))


def their_date(day):
    return ql.Date(day.day, day.month, day.year)


def their_bond(bond, issued):
    schedule = ql.Schedule(
        their_date(issued), their_date(bond.maturity), ql.Period(12 // bond.frequency, ql.Months),
        ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, bond.end_of_month,
    )  # fmt: skip
    counter = {
        Accrual.THIRTY_360: ql.Thirty360(ql.Thirty360.BondBasis),
        Accrual.ACT_ACT_ICMA: ql.ActualActual(ql.ActualActual.ISMA),
        Accrual.ACT_360: ql.Actual360(),
        Accrual.ACT_365F: ql.Actual365Fixed(),
    }[bond.accrual]
    return ql.FixedRateBond(0, 100.0, schedule, [bond.coupon], counter, ql.Unadjusted), counter


@given(
    coupon=st.floats(0, 0.15),
    maturity=st.dates(date(2028, 1, 1), date(2056, 1, 1)).filter(lambda day: day.day <= 28),
    frequency=st.sampled_from([1, 2, 4, 12]),
    accrual=st.sampled_from(Accrual),
    age=st.integers(0, 800),
    yield_=st.floats(-0.02, 0.4),
)
def test_price_accrued_duration_and_convexity_equal_quantlibs(
    coupon, maturity, frequency, accrual, age, yield_
):
    issued = TODAY - timedelta(age)
    bond = FixedBond(coupon, maturity, frequency, accrual, first_accrual=issued)
    theirs, counter = their_bond(bond, issued)
    rate, day = ql.InterestRate(yield_, counter, ql.Compounded, frequency), their_date(TODAY)
    risk = bond.yield_risk(yield_, TODAY)
    assert 100 * bond.accrued(TODAY) == approx(theirs.accruedAmount(day), abs=1e-11)
    assert 100 * (risk.price - bond.accrued(TODAY)) == approx(
        ql.BondFunctions.cleanPrice(theirs, rate, day), abs=1e-9
    )
    assert risk.modified_duration == approx(
        ql.BondFunctions.duration(theirs, rate, ql.Duration.Modified, day)
    )
    assert risk.convexity == approx(ql.BondFunctions.convexity(theirs, rate, day))
    assert bond.yield_at(risk.price, TODAY) == approx(yield_, abs=1e-12)


def test_coupons_of_a_bond_that_matures_at_a_months_end_stay_on_month_ends():
    bond = FixedBond(0.04, date(2028, 2, 29), accrual=Accrual.ACT_ACT_ICMA, end_of_month=True)
    assert bond.payments(TODAY) == [
        (date(2027, 2, 28), 0.02),
        (date(2027, 8, 31), 0.02),
        (date(2028, 2, 29), 1.02),
    ]


@pytest.mark.parametrize("continuous", [False, True])
def test_on_a_flat_curve_the_z_spread_is_the_yield_less_the_rate(continuous):
    bond, settles = FixedBond(0.06, date(2032, 3, 15), accrual=Accrual.ACT_365F), TODAY + timedelta(2)
    yield_ = bond.yield_at(0.97, settles)
    expected = 2 * math.log1p(yield_ / 2) - 0.04 if continuous else yield_ - 2 * math.expm1(0.02)
    flat = DiscountCurve.flat(TODAY, "USD", 0.04)
    assert bond.z_spread(0.97, flat, settles, continuous=continuous) == approx(expected, abs=1e-12)


def test_a_floater_at_its_own_margin_is_worth_par_on_a_coupon_date():
    note = FloatingNote(0.0075, date(2031, 11, 12))
    assert note.price_on(RATES, 0.0075) == approx(1, abs=1e-14)
    assert note.discount_margin(1, TODAY, fixing=0.04, stub=0.04, rate=0.04) == approx(0.0075, abs=1e-14)


def test_between_coupons_the_two_floater_spreads_agree_on_a_flat_curve():
    note, flat = FloatingNote(0.0075, date(2031, 9, 20)), DiscountCurve.flat(TODAY, "USD", 0.04)
    simple = {
        name: math.expm1(0.04 * days / 365) * 360 / days for name, days in (("stub", 38), ("rate", 91.3))
    }
    spread = note.par_floater_spread(0.96, flat, fixing=0.05)
    assert note.discount_margin(0.96, TODAY, fixing=0.05, **simple) == approx(spread, abs=1e-7)
    assert note.accrued(TODAY, 0.05) == approx(0.0575 * 53 / 360)
    with pytest.raises(PricingError, match="set on 2026-09-20: give its fixing"):
        note.price_on(flat, 0.01)


def test_both_asset_swaps_are_worth_nothing_when_their_flows_are_added_up():
    swap, note = asset_swap(BOND, 0.93, RATES), FloatingNote(0, BOND.maturity)
    days = [TODAY, *(day for day, _ in note.payments(RATES, 0))]
    z = list(map(RATES.discount, days))

    def floating(spread):
        return sum(
            z[i - 1] - z[i] + spread * z[i] * (days[i] - days[i - 1]).days / 360 for i in range(1, len(days))
        )

    coupons = sum(amount * RATES.discount(day) for day, amount in BOND.payments(TODAY)) - z[-1]
    assert 0.93 - 1 + floating(swap.par_spread) - coupons == approx(0, abs=1e-14)
    assert 0.93 * floating(swap.market_spread) - coupons + z[-1] * (0.93 - 1) == approx(0, abs=1e-14)


@pytest.mark.parametrize("bond", [BOND, FloatingNote(0.02, date(2036, 11, 12))])
def test_a_risky_price_equals_a_day_by_day_integral(bond):
    payments = bond.payments(TODAY if bond is BOND else RATES)
    value = sum(amount * RATES.discount(day) * CREDIT.survival(day) for day, amount in payments)
    for day in (TODAY + timedelta(n) for n in range((bond.maturity - TODAY).days)):
        (z0, z1), (q0, q1) = ([at(day), at(day + timedelta(1))] for at in (RATES.discount, CREDIT.survival))
        density = lambda u, z=z1 / z0, q=q1 / q0: -math.log(q) * (z * q) ** u  # noqa: E731
        value += 0.4 * z0 * q0 * quad(density, 0, 1)[0]
    assert bond.value(CREDIT) == approx(value, abs=1e-12)


def test_the_basis_is_zero_at_the_curves_own_price_and_negative_for_a_cheap_bond():
    fair = cds_basis(BOND, BOND.value(CREDIT), CREDIT)
    assert (fair.basis, fair.z_spread) == (approx(0, abs=1e-12), approx(fair.cds_spread, abs=0.002))
    flat, wider = (CreditCurve.from_par_spreads(RATES, {"5Y": spread}) for spread in (0.02, 0.09))
    cheap = cds_basis(BOND, BOND.value(wider), flat)
    assert cheap.implied_spread == approx(wider.par_spread(BOND.maturity), abs=1e-12)
    assert cheap.basis == approx(-0.07, abs=1e-4)


@pytest.mark.parametrize(
    ("attempt", "error", "cause"),
    [
        (lambda: BOND.yield_at(98.5, TODAY), PricingError, "such as 0.985 for 98.5"),
        (lambda: BOND.accrued(BOND.maturity), PricingError, "nothing is left"),
        (lambda: FixedBond(0.05, date(2030, 1, 1), 3), PricingError, "expected 1, 2, 4 or 12"),
        (lambda: FixedBond(0.05, date(2030, 1, 1), accrual="ACT"), PricingError, "the accrual is 'ACT'"),
        (lambda: cds_basis(BOND, 1.5, CREDIT), CalibrationError, "with no default it is 1.1"),
        (lambda: cds_basis(BOND, 0.2, CREDIT), CalibrationError, "the recovery is 0.4"),
    ],
)
def test_bad_input_is_told_its_cause(attempt, error, cause):
    with pytest.raises(error, match=cause):
        attempt()
