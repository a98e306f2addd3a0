"""The commands that value the book again: `explain`, `scenario`, `var`, `backtest` and `what-if`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from schemas import Trade
from services.cli.asking import By, Reporting, asks, flag, switch
from services.errors import UsageError
from services.ingest.hints import Contents, Hints
from services.risk.parameters import CONFIDENCE_PCT, DAYS, SHIFT_SIZES, TESTS
from services.risk.selection import listed
from services.table import Table

if TYPE_CHECKING:
    from services.risk.scope import Scope

Days = Annotated[int, flag("days", "N")]
Confidence = Annotated[float, flag("confidence_pct", "PCT")]
AbsoluteSpreads = Annotated[bool, switch("absolute_spreads")]


def _shift(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="A shift: sizes with commas make a grid")


def _size(name: str) -> Any:
    return _shift("SIZES", SHIFT_SIZES[name])


@asks
def explain(
    scope: "Scope",
    since: Annotated[str | None, flag("since", "WHEN")] = None,
    by: By = "book",
    daily: Annotated[bool, switch("daily")] = False,
    reporting: Reporting = None,
) -> Table:
    """Split the P&L up to --as-of by its causes."""
    from services.risk.explain import explain

    return explain(scope, since, by, reporting, daily=daily)


@asks
def scenario(
    scope: "Scope",
    file: Annotated[Path | None, typer.Argument(help="A TOML file of scenarios.")] = None,
    spread_bp: Annotated[str | None, _size("spread_bp")] = None,
    spread_pct: Annotated[str | None, _size("spread_pct")] = None,
    rate_bp: Annotated[str | None, _size("rate_bp")] = None,
    recovery_points: Annotated[str | None, _size("recovery_points")] = None,
    recovery_pct: Annotated[str | None, _size("recovery_pct")] = None,
    vol_points: Annotated[str | None, _size("vol_points")] = None,
    correlation_points: Annotated[str | None, _size("correlation_points")] = None,
    default: Annotated[
        list[str] | None, _shift("NAME", "This name or entity defaults. Repeat it for more.")
    ] = None,
    on_name: Annotated[
        list[str] | None, _shift("NAME", "Move only this name or entity. Repeat it for more.")
    ] = None,
    on_sector: Annotated[
        list[str] | None, _shift("SECTOR", "Move only this sector. Repeat it for more.")
    ] = None,
    on_currency: Annotated[
        list[str] | None, _shift("CURRENCY", "Move only this currency. Repeat it for more.")
    ] = None,
    on_tenor: Annotated[
        list[str] | None, _shift("TENOR", "Move only this tenor. Repeat it for more.")
    ] = None,
    by: By = "",
    reporting: Reporting = None,
) -> Table:
    """Find the P&L if spreads, rates or recoveries move, or names default, by full revaluation."""
    from services.risk.scenario_terms import read_scenarios, scenarios_of
    from services.risk.scenarios import run_scenarios

    texts = spread_bp, spread_pct, rate_bp, recovery_points, recovery_pct, vol_points, correlation_points
    sizes = {
        name: _sizes(name, text) for name, text in zip(SHIFT_SIZES, texts, strict=True) if text is not None
    }
    tenors = listed(",".join(on_tenor or ()))
    selectors = {
        "name": on_name or [],
        "sector": on_sector or [],
        "currency": on_currency or [],
        "tenor": tenors,
    }
    shifts: list[dict[str, Any]] = [sizes | selectors] if sizes or any(selectors.values()) else []
    shifts += [{"default": True, "name": default}] if default else []
    if not (file or shifts):
        raise UsageError(
            "there is no scenario to run: give a file of them, or a shift such as --spread-bp 10"
        )
    scenarios = read_scenarios(file) if file else []
    scenarios += scenarios_of([{"name": "flags", "shift": shifts}] if shifts else [], "the flags")
    return run_scenarios(scope, scenarios, by, reporting)


def _sizes(name: str, text: str) -> list[float]:
    try:
        return list(map(float, listed(text) or [text]))
    except ValueError:
        raise UsageError(
            f"--{name.replace('_', '-')} is {text!r}: expected numbers such as -10,0,10"
        ) from None


@asks
def var(
    scope: "Scope",
    days: Days = DAYS,
    confidence_pct: Confidence = CONFIDENCE_PCT,
    horizon: Annotated[int, flag("horizon", "N")] = 1,
    absolute_spreads: AbsoluteSpreads = False,
    reporting: Reporting = None,
) -> Table:
    """Find historical VaR and expected shortfall from the stored closes, with each name's share."""
    from services.risk.var import Method, value_at_risk

    return value_at_risk(scope, Method(days, confidence_pct, horizon, absolute_spreads), reporting)


@asks
def backtest(
    scope: "Scope",
    tests: Annotated[int, flag("tests", "N")] = TESTS,
    days: Days = DAYS,
    confidence_pct: Confidence = CONFIDENCE_PCT,
    absolute_spreads: AbsoluteSpreads = False,
    reporting: Reporting = None,
) -> Table:
    """Set each past day's VaR beside the next day's P&L, with Kupiec's test."""
    from services.risk.backtest import backtest
    from services.risk.var import Method

    return backtest(scope, Method(days, confidence_pct, 1, absolute_spreads), tests, reporting)


@asks
def what_if(
    scope: "Scope",
    file: Annotated[
        Path | None, typer.Argument(help="A file of proposed trades, or - for standard input.")
    ] = None,
    trade: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WORDS",
            help="Book, side, notional, name, currency, maturity and coupon: 'flow buy 10m ACME USD 5Y 100'. "
            "Repeat it for more.",
        ),
    ] = None,
    reporting: Reporting = None,
) -> Table:
    """Price proposed trades on the current curves, and show the book's risk with them."""
    from services.cli.inputs import report
    from services.ingest.changes import read_changes
    from services.ingest.files import Files
    from services.risk.proposals import from_words
    from services.risk.what_if import what_if

    trades = [from_words(words, number, scope) for number, words in enumerate(trade or (), 1)]
    if file:
        changes, rejections = read_changes(Files([file], Hints(), Contents.TRADES), scope.timeline.clock)
        report(rejections)
        if rejections or not all(change.terms for change in changes):
            raise UsageError(f"{file}: every row must be a good trade, and none a cancellation")
        trades += (change.terms for change in changes if isinstance(change.terms, Trade))
    return what_if(scope, trades, reporting)
