"""ISDA's conventions by currency. Another currency is another row of `CURRENCIES`."""

from dataclasses import dataclass
from datetime import date
from types import MappingProxyType

from pricing.dates import NYM, TYO, WEEKENDS, Calendar, DayCount
from pricing.errors import PricingError


@dataclass(frozen=True, slots=True)
class RateConvention:
    """The fixed leg of a rate instrument. A deposit has one payment, so no `coupon_months`."""

    spot_days: int
    day_count: DayCount
    coupon_months: int | None = None


@dataclass(frozen=True, slots=True)
class Currency:
    """How rates are quoted in a currency, and which holidays move its dates."""

    code: str
    ois: RateConvention | None = None
    deposit: RateConvention | None = None
    swap: RateConvention | None = None
    holidays: Calendar = WEEKENDS
    holidays_from: date = date.min
    holidays_move_rates: bool = False

    def cds_calendar(self, today: date) -> Calendar:
        """ISDA adopted each calendar on a date, and earlier valuations go without it."""
        return self.holidays if today >= self.holidays_from else WEEKENDS

    def rate_calendar(self, today: date) -> Calendar:
        return self.cds_calendar(today) if self.holidays_move_rates else WEEKENDS


# ISDA's rate files say "ACT/365", which its library reads as ACT/ACT. ACT/365F would miss the
# published grids by up to 220 per 10m.
_360, _ACT, _30 = DayCount.ACT_360, DayCount.ACT_ACT, DayCount.THIRTY_360
_Leg = RateConvention

CURRENCIES = MappingProxyType(
    {
        row.code: row
        for row in (
            # Code, overnight swaps, deposits, swaps, then the calendar and its first day.
            Currency("USD", _Leg(2, _360, 12), _Leg(2, _360), _Leg(2, _30, 6), NYM, date(2022, 1, 1)),
            Currency("EUR", _Leg(2, _360, 12), _Leg(2, _360), _Leg(2, _30, 12)),
            Currency("CHF", _Leg(2, _360, 12), _Leg(2, _360), _Leg(2, _30, 12)),
            Currency("GBP", _Leg(0, _ACT, 12), _Leg(0, _ACT), _Leg(0, _ACT, 6)),
            Currency("JPY", _Leg(2, _ACT, 12), _Leg(2, _360), _Leg(2, _ACT, 6), TYO, date(2009, 9, 13), True),
            Currency("CAD", None, _Leg(0, _ACT), _Leg(0, _ACT, 6)),
            Currency("AUD", _Leg(1, _ACT, 12)),
        )
    }
)


def as_currency(currency: Currency | str) -> Currency:
    if isinstance(currency, Currency):
        return currency
    if not isinstance(currency, str) or currency not in CURRENCIES:
        raise PricingError(f"unknown currency {currency!r}: expected one of {', '.join(sorted(CURRENCIES))}")
    return CURRENCIES[currency]
