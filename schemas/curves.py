"""Messages on the curves topic. Each partition's messages are also its calibrator's saved state."""

import datetime as dt
from typing import Literal

from msgspec import Struct

from schemas.ticks import TickKind

CurveStatus = Literal["ok", "arbitrage", "failed", "no_market"]
CLOSE_PREFIX = "close/"
DEFAULT_RECOVERY_PCT = 40.0


class Quote(Struct, frozen=True, omit_defaults=True, gc=False):
    """The latest tick for one tenor. A withdrawn quote stays, so that no older tick can take its place.

    A volatility's `maturity` is its option's expiry. The fields from `currency` on are for model inputs only.
    """

    kind: TickKind
    tenor: str
    value: float | None
    time: dt.datetime
    offset: int
    maturity: dt.date | None = None
    coupon_bp: float | None = None
    withdrawn: bool = False
    currency: str | None = None
    strike: float | None = None
    parameter: str | None = None
    attach_pct: float | None = None
    detach_pct: float | None = None


class Discounting(Struct, frozen=True):
    """A fitted discount curve: for each pillar its quote, and the flat forward rate up to its maturity.

    `values` are rates in percent: for a future, 100 less its price. `volatility_bp` is for their convexity.
    """

    kinds: tuple[TickKind, ...]
    tenors: tuple[str, ...]
    values: tuple[float, ...]
    maturities: tuple[dt.date, ...]
    forwards: tuple[float, ...]
    volatility_bp: float = 0.0


class Message(Struct, frozen=True, kw_only=True, tag_field="type"):
    """As of an event `time`, on the valuation `date`."""

    version: Literal[1] = 1
    date: dt.date
    time: dt.datetime


class RateCurve(Message, frozen=True, kw_only=True, tag="rates"):
    """A currency's discount curve, or the fixing such as `USD.ISDA` that converts its quoted spreads."""

    name: str
    currency: str
    curve_version: int
    status: CurveStatus
    reason: str
    quotes: tuple[Quote, ...]
    market_offset: int
    discounting: Discounting | None

    @property
    def key(self) -> str:
        return rates_key(self.name)


class CreditCurve(Message, frozen=True, kw_only=True, tag="credit"):
    """A name's curve in one currency, with all that is needed to value a trade on it or to refit it.

    `hazards` run up to the maturities of the quotes named in `tenors`. A rate floored at zero is -0.0.
    `spreads_bp` are those quotes as spreads: an upfront or a price gives its quoted spread, if it has one.
    The offsets are those of the last tick that changed the quotes, and the rates.
    """

    name: str
    currency: str
    curve_version: int
    status: CurveStatus
    reason: str
    quotes: tuple[Quote, ...]
    recovery_pct: float
    tick_offset: int
    market_offset: int
    negative_hazard: Literal["allow", "floor", "reject"]
    tenors: tuple[str, ...] = ()
    hazards: tuple[float, ...] = ()
    spreads_bp: tuple[float | None, ...] = ()
    discounting: Discounting | None = None
    conversion: Discounting | None = None

    @property
    def key(self) -> str:
        return credit_key(self.name, self.currency)


class CreditEvent(Message, frozen=True, kw_only=True, tag="default"):
    """What the `default` ticks for a name add up to. After a withdrawal `defaulted_on` is null."""

    name: str
    quotes: tuple[Quote, ...]
    defaulted_on: dt.date | None
    settled_on: dt.date | None
    final_price: float | None

    @property
    def key(self) -> str:
        return default_key(self.name)


class FxRate(Message, frozen=True, kw_only=True, tag="fx"):
    """US dollars for one unit of `currency`. After a withdrawal `usd` is null."""

    currency: str
    quotes: tuple[Quote, ...]
    usd: float | None

    @property
    def key(self) -> str:
        return fx_key(self.currency)


class ModelInputs(Message, frozen=True, kw_only=True, tag="model"):
    """A name's volatilities, parameters, bond prices, tranche quotes and correlations, as quoted."""

    name: str
    quotes: tuple[Quote, ...]

    @property
    def key(self) -> str:
        return model_key(self.name)


class Day(Struct, frozen=True):
    """When the valuation date began, the rule that says so, and the partition's first date."""

    opened: dt.datetime
    zone: str
    cutoff: dt.time
    first_date: dt.date


class Close(Message, frozen=True, kw_only=True, tag="close"):
    """The end of `date`. The partition's whole state comes just before it, under keys of that date."""

    day: Day

    @property
    def key(self) -> str:
        return "end"


class Progress(Struct, frozen=True, kw_only=True, tag="progress", tag_field="type"):
    """The end of a batch: the messages so far reflect the two logs up to, and without, these offsets.

    `log_id` names the topics that they count in. `arrived` is the Kafka timestamp of the batch's oldest
    tick, and `newest` the latest of any record before the offsets. Before the first tick there is no date.
    """

    version: Literal[1] = 1
    date: dt.date | None = None
    time: dt.datetime | None = None
    day: Day | None = None
    log_id: str = ""
    tick_offset: int = 0
    market_offset: int = 0
    arrived: dt.datetime | None = None
    newest: dt.datetime | None = None

    @property
    def key(self) -> str:
        return "progress"


MarketMessage = RateCurve | CreditCurve | CreditEvent | FxRate | ModelInputs
CurveMessage = MarketMessage | Close | Progress


def rates_key(name: str) -> str:
    return f"rates/{name}"


def credit_key(name: str, currency: str) -> str:
    return f"credit/{currency}/{name}"


def default_key(name: str) -> str:
    return f"default/{name}"


def fx_key(currency: str) -> str:
    return f"fx/{currency}"


def model_key(name: str) -> str:
    return f"model/{name}"


def close_key(date: dt.date, key: str) -> str:
    """A close has keys of its own, so that compaction cannot remove it."""
    return f"{CLOSE_PREFIX}{date}/{key}"
