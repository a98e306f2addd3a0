"""The hedge ticket: standard contracts, in round lots, that take most of each name's CS01 away."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from pricing import PricingError
from pricing.arrays import Floats
from pricing.dates.tenor import as_tenor, day_number
from schemas import CreditCurve, Trade
from schemas.curves import credit_key
from services.counts import counted
from services.curve_objects import fitted_quotes, quote_maturity
from services.errors import UsageError
from services.risk.book import Book, Risk
from services.risk.groups import Reporting
from services.risk.parameters import LIQUID_TENORS, LOT, check_top
from services.risk.proposals import standard_maturity, standard_terms
from services.risk.scope import Scope
from services.risk.selection import listed
from services.risk.snapshot import Snapshot
from services.risk.sums import buckets, largest_names, sums
from services.table import Table

_STANDARD_COUPONS_BP = (25.0, 100.0, 500.0, 1000.0)
_WIDE_BP = 300
_NO_HEDGE = "no hedge: the curve has no fit, or the trades no value"
_TRADE = "book name currency tenor maturity side notional coupon_bp upfront cash_settlement"
_RISK = "cs01_before cs01_after gross_cs01_before gross_cs01_after vod_before vod_after"


@dataclass(frozen=True)
class Rules:
    """`into` hedges the chosen books together, in that one. With no `coupon_bp`, each name has its own."""

    tenors: str | Sequence[str] = LIQUID_TENORS
    lot: float = LOT
    coupon_bp: float | None = None
    into: str | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.lot < 1e15:
            raise UsageError(f"lot is {self.lot:g}: expected a notional such as 1000000")
        if self.coupon_bp is not None and not 0 <= self.coupon_bp <= 10_000:
            raise UsageError(f"coupon_bp is {self.coupon_bp:g}: expected 0 to 10000")
        if self.into is not None and not self.into.strip():
            raise UsageError(f"into is {self.into!r}: expected a book")

    @property
    def liquid(self) -> list[str]:
        try:
            tenors = [str(as_tenor(tenor)) for tenor in listed(self.tenors)]
        except PricingError as error:
            raise UsageError(str(error)) from None
        if not tenors:
            raise UsageError(f"there are no tenors to hedge in: expected some such as {LIQUID_TENORS}")
        return tenors


def hedge_ticket(scope: Scope, rules: Rules, top: int | None = None, reporting: str | None = None) -> Table:
    """A row for each trade, or one with none for a name that needs or can have no hedge.

    The risk columns are of the whole name, and `gross_cs01` adds its buckets' sizes. `top` keeps the names
    with the most, compared in the `reporting` currency. Amounts stay in each name's own.
    """
    check_top(top)
    by, liquid = ["name"] if rules.into else ["book", "name"], rules.liquid
    held = {row[: len(by) + 1]: row for row in sums(scope, by)}
    ranked = [row[:-1] for row in largest_names(scope, by, Reporting(scope, reporting), top or len(held))]
    keys = list(dict.fromkeys([*ranked, *(key for key in sorted(held) if held[key].trades_missing)]))
    cs01: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    for row in buckets(scope, by, sorted({held[key].name for key in keys})):
        cs01[row[: len(by) + 1]][row.tenor] = row.cs01
    snapshot = Snapshot.read(scope, {credit_key(held[key].name, held[key].currency) for key in keys})
    curves = {curve.key: curve for curve in snapshot.credit_curves if curve.hazards}
    offered = [(key, *each) for key in curves for each in _contracts(scope, curves[key], liquid, rules)]
    risks = Book.proposed([contract for *_, contract in offered], snapshot.today).risks(snapshot)
    contracts = defaultdict(list)
    for (key, tenor, contract), risk in zip(offered, risks, strict=True):
        if risk.cs01_by_tenor:
            contracts[key].append((tenor, contract, risk))
    records: list[dict[str, Any]] = []
    for key in keys:
        row, curve = held[key], credit_key(held[key].name, held[key].currency)
        about = {"book": rules.into or row.book, "name": row.name, "currency": row.currency}
        about |= {"trades_missing": row.trades_missing, "trades_stale": row.trades_stale}
        lines = _lines(row, cs01[key], curves.get(curve), contracts[curve], rules.lot)
        records += (about | line for line in lines)
    brief = f"{_TRADE.removesuffix(' cash_settlement')} gross_cs01_before gross_cs01_after reason"
    if unhedged := sorted({record["name"] for record in records if record["reason"] == _NO_HEDGE}):
        scope.note(
            counted(len(unhedged), "name has", "names have")
            + f" no hedge, for want of a fit or a value: {', '.join(unhedged[:5])}"
        )
    table = Table.of_records(f"{_TRADE} {_RISK} trades_missing trades_stale reason", records, brief)
    return replace(table, incomplete=table.incomplete or bool(unhedged))


def as_trades(scope: Scope, ticket: Table) -> list[Trade]:
    """Their ids carry the run's last booking, so a later ticket has new ones, and a repeat has the same."""
    (last,) = scope.rows("SELECT coalesce(max(id), 0) AS id FROM bookings WHERE run_id = %(run_id)s")
    lines = [line for line in ticket.records if line["side"]]
    terms = ("book", "name", "currency", "side", "notional", "coupon_bp", "maturity")
    return [
        standard_terms(scope, line["name"])(
            trade_id=f"{line['book'][:70]}-{line['name'][:90]}-{line['currency']}-{line['tenor']}-H{last.id}",
            trade_date=scope.date,
            upfront_paid=round(line["cash_settlement"], 2),
            **{name: line[name] for name in terms},
        )
        for line in lines
    ]


