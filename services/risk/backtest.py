"""VaR as it stood at each past close, beside what the next day brought."""

import logging
import math
from collections import Counter
from typing import Any

import numpy as np

from services.risk.closes import Closes, weekday_closes
from services.risk.day_pnl import pnl_between
from services.risk.groups import Groups, Reporting
from services.risk.parameters import TESTS, check_days
from services.risk.scope import Scope
from services.risk.var import Method, Outcomes
from services.table import Table

log = logging.getLogger(__name__)

_COLUMNS = (
    "date currency trades_missing days days_lacking var hypothetical_pnl actual_pnl exception "
    "actual_exception tests exceptions expected kupiec_p"
)


def backtest(scope: Scope, method: Method, tests: int = TESTS, reporting: str | None = None) -> Table:
    """A row for each of the last `tests` weekdays. The last four columns run on, so the last row sums up.

    Hypothetical P&L is that of the day's move alone, on the book of the close before. It decides `exception`.
    """
    assert method.horizon == 1
    check_days("tests", tests)
    days = weekday_closes(scope)[-method.days - tests - 1 :]
    method.tail(max(min(len(days) - 2, method.days), 0))
    first = max(len(days) - tests, method.fewest_days + 1)
    closes, records = Closes(scope, days), list[dict[str, Any]]()
    tested, exceptions, share = Counter[str](), Counter[str](), 1 - method.confidence_pct / 100
    for index in range(first, len(days)):
        before, after = (scope.at(scope.timeline.close(day)) for day in days[index - 1 : index + 1])
        window, currency = days[max(index - method.days - 1, 0) : index + 1], Reporting(before, reporting)
        outcomes = Outcomes(before, closes, window, method, currency)
        groups = Groups(before, outcomes.holdings, [], currency)
        actual = pnl_between(before, after, reporting)
        for group, code in enumerate(groups.labels["currency"]):
            *past, move = outcomes.pnl[:, groups.of == group].sum(axis=1).tolist()
            var = 0.0 - float(np.sort(past)[method.tail(len(past)) - 1])
            if lacking := int(outcomes.days_lacking[groups.of == group].max()):
                scope.note(
                    "some names stand still on some days, for want of history or of a fit: see days_lacking"
                )
            tested[code] += 1
            exceptions[code] += _exceeds(move, var)
            record = {
                "date": days[index],
                "currency": code,
                "trades_missing": groups.count(outcomes.missing)[group],
                "days": len(past),
                "days_lacking": lacking,
                "var": var,
                "hypothetical_pnl": move,
                "actual_pnl": actual.get(code, 0.0),
                "exception": _exceeds(move, var),
                "actual_exception": _exceeds(actual.get(code, 0.0), var),
                "tests": tested[code],
                "exceptions": exceptions[code],
                "expected": tested[code] * share,
                "kupiec_p": kupiec_p(tested[code], exceptions[code], share),
            }
            records.append(record)
        if (index - first + 1) % 25 == 0:
            log.info("tested %d of %d days", index - first + 1, len(days) - first)
    return Table.of_records(_COLUMNS, records)


def kupiec_p(tests: int, exceptions: int, share: float) -> float:
    """The p-value of the proportion of failures test (Kupiec 1995), by its chi-squared limit."""

    def log_likelihood(chance: float) -> float:
        outcomes = ((exceptions, chance), (tests - exceptions, 1 - chance))
        return sum(count * math.log(each) for count, each in outcomes if count)

    return math.erfc(math.sqrt(max(log_likelihood(exceptions / tests) - log_likelihood(share), 0.0)))


def _exceeds(pnl: float, var: float) -> bool:
    """By a cent, so that rounding makes no exception in a still market."""
    return -pnl > var + 0.01
