"""The bookings table, through which changes to the book reach the revaluation workers."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from typing import Any

import msgspec
import sqlalchemy as sa

from schemas import Trade
from schemas.products import TRADE_TERMS
from schemas.trades import Lane
from services.bookings import REFERENCE_TERMS, Action, Booking, BookingLog, Change, Subject, Terms
from services.bus.topics import route
from services.days import DAY, EPOCH, DayClock
from services.store.database import driver
from services.store.runs import last_live_close
from services.store.tables import LIVE, MANY_ROWS, SCHEMA, TRADE_COLUMNS, bookings, progress

_BOOK_LOCK = 0x48415A01
_TYPES = {
    name: kind
    for kind, names in {
        "int4": "run_id route",
        "int8": "id",
        "text": "subject key action source book product name currency side counterparty lane",
        "bytea": "terms",
        "float8": "notional coupon_bp upfront_paid",
        "date": "effective_date until_date maturity trade_date last_coupon",
        "timestamptz": "time holds_from",
        "bool": "implied",
    }.items()
    for name in names.split()
}
_STARTED = sa.select(progress).where(progress.c.run_id == LIVE, progress.c.date.is_not(None))

_END_EARLIER_BOOKINGS = f"""
UPDATE {SCHEMA}.bookings b SET until_date = later.effective_date, holds_until = later.holds_from,
    valued_until = coalesce(valued_until, %(now)s)
FROM (
    SELECT id, min(effective_date) OVER after AS effective_date, min(holds_from) OVER after AS holds_from
    FROM {SCHEMA}.bookings WHERE run_id = %(run)s AND key = ANY(%(keys)s)
    WINDOW after AS (
        PARTITION BY subject, key ORDER BY id DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )
) later
WHERE b.run_id = %(run)s AND b.id = later.id
    AND (later.effective_date < b.until_date OR later.holds_from < b.holds_until)"""

_RETIRE_ENDED = sa.text(f"""
DELETE FROM {SCHEMA}.valuations v USING {SCHEMA}.progress p, {SCHEMA}.bookings b
WHERE v.run_id = 0 AND p.run_id = 0 AND b.run_id = 0 AND p.owner = :owner AND v.partition = p.partition
    AND b.id = v.booking_id AND (b.until_date <= p.date OR p.date IS NULL)
RETURNING v.partition, b.name""")


def load_changes(connection: sa.Connection, changes: Sequence[Change], clock: DayClock) -> BookingLog:
    """Book changes into the live run.

    Loads take turns, so ids appear in order. A load and a close exclude each other, so a booking
    is either seen by a close or dated after it.
    """
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_BOOK_LOCK)))
    log = _open_log(connection, clock)
    keys = sa.bindparam("keys", list({change.key for change in changes}), sa.ARRAY(sa.Text))
    log.add(changes, _select(connection, bookings.c.key == sa.any_(keys)))
    append(connection, LIVE, log.added, log.now or EPOCH)
    return log


def stream_clock(connection: sa.Connection) -> DayClock | None:
    """How the calibrators date the live run, once it has begun."""
    row = connection.execute(_STARTED).first()
    return DayClock(row.zone, row.cutoff) if row else None


def hold_off_loads(connection: sa.Connection) -> None:
    """Until the transaction ends. Workers do not exclude each other."""
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock_shared(_BOOK_LOCK)))


def retire_ended(connection: sa.Connection, owner: str) -> set[tuple[int, str]]:
    """Remove the values of bookings that ended while the owner's partitions had no worker.

    Returns their partitions and names.
    """
    return {(number, name) for number, name in connection.execute(_RETIRE_ENDED, {"owner": owner})}


def append(
    connection: sa.Connection, run_id: int, added: Sequence[Booking], now: datetime | None = None
) -> None:
    """`now` is the live run's event time."""
    cursor = driver(connection).cursor()
    with cursor.copy(f"COPY {SCHEMA}.bookings ({', '.join(_TYPES)}) FROM STDIN (FORMAT binary)") as copy:
        copy.set_types(list(_TYPES.values()))
        for booking in added:
            copy.write_row(_row(run_id, booking))
    if len(added) >= MANY_ROWS:
        cursor.execute(f"ANALYZE {SCHEMA}.bookings")
    cursor.execute(
        _END_EARLIER_BOOKINGS, {"run": run_id, "now": now, "keys": list({booking.key for booking in added})}
    )


