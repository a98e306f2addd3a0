"""The `calibrate` worker. docs/stream.md gives its commit order, and the recovery after each step."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import timedelta

from schemas import Progress
from schemas.curves import CurveMessage
from services.bus.cluster import Cluster, Layout
from services.bus.continuity import Reached, check_continuity
from services.bus.curve_log import latest_state
from services.bus.hanging import watching_for_hanging_transactions
from services.bus.readers import GroupReader, Reader, true_offsets
from services.bus.writers import TransactionalWriter
from services.calibration.partition import Output, Partition, decode_entry
from services.counts import counted
from services.errors import UsageError
from services.operations.monitor import Monitor
from services.settings import MarketRules

log = logging.getLogger(__name__)

_POLL_S = 0.1
_MOST_WAITING = 20_000


@dataclass(frozen=True)
class CalibrationService:
    cluster: Cluster
    rules: MarketRules
    session_timeout: timedelta
    monitor: Monitor

    @contextmanager
    def connect(self) -> Iterator["_Worker"]:
        cluster, timeout = self.cluster, self.session_timeout
        layout = cluster.layout()
        with cluster.reaching(), ExitStack() as stack:
            stack.enter_context(watching_for_hanging_transactions(cluster, timeout))
            writer = stack.enter_context(closing(TransactionalWriter(cluster, 2 * timeout)))
            topics = cluster.topics
            reader = GroupReader(cluster, "calibrate", [topics.ticks], timeout, shared=topics.market)
            yield _Worker(self, layout, stack.enter_context(closing(reader)), writer)


class _Worker:
    def __init__(
        self,
        service: CalibrationService,
        layout: Layout,
        reader: GroupReader,
        writer: TransactionalWriter,
    ) -> None:
        self._cluster, self._rules, self._monitor = service.cluster, service.rules, service.monitor
        self._topics, self._layout = service.cluster.topics, layout
        self._reader, self._writer = reader, writer
        self._market_place = (self._topics.market, 0)
        self._partitions: dict[int, Partition] = {}
        self._membership = None

    def step(self) -> None:
        busy = any(partition.ready for partition in self._partitions.values())
        polled = self._reader.poll(0 if busy else _POLL_S)
        if (owned := self._reader.new_assignment()) is not None:
            self._take_over(owned)
            return
        for place, records in polled.items():
            entries = [decode_entry(record, self._rules) for record in records]
            self._monitor.records.inc(len(entries))
            if place == self._market_place:
                for partition in self._partitions.values():
                    partition.market.extend(entries)
            else:
                self._partitions[place[1]].ticks.extend(entries)
        if self._partitions:
            self._commit({number: partition.step() for number, partition in self._partitions.items()})
            self._regulate()

    def _take_over(self, owned: list[int]) -> None:
        """Start from what is committed. Records polled before this are read again."""
        self._monitor.starts_afresh()
        # Taken now, so that state loaded for one generation can never commit under a later one.
        self._membership = self._reader.membership
        count, log_id, _ = self._layout
        self._partitions = {
            n: Partition(n, count, self._rules, saved, log_id) for n, saved in self._saved(owned)
        }
        check_continuity(
            self._cluster,
            [
                (self._topics.place_of(each.number), Reached(each.offset, partition.newest))
                for partition in self._partitions.values()
                for each in (partition.ticks, partition.market)
            ],
        )
        offsets = {(self._topics.ticks, n): self._partitions[n].ticks.offset for n in owned}
        if owned:
            offsets[self._market_place] = min(each.market.offset for each in self._partitions.values())
            self._reader.seek(offsets)
        self._monitor.holds(owned)

    def _saved(self, owned: list[int]) -> Iterator[tuple[int, list[CurveMessage]]]:
        places = [(self._topics.curves, number) for number in owned]
        if not places:
            return
        # Reading to these ends waits for the fate of any transaction that the last owner left open.
        firsts, ends = true_offsets(self._cluster, places)
        with closing(Reader.of(self._cluster, fetch_max_wait_ms=10)) as reader:
            for place in places:
                saved = latest_state(reader, place, firsts[place], ends[place])
                self._check_settings(saved)
                self._monitor.note_curves(saved)
                self._monitor.beat()
                yield place[1], saved

    def _check_settings(self, saved: list[CurveMessage]) -> None:
        for progress in (message for message in saved if isinstance(message, Progress)):
            if progress.log_id != self._layout.ticks_id:
                raise UsageError(
                    "the ticks or market topic has been made again or repartitioned, so the saved offsets "
                    "mean nothing in it: start new topics under another prefix"
                )
            clock, day = self._rules.clock, progress.day
            if day and (day.zone, day.cutoff) != (clock.zone, clock.cutoff):
                raise UsageError(
                    f"the stream's days end at {day.cutoff:%H:%M} in {day.zone}: "
                    "give the same --zone and --cutoff, or start new topics under another prefix"
                )

    def _commit(self, outputs: dict[int, Output]) -> None:
        done = {number: output.progress for number, output in outputs.items() if output.progress}
        if not done:
            return
        offsets = {(self._topics.ticks, n): (p.tick_offset, str(p.market_offset)) for n, p in done.items()}
        with self._writer.transaction(offsets, self._membership):
            for number, output in outputs.items():
                for key, message in output.curves:
                    self._writer.send((self._topics.curves, number), key, message)
                for log_number, tick in output.ticks:
                    self._writer.send_tick(log_number, tick)
                for rejection in output.rejections:
                    self._writer.send((self._topics.rejects, number), "", rejection)
        for number, progress in done.items():
            output = outputs[number]
            self._monitor.committed(progress.arrived)
            self._monitor.results.inc(len(output.curves) - 1)
            self._monitor.rejects.inc(len(output.rejections))
            self._monitor.note_curves(message for _, message in output.curves)
            if output.rejections:
                log.warning(
                    "rejected %s, the first at %s",
                    counted(len(output.rejections), "tick"),
                    output.rejections[0],
                )

    def _regulate(self) -> None:
        """Fetch no more of a log than can be used, so that memory stays flat under any backlog."""
        for number, partition in self._partitions.items():
            place, waiting = (self._topics.ticks, number), len(partition.ticks.waiting)
            self._reader.hold(place, waiting > _MOST_WAITING)
            self._monitor.lag.labels(*place).set(waiting + self._reader.lag(place))
        waiting = max(len(partition.market.waiting) for partition in self._partitions.values())
        self._reader.hold(self._market_place, waiting > _MOST_WAITING)
        self._monitor.lag.labels(*self._market_place).set(waiting + self._reader.lag(self._market_place))
