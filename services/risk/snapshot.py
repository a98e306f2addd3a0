"""A market read back from the store, to be moved and fitted again by the stream's own engine."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from pricing.curves import CURRENCIES
from schemas import Constituent, CreditCurve, Name, Progress, Tick
from schemas.curves import Day, MarketMessage, credit_key
from services.calibration.engine import Calibrator
from services.days import DayClock
from services.revaluation.market import Archive, Market, members_key, no_archive
from services.risk.scope import Scope
from services.settings import MarketRules
from services.store.archive import StoredCloses, decode_message
from services.store.tables import IS_SHARED


@dataclass(frozen=True)
class Snapshot:
    """Bond prices were quoted in the `anchor`, if there is one, and keep their spreads to its curves."""

    today: date
    day: Day
    messages: Mapping[str, MarketMessage]
    names: Mapping[str, Name]
    portfolios: Sequence[Constituent] = ()
    archive: Archive = no_archive
    anchor: "Snapshot | None" = None

    @classmethod
    def read(cls, scope: Scope, keys: Iterable[str]) -> "Snapshot":
        """The messages that `keys` stand for, and all the rates, fx and defaults."""
        keys = set(keys)
        keys |= {
            credit_key(each.name, currency)
            for each in scope.portfolios
            for currency in CURRENCIES
            if members_key(each.portfolio, currency) in keys
        }
        rows = scope.rows(
            f"""SELECT message FROM curves WHERE run_id = %(run_id)s
                AND CASE WHEN {IS_SHARED} THEN partition = 0 ELSE key = ANY(%(keys)s) END""",
            keys=list(keys),
        )
        clock = scope.timeline.clock
        day = Day(clock.start_of(scope.date), clock.zone, clock.cutoff, scope.timeline.first_date)
        decoded = (decode_message(row.message) for row in rows)
        messages = {message.key: message for message in decoded if isinstance(message, MarketMessage)}
        archive = StoredCloses(scope.connection, scope.run.id).message
        return cls(scope.date, day, messages, scope.names, scope.portfolios, archive)

    @cached_property
    def market(self) -> Market:
        return self._built(with_risk=True)

    @cached_property
    def for_values(self) -> Market:
        """The same market, in which a product need give only `mtm` and its cash."""
        return self._built(with_risk=False)

    def _built(self, *, with_risk: bool) -> Market:
        market = Market(self.today, self.day, self.archive, with_risk=with_risk)
        market.anchor = self.anchor.market if self.anchor else None
        for each in self.portfolios:
            market.compose(each.portfolio, each.name, each.weight)
        for name, reference in self.names.items():
            market.describe(name, reference)
        for message in self.messages.values():
            market.observe(message)
        return market

    @property
    def credit_curves(self) -> list[CreditCurve]:
        return [message for message in self.messages.values() if isinstance(message, CreditCurve)]

    @cached_property
    def anchored(self) -> "Snapshot":
        """For moves of the curves that bond prices are to follow."""
        return replace(self, anchor=self)

    def refitted(
        self, changed: Iterable[MarketMessage] = (), ticks: Iterable[Tick] = (), on: date | None = None
    ) -> "Snapshot":
        """Fitted afresh, with the quotes of the `changed` messages, and after some ticks."""
        rule = next((curve.negative_hazard for curve in self.credit_curves), MarketRules.negative_hazard)
        rules = MarketRules(DayClock(self.day.zone, self.day.cutoff), rule)
        saved = [*self.messages.values(), *changed]
        calibrator = Calibrator(rules, [*saved, Progress(date=self.today, day=self.day)])
        calibrator.move_to(on or self.today)
        for tick in ticks:
            calibrator.take(tick, 0)
        assert calibrator.progress.day
        messages = {message.key: message for message in calibrator.publish()}
        return replace(self, today=on or self.today, day=calibrator.progress.day, messages=messages)
