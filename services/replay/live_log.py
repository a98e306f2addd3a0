"""The live log as one sequence of ticks, which replays to the closes of the live run."""

import hashlib
import heapq
import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from operator import itemgetter
from typing import NamedTuple

import msgspec

from schemas import Rejection, Tick
from services.bus.cluster import Cluster
from services.bus.continuity import Reached, check_continuity, newest_of
from services.bus.readers import Reader
from services.bus.topics import MARKET, LogRecord, is_stray
from services.calibration.partition import decode_entry
from services.days import EPOCH
from services.ingest.spool import Spool
from services.settings import MarketRules

log = logging.getLogger(__name__)


class Bookmark(NamedTuple):
    """A log's next offset, and the latest event time and Kafka timestamp before it."""

    offset: int = 0
    reached: datetime = EPOCH
    newest: datetime | None = None


class LogCopy:
    """A stretch of the market log and of each partition of the ticks, kept in a temporary file.

    Each log keeps its own order. The logs are merged by the latest event time that each has reached,
    so a tick that came after its day's roll stays after it.
    """

    def __init__(self, rules: MarketRules, bookmarks: Sequence[Bookmark]) -> None:
        self.timed, self.rejections = Spool[tuple[datetime, Tick]](), Spool[Rejection]()
        self.bookmarks = list(bookmarks)
        self.first: datetime | None = None
        self.last: datetime | None = None
        self.lost = False
        self._rules, self._digest = rules, hashlib.sha256()

    def __iter__(self) -> Iterator[Tick]:
        return map(itemgetter(1), self.timed)

    def __len__(self) -> int:
        return len(self.timed)

    @property
    def sha256(self) -> str:
        return self._digest.hexdigest()

    def fill(self, cluster: Cluster, ends: Sequence[int] | None) -> None:
        """Read from the bookmarks to `ends`, or else to where the logs end now."""
        numbers = [MARKET, *range(len(self.bookmarks) - 1)]
        places = list(map(cluster.topics.place_of, numbers))
        with cluster.reaching(), ExitStack() as stack:
            saved = (Reached(bookmark.offset, bookmark.newest) for bookmark in self.bookmarks)
            check_continuity(cluster, zip(places, saved, strict=True))
            readers = [stack.enter_context(closing(Reader.of(cluster))) for _ in places]
            firsts, lasts = readers[0].first_offsets(places), readers[0].end_offsets(places)
            logs = []
            for index, (reader, place) in enumerate(zip(readers, places, strict=True)):
                start, end = self.bookmarks[index].offset, lasts[place]
                if firsts[place] > start:
                    log.warning(
                        "%s partition %d has dropped its ticks before offset %d", *place, firsts[place]
                    )
                    start, self.lost = firsts[place], True
                end = min(end, ends[index]) if ends and len(ends) == len(places) else end
                logs.append(self._read(index, numbers[index], reader.read(place, start, end), end))
            for reached, tick in heapq.merge(*logs, key=itemgetter(0)):
                self.timed.append((reached, tick))
                self._digest.update(msgspec.json.encode(tick))
                self.first, self.last = self.first or reached, reached

    def _read(
        self, index: int, number: int, records: Iterator[LogRecord], end: int
    ) -> Iterator[tuple[datetime, Tick]]:
        _, reached, newest = self.bookmarks[index]
        for record in records:
            newest = newest_of(newest, [record.timestamp])
            content = decode_entry(record, self._rules).content
            if isinstance(content, Rejection):
                self.rejections.append(content)
            # A tick in the wrong log counts where the calibrator sent it on to.
            elif not is_stray(content, number, len(self.bookmarks) - 1):
                reached = max(reached, content.time)
                yield reached, content
        self.bookmarks[index] = Bookmark(end, reached, newest)


@contextmanager
def copy_log(
    cluster: Cluster,
    rules: MarketRules,
    bookmarks: Sequence[Bookmark] = (),
    ends: Sequence[int] | None = None,
) -> Iterator[LogCopy]:
    """Bookmarks and ends are for the market log and then each partition. By default, all that they hold."""
    copy = LogCopy(rules, bookmarks or [Bookmark()] * (cluster.layout().partitions + 1))
    with copy.timed, copy.rejections:
        copy.fill(cluster, ends)
        yield copy
