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
from services.risk.parameters import CONFIDENCE_PCT, DAYS, ENTITIES, LIQUID_TENORS, LOT, MEANING, TESTS
from services.risk.proposals import from_records
from services.risk.scenario_terms import Scenario
from services.risk.scenarios import run_scenarios
from services.risk.scope import Scope
from services.risk.ticket import Rules, as_trades, hedge_ticket
from services.risk.totals import default_exposures, totals
from services.risk.trace import trace
from services.risk.var import Method, value_at_risk
from services.risk.what_if import what_if
from services.table import Table
from services.web.answers import Asks, Page, described

router = APIRouter()

_READING: dict[str, Any] = {"response_model": Page, "tags": ["The risk database"]}
_ANALYSIS: dict[str, Any] = {"response_model": Page, "tags": ["Analysis"]}
_RUNS: dict[str, Any] = {"response_model": Page, "tags": ["Runs"]}

Reporting = Annotated[str | None, Query(alias="in", description=MEANING["in"])]
By = Annotated[str, described("by")]
Top = Annotated[int | None, described("top")]
Trade = Annotated[str | None, described("trade")]
Days = Annotated[int, described("days")]
Confidence = Annotated[float, described("confidence_pct")]
AbsoluteSpreads = Annotated[bool, described("absolute_spreads")]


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
def get_views(
    asker: Asks, view: Annotated[str | None, Query(description="One view, for its columns.")] = None
) -> Response:
    """What each view holds, or what each column of one means."""
    return asker.ask(lambda scope: browsing.describe(scope, view))


@router.get("/views/{view}", **_READING)
def get_view(
    asker: Asks,
    view: str,
    trade: Trade = None,
    buckets: Annotated[bool, Query(description="With the bucketed fields.")] = True,
    newest_first: Annotated[bool, Query(description="In the reverse of its usual order.")] = False,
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
    asker: Asks,
    zero_recovery: Annotated[bool, described("zero_recovery")] = False,
    reporting: Reporting = None,
    top: Top = ENTITIES,
) -> Response:
    """The largest losses on default."""
    return asker.ask(lambda scope: default_exposures(scope, reporting, top, zero_recovery=zero_recovery))


@router.get("/ticket", **_READING)
def get_ticket(
    asker: Asks,
    tenors: Annotated[str, described("tenors")] = LIQUID_TENORS,
    lot: Annotated[float, described("lot")] = LOT,
    coupon_bp: Annotated[float | None, described("coupon_bp")] = None,
    into: Annotated[str | None, described("into")] = None,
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
def get_trace(asker: Asks, trade: Trade = None, reporting: Reporting = None) -> Response:
    """The curves and ticks behind one trade, or behind the chosen trades."""
    return asker.ask(lambda scope: trace(scope, trade, reporting))


@router.get("/curve", **_READING)
def get_curve(asker: Asks, days: Annotated[int, described("days_back")] = 0) -> Response:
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
    asker: Asks,
    since: Annotated[str | None, described("since")] = None,
    by: By = "book",
    daily: Annotated[bool, described("daily")] = False,
    reporting: Reporting = None,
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
    days: Days = DAYS,
    confidence_pct: Confidence = CONFIDENCE_PCT,
    horizon: Annotated[int, described("horizon")] = 1,
    absolute_spreads: AbsoluteSpreads = False,
    reporting: Reporting = None,
) -> Response:
    """Historical VaR and expected shortfall, with each name's share. Both are positive for a loss."""
    method = Method(days, confidence_pct, horizon, absolute_spreads)
    return asker.ask(lambda scope: value_at_risk(scope, method, reporting))


@router.get("/backtest", **_ANALYSIS)
def get_backtest(
    asker: Asks,
    tests: Annotated[int, described("tests")] = TESTS,
    days: Days = DAYS,
    confidence_pct: Confidence = CONFIDENCE_PCT,
    absolute_spreads: AbsoluteSpreads = False,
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
    return asker.ask(lambda scope: what_if(scope, from_records(trades, scope), reporting))
