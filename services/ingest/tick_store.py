"""Checked ticks as numbers, in the order in which they are played."""

import math
from collections.abc import Iterator
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from pricing.curves.forward_rates import read_fra_tenor
from pricing.dates.tenor import Tenor, as_tenor
from schemas import Tick
from schemas.ticks import CREDIT_KINDS, INPUT_KINDS, RATE_KINDS
from services.curve_objects import FLAT, RATE_VOLATILITY, quote_maturity
from services.days import EPOCH, microseconds
from services.ingest.codes import Codes
from services.ingest.sorting import Records, Sorter
from services.ingest.spool import Spool
from services.ingest.tick_tally import Tally
from services.ingest.ticks import ANY_NAME, FREELY_NAMED
from services.ingest.times import moments_of

ENTRY = np.dtype(
    [
        ("played_at", ">i8"),
        ("curve", ">u4"),
        ("subject", ">u4"),
        ("end", ">u4"),
        ("number", ">u8"),
        ("time", "i8"),
        ("value", "f8"),
        ("name", "u4"),
        ("form", "u4"),
        ("day", "u4"),
    ]
)
"""The first five fields order the ticks, and the next four make one. A `value` of NaN is none."""

_PLACE = ("played_at", "curve", "subject", "end")
_ENTRIES_AT_ONCE, _MOST_HELD = 4096, 65_536


class Place(NamedTuple):
    """Where the ticks of one form and day stand in their moment, once `by_name` has had its say."""

    by_name: bool
    subject: int
    end: int


_AS_GIVEN = Place(False, 0, 0)


class TickStore:
    """A tick is its time, its value, its name and its form: the rest of it, which many ticks share.

    Memory grows with the names and forms, and not with the ticks. The label 0 is the empty one.
    """

    def __init__(self) -> None:
        self.labels, self._form_codes = Codes[str](""), Codes[Tick]()
        self.forms = self._form_codes.listed
        self._unsorted, self._sorter = Spool[bytes](), Sorter(ENTRY)
        self._singles: list[tuple[float, ...]] = []
        self._tally, self._held = Tally(), 0

    def form_of(self, tick: Tick) -> int:
        name = ANY_NAME if tick.kind in FREELY_NAMED else tick.name
        return self._form_codes[replace(tick, time=EPOCH, value=None, name=name)]

    def place_of(self, code: int, day: date) -> Place:
        """Rates come first, and then each name's curves."""
        form = self.forms[code]
        if form.kind in RATE_KINDS:
            return Place(False, self.labels[form.name], _rate_end(form.tenor, day))
        if form.kind in INPUT_KINDS:
            terms = form.tenor, form.expiry, form.strike, form.coupon_bp, form.parameter
            return Place(True, self.labels[repr((form.kind, form.currency, *terms))], 0)
        maturity = quote_maturity(day, form.tenor).toordinal() if form.kind in CREDIT_KINDS else 0
        return Place(True, self.labels[form.currency or ""], maturity)

    def add(self, tick: Tick, number: int, day: date, logged: datetime | None) -> None:
        """One that was `logged` at some time is played then, in the order of its `number` alone."""
        form, name, time = self.form_of(tick), self.labels[tick.name], microseconds(tick.time)
        by_name, subject, end = _AS_GIVEN if logged else self.place_of(form, day)
        place = microseconds(logged) if logged else time, name * by_name, subject, end, number
        value = math.nan if tick.value is None else tick.value
        self._singles.append((*place, time, value, name, form, day.toordinal()))
        if len(self._singles) == _ENTRIES_AT_ONCE:
            self._add_singles()

    def add_entries(self, entries: Records) -> None:
        self._tally.count(entries, self.forms)
        self._unsorted.append(entries.tobytes())
        self._held += len(entries)
        if self._held > _MOST_HELD:
            self._unsorted.flush()
            self._held = 0

    @property
    def tally(self) -> Tally:
        self._add_singles()
        return self._tally

    def sort(self) -> None:
        """Once all are in, since only then can the labels be ranked."""
        self._add_singles()
        ranks = np.empty(len(self.labels), np.uint32)
        ranks[[self.labels[label] for label in sorted(self.labels)]] = np.arange(len(ranks))

        def ranked(data: bytes) -> Records:
            entries = np.frombuffer(data, ENTRY).copy()
            entries["curve"], entries["subject"] = ranks[entries["curve"]], ranks[entries["subject"]]
            return entries

        with self._unsorted:
            self._sorter.sort(map(ranked, self._unsorted))

    def batches(self) -> Iterator[list[Tick]]:
        for chunk in self._sorter:
            for start in range(0, len(chunk), _ENTRIES_AT_ONCE):
                yield self._ticks(chunk[start : start + _ENTRIES_AT_ONCE])

    def in_one_place(self) -> Iterator[tuple[Tick, Tick]]:
        """Neighbours that differ, and that only the order in which they were given tells apart."""
        last = np.empty(0, ENTRY)
        for chunk in self._sorter:
            entries = np.concatenate([last, chunk], dtype=ENTRY)
            is_tied = np.all([entries[key][:-1] == entries[key][1:] for key in _PLACE], axis=0)
            earlier, later = self._ticks(entries[:-1][is_tied]), self._ticks(entries[1:][is_tied])
            yield from ((old, new) for old, new in zip(earlier, later, strict=True) if old != new)
            last = chunk[-1:]

    def close(self) -> None:
        self._unsorted.close()
        self._sorter.close()

    def _add_singles(self) -> None:
        if self._singles:
            self.add_entries(np.array(self._singles, ENTRY))
            self._singles = []

    def _ticks(self, entries: Records) -> list[Tick]:
        forms, names, values = self.forms, self.labels.listed, entries["value"].astype(object)
        values[np.isnan(entries["value"])] = None
        columns = (
            entries["form"].tolist(),
            moments_of(entries["time"]),
            entries["name"].tolist(),
            values.tolist(),
        )
        return [
            replace(forms[form], time=time, name=names[name], value=value)
            for form, time, name, value in zip(*columns, strict=True)
        ]


@lru_cache(maxsize=4096)
def _rate_end(text: str, day: date) -> int:
    """A flat rate comes first, so that it never sets aside the quotes of its own moment."""
    if text in (FLAT, RATE_VOLATILITY):
        return int(text == FLAT)
    tenor = Tenor(fra.end) if (fra := read_fra_tenor(text)) else as_tenor(text)
    return (tenor if isinstance(tenor, date) else tenor.after(day)).toordinal()
