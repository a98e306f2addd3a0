"""A tranche against its names' CDS, against simulation, and against bumping and revaluing."""

from dataclasses import replace
from datetime import date
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy.special import ndtr

from pricing import Cds, CreditCurve, DiscountCurve, PricingError
from pricing.correlation import (
    LargePoolPlus,
    LossMethod,
    Portfolio,
    StudentPool,
    Tranche,
    base_loss,
    loss_distribution,
    systemic_risk,
)
from pricing.correlation.base_tranche import base_loss_slope
from pricing.correlation.legs import LegWeights
from pricing.correlation.systemic import theta
from pricing.dates import Schedule

TODAY, MATURITY = date(2026, 11, 12), date(2029, 12, 20)
OIS = {"1Y": 0.045, "3Y": 0.04, "10Y": 0.035}
RATES = DiscountCurve.from_quotes(TODAY, "USD", ois=OIS)
METHODS = [*LossMethod, StudentPool(5), LargePoolPlus(1)]


def curves(count, recoveries=(0.4,), rates=RATES):
    spreads = np.geomspace(0.003, 0.06, count)
    return [
        CreditCurve.from_par_spreads(rates, {"1Y": 0.7 * spread, "5Y": spread}, recovery)
        for spread, recovery in zip(spreads, np.resize(recoveries, count), strict=True)
    ]


def hard_curves():
    """A negative hazard rate, distress, no spread at all, and no recovery."""
    return [
        CreditCurve.from_par_spreads(RATES, {"1Y": 0.08, "2Y": 0.03, "5Y": 0.02}),
        CreditCurve.from_par_spreads(RATES, {"1Y": 1.5}, recovery=0.1),
        CreditCurve.from_par_spreads(RATES, {"5Y": 0.0}),
        *curves(4, (0.0, 0.4)),
    ]


@cache
def _pools():
    mixed = Portfolio.of(curves(25, (0.4, 0.25, 0.4, 0.35, 0.4)))
    return {
        "equal": Portfolio.of(curves(20)),
        "mixed": mixed,
        "seasoned": mixed.after_default(3, 0.123).after_default(24, 0.9),
        "bespoke": Portfolio.of(curves(6, (0.4, 0.312, 0.55)), np.sqrt([1, 2, 3, 5, 7, 11])),
        "hard": Portfolio.of(hard_curves(), [1, 1, 1, 0, 2, 1, 2]),
        "one name": Portfolio.of(curves(1)),
    }


def pool(name):
    """With an empty cache."""
    return replace(_pools()[name])


POOLS = ["equal", "mixed", "seasoned", "bespoke", "hard", "one name"]
LAYERS = [(0.0, 0.06, 0.3), (0.05, 0.2, (0.2, 0.6)), (0.3, 0.7, (0.9, 0.999)), (0.62, 1.0, 0.5)]


@pytest.mark.parametrize("name", ["mixed", "hard"])
def test_the_whole_pool_has_both_legs_and_the_risk_of_its_names(name):
    names = curves(25, (0.4, 0.25, 0.4, 0.35, 0.4)) if name == "mixed" else hard_curves()
    portfolio, whole = pool(name), Tranche(MATURITY, 0.01, 0.0, 1.0)
    risks = [Cds("buy", 1.0, 0.01, MATURITY).risk(curve) for curve in names]
    mtm, rpv01, vod, cs01 = np.transpose([(r.mtm, r.rpv01, r.vod, r.cs01) for r in risks]) * portfolio.weights
    found = whole.risk(portfolio, 0.3, steps=92)
    assert found.value.mtm == pytest.approx(mtm.sum(), abs=1e-7)
    # The legs take a default at midday, which shows at a hazard rate of 170%.
    assert found.value.rpv01 == pytest.approx(rpv01.sum(), rel=1e-7)
    assert found.vod == pytest.approx(vod, abs=1e-7)
    assert found.by_name.cs01_by_tenor.sum(axis=1) == pytest.approx(cs01, abs=1e-10)
    assert found.by_correlation == (0,)


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_tranches_that_span_the_pool_add_up_to_it_under_a_skew(method):
    portfolio, points = pool("seasoned"), [(0.0, 0.1), (0.03, 0.2), (0.1, 0.4), (0.7, 0.8), (1.0, 0.9)]
    legs = np.zeros(3)
    for (attach, lower), (detach, upper) in pairwise(points):
        value = Tranche(MATURITY, 0.01, attach, detach).value(portfolio, (lower, upper), method=method)
        legs += (detach - attach) * np.array([value.protection, value.annuity, value.outstanding])
    whole = Tranche(MATURITY, 0.01, 0.0, 1.0).value(portfolio, 0.0)
    assert legs == pytest.approx([whole.protection, whole.annuity, 0.92], abs=1e-13)


