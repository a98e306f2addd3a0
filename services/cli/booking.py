"""`trades load`, `portfolios load` and `names load`."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from services.bookings import Action, Subject
from services.cli import options as o

log = logging.getLogger(__name__)


def _group(name: str, subject: Subject, text: str) -> typer.Typer:
    group = typer.Typer(name=name, help=text, no_args_is_help=True)

    @group.command()
    def load(
        file: Annotated[Path, typer.Argument(help="A CSV file. Rows may carry an action and a time.")],
        zone: o.Zone = o.ZONE,
        cutoff: o.Cutoff = o.CUTOFF,
        database_url: o.DatabaseUrl = None,
        home: o.Home = None,
    ) -> None:
        """Book, amend or cancel each row. Loading a file twice changes nothing."""
        from services.cli.inputs import report
        from services.ingest.changes import read_changes
        from services.store.database import watched_transaction
        from services.store.outbox import load_changes, stream_clock

        with o.database_at(database_url, home) as database, database.connect() as connection:
            with connection.begin():
                clock = stream_clock(connection) or o.day_clock(zone, cutoff)
            changes, rejections = read_changes(file, subject, clock)
            with watched_transaction(connection, idle_seconds=120):
                book = load_changes(connection, changes, clock)
        rejections += book.rejections
        report(rejections)
        for booking in book.overtaken:
            log.warning("%r: this file replaces the change scheduled for %s", booking.key, booking.time)
        actions = [booking.action for booking in book.added if not booking.implied]
        counts = *map(actions.count, Action), book.unchanged, len(rejections)
        log.info("%s: %d booked, %d amended, %d cancelled, %d unchanged, %d rejected", name, *counts)
        if book.now and (later := sum(booking.effective_date > book.open_date for booking in book.added)):
            log.info("%d changes wait for a date after the stream's, %s", later, book.open_date)
        raise typer.Exit(1 if rejections else 0)

    return group


GROUPS = (
    _group("trades", Subject.TRADE, "Load the book."),
    _group("portfolios", Subject.CONSTITUENT, "Load the weights of portfolios."),
    _group("names", Subject.NAME, "Load each curve's entity, seniority and sector."),
)
