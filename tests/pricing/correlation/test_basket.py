from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from pricing import Cds, CreditCurve, DiscountCurve, PricingError
from pricing.correlation import Basket, Copula, Factors, Portfolio, Sampling

TODAY, MATURITY = date(2026, 11, 12), date(2031, 12, 20)
RATES = DiscountCurve.from_quotes(TODAY, "USD", ois={"1Y": 0.045, "3Y": 0.04, "10Y": 0.035})
NAMES = ((0.003, 0.008, 0.4), (0.012, 0.01, 0.1), (0.05, 0.04, 0.25), (0.01, 0.02, 0.7), (0.004, 0.009, 0.5))
LOADINGS = [0.8, 0.3, 0.6, -0.4, 0.0]


def curves(names=NAMES, rates=RATES):
    return [CreditCurve.from_par_spreads(rates, {"2Y": a, "5Y": b}, recovery) for a, b, recovery in names]


@cache
def mixed():
    return Portfolio.of(curves(), [1, 2, 3, 4, 5])


def cds(curve, coupon=0.05, maturity=MATURITY):
    return Cds("buy", 1, coupon, maturity).risk(curve)


@pytest.mark.parametrize(("spread", "bound"), [(0.0, 1e-12), (0.01, 1e-8), (0.1, 2e-7), (1.0, 2e-6)])
@pytest.mark.parametrize("today", [TODAY, date(2026, 12, 19), date(2026, 12, 21)])
def test_a_basket_of_one_name_is_its_cds(today, spread, bound):
    (curve,) = curves([(spread, spread, 0.4)], DiscountCurve.flat(today, "USD", 0.04))
    risk, expected = Basket(MATURITY, 0.05, 1).risk(Portfolio.of([curve]), 0.6), cds(curve)
    for measure in ("mtm", "upfront", "accrued"):
        assert getattr(risk.value, measure) == pytest.approx(getattr(expected, measure), abs=bound)
    assert (*risk.vod, *risk.vod_zero) == pytest.approx((expected.vod, expected.vod_zero), abs=bound)
    assert risk.by_name.hedges[0] == pytest.approx(list(expected.hedges.values()), abs=1e-4)
    assert risk.by_correlation == pytest.approx((0,), abs=1e-9)


def test_the_first_of_independent_names_is_a_cds_on_the_sum_of_their_hazards():
    names = curves([(0.01, 0.01, 0.7), (0.03, 0.03, 0.1), (0.08, 0.08, 0.3)])
    hazards = np.array([curve.hazards["2Y"] for curve in names])
    flat = [
        CreditCurve.from_survival(RATES, {"5Y": np.exp(-5 * h)}, c.recovery)
        for h, c in zip(hazards, names, strict=True)
    ]
    recovery = hazards @ [curve.recovery for curve in flat] / hazards.sum()
    total = CreditCurve.from_survival(RATES, {"5Y": np.exp(-5 * hazards.sum())}, recovery)
    assert Basket(MATURITY, 0.05, 1).value(Portfolio.of(flat), 0).mtm == pytest.approx(
        cds(total).mtm, abs=2e-7
    )


def test_at_full_correlation_the_nth_to_default_is_the_nth_riskiest_name():
    names = curves([(0.1, 0.1, 0.0), (0.02, 0.02, 0.6), (0.012, 0.012, 0.2), (0.003, 0.003, 0.4)])
    for nth, curve in enumerate(names, 1):
        basket = Basket(MATURITY, 0.05, nth)
        assert basket.value(Portfolio.of(names), 0.9999).mtm == pytest.approx(cds(curve).mtm, abs=2e-7)
        simulated = basket.simulate(Portfolio.of(names), Copula(1.0), Sampling(20_000))
        assert simulated.mtm == pytest.approx(cds(curve).mtm, abs=4 * simulated.standard_error)


