"""The routes under /api. Each answers as the command of its name does."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Response

from services.ingest.writing import new_trade_records
from services.risk import browsing, pulse
from services.risk.backtest import backtest
from services.risk.curve_points import curve_points
from services.risk.day_pnl import day_pnl
from services.risk.explain import explain
from services.risk.limits import limit_usage
from services.risk.proposals import from_fields
from services.risk.scenarios import run_scenarios
from services.risk.scope import Scope
from services.risk.selection import LIQUID_TENORS
from services.risk.shifts import Scenario
from services.risk.ticket import Rules, as_trades, hedge_ticket
from services.risk.totals import default_exposures, totals
from services.risk.trace import trace
from services.risk.var import Method, value_at_risk
from services.risk.what_if import what_if
from services.table import Table
from services.web.answers import Asks, Page

router = APIRouter()

_READING: dict[str, Any] = {"response_model": Page, "tags": ["The risk database"]}
_ANALYSIS: dict[str, Any] = {"response_model": Page, "tags": ["Analysis"]}
_RUNS: dict[str, Any] = {"response_model": Page, "tags": ["Runs"]}

Reporting = Annotated[str | None, Query(alias="in", description="Convert totals to this currency.")]
By = Annotated[
    str, Query(description="Some of book, entity, sector, counterparty, name, product, currency, trade_id.")
]
Top = Annotated[int | None, Query(ge=1, description="Only this many of the largest.")]
Days = Annotated[int, Query(ge=1, le=36500, description="The most daily moves to use.")]


@router.get("/runs", **_RUNS)
def get_runs(asker: Asks) -> Response:
    """Every run."""
    return asker.ask(browsing.all_runs)


@router.get("/pulse", **_RUNS)
def get_pulse(asker: Asks) -> Response:
    """One row on how fresh a run is. Its `version` changes whenever the run does."""
    return asker.ask(pulse.pulse)


@router.get("/steps", **_RUNS)
def get_steps(asker: Asks) -> Response:
    """The values of `as_of` that step through the chosen day."""
    return asker.ask(pulse.steps)


@router.get("/views", **_READING)
def get_views(asker: Asks) -> Response:
    """Every view's columns, and what they mean."""
    return asker.ask(browsing.describe)


@router.get("/views/{view}", **_READING)
def get_view(
    asker: Asks, view: str, trade: str | None = None, buckets: bool = True, newest_first: bool = False
) -> Response:
    """A view's rows. Give `as_of` to page through a run that is moving."""
    options: dict[str, Any] = {"buckets": buckets, "newest_first": newest_first, "trade_id": trade}
    page = asker.offset, asker.size + 1
    return asker.ask(lambda scope: browsing.view(scope, view, page=page, **options), is_paged=True)


@router.get("/totals", **_READING)
def get_totals(asker: Asks, by: By = "book", reporting: Reporting = None, top: Top = None) -> Response:
    """Value and risk, added up. `by` may also hold `tenor`."""
    return asker.ask(lambda scope: totals(scope, by, reporting, top))


@router.get("/exposures", **_READING)
def get_exposures(
    asker: Asks, zero_recovery: bool = False, reporting: Reporting = None, top: Top = 20
) -> Response:
    """The largest losses on default."""
    return asker.ask(
        lambda scope: default_exposures(scope, reporting, top or 20, zero_recovery=zero_recovery)
    )


@router.get("/ticket", **_READING)
def get_ticket(
    asker: Asks,
    tenors: str = LIQUID_TENORS,
    lot: float = 1e6,
    coupon_bp: float | None = None,
    into: Annotated[str | None, Query(description="Hedge the books together, in this one.")] = None,
    top: Top = None,
    reporting: Reporting = None,
    as_trades_file: Annotated[
        bool, Query(alias="as_trades", description="In the layout of a trades file.")
    ] = False,
) -> Response:
    """What to trade to be flat."""

    def question(scope: Scope) -> Table:
        ticket = hedge_ticket(scope, Rules(tenors, lot, coupon_bp, into), top, reporting)
        if not as_trades_file:
            return ticket
        records = new_trade_records(as_trades(scope, ticket))
        return Table(list(records.columns), records.rows, incomplete=ticket.incomplete)

    return asker.ask(question)


@router.get("/trace", **_READING)
def get_trace(asker: Asks, trade: str | None = None, reporting: Reporting = None) -> Response:
    """The curves and ticks behind one trade, or behind the chosen trades."""
    return asker.ask(lambda scope: trace(scope, trade, reporting))


@router.get("/curve", **_READING)
def get_curve(asker: Asks, days: Annotated[int, Query(ge=0, le=36500)] = 0) -> Response:
    """A name's spreads, hazard rates and survival: now, and over some days."""
    return asker.ask(lambda scope: curve_points(scope, days))


@router.get("/limit-usage", **_READING)
def get_limit_usage(asker: Asks, top: Top = None) -> Response:
    """How much of each limit is used."""
    return asker.ask(lambda scope: limit_usage(scope, top))


@router.get("/day-pnl", **_ANALYSIS)
def get_day_pnl(asker: Asks, reporting: Reporting = None) -> Response:
    """P&L through the day, since the close before."""
    return asker.ask(lambda scope: day_pnl(scope, reporting))


@router.get("/explain", **_ANALYSIS)
def get_explain(
    asker: Asks, since: str | None = None, by: By = "book", daily: bool = False, reporting: Reporting = None
) -> Response:
    """P&L from `since`, or else the close before, split by cause."""
    return asker.ask(lambda scope: explain(scope, since, by, reporting, daily=daily))


@router.post("/scenario", **_ANALYSIS)
def post_scenario(
    asker: Asks, scenarios: list[Scenario], by: By = "", reporting: Reporting = None
) -> Response:
    """P&L in scenarios, by full revaluation. Nothing is stored."""
    return asker.ask(lambda scope: run_scenarios(scope, scenarios, by, reporting))


@router.get("/var", **_ANALYSIS)
def get_var(
    asker: Asks,
    days: Days = 500,
    confidence_pct: float = 99,
    horizon: Days = 1,
    absolute_spreads: bool = False,
    reporting: Reporting = None,
) -> Response:
    """Historical VaR and expected shortfall, with each name's share. Both are positive for a loss."""
    method = Method(days, confidence_pct, horizon, absolute_spreads)
    return asker.ask(lambda scope: value_at_risk(scope, method, reporting))


@router.get("/backtest", **_ANALYSIS)
def get_backtest(
    asker: Asks,
    tests: Days = 250,
    days: Days = 500,
    confidence_pct: float = 99,
    absolute_spreads: bool = False,
    reporting: Reporting = None,
) -> Response:
    """Each past day's VaR beside the next day's P&L."""
    method = Method(days, confidence_pct, 1, absolute_spreads)
    return asker.ask(lambda scope: backtest(scope, method, tests, reporting))


_PROPOSAL = {"book": "flow", "side": "buy", "notional": 1e7, "name": "ACME", "currency": "USD"}


@router.post("/what-if", **_ANALYSIS)
def post_what_if(
    asker: Asks,
    trades: Annotated[
        list[dict[str, Any]], Body(examples=[[_PROPOSAL | {"maturity": "5Y", "coupon_bp": 100}]])
    ],
    reporting: Reporting = None,
) -> Response:
    """Proposed trades on the current curves, and the book's risk with them. Nothing is stored."""

    def question(scope: Scope) -> Table:
        proposed = [from_fields(fields, number, scope) for number, fields in enumerate(trades, 1)]
        return what_if(scope, proposed, reporting)

    return asker.ask(question)
