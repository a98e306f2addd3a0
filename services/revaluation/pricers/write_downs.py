"""What a basket and a tranche share: defaults write their notional down, and a model values what is left."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import reduce
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from pricing import PricingError
from pricing.arrays import Floats
from pricing.correlation import Portfolio, Risk, Value
from pricing.dates import Schedule
from schemas import Trade
from services.results import Basis, Line, Status
from services.revaluation.entities import Default
from services.revaluation.pricers.composition import Member, negative_hazards
from services.revaluation.pricers.cover import Cover
from services.revaluation.pricers.indices import defaults_note
from services.revaluation.pricers.models import GAMMA_STEP_BP, figure, gamma_from
from services.revaluation.pricers.name_lines import NO_LINES, Lines, by_tenor
from services.revaluation.pricers.pools import Pool, Recoveries
from services.revaluation.unit import Flow, Unit, ended
from services.revaluation.view import MarketView

_ROUNDING = 1e-9


class WriteDown(NamedTuple):
    """What one default pays, and the notional that it writes off, as shares of the original."""

    member: Member
    paid: float
    written_off: float


def by_auction(
    defaulted: Iterable[Member],
    ends: Callable[[Member], Floats],
    written_down: Callable[..., tuple[float, float]],
) -> list[WriteDown]:
    """In the order of the auctions, so that no payout rests on a recovery that is only expected.

    `ends` gives what a default loses and recovers of the pool, and `written_down` takes their running sums.
    """
    members = sorted(defaulted, key=attrgetter("auction_order"))
    totals = [(0.0, 0.0), *(written_down(*each) for each in accumulate(map(ends, members)))]
    changes = np.diff(totals, axis=0).tolist()
    return [WriteDown(member, *change) for member, change in zip(members, changes, strict=True)]


class WrittenDown(ABC):
    """Bought protection. Each part that is written off lives on as a defaulted CDS until its auction."""

    def __init__(self, trade: Trade, view: MarketView, pool: Pool | None = None) -> None:
        self.view, self.pool, self._trade = view, pool or Pool.of(view, trade.name), trade
        self._schedule, self._recovery = Schedule(trade.maturity), self.pool.composition.recovery
        self.defaulted = [
            m for m in self.pool.defaulted if (m.default.defaulted_on or date.max) < trade.maturity
        ]

    @abstractmethod
    def write_downs(self, recoveries: Recoveries) -> list[WriteDown]:
        """Of the defaults so far."""

    @abstractmethod
    def portfolio(self) -> Portfolio:
        """The names that it is valued on."""

    @abstractmethod
    def modelled(self, portfolio: Portfolio) -> Value:
        """What is left, on those names or on a move of them."""

    @abstractmethod
    def risk(self) -> tuple[Risk, Unit]:
        """With the product's own measures and notes."""

    def value(self) -> Unit:
        claims = self._claims(self._recovery)
        if self._is_running(self._recovery):
            unit, lines = self._running()
        elif self.view.today < self._trade.maturity and not any(self._covers(self._recovery)):
            raise PricingError("traded after settled defaults had written all of it off")
        else:
            is_hit = claims.amounts or not self._outstanding(self._recovery)
            unit, lines = ended(Status.DEFAULTED if is_hit else Status.MATURED), NO_LINES
        unit = unit.plus(claims)
        unit = unit.noting(defaults_note(self.defaulted))
        return self._with_recoveries(unit, lines) if self.view.with_risk else unit

    def flows(self, since: date) -> Iterator[Flow]:
        outstanding = self._outstanding(self._recovery)
        for cover, share in (*self._covers(self._recovery), (self._cover(Default()), outstanding)):
            yield from (flow.times(share) for flow in cover.flows(since))

    def is_own(self, member: Member) -> bool:
        return member.default.counts_for(self._trade.trade_date)

    def _running(self) -> tuple[Unit, Lines]:
        portfolio = self.portfolio()
        if not self.view.with_risk:
            return Unit(Basis(Status.OK), {"mtm": self.modelled(portfolio).mtm}), NO_LINES
        risk, unit = self.risk()
        value, lines = risk.value, self._lines(risk)
        if not math.isfinite(value.mtm + float(lines.amounts.sum() + lines.buckets.sum())):
            raise PricingError("the value or its risk is not a number")
        amounts = {"mtm": value.mtm, "accrued": value.accrued, "cs01": risk.cs01, "gamma": self._gamma(risk)}
        amounts["ir01"] = float(risk.by_name.ir01_by_tenor.sum())
        rates = {"ir01_by_tenor": risk.by_name.ir01_by_tenor, "rate_hedges": risk.by_name.rate_hedges}
        own = Unit(unit.basis, amounts, rates)
        pools_cs01 = float(portfolio.weights @ np.nan_to_num(self.pool.unit_cs01s(self._schedule)))
        unit = by_tenor(unit.plus(own), lines).showing(
            par_spread_bp=value.par_spread * 1e4,
            rpv01=value.rpv01,
            outstanding=value.outstanding,
            leverage=risk.cs01 / pools_cs01 if pools_cs01 else math.nan,
        )
        if unsound := self.pool.unsound:
            basis = unit.basis._replace(status=Status.ARBITRAGE).noting(negative_hazards(unsound))
            unit = replace(unit, basis=basis)
        return unit.quoted_at(*self.pool.quote_times), lines

    def _gamma(self, risk: Risk) -> float:
        wider = figure(lambda: self.modelled(self.pool.widened(self.portfolio(), GAMMA_STEP_BP)).mtm)
        return gamma_from(wider - risk.value.mtm, risk.cs01)

    def _lines(self, risk: Risk) -> Lines:
        """A name's delta is the notional of its standard CDS that has the same CS01."""
        count, by_name = len(self.pool.lines), risk.by_name
        cs01 = by_name.cs01_by_tenor.sum(axis=1)
        with np.errstate(all="ignore"):
            delta = np.nan_to_num(cs01 / self.pool.unit_cs01s(self._schedule), posinf=0.0, neginf=0.0)
        amounts = np.column_stack([delta, cs01, risk.vod, risk.vod_zero])[:count]
        buckets = np.stack([by_name.cs01_by_tenor, by_name.hedges], axis=1)[:count]
        return Lines(self.pool.lines, amounts, buckets, np.arange(count), 0.0)

    def _with_recoveries(self, unit: Unit, lines: Lines) -> Unit:
        """Until its auction, a name's recovery moves both its payout and the strikes of what is left."""
        for member in self.defaulted:
            if not member.default.settled_on:
                at_stake = self._worth_with_nothing_on(member) - unit["mtm"]
                lines = lines.adding(Line(member.name, ()), Unit(unit.basis, {"vod_zero": at_stake}))
        higher = figure(lambda: self._worth(self.pool.higher_recovery, self.pool.recovering_more))
        return lines.onto(unit.having(rec01=higher - unit["mtm"]), self._trade.name)

    def _worth_with_nothing_on(self, failing: Member) -> float:
        def recoveries(member: Member) -> float:
            return 0.0 if member == failing else self._recovery(member)

        return self._worth(recoveries, lambda portfolio: self.pool.recovering(portfolio, recoveries))

    def _worth(self, recoveries: Recoveries, moved: Callable[[Portfolio], Portfolio]) -> float:
        left = self.modelled(moved(self.portfolio())).mtm if self._is_running(recoveries) else 0.0
        return left + self._claims(recoveries)["mtm"]

    def _is_running(self, recoveries: Recoveries) -> bool:
        return self.view.today < self._trade.maturity and self._outstanding(recoveries) > 0

    def _outstanding(self, recoveries: Recoveries) -> float:
        left = 1 - sum(each.written_off for each in self.write_downs(recoveries))
        return left if left > _ROUNDING else 0.0

    def _claims(self, recoveries: Recoveries) -> Unit:
        """The payouts that await an auction, less their accrued coupons."""
        claims = (
            (cover.ended(0.0) or ended()).only("mtm", "accrued").times(share)
            for cover, share in self._covers(recoveries)
        )
        return reduce(Unit.plus, claims, ended())

    def _covers(self, recoveries: Recoveries) -> Iterator[tuple[Cover, float]]:
        for member, paid, written_off in self.write_downs(recoveries):
            if written_off > 0 and self.is_own(member):
                yield self._cover(member.default, paid / written_off), written_off

    def _cover(self, default: Default, payout: float | None = None) -> Cover:
        trade = self._trade
        return Cover(self.view, self._schedule, trade.coupon_bp / 1e4, trade.trade_date, default, payout)
