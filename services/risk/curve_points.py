"""One credit curve as spreads, hazard rates and survival: at a moment, or over the days before it."""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from schemas import CreditCurve
from services.curve_objects import fitted_quotes
from services.errors import UsageError
from services.risk.parameters import check_days
from services.risk.scope import Scope
from services.store.archive import decode_message
from services.store.tables import SCHEMA
from services.table import Table

_COLUMNS = "time name currency status tenor maturity spread_bp hazard survival recovery_pct reason"
_DAYS_IN_DETAIL, _MOST_POINTS = 5, 200


def curve_points(scope: Scope, days: int = 0) -> Table:
    """A row for each pillar of the chosen names. A curve with no fit has one row, with its reason.

    With `days`, also at the closes of that many days, and within the last five. Each is thinned to 200 times.
    """
    check_days("days", days, least=0)
    if not scope.selection.name:
        raise UsageError("there is no curve to show: choose a name")
    if lacking := [column for column in scope.selection.filters if column not in ("name", "currency")]:
        raise UsageError(f"a curve has no {lacking[0]} to filter by")
    chosen = "starts_with(key, 'credit/') AND substr(key, 12) = ANY(%(name)s)"
    if scope.selection.currency:
        chosen += " AND substr(key, 8, 3) = ANY(%(currency)s)"
    rows = scope.rows(f"SELECT key, time, message FROM curves WHERE run_id = %(run_id)s AND {chosen}")
    found = {(row.key, row.time): row.message for row in rows}
    for table, reach in (("closes", days), ("history", min(days, _DAYS_IN_DETAIL))) if days else ():
        for key in [row.key for row in rows]:
            found |= {
                (key, row.time): row.message for row in scope.rows(_thinned(table), key=key, reach=reach)
            }
    records = [
        point for (_, time), text in sorted(found.items()) for point in _points(time, decode_message(text))
    ]
    return Table.of_records(_COLUMNS, records)


def _thinned(table: str) -> str:
    return f"""
        SELECT time, message FROM (
            SELECT time, message, row_number() OVER (ORDER BY time DESC) - 1 AS place,
                count(*) OVER () AS total
            FROM generate_series(0, %(reach)s::integer) back, LATERAL (
                SELECT time, message FROM {SCHEMA}.curve_{table}
                WHERE run_id = %(run_id)s AND date = %(date)s::date - back
                    AND key = %(key)s AND time <= %(time)s
                OFFSET 0
            ) of_the_day
        ) numbered WHERE place %% (1 + (total - 1) / {_MOST_POINTS}) = 0"""


def _points(time: datetime, curve: object) -> Iterator[dict[str, Any]]:
    assert isinstance(curve, CreditCurve)
    about = {name: getattr(curve, name) for name in ("name", "currency", "status", "recovery_pct", "reason")}
    about["time"] = time
    if not curve.hazards:
        yield about
    start, exposure = curve.date, 0.0
    for quote, spread, hazard in zip(fitted_quotes(curve), curve.spreads_bp, curve.hazards, strict=True):
        assert quote.maturity
        exposure, start = exposure + hazard * (quote.maturity - start).days / 365, quote.maturity
        point = {
            "tenor": quote.tenor,
            "maturity": quote.maturity,
            "spread_bp": spread,
            "hazard": hazard + 0.0,
        }
        yield about | point | {"survival": math.exp(min(-exposure, 700))}
