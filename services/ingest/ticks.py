"""The checks that every tick passes, whether it comes from a file or from Kafka."""

import re
from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from typing import Any

from msgspec.structs import replace

from pricing import PricingError
from pricing.curves import RateKind
from pricing.curves.conventions import as_currency
from pricing.curves.forward_rates import FraTenor, imm_date
from pricing.curves.rate_quotes import rate_convention
from pricing.dates import standard_maturity
from pricing.dates.tenor import as_tenor
from schemas import Tick, TickKind
from schemas.ticks import CREDIT_KINDS, FIXING_SUFFIX, INPUT_KINDS, PERCENT_RATE_KINDS, RATE_KINDS
from services.curve_objects import FLAT, RATE_KIND, RATE_VOLATILITY, rate_quote
from services.days import DayClock
from services.errors import RecordError
from services.ingest.input_ticks import checked_coupon, checked_input
from services.ingest.records import LAST_YEAR, keyword, to_record

FREELY_NAMED = CREDIT_KINDS | INPUT_KINDS | {TickKind.RECOVERY_PCT, TickKind.DEFAULT}
"""The kinds that pass or fail alike under any name, such as `ANY_NAME`."""
ANY_NAME = "any"
_LONGEST_TENOR_YEARS = 100
_STANDARD_COUPON_BP = 100.0

# Wide enough for any market there has been. Beyond them a value is a fault, or in the wrong unit.
RANGES: dict[TickKind, tuple[float, float]] = {
    **dict.fromkeys(PERCENT_RATE_KINDS, (-20, 100)),
    TickKind.FUTURE_PRICE: (50, 120),
    TickKind.RATE_VOL_BP: (0, 1000),
    TickKind.VOL_PCT: (0, 500),
    TickKind.MODEL_PARAMETER: (-1e6, 1e6),
    TickKind.BOND_PRICE: (0.001, 300),
    TickKind.TRANCHE_UPFRONT_PCT: (-100, 100),
    TickKind.TRANCHE_SPREAD_BP: (0, 100_000),
    TickKind.CORRELATION_PCT: (0, 99.9),
    TickKind.PAR_SPREAD_BP: (0, 200_000),
    TickKind.QUOTED_SPREAD_BP: (0, 200_000),
    TickKind.UPFRONT_PCT: (-100, 100),
    TickKind.PRICE: (0, 200),
    TickKind.RECOVERY_PCT: (0, 100),
    TickKind.DEFAULT: (0, 100),
    TickKind.FX: (1e-9, 1000),
}
# The yen is quoted the other way round by custom, and that slip would be wrong twenty thousand times over.
_DOLLARS = {"USD": (1.0, 1.0), "JPY": (0.001, 0.1)}


def checked_tick(fields: Mapping[str, Any], clock: DayClock, last_date: date = date.max) -> Tick:
    """The tick in its one spelling: UTC, `5Y` for `60M`, and any default filled in."""
    tick = to_record(fields, Tick)
    time = clock.in_utc(tick.time)
    if (day := clock.date_of(time)) > last_date:
        raise RecordError(
            f"dated in the future: {day} is after {last_date} (--days-ahead allows later dates)"
        )
    if tick.kind is TickKind.ROLL:
        return Tick(time=time, kind=tick.kind)
    _check_value(tick)
    if tick.kind is TickKind.DEFAULT:
        return replace(tick, time=time, name=_needed(tick.name, "name"), currency=None, tenor=None)
    if tick.kind in INPUT_KINDS:
        return replace(checked_input(tick, day), time=time)
    currency = _needed(tick.currency, "currency").upper()
    if tick.kind is TickKind.FX:
        _check_fx(tick, currency)
        return replace(tick, time=time, name=currency, currency=currency, tenor=None, coupon_bp=None)
    try:
        as_currency(currency)
        name = _rate_name(tick, currency) if tick.kind in RATE_KINDS else _needed(tick.name, "name")
        tenor = _tenor(tick.kind, tick.tenor, day)
    except PricingError as error:
        raise RecordError(str(error)) from None
    return replace(tick, time=time, name=name, currency=currency, tenor=tenor, coupon_bp=_coupon(tick))


def check_day(tick: Tick, day: date) -> None:
    """Raise `RecordError` if a tick that has passed on one day would not on another."""
    if tick.kind in INPUT_KINDS:
        checked_input(tick, day)
    elif tick.tenor:
        try:
            _tenor(tick.kind, tick.tenor, day)
        except PricingError as error:
            raise RecordError(str(error)) from None


