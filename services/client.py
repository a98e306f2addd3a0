"""The risk database from Python, as pandas frames. A method that prices imports the pricers itself."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, Self

import pandas as pd

from services.errors import UsageError
from services.risk import browsing
from services.risk.day_pnl import day_pnl
from services.risk.limits import limit_usage
from services.risk.scope import Scope, open_scope
from services.risk.selection import FILTERS, LIQUID_TENORS, Selection
from services.risk.totals import default_exposures, totals
from services.store.database import open_database
from services.store.queries import run_sql
from services.table import Table

__all__ = ["Client", "RiskWarning", "UsageError"]

Labels = str | Sequence[str]


class RiskWarning(UserWarning):
    """An answer leaves something out, or is not quite of the moment asked for."""


class Client:
    """Each method answers as the command of its name does.

    Each also takes `run`, `as_of`, `book`, `name`, `product` and `currency`. A frame's `attrs` hold its
    `time` and `notes`. Without a URL or a home, the settings come from the environment.
    """

    def __init__(
        self, database_url: str | None = None, *, run: str = "live", home: str | Path | None = None
    ) -> None:
        url = database_url or (None if home else os.environ.get("HAZARDLINE_DATABASE_URL"))
        folder = home or os.environ.get("HAZARDLINE_HOME")
        self._selection, self._stack = Selection(run), ExitStack()
        self._database = self._stack.enter_context(open_database(url, Path(folder) if folder else None))
        self._database.check_revision()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let the embedded server stop."""
        self._stack.close()

    def runs(self) -> pd.DataFrame:
        return self._ask(browsing.all_runs, {"run": "live"})

    def query(
        self, view: str, *, trade: str | None = None, buckets: bool = False, **selection: Any
    ) -> pd.DataFrame:
        return self._ask(lambda scope: browsing.view(scope, view, buckets=buckets, trade_id=trade), selection)

    def sql(self, statement: str, time_limit: timedelta = timedelta(minutes=1)) -> pd.DataFrame:
        return _frame(run_sql(self._database, statement, time_limit))

    def totals(
        self, by: Labels = "book", *, reporting: str | None = None, top: int | None = None, **selection: Any
    ) -> pd.DataFrame:
        return self._ask(lambda scope: totals(scope, by, reporting, top), selection)

    def exposures(
        self, *, zero_recovery: bool = False, reporting: str | None = None, top: int = 20, **selection: Any
    ) -> pd.DataFrame:
        return self._ask(
            lambda scope: default_exposures(scope, reporting, top, zero_recovery=zero_recovery), selection
        )

    def ticket(
        self,
        tenors: Labels = LIQUID_TENORS,
        *,
        lot: float = 1e6,
        coupon_bp: float | None = None,
        into: str | None = None,
        top: int | None = None,
        reporting: str | None = None,
        **selection: Any,
    ) -> pd.DataFrame:
        from services.risk.ticket import Rules, hedge_ticket

        rules = Rules(tenors, lot, coupon_bp, into)
        return self._ask(lambda scope: hedge_ticket(scope, rules, top, reporting), selection)

    def trace(
        self, trade: str | None = None, *, reporting: str | None = None, **selection: Any
    ) -> pd.DataFrame:
        from services.risk.trace import trace

        return self._ask(lambda scope: trace(scope, trade, reporting), selection)

    def curve(self, name: Labels, *, days: int = 0, **selection: Any) -> pd.DataFrame:
        from services.risk.curve_points import curve_points

        return self._ask(lambda scope: curve_points(scope, days), selection | {"name": name})

    def limit_usage(self, *, top: int | None = None, **selection: Any) -> pd.DataFrame:
        return self._ask(lambda scope: limit_usage(scope, top), selection)

    def day_pnl(self, *, reporting: str | None = None, **selection: Any) -> pd.DataFrame:
        return self._ask(lambda scope: day_pnl(scope, reporting), selection)

    def explain(
        self,
        since: str | date | None = None,
        *,
        by: Labels = "book",
        daily: bool = False,
        reporting: str | None = None,
        **selection: Any,
    ) -> pd.DataFrame:
        from services.risk.explain import explain

        return self._ask(lambda scope: explain(scope, _when(since), by, reporting, daily=daily), selection)

    def scenario(
        self,
        scenarios: str | Path | Sequence[Mapping[str, Any]],
        *,
        by: Labels = "",
        reporting: str | None = None,
        **selection: Any,
    ) -> pd.DataFrame:
        """From a file, or from dictionaries such as `{"name": "wider", "shift": {"spread_bp": 10}}`."""
        from services.risk.scenarios import run_scenarios
        from services.risk.shifts import read_scenarios, scenarios_of

        read = (
            read_scenarios(Path(scenarios))
            if isinstance(scenarios, str | Path)
            else scenarios_of("scenarios", scenarios)
        )
        return self._ask(lambda scope: run_scenarios(scope, read, by, reporting), selection)

    def var(
        self,
        days: int = 500,
        *,
        confidence_pct: float = 99,
        horizon: int = 1,
        absolute_spreads: bool = False,
        reporting: str | None = None,
        **selection: Any,
    ) -> pd.DataFrame:
        from services.risk.var import Method, value_at_risk

        method = Method(days, confidence_pct, horizon, absolute_spreads)
        return self._ask(lambda scope: value_at_risk(scope, method, reporting), selection)

    def backtest(
        self,
        tests: int = 250,
        *,
        days: int = 500,
        confidence_pct: float = 99,
        absolute_spreads: bool = False,
        reporting: str | None = None,
        **selection: Any,
    ) -> pd.DataFrame:
        from services.risk.backtest import backtest
        from services.risk.var import Method

        method = Method(days, confidence_pct, 1, absolute_spreads)
        return self._ask(lambda scope: backtest(scope, method, tests, reporting), selection)

    def what_if(
        self, trades: Iterable[Mapping[str, Any]], *, reporting: str | None = None, **selection: Any
    ) -> pd.DataFrame:
        """Each trade has the columns of a trades file. Its maturity may be a tenor."""
        from services.risk.proposals import from_fields
        from services.risk.what_if import what_if

        def question(scope: Scope) -> Table:
            proposed = [from_fields(fields, number, scope) for number, fields in enumerate(trades, 1)]
            return what_if(scope, proposed, reporting)

        return self._ask(question, selection)

    def _ask(self, question: Callable[[Scope], Table], selection: dict[str, Any]) -> pd.DataFrame:
        given: dict[str, Any] = {
            key: [value] if key in FILTERS and isinstance(value, str) else value
            for key, value in selection.items()
        }
        given["as_of"] = _when(given.get("as_of"))
        chosen = replace(self._selection, **{key: value for key, value in given.items() if value is not None})
        with open_scope(self._database, chosen) as scope:
            frame = _frame(table := question(scope))
        notes = [
            *scope.notes,
            *["the answer leaves some trades out, for want of a value or a fit"] * table.incomplete,
        ]
        frame.attrs.update(run=chosen.run, time=scope.moment.time, notes=notes)
        for note in notes:
            warnings.warn(note, RiskWarning, stacklevel=3)
        return frame


def _when(moment: str | date | None) -> str | None:
    return moment.isoformat() if isinstance(moment, date) else moment


def _frame(table: Table) -> pd.DataFrame:
    return pd.DataFrame.from_records(
        list(map(tuple, table.rows)), columns=list(table.columns), coerce_float=True
    )
