"""The commands that read what the book holds."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from services.cli import options as o
from services.cli.asking import Reporting, Top, asks, flag, switch
from services.cli.outputs import check_output, print_table
from services.counts import counted
from services.output import Format
from services.risk.parameters import DIMENSIONS, ENTITIES, LIQUID_TENORS, LOT, MEANING, TIME_LIMIT
from services.risk.selection import Selection
from services.table import Table
from services.views import VIEWS

if TYPE_CHECKING:
    from services.risk.scope import Scope

log = logging.getLogger(__name__)

_OneTrade = Annotated[
    str | None, typer.Option(metavar="ID", help=MEANING["trade"], rich_help_panel="Selection")
]


@asks
def query(
    scope: "Scope",
    view: Annotated[str, typer.Argument(help=f"One of {', '.join(VIEWS)}.")],
    trade: _OneTrade = None,
    output: o.OutputFormat = Format.TABLE,
    buckets: o.Buckets = False,
    columns: o.Columns = None,
) -> Table:
    """Print a view of the risk database, now or as of any time."""
    from services.risk import browsing

    return browsing.view(
        scope, view, buckets=buckets or bool(columns) or output is Format.JSON, trade_id=trade
    )


def sql(
    statement: Annotated[str, typer.Argument(help="One statement. It cannot change anything.")],
    output: o.OutputFormat = Format.TABLE,
    buckets: o.Buckets = False,
    columns: o.Columns = None,
    time_limit: o.TimeLimit = TIME_LIMIT,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """Run a SELECT on the risk database. Every view has the column `run`."""
    from services.store.queries import run_sql

    with o.database_at(database_url, home) as database:
        table = run_sql(database, statement, time_limit)
    print_table(table, output, columns, buckets=buckets)


@asks
def totals(
    scope: "Scope",
    by: Annotated[
        str, typer.Option(metavar="COLUMNS", help=f"Some of {', '.join(DIMENSIONS)}, tenor, with commas.")
    ] = "book",
    reporting: Reporting = None,
    top: Top = None,
) -> Table:
    """Add up what the book holds: its value and its risk."""
    from services.risk.totals import totals

    return totals(scope, by, reporting, top)


@asks
def exposures(
    scope: "Scope",
    zero_recovery: Annotated[bool, switch("zero_recovery")] = False,
    reporting: Reporting = None,
    top: Top = ENTITIES,
) -> Table:
    """List the largest losses on default, at expected and at zero recovery."""
    from services.risk.totals import default_exposures

    return default_exposures(scope, reporting, top, zero_recovery=zero_recovery)


@asks
def ticket(
    scope: "Scope",
    tenors: Annotated[str, flag("tenors", "TENORS")] = LIQUID_TENORS,
    lot: Annotated[float, flag("lot", "AMOUNT")] = LOT,
    coupon_bp: Annotated[float | None, flag("coupon_bp", "BP")] = None,
    into: Annotated[str | None, flag("into", "BOOK")] = None,
    top: Top = None,
    reporting: Reporting = None,
    file: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write it as a trades file.")
    ] = None,
) -> Table:
    """Say what to trade to be flat: standard contracts in round lots, their cost, and the risk left."""
    from services.ingest.tables.writers import write_records
    from services.ingest.writing import new_trade_records
    from services.risk.ticket import Rules, as_trades, hedge_ticket

    check_output(file, [])
    table = hedge_ticket(scope, Rules(tenors, lot, coupon_bp, into), top, reporting)
    if file:
        trades = as_trades(scope, table)
        write_records(file, new_trade_records(trades))
        log.info("wrote %s to %s", counted(len(trades), "trade"), file)
    return table


@asks
def trace(
    scope: "Scope",
    trade: Annotated[str | None, typer.Argument(help="A trade's id. By default, every chosen trade.")] = None,
    reporting: Reporting = None,
) -> Table:
    """List the curves and ticks behind a trade's numbers, or behind a total."""
    from services.risk.trace import trace

    return trace(scope, trade, reporting)


@asks
def curve(scope: "Scope", days: Annotated[int, flag("days_back", "N")] = 0) -> Table:
    """Show the spreads, hazard rates and survival probabilities of a --name."""
    from services.risk.curve_points import curve_points

    return curve_points(scope, days)


@asks
def usage(scope: "Scope", top: Top = None) -> Table:
    """Show how much of each limit is used, the fullest first."""
    from services.risk.limits import limit_usage

    return limit_usage(scope, top)


def views(
    view: Annotated[str | None, typer.Argument(help="One view, for its columns.")] = None,
    output: o.OutputFormat = Format.TABLE,
    columns: o.Columns = None,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """Say what each view holds, or what each column of one means."""
    from services.risk.browsing import describe
    from services.risk.scope import open_scope

    with o.database_at(database_url, home) as database, open_scope(database, Selection()) as scope:
        table = describe(scope, view)
    print_table(table, output, columns)
