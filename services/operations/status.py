"""Whether the live numbers are fresh: what waits in Kafka, and what the database holds."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Any

import sqlalchemy as sa
from kafka import TopicPartition

from schemas.trades import Lane
from services.bus.cluster import Cluster
from services.bus.readers import Place, Reader
from services.counts import counted
from services.lanes import SIDE_LANES
from services.store.database import Database
from services.store.following import first_date_needed
from services.store.runs import has_disowned_log
from services.store.tables import LIVE, SCHEMA, progress

_COUNTS = sa.text(f"""
SELECT count(*) AS trades, count(*) - count(mtm) AS trades_missing,
    count(*) FILTER (WHERE status = 'stale') AS trades_stale,
    count(*) FILTER (WHERE old_quotes) AS trades_on_old_quotes,
    (SELECT count(*) FROM current_curves WHERE run = 'live' AND status = 'failed') AS failed_curves,
    (SELECT count(*) FROM rejected_ticks WHERE run = 'live' AND rejected_at > now() - interval '1 day')
        AS rejects_in_last_day
FROM {SCHEMA}.valued_book WHERE run_id = 0""")
_FIRST_BEYOND_CDS = sa.text(f"""
SELECT min(recorded_at) FROM {SCHEMA}.bookings
WHERE run_id = 0 AND (subject = 'constituent' OR product <> 'cds' OR counterparty IS NOT NULL)""")


@dataclass(frozen=True)
class LiveStatus:
    """A service's delay is the age of the oldest record that waits for it, and zero if none does."""

    valuation_date: date | None
    event_time: datetime | None
    last_commit: datetime | None
    calibrate_delay: timedelta
    revalue_delay: timedelta
    lane_delays: dict[Lane, timedelta]
    counts: dict[str, int]
    has_lost_records: bool

    @property
    def facts(self) -> dict[str, object]:
        return {
            "valuation_date": self.valuation_date,
            "event_time": self.event_time,
            "last_commit": self.last_commit,
            "calibrate_delay_s": self.calibrate_delay.total_seconds(),
            "revalue_delay_s": self.revalue_delay.total_seconds(),
            **{f"{lane}_lane_delay_s": delay.total_seconds() for lane, delay in self.lane_delays.items()},
            **self.counts,
        }

    def problems(self, allowed_delay: timedelta, allowed_silence: timedelta) -> list[str]:
        delays = {"calibrate": self.calibrate_delay, "revalue": self.revalue_delay}
        delays |= {f"the {lane} lane": delay for lane, delay in self.lane_delays.items()}
        found = [
            f"{name} is {late.total_seconds():,.0f} s behind"
            for name, late in delays.items()
            if late > allowed_delay
        ]
        if self.has_lost_records:
            found.append("Kafka has lost records that were read")
        if self.valuation_date is None:
            found.append("no tick has been valued yet")
        if self.last_commit and (silence := datetime.now(UTC) - self.last_commit) > allowed_silence:
            found.append(f"no tick has reached the database for {silence.total_seconds() / 60:,.0f} minutes")
        if self.event_time and self.event_time > datetime.now(UTC) + timedelta(minutes=10):
            found.append("a tick was dated in the future")
        for count, one, many in (
            ("trades_missing", "has no value", "have no value"),
            ("trades_stale", "is stale", "are stale"),
            ("trades_on_old_quotes", "rests on old quotes", "rest on old quotes"),
        ):
            if self.counts[count]:
                found.append(counted(self.counts[count], f"trade {one}", f"trades {many}"))
        return found


def live_status(cluster: Cluster, database: Database) -> LiveStatus:
    database.check_revision()
    with database.connect() as connection:
        every = connection.execute(sa.select(progress).where(progress.c.run_id == LIVE)).all()
        rows = [row for row in every if row.lane == Lane.MAIN]
        lane_delays = {
            lane: _lane_delay(connection, lane, every)
            for lane in SIDE_LANES
            if first_date_needed(connection, lane)
        }
        counts = connection.execute(_COUNTS).one()._asdict()
        is_disowned = has_disowned_log(connection)
    topics, numbers = cluster.topics, range(cluster.layout().partitions)
    revalued = {(topic, number): 0 for topic in (topics.curves, topics.rejects) for number in numbers}
    revalued |= {(topics.curves, row.partition): row.curve_offset for row in rows}
    revalued |= {(topics.rejects, row.partition): row.reject_offset for row in rows}
    with (
        cluster.reaching(),
        closing(Reader.of(cluster, fetch_max_wait_ms=10)) as reader,
        closing(Reader.of(cluster, fetch_max_wait_ms=10, isolation_level="read_uncommitted")) as eager,
    ):
        calibrated = _calibrated(cluster, numbers)
        calibrate_delay = _oldest_waiting(reader, eager, calibrated)
        revalue_delay = _oldest_waiting(reader, eager, revalued)
        read = calibrated | revalued
        ends_too_soon = any(end < read[place] for place, end in eager.end_offsets(read).items())
    dated = [row for row in rows if row.date]
    return LiveStatus(
        valuation_date=min((row.date for row in dated), default=None),
        event_time=max((row.time for row in dated), default=None),
        last_commit=max((row.committed_at for row in dated if row.committed_at), default=None),
        calibrate_delay=calibrate_delay,
        revalue_delay=revalue_delay,
        lane_delays=lane_delays,
        counts=counts,
        has_lost_records=is_disowned or ends_too_soon,
    )


def _lane_delay(connection: sa.Connection, lane: Lane, rows: Sequence[sa.Row[Any]]) -> timedelta:
    """How long ago a side lane last had all that the main lane has committed, or was first needed."""
    main, own = ([row for row in rows if row.lane == each] for each in (Lane.MAIN, lane))
    offset = sum(row.curve_offset for row in main)
    times = [row.caught_up_at for row in own if row.curve_offset != offset]
    if len(own) < len(main):
        times.append(connection.scalar(_FIRST_BEYOND_CDS))
    return max((datetime.now(UTC) - time for time in times), default=timedelta(0))


def _calibrated(cluster: Cluster, numbers: range) -> dict[Place, int]:
    """The calibrators' offsets. Each carries its partition's place in the market log as its metadata."""
    topics = cluster.topics
    with cluster.admin() as admin:
        committed = admin.list_group_offsets(topics.group("calibrate"))[topics.group("calibrate")]
    found = [committed.get(TopicPartition(topics.ticks, number)) for number in numbers]
    offsets = {(topics.ticks, number): entry.offset if entry else 0 for number, entry in enumerate(found)}
    return offsets | {(topics.market, 0): min(int(entry.metadata or 0) if entry else 0 for entry in found)}


def _oldest_waiting(reader: Reader, eager: Reader, offsets: dict[Place, int]) -> timedelta:
    """A record waits if it is committed and unread, or if it is behind a transaction that is still open."""
    firsts, stable = reader.first_offsets(offsets), reader.end_offsets(offsets)
    ends = eager.end_offsets(offsets)
    heads = [
        next(reader.read(place, max(offset, firsts[place]), stable[place]), None)
        or next(eager.read(place, stable[place], ends[place]), None)
        for place, offset in offsets.items()
    ]
    return max([timedelta(0), *(datetime.now(UTC) - head.timestamp for head in heads if head)])