def last_booking_id(connection: sa.Connection) -> int:
    return connection.scalar(sa.select(sa.func.max(bookings.c.id)).where(bookings.c.run_id == LIVE)) or 0


def all_bookings(connection: sa.Connection, last_id: int | None = None) -> list[Booking]:
    return _select(connection, sa.true() if last_id is None else bookings.c.id <= last_id)


def bookings_for(
    connection: sa.Connection,
    owned: Collection[int],
    partitions: int,
    ids: range,
    from_date: date = date.min,
) -> list[Booking]:
    """The live bookings among `ids` that concern some partitions.

    Those that ended by `from_date` are left out, unless they saw a close and so may have cash to restate.
    """
    matters = bookings.c.until_date > sa.func.least(from_date, bookings.c.effective_date)
    # Even a cancellation that was overtaken: it is what ends a trade that moved to another partition.
    matters |= bookings.c.action == Action.CANCEL.value
    return _select(
        connection,
        bookings.c.id.between(ids.start, ids.stop - 1),
        bookings.c.route.is_(None) | (bookings.c.route % partitions).in_(owned),
        matters if from_date > date.min else sa.true(),
    )


def bookings_of_lane(connection: sa.Connection, lane: Lane, ids: range) -> list[Booking]:
    """The live reference data among `ids`, and each change to a trade that has ever been in this side lane.

    No CDS is, and saying so lets the query use the index of the other products. For CVA, any trade with a
    counterparty counts too.
    """
    held = bookings.alias()
    is_ours = sa.and_(held.c.product != "cds", held.c.lane == lane.value)
    if lane is Lane.CVA:
        is_ours |= held.c.counterparty.is_not(None)
    matters = (bookings.c.subject != Subject.TRADE.value) | bookings.c.key.in_(
        sa.select(held.c.key).where(held.c.run_id == LIVE, is_ours)
    )
    return _select(connection, bookings.c.id.between(ids.start, ids.stop - 1), matters)


def _open_log(connection: sa.Connection, clock: DayClock) -> BookingLog:
    rows = connection.execute(_STARTED).all()
    # The closes are asked too, since they outlast a rebuild.
    closed = last_live_close(connection)
    after_closes = [day + DAY for day in (closed, *(row.closed for row in rows)) if day]
    return BookingLog(
        clock,
        now=max((row.time for row in rows), default=None),
        open_date=max([date.min, *after_closes, *(row.date for row in rows)]),
        last_id=last_booking_id(connection),
    )


def _row(run_id: int, booking: Booking) -> list[Any]:
    terms = booking.terms
    columns = {name: getattr(terms, name) if isinstance(terms, Trade) else None for name in TRADE_COLUMNS}
    columns |= booking._asdict()
    columns |= {
        "run_id": run_id,
        "until_date": date.max,
        "route": route(booking.name) if booking.name else None,
        "terms": msgspec.json.encode(terms) if terms else None,
    }
    return [columns[name] for name in _TYPES]


def _select(connection: sa.Connection, *conditions: Any) -> list[Booking]:
    columns = (bookings.c[name] for name in (*Booking._fields, "product"))
    query = sa.select(*columns).where(bookings.c.run_id == LIVE, *conditions).order_by(bookings.c.id)
    return list(map(_booking, connection.execute(query)))


def _booking(row: sa.Row[Any]) -> Booking:
    subject = Subject(row.subject)
    terms = decode_terms(subject, row.product, row.terms) if row.terms else None
    return Booking._make(row[:-1])._replace(subject=subject, action=Action(row.action), terms=terms)


def decode_terms(subject: Subject, product: str, text: str) -> Terms:
    terms: Terms = msgspec.json.decode(text, type=REFERENCE_TERMS.get(subject) or TRADE_TERMS[product])
    return terms