def _contracts(
    scope: Scope, curve: CreditCurve, liquid: list[str], rules: Rules
) -> Iterator[tuple[str, Trade]]:
    """A unit of bought protection at each liquid tenor that the curve quotes, or else at its nearest."""
    quotes, today, product = fitted_quotes(curve), scope.date, standard_terms(scope, curve.name)
    chosen = [quote for quote in quotes if quote.tenor in liquid]
    if not chosen:
        try:
            middle = quote_maturity(today, liquid[len(liquid) // 2])
        except PricingError as error:
            raise UsageError(str(error)) from None
        chosen = [min(quotes, key=lambda quote: abs((quote.maturity or today) - middle))]
    quoted = next(
        (quote.coupon_bp for quote in reversed(chosen) if quote.coupon_bp in _STANDARD_COUPONS_BP), None
    )
    spread = dict(zip(curve.tenors, curve.spreads_bp, strict=True))[chosen[len(chosen) // 2].tenor] or 0
    coupon = (
        rules.coupon_bp if rules.coupon_bp is not None else quoted or (500.0 if spread > _WIDE_BP else 100.0)
    )
    for quote in chosen:
        terms: dict[str, Any] = {
            "name": curve.name,
            "currency": curve.currency,
            "maturity": standard_maturity(scope, curve.name, quote.tenor),
        }
        yield quote.tenor, product(trade_id="", book="", side="buy", notional=1.0, coupon_bp=coupon, **terms)


def _lines(
    held: Any,
    cs01: dict[str, float],
    curve: CreditCurve | None,
    contracts: list[tuple[str, Trade, Risk]],
    lot: float,
) -> list[dict[str, Any]]:
    gross = sum(map(abs, cs01.values())) if cs01 else None
    risk = {"cs01_before": held.cs01, "gross_cs01_before": gross, "vod_before": held.vod}
    unhedged = risk | {name.replace("before", "after"): amount for name, amount in risk.items()}
    if not (curve and contracts and cs01) or cs01.keys() - set(curve.tenors):
        return [unhedged | {"reason": _NO_HEDGE}]
    exposure = np.array([cs01.get(tenor, 0.0) for tenor in curve.tenors])
    units = np.array([[each.cs01_by_tenor[tenor] for *_, each in contracts] for tenor in curve.tenors])
    days = {quote.tenor: day_number(quote.maturity or date.min) for quote in fitted_quotes(curve)}
    notionals = _round_lots(exposure, units, _tents(days, [tenor for tenor, *_ in contracts]), lot)
    left = exposure + units @ notionals
    traded = [(*each, size) for each, size in zip(contracts, notionals.tolist(), strict=True) if size]
    if not traded:
        return [unhedged | {"reason": "under a lot"}]
    risk |= {"cs01_after": float(left.sum()), "gross_cs01_after": float(abs(left).sum())}
    risk["vod_after"] = held.vod + sum(size * (unit.measures["vod"] or 0) for *_, unit, size in traded)
    return [
        risk
        | {"tenor": tenor, "maturity": contract.maturity, "coupon_bp": contract.coupon_bp, "reason": ""}
        | {"side": "buy" if size > 0 else "sell", "notional": abs(size)}
        | {name: size * (unit.measures[name] or 0) for name in ("upfront", "cash_settlement")}
        for tenor, contract, unit, size in traded
    ]


def _tents(days: dict[str, int], liquid: list[str]) -> Floats:
    """(liquid, pillars): each pillar's risk is shared between the liquid tenors on either side of it."""
    knots = [days[tenor] for tenor in liquid]
    return np.array([np.interp(list(days.values()), knots, peak) for peak in np.eye(len(knots))])


def _round_lots(exposure: Floats, units: Floats, tents: Floats, lot: float) -> Floats:
    """From the longest tenor down, so that the shorter ones make up for each rounding."""
    notionals = np.zeros(len(tents))
    for count in range(len(tents), 0, -1):
        # What is left in the tenors that are done falls to the longest that is not.
        weights = np.vstack([tents[: count - 1], tents[count - 1 :].sum(axis=0)])
        left = weights @ (exposure + units @ notionals)
        exact = np.linalg.lstsq(weights @ units[:, :count], -left)[0]
        notionals[count - 1] = math.floor(exact[-1] / lot + 0.5) * lot
    return notionals
