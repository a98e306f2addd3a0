"""The terms of a CPPI and of a CPDO, and the value of what they promise."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from datetime import date

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds.batch import CurveBatch
from pricing.checks import as_choice, check_between, check_count, check_date, check_positive
from pricing.dates.tenor import day_number
from pricing.errors import PricingError
from pricing.strategies.rules import Dates, Rules
from pricing.strategies.timetable import Rebalancing, Timetable, timetable

LONGEST_YEARS = 50
_NEWTON_STEPS = 6


@dataclass(frozen=True)
class Note(ABC):
    """Amounts are decimals of the face, which is paid in at `start`.

    coupon       a year, paid quarterly: fixed for a CPPI, and over the overnight rate for a CPDO
    fee          a year, paid to the issuer on the same dates
    cost         of each unit of index notional that is traded. A roll trades both contracts
    band         no trade is made until the exposure is this share of itself away from the rule's
    index_years  the tenor of the contract that is sold, at the start and at each roll
    """

    start: date
    maturity: date
    _: KW_ONLY
    coupon: float = 0.0
    fee: float = 0.0
    cost: float = 0.0
    rebalancing: Rebalancing = Rebalancing.WEEKLY
    band: float = 0.0
    index_years: int = 5

    def __post_init__(self) -> None:
        check_date("the start", self.start)
        check_date("the maturity", self.maturity)
        if not 0 < (self.maturity - self.start).days <= 366 * LONGEST_YEARS:
            raise PricingError(
                f"maturity {self.maturity}: expected up to {LONGEST_YEARS} years after {self.start}"
            )
        object.__setattr__(self, "rebalancing", as_choice("the rebalancing", Rebalancing, self.rebalancing))
        for term in ("coupon", "fee", "cost", "band"):
            check_between(f"the {term}", getattr(self, term), 0, 1)
        check_count("`index_years`", self.index_years, 1, 30)

    @property
    @abstractmethod
    def rules(self) -> Rules: ...

    @property
    def timetable(self) -> Timetable:
        return timetable(self.start, self.maturity, self.rebalancing, self.index_years)

    def annuities(self, batch: CurveBatch) -> Floats:
        """(states,): the value of 1 a year on the coupons after today."""
        years, fractions = self._coupons_after(batch.today)
        return np.asarray(np.exp(-batch.interest(years)) @ fractions)

    def flat_rates(self, batch: CurveBatch) -> Floats:
        """(states,): the one continuous rate at which the floor or the target is what it is on the curve."""
        years, weights = self._coupons_after(batch.today)
        if not self.rules.is_cpdo:
            weights = self.coupon * weights + (years == years[-1])
        wanted, rates = np.log(np.exp(-batch.interest(years)) @ weights), np.zeros(len(batch))
        for _ in range(_NEWTON_STEPS):
            values = weights * np.exp(-np.outer(rates, years))
            total = values.sum(axis=1)
            rates += (np.log(total) - wanted) * total / (values @ years)
        return rates

    def dates(self, today: date, days: Ints, discounts: Floats, of_coupons: Floats) -> Dates:
        """Some of the timetable's `days`, from today's discount factors to them and to each coupon date.

        Today's coupon has been paid.
        """
        table = self.timetable
        places, following = (
            np.searchsorted(table.days, days),
            np.searchsorted(table.periods[1:], days, "right"),
        )
        annuity = np.cumsum((table.fractions * of_coupons)[::-1])[::-1][following] / discounts
        # The position is closed on the eve of the maturity, so the last period has a day less to earn in.
        idle = days - table.periods[following] + (days >= table.periods[-2])
        return Dates(
            growth=np.append(1.0, discounts[:-1]) / discounts,
            due=table.due[places] * (days > day_number(today)),
            acts=np.ones(len(days), bool),
            rolls=table.rolls[places],
            unwinds=days == table.days[-1],
            zero=of_coupons[-1] / discounts,
            annuity=annuity,
            carry=annuity - idle / 360 * of_coupons[following] / discounts,
        )

    def coupon_years(self, today: date) -> Floats:
        """The time to each coupon date, or zero for one that has come."""
        return np.maximum(self.timetable.periods[1:] - day_number(today), 0) / 365

    def _coupons_after(self, today: date) -> tuple[Floats, Floats]:
        years = self.coupon_years(today)
        if not years.any():
            raise PricingError(f"the note matured on {self.maturity}, so it promises nothing on {today}")
        return years[years > 0], self.timetable.fractions[years > 0]

    def _rules(self, is_cpdo: bool, multiplier: float, boost: float, cap: float, trigger: float) -> Rules:
        terms = multiplier, boost, cap, trigger, self.band, self.coupon, self.fee, self.cost
        return Rules(is_cpdo, *map(float, terms))


@dataclass(frozen=True, kw_only=True)
class Cppi(Note):
    """Sells `multiplier` times its reserve of protection, up to `leverage_cap` times its NAV (22.2.1).

    The reserve is the NAV less the floor, which is the value of the principal and the coupons. At or below
    `trigger`, the position is closed for good. The issuer guarantees the floor.
    """

    multiplier: float
    leverage_cap: float = 1000.0
    trigger: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_positive("the multiplier", self.multiplier, 1000, "a number above 0, up to 1000")
        _check_limits(self.leverage_cap, self.trigger)

    @property
    def rules(self) -> Rules:
        return self._rules(False, self.multiplier, 0.0, self.leverage_cap, self.trigger)


@dataclass(frozen=True, kw_only=True)
class Cpdo(Note):
    """Sells protection to earn its shortfall and `boost`, up to `leverage_cap` times its face (22.3.1).

    The shortfall is the target less the NAV, and the target is the value of the coupons, principal and
    fees. The note cashes in above the target, and cashes out at a NAV below `trigger`.
    """

    leverage_cap: float = 15.0
    boost: float = 0.0
    trigger: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        check_between("the boost", self.boost, 0, 10)
        _check_limits(self.leverage_cap, self.trigger)

    @property
    def rules(self) -> Rules:
        return self._rules(True, 0.0, self.boost, self.leverage_cap, self.trigger)


def _check_limits(cap: float, trigger: float) -> None:
    check_positive("the leverage cap", cap, 1000, "a number above 0, up to 1000")
    check_between("the trigger", trigger, 0, 1)
