from datetime import date

import pytest

from pricing import CreditCurve, DiscountCurve, QuotedSpread
from pricing.correlation import Basket, Portfolio, Tranche
from pricing.correlation.skew import TrancheQuote, bootstrap, mapped
from tests.support.desk import (
    by,
    cents,
    correlation,
    default,
    portfolio,
    rate,
    roll,
    spread,
    trade,
    tranche_quote,
    withdrawn,
)
from tests.support.products import DAY, SERIES, index_quote

NOW, LATER, MATURITY = f"{DAY}T09:00Z", f"{DAY}T12:00Z", date(2031, 12, 20)
SPREADS = {f"N{n:02}": 40 + 12 * n for n in range(20)}
NAMES = [rate(NOW), *(spread(NOW, bp, name=name) for name, bp in SPREADS.items())]
QUOTES = [tranche_quote(NOW, 0, 5, 36, 500), tranche_quote(NOW, 5, 12, 520), tranche_quote(NOW, 12, 25, 170)]
MARKET = [*NAMES, index_quote(NOW, 145), *QUOTES]
REFERENCE = {
    "names": SERIES,
    "portfolios": portfolio("IG", **dict.fromkeys(SPREADS, 1)) + portfolio("OWN", N03=2, N08=1, N15=1, N19=1),
}
RATES = DiscountCurve.flat(date.fromisoformat(DAY), "USD", 0.04)
CURVES = {name: CreditCurve.from_par_spreads(RATES, {"5Y": bp / 1e4}) for name, bp in SPREADS.items()}


def tranche(attach, detach, **terms):
    strikes = {"attach_pct": attach, "detach_pct": detach}
    return trade(f"{attach}-{detach}", product="tranche", name="IG", **strikes) | terms


def basket(nth, **terms):
    return trade(f"nth {nth}", product="basket", name="OWN", nth=nth) | terms


def priced(desk, ticks, trades):
    return by("trade_id", desk.price(ticks, trades, **REFERENCE).rows)


LADDER = [
    tranche(*strikes, notional=1e6 * (strikes[1] - strikes[0]))
    for strikes in ((0, 5), (5, 12), (12, 25), (25, 100))
]


def test_calibrated_tranches_give_back_their_quotes_and_hedge_themselves(desk):
    rows = priced(desk, MARKET, [tranche(0, 5, coupon_bp=500), tranche(5, 12, coupon_bp=520, side="sell")])
    assert (rows["0-5"]["upfront"], rows["5-12"]["par_spread_bp"]) == (cents(3.6e6), pytest.approx(520))
    assert rows["0-5"]["tranche_hedges"] == {"5Y 0-5": cents(-1e7)}
    assert rows["5-12"]["tranche_hedges"]["5Y 5-12"] == cents(1e7)
    assert rows["0-5"]["corr01"] < 0 and rows["0-5"]["details"]["leverage"] > 3


def test_tranches_that_span_the_pool_live_as_the_index_does(desk):
    ticks = [*MARKET, default("2026-12-17T10:00Z", "N19"), default("2026-12-18T10:00Z", "N07")]
    ticks += [default("2026-12-23T10:00Z", "N07", 10), default("2026-12-24T10:00Z", "N19", 30)]
    ticks += [index_quote(f"2026-12-{day}T11:00Z", 145) for day in (17, 18)]
    index = trade("IG", product="index", name="IG", notional=1e8, coupon_bp=145, book="index")
    desk.replay(ticks, [*(row | {"coupon_bp": 145} for row in LADDER), index], **REFERENCE)
    ladder, whole = [desk.closes(row["trade_id"]) for row in LADDER], desk.closes("IG")
    for day, close in whole.items():
        assert sum(each[day]["accrued"] for each in ladder) == cents(close["accrued"]), day
        # Losses are linear between quarters, which costs up to 5e-6 of the notional.
        assert sum(each[day]["mtm"] for each in ladder) == pytest.approx(close["mtm"], abs=500), day
    paid = {book: {} for book in ("flow", "index")}
    for flow in desk.query("cash_flows"):
        key = flow["date"], flow["kind"]
        paid[flow["book"]][key] = paid[flow["book"]].get(key, 0) + flow["amount"]
    assert paid["flow"] == {key: cents(amount) for key, amount in paid["index"].items()}
    protection = {
        label: [amount for _, kind, amount in desk.cash(label) if kind == "protection"]
        for label in ("0-5", "5-12")
    }
    assert protection == {"0-5": [cents(4.5e6), cents(0.5e6)], "5-12": [cents(3e6)]}
    assert (ladder[0]["2026-12-24"]["status"], ladder[0]["2026-12-24"]["mtm"]) == ("defaulted", 0)
    assert ladder[3]["2026-12-24"]["details"]["outstanding"] == pytest.approx(1 - 2 / 75)