@pytest.mark.parametrize("correlation", [0, 0.3, 0.99, LOADINGS])
def test_all_the_nths_add_up_to_the_names(correlation):
    values = [Basket(MATURITY, 0.05, nth).value(mixed(), correlation) for nth in range(1, 6)]
    protection = sum(cds(curve, 0).mtm for curve in curves())
    assert sum(value.protection for value in values) == pytest.approx(protection, abs=1e-7)
    assert sum(value.mtm for value in values) == pytest.approx(sum(cds(c).mtm for c in curves()), abs=1e-7)


def test_who_is_nth_matches_a_sum_over_days_and_over_every_set_of_names():
    days = np.arange((MATURITY - TODAY).days + 1)
    thresholds = ndtri(mixed().default_probabilities(days / 365))
    factors, weights = np.polynomial.hermite_e.hermegauss(60)
    loadings = np.array(LOADINGS)[:, None, None]
    given = ndtr((thresholds[:, None] - loadings * factors[:, None]) / np.sqrt(1 - loadings**2))
    middles, paid = (given[..., 1:] + given[..., :-1]) / 2, 0
    for name, earlier in np.argwhere(~np.eye(5, dtype=bool)):
        alive = np.delete(1 - middles, [name, earlier], axis=0).prod(axis=0)
        paid += (1 - NAMES[name][2]) * weights @ (alive * middles[earlier] * np.diff(given[name]))
    discounts = [RATES.discount(date.fromordinal(TODAY.toordinal() + day)) for day in days]
    expected = paid @ np.convolve(discounts, [0.5, 0.5], "valid") / weights.sum()
    assert Basket(MATURITY, 0, 2).value(mixed(), LOADINGS).protection == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("nth", "correlation"), [(1, 0.3), (2, 0.9), (2, LOADINGS), (5, 0.5)])
def test_simulation_agrees(nth, correlation):
    basket = Basket(MATURITY, 0.02, nth)
    copula = Copula(Factors(correlation) if correlation is LOADINGS else correlation)
    simulated = basket.simulate(
        mixed(), copula, Sampling(shift=basket.importance_shift(mixed(), correlation))
    )
    exact = basket.value(mixed(), correlation)
    assert simulated.mtm == pytest.approx(exact.mtm, abs=4 * simulated.standard_error)
    assert simulated.standard_error < 0.02 * exact.protection
    assert (simulated.accrued, simulated.settlement_discount) == (exact.accrued, exact.settlement_discount)


@pytest.mark.parametrize(("nth", "correlation"), [(1, 0.3), (3, 0.95), (2, LOADINGS)])
def test_spread_and_rate_risk_match_bump_and_revalue(nth, correlation):
    basket, portfolio = Basket(date(2031, 2, 3), 0.02, nth), replace(mixed(), multipliers=((MATURITY, 1.2),))
    risk = basket.risk(portfolio, correlation)
    assert risk.value == basket.value(portfolio, correlation)

    def per_bp(moved):
        up, down = (basket.value(portfolio.on(moved(by)), correlation).mtm for by in (1e-6, -1e-6))
        return (up - down) * 50

    for unit in np.eye(10).reshape(10, 5, 2):
        bumped = per_bp(lambda by, unit=unit: portfolio.curves.widened(by * unit))
        assert (risk.by_name.cs01_by_tenor * unit).sum() == pytest.approx(bumped, rel=1e-6, abs=1e-11)
    bumped = per_bp(lambda by: Portfolio.of(curves(rates=RATES.shifted({"3Y": by}))).curves)
    assert risk.by_name.ir01_by_tenor[1] == pytest.approx(bumped, rel=1e-6)


@pytest.mark.parametrize("correlation", [0.0, 0.3, 0.99, LOADINGS])
def test_correlation_risk_matches_bump_and_revalue(correlation):
    basket, level = Basket(MATURITY, 0.02, 2), np.array(correlation)
    bumped = [
        np.diff([basket.value(mixed(), (level + by * unit).tolist()).mtm for by in (0, 1e-7)]).item() * 1e5
        for unit in (np.eye(5) if level.ndim else [1])
    ]
    assert basket.risk(mixed(), correlation).by_correlation == pytest.approx(bumped, rel=1e-4)


