"""The steps of one `replay` command, and what the user is told along the way."""

import hashlib
import logging
from collections.abc import Mapping
from datetime import datetime
from itertools import takewhile
from pathlib import Path
from typing import Any

import msgspec
import sqlalchemy as sa
import typer

from services.bookings import Booking, Subject
from services.bus.cluster import Cluster
from services.cli import inputs
from services.cli.kernels import load_kernels
from services.cli.options import present
from services.cli.progress import progress_shown
from services.counts import counted
from services.errors import UsageError, follows_interrupt
from services.ingest.hints import Contents
from services.ingest.tick_files import TickHistory, read_ticks
from services.replay.live_log import LogCopy, copy_log
from services.replay.plan import Plan
from services.replay.run import Claim, Pace, Replay
from services.risk.limits import warn_of_unused_limits
from services.store import outbox, queries

log = logging.getLogger(__name__)

_LIVE_BOOKINGS, _LIVE_LOG = "the live bookings", "the live log"


class ReplayJob:
    def __init__(
        self, connection: sa.Connection, name: str, plan: Plan, speed: float | None, *, replace: bool
    ) -> None:
        self._connection, self._name, self._plan, self._speed = connection, name, plan, speed
        self._claim, self._clock = Claim(connection, name, replace=replace), plan.market.clock
        self._book = inputs.Book([], [], [])
        self._inputs: list[dict[str, Any]] = []

    def read_book(self, files: Mapping[Contents, Path | None]) -> None:
        held = [] if files[Contents.TRADES] else self._live_bookings()
        self._book = inputs.read_book(self._clock, self._plan.hints, files, held)
        inputs.require_whole(self._book.rejections, self._plan.hints)
        self._inputs += (each._asdict() for each in self._book.inputs)
        if not any(booking.subject is Subject.TRADE for booking in self._book.bookings):
            log.warning("there are no trades, so the run will hold curves only: give --trades, or load some")

    def play_files(self, paths: list[Path]) -> None:
        asked = filter(None, (self._plan.start, self._plan.end))
        expected_until = max([present(self._plan.market), *map(self._clock.date_of, asked)])
        with read_ticks(paths, self._clock, self._plan.hints, expected_until=expected_until) as ticks:
            inputs.note_missing_rates(ticks)
            self._inputs += (each._asdict() for each in ticks.inputs)
            self._play(ticks, complete=True)

    def play_log(self, cluster: Cluster) -> None:
        with copy_log(cluster, self._plan.market, ends=self._claim.ends(_LIVE_LOG)) as ticks:
            ends = [bookmark.offset for bookmark in ticks.bookmarks]
            self._inputs.append(_growing(_LIVE_LOG, Contents.TICKS, "Kafka", ticks.sha256, ends))
            self._play(ticks, complete=False)

    def _live_bookings(self) -> list[Booking]:
        with self._connection.begin():
            held = outbox.all_bookings(self._connection, self._claim.ends(_LIVE_BOOKINGS))
        digest, last_id = hashlib.sha256(msgspec.json.encode(held)).hexdigest(), held[-1].id if held else 0
        self._inputs.append(_growing(_LIVE_BOOKINGS, Contents.TRADES, "PostgreSQL", digest, last_id))
        return held

    def _play(self, ticks: TickHistory | LogCopy, *, complete: bool) -> None:
        """Unless the ticks are `complete`, more may come for their last day, which so stays open."""
        if not (ticks.first and ticks.last):
            inputs.report(ticks.rejections)
            raise UsageError("there are no usable ticks to replay")
        until = self._plan.last_moment(ticks.first, ticks.last)
        close = until == self._clock.end_of(self._clock.date_of(until)) and (complete or ticks.last > until)
        load_kernels()
        replay = self._claim.start(self._plan, self._book.bookings, self._inputs, ticks.rejections)
        replay.pace = Pace(self._speed) if self._speed else None
        span = max(ticks.first, self._plan.start or ticks.first), min(until, ticks.last)
        try:
            with progress_shown() as report:
                replay.on_commit = lambda: report(*_standing(replay, *span))
                replay.play(takewhile(lambda tick: tick.time <= until, ticks))
                replay.finish(until, close=close)
        except BaseException as error:
            if not follows_interrupt(error):
                raise
            log.warning("interrupted: the same command, without --replace, goes on from here")
            raise typer.Exit(130) from None
        self._sum_up(replay, ticks)

    def _sum_up(self, replay: Replay, ticks: TickHistory | LogCopy) -> None:
        pipeline = replay.pipeline
        inputs.report(ticks.rejections, all_stored=True)
        inputs.note_waiting(pipeline.waiting, pipeline.progress.date)
        log.info(
            "replayed %s up to %s into the run %r",
            counted(pipeline.tick_count, "tick"),
            pipeline.progress.date,
            self._name,
        )
        warn_of_unused_limits(self._connection, self._name)
        unvalued = queries.unvalued_trades(self._connection, self._name)
        if is_cut := isinstance(ticks, LogCopy) and ticks.lost:
            log.warning("the log's first ticks have expired, so the run lacks their quotes and defaults")
        inputs.finish(unvalued, bool(self._book.rejections or ticks.rejections or is_cut))


def _growing(name: str, contents: Contents, kind: str, sha256: str, ends: object) -> dict[str, Any]:
    return {"name": name, "contents": contents, "format": kind, "sha256": sha256, "ends": ends}


def _standing(replay: Replay, first: datetime, last: datetime) -> tuple[float, str]:
    pipeline = replay.pipeline
    share = (pipeline.moment - first) / (last - first) if last > first else 1.0
    return min(max(share, 0), 1), f"{pipeline.moment:%Y-%m-%d %H:%M} UTC, {pipeline.tick_count:,} ticks"