def test_each_default_moves_each_trade_by_its_vod_and_leaves_the_correlations(desk):
    book = [
        *LADDER,
        basket(1),
        basket(2),
        basket(3),
        tranche(10, 40, name="OWN", mapped_to="IG", mapping="none"),
    ]
    ticks = [*MARKET, correlation(NOW, 25, name="OWN")]
    before = priced(desk, ticks, book)
    for hour, name in (("12", "N19"), ("13", "N03")):
        after = priced(desk, ticks := [*ticks, default(f"{DAY}T{hour}:00Z", name)], book)
        for label, row in before.items():
            moved = after[label]["mtm"] - row["mtm"]
            assert moved == pytest.approx((row["vod_by_name"] or {}).get(name, 0), abs=1), (name, label)
        assert after["12-25"]["details"]["detach_correlation_pct"] == pytest.approx(
            before["12-25"]["details"]["detach_correlation_pct"], abs=1e-7
        )
        before = after
    assert [after[f"nth {n}"]["status"] for n in (1, 2, 3)] == ["defaulted", "defaulted", "ok"]


@pytest.mark.parametrize("requoted", [(0, 5), (5, 12), (12, 25)])
def test_a_tranche_that_is_quoted_again_at_its_value_after_a_default_moves_no_other(desk, requoted):
    ticks, label = [*MARKET, default(LATER, "N19")], "{}-{}".format(*requoted)
    before = priced(desk, ticks, LADDER)
    assert "quotes predate the default of N19" in before[label]["reason"]
    after = priced(
        desk, [*ticks, tranche_quote(f"{DAY}T13:00Z", *requoted, before[label]["par_spread_bp"])], LADDER
    )
    assert [row["mtm"] for row in after.values()] == pytest.approx(
        [row["mtm"] for row in before.values()], abs=0.1
    )


def test_a_name_that_never_had_a_curve_is_in_no_quote_whenever_its_default_is_reported(desk):
    ticks = [
        *NAMES[:-1],
        tranche_quote(NOW, 0, 5, 45, 500),
        tranche_quote(NOW, 5, 12, 760),
        default(LATER, "N19", 40),
    ]
    assert priced(desk, ticks, [tranche(5, 12, coupon_bp=760)])["5-12"]["upfront"] == cents(0)


def test_a_default_takes_away_a_stale_value_and_a_trade_after_its_wipe_out_has_none(desk):
    ticks = [
        *MARKET,
        tranche_quote("2026-12-16T10:00Z", 0, 5, 90, 500),
        default("2026-12-17T10:00Z", "N19", 10),
    ]
    desk.replay(
        [*ticks, roll("2026-12-18T10:00Z")],
        [tranche(0, 5), tranche(0, 3, trade_date="2026-12-18")],
        **REFERENCE,
    )
    closes = desk.closes("0-5")
    assert [close["status"] for close in closes.values()] == ["ok", "stale", "no_market", "failed"]
    assert "the reachable range is" in closes["2026-12-16"]["reason"]
    assert "traded after settled defaults" in desk.closes("0-3")["2026-12-18"]["reason"]


def test_a_basket_reads_the_correlation_of_its_own_maturity(desk):
    flat = [
        f"{time},correlation_pct,OWN,,{tenor},{pct}"
        for time, tenor, pct in ((NOW, "5Y", 60), (LATER, "3Y", 10))
    ]
    assert priced(desk, [*NAMES, *flat], [basket(1)])["nth 1"]["details"]["correlation_pct"] == pytest.approx(
        60
    )


def test_a_strike_above_its_maturitys_quotes_is_pointed_out_and_a_quote_sheet_draws_no_warning(desk):
    ticks = [*MARKET, tranche_quote(NOW, 0, 5, 47, 500, tenor="7Y")]
    outcome = desk.price(ticks, [tranche(12, 25, maturity="2033-12-20"), tranche(25, 100)], **REFERENCE)
    assert [row["reason"] for row in outcome.rows] == [
        "the skew is taken as flat above 5%, its last strike",
        "",
    ]
    assert "warning" not in outcome.err


