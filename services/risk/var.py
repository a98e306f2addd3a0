"""Historical value at risk and expected shortfall, by full revaluation. Both are positive for a loss."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from pricing.arrays import Floats
from schemas import CreditCurve, RateCurve
from schemas.curves import fx_key
from services.counts import counted
from services.errors import UsageError
from services.levels import Markets, label, levels_of
from services.revaluation.product import Holding
from services.risk.book import Book
from services.risk.closes import Closes, weekday_closes
from services.risk.groups import Groups, Reporting
from services.risk.parameters import CONFIDENCE_PCT, DAYS, check_days
from services.risk.scope import Scope
from services.risk.snapshot import Snapshot
from services.table import Table

_COLUMNS = "line name currency trades trades_missing days days_lacking var es standalone_var var_date"


@dataclass(frozen=True)
class Method:
    """`days` is the most moves to use, each over `horizon` weekdays."""

    days: int = DAYS
    confidence_pct: float = CONFIDENCE_PCT
    horizon: int = 1
    absolute_spreads: bool = False

    def __post_init__(self) -> None:
        if not 50 <= self.confidence_pct < 100:
            raise UsageError(f"confidence_pct is {self.confidence_pct:g}: expected a percentage such as 99")
        check_days("days", self.days)
        check_days("horizon", self.horizon)

    @property
    def fewest_days(self) -> int:
        return math.ceil(round(100 / (100 - self.confidence_pct), 6))

    def tail(self, days: int) -> int:
        """VaR is the loss of this rank, and expected shortfall the mean of the losses up to it."""
        if days < self.fewest_days:
            raise UsageError(
                f"{self.confidence_pct:g}% needs at least {self.fewest_days} moves between weekday closes, "
                f"and there are {days}: lower the confidence, or use a longer history"
            )
        return math.ceil(round(days * (100 - self.confidence_pct) / 100, 6))


class Outcomes:
    """The book at one moment under past moves. `pnl` is (moves, holdings), in the reporting currency."""

    def __init__(
        self, scope: Scope, closes: Closes, days: Sequence[date], method: Method, reporting: Reporting
    ) -> None:
        book = Book.read(scope)
        base = Snapshot.read(scope, book.needs).refitted()
        markets, lacking = closes.applied(
            levels_of(base.messages.values()), days, method.horizon, relative=not method.absolute_spreads
        )
        self.holdings = [holding for _, holdings in book.by_product for holding in holdings]
        place = {holding: index for index, holding in enumerate(self.holdings)}
        holding_of = np.array([place[holding] for holding in book.holding_of], np.int64)
        mtm, pending, *held = book.amounts(base, "mtm", "pending_cash", "vega", "corr01")
        for inputs, risk in zip(("volatilities", "correlations"), held, strict=True):
            if np.nan_to_num(risk).any():
                scope.note(f"{inputs} are held, so the figures leave out the risk of their moves")
        self.missing = np.bincount(holding_of, np.isnan(mtm), len(place))
        changes = np.zeros((len(markets.levels), 0))
        for product, holdings in book.by_product:
            found = product.changes and product.changes(holdings, base.market, markets)
            changes = np.hstack(
                [changes, by_refits(book, holdings, base, markets) if found is None else found]
            )
        failed = ~np.isfinite(changes) | (self.missing == [len(holding) for holding in self.holdings])
        changes[failed] = 0.0
        fx = {c: _fx_moves(c, reporting, markets) for c in {holding.currency for holding in self.holdings}}
        values = np.bincount(holding_of, np.nan_to_num(mtm + pending), len(place))
        self.pnl, self.days_lacking = changes, failed.sum(axis=0)
        for i, holding in enumerate(self.holdings):
            rate, rates = reporting.rate(holding.currency), fx[holding.currency]
            self.pnl[:, i] = changes[:, i] * rates + values[i] * (rates - rate)
            pair = (holding.currency, reporting.currency or holding.currency)
            keys = [*holding.needs, *(map(fx_key, pair) if pair[0] != pair[1] else ())]
            self.days_lacking[i] = max(self.days_lacking[i], *(lacking.get(key, 0) for key in keys))


def value_at_risk(scope: Scope, method: Method, reporting: str | None = None) -> Table:
    """For each currency a total, and then each name's share of it, largest first. The shares add up."""
    days = weekday_closes(scope)[-method.days - method.horizon :]
    count = max(len(days) - method.horizon, 0)
    tail, currency = method.tail(count), Reporting(scope, reporting)
    if count < method.days:
        scope.note(f"the run has {count} moves between weekday closes, not the {method.days} asked for")
    outcomes = Outcomes(scope, Closes(scope, days), days, method, currency)
    names = Groups(scope, outcomes.holdings, ["name"], currency)
    pnl, lacking = np.zeros((len(names), count)), np.zeros(len(names), np.int64)
    np.add.at(pnl, names.of, outcomes.pnl.T)
    np.maximum.at(lacking, names.of, outcomes.days_lacking)
    counts = Table.of(
        names.labels
        | {
            "trades": names.count(list(map(len, outcomes.holdings))),
            "trades_missing": names.count(outcomes.missing),
        }
        | {"days_lacking": lacking.tolist()}
    ).records
    if short := int((lacking > 0).sum()):
        scope.note(
            counted(short, "name stands", "names stand")
            + " still on some days, for want of history or of a fit: see days_lacking"
        )
    by_currency = defaultdict(list)
    for index, code in enumerate(names.labels["currency"]):
        by_currency[code].append(index)
    records = [
        record
        for _, members in sorted(by_currency.items())
        for record in _lines([counts[i] for i in members], pnl[members], tail, days[method.horizon :])
    ]
    return Table.of_records(_COLUMNS, records)


