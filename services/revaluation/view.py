"""One currency's market on one date, as the objects of the numeric core.

Every curve is fitted afresh from the quotes in its message, on the one discount curve. So it does not matter
which rates another partition had fitted it on, and tomorrow or a past close is just another view.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple, TypeVar, cast

import pricing
from pricing import DiscountCurve
from pricing.cds import NegativeHazard
from pricing.curves import CURRENCIES
from pricing.dates import Calendar
from schemas import CreditCurve, ModelInputs, RateCurve
from schemas.curves import DEFAULT_RECOVERY_PCT, Discounting, Quote, credit_key, model_key, rates_key
from schemas.ticks import FIXING_SUFFIX
from services.curve_objects import discount_curve, fitted_quotes, pillar, standing
from services.days import DAY
from services.fitting import fit_rates
from services.results import Basis, Status
from services.revaluation.entities import Default
from services.revaluation.inputs import Inputs
from services.revaluation.market import Market
from services.revaluation.unit import NoValueError

Derived = TypeVar("Derived")


class Fitted(NamedTuple):
    curve: pricing.CreditCurve
    basis: Basis
    quotes: list[Quote]


@dataclass(frozen=True, eq=False)
class MarketView:
    """Without `with_risk`, a pricer need give only `mtm`. Bond prices were seen in the `anchor`, if any."""

    market: Market
    currency: str
    today: date
    lookup: Callable[[str], object]
    with_risk: bool = True
    anchor: "MarketView | None" = None
    _derived: dict[Hashable, Any] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, market: Market, currency: str) -> "MarketView":
        """The same view for as long as the market stands still."""
        if currency not in market.views:
            anchor = cls.of(market.anchor, currency) if market.anchor else None
            market.views[currency] = cls(
                market, currency, market.today, market.message, market.with_risk, anchor
            )
        return cast(MarketView, market.views[currency])

    @cached_property
    def tomorrow(self) -> "MarketView":
        """With today's quotes, at their maturities."""
        anchor = self.anchor and self.anchor.tomorrow
        return replace(self, today=self.today + DAY, with_risk=False, anchor=anchor)

    def moved(self, lookup: Callable[[str], object]) -> "MarketView":
        return replace(self, lookup=lookup, with_risk=False, anchor=self.anchor or self)

    def at_close(self, day: date) -> "MarketView":
        """Of an earlier date. One that the run did not close has no quotes."""
        lookup = self.lookup if day >= self.market.today else partial(self.market.at_close, day)
        return self.derived(day, lambda: MarketView(self.market, self.currency, day, lookup, with_risk=False))

    def overnight_growth(self, day: date) -> float | None:
        """Of one unit from that day's close to the next day. None if it has no rates."""
        kept = self.market.inputs if day < self.market.today else self._derived
        if (key := ("overnight", self.currency, day)) not in kept:
            try:
                kept[key] = 1 / self.at_close(day).rates.discount(day + DAY)
            except NoValueError:
                kept[key] = None
        return cast(float | None, kept[key])

    def derived(self, key: Hashable, make: Callable[[], Derived]) -> Derived:
        """Made once for this view."""
        if key not in self._derived:
            self._derived[key] = make()
        return cast(Derived, self._derived[key])

    @property
    def calendar(self) -> Calendar:
        return CURRENCIES[self.currency].cds_calendar(self.today)

    @cached_property
    def discounting(self) -> Discounting:
        if not (fitted := self._fitted_rates(self.currency)):
            raise NoValueError(f"no {self.currency} rate quotes")
        return fitted

    @cached_property
    def rates(self) -> DiscountCurve:
        return discount_curve(self.discounting, self.currency, self.today)

    @cached_property
    def conversion(self) -> DiscountCurve | None:
        fitted = self._fitted_rates(self.currency + FIXING_SUFFIX)
        return discount_curve(fitted, self.currency, self.today) if fitted else None

    def curve_message(self, name: str) -> CreditCurve | None:
        return cast(CreditCurve | None, self.lookup(credit_key(name, self.currency)))

    def is_quoted(self, name: str) -> bool:
        message = self.curve_message(name)
        return bool(message and standing(message.quotes))

    def credit(self, name: str) -> Fitted:
        return self.derived(("credit", name), lambda: self._credit(name))

    def recovery(self, name: str, otherwise: float = DEFAULT_RECOVERY_PCT / 100) -> float:
        message = self.curve_message(name)
        return message.recovery_pct / 100 if message else otherwise

    def default(self, name: str) -> Default:
        """As far as it had gone by this view's date."""
        default = self.market.default(name)
        if not default.defaulted_on or default.defaulted_on > self.today:
            return Default(default.time)
        is_settled = default.settled_on and default.settled_on <= self.today
        return default if is_settled else default._replace(settled_on=None, final_price=None)

    def inputs(self, name: str) -> Inputs:
        message = cast(ModelInputs | None, self.lookup(model_key(name)))
        key = name, self.currency, self.today
        kept = self.market.inputs.get(key)
        if not kept or kept.message is not message:
            kept = self.market.inputs[key] = Inputs(name, self.currency, self.today, message)
        return cast(Inputs, kept)

    def _fitted_rates(self, name: str) -> Discounting | None:
        message = cast(RateCurve | None, self.lookup(rates_key(name)))
        fit = fit_rates(message.quotes if message else (), self.currency, self.today)
        if fit.status == "failed":
            raise NoValueError(f"the {name} rate curve failed: {fit.reason}", Status.FAILED)
        return fit.discounting

    def _credit(self, name: str) -> Fitted:
        if not (message := self.curve_message(name)):
            raise NoValueError(f"no credit quotes for {name} in {self.currency}")
        if not message.hazards:
            raise NoValueError(message.reason, Status(message.status), message.curve_version)
        quotes = [quote for quote in fitted_quotes(message) if (quote.maturity or date.min) > self.today]
        conversion = self.conversion if message.conversion else None
        curve = _fit(tuple(quotes), message.recovery_pct, message.negative_hazard, self.rates, conversion)
        times = [quote.time for quote in quotes]
        status, version = Status(message.status), message.curve_version
        return Fitted(
            curve, Basis(status, message.reason, version, max(times), min(times), curve.tenors), quotes
        )


@lru_cache(maxsize=1024)
def _fit(
    quotes: tuple[Quote, ...],
    recovery_pct: float,
    rule: str,
    rates: DiscountCurve,
    conversion: DiscountCurve | None,
) -> pricing.CreditCurve:
    """A curve that has not changed stays one object, so the risk that was found on it is found again."""
    pillars, recovery = map(pillar, quotes), recovery_pct / 100
    return pricing.CreditCurve.from_pillars(rates, pillars, recovery, NegativeHazard(rule), conversion)