def test_a_higher_recovery_revives_a_tranche_that_is_just_wiped_out(desk):
    ticks = [*NAMES, correlation(NOW, 30), default(LATER, "N19")]
    higher = [f"{NOW},recovery_pct,{name},USD,,41" for name in SPREADS]
    before, after = (priced(desk, each, [tranche(0, 3)])["0-3"] for each in (ticks, ticks + higher))
    assert after["mtm"] - before["mtm"] == cents(before["rec01"])


def test_the_recovery_that_awaits_an_auction_is_at_stake(desk):
    ticks = [*NAMES, correlation(NOW, 30), default(LATER, "N19")]
    desk.replay(ticks, [tranche(2, 10)], **REFERENCE)
    (row,) = desk.query("current_valuations")
    at_stake = by("entity", desk.query("vod_by_entity"))["N19"]["vod_zero"]
    desk.replay([*ticks, default(f"{DAY}T13:00Z", "N19", 0)], [tranche(2, 10)], **REFERENCE)
    (settled,) = desk.query("current_valuations")
    assert settled["mtm"] + sum(amount for *_, amount in desk.cash("2-10")) - row["mtm"] == cents(at_stake)


def test_the_stream_has_the_librarys_values(desk):
    book = [tranche(7, 15, interpolation="monotone"), tranche(10, 40, name="OWN", mapped_to="IG"), basket(2)]
    rows = priced(desk, [*MARKET, correlation(NOW, 25, name="OWN")], book)
    index = Portfolio.of(list(CURVES.values())).adjusted_to(
        CreditCurve.from_quotes(RATES, {"5Y": QuotedSpread(0.0145)})
    )
    own = Portfolio.of([CURVES[name] for name in ("N03", "N08", "N15", "N19")], [2, 1, 1, 1])
    ladder = ((0.05, 0, 0.05, 0.36), (0.052, 0.05, 0.12, 0), (0.017, 0.12, 0.25, 0))
    quotes = [TrancheQuote(Tranche(MATURITY, *terms), upfront) for *terms, upfront in ladder]
    inner, bespoke = Tranche(MATURITY, 0.01, 0.07, 0.15), Tranche(MATURITY, 0.01, 0.1, 0.4)
    expected = {
        "7-15": inner.value(index, bootstrap(index, quotes, interpolation="monotone").surface.at(inner)),
        "10-40": bespoke.value(own, mapped(index, bootstrap(index, quotes).surface, own, bespoke).pair),
        "nth 2": Basket(MATURITY, 0.01, 2).value(own, 0.25),
    }
    assert {label: row["mtm"] for label, row in rows.items()} == {
        label: cents(1e7 * value.mtm) for label, value in expected.items()
    }


def test_risk_agrees_with_scenarios_which_hold_the_correlations(desk):
    desk.replay([*NAMES, *QUOTES], [tranche(0, 5, coupon_bp=500), tranche(7, 15)], **REFERENCE)
    rows = by("trade_id", desk.query("current_valuations"))

    def pnl(*flags):
        return {row["trade_id"]: row["pnl"] for row in desk.ask("scenario", *flags, "--by", "trade_id").rows}

    for measure, flag, *only in (
        ("cs01", "--spread-bp"),
        ("corr01", "--correlation-points"),
        ("N05", "--spread-bp", "--on-name", "N05"),
    ):
        up, down = (pnl(f"{flag}={move}", *only) for move in (0.01, -0.01))
        for label, row in rows.items():
            assert (up[label] - down[label]) * 50 == pytest.approx(
                (row | row["cs01_by_name"])[measure], rel=1e-4
            )
    wider = by("trade_id", desk.ask("scenario", "--spread-bp=1", "--by", "trade_id").rows)
    for label, change in pnl("--recovery-points=1").items():
        assert change == cents(rows[label]["rec01"])
        assert wider[label]["cs01"] - rows[label]["cs01"] == pytest.approx(rows[label]["gamma"], rel=0.02)


