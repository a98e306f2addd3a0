"""`runs list`, `runs delete` and `runs compare`."""

import logging
from datetime import date
from typing import Annotated

import typer

from services.cli import options as o
from services.cli.outputs import print_table
from services.counts import counted
from services.errors import UsageError
from services.output import Format, print_rows
from services.risk.selection import Selection, listed

log = logging.getLogger(__name__)

group = typer.Typer(name="runs", help="List, delete and compare runs.", no_args_is_help=True)


@group.command("list")
def list_runs(
    output: o.OutputFormat = Format.TABLE,
    columns: o.Columns = None,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """List the runs. JSON adds each one's settings, and its inputs with their hashes."""
    from services.risk.browsing import all_runs
    from services.risk.scope import open_scope

    with o.database_at(database_url, home) as database, open_scope(database, Selection()) as scope:
        table = all_runs(scope)
    print_table(table, output, columns)


@group.command()
def delete(
    names: Annotated[list[str], typer.Argument(help="The runs to delete.")],
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """Delete replays with all their results: all those named, or none."""
    from services.store import runs

    with o.database_at(database_url, home) as database, database.connect() as connection, connection.begin():
        for name in dict.fromkeys(names):
            runs.delete_run(connection, runs.claim_run(connection, name) or runs.run_named(connection, name))
    log.info("deleted %s", ", ".join(dict.fromkeys(names)))


@group.command()
def compare(
    a: Annotated[str, typer.Argument(help="A run.")],
    b: Annotated[str, typer.Argument(help="Another, whose values less A's are the differences.")],
    start: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help="The first date to compare.")
    ] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="DATE", help="The last date to compare.")] = None,
    measures: Annotated[
        str | None,
        typer.Option(
            "--measures",
            metavar="MEASURES",
            help="What to compare, such as mtm,hedges,curves. By default, all.",
        ),
    ] = None,
    tolerance: Annotated[
        float, typer.Option(metavar="AMOUNT", min=0, help="The largest difference to let pass.")
    ] = 0,
    output: o.OutputFormat = Format.TABLE,
    columns: o.Columns = None,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """Show where two runs differ, on the dates that both have. The exit status is 1 if they do."""
    from services.store import comparison, runs

    chosen = listed(measures) or list(comparison.COMPARED)
    if unknown := [name for name in chosen if name not in comparison.COMPARED]:
        raise UsageError(f"unknown measure {unknown[0]!r}: expected some of {', '.join(comparison.COMPARED)}")
    if not tolerance < float("inf"):
        raise UsageError(f"--tolerance is {tolerance}: expected a finite number")
    first = date.min if start is None else o.day("--from", start)
    last = date.max if end is None else o.day("--to", end)
    if first > last:
        raise UsageError(f"--from is {first}, which is after --to, {last}")
    with o.database_at(database_url, home) as database, database.connect() as connection:
        connection.execution_options(isolation_level="REPEATABLE READ")
        one, other = runs.run_named(connection, a), runs.run_named(connection, b)
        ours, theirs = (
            {day for day in comparison.dates_of(connection, run) if first <= day <= last}
            for run in (one, other)
        )
        if not (shared := sorted(ours & theirs)):
            raise UsageError(f"the runs {a!r} and {b!r} have no date in common")
        result = comparison.differences(connection, one, other, shared, chosen, tolerance)
        headings, rows = list(result.keys()), result.all()
    print_rows(headings, rows, output, chosen=columns, rounded=False)
    if one.origin.version and other.origin.version and (causes := one.origin.differences(other.origin)):
        log.info("they were made with %s", "; ".join(causes))
    for run, alone in ((one, ours - theirs), (other, theirs - ours)):
        if run.is_partial:
            log.warning("the run %r has not finished", run.name)
        if alone:
            log.warning(
                "%s in %r alone, and not compared", counted(len(alone), "date is", "dates are"), run.name
            )
    verdict = (
        f"{len({(row.subject, row.key) for row in rows})} trades or curves differ" if rows else "they agree"
    )
    log.info("%s on the %s from %s to %s", verdict, counted(len(shared), "date"), shared[0], shared[-1])
    raise typer.Exit(1 if rows else 0)
