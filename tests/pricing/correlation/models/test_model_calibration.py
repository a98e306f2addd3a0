from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pytest

from pricing.correlation import Tranche
from pricing.correlation.models import Gaussian, LossModel, Mixing, calibrate, implied_skew, search
from pricing.correlation.skew import TrancheQuote
from pricing.errors import CalibrationError, PricingError
from tests.pricing.correlation.models.model_markets import LONG, SHORT, pool, quotes_of

KNOWN = Mixing(0.25, 0.3, 0.15)


def refusing(low, high):
    @dataclass(frozen=True)
    class Refusing(Gaussian):
        def states(self, probabilities, years, names):
            if low < self.correlation < high:
                raise PricingError("not here")
            return super().states(probabilities, years, names)

    return Refusing


def test_it_recovers_known_parameters_from_two_maturities():
    found = calibrate(Mixing, pool(), quotes_of(KNOWN) + quotes_of(KNOWN, maturity=SHORT))
    assert found.model.parameters == pytest.approx(KNOWN.parameters, abs=1e-5)
    assert found.error < 1e-8 and not found.notes
    assert [fit.error for fit in found.fits] == pytest.approx([0] * 8, abs=1e-8)


def test_the_order_of_the_quotes_changes_only_that_of_the_fits():
    quotes, portfolio = quotes_of(KNOWN), replace(pool())
    one, other = calibrate(Gaussian, portfolio, quotes), calibrate(Gaussian, pool(), quotes[::-1])
    assert (one.model, one.error, one.fits) == (other.model, other.error, other.fits[::-1])
    assert not portfolio.cache


def test_errors_are_in_each_quotes_own_terms():
    quotes, model = quotes_of(KNOWN), Gaussian(0.3)
    equity, mezzanine, *_ = calibrate(Gaussian, pool(), quotes, held={"correlation": 0.3}).fits
    assert equity.error == model.value(quotes[0].tranche, pool()).upfront - quotes[0].upfront
    assert mezzanine.error == model.value(quotes[1].tranche, pool()).par_spread - quotes[1].tranche.coupon


def test_spreads_that_are_all_a_hundredth_off_give_about_that_error():
    quotes = [TrancheQuote(replace(q.tranche, coupon=q.level * 1.01)) for q in quotes_of(KNOWN)[2:]]
    assert calibrate(Mixing, pool(), quotes, held=KNOWN.parameters).error == pytest.approx(0.01, rel=0.05)


def test_held_parameters_stay_and_with_all_held_no_quote_is_needed():
    assert calibrate(Mixing, pool(), [], held=KNOWN.parameters).model == KNOWN
    found = calibrate(
        Mixing, pool(), quotes_of(KNOWN), held={"correlation": 0.1, "systemic_weight": 0.2}
    ).model
    assert (found.correlation, found.systemic_weight) == (0.1, 0.2)


def test_a_quote_on_a_spent_tranche_is_left_out_with_a_note():
    after = pool().after_default(0)
    live = quotes_of(Gaussian(0.35), after, strikes=(0.05, 0.12, 0.25))
    found = calibrate(Gaussian, after, [TrancheQuote(Tranche(LONG, 0.05, 0, 0.03), 0.5), *live])
    assert [fit.quote for fit in found.fits] == live
    assert found.model.correlation == pytest.approx(0.35)
    assert found.notes == (f"defaults have written off the 0-3% tranche to {LONG}, so its quote is left out",)


def test_it_notes_a_bound_too_few_quotes_and_an_unsettled_search(monkeypatch):
    dear = TrancheQuote(Tranche(LONG, 0.05, 0, 0.05), 0.95)
    assert calibrate(Gaussian, pool(), [dear]).notes == (
        "correlation of the gaussian model is at its bound, 0",
    )
    assert "(3) than quotes (1)" in calibrate(Mixing, pool(), quotes_of(KNOWN)[:1]).notes[0]
    monkeypatch.setattr(search, "_SCOUTING", (0.1, 1))
    monkeypatch.setattr(search, "_SETTLING", (1e-9, 2))
    assert "before it settled" in calibrate(Gaussian, pool(), quotes_of(KNOWN)).notes[0]


@pytest.mark.parametrize(("refused", "correlation"), [((0.41, 1), 0.4), ((0.1, 1), 0.08), ((0, 0.45), 0.46)])
def test_a_point_that_the_model_refuses_does_not_end_the_search(refused, correlation):
    found = calibrate(refusing(*refused), pool(), quotes_of(Gaussian(correlation)))
    assert found.model.correlation == pytest.approx(correlation)


def test_it_says_why_nothing_can_be_fitted():
    quotes = quotes_of(KNOWN)
    with pytest.raises(CalibrationError, match="no starting point can be valued: not here"):
        calibrate(refusing(-1, 1), pool(), quotes)
    with pytest.raises(CalibrationError, match="no live tranche quote"):
        calibrate(Gaussian, pool(), [])
    with pytest.raises(PricingError, match="no parameter 'rho': expected one of correlation"):
        calibrate(Gaussian, pool(), quotes, held={"rho": 0.3})
    with pytest.raises(PricingError, match="correlation of the gaussian model is 30"):
        calibrate(Gaussian, pool(), quotes, held={"correlation": 30})
    with pytest.raises(PricingError, match="expected a TrancheQuote"):
        calibrate(Gaussian, pool(), [0.3])


@dataclass(frozen=True)
class Skewed(LossModel):
    """It has values alone, as a top-down model does, and fits itself."""

    NAME: ClassVar = "skewed"
    RANGES: ClassVar = {}

    @classmethod
    def solve(cls, portfolio, quotes, held):
        return cls()

    def doubts(self, portfolio, until):
        return [f"doubtful to {until}"]

    def value(self, tranche, portfolio):
        return tranche.value(portfolio, (0.2 + tranche.attach / 2, 0.2 + tranche.detach / 2))


def test_a_model_may_fit_itself_and_its_doubts_are_noted():
    found = calibrate(Skewed, pool(), quotes_of(Skewed()))
    assert found.error < 1e-14 and found.notes == (f"doubtful to {LONG}",)


def test_the_implied_skew_is_that_of_the_models_prices_and_not_the_markets():
    quotes = quotes_of(KNOWN, strikes=(0, 0.05, 0.12, 0.25, 1))
    *found, top = implied_skew(Skewed(), pool(), quotes)
    assert found == pytest.approx([0.225, 0.26, 0.325], abs=1e-8) and top is None
    assert implied_skew(Gaussian(0.4), pool(), quotes[:3]) == pytest.approx([0.4] * 3, abs=1e-6)
    assert np.all(np.diff(implied_skew(KNOWN, pool(), quotes[:3])) > 0)
