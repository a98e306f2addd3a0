"""The defaults, meanings and bounds of the questions' parameters, for the command line, HTTP and Python.

It imports nothing heavy, since `--help` reads it.
"""

from datetime import timedelta
from numbers import Integral

from services.errors import UsageError

DIMENSIONS = ("book", "entity", "sector", "counterparty", "name", "product", "currency", "trade_id")
ENTITIES = 20
LIQUID_TENORS, LOT = "1Y,3Y,5Y,7Y,10Y", 1_000_000
DAYS, CONFIDENCE_PCT, TESTS = 500, 99, 250
TIME_LIMIT = timedelta(minutes=1)

MEANING = {
    "run": "The run to read.",
    "as_of": "A time, or a date for its close. By default, now.",
    "trade": "Only this trade.",
    "by": f"Some of {', '.join(DIMENSIONS)}, with commas.",
    "in": "Convert totals to this currency, at the fx ticks' rates.",
    "top": "Only this many of the largest.",
    "zero_recovery": "Rank by the loss at zero recovery.",
    "tenors": "The liquid tenors, with commas.",
    "lot": "Notionals are multiples of this.",
    "coupon_bp": "The contracts' coupon. By default, each name's standard one.",
    "into": "Hedge the books together, in this one.",
    "days_back": "Also over this many days.",
    "since": "A time, or a date for its close. By default, the close before.",
    "daily": "A row for each day, from close to close.",
    "days": "The most daily moves to use.",
    "confidence_pct": "The confidence level, such as 99 or 97.5.",
    "horizon": "Weekdays in each move. The moves overlap.",
    "absolute_spreads": "Move spreads by past differences, not by past ratios.",
    "tests": "How many past weekdays to test.",
}

SHIFT_SIZES = {
    "spread_bp": "Added to spreads.",
    "spread_pct": "Spreads grow by this share of themselves.",
    "rate_bp": "Added to rate quotes. Names and sectors do not narrow it.",
    "recovery_points": "Added to recoveries.",
    "recovery_pct": "Recoveries become this.",
    "vol_points": "Added to volatilities.",
    "correlation_points": "Added to correlations.",
}

_MOST_DAYS = 36500


def check_days(name: str, days: int, least: int = 1) -> None:
    if not (isinstance(days, Integral) and least <= days <= _MOST_DAYS):
        raise UsageError(f"{name} is {days!r}: expected a whole number from {least} to {_MOST_DAYS}")


def check_top(top: int | None) -> None:
    if top is not None and not (isinstance(top, Integral) and top >= 1):
        raise UsageError(f"top is {top!r}: expected a whole number, 1 or more")
