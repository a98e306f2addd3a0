"""The market as a pricer sees it: the latest message under each key, and who is behind each name."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import date, datetime
from typing import Any, cast

from schemas import CreditCurve, CreditEvent, Name, RateCurve
from schemas.curves import Day, MarketMessage, credit_key, default_key, rates_key
from schemas.summaries import StoredMessage
from schemas.ticks import FIXING_SUFFIX
from schemas.trades import Lane
from services.revaluation import series
from services.revaluation.entities import Default, Entities
from services.revaluation.groups import Group, Grouping

Archive = Callable[[date, str], StoredMessage | None]
"""The message under a key at the close of an earlier date, if the run has it."""

NAMES_KEY = "names"
"""Stands for the names file, which says whether two names are one entity."""

_MEMBERS, _DEFAULTS = "members/", default_key("")


def no_archive(day: date, key: str) -> None:
    return None


def members_key(portfolio: str, currency: str) -> str:
    """Stands for the curves of all of a portfolio's names. Its `default_key` stands for their defaults."""
    return f"{_MEMBERS}{currency}/{portfolio}"


class Market:
    """Each change returns the keys that it touches, so that only the trades that need them are repriced.

    A market that has been moved has the one in which its bond prices were quoted as its `anchor`.
    Pricers keep what they derive in `views` until a tick, in `inputs` until the day ends, and in `lasting`.
    """

    def __init__(
        self,
        today: date,
        day: Day,
        archive: Archive = no_archive,
        groupings: Mapping[Lane, Grouping] | None = None,
        *,
        with_risk: bool = True,
        with_theta: bool = True,
    ) -> None:
        self.today, self.day, self._archive, self._groupings = today, day, archive, groupings or {}
        self.with_risk, self.with_theta = with_risk, with_risk and with_theta
        self.anchor: Market | None = None
        self.messages: dict[str, StoredMessage] = {}
        self.portfolios: dict[str, dict[str, float]] = {}
        self.views: dict[str, Any] = {}
        self.inputs: dict[Hashable, Any] = {}
        self.lasting: dict[Hashable, Any] = {}
        self._entities = Entities()
        self._holders: dict[str, set[str]] = defaultdict(set)
        self._currencies: set[str] = set()
        self._as_sent: dict[str, StoredMessage] = {}
        self._changed: dict[str, StoredMessage] = {}

    def move_to(self, today: date, day: Day) -> None:
        if today != self.today:
            self.views.clear()
            self.inputs.clear()
        self.today, self.day = today, day

    def is_news(self, message: StoredMessage) -> bool:
        """A close repeats every message, and most have not changed."""
        return self._as_sent.get(message.key) != message

    def observe(self, message: StoredMessage) -> list[str]:
        self._as_sent[key := message.key] = message
        self.messages[key] = self._changed[key] = self._dated(message)
        if self.views and isinstance(message, MarketMessage):
            self.views.clear()
        if isinstance(message, CreditCurve):
            self._currencies.add(message.currency)
            if message.name in self._holders:
                return [key, *self._members_keys(message)]
        elif isinstance(message, CreditEvent):
            return self._default_keys(self._entities.report(message))
        return [key]

    def describe(self, name: str, reference: Name | None) -> list[str]:
        """Set or clear a name's reference data."""
        start = self.series_start(name)
        keys = [NAMES_KEY, *self._default_keys(self._entities.describe(name, reference))]
        self.views.clear()
        for curve in self.curves_of(name) if start != self.series_start(name) else ():
            sent = self._as_sent[curve.key]
            keys += self.observe(series.on_the_run(curve, self.day, self._can_convert(curve.currency)))
            self._as_sent[curve.key] = sent
        return keys

    def compose(self, portfolio: str, name: str, weight: float | None) -> list[str]:
        """Set or clear a name's weight."""
        weights = self.portfolios.setdefault(portfolio, {})
        weights.pop(name, None)
        self._holders[name].discard(portfolio)
        if weight is not None:
            weights[name] = weight
            self._holders[name].add(portfolio)
        self.views.clear()
        return self._default_keys({portfolio})

    def take_changed(self) -> list[StoredMessage]:
        changed, self._changed = list(self._changed.values()), {}
        return changed

    def message(self, key: str) -> StoredMessage | None:
        return self.messages.get(key)

    def at_close(self, day: date, key: str) -> StoredMessage | None:
        message = self._archive(day, key)
        return message and self._dated(message)

    def rates(self, currency: str) -> RateCurve | None:
        return cast(RateCurve | None, self.messages.get(rates_key(currency)))

    def credit(self, name: str, currency: str) -> CreditCurve | None:
        return cast(CreditCurve | None, self.messages.get(credit_key(name, currency)))

    def curves_of(self, name: str) -> list[CreditCurve]:
        """In every currency."""
        return [curve for currency in sorted(self._currencies) if (curve := self.credit(name, currency))]

    def portfolio(self, name: str) -> Mapping[str, float]:
        """By name, so that no sum depends on the order of booking."""
        return dict(sorted(self.portfolios.get(name, {}).items()))

    def as_one_name(self, name: str) -> str:
        """What to say of a single-name product on it."""
        return f"{name} is a portfolio, and this product ignores its names' defaults" * bool(
            self.portfolios.get(name)
        )

    def series_start(self, name: str) -> date | None:
        reference = self._entities.names.get(name)
        return reference.series_start if reference else None

    def groups(self, lane: Lane) -> Mapping[tuple[str, str], Group]:
        """The trades behind that lane's summaries, by name and currency."""
        return self._groupings[lane].groups

    def entity(self, name: str) -> str:
        return self._entities.entity(name)

    def default(self, name: str) -> Default:
        return self._entities.default(name)

    def behind(self, keys: Iterable[str]) -> list[StoredMessage]:
        """The messages that some keys stand for."""
        found: list[StoredMessage | None] = []
        for key in keys:
            if key.startswith(_MEMBERS):
                _, currency, portfolio = key.split("/", 2)
                found += (
                    self.message(credit_key(name, currency)) for name in self.portfolios.get(portfolio, ())
                )
            elif key.startswith(_DEFAULTS):
                name = key.removeprefix(_DEFAULTS)
                found += self._entities.reports(name, *self.portfolios.get(name, ()))
            else:
                found.append(self.message(key))
        return list(filter(None, found))

    def time_of(self, keys: Iterable[str]) -> datetime:
        """The event time of the latest thing behind them."""
        return max([self.day.opened, *(message.time for message in self.behind(keys))])

    def _dated(self, message: StoredMessage) -> StoredMessage:
        if isinstance(message, CreditCurve) and (start := self.series_start(message.name)):
            return series.of_series(message, start, self._can_convert(message.currency))
        return message

    def _members_keys(self, curve: CreditCurve) -> list[str]:
        return [members_key(portfolio, curve.currency) for portfolio in self._holders.get(curve.name, ())]

    def _default_keys(self, names: set[str]) -> list[str]:
        return list(map(default_key, names.union(*(self._holders.get(name, ()) for name in names))))

    def _can_convert(self, currency: str) -> bool:
        fixing = self.rates(currency + FIXING_SUFFIX)
        return not fixing or fixing.status != "failed"
