"""The flags that commands share, and what they turn into."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from schemas.trades import Lane
from services.days import DayClock
from services.errors import RecordError, UsageError
from services.logs import LogFormat, set_up_logging
from services.output import Format
from services.settings import MarketRules

if TYPE_CHECKING:
    from services.bus.cluster import Cluster
    from services.store.database import Database

_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}


class NegativeHazardRule(StrEnum):
    ALLOW = "allow"
    FLOOR = "floor"
    REJECT = "reject"


def _setting(name: str, text: str, **options: Any) -> Any:
    """A flag that may also come from the environment: --database-url is HAZARDLINE_DATABASE_URL."""
    variable = "HAZARDLINE_" + name.upper().replace("-", "_")
    return typer.Option(f"--{name}", envvar=variable, help=text, rich_help_panel="Settings", **options)


def duration(flag: str, shown_default: str) -> dict[str, Any]:
    """What makes a flag read a `timedelta`."""

    def parse(text: str | timedelta) -> timedelta:
        if isinstance(text, timedelta):
            return text
        if not (match := re.fullmatch(r"(\d{1,5}(?:\.\d+)?) ?([smhd]?)", text.strip().lower())):
            raise UsageError(f"--{flag} is {text!r}: expected a duration such as 30s, 5m, 1h or 4d")
        return timedelta(seconds=float(match[1]) * _SECONDS[match[2]])

    return {"parser": parse, "metavar": "DURATION", "show_default": shown_default}


def _duration(name: str, shown_default: str, text: str) -> Any:
    return _setting(name, text, **duration(name, shown_default))


DatabaseUrl = Annotated[
    str | None, _setting("database-url", "A PostgreSQL server. By default, the embedded one.", metavar="URL")
]
Home = Annotated[Path | None, _setting("home", "The folder of the embedded database.", metavar="FOLDER")]
Kafka = Annotated[str | None, _setting("kafka", "The brokers, with commas.", metavar="HOST:PORT")]
TopicPrefix = Annotated[
    str, _setting("topic-prefix", "The first part of every topic and group name.", metavar="PREFIX")
]
Zone = Annotated[
    str, _setting("zone", "The time zone of the cut-off, and of times that give no offset.", metavar="ZONE")
]
Cutoff = Annotated[str, _setting("cutoff", "When a valuation date ends.", metavar="HH:MM")]
NegativeHazard = Annotated[
    NegativeHazardRule, _setting("negative-hazard", "What to do with quotes that imply one.")
]
DaysAhead = Annotated[
    int,
    _setting("days-ahead", "Days by which a live tick may be dated ahead.", metavar="N", min=0, max=36500),
]
HistoryInterval = Annotated[
    timedelta, _duration("history-interval", "1m", "Event time per history row; 0 for every change.")
]
HistoryDays = Annotated[
    int | None,
    _setting(
        "history-days", "Days of intraday history to keep. By default, all.", metavar="N", min=0, max=36500
    ),
]
MaxQuoteAge = Annotated[timedelta, _duration("max-quote-age", "4d", "The age past which quotes are flagged.")]
SessionTimeout = Annotated[
    timedelta, _duration("session-timeout", "10s", "The silence after which a worker is replaced.")
]
TimeLimit = Annotated[
    timedelta, _duration("time-limit", "1m", "How long one query may take; 0 for no limit.")
]
Host = Annotated[str, _setting("host", "The address to listen at.", metavar="HOST")]
Port = Annotated[int, _setting("port", "The dashboard's port; 0 for any.", metavar="PORT", min=0, max=65535)]
MetricsHost = Annotated[
    str, _setting("metrics-host", "The address of the metrics and health endpoints.", metavar="HOST")
]
MetricsPort = Annotated[
    int | None,
    _setting(
        "metrics-port",
        "The port of the metrics and health endpoints; 0 for any.",
        metavar="PORT",
        min=0,
        max=65535,
    ),
]
TradesFile = Annotated[
    Path, typer.Option(metavar="FILE", help="A file or folder of trades, or - for standard input.")
]
TickFiles = Annotated[
    list[Path],
    typer.Option(
        metavar="FILE", help="A file or folder of ticks, or - for standard input. Repeat it for more."
    ),
]
TickArguments = Annotated[
    list[Path], typer.Argument(help="Files or folders of ticks, or - for standard input.")
]
ValuationDate = Annotated[
    str | None, typer.Option(metavar="DATE", help="The date to value on. By default, the last tick's.")
]
OneLane = Annotated[
    Lane | None, _setting("lane", "Run this lane alone. By default, each gets a process once it has work.")
]
Logs = Annotated[
    LogFormat | None,
    _setting("log-format", "The logs' format. By default, text at a terminal, and JSON elsewhere."),
]

OutputFormat = Annotated[
    Format, typer.Option("--format", help="A table is rounded, and JSON has every field.")
]
Buckets = Annotated[bool, typer.Option("--buckets", help="Add the bucketed fields to a table or CSV.")]
Columns = Annotated[
    str | None, typer.Option(metavar="COLUMNS", help="The columns to print, with commas, or 'all'.")
]
Portfolios = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A portfolios file: each name's weight.")
]
Names = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A names file: each curve's entity, seniority and sector.")
]

PREFIX, ZONE, CUTOFF = "hazardline", "UTC", "00:00"
LOOPBACK, PORT = "127.0.0.1", 8050


def day(flag: str, text: str) -> date:
    from services.ingest.records import read_date

    try:
        return read_date(flag, text)
    except RecordError as error:
        raise UsageError(str(error)) from None


def moment(flag: str, text: str, clock: DayClock, *, at_close: bool = False) -> datetime:
    """A time, or else the start of a date or its close."""
    from services.ingest.records import read_time

    if ":" not in text and "T" not in text:
        return (clock.end_of if at_close else clock.start_of)(day(flag, text))
    try:
        return clock.in_utc(read_time(flag, text))
    except RecordError as error:
        raise UsageError(str(error)) from None


def day_clock(zone: str, cutoff: str) -> DayClock:
    if not (match := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", cutoff)):
        raise UsageError(f"--cutoff is {cutoff!r}: expected a time such as 17:00")
    return DayClock(zone, time(int(match[1]), int(match[2])))


def market_rules(
    zone: str, cutoff: str, negative_hazard: NegativeHazardRule, days_ahead: int = MarketRules.days_ahead
) -> MarketRules:
    return MarketRules(day_clock(zone, cutoff), negative_hazard.value, days_ahead)


def present(rules: MarketRules) -> date:
    """The last date on which a tick is no surprise."""
    return rules.clock.date_of(datetime.now(UTC)) + timedelta(rules.days_ahead)


def log_as_a_service(log_format: LogFormat | None) -> None:
    set_up_logging(log_format or (LogFormat.TEXT if sys.stderr.isatty() else LogFormat.JSON))


def cluster_at(kafka: str | None, topic_prefix: str) -> "Cluster":
    from services.bus.cluster import Cluster

    return Cluster.at(kafka, topic_prefix)


@contextmanager
def database_at(url: str | None, home: Path | None, *, checked: bool = True) -> Iterator["Database"]:
    from services.store.database import open_database

    with open_database(url, home) as database:
        if checked and url:
            database.check_revision()
        yield database