@pytest.mark.parametrize("name", ["seasoned", "bespoke", "hard"])
def test_recursion_fourier_and_simulation_agree(name):
    portfolio, random, paths = pool(name), np.random.default_rng(7), 40_000
    legs = LegWeights.of(Schedule(MATURITY), RATES)
    own = random.normal(size=(len(portfolio), paths))
    uniforms = ndtr(0.5**0.5 * (random.normal(size=paths) + own))
    defaulted = [uniforms < p[:, None] for p in portfolio.default_probabilities(legs.times).T]
    loss = portfolio.loss + np.array([portfolio.losses @ each for each in defaulted])
    top = loss + np.array([portfolio.weights @ ~each for each in defaulted])
    for attach, detach in (0.0, 0.06), (0.06, 0.3), (0.5, 0.9):
        tranche = Tranche(MATURITY, 0.05, attach, detach)
        paid, ceiling = (np.clip(each, attach, detach) / tranche.width for each in (loss, top))
        marks = legs.protection @ paid - 0.05 * legs.annuity @ (ceiling - paid)
        assert tranche.value(portfolio, 0.5).mtm == pytest.approx(
            marks.mean(), abs=4 * marks.std() / paths**0.5
        )
    for strike in 0.06, 0.3:
        by_fourier = base_loss(portfolio, [3.0], strike, 0.5, method="fourier")
        assert base_loss(portfolio, [3.0], strike, 0.5) == pytest.approx(by_fourier, abs=1e-10)


@pytest.mark.parametrize("name", POOLS)
@pytest.mark.parametrize(("attach", "detach", "correlation"), LAYERS)
def test_risk_by_name_is_that_of_revaluing(name, attach, detach, correlation):
    portfolio, tranche = pool(name), Tranche(MATURITY, 0.05, attach, detach)
    risk = tranche.risk(portfolio, correlation)
    assert risk.value == tranche.value(pool(name), correlation)
    before = np.array(tranche.written_down(portfolio.loss, portfolio.recovered))
    for place in {0, min(1, len(portfolio) - 1), min(3, len(portfolio) - 1), len(portfolio) - 1}:
        for vod, recovery in (risk.vod, None), (risk.vod_zero, 0.0):
            after = portfolio.after_default(place, recovery)
            paid, written_off = tranche.written_down(after.loss, after.recovered) - before
            cash = paid - 0.05 * risk.value.accrued_years * written_off
            assert vod[place] == pytest.approx(
                tranche.value(after, correlation).mtm - risk.value.mtm + cash, abs=1e-8
            )
    quotes = portfolio.curves.quotes
    direction = np.random.default_rng(3).uniform(-1, 1, quotes.values.shape) * (quotes.values > 0)
    up, down = (
        tranche.value(portfolio.on(portfolio.curves.widened(shift * direction)), correlation).mtm
        for shift in (1e-6, -1e-6)
    )
    assert (risk.by_name.cs01_by_tenor * direction).sum() == pytest.approx(
        (up - down) * 50, rel=1e-5, abs=1e-9
    )
    assert not risk.by_name.hedges[portfolio.weights == 0].any()


