"""The checks on ticks that no curve is fitted to: volatilities, parameters, bond prices and correlation."""

from collections.abc import Callable
from datetime import date
from typing import Any

from msgspec.structs import replace

from pricing import PricingError
from pricing.curves.conventions import as_currency
from pricing.dates import standard_maturity
from pricing.dates.tenor import as_tenor
from schemas import Tick, TickKind
from services.errors import RecordError
from services.ingest.parameters import checked_parameter

_THINNEST_PCT = 0.001

_Fields = dict[str, Any]


def checked_input(tick: Tick, day: date) -> Tick:
    """With only the fields that say what is quoted, since those decide which quote it replaces."""
    _require(tick, "name")
    bare = Tick(time=tick.time, kind=tick.kind, name=tick.name, value=tick.value, action=tick.action)
    try:
        currency = as_currency(tick.currency.upper()).code if tick.currency else None
        return replace(bare, currency=currency, **_OWN_FIELDS[tick.kind](tick, day))
    except PricingError as error:
        raise RecordError(str(error)) from None


def _volatility(tick: Tick, day: date) -> _Fields:
    if tick.expiry and tick.expiry < day:
        raise RecordError(f"expiry {tick.expiry} is before the tick's date")
    if tick.strike is not None and tick.strike <= 0:
        raise RecordError(f"strike is {tick.strike:g}: expected basis points, or a price, above zero")
    return {"tenor": _credit_tenor(tick, day), "expiry": tick.expiry, "strike": tick.strike}


def _parameter(tick: Tick, _: date) -> _Fields:
    _require(tick, "parameter")
    return {"parameter": checked_parameter(tick.parameter or "", tick.value)}


def _bond_price(tick: Tick, day: date) -> _Fields:
    _require(tick, "currency")
    maturity = as_tenor(tick.tenor) if tick.tenor else None
    if not isinstance(maturity, date) or maturity <= day:
        raise RecordError(f"tenor is {tick.tenor!r}: expected the bond's maturity, after the tick's date")
    if tick.coupon_bp is None:
        raise RecordError("coupon_bp is missing: it tells the bond from others of that maturity")
    return {"tenor": str(maturity), "coupon_bp": tick.coupon_bp}


def _tranche(tick: Tick, day: date) -> _Fields:
    is_upfront = tick.kind is TickKind.TRANCHE_UPFRONT_PCT and not tick.action
    _require(tick, "currency", "tenor", "attach_pct", "detach_pct", *["coupon_bp"] * is_upfront)
    check_strikes(tick.attach_pct or 0.0, tick.detach_pct or 0.0)
    coupon_bp = checked_coupon(tick.coupon_bp or 0.0) if is_upfront else None
    strikes = {"attach_pct": tick.attach_pct, "detach_pct": tick.detach_pct}
    return {"tenor": _credit_tenor(tick, day), "coupon_bp": coupon_bp, **strikes}


def _correlation(tick: Tick, day: date) -> _Fields:
    if tick.detach_pct is not None:
        check_strikes(0.0, tick.detach_pct)
    if tick.attach_pct:
        raise RecordError(f"attach_pct is {tick.attach_pct:g}: a base correlation is of a tranche from 0")
    return {"tenor": _credit_tenor(tick, day), "detach_pct": tick.detach_pct}


def checked_coupon(coupon_bp: float) -> float:
    if not 0 <= coupon_bp <= 10_000:
        raise RecordError(f"coupon_bp is {coupon_bp:g}: expected 0 to 10000")
    return coupon_bp


def check_strikes(attach_pct: float, detach_pct: float) -> None:
    if attach_pct < 0 or detach_pct > 100 or detach_pct - attach_pct < _THINNEST_PCT:
        raise RecordError(
            f"attach_pct is {attach_pct:g} and detach_pct {detach_pct:g}: expected a range within 0 to 100, "
            f"{_THINNEST_PCT:g} wide or more"
        )


def _credit_tenor(tick: Tick, day: date) -> str | None:
    if not tick.tenor:
        return None
    standard_maturity(day, tenor := as_tenor(tick.tenor))
    return str(tenor)


def _require(tick: Tick, *fields: str) -> None:
    for field in fields:
        if getattr(tick, field) in (None, ""):
            raise RecordError(f"{field} is missing")


_OWN_FIELDS: dict[TickKind, Callable[[Tick, date], _Fields]] = {
    TickKind.VOL_PCT: _volatility,
    TickKind.MODEL_PARAMETER: _parameter,
    TickKind.BOND_PRICE: _bond_price,
    TickKind.TRANCHE_UPFRONT_PCT: _tranche,
    TickKind.TRANCHE_SPREAD_BP: _tranche,
    TickKind.CORRELATION_PCT: _correlation,
}
