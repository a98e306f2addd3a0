"""Warnings about likely slips: a value in the wrong unit, or a name spelt two ways."""

import logging
import math
from collections import Counter
from typing import Any, NamedTuple

from schemas import TickKind
from schemas.ticks import PERCENT_RATE_KINDS
from services.ingest.records import keyword

log = logging.getLogger(__name__)


class _Smallness(NamedTuple):
    """One value up to `alone` is suspect. So are a file's values, if all are up to `together`."""

    alone: float
    together: float
    advice: str


_SPREAD = _Smallness(0.5, 5, "1.2% is 120 bp")
_TOO_SMALL: dict[str, _Smallness] = {
    **dict.fromkeys(PERCENT_RATE_KINDS, _Smallness(0, 0.15, "a rate of 0.04 is 4 percent")),
    TickKind.PAR_SPREAD_BP: _SPREAD,
    TickKind.QUOTED_SPREAD_BP: _SPREAD,
    TickKind.UPFRONT_PCT: _Smallness(0, 0.3, "an upfront of 0.05 is 5 percent"),
    TickKind.PRICE: _Smallness(2, 0, "par is 100"),
    TickKind.RECOVERY_PCT: _Smallness(1, 0, "a recovery of 0.4 is 40 percent"),
    TickKind.DEFAULT: _Smallness(0, 1, "a final price of 0.4 of par is 40"),
    TickKind.VOL_PCT: _Smallness(2, 0, "a volatility of 0.5 is 50 percent"),
    TickKind.RATE_VOL_BP: _Smallness(3, 0, "1% a year is 100 bp"),
    TickKind.BOND_PRICE: _Smallness(0, 2, "par is 100"),
    TickKind.CORRELATION_PCT: _Smallness(1, 0, "a correlation of 0.3 is 30 percent"),
    TickKind.TRANCHE_UPFRONT_PCT: _Smallness(0, 1, "an upfront of 0.35 is 35 percent"),
    TickKind.TRANCHE_SPREAD_BP: _SPREAD,
    "detach_pct": _Smallness(0, 1, "a strike of 0.03 is 3 percent"),
    "strike_bp": _SPREAD,
    "strike_price": _Smallness(2, 0, "par is 100"),
    "payout_pct": _Smallness(1, 0, "the whole notional is 100"),
    "participation_pct": _Smallness(2, 0, "a participation of 0.75 is 75 percent"),
    "coupon_bp": _Smallness(5, 0, "1% is 100 bp"),
    "notional": _Smallness(999, 0, "ten million is 10000000 or 10m"),
}
_TOO_LARGE: dict[str, float] = {
    **dict.fromkeys(PERCENT_RATE_KINDS, 30),
    **dict.fromkeys((TickKind.PAR_SPREAD_BP, TickKind.QUOTED_SPREAD_BP), 20_000),
}


def has_unit_doubts(label: str) -> bool:
    return label in _TOO_SMALL


def is_suspect(label: str, size: Any) -> Any:
    """Whether one value of that size, or each of an array, is small enough to be counted in a warning."""
    return (size > 0) & (size <= (_TOO_SMALL[label].alone if label in _TOO_SMALL else 0))


class Doubts:
    """Watches one file, and warns once for each kind of value or label."""

    def __init__(self) -> None:
        self._largest: dict[str, tuple[float, float, str]] = {}
        self._suspects: dict[str, tuple[float, str]] = {}
        self._counts = Counter[str]()
        self._spellings: dict[tuple[str, str], str] = {}
        self._respelt: dict[str, tuple[str, str, str]] = {}

    def see_value(self, label: str, value: float | None, source: str) -> None:
        if not value or label not in _TOO_SMALL:
            return
        if is_suspect(label, size := abs(value)):
            self._suspects.setdefault(label, (value, source))
            self._counts[label] += 1
        if label not in self._largest or size > self._largest[label][0]:
            self._largest[label] = size, value, source

    def see_label(self, column: str, text: str | None, source: str) -> None:
        if text and (first := self._spellings.setdefault((column, keyword(text) or text), text)) != text:
            self._respelt.setdefault(column, (source, text, first))

    def warn(self) -> None:
        for column, (source, text, first) in self._respelt.items():
            log.warning(
                "%s: %s %r is kept apart from %r; spell them alike if they are one",
                source,
                column,
                text,
                first,
            )
        for label, (size, largest, where) in self._largest.items():
            advice = f"check the unit, as {_TOO_SMALL[label].advice}"
            if size > _TOO_LARGE.get(label, math.inf):
                log.warning(
                    "%s: %s is as much as %g; check the unit and the decimal mark", where, label, largest
                )
            if label in self._suspects:
                (value, source), count = self._suspects[label], self._counts[label]
                more = f" (and {count - 1:,} more are as small)" if count > 1 else ""
                log.warning("%s: %s is only %g%s; %s", source, label, value, more, advice)
            elif size <= _TOO_SMALL[label].together:
                log.warning("%s: the file's largest %s is only %g; %s", where, label, largest, advice)
