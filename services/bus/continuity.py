"""Whether a log is still the one that a saved offset counts in.

A broker that loses power can lose the end of a log. It then gives the same offsets to new records, and a
reader that resumed at its own would skip them unseen. So an offset is saved with the newest timestamp
that was read. A newer record before that offset was never read, whatever the clocks do.
"""

from collections.abc import Iterable
from contextlib import closing
from datetime import datetime
from typing import NamedTuple

from services.bus.cluster import Cluster
from services.bus.readers import Place, Reader, loss, true_offsets
from services.errors import UnavailableError

_FIRST_LOOK_BACK = 64


class ReusedOffsetsError(UnavailableError):
    """Unlike a log that ends too soon, which a replica may yet fill, this cannot mend."""


class Reached(NamedTuple):
    """The next offset to read. No record that was read before it has a timestamp after `newest`."""

    offset: int
    newest: datetime | None


def newest_of(known: datetime | None, timestamps: Iterable[datetime]) -> datetime | None:
    return max([*timestamps, known] if known else timestamps, default=None)


def check_continuity(cluster: Cluster, saved: Iterable[tuple[Place, Reached]]) -> None:
    """Raise `UnavailableError` if any of these logs has lost what was read from it."""
    if not (begun := [(place, reached) for place, reached in saved if reached.offset]):
        return
    firsts, ends = true_offsets(cluster, {place for place, _ in begun})
    with closing(Reader.of(cluster, fetch_max_wait_ms=10)) as reader:
        for place, (offset, newest) in dict.fromkeys(begun):
            if ends[place] < offset:
                raise UnavailableError(loss(place, f"ends before {offset}"))
            if newest and _has_newer(reader, place, range(firsts[place], offset), newest):
                raise ReusedOffsetsError(loss(place, f"has other records before {offset} than were read"))


def _has_newer(reader: Reader, place: Place, offsets: range, newest: datetime) -> bool:
    """The last records decide. Compaction and aborted transactions can leave them far back."""
    span = _FIRST_LOOK_BACK
    while offsets:
        if times := [record.timestamp for record in reader.read(place, offsets[-span:].start, offsets.stop)]:
            return max(times) > newest
        offsets, span = offsets[:-span], span * 8
    return False