def value_range(tick: Tick) -> tuple[float, float]:
    """For a tick that has passed, the other values with which it would. A model's parameter has its own."""
    usual = RANGES[tick.kind]
    return _DOLLARS.get(tick.name, usual) if tick.kind is TickKind.FX else usual


def _needed(text: str | None, field: str) -> str:
    if not text:
        raise RecordError(f"{field} is missing")
    return text


def _check_value(tick: Tick) -> None:
    low, high = RANGES[tick.kind]
    if tick.value is None:
        if not tick.action and tick.kind is not TickKind.DEFAULT:
            raise RecordError("value is missing")
    elif not low <= tick.value <= high:
        negative_spread = tick.kind.endswith("spread_bp") and tick.value < 0
        cause = "a negative spread" if negative_spread else "out of range"
        raise RecordError(f"value {tick.value:g} is {cause}: {tick.kind} is from {low} to {high}")


def _check_fx(tick: Tick, currency: str) -> None:
    """Any currency will do, since totals may be reported in one that has no trades."""
    meaning = f"fx is US dollars for one {currency}"
    if not re.fullmatch("[A-Z]{3}", currency):
        raise RecordError(f"currency is {tick.currency!r}: expected a code such as EUR")
    if keyword(tick.name).upper() not in ("", currency, currency + "USD"):
        raise RecordError(f"name is {tick.name!r}: {meaning}, and is named {currency} or {currency}USD")
    low, high = value_range(replace(tick, name=currency))
    if tick.value is not None and not low <= tick.value <= high:
        raise RecordError(f"value {tick.value:g} is out of range: {meaning}")


def _rate_name(tick: Tick, currency: str) -> str:
    if RATE_KIND.get(tick.kind, RateKind.ZERO) is not RateKind.ZERO:
        rate_convention(as_currency(currency), RATE_KIND[tick.kind])
    name = tick.name.upper() or currency
    if name not in (currency, currency + FIXING_SUFFIX):
        raise RecordError(f"name is {tick.name!r}: a rate is named {currency}, or {currency}{FIXING_SUFFIX}")
    return name


def any_tenor(text: str) -> str:
    """In its one spelling, where the kind of quote is not known."""
    is_fra = re.fullmatch(r"\d+\s*x\s*\d+", text, re.IGNORECASE)
    return str(rate_quote(TickKind.FRA_PCT, text, 0.0).tenor if is_fra else as_tenor(_as_imm_date(text)))


def _as_imm_date(text: str) -> str:
    month = re.fullmatch(r"(\d{4})-(\d\d)", text, re.ASCII)
    return str(imm_date(*map(int, month.groups()))) if month else text


@lru_cache(maxsize=4096)
def _tenor(kind: TickKind, text: str | None, day: date) -> str | None:
    if kind is TickKind.RECOVERY_PCT:
        return None
    if kind is TickKind.ZERO_PCT and (text or FLAT).lower() == FLAT:
        return FLAT
    if kind is TickKind.RATE_VOL_BP:
        return RATE_VOLATILITY
    text = _needed(text, "tenor")
    text = _as_imm_date(text) if kind is TickKind.FUTURE_PRICE else text
    tenor = rate_quote(kind, text, 0.0).tenor if kind in RATE_KINDS else as_tenor(text)
    if isinstance(tenor, FraTenor):
        return str(tenor)
    end = tenor if isinstance(tenor, date) else tenor.after(day)
    if end.year > LAST_YEAR:
        raise RecordError(f"tenor {text} ends in the year {end.year}: expected {LAST_YEAR} at the latest")
    if end.year - day.year > _LONGEST_TENOR_YEARS:
        raise RecordError(f"tenor {text} is more than {_LONGEST_TENOR_YEARS} years")
    if kind in CREDIT_KINDS:
        standard_maturity(day, tenor)
    elif end <= day:
        verb = "start" if kind is TickKind.FUTURE_PRICE else "end"
        raise RecordError(f"tenor {text} does not {verb} after the tick's date")
    return str(tenor)


def _coupon(tick: Tick) -> float | None:
    if tick.action or tick.kind not in CREDIT_KINDS or tick.kind is TickKind.PAR_SPREAD_BP:
        return None
    if tick.coupon_bp is None:
        if tick.kind is TickKind.QUOTED_SPREAD_BP:
            return _STANDARD_COUPON_BP
        raise RecordError(f"coupon_bp is missing: {tick.kind} means nothing without it")
    return checked_coupon(tick.coupon_bp)
