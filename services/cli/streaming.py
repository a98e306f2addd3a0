"""The commands that set up, feed and inspect the live run."""

import logging
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from services.cli import options as o
from services.cli.file_options import reads_files
from services.counts import counted
from services.ingest.hints import Contents, Hints
from services.output import Format, print_rows
from services.settings import MarketRules

log = logging.getLogger(__name__)


def migrate(
    partitions: Annotated[
        int,
        typer.Option(
            metavar="N", min=1, max=4096, help="The partitions of new topics, and so the most workers."
        ),
    ] = 4,
    replication: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="The replicas of new topics. By default, the broker's."),
    ] = None,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
) -> None:
    """Create or upgrade the database and, if a broker is set, create the topics."""
    with o.database_at(database_url, home, checked=False) as database:
        database.migrate()
    log.info("the database is up to date")
    if kafka:
        layout = o.cluster_at(kafka, topic_prefix).create_topics(partitions, replication)
        log.info("the topics %s.* are ready, with %d partitions", topic_prefix, layout.partitions)
    else:
        log.info("no topics were made, since neither --kafka nor HAZARDLINE_KAFKA is set")


@reads_files(Contents.TICKS)
def feed(
    ticks: o.TickArguments,
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    days_ahead: o.DaysAhead = MarketRules.days_ahead,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
    *,
    hints: Hints,
) -> None:
    """Publish ticks to Kafka."""
    from services.bus.feed import open_feed
    from services.cli.inputs import report
    from services.ingest.messages import last_date_allowed
    from services.ingest.tick_files import read_ticks

    clock, cluster = o.day_clock(zone, cutoff), o.cluster_at(kafka, topic_prefix)
    last_date = last_date_allowed(datetime.now(UTC), clock, days_ahead)
    with (
        read_ticks(ticks, clock, hints, last_date=last_date) as market,
        open_feed(cluster, clock) as publisher,
    ):
        publisher.publish(market)
        publisher.report(market.rejections)
        report(market.rejections, all_stored=True)
    log.info("published %s, and rejected %d", counted(len(market), "tick"), len(market.rejections))
    raise typer.Exit(1 if market.rejections else 0)


def record(
    folder: Annotated[Path, typer.Argument(help="Where the files go. Each call adds what is new.")],
    every: Annotated[
        timedelta | None, typer.Option(help="Keep recording, this often.", **o.duration("every", "once"))
    ] = None,
    file_type: Annotated[
        str,
        typer.Option("--type", metavar="TYPE", help="The files' type, such as csv, jsonl.zst or parquet."),
    ] = "csv.gz",
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    days_ahead: o.DaysAhead = MarketRules.days_ahead,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
) -> None:
    """Record the live ticks to files, which replay to the closes of the live run."""
    from services.cli.inputs import report
    from services.replay.recorder import open_recorder

    rules = MarketRules(o.day_clock(zone, cutoff), days_ahead=days_ahead)
    with open_recorder(folder, file_type, o.cluster_at(kafka, topic_prefix), rules) as recorder:
        while True:
            with recorder.catch_up() as added:
                report(added.rejections)
                log.info("recorded %s to %s", counted(len(added), "tick"), folder)
                if every is None:
                    raise typer.Exit(1 if added.rejections or added.lost else 0)
            time.sleep(max(every.total_seconds(), 1))


def status(
    max_delay: Annotated[
        timedelta, typer.Option(help="The delay that is still fresh.", **o.duration("max-delay", "5s"))
    ] = timedelta(seconds=5),
    max_silence: Annotated[
        timedelta,
        typer.Option(help="The time without a tick that is still fresh.", **o.duration("max-silence", "1h")),
    ] = timedelta(hours=1),
    output: o.OutputFormat = Format.TABLE,
    columns: o.Columns = None,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
) -> None:
    """Say whether the live numbers are fresh. The exit status is 1 if they are not."""
    from services.operations.status import live_status

    cluster = o.cluster_at(kafka, topic_prefix)
    with o.database_at(database_url, home) as database:
        live = live_status(cluster, database)
    problems = live.problems(max_delay, max_silence)
    facts = {"fresh": not problems, "problems": "; ".join(problems), **live.facts}
    if output is Format.TABLE and not columns:
        fresh = f"FRESH: every trade is valued, and no tick has waited over {max_delay.total_seconds():g} s"
        print(f"NOT FRESH: {facts['problems']}" if problems else fresh, end="\n\n")
        print_rows(["measure", "value"], live.facts.items(), output)
    else:
        print_rows(list(facts), [list(facts.values())], output, chosen=columns)
    raise typer.Exit(1 if problems else 0)


def rebuild(
    forget_history: Annotated[
        bool, typer.Option("--forget-history", help="Also delete the live history, closes and cash flows.")
    ] = False,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
) -> None:
    """Empty the live results and offsets, so that `revalue` builds them again from the curves topic."""
    from services.store.runs import empty_live_results

    with o.database_at(database_url, home) as database, database.connect() as connection, connection.begin():
        empty_live_results(connection, with_history=forget_history)
    log.info("the live results are empty until `revalue` has read the curves topic")


def simulate(
    rate: Annotated[int, typer.Option(metavar="N", min=1, help="Ticks a second.")] = 50,
    name_count: Annotated[int, typer.Option(metavar="N", min=1, help="How many made-up names.")] = 40,
    trade_count: Annotated[
        int, typer.Option(metavar="N", min=0, help="How many made-up trades to book.")
    ] = 400,
    seconds: Annotated[
        float | None, typer.Option(metavar="N", min=0, help="How long it runs for. By default, until Ctrl-C.")
    ] = None,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
) -> None:
    """Book made-up trades into an empty live run, and publish made-up ticks in real time."""
    from services.cli.simulated_feed import run_simulated_feed

    cluster = o.cluster_at(kafka, topic_prefix)
    with o.database_at(database_url, home) as database:
        run_simulated_feed(cluster, database, name_count, trade_count, rate, seconds)
