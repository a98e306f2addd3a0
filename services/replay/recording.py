"""The live log as one sequence of ticks, which replays to the closes of the live run."""

import heapq
from collections.abc import Iterator
from contextlib import ExitStack, closing
from datetime import datetime
from operator import itemgetter

from schemas import Rejection, Tick
from services.bus.cluster import Cluster
from services.bus.readers import Reader
from services.bus.topics import MARKET, is_stray
from services.calibration.partition import decode_entry
from services.days import EPOCH
from services.settings import MarketRules


def recorded_ticks(cluster: Cluster, rules: MarketRules, rejections: list[Rejection]) -> Iterator[Tick]:
    """All that the ticks and market topics hold now. Bad records are added to `rejections`.

    Each log keeps its own order. The logs are merged by the latest event time that each has reached,
    so a tick that came after its day's roll stays after it.
    """
    partitions = cluster.layout().partitions

    def read(reader: Reader, log: int) -> Iterator[tuple[datetime, Tick]]:
        place, reached = cluster.topics.place_of(log), EPOCH
        for record in reader.read(
            place, reader.first_offsets([place])[place], reader.end_offsets([place])[place]
        ):
            content = decode_entry(record, rules).content
            if isinstance(content, Rejection):
                rejections.append(content)
            # A tick in the wrong log counts where the calibrator sent it on to.
            elif not is_stray(content, log, partitions):
                reached = max(reached, content.time)
                yield reached, content

    with cluster.reaching(), ExitStack() as stack:
        logs = [
            read(stack.enter_context(closing(Reader.of(cluster))), log)
            for log in (MARKET, *range(partitions))
        ]
        yield from map(itemgetter(1), heapq.merge(*logs, key=itemgetter(0)))
