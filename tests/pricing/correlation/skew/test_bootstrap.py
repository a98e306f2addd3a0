from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from pricing import CalibrationError, CreditCurve, PricingError
from pricing.correlation import Portfolio, Tranche
from pricing.correlation.skew import Interpolation, TrancheQuote, bootstrap
from pricing.correlation.skew.ladder import Outcome
from tests.pricing.correlation.skew.skew_markets import LONG, RATES, SHORT, SKEW, ladder, pool, quote


def outcomes(found):
    return [fit.outcome.value for fit in found.fits]


def assert_fitted_quotes_come_back(found, portfolio, method="recursion"):
    fitted = [fit.quote for fit in found.fits if fit.outcome is Outcome.FITTED]
    assert len(fitted) == len(found.surface.points)
    for each in fitted:
        value = each.tranche.value(portfolio, found.surface.at(each.tranche), method=method)
        assert value.upfront / value.outstanding == pytest.approx(each.upfront, abs=1e-10)


def assert_finds_the_skew(found):
    assert dict(found.surface.points) == pytest.approx(
        {p: SKEW.points[p] for p in found.surface.points}, abs=1e-8
    )


@pytest.mark.parametrize("method", ["recursion", "large_pool", "adjusted_binomial"])
@pytest.mark.parametrize("coupon", [None, 0.05])
def test_it_finds_the_skew_that_made_the_quotes(coupon, method):
    quotes = [each for maturity in (SHORT, LONG) for each in ladder(maturity, coupon=coupon, method=method)]
    found = bootstrap(pool(), quotes, method=method)
    assert (quotes[-1].upfront < 0) == bool(coupon)
    assert [(fit.quote.tranche.maturity, fit.strike) for fit in found.fits] == list(SKEW.points)
    assert found.surface.caveats == ()
    assert_finds_the_skew(found)
    assert_fitted_quotes_come_back(found, pool(), method)


def test_neither_order_nor_repeats_nor_the_cache_change_a_bit():
    quotes = [*ladder(SHORT), *ladder(), quote(0, 0.07), quote(0.3, 1)]
    first, again = bootstrap(pool(), quotes), bootstrap(replace(pool()), quotes[::-1] * 2)
    assert (again.surface, again.fits) == (first.surface, first.fits[::-1] * 2)


def test_a_quote_takes_few_valuations(monkeypatch):
    quotes, pairs, value = ladder(), set(), Tranche.value

    def counted(tranche, portfolio, pair, method):
        pairs.add(pair[1])
        return value(tranche, portfolio, pair, method=method)

    monkeypatch.setattr(Tranche, "value", counted)
    bootstrap(pool(), quotes)
    assert len(pairs) <= 6 * len(quotes)


def test_a_quote_that_fails_leaves_those_below_and_blocks_those_above():
    quotes = ladder()
    quotes[1] = replace(quotes[1], upfront=0.9)
    found = bootstrap(pool(), [*quotes, quote(0.3, 1), *ladder(SHORT)])
    assert outcomes(found) == ["fitted", "unreachable", *["blocked"] * 3, *["fitted"] * 4]
    failed = quotes[1].tranche
    assert found.fits[1].reach == pytest.approx(
        [failed.value(pool(), (0.24, end)).upfront for end in (0.9999, 0)]
    )
    assert (
        "at 90% upfront with 100 bp running: with 24.00% at 3%, the reachable range is"
        in found.fits[1].reason
    )
    assert all("it rests on the 3-7% tranche to 2031-12-20" in fit.reason for fit in found.fits[2:5])
    assert found.surface.at(Tranche(LONG, 0.01, 0.01, 0.03)) == pytest.approx((0.24, 0.24))
    assert not found.surface.caveats_on(Tranche(LONG, 0.01, 0, 1))
    for strikes in ((0, 0.04), (0.03, 0.07), (0.5, 1)):
        with pytest.raises(CalibrationError, match="no correlation fits the 3-7% tranche"):
            found.surface.at(Tranche(LONG, 0.01, *strikes))