def test_hedges_in_names_and_in_quoted_tranches_net_the_book(desk):
    held = tranche(7, 15)
    row = priced(desk, MARKET, [held])["7-15"]
    coupons = {"5Y 0-5": 500, "5Y 5-12": 520, "5Y 12-25": 170}

    def hedge(size, terms):
        return terms | {"side": "buy" if size > 0 else "sell", "notional": abs(size)}

    book = [held]
    for point, size in row["tranche_hedges"].items():
        book.append(hedge(size, tranche(*point[3:].split("-"), coupon_bp=coupons[point])))
    in_name = sum(each["hedges_by_name"]["N05"]["5Y"] for each in priced(desk, MARKET, book).values())
    desk.replay(MARKET, [*book, hedge(in_name, trade(name="N05", coupon_bp=SPREADS["N05"]))], **REFERENCE)
    assert [(each["corr01"], each["hedge"]) for each in desk.query("current_tranche_hedges")] == [
        (cents(0), cents(0))
    ] * 3
    assert by("name", desk.query("current_hedges"))["N05"]["hedge"] == cents(0)


def test_a_quote_with_no_correlation_spoils_only_the_tranches_that_rest_on_it(desk):
    ticks = [*MARKET, tranche_quote(LATER, 12, 25, 2000)]
    desk.replay(ticks, LADDER, "--history-interval", "1m", **REFERENCE)
    rows = by("trade_id", desk.query("current_valuations"))
    assert [rows[row["trade_id"]]["status"] for row in LADDER] == ["ok", "ok", "stale", "stale"]
    *fitted, failed = desk.query("base_correlations")
    assert all(row["correlation_pct"] for row in fitted) and failed["correlation_pct"] is None
    assert (
        failed["status"] == "failed"
        and "the reachable range is" in failed["reason"] == rows["12-25"]["reason"]
    )
    assert desk.query("base_correlations", "--as-of", f"{DAY}T10:00")[2]["correlation_pct"] > 0


def test_given_correlations_are_used_until_they_are_withdrawn(desk):
    given = [correlation(LATER, 20, 5), correlation(LATER, 40, 15)]
    row = priced(desk, [*MARKET, *given], [tranche(5, 10)])["5-10"]
    assert [row["details"][f"{end}_correlation_pct"] for end in ("attach", "detach")] == pytest.approx(
        [20, 30]
    )
    assert (set(row["corr01_by_point"]), row["tranche_hedges"]) == ({"5", "15"}, None)
    assert "set the tranche quotes aside" in row["reason"]
    gone = [f"{DAY}T13:00Z,correlation_pct,IG,,,,,withdraw,,,,,{detach}" for detach in (5, 15)]
    assert (
        priced(desk, [*MARKET, *given, *gone], LADDER)["0-5"]["mtm"]
        == priced(desk, MARKET, LADDER)["0-5"]["mtm"]
    )


def test_the_loss_distribution_has_the_pools_expected_loss(desk):
    desk.replay([*NAMES, correlation(NOW, 5)], [], **REFERENCE)
    rows = desk.query("loss_distributions")
    expected = sum(0.6 * (1 - curve.survival(MATURITY)) for curve in CURVES.values()) / 20
    assert sum(row["probability"] for row in rows) == pytest.approx(1)
    assert sum(row["probability"] * row["loss_pct"] / 100 for row in rows) == pytest.approx(
        expected, rel=1e-3
    )


@pytest.mark.parametrize(
    ("ticks", "reason"),
    [
        (NAMES, "no correlation_pct or tranche quotes for IG in USD"),
        ([*NAMES[:-1], *QUOTES], "no USD quotes for 1 of IG's names: N19"),
        ([*MARKET, spread(NOW, 90_000, "7Y", "N04")], "N04 has no fit: no hazard rate fits 7Y"),
        ([*MARKET, withdrawn(spread(LATER, 40, name="N00")), roll(LATER)], "names: N00"),
    ],
)
def test_what_a_tranche_lacks_is_named(desk, ticks, reason):
    (row,) = priced(desk, ticks, [tranche(0, 5)]).values()
    assert row["mtm"] is None and reason in row["reason"]


@pytest.mark.parametrize(
    ("tick", "terms", "reason"),
    [
        (tranche_quote(NOW, 7, 3, 100), tranche(0, 5), "attach_pct is 7 and detach_pct 3"),
        (tranche_quote(NOW, 0, "", 100), tranche(0, 5), "detach_pct is missing"),
        (correlation(NOW, 100), tranche(0, 5), "correlation_pct is from 0 to 99.9"),
        (roll(NOW), tranche(5, 5), "attach_pct is 5 and detach_pct 5"),
        (roll(NOW), basket(1.5), "nth is 1.5: expected a whole number"),
    ],
)
def test_bad_strikes_are_rejected(desk, tick, terms, reason):
    assert reason in desk.price([*MARKET, tick], [tranche(25, 100), terms], **REFERENCE).err
