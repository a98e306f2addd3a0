"""What the book holds: totals, and the largest losses on default."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from services.output import tenor_order
from services.results import NAME_AMOUNTS
from services.risk.groups import Groups, Reporting, dimensions
from services.risk.parameters import ENTITIES, check_top
from services.risk.scope import Scope
from services.store.exposures import OF_ONE_TRADE
from services.store.tables import EXPOSURE_COUNTS, EXPOSURE_SUMS
from services.table import Table

COUNTS = ("trades", "trades_missing", "trades_stale", "trades_incomplete", "trades_on_old_quotes")
_BRIEF = "trades trades_missing trades_stale notional mtm cs01 ir01 theta vod"
_ONLY_IN_TRADES = frozenset({"counterparty", "trade_id"})
_SUMMED = (*EXPOSURE_COUNTS, *EXPOSURE_SUMS)
_HOLDERS = ("name", "currency", "book", "product")
_SHARED = f"{', '.join(_HOLDERS)}, cs01_by_tenor, hedges"
_OF_ONE_LINE = {**dict.fromkeys(EXPOSURE_COUNTS, "0"), "notional": "delta", **{n: n for n in NAME_AMOUNTS}}
_OF_LINES = f"""
    SELECT {", ".join(_OF_ONE_LINE.get(name, "NULL") for name in _SUMMED)}, {_SHARED},
        NULL, 0, tenors, trade_id, counterparty, status = 'stale'
    FROM name_lines"""
_OF_TRADES = f"""(
    SELECT {", ".join(f"{OF_ONE_TRADE[name]} AS {name}" for name in _SUMMED)}, {_SHARED}, oldest_quote_time,
        booking_id AS booking_ids, CASE WHEN lines IS NULL THEN tenors END AS tenors, trade_id, counterparty,
        false AS is_stale_line
    FROM valued_book UNION ALL {_OF_LINES}
)"""


def totals(
    scope: Scope, by: str | Sequence[str] = "book", reporting: str | None = None, top: int | None = None
) -> Table:
    """Sums by any of book, entity, sector, counterparty, name, product, currency and tenor.

    `top` keeps the groups with the most CS01 either way, added over their tenors if it is by tenor.
    """
    check_top(top)
    chosen, currency = dimensions(by, "tenor"), Reporting(scope, reporting)
    outer = [name for name in chosen if name != "tenor"]
    rows = sums(scope, outer)
    groups = Groups(scope, rows, outer, currency)
    counts = {name: groups.count([getattr(row, name) for row in rows]) for name in COUNTS}
    if "tenor" in chosen:
        return _by_tenor(scope, groups, counts, outer, currency, top)
    amounts = {name: groups.total([getattr(row, name) for row in rows]) for name in EXPOSURE_SUMS}
    table = Table.of(groups.labels | counts | amounts, " ".join([*groups.labels, _BRIEF]))
    return _largest(table, [abs(cs01 or 0) for cs01 in amounts["cs01"]], top) if top else table


def default_exposures(
    scope: Scope, reporting: str | None = None, top: int | None = ENTITIES, *, zero_recovery: bool = False
) -> Table:
    """The entities whose default would lose most. Those with trades that have no value are always listed."""
    check_top(top)
    rows = sums(scope, ["entity"])
    groups = Groups(scope, rows, ["entity"], Reporting(scope, reporting))
    counts = {name: groups.count([getattr(row, name) for row in rows]) for name in COUNTS[:3]}
    amounts = {
        name: groups.total([getattr(row, name) for row in rows]) for name in ("notional", "vod", "vod_zero")
    }
    curves = defaultdict(list)
    for group, row in zip(groups.of.tolist(), rows, strict=True):
        curves[group].append(row.name)
    names = {"names": [sorted(set(curves[group])) for group in range(len(groups))]}
    table = Table.of(groups.labels | counts | amounts | names, " ".join([*groups.labels, *counts, *amounts]))
    if len(set(groups.labels["currency"])) > 1:
        scope.note(
            "amounts in different currencies are ranked as they are: give a reporting currency to add them"
        )
    losses = [-(vod or 0) for vod in amounts["vod_zero" if zero_recovery else "vod"]]
    return _largest(table, losses, top or len(losses), always=counts["trades_missing"])


def sums(scope: Scope, by: Sequence[str], trade_ids: Sequence[str] = ()) -> list[Any]:
    """Rows that `Groups` can add up by those dimensions. By `trade_id`, they may be of some trades only."""
    columns = _stored_columns(by)
    old = "oldest_quote_time < %(time)s::timestamptz - (SELECT max_quote_age FROM run_state)"
    added = ", ".join(f"sum({name}) AS {name}" for name in (*COUNTS[:-1], *EXPOSURE_SUMS, "booking_ids"))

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
        SELECT {", ".join(_SUMMED)}, {_SHARED}, oldest_quote_time, booking_ids, tenors,
            NULL AS trade_id, NULL AS counterparty, false AS is_stale_line
        FROM exposures WHERE run_id = %(run_id)s AND trades > 0 AND {scope.matches()} UNION ALL {_OF_LINES}
    )"""


def _by_tenor(
    scope: Scope,
    outer: Groups,
    counts: dict[str, list[int]],
    by: list[str],
    currency: Reporting,
    top: int | None,
) -> Table:
    """Counts are those of the whole group. One that has trades and no bucket keeps a row with no tenor."""
    names = None
    if top and {"name", "currency"} <= set(by) <= set(_HOLDERS):
        # Each group is one curve's, so the database can rank them, and only those shown are read.
        lacking = [
            name for name, count in zip(outer.labels["name"], counts["trades_missing"], strict=True) if count
        ]
        names = [*(row.name for row in largest_names(scope, by, currency, top)), *lacking]
    rows = buckets(scope, by, names)
    groups = Groups(scope, rows, ["tenor", *by], currency)
    found = defaultdict(list)
    amounts = (groups.total([getattr(row, name) for row in rows]) for name in ("cs01", "hedge"))
    for (tenor, *key), cs01, hedge in zip(groups.keys, *amounts, strict=True):
        found[tuple(key)].append((tenor, cs01, hedge))
    gross = [sum(abs(cs01) for _, cs01, _ in found[key]) for key in outer.keys]
    order = _ranked(gross, top, counts["trades_missing"]) if top else range(len(outer))
    lines = [
        (
            *(column[i] for column in outer.labels.values()),
            *bucket,
            *(counts[name][i] for name in COUNTS[1:3]),
        )
        for i in order
        for bucket in sorted(found[outer.keys[i]], key=lambda bucket: tenor_order(bucket[0]))
        or [(None, None, None)] * bool(counts["trades_missing"][i])
    ]
    columns = [*outer.labels, "tenor", "cs01", "hedge", *COUNTS[1:3]]
    return Table(columns, lines, incomplete=any(counts["trades_missing"]))


def _largest(table: Table, sizes: Sequence[float], top: int, always: Sequence[int] = ()) -> Table:
    rows = list(table.rows)
    return Table(table.columns, [rows[i] for i in _ranked(sizes, top, always)], table.brief, table.incomplete)


def _ranked(sizes: Sequence[float], top: int, always: Sequence[int] = ()) -> list[int]:
    order = sorted(range(len(sizes)), key=lambda index: -sizes[index])
    return order[:top] + [index for index in order[top:] if always and always[index]]