def test_a_maturity_with_no_fit_is_not_filled_in_from_another():
    found = bootstrap(pool(), [*ladder(SHORT), replace(quote(0, 0.03), upfront=1.5)])
    with pytest.raises(CalibrationError, match="no correlation fits the 0-3% tranche to 2031"):
        found.surface.at(Tranche(LONG, 0.01, 0.03, 0.07))


@pytest.mark.parametrize("quoted_below", [0, 3, 4])
def test_no_correlation_fits_the_top_70_percent_of_148_bp_names_at_120_bp(quoted_below):
    portfolio = Portfolio.of([CreditCurve.from_par_spreads(RATES, {"5Y": 0.0148})] * 125)
    below, top = ladder(portfolio=portfolio)[:quoted_below], Tranche(LONG, 0.012, 0.3, 1.0)
    found = bootstrap(portfolio, [*below, TrancheQuote(top)])
    assert outcomes(found) == ["fitted"] * quoted_below + ["unreachable"]
    assert "no correlation fits the 30-100% tranche to 2031-12-20 at 120 bp" in found.fits[-1].reason
    # At full correlation it is one CDS that loses 30 of 70 in place of 60 of 100. The model stops just short.
    low, high = found.fits[-1].reach
    assert low == pytest.approx(0, abs=1e-9)
    assert 0.98 < high / (0.0148 * (30 / 70) / 0.6) < 1
    if not below:
        assert found.surface is None
        return
    assert_fitted_quotes_come_back(found, portfolio)
    with pytest.raises(CalibrationError, match="the reachable range is 0 bp to 104"):
        found.surface.at(top)


@pytest.mark.parametrize("detach", [1.0, 0.7])
def test_the_top_tranche_fixes_its_attachment_where_nothing_else_does(detach):
    found = bootstrap(pool(), [*ladder()[:3], quote(0.3, detach)])
    assert (found.fits[-1].outcome, found.fits[-1].strike) == (Outcome.FITTED, 0.3)
    assert_finds_the_skew(found)


def test_with_no_equity_quote_it_works_down_from_the_top():
    found = bootstrap(pool(), [*ladder()[1:], quote(0.3, 1)])
    assert (len(found.surface.points), found.surface.caveats) == (4, ())
    assert_finds_the_skew(found)


def test_a_quote_with_nothing_to_fix_is_checked_against_the_rest():
    top = quote(0.3, 1, coupon=None)
    wider = TrancheQuote(replace(top.tranche, coupon=top.tranche.coupon + 0.0005))
    found = bootstrap(pool(), [*ladder(), top, quote(0, 0.07), quote(0, 1), wider])
    assert outcomes(found)[4:] == ["agrees", "agrees", "agrees", "disagrees"]
    assert found.fits[-1].implied == pytest.approx(top.tranche.coupon)
    assert_finds_the_skew(found)
    assert found.surface.at(wider.tranche) == pytest.approx((0.68, 0.68))
    (caveat,) = found.surface.caveats_on(wider.tranche)
    assert not caveat.fatal
    assert "is not met: the other tranches give" in caveat.reason


def test_a_quote_that_fits_overrules_one_on_the_same_tranche_that_cannot():
    quotes = [*ladder()[:2], replace(quote(0.03, 0.07, coupon=0.005), upfront=0.9)]
    found = bootstrap(pool(), quotes)
    assert outcomes(found) == ["fitted", "fitted", "unreachable"]
    assert [caveat.fatal for caveat in found.surface.caveats_on(quotes[1].tranche)] == [False]
    assert_fitted_quotes_come_back(found, pool())


