"""What must hold for any product, asked of one trade of each."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from schemas.products import TRADE_TERMS
from services.results import MEASURES
from services.revaluation.products import PRODUCTS
from tests.support.desk import bond_price, by, cents, correlation, default, roll, tranche_quote, vol
from tests.support.products import (
    BOOK,
    DAY,
    LATER,
    MODEL_INPUTS,
    ON_MODELS,
    PORTFOLIOS,
    SERIES,
    curve,
    index_quote,
    market,
    rates,
)

REFERENCE = {"names": SERIES, "portfolios": PORTFOLIOS}


def priced(desk, ticks, *flags):
    outcome = desk.price(ticks, BOOK, *flags, **REFERENCE)
    assert outcome.status == 0, [
        (row["trade_id"], row["reason"]) for row in outcome.rows if row["mtm"] is None
    ]
    return by("trade_id", outcome.rows)


def worth(row):
    return row["mtm"] + row["pending_cash"]


def allowed(row):
    """A correlation product's VOD comes from the quadrature of the pool before the default."""
    return 1 if row["product"] in ("tranche", "basket") else 0.005


def scenario(desk, *flags):
    return {row["trade_id"]: row["pnl"] for row in desk.ask("scenario", *flags, "--by", "trade_id").rows}


def daily_pnl(desk):
    """By trade: each close, the next, and the P&L between them."""
    history = [row for row in desk.query("valuation_history") if row["is_close"]]
    cash = Counter()
    for flow in desk.query("cash_flows"):
        cash[flow["trade_id"], flow["date"]] += flow["amount"]
    return [
        (before, after, worth(after) - worth(before) + cash[after["trade_id"], after["date"]])
        for before, after in pairwise(history)
        if before["trade_id"] == after["trade_id"]
    ]


def test_the_book_has_every_product():
    assert {row["product"] for row in BOOK + ON_MODELS} == set(TRADE_TERMS)


def test_each_product_on_a_model_is_valued_in_a_replay_and_has_its_pnl_explained_and_a_var(desk):
    time = "2026-12-16T09:00Z"
    ticks = [
        *market(),
        *MODEL_INPUTS,
        *curve(time, "ACME", 185),
        index_quote(time, 127),
        index_quote("2026-12-17T09:00Z", 124),
    ]
    desk.replay(ticks, ON_MODELS, **REFERENCE)
    rows = desk.query("current_valuations")
    assert [row["status"] for row in rows] == ["ok"] * len(ON_MODELS)
    assert all(row["mtm"] and row["vod"] and any(row["hedges"].values()) for row in rows)
    parts = desk.ask("explain", "--as-of", "2026-12-16", "--by", "trade_id").rows
    assert [(row["trades_missing"], row["residual"]) for row in parts] == [(0, cents(0))] * len(ON_MODELS)
    assert all(row["spread"] for row in parts)
    var = desk.ask("var", "--days", "2", "--confidence-pct", "50")
    assert var.status == 0 and any(row["es"] for row in var.rows)


def test_on_a_still_market_each_day_earns_its_theta_through_coupons_fixings_and_expiry(desk):
    desk.replay([*market(), roll("2026-12-31T09:00Z")], BOOK, **REFERENCE)
    days = daily_pnl(desk)
    assert len(days) == 16 * len(BOOK)
    for close, following, pnl in days:
        # Theta leaves out the discounting of cash that is pending, which is under 0.06% of it.
        bound = 0.01 + 6e-4 * (abs(close["pending_cash"]) + abs(following["pending_cash"]))
        assert pnl == pytest.approx(close["theta"], abs=bound), (close["trade_id"], close["date"])
        if close["product"] not in ("swaption", "index_option"):
            assert abs(pnl) < 2500, (close["trade_id"], close["date"])
    last = by("trade_id", desk.query("current_valuations"))
    assert {label for label, row in last.items() if row["status"] == "matured"} == {
        "receiver",
        "index lapsing",
        "callable",
    }


def test_price_agrees_with_a_replay_after_fixings_exercise_and_a_default(desk):
    ticks = [*market(), *curve("2026-12-18T10:00Z", "ACME", 200), *rates("2026-12-21T10:00Z", 0.2)]
    ticks += [
        default("2026-12-22T10:00Z", "BOLT"),
        *curve("2026-12-24T10:00Z", "ACME", 120),
        roll("2026-12-27T10:00Z"),
    ]
    desk.replay(ticks, BOOK, **REFERENCE)
    for label, row in priced(desk, ticks).items():
        (stored,) = [each for each in desk.query("current_valuations") if each["trade_id"] == label]
        assert row | {"curve_version": 0, "run": ""} == stored | {"curve_version": 0, "run": ""}


def test_vod_is_what_a_default_does(desk):
    before = priced(desk, market())
    after = priced(desk, [*market(), default(LATER)])
    wiped_out = priced(desk, [*market(), default(LATER, price=0)])
    desk.replay([*market(), default(LATER, price=0)], BOOK, **REFERENCE)
    paid = Counter()
    for flow in desk.query("cash_flows"):
        paid[flow["trade_id"]] += flow["amount"]
    for label, row in before.items():
        vod = row["vod_by_name"]["ACME"] if row["vod_by_name"] else row["vod"]
        assert worth(after[label]) - worth(row) == pytest.approx(vod, abs=allowed(row)), label
        if not row["vod_by_name"]:
            assert worth(wiped_out[label]) + paid[label] - worth(row) == cents(row["vod_zero"]), label