def _lines(names: list[dict[str, Any]], pnl: Floats, tail: int, days: Sequence[date]) -> list[dict[str, Any]]:
    worst = np.argsort(pnl.sum(axis=0), kind="stable")[:tail]
    shares = {
        "var": 0.0 - pnl[:, worst[-1]],
        "es": 0.0 - pnl[:, worst].mean(axis=1),
        "standalone_var": 0.0 - np.sort(pnl, axis=1)[:, tail - 1],
    }
    common = {"days": len(days), "var_date": days[worst[-1]]}
    lines = [
        {"line": "name", **name, **common}
        | {
            measure: float(amounts[i])
            for measure, amounts in shares.items()
            if name["trades_missing"] < name["trades"]
        }
        for i, name in enumerate(names)
    ]
    total = {"line": "total", "currency": names[0]["currency"], **common}
    total |= {count: sum(name[count] for name in names) for count in ("trades", "trades_missing")}
    total["days_lacking"] = max(name["days_lacking"] for name in names)
    if total["trades_missing"] < total["trades"]:
        total |= {measure: float(shares[measure].sum()) for measure in ("var", "es")}
    return [total, *sorted(lines, key=lambda line: -line.get("es", math.inf))]


def by_refits(book: Book, holdings: Sequence[Holding], base: Snapshot, markets: Markets) -> Floats:
    """What a product's `changes` gives, from nothing but its pricer."""
    members = [book.places(np.array(list(holding.booking_ids))) for holding in holdings]
    (value,), found = book.amounts(base, "mtm"), np.zeros((len(markets.levels), len(holdings)))
    curves = [message for message in base.messages.values() if isinstance(message, CreditCurve | RateCurve)]
    for row, levels in zip(found, markets.levels, strict=True):
        moved = [markets.moved(curve, levels) for curve in curves]
        change = book.amounts(base.anchored.refitted(moved), "mtm")[0] - value
        row[:] = [np.where(np.isnan(value), 0.0, change)[trades].sum() for trades in members]
    return found


def _fx_moves(currency: str, reporting: Reporting, markets: Markets) -> Floats:
    """A currency's rate into the reporting one, in each market."""

    def dollars(code: str) -> Floats | float:
        return 1.0 if code == "USD" else markets.levels[:, markets.columns[label(fx_key(code))]]

    rates = np.full(len(markets.levels), reporting.rate(currency))
    if reporting.currency and reporting.currency != currency:
        rates[:] = dollars(currency) / dollars(reporting.currency)
    return rates
