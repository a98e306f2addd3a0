"""`demo` and `price`: the whole pipeline in one process."""

import logging
from dataclasses import replace
from typing import Annotated

import typer

from services.cli import options as o
from services.cli.file_options import reads_files
from services.ingest.hints import Contents, Hints
from services.output import Format, print_batches, printed_places
from services.settings import StorageRules

log = logging.getLogger(__name__)


def demo(
    serve: Annotated[bool, typer.Option("--serve", help="Watch it on the dashboard, until Ctrl-C.")] = False,
    seconds: Annotated[
        float | None,
        typer.Option(min=0, help="How long it plays for: 15 at a terminal, or 150 with --serve."),
    ] = None,
    port: o.Port = o.PORT,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """Stream a simulated market through both stages into the database, and watch the book move."""
    from services.cli.demo import run_demo, serve_demo
    from services.cli.kernels import load_kernels

    load_kernels()
    with o.database_at(database_url, home) as database:
        if serve:
            serve_demo(database, 150 if seconds is None else seconds, home, port)
        else:
            run_demo(database, 15 if seconds is None else seconds, home)


@reads_files(*Contents)
def price(
    trades: o.TradesFile,
    ticks: o.TickFiles,
    portfolios: o.Portfolios = None,
    names: o.Names = None,
    as_of: o.ValuationDate = None,
    output: o.OutputFormat = Format.TABLE,
    buckets: o.Buckets = False,
    columns: o.Columns = None,
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    negative_hazard: o.NegativeHazard = o.NegativeHazardRule.ALLOW,
    max_quote_age: o.MaxQuoteAge = StorageRules.max_quote_age,
    *,
    hints: Hints,
) -> None:
    """Value a book on the last quotes, with no broker or database."""
    from services.cli.inputs import dated_ticks, finish, note_waiting, read_book
    from services.replay.price import COLUMNS, Pricing
    from services.views import VIEWS

    rules, hints = o.market_rules(zone, cutoff, negative_hazard), replace(hints, shared=True)
    brief = VIEWS["current_valuations"].brief
    printed = {COLUMNS[place] for place in printed_places(COLUMNS, output, buckets, columns, brief)}
    # Theta values most products a second time, and the reason says where that fails.
    with_theta = not printed.isdisjoint(("theta", "reason"))
    files = {Contents.TRADES: trades, Contents.PORTFOLIOS: portfolios, Contents.NAMES: names}
    book = read_book(rules.clock, hints, files)
    with dated_ticks(ticks, as_of, rules, hints, book.rejections) as (market, today):
        note_waiting([booking for booking in book.bookings if booking.effective_date > today], today)
        pricing = Pricing(market, book.bookings, today, rules, max_quote_age)
    valued = pricing.value(book.bookings, with_theta=with_theta)
    print_batches(COLUMNS, valued.batches(), output, buckets=buckets, chosen=columns, brief=brief)
    log.info("valued the book on %s", today)
    finish(valued.unvalued, bool(book.rejections or market.rejections))
