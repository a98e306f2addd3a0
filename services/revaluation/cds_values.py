"""Valuations of single-name CDS in each state: live, matured, defaulted, or without a curve."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from datetime import datetime

import numpy as np

from pricing import DiscountCurve
from pricing.arrays import Flags, Floats, Ints
from pricing.cds import BookRisk
from pricing.cds.measures import pending_cash
from pricing.dates.tenor import day_number
from schemas import CreditCurve
from schemas.curves import DEFAULT_RECOVERY_PCT
from services.curve_objects import curve_set, discount_curve, fitted_quotes
from services.days import microseconds
from services.results import BUCKETS, MEASURES, Basis, Status, Valuations
from services.revaluation.cds_cash import accrued_at_default
from services.revaluation.cds_trades import NEVER, CdsTrades
from services.revaluation.market import Default, Market
from services.revaluation.product import Holding

_BY_REFIT = ("gamma", "rec01", "theta")
# Far beyond any amount, and far enough below infinity for any total.
_OVERFLOW = 1e100
Curves = Sequence[CreditCurve | None]


def value(holdings: Sequence[Holding], market: Market) -> Iterator[Valuations]:
    for trades in CdsTrades.by_currency(holdings, market):
        curves = [market.credit(holding.name, holding.currency) for holding in trades.holdings]
        hit = trades.default_days < NEVER
        matured = ~hit & (trades["maturity"] <= day_number(market.today))
        live = ~hit & ~matured
        fitted = trades.spread_out([bool(curve and curve.hazards) for curve in curves])
        for valuer, chosen in (
            (_defaulted, hit & ~trades.after_auction),
            (_after_auction, trades.after_auction),
            (_matured, matured),
            (_unvalued, live & ~fitted),
        ):
            if chosen.any():
                yield valuer(trades.where(chosen), curves, market)
        if (live & fitted).any():
            yield from _live(trades.where(live & fitted), curves, market)


def _live(trades: CdsTrades, curves: Curves, market: Market) -> Iterator[Valuations]:
    """Curves are valued together where they share their rates, as nearly always they all do."""
    batches: dict[Hashable, dict[int, CreditCurve]] = defaultdict(dict)
    for index in np.unique(trades.holding_of).tolist():
        if curve := curves[index]:
            batches[curve.date, curve.discounting, curve.conversion, curve.negative_hazard][index] = curve
    for batch in batches.values():
        place = np.full(len(curves), -1)
        place[list(batch)] = np.arange(len(batch))
        chosen = trades.where(place[trades.holding_of] >= 0)
        yield from _priced(
            chosen, list(batch.values()), place[chosen.holding_of], _times(chosen, curves, market)
        )


def _priced(
    trades: CdsTrades, curves: list[CreditCurve], curve_of: Ints, times: Ints
) -> Iterator[Valuations]:
    today, ids = curves[0].date, trades["booking_id"]
    with np.errstate(all="ignore"):
        risk = BookRisk(trades.book(curve_of), curve_set(curves))
        measures = {
            name: risk.par_spread * 1e4 if name == "par_spread_bp" else getattr(risk, name)
            for name in MEASURES
        }
        buckets = {name: getattr(risk, name) for name in BUCKETS}
        sound = _sound(measures, buckets)
    if not sound.all():
        yield Valuations(today, ids[~sound], times[~sound], list(map(_overflow, curves)), curve_of[~sound])
        ids, times, curve_of = ids[sound], times[sound], curve_of[sound]
        measures, buckets = ({name: part[name][sound] for name in part} for part in (measures, buckets))
    if ids.size:
        measures |= {
            name: np.where(abs(measures[name]) < _OVERFLOW, measures[name], np.nan) for name in _BY_REFIT
        }
        bases, basis_of = _noting_gaps([_basis(curve) for curve in curves], curve_of, measures)
        rate_tenors = curves[0].discounting.tenors if curves[0].discounting else ()
        yield Valuations(today, ids, times, bases, basis_of, measures, buckets, rate_tenors)


def _sound(measures: dict[str, Floats], buckets: dict[str, Floats]) -> Flags:
    """Which trades have a number for every measure that needs no refit."""
    size = sum(abs(column) for name, column in measures.items() if name not in _BY_REFIT)
    return np.asarray(size + sum(abs(table).sum(axis=1) for table in buckets.values()) < _OVERFLOW)


def _overflow(curve: CreditCurve) -> Basis:
    reason = "; ".join(filter(None, ("the value or its risk overflows before the maturity", curve.reason)))
    return Basis(Status.FAILED, reason, curve.curve_version)


def _basis(curve: CreditCurve) -> Basis:
    times = [quote.time for quote in fitted_quotes(curve)]
    return Basis(
        Status(curve.status), curve.reason, curve.curve_version, max(times), min(times), curve.tenors
    )


def _noting_gaps(bases: list[Basis], basis_of: Ints, measures: dict[str, Floats]) -> tuple[list[Basis], Ints]:
    """Say so in the reason where a trade lacks a measure, because the market that defines it has no fit."""
    gaps = sum(np.isnan(measures[name]) << bit for bit, name in enumerate(_BY_REFIT))
    if not np.any(gaps):
        return bases, basis_of
    cases, case_of = np.unique(np.column_stack([basis_of, gaps]), axis=0, return_inverse=True)
    noted = []
    for index, gap in cases.tolist():
        lacking = ", ".join(name for bit, name in enumerate(_BY_REFIT) if gap >> bit & 1)
        note = lacking and f"no {lacking}: the moved curve has no fit"
        noted.append(bases[index]._replace(reason="; ".join(filter(None, (bases[index].reason, note)))))
    return noted, case_of


def _unvalued(trades: CdsTrades, curves: Curves, market: Market) -> Valuations:
    bases = [
        Basis(Status(curve.status), curve.reason, curve.curve_version)
        if curve
        else Basis(Status.NO_MARKET, f"no credit quotes for {holding.name} in {holding.currency}")
        for holding, curve in zip(trades.holdings, curves, strict=True)
    ]
    return Valuations(
        market.today, trades["booking_id"], _times(trades, curves, market), bases, trades.holding_of
    )


def _matured(trades: CdsTrades, curves: Curves, market: Market) -> Valuations:
    bases = [Basis(Status.MATURED)] * len(curves)
    times = np.maximum(trades["holds_from"], microseconds(market.day.opened))
    return _without_risk(trades, market, bases, times, trades["coupon"], {})


def _defaulted(trades: CdsTrades, curves: Curves, market: Market) -> Valuations:
    """Until the auction a trade is worth its payout at expected recovery. From then on it is cash."""
    recoveries = [curve.recovery_pct if curve else DEFAULT_RECOVERY_PCT for curve in curves]
    unsettled = trades.settlement_days == NEVER
    notionals = trades["notional"] * unsettled
    payout = notionals * (1 - trades.spread_out(recoveries) / 100) + 0.0
    accrued = accrued_at_default(trades, market) * unsettled + 0.0
    measures = {"accrued": accrued, "clean_mtm": payout, "upfront": payout, "rec01": 0.0 - notionals / 100}
    measures["mtm"] = measures["cash_settlement"] = payout + accrued
    bases = [
        Basis(Status.DEFAULTED, _default_reason(*pair))
        for pair in zip(trades.defaults, recoveries, strict=True)
    ]
    # Only a coupon that had left the value by the day of the default is still to be paid.
    coupons = trades["coupon"] * (trades.default_days == day_number(market.today))
    moving = [
        curve if not default.settled_on else None
        for curve, default in zip(curves, trades.defaults, strict=True)
    ]
    return _without_risk(trades, market, bases, _times(trades, moving, market), coupons, measures)


def _after_auction(trades: CdsTrades, curves: Curves, market: Market) -> Valuations:
    """The payout is not theirs, and the name's quotes may be from before its default."""
    bases = [
        Basis(Status.FAILED, f"traded after {default.settled_on}, when the name's default was settled")
        for default in trades.defaults
    ]
    times = _times(trades, [None] * len(curves), market)
    return Valuations(market.today, trades["booking_id"], times, bases, trades.holding_of)


