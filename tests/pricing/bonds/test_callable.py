import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.bonds import CallableFloater, FixedBond, FloatingNote
from pricing.cds.batch import CurveBatch
from pricing.options import Swaption

TODAY, CALL, MATURITY = date(2026, 11, 12), date(2027, 12, 20), date(2031, 12, 20)
SPREADS = {"1Y": 0.01, "3Y": 0.015, "7Y": 0.02}
FIXING, VOL = 0.045, 0.6


def curve(today=TODAY, spreads=SPREADS):
    rates = DiscountCurve.from_quotes(today, "USD", ois={"1Y": 0.041, "5Y": 0.035, "10Y": 0.039})
    return CreditCurve.from_par_spreads(rates, spreads)


def floater(margin=0.02, **terms):
    return CallableFloater(FloatingNote(margin, MATURITY, **terms), CALL)


CREDIT = curve()
LONG = CallableFloater(FloatingNote(0.02, date(2056, 12, 20)), date(2046, 12, 20))


def call(bond, vol=VOL, credit=CREDIT, spread=0.0):
    return bond.call_values(CurveBatch.of(credit), vol, spread=spread)[0]


@pytest.mark.parametrize("vol", [0.0, 1e-9])
@pytest.mark.parametrize("spread", [-0.03, 0.0, 0.005])
@pytest.mark.parametrize("terms", [{}, {"frequency": 2, "accrual": "30/360"}])
@pytest.mark.parametrize("margin", [-0.001, 0.01, 0.03])
def test_with_no_volatility_the_holder_has_the_lesser_of_two_notes(margin, terms, spread, vol):
    bond = floater(margin, **terms)
    notes = bond.note, replace(bond.note, maturity=CALL)
    lesser = min(note.value(CREDIT, FIXING, spread=spread) for note in notes)
    assert bond.value(CREDIT, vol, FIXING, spread=spread) == approx(lesser, abs=1e-14)


def test_the_call_is_a_receiver_option_on_the_standard_cds_but_for_the_interest_lost_in_a_default():
    bond = floater()
    forward, annuity, strike = bond.forward(CREDIT)
    standard = Swaption("receiver", CALL, MATURITY, strike).forward(CREDIT)
    assert strike == approx(0.02, abs=1e-15)
    # A default costs the holder half a coupon too: 0.7% of the face, on a loss of 60%.
    assert forward / standard.spread == approx(1 + (0.036 + forward) / 8 / 0.6, abs=1e-3)
    scale = forward / standard.spread
    receiver = Swaption("receiver", CALL, MATURITY, strike / scale).price(CREDIT, VOL)
    assert call(bond) == approx(receiver * scale * annuity / standard.annuity, rel=1e-12)
    assert annuity == approx(standard.annuity, rel=0.005)


def test_the_call_agrees_with_the_issuers_choice_in_each_state_of_a_lognormal_par_margin():
    """Only the plain note is valued in each state. Today's curve is the mean of the states' curves."""
    rates, later = (DiscountCurve.flat(day, "USD", 0.04) for day in (TODAY, CALL))
    expiry, bond = rates.years_to(CALL), floater()
    hazards = np.geomspace(0.001, 1, 1001)[:, None]
    states = CurveBatch(later, np.tile(later.forwards, (1001, 1)), np.ones(1), hazards, 0.4)
    notes = bond.note.values(states)
    annuities = (floater(0.03).note.values(states) - notes) / 0.01
    logs = np.log((0.02 - (notes - 1) / annuities) / 0.02)
    # The law is lognormal in the annuity's measure, so the risk-neutral weights divide by the annuity.
    weights = np.exp(-(logs**2) / (2 * VOL**2 * expiry)) * np.gradient(logs) / annuities
    weights *= math.exp(-0.02 * expiry) / weights.sum()
    chosen = weights @ np.maximum(notes - 1, 0) * rates.discount(CALL)

    days = [CALL + timedelta(7 * week) for week in range(0, 210, 4)] + [MATURITY]
    survival = weights @ states.survival(days)
    credit = CreditCurve.from_survival(rates, dict(zip(days, survival.tolist(), strict=True)))
    assert call(bond, credit=credit) == approx(chosen, rel=1e-4)
    assert call(bond, 0.0, credit) < chosen / 10


def test_a_basis_moves_the_strike_and_leaves_the_forward():
    plain, cheap = floater().forward(CREDIT), floater().forward(CREDIT, spread=0.005)
    assert cheap.spread == plain.spread
    assert cheap.strike == approx(0.015, abs=1e-4)
    assert call(floater(), spread=0.03) == 0


@pytest.mark.parametrize("spread", [-0.03, 0.0, 0.2])
def test_a_price_gives_back_its_option_adjusted_spread(spread):
    price = LONG.value(CREDIT, VOL, FIXING, spread=spread)
    assert LONG.basis_spread(price, CREDIT, VOL, FIXING) == approx(spread, abs=1e-12)


@pytest.mark.parametrize("fixing", [None, 0.06])
@pytest.mark.parametrize(("margin", "called"), [(0.005, False), (0.03, True)])
def test_on_the_call_date_a_note_above_par_is_called(margin, called, fixing):
    bond, credit = floater(margin), curve(CALL)
    assert bond.called(credit, fixing) is called
    assert bond.value(credit, VOL, fixing) == approx(min(bond.note.value(credit, fixing), 1), abs=1e-14)


def test_par_on_the_call_date_gives_the_spread_at_which_the_issuer_is_indifferent():
    bond, credit = floater(0.03), curve(CALL)
    assert bond.note.value(credit, spread=bond.basis_spread(1.0, credit, VOL)) == approx(1, abs=1e-13)


def test_after_the_call_date_it_is_the_plain_note():
    bond, credit = floater(0.03), curve(CALL + timedelta(1))
    assert bond.value(credit, VOL, FIXING) == bond.note.value(credit, FIXING)
    with pytest.raises(PricingError, match="the call lapsed on 2027-12-20"):
        bond.forward(credit)


def test_risk_equals_refits_and_the_call_shortens_the_note():
    bond = floater()
    risk = bond.risk(CREDIT, VOL, FIXING)
    for tenor, cs01 in risk.cs01_by_tenor.items():
        up, down = (curve(spreads=SPREADS | {tenor: SPREADS[tenor] + by}) for by in (1e-6, -1e-6))
        assert cs01 == approx((bond.value(up, VOL, FIXING) - bond.value(down, VOL, FIXING)) * 50, rel=1e-5)
    assert bond.note.risk(CREDIT, FIXING).cs01 < risk.cs01 < 0


def test_a_negative_forward_spread_is_refused():
    with pytest.raises(PricingError, match="a lognormal model needs zero or more"):
        call(floater(), credit=curve(spreads={"1Y": 0.08, "5Y": 0.01}))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: CallableFloater(floater().note, date(2028, 1, 5)), "from 2027-12-20 to 2028-03-20"),
        (lambda: CallableFloater(floater().note, MATURITY), "a coupon date before the maturity"),
        (lambda: floater(first_accrual=CALL), "a coupon date before the maturity"),
        (lambda: CallableFloater(FixedBond(0.05, MATURITY), CALL), "expected a FloatingNote"),
        (lambda: floater().value(CREDIT, 60, FIXING), "the volatility is 60"),
        (lambda: LONG.value(CREDIT, VOL, FIXING, spread=-0.5), "the call is worth more than the note"),
        (lambda: floater().called(CREDIT), "expected one of the call date"),
    ],
)
def test_bad_input_is_refused(attempt, message):
    with pytest.raises(PricingError, match=message):
        attempt()
