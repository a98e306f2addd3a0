"""A trade's part of an index's names, which depends on when it was traded."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from pricing import PricingError
from services.revaluation.pricers.composition import Composition, Member, negative_hazards
from services.revaluation.view import Fitted


@dataclass(frozen=True)
class Shares:
    """A trade's part of each name, per unit of its notional. It has none of a name settled before it."""

    composition: Composition
    traded: date | None
    index_factor: float | None

    @cached_property
    def defaulted(self) -> list[Member]:
        return [self._scaled(member) for member in self.composition.defaulted if self._is_own(member)]

    @cached_property
    def scale(self) -> float:
        """From a weight to a share."""
        held = self.composition.factor + sum(m.share for m in self.composition.defaulted if self._is_own(m))
        if held <= 0:
            raise PricingError(f"traded after every name of {self.composition.index} had been settled")
        return self.index_factor / held if self.index_factor else 1.0

    @property
    def surviving(self) -> float:
        return self.scale * self.composition.factor

    @property
    def when_traded(self) -> float:
        return self.surviving + sum(member.share for member in self.defaulted)

    @property
    def notes(self) -> list[str]:
        composition = self.composition
        return [
            composition.gaps,
            negative_hazards(composition.unsound),
            "" if self.index_factor else composition.doubt,
            composition.unpaid(self.traded),
        ]

    def still_quoted(self, index: Fitted, maturity: date) -> list[tuple[Member, Fitted]]:
        """The defaulted names that the index's older quote still holds, with their last curves."""
        held = self._held_by(index, maturity)
        return [(self._scaled(each), curve) for each in held if (curve := self.composition.last_curve(each))]

    def taken_out(self, index: Fitted, maturity: date) -> str:
        if not (held := self._held_by(index, maturity)):
            return ""
        unknown = [each.name for each in held if not self.composition.last_curve(each)]
        note = "the quote predates a default, so that name is taken out of it"
        return f"{note}, and {unknown[0]} as an average name, with no curve from before" if unknown else note

    def _held_by(self, index: Fitted, maturity: date) -> list[Member]:
        later = (quote for quote in index.quotes if (quote.maturity or maturity) >= maturity)
        return self.composition.defaulted_since(next(later, index.quotes[-1]).time)

    def _is_own(self, member: Member) -> bool:
        return member.default.counts_for(self.traded)

    def _scaled(self, member: Member) -> Member:
        return member._replace(share=member.share * self.scale)
