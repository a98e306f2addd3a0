"""Who is behind each name, and what their credit events add up to."""

from collections import defaultdict
from datetime import date, datetime
from typing import NamedTuple

from schemas import CreditEvent, Name
from services.days import EPOCH


class Default(NamedTuple):
    """The state of a name's credit event.

    `time` is that of the latest news, a withdrawal included, and `reported` that of the first.
    """

    time: datetime = EPOCH
    defaulted_on: date | None = None
    settled_on: date | None = None
    final_price: float | None = None
    reported: datetime = EPOCH

    def counts_for(self, traded: date | None) -> bool:
        """A trade has no part in a default that was settled before its date."""
        return (self.settled_on or date.max) >= (traded or date.min)

    def described(self, recovery_pct: float) -> str:
        if self.settled_on:
            return f"defaulted on {self.defaulted_on}; settled on {self.settled_on} at {self.final_price:g}"
        return f"defaulted on {self.defaulted_on}; at {recovery_pct:g}% recovery until the auction"


_NO_DEFAULT = Default()


class Entities:
    """Each change returns the names whose defaults it may have changed."""

    def __init__(self) -> None:
        self.names: dict[str, Name] = {}
        self._events: dict[str, CreditEvent] = {}
        self._members: dict[str, set[str]] = defaultdict(set)

    def report(self, event: CreditEvent) -> set[str]:
        self._events[event.name] = event
        return self._reached_by(event.name)

    def describe(self, name: str, reference: Name | None) -> set[str]:
        before = self._reached_by(name) if self._events else set()
        if old := self.names.pop(name, None):
            self._members[old.entity].discard(name)
        if reference:
            self.names[name] = reference
            self._members[reference.entity].add(name)
        return before | self._reached_by(name) if self._events else before

    def entity(self, name: str) -> str:
        return self.names[name].entity if name in self.names else name

    def reports(self, *names: str) -> list[CreditEvent]:
        """The credit events of every name of their entities."""
        families = set[str]().union(*map(self._family, names)) if self._events else ()
        return [self._events[other] for other in families if other in self._events]

    def default(self, name: str) -> Default:
        """A default of any name of the entity counts. A final price counts for its own seniority only."""
        if not self._events or not (reports := self.reports(name)):
            return _NO_DEFAULT
        priced = [report for report in reports if report.settled_on and self._same_auction(report.name, name)]
        auction = max(priced, key=lambda report: (report.name == name, _priced_at(report)), default=None)
        return Default(
            max(report.time for report in reports),
            min((report.defaulted_on for report in reports if report.defaulted_on), default=None),
            auction.settled_on if auction else None,
            auction.final_price if auction else None,
            min((q.time for report in reports for q in report.quotes if not q.withdrawn), default=EPOCH),
        )

    def _family(self, name: str) -> set[str]:
        """The entity's own name, and all its curves' names."""
        entity = self.entity(name)
        return {name, entity, *self._members.get(entity, ())}

    def _reached_by(self, name: str) -> set[str]:
        return self._family(name).union(self._members.get(name, ()))

    def _same_auction(self, reported: str, name: str) -> bool:
        if reported not in self.names or name not in self.names:
            return True
        return self.names[reported].seniority == self.names[name].seniority


def _priced_at(report: CreditEvent) -> tuple[datetime, int]:
    """When its final price came: the latest event time wins, and then the later in the log."""
    return max((quote.time, quote.offset) for quote in report.quotes if quote.value is not None)
