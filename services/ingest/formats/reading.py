"""What a format makes of a file."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from schemas import Rejection
from services.ingest.hints import Contents
from services.ingest.records import rejection

if TYPE_CHECKING:
    from services.ingest.formats.batches import Batch


class Row(NamedTuple):
    """A record in one of our layouts, not yet checked.

    `source` is its place, such as `a.csv line 3`. `cells` holds text, numbers in the layout's units, and
    ISO dates and times, and leaves out what is empty. `raw` is what the file had there.
    """

    source: str
    cells: dict[str, Any]
    raw: Sequence[object]

    def rejected(self, reason: object) -> Rejection:
        text = io.StringIO()
        csv.writer(text, lineterminator="").writerow(self.raw)
        return rejection(self.source, reason, text.getvalue())


class Skipped(NamedTuple):
    """A sound record that is of no use. `what` is a plural: `basis swap quotes`."""

    what: str


Item = Row | Rejection | Skipped


class Reading(NamedTuple):
    """A file or sheet that has been recognised, with a reader for each thing that it holds, the main first.

    A reader raises `UsageError` if the whole is unusable, and logs any choice that it makes.
    `why_empty` is told if it gives nothing at all.
    """

    place: str
    format: str
    readers: Mapping[Contents, Callable[[], Iterator["Item | Batch"]]]
    why_empty: str = ""
