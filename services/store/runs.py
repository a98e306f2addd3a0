"""Runs: the live one, and named replays."""

from datetime import timedelta

import sqlalchemy as sa

from services.errors import RecordError, UsageError
from services.ingest.records import read_text
from services.store.tables import LIVE, OF_A_RUN, curves, progress, runs, valuations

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


def prepare_live_run(connection: sa.Connection, log_id: str, max_quote_age: timedelta) -> None:
    """Offsets mean nothing in another log, so refuse one that is not the log that was followed so far."""
    live = runs.c.id == LIVE
    followed = connection.scalar(sa.select(runs.c.log_id).where(live).with_for_update())
    started = connection.scalar(sa.select(sa.func.count()).where(progress.c.run_id == LIVE))
    if started and followed != log_id:
        raise UsageError(
            "the live results came from another curves topic, or from one with other partitions: "
            "check the broker and the topic prefix, or run `hazardline rebuild` to follow this one"
        )
    connection.execute(sa.update(runs).where(live).values(log_id=log_id, max_quote_age=max_quote_age))


def empty_live_results(connection: sa.Connection) -> None:
    """Forget current values and offsets. Bookings, history and closes stay."""
    for table in (progress, valuations, curves):
        connection.execute(sa.delete(table).where(table.c.run_id == LIVE))
