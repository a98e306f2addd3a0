"""What the commands that question the risk database share: the selection, the database and the output."""

import inspect
import logging
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from services.cli import options as o
from services.cli.outputs import print_table
from services.cli.signatures import Command, with_flags
from services.output import Format
from services.risk.parameters import MEANING
from services.risk.selection import FILTERS, Selection
from services.table import INCOMPLETE, Table

log = logging.getLogger(__name__)


def flag(parameter: str, metavar: str) -> Any:
    """For a parameter that the HTTP routes have too."""
    return typer.Option(metavar=metavar, help=MEANING[parameter])


def switch(parameter: str) -> Any:
    return typer.Option(f"--{parameter.replace('_', '-')}", help=MEANING[parameter])


Reporting = Annotated[str | None, typer.Option("--in", metavar="CURRENCY", help=MEANING["in"])]
Top = Annotated[int | None, flag("top", "N")]
By = Annotated[str, flag("by", "COLUMNS")]


def selector(kind: Any, metavar: str, text: str) -> Any:
    return Annotated[kind, typer.Option(metavar=metavar, help=text, rich_help_panel="Selection")]


_FLAGS: dict[str, tuple[Any, Any]] = {
    "run": (selector(str, "NAME", MEANING["run"]), "live"),
    "as_of": (selector(str | None, "WHEN", MEANING["as_of"]), None),
    **{
        name: (selector(list[str] | None, name.upper(), f"Only this {name}. Repeat it for more."), None)
        for name in FILTERS
    },
    "output": (o.OutputFormat, Format.TABLE),
    "columns": (o.Columns, None),
    "database_url": (o.DatabaseUrl, None),
    "home": (o.Home, None),
}


def asks(question: Callable[..., Table]) -> Command:
    """Make a command of a function that takes a `scope` and returns a table.

    The function's own `output`, `columns` or `buckets`, if it has them, also shape what is printed.
    """
    own = inspect.signature(question).parameters

    @wraps(question)
    def command(**arguments: Any) -> None:
        from services.risk.scope import open_scope

        flags = {name: arguments[name] if name in own else arguments.pop(name) for name in _FLAGS}
        selection = Selection(flags["run"], flags["as_of"], **{name: flags[name] or () for name in FILTERS})
        with (
            o.database_at(flags["database_url"], flags["home"]) as database,
            open_scope(database, selection) as scope,
        ):
            table = question(scope, **arguments)
            print_table(table, flags["output"], flags["columns"], buckets=arguments.get("buckets", False))
            if scope.is_empty:
                scope.note(f"the run {scope.run.name!r} is empty: see `runs list`, and give --run")
        for note in scope.notes:
            log.warning("%s", note)
        if table.incomplete:
            log.warning(INCOMPLETE)
            raise typer.Exit(1)

    return with_flags(
        command, question, "scope", {name: each for name, each in _FLAGS.items() if name not in own}
    )
