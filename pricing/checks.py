"""Checks on input, made before it reaches kernels that make none."""

import math
from datetime import date, datetime
from enum import StrEnum
from numbers import Integral, Real
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats, Ints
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


def check_between(what: str, value: float, low: float, high: float) -> None:
    check_number(what, value, low, high, f"a decimal from {low:g} to {high:g}")


def check_positive(
    what: str, value: float, high: float = math.inf, expected: str = "a number above 0"
) -> None:
    check_number(what, value, math.ulp(0), high, expected)


def check_spread(what: str, spread: float) -> None:
    check_number(what, spread, 0, 10, "a decimal, such as 0.01 for 100 bp")


def check_coupon(coupon: float) -> None:
    check_spread("the coupon", coupon)


def check_count(what: str, count: int, least: int = 1, most: float = math.inf) -> None:
    if isinstance(count, bool) or not isinstance(count, int | Integral) or not least <= count <= most:
        limit = f" to {most}" if most < math.inf else " up"
        raise PricingError(f"{what} is {count!r}: expected a whole number from {least}{limit}")


def check_flag(what: str, flag: bool) -> None:
    """Any text is true, "no" included."""
    if not isinstance(flag, bool | np.bool_):
        raise PricingError(f"{what} is {flag!r}: expected True or False")


def check_kind(what: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise PricingError(f"{what} is {value!r}: expected a {kind.__name__}")


def check_generator(rng: object) -> None:
    if not isinstance(rng, np.random.Generator):
        raise PricingError(f"the source of random numbers is {rng!r}: expected a NumPy Generator")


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


def as_numbers(what: str, values: ArrayLike) -> Floats:
    """A copy, as floats."""
    try:
        given = np.asarray(values)
    except ValueError:
        raise PricingError(f"{what} are {values!r}: expected rows of equal length") from None
    if given.dtype.kind not in "fiu" or not np.isfinite(given).all():
        raise PricingError(f"{what} are {values!r}: expected finite numbers")
    return given.astype(float)


def as_probabilities(what: str, values: ArrayLike) -> Floats:
    given = as_numbers(what, values)
    if ((given < 0) | (given > 1)).any():
        raise PricingError(f"{what} are {values!r}: expected decimals from 0 to 1")
    return given
