"""The commands of the live run."""

import logging
import sys
from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from services.cli import options as o
from services.cli.output import Format, print_rows
from services.errors import UsageError
from services.logs import LogFormat, set_up_logging
from services.settings import MarketRules, StorageRules

log = logging.getLogger(__name__)

_LOOPBACK = "127.0.0.1"
_CALIBRATE_PORT, _REVALUE_PORT = 9464, 9465


def migrate(
    partitions: Annotated[int, typer.Option(min=1, max=4096, help="For new topics: the most workers.")] = 4,
    replication: Annotated[
        int | None, typer.Option(min=1, help="For new topics. By default, the broker's.")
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


def feed(
    ticks: Annotated[list[Path], typer.Argument(help="Ticks files, merged by event time.")],
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    days_ahead: o.DaysAhead = MarketRules.days_ahead,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
) -> None:
    """Publish ticks to Kafka."""
    from datetime import UTC, datetime

    from services.bus.feed import open_feed
    from services.cli.inputs import report
    from services.ingest.ticks import last_date_allowed, read_ticks

    clock, cluster = o.day_clock(zone, cutoff), o.cluster_at(kafka, topic_prefix)
    market = read_ticks(ticks, clock, last_date_allowed(datetime.now(UTC), clock, days_ahead))
    with open_feed(cluster, clock) as publisher:
        publisher.publish(market.ticks)
        publisher.report(market.rejections)
    report(market.rejections, all_stored=True)
    log.info("published %d ticks, and rejected %d", len(market.ticks), len(market.rejections))
    raise typer.Exit(1 if market.rejections else 0)


def calibrate(
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    negative_hazard: o.NegativeHazard = o.NegativeHazardRule.ALLOW,
    days_ahead: o.DaysAhead = MarketRules.days_ahead,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
    session_timeout: o.SessionTimeout = o.SESSION,
    metrics_host: o.MetricsHost = _LOOPBACK,
    metrics_port: o.MetricsPort = None,
    log_format: o.Logs = None,
) -> None:
    """Run a worker that turns ticks into curves."""
    from services.calibration.service import CalibrationService
    from services.cli.kernels import load_kernels
    from services.operations.monitor import Monitor
    from services.operations.supervisor import supervise

    _log_as_a_service(log_format)
    rules, monitor = o.market_rules(zone, cutoff, negative_hazard, days_ahead), Monitor()
    service = CalibrationService(o.cluster_at(kafka, topic_prefix), rules, _session(session_timeout), monitor)
    with monitor.serving(metrics_host, metrics_port, _CALIBRATE_PORT):
        supervise(load_kernels, service.connect, monitor)


def revalue(
    history_interval: o.HistoryInterval = o.INTERVAL,
    history_days: o.HistoryDays = None,
    max_quote_age: o.MaxQuoteAge = o.QUOTE_AGE,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
    session_timeout: o.SessionTimeout = o.SESSION,
    metrics_host: o.MetricsHost = _LOOPBACK,
    metrics_port: o.MetricsPort = None,
    log_format: o.Logs = None,
) -> None:
    """Run a worker that reprices the stored trades as their curves change."""
    from services.cli.kernels import load_kernels
    from services.operations.monitor import Monitor
    from services.operations.supervisor import supervise
    from services.revaluation.service import RevaluationService

    _log_as_a_service(log_format)
    interval, quote_age = (
        o.duration("--history-interval", history_interval),
        o.duration("--max-quote-age", max_quote_age),
    )
    cluster, rules, monitor = (
        o.cluster_at(kafka, topic_prefix),
        StorageRules(interval, history_days, quote_age),
        Monitor(),
    )
    with (
        monitor.serving(metrics_host, metrics_port, _REVALUE_PORT),
        o.database_at(database_url, home, checked=False) as database,
    ):
        service = RevaluationService(cluster, database, rules, _session(session_timeout), monitor)
        supervise(load_kernels, service.connect, monitor)


def status(
    max_delay: Annotated[
        str, typer.Option(metavar="DURATION", help="The delay that still counts as fresh.")
    ] = "5s",
    output: o.OutputFormat = Format.TABLE,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
) -> None:
    """Say whether the live numbers are fresh. The exit status is 1 if they are not."""
    from services.operations.status import live_status

    allowed, cluster = o.duration("--max-delay", max_delay), o.cluster_at(kafka, topic_prefix)
    with o.database_at(database_url, home) as database:
        live = live_status(cluster, database)
    problems = live.problems(allowed)
    facts = {"fresh": not problems, "problems": "; ".join(problems), **live.facts}
    if output is Format.TABLE:
        print(f"NOT FRESH: {facts['problems']}\n" if problems else "FRESH: every tick is in the database\n")
        print_rows(["measure", "value"], live.facts.items(), output)
    else:
        print_rows(list(facts), [list(facts.values())], output)
    raise typer.Exit(1 if problems else 0)


def rebuild(database_url: o.DatabaseUrl = None, home: o.Home = None) -> None:
    """Empty the live results and offsets, so that `revalue` builds them again from the curves topic."""
    from services.store.runs import empty_live_results

    with o.database_at(database_url, home) as database, database.connect() as connection, connection.begin():
        empty_live_results(connection)
    log.info(
        "the live results are empty until `revalue` has read the curves topic; bookings and history stay"
    )


def simulate(
    rate: Annotated[int, typer.Option(min=1, help="Ticks a second.")] = 50,
    names: Annotated[int, typer.Option(min=1, help="How many made-up names.")] = 40,
    trades: Annotated[int, typer.Option(min=0, help="How many made-up trades to book.")] = 400,
    seconds: Annotated[float | None, typer.Option(min=0, help="By default, until it is stopped.")] = None,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
) -> None:
    """Book made-up trades into an empty live run, and publish made-up ticks in real time."""
    from services.cli.simulated_feed import run_simulated_feed

    cluster = o.cluster_at(kafka, topic_prefix)
    with o.database_at(database_url, home) as database:
        run_simulated_feed(cluster, database, names, trades, rate, seconds)


def _log_as_a_service(log_format: LogFormat | None) -> None:
    set_up_logging(log_format or (LogFormat.TEXT if sys.stderr.isatty() else LogFormat.JSON))


def _session(text: str) -> timedelta:
    timeout = o.duration("--session-timeout", text)
    if not timedelta(seconds=1) <= timeout <= timedelta(seconds=25):
        raise UsageError(f"--session-timeout is {text}: expected 1s to 25s")
    return timeout
