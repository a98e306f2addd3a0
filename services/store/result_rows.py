"""An update's curves, valuations, sums and cash flows, as columns to be sent."""

from collections.abc import Iterable, Iterator
from datetime import date

import msgspec
import numpy as np

from pricing.dates.tenor import day_number
from schemas.trades import Lane
from services.days import microseconds
from services.results import CREDIT_BUCKETS, MEASURES, RATE_BUCKETS, CashFlows, Sums, Update, Valuations
from services.store.binary_rows import NULL, Arrays, Rows, Texts

_encode = msgspec.json.Encoder().encode


def curve_rows(partition: int, update: Update) -> Iterator[Rows]:
    if curves := update.curves:
        each = np.arange(len(curves))
        columns = {
            "key": Texts([curve.key for curve in curves], each),
            "time": np.array([microseconds(curve.time) for curve in curves]),
            "message": Texts(list(map(_encode, curves)), each),
        }
        yield Rows(len(curves), columns | _place(partition, update.date))


def valuation_rows(partition: int, today: date, block: Valuations) -> Rows:
    bases, of = block.bases, block.basis_of
    versions = [NULL if basis.curve_version is None else basis.curve_version for basis in bases]
    tenor_counts = np.array([len(basis.tenors) for basis in bases])[of]
    nothing = np.empty((len(block), 0))

    def bucket(name: str, counts: np.ndarray | int) -> Arrays:
        return Arrays(block.buckets[name], counts) if name in block.buckets else Arrays(nothing, 0)

    columns = {
        "booking_id": block.booking_ids,
        "time": block.times,
        "valuation_date": day_number(block.date),
        "curve_version": np.array(versions)[of],
        "quote_time": block.quote_times,
        "oldest_quote_time": block.oldest_quote_times,
        "status": Texts([basis.status for basis in bases], of),
        "reason": Texts([basis.reason for basis in bases], of),
        "tenors": Texts([",".join(basis.tenors) for basis in bases], of),
        "rate_tenors": Texts([",".join(block.rate_tenors)]),
        **{name: block.measures.get(name, np.nan) for name in MEASURES},
        **{name: bucket(name, tenor_counts) for name in CREDIT_BUCKETS},
        **{name: bucket(name, len(block.rate_tenors)) for name in RATE_BUCKETS},
        **dict.fromkeys(("details", "points", "lines"), Texts([None])),
        "by_name": Arrays(nothing, -1),
    }
    return Rows(len(block), columns | _beyond_cds(block) | _place(partition, today))


def sum_rows(partition: int, update: Update, sums: Sums, latest: int) -> Rows:
    """Without their cash, which has not changed. No time is after `latest`."""
    each = np.arange(len(sums.holders))
    names, currencies, books = zip(*sums.holders, strict=True)
    counts = np.array([len(tenors) or -1 for tenors in sums.tenors])[sums.tenors_of]
    columns = {
        "name": Texts(names, each),
        "currency": Texts(currencies, each),
        "book": Texts(books, each),
        "product": Texts([sums.product]),
        "lane": Texts([Lane.MAIN]),
        "time": np.minimum(np.maximum(sums.times, microseconds(update.day.opened)), latest),
        "booking_ids": sums.booking_ids,
        "oldest_quote_time": sums.oldest_quote_times,
        **sums.counts,
        **sums.amounts,
        "tenors": Texts([",".join(tenors) or None for tenors in sums.tenors], sums.tenors_of),
        **{name: Arrays(table, counts) for name, table in sums.buckets.items()},
    }
    return Rows(len(each), columns | _place(partition, update.date))


def cash_flow_rows(flows: CashFlows) -> Rows:
    columns = {"booking_id": flows.booking_ids, "date": flows.days, "amount": flows.amounts}
    return Rows(len(flows.booking_ids), columns | {"kind": Texts([flows.kind])})


def _place(partition: int, today: date) -> dict[str, int]:
    return {"partition": partition, "date": day_number(today)}


def _beyond_cds(block: Valuations) -> dict[str, Texts | Arrays]:
    if block.by_name is None:
        return {}
    bases, of = block.bases, block.basis_of

    def lines(named: Iterable[tuple[str, tuple[str, ...]]]) -> str:
        return "\n".join(f"{name}\t{','.join(tenors)}" for name, tenors in named)

    points = ([each._asdict() for each in basis.points] for basis in bases)
    counts = np.array([len(basis.lines) * basis.line_width or -1 for basis in bases])
    return {
        "details": Texts([_encode(basis.details) if basis.details else None for basis in bases], of),
        "points": Texts([_encode(each) if each else None for each in points], of),
        "lines": Texts([lines(basis.lines) or None for basis in bases], of),
        "by_name": Arrays(block.by_name, counts[of]),
    }
