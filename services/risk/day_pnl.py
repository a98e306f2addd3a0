"""P&L from the stored sums, with no revaluation: through a day, and between two moments."""

import math
from collections import Counter, defaultdict
from datetime import datetime
from typing import Any

from services.counts import counted
from services.risk.groups import Reporting
from services.risk.scope import Scope
from services.store.tables import EXPOSURE_KEY, SCHEMA
from services.table import Table

_KEY = ", ".join(EXPOSURE_KEY)
_MOST_POINTS = 1000
_VALUE = "coalesce(mtm, 0) + coalesce(pending_cash, 0)"


def day_pnl(scope: Scope, reporting: str | None = None) -> Table:
    """From the day's opening up to each interval's end, at the scope's fx rates, in at most 1,000 points.

    A book's trades in a name count only while all have a value.
    """
    opening = scope.timeline.opening(scope.date)
    same = " AND ".join(f"{name} = h.{name}" for name in EXPOSURE_KEY)
    source = (
        f"{SCHEMA}.exposure_closes WHERE date = %(date)s::date - 1 AND run_id = %(run_id)s AND {same}"
        if opening.date != scope.date
        else f"""{SCHEMA}.exposure_history WHERE date = %(date)s AND run_id = %(run_id)s AND {same}
            AND slot <= %(opening)s ORDER BY slot DESC LIMIT 1"""
    )
    # A name that the book did not hold opens at zero, and one that had no value then at NaN.
    level_then = f"SELECT CASE WHEN trades_missing = 0 THEN {_VALUE} + cash ELSE 'NaN' END FROM {source}"
    rows = scope.rows(
        f"""SELECT slot, currency, max(time) AS time, sum(nullif(change, 'NaN')) AS change,
            bool_or(change = 'NaN') AS begins_late
        FROM (
            SELECT slot, currency, time, level - coalesce(previous, ({level_then}), 0) AS change FROM (
                SELECT {_KEY}, slot, time, {_VALUE} + cash AS level,
                    lag({_VALUE} + cash) OVER (PARTITION BY {_KEY} ORDER BY slot) AS previous
                FROM {SCHEMA}.exposure_history
                WHERE run_id = %(run_id)s AND date = %(date)s AND slot <= %(time)s AND trades_missing = 0
                    AND {scope.matches()}
            ) h OFFSET 0
        ) steps GROUP BY slot, currency ORDER BY slot, currency""",
        opening=opening.time,
    )
    (held,) = scope.rows(f"""
        SELECT coalesce(sum(trades), 0) AS trades FROM exposures
        WHERE run_id = %(run_id)s AND trades_missing > 0 AND {scope.matches()}""")
    if held.trades:
        trades = counted(held.trades, "trade")
        scope.note(f"the day's P&L leaves out {trades}, in names where some have no value")
    if begins_late := any(row.begins_late for row in rows):
        scope.note("some names had no value when the day opened, and count from their first")
    points = _running_totals(rows, Reporting(scope, reporting))
    return Table(["time", "currency", "pnl"], points, incomplete=bool(held.trades) or begins_late)


def _running_totals(rows: list[Any], currency: Reporting) -> list[tuple[datetime, str, float]]:
    """Thinned from the end, so that each currency keeps its last."""
    so_far, series = defaultdict[str, float](float), defaultdict[str, dict[datetime, Any]](dict)
    for row in rows:
        code = currency.currency or row.currency
        so_far[code] += (row.change or 0.0) * currency.rate(row.currency)
        time = max(row.time, series[code].get(row.slot, (row.time,))[0])
        series[code][row.slot] = time, code, so_far[code]
    most = _MOST_POINTS // max(len(series), 1)
    return sorted(
        point for each in series.values() for point in list(each.values())[:: -math.ceil(len(each) / most)]
    )


def pnl_between(before: Scope, after: Scope, reporting: str | None) -> dict[str, float]:
    """By currency, without the names in which a book lacks a value at either moment."""
    query = f"""
        SELECT {_KEY}, trades_missing, {_VALUE} AS value, cash FROM exposures
        WHERE run_id = %(run_id)s AND {after.matches()}"""
    old = {row[: len(EXPOSURE_KEY)]: row for row in before.rows(query)}
    earlier, later, pnl = Reporting(before, reporting), Reporting(after, reporting), Counter[str]()
    for row in after.rows(query):
        was = old.get(row[: len(EXPOSURE_KEY)])
        if not row.trades_missing and not (was and was.trades_missing):
            closing = (row.value + row.cash - (was.cash if was else 0)) * later.rate(row.currency)
            pnl[later.currency or row.currency] += closing - (
                was.value * earlier.rate(row.currency) if was else 0
            )
    return dict(pnl)
