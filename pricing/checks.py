"""Checks on input, made before it reaches kernels that make none."""

import math
from datetime import date, datetime
from enum import StrEnum
from numbers import Real
from typing import TypeVar

from pricing.arrays import Ints
from pricing.errors import PricingError

FIRST_YEAR, LAST_YEAR = 1970, 2199

Choice = TypeVar("Choice", bound=StrEnum)


def check_date(what: str, day: object) -> None:
    if not isinstance(day, date) or isinstance(day, datetime):
        raise PricingError(f"{what} is {day!r}: expected a date, with no time of day")
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise PricingError(f"{what} is {day}: expected a date from {FIRST_YEAR} to {LAST_YEAR}")


def check_number(
    what: str, value: float, low: float = -math.inf, high: float = math.inf, expected: str = "a finite number"
) -> None:
    if not (isinstance(value, float | Real) and math.isfinite(value) and low <= value <= high):
        raise PricingError(f"{what} is {value!r}: expected {expected}")


def check_coupon(coupon: float) -> None:
    check_number("the coupon", coupon, 0, 10, "a decimal, such as 0.01 for 100 bp")


def check_indices(what: str, indices: Ints, count: int) -> None:
    outside = indices[(indices < 0) | (indices >= count)]
    if outside.size:
        raise PricingError(f"there is no {what} {outside[0]}: expected an index below {count}")


def as_choice(what: str, choices: type[Choice], value: str) -> Choice:
    """A member of `choices`, from itself or from its text."""
    try:
        return choices(value)
    except ValueError:
        raise PricingError(f"{what} is {value!r}: expected {' or '.join(choices)}") from None
