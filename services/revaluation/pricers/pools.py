"""A portfolio's names as the correlation models take them: now, or as they stood when a quote was made."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property
from itertools import compress

import numpy as np

from pricing import PricingError
from pricing.arrays import Floats
from pricing.cds import BookRisk, CdsBook, CurveSet
from pricing.cds.book import LONG_AGO
from pricing.cds.measures import BASIS_POINT, RECOVERY_POINT
from pricing.correlation import Portfolio
from pricing.correlation.squared import Pools
from pricing.dates import Schedule
from schemas import CreditCurve
from services.curve_objects import standing
from services.fitting import fit_together
from services.results import Line
from services.revaluation.pricers.composition import Composition, Member, Overlap, a_few
from services.revaluation.unit import NoValueError
from services.revaluation.view import MarketView

Recoveries = Callable[[Member], float]
_STANDARD_COUPON = 0.01


class Pool:
    """Its curves are those of `members`: the survivors, and then the names that have defaulted.

    No name stands in for a survivor that has no curve, since a junior tranche turns on the widest ones.
    """

    def __init__(self, view: MarketView, name: str, composition: Composition | None = None) -> None:
        self.view, self.name, self.composition = view, name, composition or Composition.of(view, name)
        self.survivors, self.defaulted = self.composition.surviving, self.composition.defaulted
        self.members = [*self.survivors, *self.defaulted]
        if not self.composition.is_known:
            raise NoValueError(f"{name} has no portfolio")
        if self.composition.is_shrunk:
            raise PricingError(
                f"{name} has names of no weight, so its loss is unknown: give weights and defaults"
            )

    @classmethod
    def of(cls, view: MarketView, name: str) -> "Pool":
        return view.derived((Pool, name), lambda: cls(view, name))

    @cached_property
    def own(self) -> Portfolio:
        """On the names' curves as they are."""
        return self._portfolio((), self.composition.recovery)

    @property
    def adjusted(self) -> Portfolio:
        """On curves that reprice the index, if it is quoted."""
        return self.as_quoted(None)

    def as_quoted(self, time: datetime | None) -> Portfolio:
        """Adjusted, and with the names that have defaulted since then still alive."""
        revived = self._alive_at(time) if time else ()
        return self.view.derived((self, revived), lambda: self._adjusted(revived))

    def revival(self, time: datetime) -> str:
        """What to say of quotes of that time."""
        if not (revived := self._alive_at(time)):
            return ""
        said = f"quotes predate the default of {a_few([member.name for member in revived])}"
        is_known = all(map(self.composition.last_curve, revived))
        return said if is_known else f"{said}, and the median survivor's curve stands in for one from before"

    def widened(self, portfolio: Portfolio, bp: float) -> Portfolio:
        return self._moved(portfolio, bp, lambda: portfolio.on(portfolio.curves.widened(bp * BASIS_POINT)))

    def recovering_more(self, portfolio: Portfolio) -> Portfolio:
        def made() -> Portfolio:
            curves = portfolio.curves.with_recoveries(portfolio.recoveries + RECOVERY_POINT)
            return self.recovering(portfolio, self.higher_recovery).on(curves)

        return self._moved(portfolio, "recovering more", made)

    def recovering(self, portfolio: Portfolio, recoveries: Recoveries) -> Portfolio:
        """With other recoveries on the names that have defaulted."""
        return replace(self._portfolio((), recoveries), multipliers=portfolio.multipliers)

    def higher_recovery(self, member: Member) -> float:
        return min(self.composition.recovery(member) + RECOVERY_POINT * (not member.default.settled_on), 1.0)

    def unit_cs01s(self, schedule: Schedule) -> Floats:
        """(members,): of one unit of standard protection on each."""

        def made() -> Floats:
            count = len(self.members)
            terms = (
                np.ones(count),
                np.full(count, _STANDARD_COUPON),
                np.full(count, LONG_AGO),
                np.zeros(count),
            )
            book = CdsBook([schedule], np.arange(count), np.zeros(count, np.int64), *terms)
            with np.errstate(all="ignore"):
                return BookRisk(book, self._fitted[0]).cs01

        return self.view.derived((self, schedule), made)

    @property
    def lines(self) -> tuple[Line, ...]:
        """Of the survivors."""
        return self._fitted[1]

    @cached_property
    def unsound(self) -> list[str]:
        """The survivors whose curves have a negative hazard rate."""
        return [member.name for member in compress(self.survivors, ~self._fitted[0].sound)]

    @cached_property
    def quote_times(self) -> tuple[datetime, ...]:
        times = [quote.time for each in self._survivors_curves for quote in standing(each.quotes)]
        return (min(times), max(times)) if times else ()

    def _alive_at(self, time: datetime) -> tuple[Member, ...]:
        """Of the names that have defaulted. One that never had a curve went before the run began."""
        return tuple(m for m in self.composition.defaulted_since(time) if self.view.curve_message(m.name))

    def _adjusted(self, revived: Sequence[Member]) -> Portfolio:
        return replace(self._portfolio(revived, self.composition.recovery), multipliers=self._multipliers)

    def _moved(self, portfolio: Portfolio, move: str | float, make: Callable[[], Portfolio]) -> Portfolio:
        """One object for all trades, so that they share its loss distributions."""
        return self.view.derived((portfolio, move), make)

    def _portfolio(self, revived: Sequence[Member], recoveries: Recoveries) -> Portfolio:
        gone = [member for member in self.defaulted if member not in revived]
        weights = np.array([0.0 if member in gone else member.share for member in self.members])
        recovered = sum(member.share * recoveries(member) for member in gone)
        loss = sum(member.share * (1 - recoveries(member)) for member in gone)
        return Portfolio(self._fitted[0], weights, loss, recovered)

    @cached_property
    def _multipliers(self) -> tuple[tuple[date, float], ...]:
        if not self.view.is_quoted(self.name):
            return ()
        index = self.view.credit(self.name)
        revived = self._alive_at(max(quote.time for quote in index.quotes))
        return self._portfolio(revived, self.composition.recovery).adjusted_to(index.curve).multipliers

    @cached_property
    def _survivors_curves(self) -> list[CreditCurve]:
        names = [member.name for member in self.survivors]
        if lacking := [name for name in names if not self.view.is_quoted(name)]:
            raise NoValueError(
                f"no {self.view.currency} quotes for {len(lacking)} of {self.name}'s names: {a_few(lacking)}"
            )
        return list(filter(None, map(self.view.curve_message, names)))

    @cached_property
    def _fitted(self) -> tuple[CurveSet, tuple[Line, ...]]:
        """A defaulted name with no curve from before takes that of the median survivor."""
        view, messages = self.view, list(self._survivors_curves)
        if not messages:
            raise PricingError(f"every name of {self.name} has defaulted")
        middle = sorted(messages, key=lambda each: (each.spreads_bp or (0,))[-1] or 0)[len(messages) // 2]
        for member in self.defaulted:
            own = self.composition.last_curve(member) and view.curve_message(member.name)
            messages.append(own or middle)
        sheets = [(standing(message.quotes), message.recovery_pct) for message in messages]
        curves, selected = fit_together(sheets, view.rates, view.conversion, middle.negative_hazard)
        tenors = [tuple(pillar.tenor for pillar in pillars) for pillars, _ in selected]
        for place in np.flatnonzero(~curves.fitted[: len(self.survivors)]).tolist():
            raise PricingError(
                f"{self.members[place].name} has no fit: {curves.diagnose(place, tenors[place])[1]}"
            )
        return curves, tuple(
            Line(member.name, each) for member, each in zip(self.survivors, tenors, strict=False)
        )


class JointPool(Pool):
    """The names of several portfolios, each once. Its portfolios are `Pools`, with a row for each of `names`.

    A name has one curve in all of them, so none is adjusted to an index.
    """

    def __init__(self, view: MarketView, names: tuple[str, ...]) -> None:
        self._parts = [Pool.of(view, name) for name in names]
        overlap = Overlap([part.composition for part in self._parts])
        super().__init__(view, overlap.index, overlap)
        self.shares = overlap.shares

    @classmethod
    def joining(cls, view: MarketView, names: tuple[str, ...]) -> "JointPool":
        return view.derived((JointPool, names), lambda: cls(view, names))

    def _portfolio(self, revived: Sequence[Member], recoveries: Recoveries) -> Portfolio:
        is_gone = np.array([member in self.defaulted and member not in revived for member in self.members])
        rates = np.array(
            [recoveries(m) if gone else 0.0 for m, gone in zip(self.members, is_gone, strict=True)]
        )
        shares = np.column_stack([self.shares[member.name] for member in self.members])
        ends = shares @ (is_gone - rates), shares @ rates
        return Pools.joining(self._fitted[0], shares * ~is_gone, *ends, tuple(m.name for m in self.members))

    @cached_property
    def _multipliers(self) -> tuple[tuple[date, float], ...]:
        return ()

    @cached_property
    def _survivors_curves(self) -> list[CreditCurve]:
        found = {curve.name: curve for part in self._parts for curve in part._survivors_curves}
        return [found[member.name] for member in self.survivors]
