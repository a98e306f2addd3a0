"""The days on which a note pays, rolls and rebalances."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from functools import lru_cache
from itertools import count, takewhile

import numpy as np

from pricing.arrays import Flags, Floats, Ints
from pricing.dates import WEEKENDS, Roll, standard_maturity
from pricing.dates.tenor import add_months, day_number, from_day_number

_COUPON_MONTHS, _ROLL_MONTHS = 3, 6


class Rebalancing(StrEnum):
    """How often the rules act, beside the coupon dates and the rolls."""

    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"


@dataclass(frozen=True, eq=False)
class Timetable:
    """The rules act at the close of each of `days`, from the start to the eve of the maturity.

    `due`, `rolls` and `contracts` follow `days`: the year fraction of the coupon, whether the index rolls,
    and the maturity of the contract held afterwards. `periods` are the start and then the coupon dates.
    """

    days: Ints
    due: Floats
    rolls: Flags
    contracts: Ints
    periods: Ints

    @property
    def fractions(self) -> Floats:
        """Of each coupon: ACT/360."""
        return np.diff(self.periods) / 360

    def place(self, day: date) -> int:
        """Of the first of `days` that is not before it."""
        return int(np.searchsorted(self.days, day_number(day)))

    def acts_on(self, day: date) -> bool:
        return bool((self.days == day_number(day)).any())

    def due_on(self, day: date) -> float:
        return float(self.fractions[self.periods[1:] == day_number(day)].sum())

    def period_start(self, day: date) -> date:
        """The last coupon date up to `day`, or else the start."""
        return from_day_number(self.periods[_last_up_to(self.periods, day)])

    def contract(self, day: date) -> date:
        """The maturity of the index contract that is held after the close of `day`."""
        return from_day_number(self.contracts[_last_up_to(self.days, day)])


@lru_cache(maxsize=1024)
def timetable(start: date, maturity: date, rebalancing: Rebalancing, index_years: int) -> Timetable:
    """Coupon dates count back from the maturity, and the others on from the start. None is on a weekend."""

    def within(days: Iterator[date]) -> list[date]:
        moved = map(WEEKENDS.adjust, takewhile(maturity.__gt__, days))
        return [day for day in moved if start < day < maturity]

    quarters = 4 * (maturity.year - start.year + 1)
    coupons = within(add_months(maturity, _COUPON_MONTHS * step) for step in range(-quarters, 1))
    rolls = within(add_months(date(start.year, 3, 20), _ROLL_MONTHS * step) for step in count())
    days = sorted({start, *coupons, *rolls, *within(_every(start, rebalancing)), maturity - timedelta(1)})
    numbers, periods = _numbers(days), _numbers([start, *coupons, maturity])
    due = np.zeros(len(days))
    due[np.isin(numbers, periods[1:])] = np.diff(periods)[:-1] / 360
    struck = [start, *rolls]
    contracts = _numbers([standard_maturity(day, f"{index_years}Y", Roll.SEMIANNUAL) for day in struck])
    held = contracts[np.searchsorted(_numbers(struck), numbers, "right") - 1]
    return Timetable(numbers, due, np.diff(held, prepend=held[0]) > 0, held, periods)


def _every(start: date, rebalancing: Rebalancing) -> Iterator[date]:
    days, months = {"daily": (1, 0), "weekly": (7, 0), "monthly": (0, 1), "quarterly": (0, 3)}[rebalancing]
    return (add_months(start, months * step) + timedelta(days * step) for step in count(1))


def _numbers(days: list[date]) -> Ints:
    return np.array([day_number(day) for day in days], np.int64)


def _last_up_to(days: Ints, day: date) -> int:
    return max(int(np.searchsorted(days, day_number(day), "right")) - 1, 0)