def _default_reason(default: Default, recovery_pct: float) -> str:
    if default.settled_on:
        return (
            f"defaulted on {default.defaulted_on}; settled on {default.settled_on} at {default.final_price:g}"
        )
    return f"defaulted on {default.defaulted_on}; at {recovery_pct:g}% recovery until the auction"


def _without_risk(
    trades: CdsTrades,
    market: Market,
    bases: list[Basis],
    times: Ints,
    coupons: Floats,
    values: dict[str, Floats],
) -> Valuations:
    """Trades whose measures are zero but for `values` and their pending cash."""
    book, rates = trades.book(coupons=coupons), market.rates(trades.currency)
    if rates and rates.discounting and rates.date == market.today:
        pending = pending_cash(book, discount_curve(rates.discounting, rates.currency, rates.date))
        times = np.where(pending == 0, times, np.maximum(times, microseconds(rates.time)))
    else:
        pending = np.where(
            pending_cash(book, DiscountCurve.flat(market.today, trades.currency, 0.0)) == 0, 0.0, np.nan
        )
    gap = f"no pending_cash: no {trades.currency} rates to discount it"
    bases = bases + [basis._replace(reason="; ".join(filter(None, (basis.reason, gap)))) for basis in bases]
    basis_of = trades.holding_of + np.isnan(pending) * len(trades.holdings)
    zeros = {name: np.zeros(len(trades)) for name in MEASURES if name != "par_spread_bp"}
    measures = zeros | values | {"pending_cash": pending}
    return Valuations(market.today, trades["booking_id"], times, bases, basis_of, measures)


def _times(trades: CdsTrades, curves: Curves, market: Market) -> Ints:
    """The event time of the latest thing behind each value."""

    def latest(curve: CreditCurve | None, default: Default) -> datetime:
        return max(curve.time if curve else market.day.opened, default.time)

    by_holding = [microseconds(latest(*pair)) for pair in zip(curves, trades.defaults, strict=True)]
    return np.asarray(np.maximum(trades["holds_from"], trades.spread_out(by_holding)))
