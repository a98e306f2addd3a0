"""Runs: the live one, and named replays."""

import time
from datetime import date, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from services.errors import RecordError, UsageError
from services.ingest.records import printable, read_text
from services.store.tables import (
    LIVE,
    OF_A_RUN,
    bookings,
    curves,
    exposures,
    progress,
    runs,
    valuation_closes,
    valuations,
)

_RUN_LOCKS = 0x48415A02  # also in the view `runs`

_DISOWNED = "disowned"
_FROM_ANOTHER_LOG = (
    "the live results came from another curves topic, or from one with other partitions: "
    "check the broker and the topic prefix, or run `hazardline rebuild` to follow this one"
)
_AFTER_A_LOSS = (
    "Kafka has lost records that the live results rest on: make new topics under another prefix, "
    "run `hazardline rebuild`, and publish every default and quote again"
)


class Origin(NamedTuple):
    """What a replay is made from. Each input has a `name`, `contents`, `format` and `sha256`.

    One that grows, as the live log and the live bookings do, also says where it `ends`.
    """

    version: str
    inputs: list[dict[str, Any]]
    settings: dict[str, Any]

    def differences(self, other: "Origin") -> list[str]:
        """A file that has only been renamed is the same."""
        ours, theirs = ({"version": each.version, **each.settings} for each in (self, other))
        found = [
            f"{name} {ours.get(name, 'unset')} and {theirs.get(name, 'unset')}"
            for name in ours | theirs
            if ours.get(name) != theirs.get(name)
        ]
        every = dict.fromkeys(each["contents"] for each in self.inputs + other.inputs)
        return found + [f"other {kind}" for kind in every if self._hashes(kind) != other._hashes(kind)]

    def ends(self, name: str) -> Any:
        return next((each.get("ends") for each in self.inputs if each["name"] == name), None)

    def _hashes(self, contents: str) -> list[str]:
        return [each["sha256"] for each in self.inputs if each["contents"] == contents]


class Run(NamedTuple):
    """`passes` is how many a replay has committed."""

    id: int
    name: str
    finished: bool
    origin: Origin
    passes: int

    @property
    def is_partial(self) -> bool:
        return self.id != LIVE and not self.finished


def find_run(connection: sa.Connection, name: str) -> Run | None:
    passes = sa.select(sa.func.max(progress.c.curve_offset)).where(progress.c.run_id == runs.c.id)
    query = sa.select(runs, passes.scalar_subquery().label("passes")).where(runs.c.name == printable(name))
    if not (row := connection.execute(query).first()):
        return None
    origin = Origin(row.version, row.inputs, row.settings)
    return Run(row.id, name, bool(row.finished_at), origin, row.passes or 0)


def run_named(connection: sa.Connection, name: str) -> Run:
    if not (run := find_run(connection, name)):
        known = connection.scalars(sa.select(runs.c.name).order_by(runs.c.id))
        raise UsageError(f"unknown run {name!r}: the database has {', '.join(known)}")
    return run


def claim_run(connection: sa.Connection, name: str) -> Run | None:
    """Become the only writer under a name, for as long as the connection lasts."""
    try:
        if read_text("the run's name", name) != name or not name:
            raise RecordError("the run's name is empty, or begins or ends with a space")
    except RecordError as error:
        raise UsageError(str(error)) from None
    if name == "live":
        raise UsageError("the run 'live' belongs to the services: no command replays into it or deletes it")
    # The server ends the last command's session a moment after that command has gone.
    for _ in range(20):
        if connection.scalar(sa.select(sa.func.pg_try_advisory_lock(_RUN_LOCKS, sa.func.hashtext(name)))):
            return find_run(connection, name)
        time.sleep(0.025)
    raise UsageError(f"another command is writing the run {name!r}")


def add_run(connection: sa.Connection, name: str, origin: Origin, max_quote_age: timedelta) -> Run:
    documents = {key: sa.cast(getattr(origin, key), JSONB) for key in ("inputs", "settings")}
    insert = sa.insert(runs).values(
        name=name, max_quote_age=max_quote_age, version=origin.version, **documents
    )
    return Run(connection.execute(insert.returning(runs.c.id)).scalar_one(), name, False, origin, 0)


def delete_run(connection: sa.Connection, run: Run) -> None:
    """One that this connection has claimed."""
    for table in OF_A_RUN:
        connection.execute(sa.delete(table).where(table.c.run_id == run.id))
    connection.execute(sa.delete(runs).where(runs.c.id == run.id))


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
        raise UsageError(_AFTER_A_LOSS if run.log_id == _DISOWNED else _FROM_ANOTHER_LOG)
    sealed = run.sealed_date if run.log_id == log_id else last_live_close(connection)
    changes = {"log_id": log_id, "sealed_date": sealed, "max_quote_age": max_quote_age}
    connection.execute(sa.update(runs).where(live).values(changes))
    return sealed


def disown_log(connection: sa.Connection) -> None:
    """No worker follows the live run's log again until a rebuild."""
    connection.execute(sa.update(runs).where(runs.c.id == LIVE).values(log_id=_DISOWNED))


def has_disowned_log(connection: sa.Connection) -> bool:
    return bool(connection.scalar(sa.select(runs.c.log_id == _DISOWNED).where(runs.c.id == LIVE)))


def last_live_close(connection: sa.Connection) -> date | None:
    query = sa.select(sa.func.max(valuation_closes.c.date)).where(valuation_closes.c.run_id == LIVE)
    last: date | None = connection.scalar(query)
    return last


def empty_live_results(connection: sa.Connection, *, with_history: bool = False) -> None:
    """Forget current values and offsets, and if asked everything else but the bookings."""
    results = [table for table in OF_A_RUN if table is not bookings]
    for table in results if with_history else (progress, valuations, exposures, curves):
        connection.execute(sa.delete(table).where(table.c.run_id == LIVE))
    if with_history:
        connection.execute(sa.update(runs).where(runs.c.id == LIVE).values(sealed_date=None))