def test_scenarios_agree_with_the_greeks(desk):
    """A tranche's risk holds its adjustment to the index, and a scenario does not: see test_correlation."""
    book = [row | {"upfront_paid": ""} for row in BOOK if row["product"] != "tranche"]
    desk.replay(market(), book, **REFERENCE)
    rows = by("trade_id", desk.query("current_valuations"))
    for flag, size, measure in (
        ("--spread-bp", 0.01, "cs01"),
        ("--rate-bp", 0.01, "ir01"),
        ("--vol-points", 0.01, "vega"),
        ("--correlation-points", 0.01, "corr01"),
    ):
        up, down = (scenario(desk, f"{flag}={move}") for move in (size, -size))
        for label, row in rows.items():
            if row[measure] is None:
                assert f"no {measure}" in row["reason"]
                continue
            assert (up[label] - down[label]) / (2 * size) == pytest.approx(
                row[measure], rel=1e-5, abs=1e-3
            ), (label, measure)
    for label, pnl in scenario(desk, "--default", "ACME").items():
        vod = (rows[label]["vod_by_name"] or {"ACME": rows[label]["vod"]})["ACME"]
        assert pnl == pytest.approx(vod, abs=allowed(rows[label])), label
    for label, pnl in scenario(desk, "--spread-bp=0.1", "--on-name", "CORE").items():
        assert 10 * pnl == pytest.approx((rows[label]["cs01_by_name"] or {}).get("CORE", 0), rel=0.03), label


def test_explain_gives_each_move_to_its_own_part(desk):
    moves = {
        "spread": [*curve("2026-12-16T10:00Z", "ACME", 185), index_quote("2026-12-16T10:00Z", 128)],
        "rates": rates("2026-12-17T10:00Z", 0.05),
        "volatility": [vol("2026-12-18T10:00Z", 65), vol("2026-12-18T10:00Z", 50, "IG")],
        "basis": [bond_price("2026-12-19T10:00Z", 99, "2030-06-22", 600)],
        "correlation": [
            tranche_quote("2026-12-20T10:00Z", 10, 25, 320),
            correlation("2026-12-20T10:00Z", 35, name="PAIR"),
        ],
        "defaults": [default("2026-12-21T10:00Z", "BOLT")],
    }
    desk.replay([*market(), *(tick for ticks in moves.values() for tick in ticks)], BOOK, **REFERENCE)
    rows = desk.ask("explain", "--since", DAY, "--daily", "--by", "trade_id").rows
    for day, part in zip(range(16, 22), moves, strict=True):
        of_the_day = [row for row in rows if row["date"] == f"2026-12-{day}"]
        assert any(abs(row[part]) > 100 for row in of_the_day), part
        for row in of_the_day:
            # Where a price stands still while curves move, a basis or a correlation makes up for them.
            making_up = {
                "quoted bond": "basis",
                **dict.fromkeys(("equity", "mezzanine", "senior"), "correlation"),
            }
            others = set(moves) - {part, making_up.get(row["trade_id"])}
            assert [row[other] for other in (*others, "residual")] == [cents(0)] * (len(others) + 1), row


def test_var_moves_each_product_as_refitting_its_market_does(desk, monkeypatch):
    ticks = [*market(), correlation(LATER, 35)]
    for day, scale in {"16": 1.1, "17": 0.95, "18": 1.2}.items():
        time = f"2026-12-{day}T09:00Z"
        ticks += [*rates(time, scale - 1), *curve(time, "ACME", 180 * scale), index_quote(time, 125 / scale)]
    desk.replay([*ticks, roll("2026-12-19T09:00Z")], BOOK, **REFERENCE)
    flags = "var", "--days", "3", "--confidence-pct", "60"
    quick = desk.ask(*flags).rows
    for terms, product in PRODUCTS.items():
        monkeypatch.setitem(PRODUCTS, terms, replace(product, changes=None))
    assert len(quick) == 5 and all(row["es"] for row in quick)
    assert desk.ask(*flags).rows == [pytest.approx(row, abs=0.005) for row in quick]


def test_a_seller_has_the_opposite_of_a_buyer(desk):
    flip = {"buy": "sell", "sell": "buy", "receive": "pay"}
    opposite = [
        row | {"side": flip[row["side"]], "upfront_paid": -row.get("upfront_paid", 0)} for row in BOOK
    ]
    sold = by("trade_id", desk.price(market(), opposite, **REFERENCE).rows)
    for label, row in priced(desk, market()).items():
        for name in set(MEASURES) - {"par_spread_bp", "rpv01"}:
            assert sold[label][name] == (row[name] and -row[name]), (label, name)


def test_what_a_trade_lacks_is_named(desk):
    ticks = [tick for tick in market() if not any(kind in tick for kind in ("vol_pct", "model_parameter"))]
    seasoned = [row | {"fixing_pct": "", "fixing_bp": ""} for row in BOOK]
    reasons = {
        row["trade_id"]: row["reason"]
        for row in desk.price(ticks, seasoned, **REFERENCE).rows
        if row["mtm"] is None
    }
    assert reasons == {
        **dict.fromkeys(("payer", "receiver", "front end"), "no vol_pct for ACME"),
        **dict.fromkeys(("index payer", "index receiver", "index lapsing"), "no vol_pct for IG"),
        "jump payer": "no model_parameter y0, kappa, mu, nu, jump_rate, jump_mean for ACME",
        "contingent": "no model_parameter default_correlation for BOLT",
        "callable": "no close of 2026-09-22 to set the coupon: give fixing_pct",
        "loan": "no model_parameter cancellation_rate for ACME",
        "cmcds": "no close of 2026-09-20 to set the coupon: give fixing_bp",
        "frn": "no close of 2026-09-22 to set the coupon: give fixing_pct",
    }
