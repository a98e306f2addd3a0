"""Where a note stands, and how one day of history moves it on."""

from dataclasses import KW_ONLY, dataclass, replace
from datetime import date
from enum import StrEnum

import numpy as np

from pricing.arrays import Floats
from pricing.cds.batch import CurveBatch
from pricing.checks import as_choice, check_date, check_flag, check_number, check_positive
from pricing.curves import DiscountCurve
from pricing.dates.tenor import day_number
from pricing.errors import PricingError
from pricing.strategies.notes import Note
from pricing.strategies.rules import Account, Dates, Ledger, Moves, follow


class Stage(StrEnum):
    """A `secured` note holds riskless bonds. One that is `wound_up` pays its NAV on the next day."""

    RUNNING = "running"
    SECURED = "secured"
    WOUND_UP = "wound_up"
    REDEEMED = "redeemed"


class Ending(StrEnum):
    """Why the strategy stopped. A CPPI that meets its trigger has cashed out."""

    CASHED_IN = "cashed in"
    CASHED_OUT = "cashed out"
    UNWOUND = "unwound"


@dataclass(frozen=True)
class Position:
    """A note on `day`, per unit of face, after that day's coupon. `is_closed` once its rules have acted.

    `interest` is what one unit has grown to since the last coupon. `coupon` is what the day paid. `principal`
    is what a secured note will pay, or a redeemed one has paid. `gap` is what the issuer had to make good.
    """

    note: Note
    day: date
    nav: float = 1.0
    exposure: float = 0.0
    _: KW_ONLY
    interest: float = 1.0
    is_closed: bool = False
    stage: Stage = Stage.RUNNING
    ending: Ending | None = None
    ended_on: date | None = None
    coupon: float = 0.0
    principal: float = 1.0
    gap: float = 0.0

    def __post_init__(self) -> None:
        check_date("the position's day", self.day)
        check_number("the NAV", self.nav)
        check_number("the exposure", self.exposure, 0, expected="the protection sold, which is not negative")
        check_positive("the interest", self.interest, expected="a growth factor, such as 1.01")
        for amount in ("coupon", "principal", "gap"):
            check_number(f"the {amount}", getattr(self, amount))
        check_flag("`is_closed`", self.is_closed)
        object.__setattr__(self, "stage", as_choice("the stage", Stage, self.stage))
        if self.ending is not None:
            object.__setattr__(self, "ending", as_choice("the ending", Ending, self.ending))
        if self.ended_on is not None:
            check_date("the day of the ending", self.ended_on)

    @property
    def account(self) -> Account:
        return Account(float(self.nav), float(self.exposure), float(self.interest))

    @property
    def accrued(self) -> float:
        """Of the coupon, up to `day`."""
        days = max((self.day - self.note.timetable.period_start(self.day)).days, 0)
        return self.note.coupon * days / 360 + (self.interest - 1) * self.note.rules.is_cpdo

    def promised(self, batch: CurveBatch) -> Floats:
        """(states,): the riskless value of the coupons and the principal. It is a CPPI's floor."""
        note = self.note
        principal = self.principal * batch.discount([note.maturity])[:, 0]
        if note.rules.is_cpdo:
            principal = self.interest * batch.discount([max(note.start, batch.today)])[:, 0]
        return principal + note.coupon * note.annuities(batch)

    def target(self, batch: CurveBatch) -> Floats:
        """(states,): the NAV above which a CPDO cashes in."""
        return self.promised(batch) + self.note.fee * self.note.annuities(batch)

    def marked(self, day: date, growth: float, gain: float = 0.0, survival: float = 1.0) -> "Position":
        """On a later day, before its close. No day on which the rules act may be passed over.

        The deposit has grown by the factor `growth`. Each unit of exposure has made `gain`, net of its
        funding, and the share `survival` of it has not defaulted.
        """
        self._check_next(day)
        check_positive("the growth", growth, expected="a growth factor, such as 1.0001")
        check_number("the gain", gain)
        check_number("the survival", survival, 0, 1, "a share from 0 to 1")
        if self.stage is Stage.WOUND_UP:
            paid = self.nav * growth
            return replace(self, day=day, nav=0.0, coupon=0.0, principal=paid, stage=Stage.REDEEMED)
        never, unused = np.zeros(1, bool), np.zeros(1)
        due = np.array([self.note.timetable.due_on(day)])
        dates = Dates(np.array([growth], float), due, never, never, never, unused, unused, unused)
        ledger = self._follow(dates, gain, survival, 0.0)
        stage = Stage.REDEEMED if day == self.note.maturity else self.stage
        coupon = float(ledger.coupons[0]) * growth
        return replace(self._with(ledger), day=day, is_closed=False, coupon=coupon, stage=stage)

    def closed(self, rates: DiscountCurve, spread: float, *, unwinds: bool = False) -> "Position":
        """After the day's close, with the index at `spread`. `unwinds` ends the strategy on any day."""
        check_number("the spread", spread)
        check_flag("`unwinds`", unwinds)
        if rates.today != self.day:
            raise PricingError(f"the rates are of {rates.today}: expected those of {self.day}")
        if not (self.is_due or (unwinds and self.stage is Stage.RUNNING)):
            return replace(self, is_closed=True)
        of_coupons = np.exp(-CurveBatch.of(rates).interest(self.note.coupon_years(self.day))[0])
        dates = self.note.dates(self.day, np.array([day_number(self.day)]), np.ones(1), of_coupons)
        dates.unwinds[0] |= unwinds
        ledger = self._follow(dates, 0.0, 1.0, spread)
        if not (dates.unwinds[0] or ledger.cashed_in[0] or ledger.cashed_out[0]):
            return replace(self._with(ledger), is_closed=True)
        return self._ended(ledger, dates)

    @property
    def is_due(self) -> bool:
        """Whether the rules have yet to act at this day's close."""
        return self.stage is Stage.RUNNING and not self.is_closed and self.note.timetable.acts_on(self.day)

    def _ended(self, ledger: Ledger, dates: Dates) -> "Position":
        ending = Ending.CASHED_IN if ledger.cashed_in[0] else Ending.UNWOUND
        ending = Ending.CASHED_OUT if ledger.cashed_out[0] else ending
        nav, gap = float(ledger.payout[0]), float(ledger.gap[0])
        ended = replace(
            self, nav=nav, exposure=0.0, is_closed=True, ending=ending, ended_on=self.day, gap=gap
        )
        if not self.note.rules.is_cpdo:
            principal = float((nav - self.note.coupon * dates.annuity[0]) / dates.zero[0])
            return replace(ended, stage=Stage.SECURED, principal=principal)
        is_lost = ledger.cashed_out[0] or ledger.fell_short[0]
        return replace(ended, stage=Stage.WOUND_UP if is_lost else Stage.SECURED)

    def _follow(self, dates: Dates, gain: float, survival: float, spread: float) -> Ledger:
        rules = self.note.rules if self.stage is Stage.RUNNING else self.note.rules._replace(fee=0.0)
        moves = Moves(*(np.full((1, 1), move, float) for move in (gain, survival, spread)))
        return follow(rules, self.account, dates, moves)

    def _with(self, ledger: Ledger) -> "Position":
        nav, exposure, interest = (float(each[0]) for each in (ledger.nav, ledger.exposure, ledger.interest))
        return replace(self, nav=nav, exposure=exposure, interest=interest)

    def _check_next(self, day: date) -> None:
        check_date("the day", day)
        note, table = self.note, self.note.timetable
        if self.stage is Stage.REDEEMED or not note.start <= self.day < day <= note.maturity:
            raise PricingError(
                f"cannot move from {self.day} to {day}: expected a later day of the note's life"
            )
        between = table.days if self.stage is Stage.RUNNING else table.periods
        if self.is_due or ((between > day_number(self.day)) & (between < day_number(day))).any():
            raise PricingError(f"the note has a close or a coupon before {day}: take each in its turn")
