"""Warnings about likely slips in a file of ticks."""

import logging

import numpy as np

from schemas import Tick, TickKind
from services.ingest.codes import Indices, distinct_of, first_rows
from services.ingest.doubts import Doubts, is_suspect
from services.ingest.formats.reading import Row
from services.ingest.sorting import Records
from services.ingest.tick_batches import Mask
from services.ingest.tick_store import TickStore

log = logging.getLogger(__name__)

_TERMS = ("coupon_bp", "detach_pct")


class TickDoubts:
    """Watches one file. It must see the first tick of each form, and of the others only those it asks for."""

    def __init__(self, store: TickStore, flagged_coupon_bp: float | None) -> None:
        self._store, self._usual_coupons = store, (None, flagged_coupon_bp)
        self._doubts, self._stray = Doubts(), ""
        self._names: set[int] = set()

    def see(self, tick: Tick, row: Row) -> None:
        self._doubts.see_value(tick.kind, tick.value, row.source)
        self.see_name(tick.name, row.source)
        for term in _TERMS:
            self._doubts.see_value(term, getattr(tick, term), row.source)
        if tick.kind is TickKind.PAR_SPREAD_BP and row.cells.get("coupon_bp") not in self._usual_coupons:
            self._stray = self._stray or row.source

    def see_name(self, name: str, source: str) -> None:
        self._doubts.see_label("name", name, source)

    def wanted(self, entries: Records, among: Mask) -> Mask:
        """The entries that may be suspect, and each kind's first and largest."""
        rows, is_wanted = np.flatnonzero(among), np.zeros_like(among)
        codes, places = distinct_of(entries["form"][rows])
        forms = [self._store.forms[code] for code in codes.tolist()]
        is_odd = [any(is_suspect(term, getattr(form, term) or 0.0) for term in _TERMS) for form in forms]
        is_wanted[rows] = np.array(is_odd, bool)[places]
        for kind in {form.kind for form in forms}:
            own = rows[np.array([form.kind is kind for form in forms])[places]]
            sizes = np.abs(entries["value"][own])
            is_wanted[own] |= is_suspect(kind, sizes)
            is_wanted[own[[np.argmax(sizes > 0), np.argmax(sizes)]]] = True
        return is_wanted

    def new_names(self, entries: Records, among: Mask) -> Indices:
        """The first of the entries with each name that has not been asked for."""
        rows = first_rows(entries["name"], among)
        names = entries["name"][rows].tolist()
        is_new = [name not in self._names for name in names]
        self._names.update(names)
        return rows[is_new]

    def warn(self) -> None:
        self._doubts.warn()
        if self._stray:
            log.warning(
                "%s: a par spread has a coupon_bp, which is ignored; check its kind and its value",
                self._stray,
            )