@pytest.mark.parametrize(("attach", "correlation"), [(0.3, 0.1), (0.3, 0.99), (0.7, 0.1), (0.7, 0.99)])
def test_a_top_quote_that_some_correlation_gives_only_disagrees(attach, correlation):
    top = Tranche(LONG, 0.05, attach, 1.0)  # from 70%, correlation moves only its write-down by recoveries
    quotes = [*ladder(), TrancheQuote(top, np.float64(top.value(pool(), correlation).upfront))]
    assert outcomes(bootstrap(pool(), quotes))[-1] == "disagrees"


def test_no_correlation_helps_the_whole_pool_or_a_tranche_above_every_loss():
    found = bootstrap(pool(), [TrancheQuote(Tranche(LONG, 0.002, attach, 1)) for attach in (0, 0.6)])
    assert (found.surface, outcomes(found)) == (None, ["disagrees", "unreachable"])
    assert "the names' curves give" in found.fits[0].reason
    assert "only 0 bp is reachable" in found.fits[1].reason


@pytest.mark.parametrize("interpolation", Interpolation)
@pytest.mark.parametrize("attach", [0.05, 0.08], ids=["overlap", "gap"])
def test_an_attachment_that_no_quote_fixes_is_interpolated_and_says_so(attach, interpolation):
    quotes = ladder()
    quotes[2] = quote(attach, 0.15)
    found = bootstrap(pool(), quotes, interpolation=interpolation)
    assert outcomes(found) == ["fitted"] * 4
    assert_fitted_quotes_come_back(found, pool())
    (caveat,) = found.surface.caveats_on(quotes[2].tranche)
    assert caveat.reason.startswith(f"no quote fixes the correlation at {attach:.0%}")
    assert not found.surface.caveats_on(quotes[3].tranche)
    if interpolation == "linear":
        assert_finds_the_skew(found)


def test_a_lone_mezzanine_quote_has_its_lower_compound_correlation_or_none():
    tranche = Tranche(LONG, 0.05, 0.07, 0.1)
    quotes = [TrancheQuote(tranche, upfront) for upfront in (tranche.value(pool(), 0.2).upfront, 0.5)]
    assert bootstrap(pool(), quotes[:1]).fits[0].correlation == pytest.approx(0.2)
    assert outcomes(bootstrap(pool(), quotes[1:])) == ["unreachable"]


def test_quotes_are_on_what_defaults_have_left():
    portfolio = pool().after_default(29).after_default(28)  # 4% is lost
    spent = [
        TrancheQuote(Tranche(LONG, 0.05, 0, 0.03), 0.5),
        TrancheQuote(Tranche(date(2026, 6, 20), 0.05, 0, 0.07)),
    ]
    quotes = [quote(*strikes, portfolio=portfolio) for strikes in ((0.03, 0.07), (0.07, 0.15), (0.15, 1))]
    found = bootstrap(portfolio, spent + quotes)
    assert outcomes(found) == ["spent", "spent", "fitted", "fitted", "agrees"]
    assert quotes[0].tranche.value(portfolio, 0.3).outstanding == pytest.approx(0.75)
    assert found.surface.caveats == ()
    assert_finds_the_skew(found)


@pytest.mark.parametrize("correlation", [0, 1e-4, 0.02, 0.97, 0.9999])
def test_it_reaches_the_ends_of_the_range(correlation):
    tranche = Tranche(LONG, 0.05, 0, 0.03)
    found = bootstrap(pool(), [TrancheQuote(tranche, tranche.value(pool(), correlation).upfront)])
    assert found.fits[0].correlation == pytest.approx(correlation, abs=1e-9)


def test_no_quotes_give_no_surface_and_bad_input_is_refused():
    assert bootstrap(pool(), []).surface is None
    with pytest.raises(PricingError, match="expected a TrancheQuote"):
        bootstrap(pool(), [0.3])
    with pytest.raises(PricingError, match="the method is 'exact'"):
        bootstrap(pool(), [], method="exact")
    with pytest.raises(PricingError, match="the upfront is nan"):
        replace(quote(0, 0.03), upfront=float("nan"))
