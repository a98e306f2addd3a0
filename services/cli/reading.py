"""`query` and `sql`."""

from typing import Annotated

import typer

from services.cli import options as o
from services.cli.output import Format, print_rows
from services.views import VIEWS


def query(
    view: Annotated[str, typer.Argument(help=f"One of {', '.join(VIEWS)}.")],
    run: Annotated[str, typer.Option(help="The run to read.")] = "live",
    output: o.OutputFormat = Format.TABLE,
    buckets: o.Buckets = False,
    columns: o.Columns = None,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """Print a view of the risk database."""
    from services.store.queries import read_view

    with o.database_at(database_url, home) as database, read_view(database, view, run) as (names, rows):
        print_rows(names, rows, output, buckets=buckets, chosen=columns, brief=VIEWS[view].brief)


def sql(
    statement: Annotated[str, typer.Argument(help="One statement. It cannot change anything.")],
    output: o.OutputFormat = Format.TABLE,
    buckets: o.Buckets = False,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """Run a SELECT on the risk database. Every view has a `run` column."""
    from services.store.queries import run_sql

    with o.database_at(database_url, home) as database, run_sql(database, statement) as (names, rows):
        print_rows(names, rows, output, buckets=buckets)