def test_rate_risk_is_that_of_refitting():
    tranche = Tranche(MATURITY, 0.05, 0.05, 0.7)
    up, down = (
        tranche.value(Portfolio.of(curves(6, rates=RATES.shifted({"3Y": shift}))), 0.3).mtm
        for shift in (1e-5, -1e-5)
    )
    risk = tranche.risk(Portfolio.of(curves(6)), 0.3)
    assert risk.by_name.ir01_by_tenor[1] == pytest.approx((up - down) * 5, rel=1e-6)


@pytest.mark.parametrize("pair", [(0.2, 0.6), (0.0, 0.0), (1e-5, 0.99)])
def test_correlation_risk_is_that_of_revaluing(pair):
    portfolio, tranche = pool("mixed"), Tranche(MATURITY, 0.05, 0.05, 0.7)
    risk = tranche.risk(portfolio, pair)
    for found, step in zip(risk.by_correlation, 1e-5 * np.eye(2), strict=True):
        near, far = (tranche.value(portfolio, pair + each * step).mtm - risk.value.mtm for each in (1, 2))
        assert found == pytest.approx((2 * near - far / 2) * 1e3, rel=1e-4, abs=1e-9)
    flat = tranche.risk(portfolio, pair[1]).by_correlation
    assert flat == pytest.approx([sum(tranche.risk(portfolio, (pair[1], pair[1])).by_correlation)])
    up, down = (base_loss(portfolio, [3.0], 0.05, pair[1] + 1e-5 + step) for step in (1e-5, -1e-5))
    assert base_loss_slope(portfolio, [3.0], 0.05, pair[1]) == pytest.approx((up - down) / 2e-5, rel=1e-3)


def test_a_pool_with_no_spread_has_the_risk_of_its_first_default():
    names = [CreditCurve.from_par_spreads(RATES, {"5Y": 0.0})] * 4
    equity, whole = (
        Tranche(MATURITY, 0.0, 0.0, detach).risk(Portfolio.of(names), 0.3) for detach in (0.15, 1.0)
    )
    assert equity.value.mtm == pytest.approx(0, abs=1e-13)
    assert 0.15 * equity.cs01 == pytest.approx(whole.cs01, rel=1e-6)


def test_one_name_is_a_digital_at_any_correlation():
    portfolio = pool("one name")
    p = portfolio.default_probabilities(np.array([3.0]))[0]
    for correlation in 0.0, 0.5, 0.9999:
        assert base_loss(portfolio, [3.0], 0.2, correlation) == pytest.approx(0.2 * p, abs=1e-11)


def test_a_tranche_above_the_largest_loss_pays_nothing_and_still_amortises():
    risk = Tranche(MATURITY, 0.01, 0.6, 0.9).risk(pool("equal"), 0.3)
    riskless = LegWeights.of(Schedule(MATURITY), RATES).annuity.sum()
    assert risk.value.protection == pytest.approx(0, abs=1e-11)
    assert 0.9 * riskless < risk.value.annuity < riskless


@pytest.mark.parametrize(("attach", "detach", "paid"), [(0.0, 0.09, 1.0), (0.94, 1.0, 0.0)])
def test_a_tranche_that_is_gone_has_no_value_or_risk(attach, detach, paid):
    portfolio = pool("equal").after_default(0).after_default(1).after_default(2)
    tranche = Tranche(MATURITY, 0.05, attach, detach)
    risk = tranche.risk(portfolio, (0.2, 0.4))
    assert tranche.written_down(portfolio.loss, portfolio.recovered) == pytest.approx((paid, 1.0))
    assert (risk.value.mtm, risk.value.outstanding, *risk.by_correlation) == (0, 0, 0, 0)
    assert np.isnan(risk.value.par_spread)
    assert not any(np.any(each) for each in (*risk.by_name, risk.vod, risk.vod_zero))
    assert systemic_risk(tranche, portfolio, 0.3).leverage == 0


def test_a_pool_with_no_names_left_has_only_its_loss():
    portfolio = pool("one name").after_default(0)
    assert Tranche(MATURITY, 0.05, 0.3, 0.8).risk(portfolio, 0.3).value.mtm == 0
    assert np.ravel(loss_distribution(portfolio, 1.0, 0.3)).tolist() == [0.6, 1.0]


