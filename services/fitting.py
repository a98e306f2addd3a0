"""Fitting curves to the quotes that stand."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from pricing import PricingError
from pricing.cds import CurveSet, NegativeHazard
from pricing.cds.credit_curve import select_pillars
from pricing.curves import CURRENCIES, DiscountCurve
from pricing.curves.rate_quotes import fixed_leg
from schemas import TickKind
from schemas.curves import CurveStatus, Discounting, Quote
from services.curve_objects import (
    FLAT,
    RATE_VOLATILITY,
    discount_curve,
    quote_table,
    rate_pct,
    rate_quote,
    standing,
)
from services.results import joined

MOST_PILLARS = 200
_SOUND: tuple[CurveStatus, str] = "ok", ""
_MATURITY = attrgetter("maturity")

Sheets = Sequence[tuple[Sequence[Quote], float]]
"""For each of many curves, its standing quotes, oldest first, and its recovery in percent."""


class RateFit(NamedTuple):
    status: CurveStatus
    reason: str
    discounting: Discounting | None = None


class CreditFit(NamedTuple):
    status: CurveStatus
    reason: str
    tenors: tuple[str, ...] = ()
    hazards: tuple[float, ...] = ()
    spreads_bp: tuple[float | None, ...] = ()


@lru_cache(maxsize=64)
def fit_rates(quotes: tuple[Quote, ...], currency: str, today: date) -> RateFit:
    """`quotes` come oldest first: of two that end on one day the later wins.

    A zero rate with no tenor is a flat curve by itself, until any later quote arrives.
    """
    live = standing(quotes)
    live = live[-1:] if live and live[-1].tenor == FLAT else [quote for quote in live if quote.tenor != FLAT]
    volatility = next((quote.value or 0.0 for quote in quotes if quote.tenor == RATE_VOLATILITY), 0.0)
    by_end = {}
    for quote in live:
        rate = rate_quote(quote.kind, quote.tenor, rate_pct(quote), volatility)
        leg = fixed_leg(CURRENCIES[currency], rate.kind, rate.tenor, today)
        if not leg.expired:
            by_end[leg.end] = rate, quote
    if not by_end:
        return RateFit("no_market", f"no {currency} rate quotes")
    if len(by_end) > MOST_PILLARS:
        return RateFit("failed", f"{len(by_end)} {currency} rate quotes, where the limit is {MOST_PILLARS}")
    rates, used = zip(*(by_end[end] for end in sorted(by_end)), strict=True)
    try:
        curve = DiscountCurve.fit(today, currency, rates)
    except PricingError as error:
        return RateFit("failed", str(error))
    kinds, tenors, values = zip(*((quote.kind, quote.tenor, rate_pct(quote)) for quote in used), strict=True)
    fitted = Discounting(kinds, tenors, values, curve.maturities, tuple(curve.forwards.tolist()), volatility)
    is_unadjusted = TickKind.FUTURE_PRICE in kinds and not volatility
    return RateFit("ok", "futures have no convexity: no rate_vol_bp" if is_unadjusted else "", fitted)


def fit_together(
    sheets: Sheets, rates: DiscountCurve, conversion: DiscountCurve | None, negative_hazard: str
) -> tuple[CurveSet, list[tuple[list[Quote], str]]]:
    """The curves, and for each the quotes of its pillars and a note of any that have expired."""
    selected = [select_pillars(quotes, rates.today, _MATURITY) for quotes, _ in sheets]
    table = quote_table(
        [pillars if len(pillars) <= MOST_PILLARS else [] for pillars, _ in selected],
        [recovery_pct for _, recovery_pct in sheets],
    )
    return CurveSet(rates, table, NegativeHazard(negative_hazard), conversion=conversion), selected


def fit_credit(
    sheets: Sheets,
    currency: str,
    today: date,
    rates: Discounting,
    conversion: Discounting | None,
    negative_hazard: str,
) -> list[CreditFit]:
    converter = discount_curve(conversion, currency, today) if conversion else None
    curves, selected = fit_together(
        sheets, discount_curve(rates, currency, today), converter, negative_hazard
    )
    spreads_bp = (curves.standard["spread"] * 1e4).round(10)
    known = np.where(np.isfinite(spreads_bp), spreads_bp, np.array(None))
    rows = zip(selected, curves.sound.tolist(), curves.hazards.rates.tolist(), known.tolist(), strict=True)
    fits = []
    for index, ((pillars, note), is_sound, hazards, spreads) in enumerate(rows):
        tenors, count = tuple([pillar.tenor for pillar in pillars]), len(pillars)
        if not count:
            fit = CreditFit("no_market", "no credit quotes")
        elif count > MOST_PILLARS:
            fit = CreditFit("failed", f"{count} quotes, where the limit is {MOST_PILLARS}")
        else:
            status, reason = _SOUND if is_sound else _diagnosis(curves, index, tenors)
            fitted = () if status == "failed" else (tenors, tuple(hazards[:count]), tuple(spreads[:count]))
            fit = CreditFit(status, reason, *fitted)
        fits.append(fit._replace(reason=joined(fit.reason, note)) if note else fit)
    return fits


def _diagnosis(curves: CurveSet, index: int, tenors: tuple[str, ...]) -> tuple[CurveStatus, str]:
    status, reason = curves.diagnose(index, tenors)
    return status.value, reason
