"""Valuations of CDS that are still running, on curves that have a fit."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

import numpy as np

from pricing.arrays import Flags, Floats, Ints
from pricing.cds import BookRisk
from schemas import CreditCurve
from schemas.curves import Quote
from services.curve_objects import curve_set, fitted_quotes
from services.results import BUCKETS, MEASURES, Basis, Status, Valuations
from services.revaluation.cds_trades import CdsTrades
from services.revaluation.market import Market

_STATUS = {status.value: status for status in Status}
_BY_REFIT = ("gamma", "rec01", "theta")
# Far beyond any amount, and far enough below infinity for any total.
_OVERFLOW = 1e100

Columns = dict[str, Floats]


def value_live(trades: CdsTrades) -> Iterator[Valuations]:
    for batch in by_rates(trades):
        yield from _valuations(*batch)


def by_rates(trades: CdsTrades) -> Iterator[tuple[CdsTrades, list[CreditCurve], Ints]]:
    """Batches whose curves share their rates, as nearly all do: trades, curves, and each trade's curve."""
    batches: dict[Hashable, dict[int, CreditCurve]] = defaultdict(dict)
    last, batch = None, {}
    for index in np.flatnonzero(np.bincount(trades.holding_of)).tolist():
        if curve := trades.curves[index]:
            # Comparing a curve's rates with the last is far quicker than hashing them.
            if (rates := (curve.date, curve.discounting, curve.conversion, curve.negative_hazard)) != last:
                last, batch = rates, batches[rates]
            batch[index] = curve
    for batch in batches.values():
        place = np.full(len(trades.curves), -1)
        place[list(batch)] = np.arange(len(batch))
        chosen = trades.where(place[trades.holding_of] >= 0)
        yield chosen, list(batch.values()), place[chosen.holding_of]


def _valuations(trades: CdsTrades, curves: list[CreditCurve], curve_of: Ints) -> Iterator[Valuations]:
    today, ids, times = curves[0].date, trades["booking_id"], trades.times()
    quotes = list(map(fitted_quotes, curves))
    with np.errstate(all="ignore"):
        measures, buckets = _measured(BookRisk(trades.book(curve_of), curve_set(curves, quotes)))
        sound = _sound(measures, buckets)
    if not sound.all():
        yield Valuations(today, ids[~sound], times[~sound], list(map(_overflow, curves)), curve_of[~sound])
        ids, times, curve_of = ids[sound], times[sound], curve_of[sound]
        measures, buckets = ({name: part[name][sound] for name in part} for part in (measures, buckets))
    if ids.size:
        bases = [_basis(*each, trades.market) for each in zip(curves, quotes, strict=True)]
        bases, basis_of = _noting_gaps(bases, curve_of, measures)
        rate_tenors = curves[0].discounting.tenors if curves[0].discounting else ()
        yield Valuations(today, ids, times, bases, basis_of, measures, buckets, rate_tenors)


def _measured(risk: BookRisk) -> tuple[Columns, Columns]:
    measures = {name: getattr(risk, name) for name in MEASURES if hasattr(BookRisk, name)}
    measures["par_spread_bp"] = risk.par_spread * 1e4
    measures["delta"] = risk.book.notionals
    measures["vega"] = measures["corr01"] = np.zeros(len(risk.book))
    for name in _BY_REFIT:
        measures[name] = np.where(abs(measures[name]) < _OVERFLOW, measures[name], np.nan)
    return measures, {name: getattr(risk, name) for name in BUCKETS}


def _sound(measures: Columns, buckets: Columns) -> Flags:
    """Which trades have a number for every measure that needs no refit."""
    size = sum(abs(column) for name, column in measures.items() if name not in _BY_REFIT)
    return np.asarray(size + sum(abs(table).sum(axis=1) for table in buckets.values()) < _OVERFLOW)


def _overflow(curve: CreditCurve) -> Basis:
    failed = Basis(Status.FAILED, "the value or its risk overflows before the maturity", curve.curve_version)
    return failed.noting(curve.reason)


def _basis(curve: CreditCurve, quotes: list[Quote], market: Market) -> Basis:
    times = [quote.time for quote in quotes]
    basis = Basis(
        _STATUS[curve.status], curve.reason, curve.curve_version, max(times), min(times), curve.tenors
    )
    return basis.noting(market.as_one_name(curve.name)) if curve.name in market.portfolios else basis


def _noting_gaps(bases: list[Basis], basis_of: Ints, measures: Columns) -> tuple[list[Basis], Ints]:
    """Say so in the reason where a trade lacks a measure, because the market that defines it has no fit."""
    gaps = np.isnan([measures[name] for name in _BY_REFIT])
    if not gaps.any():
        return bases, basis_of
    cases, case_of = np.unique(np.column_stack([basis_of, *gaps]), axis=0, return_inverse=True)
    noted = []
    for index, *missing in cases.tolist():
        lacking = ", ".join(name for name, gap in zip(_BY_REFIT, missing, strict=True) if gap)
        noted.append(bases[index].noting(lacking and f"no {lacking}: the moved curve has no fit"))
    return noted, case_of
