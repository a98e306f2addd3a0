from dataclasses import replace
from datetime import date

import pytest

from pricing import Cds, CreditCurve, DiscountCurve, PricingError, Side
from pricing.cva import ContingentCds, NettingSet, Reference
from pricing.intensity import Cir, ShiftedCir

TODAY = date(2026, 11, 12)
RATES = DiscountCurve.from_quotes(TODAY, "USD", ois={"1Y": 0.041, "5Y": 0.038})
CONTINGENT = ContingentCds(Side.BUY, 0.01, date(2029, 12, 20))
PATHS, CORRELATION = 32, 0.5


def models(rates=RATES, reference_shift=0.0, trigger_shift=0.0):
    reference = CreditCurve.from_par_spreads(rates, {"1Y": 0.015, "3Y": 0.02}).widened(reference_shift)
    trigger = CreditCurve.from_par_spreads(rates, {"1Y": 0.008, "3Y": 0.01}, 0.25).widened(trigger_shift)
    return ShiftedCir(Cir(0.015, 0.5, 0.02, 0.25), reference), ShiftedCir(
        Cir(0.005, 0.5, 0.008, 0.1), trigger
    )


def slope(market, step=1e-4):
    up, down = (CONTINGENT.price(*market(shift), paths=PATHS).value for shift in (step, -step))
    return (up - down) / 2


@pytest.fixture(scope="module")
def risk():
    return CONTINGENT.risk(*models(), CORRELATION, paths=PATHS)


def test_it_is_worth_the_adjustment_of_its_underlying(risk):
    reference, trigger = models()
    contract = Cds(Side.BUY, 10e6, 0.01, CONTINGENT.maturity)
    cva = NettingSet(trigger, [Reference("any name", reference, CORRELATION, [contract])]).cva()
    assert risk.value == pytest.approx(cva.value / 10e6, abs=4 * risk.standard_error)
    assert (risk.reference.mtm, risk.trigger.mtm) == pytest.approx((risk.value, risk.value), rel=1e-12)


@pytest.mark.parametrize("tenor", ["1Y", "3Y"])
def test_each_names_buckets_agree_with_a_refit(risk, tenor):
    by_reference = slope(lambda shift: (*models(reference_shift={tenor: shift}), CORRELATION))
    by_trigger = slope(lambda shift: (*models(trigger_shift={tenor: shift}), CORRELATION))
    assert risk.reference.cs01_by_tenor[tenor] == pytest.approx(by_reference, rel=2e-3)
    assert risk.trigger.cs01_by_tenor[tenor] == pytest.approx(by_trigger, rel=2e-3)


def test_the_two_rate_risks_add_up_to_the_whole(risk):
    whole = slope(lambda shift: (*models(RATES.shifted(shift)), CORRELATION))
    assert risk.reference.ir01 + risk.trigger.ir01 == pytest.approx(whole, rel=1e-4)
    assert abs(risk.trigger.ir01) > 1e-3 * abs(whole)


def test_correlation01_agrees_with_a_bump_of_a_point(risk):
    bumped = slope(lambda shift: (*models(), CORRELATION + shift), step=0.01)
    assert risk.correlation01 == pytest.approx(bumped, rel=2e-3)


def test_it_pays_only_on_the_triggers_default_and_only_a_positive_value(risk):
    credit = models()[0].credit
    mark = Cds(Side.BUY, 1.0, 0.01, CONTINGENT.maturity).mtm(credit)
    assert (risk.on_trigger_default, risk.on_reference_default) == (0.75 * mark, 0.0)
    assert replace(CONTINGENT, side="sell").payout(credit, 0.25) == 0


def test_it_is_worth_nothing_from_its_maturity():
    over = replace(CONTINGENT, maturity=TODAY).risk(*models(), CORRELATION)
    assert (over.value, over.reference.cs01, over.trigger.hedges) == (0.0, 0.0, {"1Y": 0.0, "3Y": 0.0})


def test_risk_on_two_discount_curves_is_refused():
    with pytest.raises(PricingError, match="different discount curves"):
        CONTINGENT.risk(models()[0], models(RATES.shifted(0.01))[1], CORRELATION, paths=PATHS)
