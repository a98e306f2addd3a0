import math
import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from pricing import Cds, CreditCurve, DiscountCurve
from schemas import Cds as CdsTerms
from services.revaluation.products import PRODUCTS
from services.risk.backtest import kupiec_p
from tests.support.desk import Desk, by, cents, fx, rate, refused, spread, trade

DAYS = [day for n in range(57) if (day := date(2026, 10, 1) + timedelta(n)).weekday() < 5]
MATURITY = date(2030, 12, 20)
FLAGS = "--confidence-pct", "90", "--in", "USD"


def walk(seed, start, step):
    draw = random.Random(seed)
    return start * np.exp(np.cumsum([draw.gauss(0, step) for _ in DAYS]))


SHORT, LONG, EURO, RATES, FX = (
    walk(1, 80, 0.02),
    walk(2, 150, 0.03),
    walk(3, 90, 0.04),
    walk(4, 4, 0.01),
    walk(5, 1.1, 0.01),
)
TRADES = [trade(maturity=MATURITY), trade("T2", name="EURO", currency="EUR", side="sell", maturity=MATURITY)]


def history():
    for i, day in enumerate(DAYS):
        yield from (rate(day, RATES[i]), rate(day, 2, "EUR"), fx(day, FX[i]), spread(day, SHORT[i], "3Y"))
        yield from (spread(day, LONG[i]), spread(day, EURO[i], name="EURO", currency="EUR"))
        yield f"{day},upfront_pct,WIDE,USD,5Y,{LONG[i] / 20},500"
        yield f"{day},zero_pct,USD.ISDA,USD,,{RATES[i] + 0.1}"
    yield spread(DAYS[-3], 300, name="NEW")


@pytest.fixture(scope="module")
def desk(tmp_path_factory, replay_database):
    desk = Desk(tmp_path_factory.mktemp("var"), replay_database)
    others = [trade(name, name=name, book="other") for name in ("WIDE", "NEW", "UNQUOTED")]
    desk.replay(list(history()), TRADES + others, "--history-interval", "1d")
    return desk


def by_hand(today, moves, horizon=1, absolute=False):
    """(moves, names): the P&L in dollars of the book at close `today`, one library curve at a time."""

    def value(short, long, euro, flat, dollars):
        acme = CreditCurve.from_par_spreads(
            DiscountCurve.flat(DAYS[today], "USD", flat / 100), {"3Y": short / 1e4, "5Y": long / 1e4}
        )
        other = CreditCurve.from_par_spreads(DiscountCurve.flat(DAYS[today], "EUR", 0.02), {"5Y": euro / 1e4})
        return np.array(
            [
                Cds("buy", 10e6, 0.01, MATURITY).mtm(acme),
                Cds("sell", 10e6, 0.01, MATURITY).mtm(other) * dollars,
            ]
        )

    def moved(series, i, by_difference):
        old, new = series[i - horizon], series[i]
        return series[today] + new - old if by_difference else series[today] * new / old

    ways = [(SHORT, absolute), (LONG, absolute), (EURO, absolute), (RATES, True), (FX, False)]
    base = value(*(series[today] for series, _ in ways))
    return np.array([value(*(moved(series, i, way) for series, way in ways)) - base for i in moves])


@pytest.mark.parametrize(("horizon", "absolute"), [(1, False), (1, True), (5, False)])
def test_var_and_its_shares_equal_a_simulation_by_the_library(desk, horizon, absolute):
    flags = "--book", "flow", "--days", "30", "--horizon", horizon, *["--absolute-spreads"] * absolute
    rows = by("name", desk.ask("var", *FLAGS, *flags).rows)
    pnl = by_hand(len(DAYS) - 1, range(len(DAYS) - 30, len(DAYS)), horizon, absolute)
    worst = np.argsort(pnl.sum(axis=1))[:3]
    for name, column in ((None, pnl.sum(axis=1)), ("ACME", pnl[:, 0]), ("EURO", pnl[:, 1])):
        assert [rows[name]["var"], rows[name]["es"]] == cents([-column[worst[-1]], -column[worst].mean()])
    assert rows["EURO"]["standalone_var"] == cents(-np.sort(pnl[:, 1])[2])
    assert rows[None]["var_date"] == str(DAYS[-30:][worst[-1]])


def test_a_product_with_only_a_pricer_gets_the_same_var(desk, monkeypatch):
    quick = desk.ask("var", *FLAGS, "--days", "10").rows
    monkeypatch.setitem(PRODUCTS, CdsTerms, replace(PRODUCTS[CdsTerms], changes=None))
    assert desk.ask("var", *FLAGS, "--days", "10").rows == [pytest.approx(row, abs=0.005) for row in quick]


def test_var_says_what_it_lacks(desk):
    outcome = desk.ask("var", *FLAGS)
    rows = by("name", outcome.rows)
    assert (rows["NEW"]["days_lacking"], rows["WIDE"]["days_lacking"], rows[None]["days"]) == (38, 0, 40)
    assert (rows["UNQUOTED"]["var"], rows[None]["trades_missing"], outcome.status) == (None, 1, 1)
    assert "not the 500 asked for" in outcome.err
    tested = desk.ask("backtest", *FLAGS, "--name", "NEW", "--days", "10", "--tests", "1")
    assert (tested.rows[0]["days_lacking"], "stand still" in tested.err) == (9, True)
    assert "99% needs at least 100 moves" in refused(desk.ask("var"))


def test_a_back_test_uses_only_what_was_known_the_day_before(desk):
    rows = desk.ask("backtest", *FLAGS, "--book", "flow", "--days", "20", "--tests", "6").rows
    assert [row["date"] for row in rows] == list(map(str, DAYS[-6:]))
    for index, row in enumerate(rows, len(DAYS) - 6):
        *past, move = by_hand(index - 1, range(index - 20, index + 1)).sum(axis=1)
        assert [row["var"], row["hypothetical_pnl"]] == cents([-sorted(past)[1], move])
        assert row["exception"] == (move < sorted(past)[1])
        flags = "--book", "flow", "--in", "USD", "--since", DAYS[index - 1], "--as-of", DAYS[index]
        assert row["actual_pnl"] == cents(desk.ask("explain", *flags).rows[0]["total"])
    assert (rows[-1]["exceptions"], rows[-1]["expected"]) == (
        sum(row["exception"] for row in rows),
        cents(0.6),
    )


@pytest.mark.parametrize("exceptions", [0, 2, 7, 250])
def test_kupiecs_p_is_that_of_the_binomial_likelihood_ratio(exceptions):
    ratio = 2 * (
        stats.binom.logpmf(exceptions, 250, exceptions / 250) - stats.binom.logpmf(exceptions, 250, 0.01)
    )
    assert math.isclose(kupiec_p(250, exceptions, 0.01), stats.chi2.sf(ratio, 1), rel_tol=1e-9)
