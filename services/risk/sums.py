"""The book's amounts, added up by the database: from its stored sums, or else from the trades."""

from collections.abc import Sequence
from typing import Any

from services.results import NAME_AMOUNTS, SUMMED
from services.risk.groups import TRADE_COUNTS, Reporting
from services.risk.scope import Scope
from services.store.exposures import OF_ONE_TRADE
from services.store.tables import EXPOSURE_COUNTS

COUNTS = (*TRADE_COUNTS, "trades_incomplete", "trades_on_old_quotes")
_ONLY_IN_TRADES = frozenset({"counterparty", "trade_id"})
_ADDED_UP = (*EXPOSURE_COUNTS, *SUMMED)
HOLDERS = ("name", "currency", "book", "product")
_SHARED = f"{', '.join(HOLDERS)}, cs01_by_tenor, hedges"
_OF_ONE_LINE = {**dict.fromkeys(EXPOSURE_COUNTS, "0"), "notional": "delta", **{n: n for n in NAME_AMOUNTS}}
_OF_LINES = f"""
    SELECT {", ".join(_OF_ONE_LINE.get(name, "NULL") for name in _ADDED_UP)}, {_SHARED},
        NULL, 0, tenors, trade_id, counterparty, status = 'stale'
    FROM name_lines"""
_OF_TRADES = f"""(
    SELECT {", ".join(f"{OF_ONE_TRADE[name]} AS {name}" for name in _ADDED_UP)}, {_SHARED}, oldest_quote_time,
        booking_id AS booking_ids, CASE WHEN lines IS NULL THEN tenors END AS tenors, trade_id, counterparty,
        false AS is_stale_line
    FROM valued_book UNION ALL {_OF_LINES}
)"""


def sums(scope: Scope, by: Sequence[str], trade_ids: Sequence[str] = ()) -> list[Any]:
    """Rows that `Groups` can add up by those dimensions. By `trade_id`, they may be of some trades only."""
    columns = _stored_columns(by)
    old = "oldest_quote_time < %(time)s::timestamptz - (SELECT max_quote_age FROM run_state)"
    added = ", ".join(f"sum({name}) AS {name}" for name in (*COUNTS[:-1], *SUMMED, "booking_ids"))

    def read(source: str) -> list[Any]:
        rows = scope.rows(
            f"""SELECT {columns}, {added}, bool_or(is_stale_line) AS has_stale_lines,
                coalesce(sum(trades_quoted) FILTER (WHERE {old}), 0) AS trades_on_old_quotes
            FROM {source} p WHERE {"trade_id = ANY(%(ids)s)" if trade_ids else "true"} GROUP BY {columns}""",
            ids=list(trade_ids),
        )
        if any(row.has_stale_lines for row in rows):
            scope.note("some trades on portfolios are stale, and so is their risk by name")
        return rows

    if scope.in_step is None and _ONLY_IN_TRADES.isdisjoint(by):
        rows = read(_stored(scope))
        scope.in_step = scope.covers_the_book(rows)
        if scope.in_step:
            return rows
    return read(_source(scope, by))


def buckets(scope: Scope, by: Sequence[str], names: Sequence[str] | None = None) -> list[Any]:
    """Likewise by tenor, with `cs01` and `hedge`: of all names, or of some."""
    columns = _stored_columns(by)
    return scope.rows(
        f"""SELECT {columns}, tenor, sum(cs01) AS cs01, sum(hedge) AS hedge FROM (
                SELECT {columns}, unnest(string_to_array(tenors, ',')) AS tenor,
                    unnest(cs01_by_tenor) AS cs01,
                    unnest(hedges) AS hedge
                FROM {_source(scope, by)} p
                WHERE tenors IS NOT NULL AND {"true" if names is None else "name = ANY(%(names)s)"}
            ) each GROUP BY {columns}, tenor""",
        names=list(names or ()),
    )


def largest_names(scope: Scope, by: Sequence[str], currency: Reporting, top: int) -> list[Any]:
    """The groups with the most `gross_cs01`: their buckets' sizes, added up."""
    columns = _stored_columns(by)
    rows = scope.rows(f"""
        SELECT {columns}, sum(abs(cs01)) AS gross_cs01 FROM (
            SELECT {columns}, sum(cs01) AS cs01 FROM (
                SELECT {columns}, unnest(string_to_array(tenors, ',')) AS tenor, unnest(cs01_by_tenor) AS cs01
                FROM {_source(scope, by)} p WHERE tenors IS NOT NULL
            ) each GROUP BY {columns}, tenor
        ) by_tenor GROUP BY {columns} ORDER BY {columns}""")
    return sorted(rows, key=lambda row: -row.gross_cs01 * currency.rate(row.currency))[:top]


def _stored_columns(by: Sequence[str]) -> str:
    return ", ".join(
        dict.fromkeys(["name" if name in ("entity", "sector") else name for name in (*by, "currency")])
    )


def _source(scope: Scope, by: Sequence[str]) -> str:
    """The stored sums where `sums` has found that they serve, and otherwise the trades themselves."""
    return _stored(scope) if scope.in_step and _ONLY_IN_TRADES.isdisjoint(by) else _OF_TRADES


def _stored(scope: Scope) -> str:
    return f"""(
        SELECT {", ".join(_ADDED_UP)}, {_SHARED}, oldest_quote_time, booking_ids, tenors,
            NULL AS trade_id, NULL AS counterparty, false AS is_stale_line
        FROM exposures WHERE run_id = %(run_id)s AND trades > 0 AND {scope.matches()} UNION ALL {_OF_LINES}
    )"""
