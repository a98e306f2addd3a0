"""What the commands that read files have in common."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import typer

from schemas import Rejection
from services.bookings import Booking, BookingLog, Subject
from services.cli import options as o
from services.counts import counted
from services.days import DayClock
from services.errors import UsageError
from services.ingest.changes import SUBJECTS, read_changes
from services.ingest.files import Files, Input
from services.ingest.hints import Contents, Hints
from services.ingest.tick_files import TickHistory, read_ticks
from services.settings import MarketRules

log = logging.getLogger(__name__)

_MOST_LISTED = 50


class Book(NamedTuple):
    bookings: list[Booking]
    rejections: list[Rejection]
    inputs: list[Input]


def read_book(
    clock: DayClock, hints: Hints, paths: Mapping[Contents, Path | None], held: Sequence[Booking] = ()
) -> Book:
    """The bookings in the files given, after those `held` of the subjects that have no file."""
    given = [Files([path], hints, contents) for contents, path in paths.items() if path]
    replaced = {SUBJECTS[files.contents] for files in given}
    kept = [booking for booking in held if booking.subject not in replaced]
    book = BookingLog(clock, last_id=max((booking.id for booking in kept), default=0))
    for files in given:
        changes, rejections = read_changes(files, clock)
        book.rejections += rejections
        book.add(changes)
    return Book(kept + book.added, book.rejections, [each for files in given for each in files.inputs])


@contextmanager
def dated_ticks(
    paths: list[Path], as_of: str | None, rules: MarketRules, hints: Hints, earlier: Sequence[Rejection] = ()
) -> Iterator[tuple[TickHistory, date]]:
    """The ticks and the date to value on, once their rejections and the `earlier` ones have been reported."""
    asked = None if as_of is None else o.day("--as-of", as_of)
    until = max(o.present(rules), asked or date.min)
    with read_ticks(paths, rules.clock, hints, expected_until=until) as market:
        report(chain(earlier, market.rejections))
        if not (today := asked or (market.last and rules.clock.date_of(market.last))):
            raise UsageError("there are no usable ticks, and so no date to value on")
        note_missing_rates(market)
        yield market, today


def require_whole(rejections: Sequence[Rejection], hints: Hints) -> None:
    """A stored book that lacked some rows would give totals that look complete."""
    report(rejections)
    if rejections and not hints.skip_bad_rows:
        raise UsageError(
            f"nothing was loaded, since {counted(len(rejections), 'row is', 'rows are')} bad: "
            "mend them, or give --skip-bad-rows"
        )


def report(rejections: Iterable[Rejection], *, all_stored: bool = False) -> None:
    """List them all, unless they can be read from `rejected_ticks`."""
    rest = iter(rejections)
    for rejection in islice(rest, _MOST_LISTED if all_stored else None):
        log.warning("rejected %s", rejection)
    if unlisted := sum(1 for _ in rest):
        log.warning("%d more were rejected: see the view rejected_ticks", unlisted)


def note_missing_rates(ticks: TickHistory) -> None:
    if currencies := ticks.currencies_without_rates:
        log.warning(
            "there are no %s rates: add a file of them, or give --flat-rate-pct", " or ".join(currencies)
        )


def note_waiting(bookings: Iterable[Booking], today: date | None) -> None:
    if count := len({b.key for b in bookings if b.subject is Subject.TRADE and not b.implied}):
        log.warning(
            "%s a trade date or a change after %s, which is not in these values",
            counted(count, "trade has", "trades have"),
            today,
        )


def finish(unvalued: int, lacks_input: bool) -> None:
    if unvalued:
        log.warning("%s no value: see the status and reason", counted(unvalued, "trade has", "trades have"))
    raise typer.Exit(1 if unvalued or lacks_input else 0)
