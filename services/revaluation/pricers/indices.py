"""Index trades: valued on the index's own quote, with risk by name, and shrinking as names default."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from pricing.dates import Schedule, cash_settlement_date
from schemas.trades import Index
from services.results import RATE_BUCKETS, Line, Status
from services.revaluation.entities import Default
from services.revaluation.needs import on_an_index
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.composition import UNDATED, Composition, Member
from services.revaluation.pricers.cover import Cover
from services.revaluation.pricers.models import standard
from services.revaluation.pricers.name_lines import NO_LINES, Lines, surviving_lines
from services.revaluation.pricers.shares import Shares
from services.revaluation.unit import Flow, Unit, ended
from services.revaluation.view import Fitted, MarketView


@dataclass(frozen=True)
class IndexCover:
    """Bought protection on `shares`. If it came from an option, `exercised` is that option's expiry."""

    view: MarketView
    shares: Shares
    schedule: Schedule
    coupon: float
    exercised: date | None = None

    def value(self) -> Unit:
        view, composition = self.view, self.shares.composition
        is_running = view.today < self.schedule.maturity and self.shares.surviving > 0
        unit, lines = self._surviving() if is_running else (ended(), NO_LINES)
        has_intrinsic, intrinsic_excess = lines.places.size > 0, lines.value - unit["mtm"]
        hit = [member for member in self.shares.defaulted if self._cover(member).default.defaulted_on]
        for member in hit:
            claim = self._cover(member).ended(composition.recovery(member))
            if claim and claim.amounts:
                unit = unit.plus(claim.times(member.share))
                lines = lines.adding(Line(member.name, ()), claim.times(member.share))
        if not is_running and hit and (unit.amounts or self.shares.surviving <= 0):
            unit = ended(Status.DEFAULTED).plus(unit)
        if has_intrinsic:
            unit = unit.having(intrinsic_mtm=unit["mtm"] + intrinsic_excess)
        unit = unit.showing(factor=self.shares.surviving).noting(defaults_note(hit))
        return lines.onto(unit, composition.index) if view.with_risk else unit

    def flows(self, since: date) -> Iterator[Flow]:
        """The losses that an exercise brings are paid no sooner than it settles."""
        earliest = cash_settlement_date(self.exercised, self.view.calendar) if self.exercised else date.min
        for member in (Member("", self.shares.surviving, Default()), *self.shares.defaulted):
            for flow in self._cover(member).flows(since):
                is_early = self._came_before_exercise(member)
                yield flow.times(member.share)._replace(day=max(flow.day, earliest) if is_early else flow.day)

    def accrued_on_entry(self) -> float:
        assert self.exercised
        gone = sum(member.share for member in self.shares.defaulted if self._came_before_exercise(member))
        return (self.shares.when_traded - gone) * self._cover(Member("", 1, Default())).accrued(
            self.exercised
        )

    def _surviving(self) -> tuple[Unit, Lines]:
        """Until the index is quoted again after a default, its quote is adjusted by taking the name out.

        Credit risk is that of the survivors alone, since the next quote will be of them.
        """
        view, shares = self.view, self.shares
        index = view.credit(shares.composition.index)
        own, gone = (
            standard(view, index, self.schedule, self.coupon),
            shares.still_quoted(index, self.schedule.maturity),
        )
        unit, values = own.times(shares.surviving), ("mtm", "accrued", "ir01", "rec01", *RATE_BUCKETS)
        for member, credit in gone:
            name = standard(view, credit, self.schedule, self.coupon)
            unit = unit.plus(own.only(*values).plus(name.only(*values).times(-1)).times(member.share))
        if not view.with_risk:
            return unit, NO_LINES
        lines = surviving_lines(shares.composition, self.schedule, self.coupon, own).times(shares.scale)
        return unit.noting(*index_notes(shares, index, self.schedule.maturity)), lines

    def _cover(self, member: Member) -> Cover:
        if self._came_before_exercise(member):
            return Cover(self.view, self.schedule, 0.0, None, member.default)
        return Cover(
            self.view, self.schedule, self.coupon, self.exercised or self.shares.traded, member.default
        )

    def _came_before_exercise(self, member: Member) -> bool:
        return (member.default.defaulted_on or date.max) <= (self.exercised or date.min)


def index_notes(shares: Shares, index: Fitted, maturity: date) -> list[str]:
    composition = shares.composition
    is_dated = composition.view.market.series_start(composition.index) or all(
        "-" in q.tenor for q in index.quotes
    )
    return [
        "" if is_dated else UNDATED,
        *shares.notes,
        shares.taken_out(index, maturity),
    ]


def defaults_note(defaulted: list[Member]) -> str:
    awaited = [member.name for member in defaulted if not member.default.settled_on]
    counted = f"{len(defaulted)} {'name has' if len(defaulted) == 1 else 'names have'} defaulted"
    return counted * bool(defaulted) + f", and the auction of {', '.join(awaited[:3])} is awaited" * bool(
        awaited
    )


def _cover(trade: Index, view: MarketView) -> IndexCover:
    shares = Shares(Composition.of(view, trade.name), trade.trade_date, trade.index_factor)
    return IndexCover(view, shares, Schedule(trade.maturity), trade.coupon_bp / 1e4)


INDEX = Pricer.of(on_an_index, _cover)