@pytest.mark.parametrize("correlation", [0.4, LOADINGS])
@pytest.mark.parametrize("nth", [2, 5])
def test_vod_is_revaluing_with_one_default_fewer_to_go(nth, correlation):
    portfolio = Portfolio.of(curves([*NAMES[:4], (0.12, 0.1, 0.3)]))
    risk, lower = Basket(MATURITY, 0.02, nth).risk(portfolio, correlation), Basket(MATURITY, 0.02, nth - 1)
    after = [lower.value(portfolio.after_default(name), correlation).mtm for name in range(5)]
    assert risk.vod + risk.value.mtm == pytest.approx(after, abs=1e-9)
    assert (risk.vod_zero == risk.vod).all()


def test_a_name_that_has_defaulted_is_out_of_the_basket():
    after, rest = mixed().after_default(1), Portfolio.of(curves(NAMES[:1] + NAMES[2:]))
    for nth in (1, 2):
        basket = Basket(MATURITY, 0.02, nth)
        risk, expected = basket.risk(after, LOADINGS), basket.risk(rest, np.delete(LOADINGS, 1))
        assert risk.value == expected.value
        assert risk.vod == pytest.approx(np.insert(expected.vod, 1, 0))
        assert risk.by_name.hedges == pytest.approx(np.insert(expected.by_name.hedges, 1, 0, axis=0))
        simulated = basket.simulate(after, Copula(Factors(LOADINGS)), Sampling(20_000))
        assert simulated.mtm == pytest.approx(risk.value.mtm, abs=4 * simulated.standard_error)


def test_a_first_to_default_pays_the_names_loss_less_the_accrued():
    risk = Basket(MATURITY, 0.02, 1).risk(mixed(), 0.3)
    assert risk.vod == pytest.approx(1 - mixed().recoveries - 0.02 * 53 / 360 - risk.value.mtm)


def test_a_basket_of_125_names_agrees_with_simulation_and_with_bumps():
    names = [
        (spread, spread, (0.2, 0.4, 0.4, 0.6)[n % 4])
        for n, spread in enumerate(np.geomspace(2e-3, 0.04, 125))
    ]
    basket, portfolio = Basket(date(2028, 12, 20), 0.05, 6), Portfolio.of(curves(names))
    risk, simulated = basket.risk(portfolio, 0.3), basket.simulate(portfolio, Copula(0.3), Sampling(20_000))
    assert simulated.mtm == pytest.approx(risk.value.mtm, abs=4 * simulated.standard_error)
    up, down = (basket.value(portfolio.on(portfolio.curves.widened(by)), 0.3).mtm for by in (1e-7, -1e-7))
    assert risk.cs01 == pytest.approx((up - down) * 500, rel=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Basket(MATURITY, 0.01, 0), "`nth` is 0"),
        (lambda: Basket(MATURITY, 0.01, 1.5), "a whole number"),
        (lambda: Basket(MATURITY, 100, 1), "the coupon is 100"),
        (lambda: Basket(MATURITY, 0.01, 5).value(mixed().after_default(0), 0.3), "at most 4"),
        (lambda: Basket(MATURITY, 0.01, 6).simulate(mixed(), Copula(0.3)), "at most 5"),
        (lambda: Basket(MATURITY, 0.01, 1).simulate(mixed(), 0.3), "expected a Copula"),
        (lambda: Basket(TODAY, 0.01, 1).value(mixed(), 0.3), "matured"),
        (lambda: Basket(TODAY, 0.01, 1).simulate(mixed(), Copula(0.3)), "matured"),
        (lambda: Basket(MATURITY, 0.01, 1).risk(mixed(), 30), "the correlation is 30"),
        (lambda: Basket(MATURITY, 0.01, 1).value(mixed(), None), "the correlation is None"),
        (lambda: Basket(MATURITY, 0.01, 1).value(mixed(), [0.3] * 4), "each of 5 names"),
        (lambda: Basket(MATURITY, 0.01, 1).value(mixed(), np.eye(5)), "need simulation"),
        (lambda: Basket(MATURITY, 0.01, 1).value(mixed(), [0, 0, -1, 0, 0]), "name 2's loading is -1"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(PricingError, match=message):
        call()
