"""Any view, at any moment, under any filters."""

from collections.abc import Sequence

from services.errors import UsageError
from services.results import BUCKETS, BY_NAME, BY_POINT
from services.risk.moments import Kind
from services.risk.scope import Scope
from services.risk.top_down import note_top_down_trades
from services.table import Table
from services.views import VIEWS


def view(
    scope: Scope,
    name: str,
    *,
    buckets: bool = True,
    newest_first: bool = False,
    trade_id: str | None = None,
    page: tuple[int, int] | None = None,
) -> Table:
    """`page` is an offset and a limit. Without one, the rows stream while the scope lasts."""
    _check_known(name)
    about, (definition, columns) = VIEWS[name], scope.definitions[name]
    conditions = ["run = %(run)s", *_conditions(scope, name, columns, trade_id)]
    if name == "vod_by_entity":
        note_top_down_trades(scope)
    shown = [column for column in columns if buckets or column not in (*BUCKETS, *BY_NAME, *BY_POINT)]
    order = ", ".join(f"{column} {'DESC' * newest_first}" for column in about.order.split())
    query = (
        f"SELECT {', '.join(shown)} FROM ({definition}) v WHERE {' AND '.join(conditions)} ORDER BY {order}"
    )
    parameters = {"run": scope.run.name, "trade_id": trade_id}
    if page:
        return Table(
            shown, scope.rows(f"{query} OFFSET {page[0]:d} LIMIT {page[1]:d}", **parameters), about.brief
        )
    return Table(shown, scope.stream(query, **parameters), about.brief)


def all_runs(scope: Scope) -> Table:
    definition, columns = scope.definitions["runs"]
    rows = scope.rows(f"SELECT * FROM ({definition}) v ORDER BY started_at")
    return Table(columns, rows, VIEWS["runs"].brief)


def describe(scope: Scope, name: str | None = None) -> Table:
    """The database's own comments: a row for each view, or for one view and each of its columns."""
    if name is not None:
        _check_known(name)
    rows = scope.rows(
        """SELECT relname::text AS view, attname::text AS column,
                format_type(atttypid, NULL) AS type, description
            FROM pg_class c JOIN pg_description d ON d.objoid = c.oid AND d.classoid = 'pg_class'::regclass
            LEFT JOIN pg_attribute ON attrelid = c.oid AND attnum = objsubid
            WHERE relkind = 'v' AND relname = ANY(%(views)s) AND relnamespace = (
                SELECT relnamespace FROM pg_class WHERE oid = 'hazardline_revision'::regclass
            ) AND (%(of_one)s OR objsubid = 0) ORDER BY 1, objsubid""",
        of_one=name is not None,
        views=[name] if name else list(VIEWS),
    )
    return Table(["view", "column", "type", "description"], rows)


def _check_known(name: str) -> None:
    if name not in VIEWS:
        raise UsageError(f"unknown view {name!r}: expected one of {', '.join(VIEWS)}")


def _conditions(scope: Scope, name: str, columns: Sequence[str], trade_id: str | None) -> list[str]:
    about, is_past = VIEWS[name], scope.moment.kind is not Kind.NOW
    asked = [*(() if about.of_trades else scope.selection.filters), *["trade_id"] * (trade_id is not None)]
    if lacking := [column for column in asked if column not in columns]:
        raise UsageError(f"the view {name} has no {lacking[0]} to filter by")
    if trade_id is not None:
        scope.check_known("trade", trade_id)
    if is_past and not about.has_past:
        raise UsageError(f"the view {name} has no event times, so it cannot be read as of one")
    conditions = [] if about.of_trades else [scope.matches()]
    conditions += ["trade_id = %(trade_id)s"] * (trade_id is not None)
    if is_past and about.dated_by:
        conditions += [f"{about.dated_by} <= %(time)s", *["date <= %(date)s"] * ("date" in columns)]
    return conditions
