"""Dates of the standard contract: maturities, step-in and cash settlement."""

from datetime import date, timedelta
from enum import StrEnum

from pricing.checks import as_choice, check_date
from pricing.dates.calendars import WEEKENDS, Calendar
from pricing.dates.tenor import TenorLike, add_months, as_tenor
from pricing.errors import PricingError

SETTLEMENT_DAYS = 3
_FIRST_SEMIANNUAL_DAY = date(2015, 12, 21)


class Roll(StrEnum):
    """How often the maturity of a quoted tenor moves on."""

    QUARTERLY = "quarterly"
    SEMIANNUAL = "semiannual"

    @classmethod
    def on(cls, trade_date: date) -> "Roll":
        """The market's convention on a date (ISDA's announcement of 7 July 2015)."""
        return cls.SEMIANNUAL if trade_date >= _FIRST_SEMIANNUAL_DAY else cls.QUARTERLY


def standard_maturity(trade_date: date, tenor: TenorLike, roll: Roll | None = None) -> date:
    """The maturity that `tenor` names on `trade_date`. A date names itself.

    Under the semi-annual roll, 0M is in the past for half of the year.
    """
    check_date("the trade date", trade_date)
    period = as_tenor(tenor)
    if isinstance(period, date):
        return period
    if period.days or period.months % 3:
        raise PricingError(f"{period} is not a CDS tenor: expected whole quarters, or a maturity date")
    last_roll = _last_quarter_date(trade_date)
    roll = as_choice("the roll", Roll, roll or Roll.on(trade_date))
    if roll is Roll.SEMIANNUAL and last_roll.month in (6, 12):
        last_roll = add_months(last_roll, -3)
    return add_months(last_roll, 3 + period.months)


def step_in_date(trade_date: date) -> date:
    check_date("the trade date", trade_date)
    return trade_date + timedelta(1)


def cash_settlement_date(trade_date: date, calendar: Calendar = WEEKENDS) -> date:
    check_date("the trade date", trade_date)
    return calendar.advance(trade_date, SETTLEMENT_DAYS)


def _last_quarter_date(day: date) -> date:
    """The latest 20 March, June, September or December on or before `day`."""
    candidate = add_months(day.replace(day=20), -(day.month % 3))
    return candidate if candidate <= day else add_months(candidate, -3)
