import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from pricing import Cds, CreditCurve, DiscountCurve, PricingError, Side
from pricing.cva import CloseOut, NettingSet, Reference
from pricing.intensity import Cir, ShiftedCir
from tests.validation.cva_markets import (
    BP,
    COUNTERPARTY,
    MATURITY,
    RATES,
    REFERENCE,
    TODAY,
    one_cds,
    opposite,
    par,
    quoted,
    three_names,
)
from tests.validation.cva_reference import Simulation

STILL = Cir(0, 0, 0, 0)
NAMES = three_names()
VOLATILE, JUMPING, STEADY = NAMES.references


@pytest.fixture(scope="module")
def risk():
    return NAMES.risk()


def only(*references):
    return replace(NAMES, references=references)


def widened(model, shift):
    return ShiftedCir(model.process, model.credit.widened(shift))


def correlated(move):
    return only(*(replace(each, correlation=move(each.correlation)) for each in NAMES.references))


def test_a_netting_set_agrees_with_a_nested_simulation(risk):
    value, error = Simulation(NAMES, 8000, np.random.default_rng(3)).nested_cva(8)
    assert risk.cva == pytest.approx(value, abs=3 * math.hypot(error, risk.standard_error))


@pytest.mark.parametrize("process", [STILL, Cir(0.02, 0.5, 0.04, 0.4), Cir(0.06, 0.5, 0.06, 0.1)])
def test_without_correlation_a_set_less_its_opposite_is_the_loss_on_forward_contracts(process):
    """On the ISDA model's legs, with mixed schedules. The last process needs a negative shift."""
    model, bank = quoted(0.035, process), NAMES.counterparty.credit
    contracts = [
        Cds(Side.BUY, BP, 0.01, date(2010, 3, 20)),
        Cds(Side.SELL, 0.4 * BP, 0.05, date(2009, 8, 3), coupon_months=6),
    ]
    expected = 0.0
    for contract in contracts:
        days = [TODAY + timedelta(day) for day in range(0, (contract.maturity - TODAY).days, 6)]
        losses = -0.6 * np.diff([bank.survival(day) for day in (*days, contract.maturity)])
        legs = np.array([model.batch.legs(contract.schedule, day + timedelta(3)) for day in days[:-1]])[
            ..., 0
        ]
        values = 0.6 * legs[:, 0] - contract.coupon * legs[:, 1]
        expected += contract.side.sign * contract.notional * losses[:-1] @ values
    names = replace(only(Reference("a", model, 0.0, contracts)), close_out=CloseOut.CLEAN)
    assert names.cva(paths=1024).value - opposite(names).cva(paths=1024).value == pytest.approx(
        expected, rel=0.005
    )


def test_the_close_outs_differ_by_the_accrued_coupon_and_the_wait():
    reference, counterparty = replace(REFERENCE, nu=0.0), replace(COUNTERPARTY, nu=0.0)
    found = {
        close_out: one_cds(reference, counterparty, 0.6, Side.BUY, par(reference), close_out)
        .cva(paths=4)
        .value
        for close_out in CloseOut
    }
    assert found["clean"] == pytest.approx(75.0, abs=0.1)
    assert found["postponed"] == pytest.approx(68.7, abs=0.1)
    # Half a coupon is 37 bp, on the 5.9% that the counterparty loses, where the name has not gone first.
    assert 0.5 * 37 * 0.059 < found["clean"] - found["full"] < 37 * 0.059


def test_with_no_volatility_the_process_does_not_matter():
    def cva(process):
        return NettingSet(quoted(0.02, process), [replace(VOLATILE, model=quoted(0.03, process))]).cva(
            paths=16
        )

    assert cva(STILL).standard_error < 1e-12
    assert cva(Cir(0.01, 0.7, 0.02, 0)).value == pytest.approx(cva(STILL).value, rel=1e-9)
    assert cva(Cir(0.01, 0.7, 0.02, 1e-4)).value == pytest.approx(cva(STILL).value, rel=1e-4)


def test_the_standard_error_is_the_scatter_between_seeds():
    short = only(
        *(
            replace(each, contracts=[replace(each.contracts[0], maturity=date(2009, 3, 20))])
            for each in NAMES.references
        )
    )
    values, errors = np.transpose([short.cva(paths=32, seed=seed) for seed in range(40)])
    assert values.std(ddof=1) == pytest.approx(np.sqrt((errors**2).mean()), rel=0.3)


def test_offsetting_trades_net_to_nothing():
    both = [*VOLATILE.contracts, *opposite(NAMES).references[0].contracts]
    assert only(replace(VOLATILE, contracts=both)).cva(paths=16) == (0.0, 0.0)


def test_netting_lowers_the_adjustment(risk):
    assert risk.cva < 0.9 * sum(only(each).cva(paths=32).value for each in NAMES.references)


def test_the_order_of_names_and_contracts_changes_no_bit(risk):
    backwards = (replace(each, contracts=each.contracts[::-1]) for each in NAMES.references[::-1])
    assert only(*backwards).cva() == (risk.cva, risk.standard_error)


def test_another_name_leaves_the_paths_of_the_rest_alone():
    speck = Reference("a speck", JUMPING.model, 0.5, [Cds(Side.BUY, 1e-6, 0.01, date(2014, 3, 20))])
    assert only(speck, VOLATILE).cva(paths=16).value == pytest.approx(
        only(VOLATILE).cva(paths=16).value, rel=1e-7
    )


def test_small_ticks_move_the_figure_by_far_less_than_its_error(risk):
    for shift in (1e-5, 3e-5):
        moved = only(replace(VOLATILE, model=widened(VOLATILE.model, shift)), JUMPING, STEADY).cva().value
        expected = risk.cva + risk.cs01_by_name["volatile"] * shift * BP
        assert moved == pytest.approx(expected, abs=risk.standard_error / 10)


