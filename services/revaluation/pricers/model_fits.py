"""Loss models fitted to a portfolio's tranche quotes."""

import math
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from pricing import PricingError
from pricing.correlation import Portfolio
from pricing.correlation.models.calibration import Calibration, QuoteFit, calibrate
from pricing.correlation.models.catalogue import model_named
from pricing.correlation.models.model import LossModel
from pricing.correlation.skew import TrancheQuote
from pricing.dates import standard_maturity
from schemas import Trade
from services.results import joined
from services.revaluation.inputs import CORRELATION_SHIFT
from services.revaluation.pricers.skews import Skew
from services.revaluation.unit import NoValueError, Unit
from services.revaluation.view import MarketView

_CORRELATION, _POINT, _STEP = "correlation", 0.01, 1e-5
_WIDE_MISS, _LEAST_QUOTE, _NO_FIT = 0.25, 5e-4, 0.4
_MOST_KEPT = 256
_Model = TypeVar("_Model", bound=LossModel)
_kept: OrderedDict[Hashable, Calibration | PricingError] = OrderedDict()


@dataclass(frozen=True)
class FittedModel:
    """`model` is the calibration's, after any move that a scenario has made."""

    model: LossModel
    calibration: Calibration
    skew: Skew
    beyond: str

    def onto(self, unit: Unit) -> Unit:
        """With what the fit rests on and says. A `corr01` that the pricer has not set is unknown."""
        if "corr01" not in unit.amounts:
            unit = unit.having(corr01=math.nan)
        if math.isnan(unit["corr01"]):
            unit = unit.noting(f"no corr01 under {self.model.NAME}")
        error = self.calibration.error if self.calibration.fits else math.nan
        unit = unit.showing(fit_error=error).noting(*notes_on(self.calibration), self.skew.note, self.beyond)
        return unit.quoted_at(*(quote.time for quote in self.skew.quotes))

    def corr01(self, value: Callable[[LossModel], float]) -> float:
        """NaN for a model that has no one correlation."""
        if _CORRELATION not in self.model.RANGES:
            return math.nan
        low, high = (moved_by(self.model, _CORRELATION, step) for step in (-_STEP, _STEP))
        width = high.parameters[_CORRELATION] - low.parameters[_CORRELATION]
        return (value(high) - value(low)) / width * _POINT


def fitted_model(trade: Trade, view: MarketView) -> FittedModel:
    """A market that has been moved keeps the parameters of the one that it was moved from."""
    assert trade.fitted_to
    skew = Skew.of(view, trade.fitted_to)
    calibration = calibrated(skew, trade.model_name)
    model = calibration.model
    if shift := view.inputs(skew.name).parameter(CORRELATION_SHIFT, 0.0):
        if _CORRELATION not in model.RANGES:
            raise NoValueError(f"{model.NAME} has no one correlation to move")
        model = moved_by(model, _CORRELATION, shift)
    last = max((fit.quote.tranche.maturity for fit in calibration.fits), default=date.max)
    beyond = f"it runs past the last quote that {model.NAME} is fitted to, of {last}" * (
        trade.maturity > last
    )
    return FittedModel(model, calibration, skew, beyond)


def notes_on(calibration: Calibration) -> tuple[str, ...]:
    """The calibrator's, after one on any quote that the fit misses widely."""
    worst = max(calibration.fits, key=_miss, default=None)
    if not worst or _miss(worst) <= _WIDE_MISS:
        return calibration.notes
    return _worst_miss(calibration), *calibration.notes


def _miss(fit: QuoteFit) -> float:
    """As a share of the quote. An upfront counts with a year's coupon, since it can be near zero."""
    coupon = 0.0 if fit.quote.is_running else fit.quote.tranche.coupon
    return abs(fit.error) / max(abs(fit.quote.level) + coupon, _LEAST_QUOTE)


def _worst_miss(calibration: Calibration) -> str:
    worst = max(calibration.fits, key=_miss)
    return f"{calibration.model.NAME} gives {worst.quote.shown(worst.level)} for {worst.quote}"


def calibrated(skew: Skew, model: str) -> Calibration:
    return skew.view.derived((Calibration, skew.name, model), lambda: _calibrated(skew, model))


def _calibrated(skew: Skew, model: str) -> Calibration:
    kind, given, prefix = model_named(model), skew.view.inputs(skew.name).parameters, f"{model}:"
    held = {name.removeprefix(prefix): given[name] for name in sorted(given) if name.startswith(prefix)}
    if model == "gaussian" and skew.given and not skew.targets:
        held = {_CORRELATION: skew.flat_level(standard_maturity(skew.view.today, "5Y"))} | held
    searched = {name for name, bounds in kind.RANGES.items() if bounds.starts}
    if not skew.targets and not (searched and searched <= held.keys()):
        lacking = f"no tranche quotes or base correlations for {skew.name} in {skew.view.currency}"
        raise NoValueError(joined(lacking, skew.note))
    return _remembered(kind, skew.portfolio, skew.targets, held)


def _remembered(
    kind: type[LossModel], portfolio: Portfolio, quotes: Sequence[TrancheQuote], held: dict[str, float]
) -> Calibration:
    """By content: most ticks leave a fit's inputs alone, and today's theta is tomorrow's opening fit."""
    key = kind, tuple(quotes), tuple(held.items()), _contents(portfolio)
    if key not in _kept:
        try:
            _kept[key] = calibrate(kind, portfolio, quotes, held=held)
        except PricingError as error:
            _kept[key] = error.with_traceback(None)
    found = _kept[key]
    if len(_kept) > _MOST_KEPT:
        _kept.popitem(last=False)
    if isinstance(found, PricingError):
        raise PricingError(f"{kind.NAME} has no fit: {found}")
    if found.error > _NO_FIT:
        raise PricingError(f"no fit, at an error of {found.error:.0%}: {_worst_miss(found)}")
    return found


def _contents(portfolio: Portfolio) -> Hashable:
    rates, hazards = portfolio.rates, portfolio.curves.hazards
    arrays = (
        rates.knots,
        rates.forwards,
        hazards.knots,
        hazards.rates,
        portfolio.weights,
        portfolio.recoveries,
    )
    state = rates.today, rates.currency, portfolio.loss, portfolio.recovered, portfolio.multipliers
    return *state, *(array.tobytes() for array in arrays)


def moved_by(model: _Model, parameter: str, by: float) -> _Model:
    """Within the parameter's range."""
    low, high, _ = model.RANGES[parameter]
    return replace(model, **{parameter: min(max(model.parameters[parameter] + by, low), high)})
