"""Each loss model's parameters and errors on a portfolio's tranches, and the skew that it implies."""

import math

from msgspec.structs import replace

from pricing import PricingError
from pricing.correlation.models import implied_skew
from pricing.correlation.models.calibration import Calibration
from schemas.summaries import FitPoint, ModelFit, ModelFits
from schemas.ticks import FIT_ALL_MODELS
from schemas.trades import LOSS_MODELS, Lane
from services.revaluation import correlations
from services.revaluation.groups import Group, group_key
from services.revaluation.market import Market
from services.revaluation.pricers.model_fits import calibrated, notes_on
from services.revaluation.pricers.skews import Skew
from services.revaluation.unit import NoValueError
from services.revaluation.view import MarketView


def needs(market: Market, name: str, currency: str) -> tuple[str, ...]:
    return *correlations.needs(market, name, currency), group_key(name, currency)


def summary(market: Market, name: str, currency: str) -> ModelFits:
    """Of the models that its running trades use, or of all where that is asked for."""
    view, group = MarketView.of(market, currency), market.groups(Lane.MODELS).get((name, currency), Group())
    models = {trade.model_name for trade in group.trades.values() if trade.maturity > market.today}
    if view.inputs(name).parameter(FIT_ALL_MODELS, 0.0) and Skew.of(view, name).has_names:
        models = set(LOSS_MODELS)
    time = max(group.time, market.time_of(correlations.needs(market, name, currency)))
    fits = tuple(_fit(Skew.of(view, name), model) for model in sorted(models))
    return ModelFits(date=market.today, time=time, name=name, currency=currency, fits=fits)


def _fit(skew: Skew, model: str) -> ModelFit:
    try:
        found = calibrated(skew, model)
        fit = ModelFit(
            model,
            "ok",
            "; ".join(notes_on(found)),
            found.error if found.fits else None,
            found.model.parameters,
        )
        return replace(fit, points=_kept_points(skew, found))
    except NoValueError as error:
        return ModelFit(model, error.status, str(error))
    except PricingError as error:
        return ModelFit(model, "failed", str(error))


def _kept_points(skew: Skew, found: Calibration) -> tuple[FitPoint, ...]:
    """A calibration stays one object while its inputs stand, and its implied skew is a whole bootstrap."""
    kept, key = skew.view.market.lasting, (FitPoint, skew.name, skew.view.currency, found.model.NAME)
    if key not in kept or kept[key][0] is not found:
        kept[key] = found, _points(skew, found)
    points: tuple[FitPoint, ...] = kept[key][1]
    return points


def _points(skew: Skew, found: Calibration) -> tuple[FitPoint, ...]:
    quotes = [fit.quote for fit in found.fits]
    implied = implied_skew(found.model, skew.portfolio, quotes) if quotes else ()
    points = []
    for fit, correlation in zip(found.fits, implied, strict=True):
        tranche, (unit, scale) = fit.quote.tranche, ("bp", 1e4) if fit.quote.is_running else ("pct", 100)
        strikes = round(100 * tranche.attach, 10), round(100 * tranche.detach, 10)
        levels = scale * fit.quote.level, scale * fit.level if math.isfinite(fit.level) else None
        points.append(FitPoint(tranche.maturity, *strikes, unit, *levels, correlation and 100 * correlation))
    return tuple(points)
