"""Settings that decide the numbers, and what is kept of them."""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Literal

from services.days import DayClock


@dataclass(frozen=True)
class MarketRules:
    """How ticks become curves. A live tick may be dated `days_ahead` days after its arrival."""

    clock: DayClock = field(default_factory=DayClock)
    negative_hazard: Literal["allow", "floor", "reject"] = "allow"
    days_ahead: int = 1


@dataclass(frozen=True)
class StorageRules:
    """How results are kept. An interval of zero keeps every change, and no `history_days` keeps all days."""

    history_interval: timedelta = timedelta(minutes=1)
    history_days: int | None = None
    max_quote_age: timedelta = timedelta(days=4)
