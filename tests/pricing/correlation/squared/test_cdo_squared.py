from dataclasses import replace
from datetime import date
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.correlation import Portfolio
from pricing.correlation.legs import LegWeights
from pricing.correlation.models import Clayton, Gaussian, MarshallOlkin, RandomRecovery
from pricing.correlation.squared import CdoSquared, Pools, SubTranche, outlooks
from pricing.dates import Schedule

TODAY, MATURITY = date(2026, 12, 15), date(2028, 6, 20)
MODEL, FEW = Gaussian(0.3), {"paths": 512}
# Recoveries reach it from the top, so both ends are at work.
CONTRACT = CdoSquared(
    MATURITY, 0.05, 0.1, 0.95, [SubTranche(0.05, 0.3), SubTranche(0.1, 1.0, 2), SubTranche(0.0, 0.2)]
)
either_method = pytest.mark.parametrize("names", [8, 24])


@cache
def curves(names, rate=0.04):
    rates = DiscountCurve.flat(TODAY, "USD", rate)
    return [
        CreditCurve.from_par_spreads(rates, {"1Y": 0.8 * spread, "3Y": spread}, 0.2 + 0.1 * (name % 4))
        for name, spread in enumerate(np.linspace(0.02, 0.1, names))
    ]


def overlapping(names, rate=0.04):
    places = np.arange(names)
    return Pools.of(curves(names, rate), [places % 2, places % 3, places < names / 2])


@pytest.mark.parametrize(("names", "bound"), [(8, 1e-9), (24, 2e-3)])
@pytest.mark.parametrize("copies", [1, 3])
def test_sub_tranches_that_are_all_one_are_a_tranche(names, bound, copies):
    pools = Pools.of(curves(names), np.ones((copies, names)))
    contract = CdoSquared(MATURITY, 0.05, 0.02, 0.99, [SubTranche(0.05, 0.95)] * copies)
    ours, single = contract.risk(pools, MODEL, **FEW), contract.equivalent_tranche()
    exact = single.risk(Portfolio.of(curves(names)), 0.3)
    assert (single.attach, single.detach) == pytest.approx((0.068, 0.941))
    assert ours.value.mtm == pytest.approx(exact.value.mtm, abs=4 * ours.value.standard_error + 1e-9)
    for found, expected in zip([ours.vod, ours.vod_zero], [exact.vod, exact.vod_zero], strict=True):
        assert found == pytest.approx(expected, abs=bound)
    assert ours.cs01 == pytest.approx(exact.cs01, rel=10 * bound)


def test_disjoint_pools_of_independent_names_are_a_product_of_binomials():
    pools = Pools.of(curves(24)[-2:-1] * 24, np.kron(np.eye(2), np.ones(12)))
    value = CdoSquared(MATURITY, 0.0, 0.1, 0.6, [SubTranche(0.1, 0.2)] * 2).value(pools, Gaussian(0.0))
    legs = LegWeights.of(Schedule(MATURITY), pools.rates)
    chances = binom.pmf(np.arange(13)[:, None], 12, pools.default_probabilities(legs.times)[0])
    lost = np.interp(np.arange(13) * 0.6 / 12, [0.1, 0.2], [0, 0.5])
    expected = sum(
        np.interp(lost[i] + lost[j], [0.1, 0.6], [0, 1]) * chances[i] * chances[j]
        for i, j in product(range(13), repeat=2)
    )
    assert value.mtm == pytest.approx(legs.protection @ expected, abs=4 * value.standard_error)
    assert 0 < value.standard_error < 0.01 * value.mtm


@pytest.mark.parametrize("model", [MODEL, Clayton(0.5), MarshallOlkin(0.01, 0.05, 0.2)])
def test_the_simulation_has_no_bias_and_the_error_that_it_reports(model, monkeypatch):
    exact = CONTRACT.value(overlapping(8), model)
    monkeypatch.setattr(outlooks, "MOST_NAMES", 0)
    pools = overlapping(8)
    values = [CONTRACT.value(pools, model, seed=seed, **FEW) for seed in range(25)]
    gaps, error = (
        [value.mtm - exact.mtm for value in values],
        np.mean([value.standard_error for value in values]),
    )
    assert exact.standard_error == 0
    assert abs(np.mean(gaps)) < 4 * error / 5
    assert np.std(gaps) == pytest.approx(error, rel=0.45)


@either_method
def test_vod_is_what_a_default_does_to_every_pool_that_holds_the_name(names):
    pools = overlapping(names).after_default(2, 0.5)
    risk = CONTRACT.risk(pools, MODEL, **FEW)
    assert risk.value == CONTRACT.value(pools, MODEL, **FEW)
    assert risk.vod[2] == risk.vod_zero[2] == 0
    before = CONTRACT.written_down(pools.pool_loss, pools.pool_recovered)
    for name, (recovery, vod) in product([1, 5, 7], [(None, risk.vod), (0.0, risk.vod_zero)]):
        hit = pools.after_default(name, recovery)
        paid, written_off = np.subtract(CONTRACT.written_down(hit.pool_loss, hit.pool_recovered), before)
        cash = paid - CONTRACT.coupon * risk.value.accrued_years * written_off
        assert CONTRACT.value(hit, MODEL, **FEW).mtm - risk.value.mtm + cash == pytest.approx(
            vod[name], abs=1e-12
        )


