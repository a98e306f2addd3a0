"""Contracts laid out against a discount curve, ready to be integrated against any hazard rates.

A contract's life is cut into steps at its coupon dates and at the discount curve's knots. All that
does not depend on credit is worked out here, once for all the curves that share the contract.
Times are ACT/365F years from the end of the valuation date.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints, Records
from pricing.compiled import inner_kernel, kernel
from pricing.curves import DiscountCurve
from pricing.curves.flat_forward import decay
from pricing.dates import Schedule, step_in_date
from pricing.dates.schedule import END, PAYMENT, START, period_days
from pricing.dates.tenor import day_number
from pricing.errors import PricingError

ACCRUAL_PER_YEAR = 365 / 360

STEP = np.dtype(
    [
        ("end", "f8"),
        ("forward", "f8"),
        ("accrual_origin", "f8"),  # a default at time t pays the coupon accrued over t - accrual_origin
        ("coupon", "f8"),  # year fraction paid on survival to `end`, discounted back to `end`
        ("payment", "f8"),  # when that coupon is paid, from the start of `payment_segment`
        ("segment_start", "f8"),
        ("segment", "u4"),  # the discount curve's segment under this step
        ("payment_segment", "u4"),
    ]
)

CONTRACT = np.dtype(
    [
        ("first", "i8"),  # its steps are first:last, and none once it has matured
        ("last", "i8"),
        ("shared", "i8"),  # how many come before its last period
        ("family", "i8"),  # two contracts of a family agree in those steps, as far as both have them
        ("segments", "i8"),  # how many of the discount curve's it reaches into
        ("maturity", "f8"),
        ("accrued", "f8"),  # year fraction accrued to step-in
        ("leaving", "f8"),  # year fraction of a coupon that is in the value today, and not tomorrow
        ("unpaid", "f8"),  # year fraction of a coupon that has left the contract's value but is not yet paid
        ("unpaid_discount", "f8"),
        ("unpaid_end", "i8"),  # day number of that coupon's accrual end
    ]
)


class Timelines(NamedTuple):
    contracts: Records
    steps: Records
    rate_knots: Floats
    settlement: float
    settlement_discount: float


def lay_out(schedules: Sequence[Schedule], rates: DiscountCurve) -> Timelines:
    """The timelines of `schedules`, in their order."""
    today, calendar = rates.today, rates.cds_calendar
    for schedule in schedules:
        if schedule.accrual_start and schedule.accrual_start > step_in_date(today):
            raise PricingError(f"accrual starts on {schedule.accrual_start}, after step-in from {today}")
    periods = [period_days(schedule, today, calendar) for schedule in schedules]
    first = np.array([0, *accumulate(map(len, periods))])
    days = np.concatenate([np.empty((0, 3), np.int64), *periods]) - day_number(today)
    contracts, steps = lay_out_days(first, days, day_number(today), rates.knots, rates.forwards)
    settlement = (rates.settlement_date - today).days / 365
    return Timelines(
        contracts, steps, rates.knots, settlement, decay(rates.knots, rates.forwards, settlement)
    )


@inner_kernel
def _start_of(knots: Floats, segment: int) -> float:
    return float(knots[segment - 1]) if segment else 0.0


@inner_kernel
def _add_period(
    steps: Records, count: int, segment: int, period: Ints, knots: Floats, forwards: Floats
) -> tuple[int, int]:
    """Append a period's steps, which begin in `segment` or later. Returns the new count and the last segment.

    The ISDA model observes survival at the start of a day, which is the end of the day before,
    and credits a default with half a day more.
    """
    now, observed, payment = max(period[START] - 1, 0) / 365, (period[END] - 1) / 365, period[PAYMENT] / 365
    last_segment = len(knots) - 1
    while segment < last_segment and knots[segment] < now + 0.5 / 365:
        segment += 1
    while True:
        step, is_last = steps[count], segment == last_segment or knots[segment] >= observed
        step["end"] = observed if is_last else knots[segment]
        step["forward"], step["segment_start"] = forwards[segment], _start_of(knots, segment)
        step["segment"] = step["payment_segment"] = segment
        step["accrual_origin"] = (period[START] - 1.5) / 365
        step["coupon"] = step["payment"] = 0.0
        count += 1
        if is_last:
            break
        segment += 1
    interest, now, observed_in = 0.0, observed, segment
    while segment < last_segment and knots[segment] < payment:
        interest += forwards[segment] * (knots[segment] - now)
        now = knots[segment]
        segment += 1
    interest += forwards[segment] * (payment - now)
    step["coupon"] = (period[END] - period[START]) / 360 * math.exp(-interest)
    step["payment"], step["payment_segment"] = payment - _start_of(knots, segment), segment
    return count, observed_in


@inner_kernel
def _agree(one: Ints, other: Ints) -> bool:
    """Whether two contracts have the same periods, as far as both go before their last."""
    for period in range(min(len(one), len(other)) - 1):
        for column in (START, END, PAYMENT):
            if one[period, column] != other[period, column]:
                return False
    return True


@kernel
def _find_families(contracts: Records, first: Ints, periods: Ints) -> None:
    """A contract joins the first family with whose longest member it agrees."""
    longest, families = np.empty(len(contracts), np.int64), 0
    for index in range(len(contracts)):
        own, family = periods[first[index] : first[index + 1]], 0
        while family < families:
            other = periods[first[longest[family]] : first[longest[family] + 1]]
            if _agree(own, other):
                if len(own) > len(other):
                    longest[family] = index
                break
            family += 1
        if family == families:
            longest[family] = index
            families += 1
        contracts[index]["family"] = family


@kernel
def lay_out_days(
    first: Ints, periods: Ints, today: int, knots: Floats, forwards: Floats
) -> tuple[Records, Records]:
    """Contract c has the periods `first[c]:first[c + 1]`, in days from today. Step-in is day 1."""
    contracts = np.zeros(len(first) - 1, CONTRACT)
    steps = np.empty(len(periods) + len(contracts) * len(knots), STEP)
    zero = len(steps[:0])  # Numba would compile `_add_period` again for a literal
    count = zero
    for index in range(len(contracts)):
        contract, segment = contracts[index], zero
        contract["first"] = count
        for period in periods[first[index] : first[index + 1]]:
            contract["maturity"] = (period[END] - 1) / 365
            if period[END] <= 1:
                contract["unpaid"] = (period[END] - period[START]) / 360
                contract["unpaid_discount"] = decay(knots, forwards, period[PAYMENT] / 365)
                contract["unpaid_end"] = today + period[END]
                continue
            if period[END] == 2:
                contract["leaving"] = (period[END] - period[START]) / 360
            if period[START] <= 1:
                contract["accrued"] = (1 - period[START]) / 360
            contract["shared"] = count - contract["first"]
            count, segment = _add_period(steps, count, segment, period, knots, forwards)
            contract["segments"] = steps[count - 1]["payment_segment"] + 1
        contract["last"] = count
    _find_families(contracts, first, periods)
    return contracts, steps[:count]
