"""`fit-intensity` and `compare-models`: models fitted to a file of ticks."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

import typer

from schemas import Tick
from services.cli import options as o
from services.cli.file_options import reads_files
from services.cli.outputs import OutputFile, StandardOutput, check_output, print_table, write_out
from services.errors import UsageError
from services.ingest.hints import Contents, Hints
from services.output import Format
from services.risk.selection import listed
from services.settings import StorageRules

log = logging.getLogger(__name__)


@reads_files(Contents.TICKS)
def fit_intensity(
    ticks: o.TickArguments,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Fit only this name. Repeat it for more.")
    ] = None,
    hold: Annotated[
        list[str] | None,
        typer.Option(metavar="PARAMETER=VALUE", help="Hold a parameter, as in nu=0.2. Repeat it for more."),
    ] = None,
    jumps: Annotated[bool, typer.Option("--jumps", help="Fit JCIR++, and not CIR++.")] = False,
    to_curve: Annotated[
        bool, typer.Option("--to-curve", help="Fit to the curves, and ignore any volatilities.")
    ] = False,
    as_of: o.ValuationDate = None,
    file: OutputFile = None,
    output: StandardOutput = Format.CSV,
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    *,
    hints: Hints,
) -> None:
    """Fit each name's intensity to its volatilities, or else its curve, and write model_parameter ticks."""
    from services.cli.inputs import dated_ticks
    from services.ingest.writing import tick_records, used_fields
    from services.replay.fit_intensities import Search, fit_intensities

    check_output(file, ticks)
    rules = o.market_rules(zone, cutoff, o.NegativeHazardRule.ALLOW)
    search, found, failed = Search(dict(map(_held, hold or ())), jumps, to_curve), list[Tick](), False
    with dated_ticks(ticks, as_of, rules, hints) as (market, today):
        for outcome in fit_intensities(market, today, rules, only or (), search):
            (log.info if outcome.ticks else log.error)("%s: %s", outcome.subject, outcome.summary)
            for doubt in outcome.doubts:
                log.warning("%s: %s", outcome.subject, doubt)
            found += outcome.ticks
            failed |= not outcome.ticks
    write_out(tick_records(found, used_fields(found), recorded=False), file, output)
    raise typer.Exit(1 if failed or market.rejections else 0)


@reads_files(*Contents)
def compare_models(
    trades: o.TradesFile,
    ticks: o.TickFiles,
    portfolios: o.Portfolios = None,
    names: o.Names = None,
    model: Annotated[
        list[str] | None,
        typer.Option("--model", metavar="MODEL", help="Only this model. Repeat it for more."),
    ] = None,
    as_of: o.ValuationDate = None,
    output: o.OutputFormat = Format.TABLE,
    columns: o.Columns = None,
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    negative_hazard: o.NegativeHazard = o.NegativeHazardRule.ALLOW,
    *,
    hints: Hints,
) -> None:
    """Fit every model that each trade could take, and value it under each: the range is its model risk."""
    from services.cli.inputs import dated_ticks, read_book
    from services.replay import compare
    from services.replay.price import Pricing

    rules, hints = o.market_rules(zone, cutoff, negative_hazard), replace(hints, shared=True)
    files = {Contents.TRADES: trades, Contents.PORTFOLIOS: portfolios, Contents.NAMES: names}
    book = read_book(rules.clock, hints, files)
    offered = compare.models_of(book.bookings)
    chosen = listed([each.lower() for text in model or () for each in listed(text)]) or offered
    if unknown := [each for each in chosen if each not in offered]:
        raise UsageError(f"--model is {unknown[0]!r}: these trades take {', '.join(offered)}")
    with dated_ticks(ticks, as_of, rules, hints, book.rejections) as (market, today):
        pricing = Pricing(market, book.bookings, today, rules, StorageRules.max_quote_age)
    table = compare.compare_models(pricing, book.bookings, chosen, _progress(len(chosen)))
    print_table(table, output, columns)
    if table.incomplete:
        log.warning("some models give no value: see their status and reason")
    raise typer.Exit(1 if table.incomplete or book.rejections or market.rejections else 0)


def _progress(total: int) -> Callable[[str], None]:
    times = [time.monotonic()]

    def done(model: str) -> None:
        times.append(time.monotonic())
        log.info("%d of %d: %s, in %.1f s", len(times) - 1, total, model, times[-1] - times[-2])

    return done


def _held(pair: str) -> tuple[str, float]:
    from pricing.intensity.cir import LARGEST

    parameter, _, text = map(str.strip, pair.partition("="))
    if parameter not in LARGEST:
        raise UsageError(f"--hold is {pair!r}: expected one of {', '.join(LARGEST)}, as in nu=0.2")
    try:
        if 0 <= (value := float(text)) <= LARGEST[parameter]:
            return parameter, value
    except ValueError:
        pass
    raise UsageError(f"--hold is {pair!r}: expected a decimal from 0 to {LARGEST[parameter]:g}")
