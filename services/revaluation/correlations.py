"""A portfolio's base correlations beside the quotes behind them, and the losses that they imply."""

from datetime import date

import numpy as np
from msgspec.structs import replace

from pricing import PricingError
from pricing.correlation.skew import tranchelet_losses
from pricing.dates import standard_maturity
from schemas.curves import Quote
from schemas.summaries import CorrelationPoint, Correlations, LossPoint
from services.results import joined
from services.revaluation.market import Market
from services.revaluation.needs import of_portfolios
from services.revaluation.pricers.pools import Pool
from services.revaluation.pricers.skews import Skew
from services.revaluation.unit import NoValueError
from services.revaluation.view import MarketView

_LOSS_GRID_PCT = np.arange(32.0)


def needs(market: Market, name: str, currency: str) -> tuple[str, ...]:
    return of_portfolios([name], currency)


def summary(market: Market, name: str, currency: str) -> Correlations:
    """With no points where nothing is quoted, or where the portfolio has no names in that currency."""
    view, time = MarketView.of(market, currency), market.time_of(needs(market, name, currency))
    message, skew = (
        Correlations(date=market.today, time=time, name=name, currency=currency),
        Skew.of(view, name),
    )
    if not skew.quotes or not (skew.has_names or skew.quoted):
        return message
    points = tuple(_point(skew, quote) for quote in skew.quotes)
    try:
        if skew.quoted:
            points = tuple(
                replace(
                    point,
                    correlation_pct=None if fit.correlation is None else 100 * fit.correlation,
                    reason=fit.reason,
                )
                for point, fit in zip(points, skew.fitted.fits, strict=True)
            )
        message = _judged(replace(message, points=points), skew)
    except NoValueError as error:
        message = replace(message, points=points, status=error.status, reason=str(error))
    except PricingError as error:
        message = replace(message, points=points, status="failed", reason=str(error))
    return replace(
        message, points=tuple(sorted(points, key=lambda p: (p.maturity or date.max, p.detach_pct or 0)))
    )


def _point(skew: Skew, quote: Quote) -> CorrelationPoint:
    terms = quote.kind, quote.tenor, skew.maturity(quote), quote.attach_pct, quote.detach_pct, quote.coupon_bp
    return CorrelationPoint(*terms, quote.value or 0.0, quote.value if skew.given else None)


def _judged(message: Correlations, skew: Skew) -> Correlations:
    """A quote with no fit counts before an arbitrage."""
    five_years = standard_maturity(message.date, "5Y")
    maturities = sorted(skew.surface.maturities) or [five_years]
    failures = [caveat.reason for caveat in skew.surface.caveats if caveat.fatal]
    breaches = [finding.reason for maturity in maturities for finding in skew.findings(maturity)]
    horizon = min(maturities, key=lambda maturity: abs(maturity - five_years))
    return replace(
        message,
        status="failed" if failures else "arbitrage" if breaches else "ok",
        reason=joined(*(failures or breaches)[:1], skew.note),
        horizon=horizon,
        losses=_losses(skew, horizon),
    )


def _losses(skew: Skew, horizon: date) -> tuple[LossPoint, ...]:
    """A tranchelet's expected loss is the chance that the pool's passes it. The last point takes the rest."""
    portfolio = Pool.of(skew.view, skew.name).adjusted
    beyond = tranchelet_losses(portfolio, skew.surface, horizon, _LOSS_GRID_PCT / 100)
    chances = -np.diff([1.0, *beyond.tolist(), 0.0])
    return tuple(map(LossPoint, _LOSS_GRID_PCT.tolist(), chances.tolist()))
