"""A running note's value, which is risk-neutral, and its outlook, which is of the real world."""

import math
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from datetime import timedelta

import numpy as np

from pricing.arrays import Ints
from pricing.checks import check_count, check_number
from pricing.dates.tenor import day_number
from pricing.errors import PricingError
from pricing.estimates import Estimate
from pricing.strategies.paths import Batch, FlatMarket, real_world, risk_neutral
from pricing.strategies.position import Position, Stage
from pricing.strategies.process import RANGES, JumpDiffusion
from pricing.strategies.rules import Account, Dates, Ledger, Moves, follow

_BATCH_STEPS = 2**17
_USUAL_PATHS = 256, 4096


@dataclass(frozen=True, slots=True)
class Value:
    """Risk-neutral, per unit of face: `value` is the NAV plus `gap`, less `fees`, `costs` and `surplus`.

    `payments` is the same value as the mean of what the holder is paid, which is far less precise.
    """

    value: Estimate
    gap: Estimate
    fees: Estimate
    costs: Estimate
    surplus: Estimate
    payments: Estimate

    @property
    def beyond_nav(self) -> float:
        return self.gap.value - self.fees.value - self.costs.value - self.surplus.value


@dataclass(frozen=True, slots=True)
class Outlook:
    """Real-world probabilities, and the issuer's `expected_gap`, discounted and per unit of face.

    `loss` is that a coupon or the principal is not paid in full, which a CPPI's issuer rules out.
    """

    loss: Estimate
    cash_in: Estimate
    cash_out: Estimate
    gap: Estimate
    expected_gap: Estimate


@dataclass(frozen=True, slots=True)
class Simulation:
    """Of an index of `names` equal names, on every date on which the note's rules act.

    Without `paths`, there are from 256 to 4,096, and fewer the more dates the note has.
    `blur` softens the triggers in `value`, as `rules.follow` says. `outlook` keeps them sharp.
    """

    process: JumpDiffusion
    paths: int | None = None
    seed: int = 0
    _: KW_ONLY
    names: int = 125
    blur: float = 0.0025

    def __post_init__(self) -> None:
        low, high = RANGES["paths"]
        if self.paths is not None:
            check_count("the number of paths", self.paths, int(low), int(high))
        check_count("the seed", self.seed, 0)
        check_count("the number of names", self.names)
        check_number("the blur", self.blur, 0, 0.1, "a decimal of the face, from 0 to 0.1")

    def value(self, position: Position, market: FlatMarket) -> Value:
        """A self-financing strategy is worth its NAV, so only what leaks in and out of it is simulated."""
        ledger = self._follow(position, market, risk_neutral, self.blur)
        leaks = ledger.gap, ledger.fees, ledger.costs, ledger.surplus
        value = _account(position, market).nav + ledger.gap - ledger.fees - ledger.costs - ledger.surplus
        return Value(*map(Estimate.of_pairs, (value, *leaks, ledger.coupons + ledger.payout)))

    def outlook(self, position: Position, market: FlatMarket) -> Outlook:
        ledger = self._follow(position, market, real_world, 0.0)
        loss = (ledger.cashed_out + ledger.fell_short) * position.note.rules.is_cpdo
        samples = loss, ledger.cashed_in, ledger.cashed_out, ledger.gapped, ledger.gap
        return Outlook(*map(Estimate.of_pairs, samples))

    def _follow(
        self, position: Position, market: FlatMarket, moves: Callable[[Batch, FlatMarket], Moves], blur: float
    ) -> Ledger:
        table = position.note.timetable
        first = table.place(position.day + timedelta(position.is_closed))
        if position.stage is not Stage.RUNNING or first == len(table.days):
            raise PricingError(f"the strategy has ended by {position.day}: expected a note that is running")
        dates, rules = _flat_dates(position, market, table.days[first:]), position.note.rules
        ledgers = [
            follow(rules, _account(position, market), dates, moves(batch, market), float(blur))
            for batch in self._batches(position, first)
        ]
        columns = np.hstack(ledgers)
        if not np.isfinite(columns).all():
            raise PricingError(f"the simulated NAV overflows under {self.process}")
        return Ledger(*columns)

    def _batches(self, position: Position, first: int) -> Iterator[Batch]:
        table = position.note.timetable
        paths = self.paths or np.clip(_BATCH_STEPS // len(table.days) // 2 * 2, *_USUAL_PATHS)
        pairs, most = math.ceil(paths / 2), max(_BATCH_STEPS // len(table.days), _USUAL_PATHS[0]) // 2
        for number, done in enumerate(range(0, pairs, most)):
            seed = self.seed, number
            yield Batch(self.process, self.names, table, position.day, first, seed, min(most, pairs - done))


def unwind_value(position: Position, market: FlatMarket) -> float:
    """What the holder would have if the strategy ended today. It needs no model."""
    dates = _flat_dates(position, market, np.array([day_number(max(position.day, position.note.start))]))
    dates.unwinds[0] = True
    still = Moves(np.zeros((1, 1)), np.ones((1, 1)), np.zeros((1, 1)))
    return float(follow(position.note.rules, _account(position, market), dates, still).payout[0])


def _account(position: Position, market: FlatMarket) -> Account:
    """Before its start, a note is the deposit that will have grown to its face by then."""
    if (days := (position.note.start - position.day).days) <= 0:
        return position.account
    deposit = math.exp(-market.rate * days / 365)
    return Account(deposit, 0.0, deposit)


def _flat_dates(position: Position, market: FlatMarket, days: Ints) -> Dates:
    note, today = position.note, position.day
    discounts = np.exp(-market.rate * (days - day_number(today)) / 365)
    return note.dates(today, days, discounts, np.exp(-market.rate * note.coupon_years(today)))