@either_method
def test_spread_rate_and_correlation_risk_are_the_derivatives_of_the_value(names):
    def slope(moved, step):
        up, down = (CONTRACT.value(*moved(each), **FEW).mtm for each in (step, -step))
        return (up - down) / (2 * step)

    pools, alone = overlapping(names), 1.0 * (np.arange(names) == 5)[:, None]
    risk = CONTRACT.risk(pools, MODEL, **FEW)
    by_name = slope(lambda h: (pools.on(pools.curves.widened(h * alone)), MODEL), 1e-7)
    by_rate = slope(lambda h: (overlapping(names, 0.04 + h), MODEL), 1e-6)
    assert risk.by_name.cs01_by_tenor[5].sum() == pytest.approx(by_name * 1e-4, rel=1e-4)
    assert risk.by_name.ir01_by_tenor.sum() == pytest.approx(by_rate * 1e-4, rel=1e-4)
    assert risk.by_correlation[0] == pytest.approx(
        slope(lambda h: (pools, Gaussian(0.3 + h)), 0.01) / 100, rel=0.1
    )


def test_the_value_is_smooth_where_a_model_moves_its_states_with_the_curves():
    pools, model = overlapping(24), Clayton(0.5)
    risk = CONTRACT.risk(pools, model, **FEW)
    values = [CONTRACT.value(pools.on(pools.curves.widened(bp * 1e-4)), model, **FEW).mtm for bp in range(5)]
    assert np.diff(values) == pytest.approx([risk.cs01] * 4, rel=0.01)
    assert risk.by_correlation == ()


def test_a_labelled_name_keeps_its_paths_wherever_it_is_listed():
    pools = replace(overlapping(24), labels=tuple("abcdefghijklmnopqrstuvwx"))
    backwards = replace(Pools.of(curves(24)[::-1], pools.shares[:, ::-1]), labels=pools.labels[::-1])
    assert CONTRACT.value(backwards, MODEL, **FEW).mtm == pytest.approx(
        CONTRACT.value(pools, MODEL, **FEW).mtm, abs=1e-12
    )


def test_recoveries_amortise_a_senior_sub_tranche_and_so_the_top_of_the_super_portfolio():
    contract = CdoSquared(MATURITY, 0.01, 0.5, 1.0, [SubTranche(0.2, 1.0), SubTranche(0.03, 0.07)])
    assert contract.written_down([0.06, 0.0], [0.04, 0.04]) == pytest.approx((0.0, 0.04 / 0.8 / 2 / 0.5))


@either_method
def test_nothing_moves_one_that_is_written_off(names):
    contract = replace(CONTRACT, attach=0.0, detach=0.01)
    risk = contract.risk(overlapping(names).after_default(1), MODEL, **FEW)
    assert (risk.value.outstanding, risk.value.mtm, risk.cs01, *risk.by_correlation) == (0, 0, 0, 0)
    assert not (risk.vod.any() or risk.vod_zero.any() or risk.by_name.ir01_by_tenor.any())


def test_the_equivalent_tranche_skips_a_gap_between_sub_tranches():
    parts = [SubTranche(0.0, 0.1), SubTranche(0.2, 0.4)]
    found = (
        CdoSquared(MATURITY, 0.0, *strikes, parts).equivalent_tranche() for strikes in [(0, 0.5), (0.5, 1)]
    )
    assert [(each.attach, each.detach) for each in found] == [(0.0, 0.1), (0.2, 0.4)]


@pytest.mark.parametrize(
    ("attempt", "said"),
    [
        (lambda: SubTranche(0.07, 0.03), "detachment is 0.03"),
        (lambda: SubTranche(0.03, 0.07, 0), "weight is 0"),
        (lambda: replace(CONTRACT, sub_tranches=[]), "one or more"),
        (lambda: replace(CONTRACT, detach=30), "detachment is 30"),
        (lambda: CONTRACT.written_down([0.1, 0.1], [0, 0]), "each of 3 pools"),
        (lambda: Pools.of(curves(8), np.ones(8)), "a row of 8"),
        (lambda: Pools.of(curves(8), [np.ones(8), np.zeros(8)]), "pool 1 has unusable"),
        (lambda: CONTRACT.value(Pools.of(curves(8), np.ones((2, 8))), MODEL), "2 Pools: expected 3"),
        (lambda: CONTRACT.value(overlapping(8), 0.3), "expected a factor model"),
        (lambda: CONTRACT.value(overlapping(8), RandomRecovery()), "random recoveries"),
        (lambda: CONTRACT.value(overlapping(8), MODEL, paths=3), "paths is 3"),
        (lambda: CONTRACT.value(overlapping(8), MODEL, seed=None), "seed is None"),
    ],
)
def test_bad_input_is_refused_with_a_reason(attempt, said):
    with pytest.raises(PricingError, match=said):
        attempt()
