"""Between curve messages, in the market's units, and the objects of the numeric core, in decimals."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from itertools import chain

import numpy as np

from pricing.cds import CurveSet, NegativeHazard, ParSpread, Pillar, Price, QuotedSpread, QuoteTable, Upfront
from pricing.cds.bootstrap import PAR_SPREAD, QUOTED_SPREAD, UPFRONT
from pricing.cds.quotes import from_columns
from pricing.curves import CURRENCIES, DiscountCurve, RateKind, RateQuote
from pricing.dates import Schedule, standard_maturity
from schemas.curves import CreditCurve, Discounting, Quote
from schemas.ticks import TickKind

FLAT = "flat"
"""The tenor of a zero rate that was quoted without one."""
RATE_VOLATILITY = "vol"
"""The tenor under which a rate curve keeps the volatility for its futures."""
BESIDE_PILLARS = (TickKind.RECOVERY_PCT, TickKind.RATE_VOL_BP)

RATE_KIND = {
    TickKind.OIS_PCT: RateKind.OIS,
    TickKind.DEPOSIT_PCT: RateKind.DEPOSIT,
    TickKind.SWAP_PCT: RateKind.SWAP,
    TickKind.ZERO_PCT: RateKind.ZERO,
    TickKind.FRA_PCT: RateKind.FRA,
    TickKind.FUTURE_PRICE: RateKind.FUTURE,
}

# Each kind of credit quote: its kind in a table, its unit, and whether it is a price.
_FORM_OF = {
    TickKind.PAR_SPREAD_BP: 0,
    TickKind.QUOTED_SPREAD_BP: 1,
    TickKind.UPFRONT_PCT: 2,
    TickKind.PRICE: 3,
}
_FORMS = np.array([(PAR_SPREAD, 1e4, 0), (QUOTED_SPREAD, 1e4, 0), (UPFRONT, 100, 0), (UPFRONT, 100, 1)])

quote_maturity = lru_cache(maxsize=4096)(standard_maturity)
schedule_to = lru_cache(maxsize=16384)(Schedule)


def standing(quotes: Iterable[Quote]) -> list[Quote]:
    """The quotes that a curve is fitted to."""
    return [quote for quote in quotes if not quote.withdrawn and quote.kind not in BESIDE_PILLARS]


def rate_pct(quote: Quote) -> float:
    value = quote.value or 0.0
    return 100 - value if quote.kind is TickKind.FUTURE_PRICE else value


def rate_quote(kind: TickKind, tenor: str, percent: float, volatility_bp: float = 0.0) -> RateQuote:
    return RateQuote.parse(
        RATE_KIND[kind], "1Y" if tenor == FLAT else tenor, percent / 100, volatility_bp / 1e4
    )


def rate_quotes(fitted: Discounting, percents: Iterable[float]) -> tuple[RateQuote, ...]:
    """A fitted curve's instruments, at its own rates or at others."""
    pillars = zip(fitted.kinds, fitted.tenors, percents, strict=True)
    return tuple(rate_quote(*each, fitted.volatility_bp) for each in pillars)


@lru_cache(maxsize=64)
def discount_curve(fitted: Discounting, currency: str, today: date) -> DiscountCurve:
    quotes = rate_quotes(fitted, fitted.values)
    return DiscountCurve(today, CURRENCIES[currency], quotes, np.array(fitted.forwards))


def pillar(quote: Quote) -> Pillar:
    value, coupon, schedule = quote.value, (quote.coupon_bp or 0.0) / 1e4, schedule_to(quote.maturity)
    assert value is not None, "only a default is quoted without a value"
    if quote.kind is TickKind.PAR_SPREAD_BP:
        return Pillar(quote.tenor, schedule, ParSpread(value / 1e4))
    if quote.kind is TickKind.QUOTED_SPREAD_BP:
        return Pillar(quote.tenor, schedule, QuotedSpread(value / 1e4, coupon))
    form = Upfront if quote.kind is TickKind.UPFRONT_PCT else Price
    return Pillar(quote.tenor, schedule, form(value / 100, coupon))


def fitted_quotes(curve: CreditCurve) -> list[Quote]:
    """The quotes behind a curve's hazard rates, in order of maturity."""
    by_tenor = {quote.tenor: quote for quote in curve.quotes}
    return [by_tenor[tenor] for tenor in curve.tenors]


def quote_table(curves: Sequence[Sequence[Quote]], recoveries_pct: Sequence[float]) -> QuoteTable:
    """`QuoteTable.of` each curve's `pillar`s, with no object for a quote. They come in order of maturity."""
    quotes, recoveries = list(chain.from_iterable(curves)), np.array(recoveries_pct, float) / 100
    kinds, units, is_price = _FORMS[[_FORM_OF[quote.kind] for quote in quotes]].T
    values = np.array([quote.value for quote in quotes], float) / units
    values = np.where(is_price, 1 - values, values)
    coupons = np.array([quote.coupon_bp or 0.0 for quote in quotes]) / 1e4 * (kinds != PAR_SPREAD)
    is_usable = np.isfinite(values + coupons) & ((values >= 0) | (kinds == UPFRONT)) & (coupons >= 0)
    if not is_usable.all():
        return QuoteTable.of([list(map(pillar, each)) for each in curves], recoveries)  # which says why not
    maturities = [quote.maturity for quote in quotes]
    places = {maturity: place for place, maturity in enumerate(dict.fromkeys(maturities))}
    columns = np.array([list(map(places.__getitem__, maturities)), kinds, values, coupons])
    return from_columns(list(map(schedule_to, places)), list(map(len, curves)), columns, recoveries)


def curve_set(curves: Sequence[CreditCurve], quotes: Sequence[Sequence[Quote]] = ()) -> CurveSet:
    """Fitted curves that share their date, currency and rates, without fitting them again.

    `quotes` are their `fitted_quotes`, for a caller that has them.
    """
    first = curves[0]
    assert first.discounting, "a curve with hazard rates has a discount curve"
    table = quote_table(quotes or list(map(fitted_quotes, curves)), [curve.recovery_pct for curve in curves])
    hazards = np.zeros(table.contracts.shape)
    hazards[table.present] = [hazard for curve in curves for hazard in curve.hazards]
    return CurveSet(
        discount_curve(first.discounting, first.currency, first.date),
        table,
        NegativeHazard(first.negative_hazard),
        conversion=discount_curve(first.conversion, first.currency, first.date) if first.conversion else None,
        hazards=hazards,
    )
