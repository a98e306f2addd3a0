"""The names of an index: their weights, their defaults and their curves."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from pricing import PricingError
from pricing.arrays import Floats
from pricing.cds import CurveSet
from services.curve_objects import standing
from services.fitting import fit_together
from services.revaluation.entities import Default
from services.revaluation.unit import NoValueError
from services.revaluation.view import Fitted, MarketView

UNDATED = "tenors are taken as on the run: the names file gives no series_start"
_MOST_NAMED = 3
_NEARLY_ONE = 0.999


class Member(NamedTuple):
    name: str
    share: float
    default: Default

    @property
    def auction_order(self) -> tuple[date, datetime]:
        return self.default.settled_on or date.max, self.default.reported


class Curves(NamedTuple):
    """The surviving names that have quotes, in the order of `fitted`. One with no fit has no weight."""

    names: list[str]
    tenors: list[tuple[str, ...]]
    weights: Floats
    fitted: CurveSet


class Composition:
    """Weights are scaled to add up to one. An index with no portfolio is its own only member.

    A name of no weight has left the index. If the other weights then fall short of one, they stand as they
    are, and their sum is the factor.
    """

    def __init__(self, view: MarketView, index: str) -> None:
        self.view, self.index = view, index
        portfolio = view.market.portfolio(index)
        weights = {name: weight for name, weight in portfolio.items() if weight}
        self._total, self.is_known = sum(weights.values()), bool(weights)
        if nested := [name for name in weights if name != index and view.market.portfolios.get(name)]:
            raise PricingError(f"{index} holds the portfolio {nested[0]}: list that one's names instead")
        self._left = [name for name in portfolio if name not in weights]
        self.is_shrunk = bool(self._left) and 0 < self._total < _NEARLY_ONE
        whole, of_all = 1.0 if self.is_shrunk else self._total or 1.0, view.default(index)
        members = [
            Member(name, weight / whole, own if (own := view.default(name)).defaulted_on else of_all)
            for name, weight in (weights or {index: 1.0}).items()
        ]
        self.defaulted = [member for member in members if member.default.defaulted_on]
        self.surviving = [member for member in members if not member.default.defaulted_on]
        has_factor = self.defaulted or self.is_shrunk
        self.factor = sum(member.share for member in self.surviving) if has_factor else 1.0

    @classmethod
    def of(cls, view: MarketView, index: str) -> "Composition":
        return view.derived(("composition", index), lambda: cls(view, index))

    @cached_property
    def curves(self) -> Curves | None:
        view = self.view
        quoted = [
            (member, message)
            for member in self.surviving
            if member.name != self.index and (message := view.curve_message(member.name))
        ]
        if not quoted:
            return None
        sheets = [(standing(message.quotes), message.recovery_pct) for _, message in quoted]
        fitted, selected = fit_together(sheets, view.rates, view.conversion, quoted[0][1].negative_hazard)
        tenors = [tuple(pillar.tenor for pillar in pillars) for pillars, _ in selected]
        weights = np.array([member.share for member, _ in quoted]) * fitted.fitted
        return (
            Curves([member.name for member, _ in quoted], tenors, weights, fitted) if weights.any() else None
        )

    @cached_property
    def lacking(self) -> list[str]:
        """The surviving names that have no curve."""
        curves = self.curves
        known = (
            {name for name, weight in zip(curves.names, curves.weights, strict=True) if weight}
            if curves
            else ()
        )
        return [member.name for member in self.surviving if member.name not in known]

    @cached_property
    def unsound(self) -> list[str]:
        """The surviving names whose curves have a negative hazard rate."""
        if not (curves := self.curves):
            return []
        return list(compress(curves.names, ~curves.fitted.sound & (curves.weights > 0)))

    @property
    def gaps(self) -> str:
        if not self.is_known:
            return f"no risk by name: {self.index} has no portfolio"
        some = f"{len(self.lacking)} of {len(self.surviving)} names have no curve, and count as the index"
        return f"{some}: {a_few(self.lacking)}" if self.lacking else ""

    @property
    def doubt(self) -> str:
        """Weights a little short of one may have been meant as a factor."""
        is_short = 0.5 < self._total < _NEARLY_ONE and not self.is_shrunk
        return f"weights add up to {self._total:g}, and are scaled to 1" * is_short

    def unpaid(self, traded: date | None) -> str:
        """A name that was given no weight when it defaulted would otherwise lose its payout unseen."""
        defaults = {name: self.view.default(name) for name in self._left}
        names = [
            name for name, default in defaults.items() if default.defaulted_on and default.counts_for(traded)
        ]
        return f"no payout on {a_few(names)}, whose weight is 0" * bool(names)

    def defaulted_since(self, time: datetime) -> list[Member]:
        return [member for member in self.defaulted if time <= member.default.reported]

    def last_curve(self, member: Member) -> Fitted | None:
        """None if it has been quoted since its default: no index's quote holds such a curve."""
        message = self.view.curve_message(member.name)
        if not message or any(
            quote.time > member.default.reported for quote in message.quotes if quote.maturity
        ):
            return None
        try:
            return self.view.credit(member.name)
        except (NoValueError, PricingError):
            return None

    def recovery(self, member: Member) -> float:
        """The final price or, until the auction, what is expected."""
        if member.default.settled_on:
            return (member.default.final_price or 0.0) / 100
        return self.view.recovery(member.name, self.view.recovery(self.index))


class Overlap(Composition):
    """Several portfolios put together in equal parts. `shares` has each name's share of each of them."""

    def __init__(self, parts: Sequence[Composition]) -> None:
        self.view, self.index = parts[0].view, " + ".join(dict.fromkeys(part.index for part in parts))
        self.shares: dict[str, Floats] = defaultdict(lambda: np.zeros(len(parts)))
        self._homes: dict[str, Composition] = {}
        defaults: dict[str, Default] = {}
        for place, part in enumerate(parts):
            for name, share, default in (*part.surviving, *part.defaulted):
                self.shares[name][place], home = share, self._homes.setdefault(name, part)
                default = default if default.defaulted_on else Default()
                if defaults.setdefault(name, default) != default:
                    raise PricingError(
                        f"{name}'s default differs between {home.index} and {part.index}: "
                        "report it on the name, and not on a portfolio"
                    )
        members = [Member(name, float(self.shares[name].mean()), defaults[name]) for name in sorted(defaults)]
        self.defaulted = [member for member in members if member.default.defaulted_on]
        self.surviving = [member for member in members if not member.default.defaulted_on]
        self.factor = sum(member.share for member in self.surviving)
        self._total, self._left, self.is_known, self.is_shrunk = 1.0, [], True, False

    def recovery(self, member: Member) -> float:
        return self._homes[member.name].recovery(member)


def negative_hazards(names: list[str]) -> str:
    return f"the quotes of {a_few(names)} imply a negative hazard rate" if names else ""


def a_few(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED] + ["..."] * (len(names) > _MOST_NAMED))