def test_sensitivities_agree_with_wide_bumps(risk):
    def slope(moved, size):
        return (moved(size).cva().value - moved(-size).cva().value) / 2

    by_bank = slope(lambda shift: replace(NAMES, counterparty=widened(NAMES.counterparty, shift)), 0.003)
    by_name = slope(
        lambda shift: only(VOLATILE, replace(JUMPING, model=widened(JUMPING.model, shift)), STEADY), 0.003
    )
    by_correlation = slope(lambda shift: correlated(lambda rho: rho + shift), 0.05)
    assert risk.counterparty_cs01 == pytest.approx(by_bank / 30, rel=0.05)
    assert risk.cs01_by_name["jumping"] == pytest.approx(by_name / 30, rel=0.05)
    assert risk.correlation01 == pytest.approx(by_correlation / 5, abs=0.03)


def test_the_ladder_of_correlations_is_the_set_at_each_level(risk):
    assert risk.by_correlation[0.9] == correlated(lambda _: 0.9).cva()
    assert (risk.independent, risk.independent_error) == correlated(lambda _: 0.0).cva()


def test_the_profile_adds_up_to_the_whole(risk):
    assert [period.day for period in risk.profile[:2]] == [date(2008, 6, 20), date(2008, 9, 20)]
    assert sum(period.cva for period in risk.profile) == pytest.approx(risk.cva, rel=1e-12)
    defaults = sum(period.default_probability for period in risk.profile)
    assert defaults == pytest.approx(1 - NAMES.counterparty.credit.survival(MATURITY), rel=1e-12)
    for exposure, total in (("exposure_at_default", risk.cva), ("expected_exposure", risk.independent)):
        parts = (
            0.6
            * each.default_probability
            * getattr(each, exposure)
            * RATES.discount(each.day - timedelta(46))
            for each in risk.profile
        )
        assert sum(parts) == pytest.approx(total, rel=1e-3)
    assert all(period.peak_exposure > period.expected_exposure for period in risk.profile[:-1])


def test_exposure_starts_at_the_mark():
    eve = DiscountCurve.flat(date(2008, 9, 18), "USD", 0.03)  # the coupon is due after the weekend
    model, contract = quoted(0.03, STILL, eve), Cds(Side.BUY, BP, 0.01, MATURITY)
    first = (
        NettingSet(quoted(0.01, STILL, eve), [Reference("a", model, 0.5, [contract])])
        .risk(paths=4)
        .profile[0]
    )
    assert first.expected_exposure == pytest.approx(contract.mtm(model.credit), abs=1.0)


def test_matured_contracts_count_for_nothing():
    over = replace(JUMPING, contracts=[Cds(Side.BUY, BP, 0.01, TODAY)])
    nothing = only(over).risk()
    assert (nothing.cva, nothing.cs01_by_name, nothing.profile) == (0.0, {"jumping": 0.0}, [])
    assert only().cva() == (0.0, 0.0)
    assert only(over, STEADY).cva(paths=16) == only(STEADY).cva(paths=16)


@pytest.mark.parametrize(
    "process", [Cir(0, 0, 0, 0.3), Cir(0.01, 0, 0, 5.0), Cir(0, 50, 0.01, 2e-6), Cir(0, 0, 0, 0, 0.01, 0.2)]
)
@pytest.mark.parametrize("correlation", [-0.999, 0.999])
def test_extreme_inputs_give_a_loss_within_the_protection(process, correlation):
    contracts = [Cds(Side.BUY, 1.0, 0.0, day) for day in (TODAY + timedelta(1), date(2008, 12, 20))]
    bank = quoted(0.02, process)
    found = NettingSet(bank, [Reference("a", quoted(0.02, process), correlation, contracts)]).cva(paths=16)
    assert 0 <= found.value <= 0.6 * 0.6 * (1 - bank.credit.survival(date(2008, 12, 20)))


def test_a_counterparty_with_a_negative_hazard_rate_cannot_default_then():
    inverted = CreditCurve.from_par_spreads(RATES, {"1Y": 0.05, "2Y": 0.022, "5Y": 0.03})
    profile = NettingSet(ShiftedCir(STILL, inverted), [VOLATILE]).risk(paths=4).profile
    assert inverted.status == "arbitrage"
    assert min(period.default_probability for period in profile) == 0


def test_an_intensity_that_is_often_negative_is_refused():
    too_high = quoted(0.005, REFERENCE)
    with pytest.raises(PricingError, match="intensity of volatile is too often negative: its shift falls to"):
        only(replace(VOLATILE, model=too_high)).cva()
    with pytest.raises(PricingError, match="intensity of the counterparty"):
        NettingSet(too_high, [VOLATILE]).cva()


@pytest.mark.parametrize(
    "attempt, message",
    [
        (lambda: replace(STEADY, correlation=1.0), "the correlation is 1.0"),
        (lambda: replace(STEADY, correlation=math.nan), "the correlation is nan"),
        (lambda: only(STEADY, STEADY), "steady comes twice"),
        (lambda: replace(NAMES, close_out="dirty"), "expected full or clean or postponed"),
        (lambda: only(replace(STEADY, model=quoted(0.01, STILL, RATES.tomorrow))), "the date and currency"),
        (lambda: NAMES.cva(paths=30), "paths is 30"),
        (lambda: NAMES.risk(seed=-1), "the seed is -1"),
    ],
)
def test_bad_input_is_refused(attempt, message):
    with pytest.raises(PricingError, match=message):
        attempt()
