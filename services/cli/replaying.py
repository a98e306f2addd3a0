"""`replay`: history through both stages into the database."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer

from services.cli import options as o
from services.cli.file_options import reads_files
from services.errors import UsageError
from services.ingest.hints import Contents, Hints
from services.settings import MarketRules, StorageRules


@reads_files(*Contents)
def replay(
    run: Annotated[str, typer.Option(metavar="NAME", help="The name to store the results under.")],
    ticks: Annotated[
        list[Path] | None, typer.Argument(help="Files or folders of ticks, merged by event time.")
    ] = None,
    trades: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A trades file. By default, the live bookings.")
    ] = None,
    portfolios: o.Portfolios = None,
    names: o.Names = None,
    limits: Annotated[Path | None, typer.Option(metavar="FILE", help="A limits file.")] = None,
    from_kafka: Annotated[
        bool, typer.Option("--from-kafka", help="Replay the live log instead of files.")
    ] = False,
    start: Annotated[
        str | None, typer.Option("--from", metavar="WHEN", help="The first date or time to value.")
    ] = None,
    end: Annotated[
        str | None, typer.Option("--to", metavar="WHEN", help="The last date or time to value.")
    ] = None,
    speed: Annotated[
        float | None, typer.Option(metavar="TIMES", help="A multiple of real time. By default, flat out.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite a run of this name.")] = False,
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    negative_hazard: o.NegativeHazard = o.NegativeHazardRule.ALLOW,
    history_interval: o.HistoryInterval = StorageRules.history_interval,
    max_quote_age: o.MaxQuoteAge = StorageRules.max_quote_age,
    days_ahead: o.DaysAhead = MarketRules.days_ahead,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
    kafka: o.Kafka = None,
    topic_prefix: o.TopicPrefix = o.PREFIX,
    *,
    hints: Hints,
) -> None:
    """Replay history into the database, under a run name. Repeat an interrupted command to go on."""
    from services.cli.replay_job import ReplayJob
    from services.replay.plan import Plan

    if from_kafka == bool(ticks):
        raise UsageError("give either ticks files or --from-kafka")
    if speed is not None and not speed > 0:
        raise UsageError(f"--speed is {speed:g}: expected more than 0")
    rules = o.market_rules(zone, cutoff, negative_hazard, days_ahead)
    plan = Plan(
        rules,
        StorageRules(history_interval, max_quote_age=max_quote_age),
        dataclasses.replace(hints, shared=bool(ticks) and any((trades, portfolios, names, limits))),
        start=None if start is None else o.moment("--from", start, rules.clock),
        end=None if end is None else o.moment("--to", end, rules.clock, at_close=True),
    )
    with o.database_at(database_url, home) as database, database.connect() as connection:
        job = ReplayJob(connection, run, plan, speed, replace=replace)
        job.read_book(
            {
                Contents.TRADES: trades,
                Contents.PORTFOLIOS: portfolios,
                Contents.NAMES: names,
                Contents.LIMITS: limits,
            }
        )
        if ticks:
            job.play_files(ticks)
        else:
            job.play_log(o.cluster_at(kafka, topic_prefix))
