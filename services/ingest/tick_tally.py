"""When a history's ticks are played: on each day, and in each currency."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from schemas import Tick
from schemas.ticks import CREDIT_KINDS
from services.curve_objects import RATE_KIND
from services.ingest.codes import distinct_of
from services.ingest.sorting import Records


class Span(NamedTuple):
    ticks: int
    first: int
    last: int


@dataclass
class Tally:
    """Of the entries of a `TickStore`. Times are microseconds since 1970."""

    days: dict[date, Span] = field(default_factory=dict)
    first_credit: dict[str, int] = field(default_factory=dict)
    first_rate: dict[str, int] = field(default_factory=dict)

    def count(self, entries: Records, forms: Sequence[Tick]) -> None:
        for ordinal, new in _spans(entries, "day"):
            old = self.days.get(day := date.fromordinal(ordinal), new._replace(ticks=0))
            self.days[day] = Span(old.ticks + new.ticks, min(old.first, new.first), max(old.last, new.last))
        for code, span in _spans(entries, "form"):
            form = forms[code]
            is_credit, is_rate = form.kind in CREDIT_KINDS, form.kind in RATE_KIND
            if form.currency and (is_credit or (is_rate and form.name == form.currency)):
                firsts = self.first_credit if is_credit else self.first_rate
                firsts[form.currency] = min(firsts.get(form.currency, span.first), span.first)


def _spans(entries: Records, column: str) -> Iterator[tuple[int, Span]]:
    """For each value of the column."""
    values, codes = distinct_of(entries[column])
    times = entries["played_at"].astype(np.int64)
    firsts, lasts = np.full(len(values), np.iinfo(np.int64).max), np.zeros(len(values), np.int64)
    np.minimum.at(firsts, codes, times)
    np.maximum.at(lasts, codes, times)
    spans = map(Span, np.bincount(codes).tolist(), firsts.tolist(), lasts.tolist())
    return zip(values.tolist(), spans, strict=True)
