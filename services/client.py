"""The risk database from Python, as pandas frames. A method that prices imports the pricers itself."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, Self, TypedDict, Unpack

import pandas as pd

from services.errors import UnavailableError, UsageError
from services.risk import browsing
from services.risk.day_pnl import day_pnl
from services.risk.limits import limit_usage
from services.risk.parameters import CONFIDENCE_PCT, DAYS, ENTITIES, LIQUID_TENORS, LOT, TESTS, TIME_LIMIT
from services.risk.scope import Scope, open_scope
from services.risk.selection import FILTERS, Selection
from services.risk.totals import default_exposures, totals
from services.store.database import open_database
from services.store.queries import run_sql
from services.table import INCOMPLETE, Table

__all__ = ["Client", "RiskWarning", "UnavailableError", "UsageError"]

Labels = str | Sequence[str]


class _OfCurves(TypedDict, total=False):
    run: str
    as_of: str | date | None
    currency: Labels | None


class Chosen(_OfCurves, total=False):
    """The keywords that say what a question is asked of."""

    book: Labels | None
    name: Labels | None
    product: Labels | None


class RiskWarning(UserWarning):
    """An answer leaves something out, or is not quite of the moment asked for."""


class Client:
    """Each method answers as the command of its name does.

    `--in` is `reporting`, and the other flags are keywords with underscores. A frame's `attrs` hold its
    `run`, `time` and `notes`. Without a URL or a home, the settings come from the environment.
    """

    def __init__(
        self, database_url: str | None = None, *, run: str = "live", home: str | Path | None = None
    ) -> None:
        url = database_url or (None if home else os.environ.get("HAZARDLINE_DATABASE_URL"))
        folder = home or os.environ.get("HAZARDLINE_HOME")
        self._selection = Selection(run)
        with ExitStack() as stack:
            self._database = stack.enter_context(open_database(url, Path(folder) if folder else None))
            self._database.check_revision()
            self._stack = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let the embedded server stop."""
        self._stack.close()

    def runs(self) -> pd.DataFrame:
        """Every run, with its status, settings and inputs."""
        return self._ask(browsing.all_runs, {"run": "live"})

    def views(self, view: str | None = None) -> pd.DataFrame:
        """What each view holds, or what each column of one means."""
        return self._ask(lambda scope: browsing.describe(scope, view), {"run": "live"})

    def query(
        self, view: str, *, trade: str | None = None, buckets: bool = False, **selection: Unpack[Chosen]
    ) -> pd.DataFrame:
        """A view's rows, now or as of any time."""
        return self._ask(lambda scope: browsing.view(scope, view, buckets=buckets, trade_id=trade), selection)

    def sql(self, statement: str, *, time_limit: timedelta = TIME_LIMIT) -> pd.DataFrame:
        """One SELECT, under the read-only role."""
        return _frame(run_sql(self._database, statement, time_limit))

    def totals(
        self,
        by: Labels = "book",
        *,
        reporting: str | None = None,
        top: int | None = None,
        **selection: Unpack[Chosen],
    ) -> pd.DataFrame:
        """Value and risk, added up."""
        return self._ask(lambda scope: totals(scope, by, reporting, top), selection)

    def exposures(
        self,
        *,
        zero_recovery: bool = False,
        reporting: str | None = None,
        top: int | None = ENTITIES,
        **selection: Unpack[Chosen],
    ) -> pd.DataFrame:
        """The largest losses on default, at expected and at zero recovery."""
        return self._ask(
            lambda scope: default_exposures(scope, reporting, top, zero_recovery=zero_recovery), selection
        )

    def ticket(
        self,
        tenors: Labels = LIQUID_TENORS,
        *,
        lot: float = LOT,
        coupon_bp: float | None = None,
        into: str | None = None,
        top: int | None = None,
        reporting: str | None = None,
        **selection: Unpack[Chosen],
    ) -> pd.DataFrame:
        """What to trade to be flat: standard contracts in round lots."""
        from services.risk.ticket import Rules, hedge_ticket

        rules = Rules(tenors, lot, coupon_bp, into)
        return self._ask(lambda scope: hedge_ticket(scope, rules, top, reporting), selection)

    def trace(
        self, trade: str | None = None, *, reporting: str | None = None, **selection: Unpack[Chosen]
    ) -> pd.DataFrame:
        """The curves and ticks behind one trade, or behind the chosen trades."""
        from services.risk.trace import trace

        return self._ask(lambda scope: trace(scope, trade, reporting), selection)

    def curve(self, name: Labels, *, days: int = 0, **selection: Unpack[_OfCurves]) -> pd.DataFrame:
        """A name's spreads, hazard rates and survival probabilities."""
        from services.risk.curve_points import curve_points

        return self._ask(lambda scope: curve_points(scope, days), {**selection, "name": name})

    def limit_usage(self, *, top: int | None = None, **selection: Unpack[Chosen]) -> pd.DataFrame:
        """How much of each limit is used, the fullest first."""
        return self._ask(lambda scope: limit_usage(scope, top), selection)

    def day_pnl(self, *, reporting: str | None = None, **selection: Unpack[Chosen]) -> pd.DataFrame:
        """P&L through the day, since the close before."""
        return self._ask(lambda scope: day_pnl(scope, reporting), selection)

    def explain(
        self,
        since: str | date | None = None,
        *,
        by: Labels = "book",
        daily: bool = False,
        reporting: str | None = None,
        **selection: Unpack[Chosen],
    ) -> pd.DataFrame:
        """P&L from `since`, or else the close before, split by cause."""
        from services.risk.explain import explain

        return self._ask(lambda scope: explain(scope, _when(since), by, reporting, daily=daily), selection)

    def scenario(
        self,
        scenarios: str | Path | Sequence[Mapping[str, Any]],
        *,
        by: Labels = "",
        reporting: str | None = None,
        **selection: Unpack[Chosen],
    ) -> pd.DataFrame:
        """From a file, or from dictionaries such as `{"name": "wider", "shift": {"spread_bp": 10}}`."""
        from services.risk.scenario_terms import read_scenarios, scenarios_of
        from services.risk.scenarios import run_scenarios

        read = (
            read_scenarios(Path(scenarios)) if isinstance(scenarios, str | Path) else scenarios_of(scenarios)
        )
        return self._ask(lambda scope: run_scenarios(scope, read, by, reporting), selection)

    def var(
        self,
        days: int = DAYS,
        *,
        confidence_pct: float = CONFIDENCE_PCT,
        horizon: int = 1,
        absolute_spreads: bool = False,
        reporting: str | None = None,
        **selection: Unpack[Chosen],
    ) -> pd.DataFrame:
        """Historical VaR and expected shortfall, with each name's share. Both are positive for a loss."""
        from services.risk.var import Method, value_at_risk

        method = Method(days, confidence_pct, horizon, absolute_spreads)
        return self._ask(lambda scope: value_at_risk(scope, method, reporting), selection)

    def backtest(
        self,
        tests: int = TESTS,
        *,
        days: int = DAYS,
        confidence_pct: float = CONFIDENCE_PCT,
        absolute_spreads: bool = False,
        reporting: str | None = None,
        **selection: Unpack[Chosen],
    ) -> pd.DataFrame:
        """Each past day's VaR beside the next day's P&L."""
        from services.risk.backtest import backtest
        from services.risk.var import Method

        method = Method(days, confidence_pct, 1, absolute_spreads)
        return self._ask(lambda scope: backtest(scope, method, tests, reporting), selection)

    def what_if(
        self,
        trades: Iterable[Mapping[str, Any]],
        *,
        reporting: str | None = None,
        **selection: Unpack[Chosen],
    ) -> pd.DataFrame:
        """Each trade has the columns of a trades file. Its maturity may be a tenor."""
        from services.risk.proposals import from_records
        from services.risk.what_if import what_if

        return self._ask(lambda scope: what_if(scope, from_records(trades, scope), reporting), selection)

    def _ask(self, question: Callable[[Scope], Table], selection: Mapping[str, Any]) -> pd.DataFrame:
        given = {key: _selector(key, value) for key, value in selection.items()}
        chosen = replace(self._selection, **{key: value for key, value in given.items() if value is not None})
        with open_scope(self._database, chosen) as scope:
            frame = _frame(table := question(scope))
        notes = [*scope.notes, INCOMPLETE] if table.incomplete else scope.notes
        frame.attrs.update(run=chosen.run, time=scope.moment.time, notes=notes)
        for note in notes:
            warnings.warn(note, RiskWarning, stacklevel=3)
        return frame


def _selector(keyword: str, value: Any) -> Any:
    if keyword not in (known := ("run", "as_of", *FILTERS)):
        raise TypeError(f"unknown keyword {keyword!r}: the selection is {', '.join(known)}")
    if keyword not in FILTERS or value is None:
        return _when(value) if keyword == "as_of" else value
    # A list that came out empty would otherwise be answered with the whole book.
    if not (labels := [value] if isinstance(value, str) else list(value)):
        raise UsageError(f"{keyword} is empty: expected one or more, or None for all")
    return labels


def _when(moment: str | date | None) -> str | None:
    if isinstance(moment, date):
        return moment.isoformat()
    return None if moment is None else str(moment)


def _frame(table: Table) -> pd.DataFrame:
    return pd.DataFrame.from_records(
        list(map(tuple, table.rows)), columns=list(table.columns), coerce_float=True
    )
