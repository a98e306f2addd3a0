"""Publishing ticks."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import date

from schemas import Rejection, Tick, TickKind
from services.bus.cluster import Cluster
from services.bus.topics import MARKET, log_of
from services.bus.writers import Writer
from services.days import DayClock


class Feed:
    def __init__(self, cluster: Cluster, partitions: int, writer: Writer, clock: DayClock) -> None:
        self._topics, self._partitions, self._writer, self._clock = cluster.topics, partitions, writer, clock
        self._date = date.min

    def publish(self, ticks: Iterable[Tick]) -> None:
        for tick in ticks:
            if (day := self._clock.date_of(tick.time)) > self._date:
                # The first tick of a day rolls every partition, so the day before must be there already.
                self._writer.confirm()
                if self._date == date.min:
                    # Every partition reads the market log, so all of them begin on this date.
                    self._writer.send_tick(MARKET, Tick(time=self._clock.start_of(day), kind=TickKind.ROLL))
                    self._writer.confirm()
                self._date = day
            self._writer.send_tick(log_of(tick, self._partitions), tick)
        self._writer.confirm()

    def report(self, rejections: Iterable[Rejection]) -> None:
        """Rows that never became ticks also belong in `rejected_ticks`."""
        for rejection in rejections:
            self._writer.send((self._topics.rejects, 0), "", rejection)
        self._writer.confirm()


@contextmanager
def open_feed(cluster: Cluster, clock: DayClock) -> Iterator[Feed]:
    partitions = cluster.layout().partitions
    with cluster.reaching(), closing(Writer(cluster)) as writer:
        yield Feed(cluster, partitions, writer, clock)
