"""The quotes that stand for one curve or one credit event, whatever order their ticks came in."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from operator import attrgetter

from msgspec.structs import replace

from schemas import Tick, TickKind
from schemas.curves import DEFAULT_RECOVERY_PCT, Quote
from schemas.ticks import CREDIT_KINDS, INPUT_KINDS
from services.curve_objects import quote_maturity

RECOVERY = ""
"""The tenor under which a curve's recovery is kept."""

_MOST_DEFAULT_REPORTS = 100
# Twice what a curve may fit. A feed that invents tenors must not outgrow a Kafka message.
_MOST_TENORS = 400


def as_quote(tick: Tick, offset: int, day: date) -> Quote:
    """A credit quote's maturity is fixed on its tick's `day`, so that it does not slide at a roll."""
    tenor = tick.tenor or RECOVERY
    maturity = quote_maturity(day, tenor) if tick.kind in CREDIT_KINDS else None
    withdrawn = tick.action == "withdraw"
    value = None if withdrawn else tick.value
    quote = Quote(tick.kind, tenor, value, tick.time, offset, maturity, tick.coupon_bp, withdrawn)
    if tick.kind not in INPUT_KINDS:
        return quote
    is_dated = tenor and tick.kind is not TickKind.VOL_PCT
    subject = {
        name: getattr(tick, name) for name in ("currency", "strike", "parameter", "attach_pct", "detach_pct")
    }
    return replace(quote, maturity=quote_maturity(day, tenor) if is_dated else tick.expiry, **subject)


recency: Callable[[Quote], tuple[datetime, int]] = attrgetter("time", "offset")
"""The latest event time wins, and at equal times the later in the log."""


class QuoteSheet:
    """One quote for each tenor. `offset` is that of the last tick that changed any."""

    def __init__(self, quotes: Iterable[Quote] = (), offset: int = -1) -> None:
        self._by_tenor = {quote.tenor: quote for quote in quotes}
        self.offset = offset

    def take(self, quote: Quote) -> bool:
        """Keep the quote unless a later one stands. Returns whether it was kept."""
        standing = self._by_tenor.get(quote.tenor)
        if standing and quote.time <= standing.time and recency(quote) <= recency(standing):
            return False
        self._by_tenor[quote.tenor] = quote
        self.offset = quote.offset
        if len(self._by_tenor) > _MOST_TENORS:
            oldest = min((kept for kept in self._by_tenor.values() if kept.tenor != RECOVERY), key=recency)
            del self._by_tenor[oldest.tenor]
        return True

    def forget_past_dates(self, today: date) -> None:
        """Drop expired quotes whose tenor is a date, which no tick would ever replace."""
        past = today.isoformat()
        for tenor in [tenor for tenor in self._by_tenor if "-" in tenor and tenor < past]:
            del self._by_tenor[tenor]

    @property
    def quotes(self) -> tuple[Quote, ...]:
        """Oldest first, with the withdrawn."""
        return tuple(sorted(self._by_tenor.values(), key=recency))

    @property
    def recovery_pct(self) -> float:
        quote = self._by_tenor.get(RECOVERY)
        return DEFAULT_RECOVERY_PCT if quote is None or quote.value is None else quote.value


def with_default_report(reports: Iterable[Quote], report: Quote) -> tuple[Quote, ...]:
    """A name's default ticks, oldest first, from its last withdrawal on.

    Past a hundred, only the latest and the first and last with a price are kept, so a feed that
    repeats a default cannot grow the message.
    """
    ordered = sorted([*reports, report], key=recency)
    start = max((i for i, quote in enumerate(ordered) if quote.withdrawn), default=0)
    early, late = ordered[start:][:_MOST_DEFAULT_REPORTS], ordered[start:][_MOST_DEFAULT_REPORTS:]
    priced = [quote for quote in late if quote.value is not None]
    return (*early, *sorted({*priced[:1], *priced[-1:], *late[-1:]}, key=recency))
