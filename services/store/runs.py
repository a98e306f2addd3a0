"""Runs: the live one, and named replays."""

from datetime import date, timedelta

import sqlalchemy as sa

from services.errors import RecordError, UsageError
from services.ingest.records import read_text
from services.store.tables import (
    LIVE,
    OF_A_RUN,
    bookings,
    curves,
    progress,
    runs,
    valuation_closes,
    valuations,
)

_RUN_LOCKS = 0x48415A02


def start_run(connection: sa.Connection, name: str, max_quote_age: timedelta, replace: bool) -> int:
    """A new run, locked for this connection. One that never finished is replaced without asking."""
    try:
        if read_text("the run's name", name) != name or not name:
            raise RecordError("the run's name is empty, or begins or ends with a space")
    except RecordError as error:
        raise UsageError(str(error)) from None
    if name == "live":
        raise UsageError("the run 'live' belongs to the services: choose another name")
    if not connection.scalar(sa.select(sa.func.pg_try_advisory_lock(_RUN_LOCKS, sa.func.hashtext(name)))):
        raise UsageError(f"another command is writing the run {name!r}")
    if old := connection.execute(sa.select(runs).where(runs.c.name == name)).first():
        if old.finished_at and not replace:
            raise UsageError(f"the run {name!r} exists: choose another name, or give --replace")
        for table in OF_A_RUN:
            connection.execute(sa.delete(table).where(table.c.run_id == old.id))
        connection.execute(sa.delete(runs).where(runs.c.id == old.id))
    insert = sa.insert(runs).values(name=name, max_quote_age=max_quote_age).returning(runs.c.id)
    return int(connection.execute(insert).scalar_one())


def finish_run(connection: sa.Connection, run_id: int) -> None:
    connection.execute(sa.update(runs).where(runs.c.id == run_id).values(finished_at=sa.func.now()))


def prepare_live_run(connection: sa.Connection, log_id: str, max_quote_age: timedelta) -> date | None:
    """Offsets mean nothing in another log, so one is followed only after a rebuild.

    Returns the sealed date: the last close that came from an earlier log, and that this one may not rewrite.
    """
    live = runs.c.id == LIVE
    run = connection.execute(sa.select(runs).where(live).with_for_update()).one()
    if run.log_id != log_id and connection.scalar(
        sa.select(sa.func.count()).where(progress.c.run_id == LIVE)
    ):
        raise UsageError(
            "the live results came from another curves topic, or from one with other partitions: "
            "check the broker and the topic prefix, or run `hazardline rebuild` to follow this one"
        )
    sealed = run.sealed_date if run.log_id == log_id else last_live_close(connection)
    changes = {"log_id": log_id, "sealed_date": sealed, "max_quote_age": max_quote_age}
    connection.execute(sa.update(runs).where(live).values(changes))
    return sealed


def last_live_close(connection: sa.Connection) -> date | None:
    query = sa.select(sa.func.max(valuation_closes.c.date)).where(valuation_closes.c.run_id == LIVE)
    last: date | None = connection.scalar(query)
    return last


def empty_live_results(connection: sa.Connection, *, with_history: bool = False) -> None:
    """Forget current values and offsets, and if asked everything else but the bookings."""
    results = [table for table in OF_A_RUN if table is not bookings]
    for table in results if with_history else (progress, valuations, curves):
        connection.execute(sa.delete(table).where(table.c.run_id == LIVE))
    if with_history:
        connection.execute(sa.update(runs).where(runs.c.id == LIVE).values(sealed_date=None))