def test_what_is_cached_changes_no_bit_and_is_shared_across_maturities(monkeypatch):
    tranches = [Tranche(date(year, 12, 20), 0.01, 0.05, 0.2) for year in (2026, 2031, 2028)]
    shared = pool("mixed")
    for tranche in tranches:
        alone = tranche.risk(pool("mixed"), (0.2, 0.999))
        if tranche is tranches[-1]:  # all its dates are known by now
            monkeypatch.setattr("pricing.correlation.write_down.gaussian_nodes", None)
        found = tranche.risk(shared, (0.2, 0.999))
        assert (found.value, found.by_correlation) == (alone.value, alone.by_correlation)
        assert (found.vod_zero == alone.vod_zero).all()
        assert (found.by_name.hedges == alone.by_name.hedges).all()


@pytest.mark.parametrize("today", [TODAY, date(2026, 12, 19), date(2026, 12, 20), date(2027, 3, 19)])
def test_the_whole_pool_has_the_theta_and_gamma_of_its_name_and_no_leverage(today):
    (curve,) = curves(1, rates=DiscountCurve.from_quotes(today, "USD", ois=OIS))
    maturity = date(2027, 3, 20)
    cds, whole = Cds("buy", 1.0, curve.par_spread(maturity), maturity), Portfolio.of([curve])
    tranche, expected = Tranche(maturity, cds.coupon, 0.0, 1.0), cds.risk(curve)
    found = systemic_risk(tranche, whole, 0.3)
    assert found.theta == theta(tranche, whole, 0.3) == pytest.approx(expected.theta, abs=1e-9)
    assert (found.cs01, found.gamma) == pytest.approx((expected.cs01, expected.gamma), rel=1e-3, abs=1e-11)
    assert (found.leverage, found.delta, found.carry) == pytest.approx((1, 1, -cds.coupon / 360))


def test_systemic_risk_by_the_adjoint_is_that_by_bumping():
    tranche, portfolio = Tranche(date(2027, 6, 20), 0.01, 0.05, 0.2), pool("equal").after_default(0)
    adjoint, bumped = (
        vars(systemic_risk(tranche, portfolio, 0.3, method=method)) for method in ("recursion", "fourier")
    )
    assert adjoint == pytest.approx(bumped, rel=1e-4)


MEZZANINE = Tranche(MATURITY, 0.01, 0.03, 0.07)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: Tranche(MATURITY, 0.01, 3, 7), "the attachment is 3"),
        (lambda _: Tranche(MATURITY, 0.01, 0.07, 0.03), "above the attachment"),
        (lambda _: Tranche(MATURITY, 500, 0.0, 0.03), "the coupon is 500"),
        (lambda _: Tranche("5Y", 0.01, 0.0, 0.03), "the maturity is '5Y'"),
        (lambda _: MEZZANINE.written_down(0.7, 0.4), "the recovered amount is 0.4"),
        (lambda _: StudentPool(0), "the degrees of freedom"),
        (lambda p: MEZZANINE.value(p, 30), "the correlation is 30"),
        (lambda p: MEZZANINE.risk(p, (0.3, float("nan"))), "the correlation is nan"),
        (lambda p: MEZZANINE.value(p, (0.1, 0.2, 0.3)), "one for each strike"),
        (lambda p: MEZZANINE.value(p, 0.3, method="exact"), "the method is 'exact'"),
        (lambda p: MEZZANINE.value(p, 0.3, method=LargePoolPlus(20)), "there is no name 20"),
        (lambda p: MEZZANINE.value(p, 0.3, steps=0), "steps a quarter is 0"),
        (lambda p: replace(MEZZANINE, maturity=TODAY).risk(p, 0.3), "it matured"),
        (lambda p: base_loss(p, [-1.0], 0.03, 0.3), "the times are"),
        (lambda p: loss_distribution(p, MATURITY, 0.3), "the time is"),
    ],
)
def test_bad_input_is_refused_by_name(call, message):
    with pytest.raises(PricingError, match=message):
        call(pool("equal"))
