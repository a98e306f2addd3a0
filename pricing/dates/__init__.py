"""Tenors, calendars, day counts and CDS schedules."""

from pricing.dates.calendars import NYM, TYO, WEEKENDS, Adjustment, Calendar
from pricing.dates.day_counts import DayCount
from pricing.dates.schedule import CouponPeriod, Schedule
from pricing.dates.standard import Roll, cash_settlement_date, standard_maturity, step_in_date
from pricing.dates.tenor import Tenor

__all__ = [
    "NYM",
    "TYO",
    "WEEKENDS",
    "Adjustment",
    "Calendar",
    "CouponPeriod",
    "DayCount",
    "Roll",
    "Schedule",
    "Tenor",
    "cash_settlement_date",
    "standard_maturity",
    "step_in_date",
]
