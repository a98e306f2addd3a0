"""The book's P&L in scenarios, by refitting every curve and valuing every trade."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from services.errors import UsageError
from services.risk.book import Book
from services.risk.groups import Groups, Reporting, dimensions
from services.risk.scenario_terms import Scenario
from services.risk.scope import Scope
from services.risk.shifts import shifted
from services.risk.snapshot import Snapshot
from services.table import Table


def run_scenarios(
    scope: Scope, scenarios: Sequence[Scenario], by: str | Sequence[str] = "", reporting: str | None = None
) -> Table:
    """A row for each scenario, cell and group. A trade with no value in either market is missing."""
    if not scenarios:
        raise UsageError("there is no scenario to run")
    book = Book.read(scope)
    groups = Groups(scope, book.trades, dimensions(by), Reporting(scope, reporting))
    base = Snapshot.read(scope, book.needs).refitted()
    quoted = scope.rows(
        "SELECT substr(key, 12) AS name FROM curves WHERE run_id = %(run_id)s AND key ^@ 'credit/'"
    )
    names = {*(row.name for row in quoted), *(trade.name for trade in book.trades), *base.names}
    names |= {each.name for each in base.portfolios}
    value = book.amounts(base, "mtm", "pending_cash").sum(axis=0)
    # A stale trade cannot be valued on moved quotes, but a default needs none.
    for row in scope.rows(
        "SELECT booking_id, mtm + pending_cash AS value FROM valued_book WHERE status = 'stale'"
    ):
        value[book.places(row.booking_id)] = row.value
        scope.note("some trades are stale: a default is measured from their last good values")
    records: list[dict[str, Any]] = []
    axes: dict[str, None] = {}
    for scenario in scenarios:
        for sizes, shifts in scenario.cells():
            scope.check_time()
            market = shifted(base, shifts, names, scope.note)
            mtm, pending, cs01, vod = book.amounts(market, "mtm", "pending_cash", "cs01", "vod")
            pnl = mtm + pending - value
            counts = {
                "trades": groups.count(np.ones(len(book))),
                "trades_missing": groups.count(np.isnan(pnl)),
            }
            amounts = {"pnl": groups.total(pnl), "cs01": groups.total(cs01), "vod": groups.total(vod)}
            cell = Table.of(groups.labels | counts | amounts)
            records += ({"scenario": scenario.name, **sizes, **record} for record in cell.records)
            axes |= dict.fromkeys(sizes)
    return Table.of_records(
        " ".join(["scenario", *axes, *groups.labels, "trades trades_missing pnl cs01 vod"]), records
    )
