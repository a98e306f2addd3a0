import numpy as np
import pytest

from tests.support.desk import cents, default, rate, recovery, refused, spread, trade
from tests.support.files import saved
from tests.validation.okane import PRINTED

NINE, NOON = "2026-11-12T09:00", "2026-11-12T12:00"
TICKS = [rate(NINE), spread(NINE, 60, "1Y"), spread(NINE, 120), spread(NINE, 200, name="SUB")]
TICKS += [f"{NINE},upfront_pct,WIDE,USD,5Y,12,500"]
TRADES = [
    trade(maturity="2029-12-20"),
    trade("T2", name="SUB", side="sell"),
    trade("T3", name="WIDE", maturity="2029-12-20"),
]
NAMES = [{"name": name, "entity": "Acme Inc", "sector": "Steel"} for name in ("ACME", "SUB")]


def values(desk, ticks):
    return {row["trade_id"]: row["mtm"] for row in desk.price(ticks, TRADES, names=NAMES).rows}


@pytest.mark.parametrize(
    ("flags", "ticks"),
    [
        (
            "--spread-bp 25 --on-sector Steel",
            [spread(NOON, 85, "1Y"), spread(NOON, 145), spread(NOON, 225, name="SUB")],
        ),
        ("--spread-pct 50 --on-name ACME --on-tenor 60M", [spread(NOON, 180)]),
        ("--spread-bp -300 --on-name SUB", [spread(NOON, 0, name="SUB")]),
        ("--rate-bp -50", [rate(NOON, 3.5)]),
        ("--recovery-points -15 --on-name WIDE", [recovery(NOON, 25, "WIDE")]),
        ("--default SUB", [default(NOON, "SUB")]),
        (
            "--default WIDE --recovery-pct 10 --on-name WIDE",
            [recovery(NOON, 10, "WIDE"), default(NOON, "WIDE")],
        ),
    ],
)
def test_a_shift_gives_what_the_same_ticks_would(desk, flags, ticks):
    desk.replay(TICKS, TRADES, names=NAMES)
    pnl = {
        row["trade_id"]: row["pnl"] for row in desk.ask("scenario", *flags.split(), "--by", "trade_id").rows
    }
    before, after = values(desk, TICKS), values(desk, TICKS + ticks)
    assert pnl == cents({key: after[key] - before[key] for key in before})
    assert any(pnl.values())


def test_an_upfront_moves_by_its_quoted_spread_and_then_holds_as_rates_move(desk):
    desk.replay(TICKS, TRADES[2:])
    (risk,) = desk.query("current_valuations")
    rows = desk.ask("scenario", "--spread-bp=0,0.01", "--rate-bp=0,1").rows
    assert [row["pnl"] for row in rows] == pytest.approx(
        [0, risk["ir01"], risk["cs01"] / 100, risk["ir01"] + risk["cs01"] / 100], abs=0.1
    )


def test_a_file_holds_several_scenarios_and_grids(desk, tmp_path):
    desk.replay(TICKS, TRADES, names=NAMES)
    text = """
        [[scenario]]
        name = "steeper"
        shift = [{spread_bp = [0, -10], tenor = "1Y"}, {spread_bp = [0, 10], tenor = "5Y"}]
        [[scenario]]
        name = "no fit"
        shift = {spread_bp = 90000, name = "Acme Inc", tenor = "5Y"}
    """
    outcome = desk.ask("scenario", saved(tmp_path / "s.toml", "\ufeff" + text))
    *grid, broken = outcome.rows
    assert [(row["spread_bp_1"], row["spread_bp_2"]) for row in grid] == [
        (0, 0),
        (0, 10),
        (-10, 0),
        (-10, 10),
    ]
    assert (grid[0]["pnl"], broken["trades_missing"], outcome.status) == (0, 1, 1)


@pytest.mark.parametrize(
    ("shift", "cause"),
    [
        ("{spread = 5}", "scenario 1, shift 1, spread: unknown field"),
        ("{spread_bp = 'wide'}", "shift 1, spread_bp 1: expected a number"),
        ("{spread_bp = nan}", "spread_bp 1: expected a finite number"),
        ("{name = 'ACME'}", "it moves nothing"),
        ("{default = true}", "a default needs a name or a sector"),
        ("{spread_bp = 5, sector = 'Stele'}", "the sector 'Stele', which no curve has"),
        ("{spread_bp = 5, tenor = '7Y'}", "the tenor '7Y', which no curve has"),
        ("{spread_bp = 5, name = 'SUB', tenor = '1Y'}", "matches no quote"),
        ("{rate_bp = 5, tenor = '5Y'}", "matches no quote of rates/USD"),
        ("{spread_bp = 5, name = 'WIDE', sector = 'Steel'}", "matches no name"),
        ("{spread_bp = ", "not a TOML file"),
    ],
)
def test_a_scenario_that_would_do_nothing_or_cannot_be_read_is_refused(desk, tmp_path, shift, cause):
    desk.replay(TICKS, TRADES, names=NAMES)
    assert cause in refused(
        desk.ask("scenario", saved(tmp_path / "s.toml", f"[[scenario]]\nshift = {shift}\n"))
    )


def test_curves_that_a_tenor_leaves_alone_are_named_and_a_stale_name_can_default(desk):
    desk.replay([*TICKS, spread(NOON, 90_000, "7Y", "SUB")], TRADES)
    assert (
        "no quote at 1Y, and do not move: credit/USD/SUB, credit/USD/WIDE"
        in desk.ask("scenario", "--spread-bp=5", "--on-tenor=1Y").err
    )
    (stale,) = desk.query("current_valuations", "--trade", "T2")
    assert (stale["status"], desk.ask("scenario", "--default", "SUB").rows[0]["pnl"]) == (
        "stale",
        cents(stale["vod"]),
    )


def okanes_grid(desk, hedges, widest):
    """Chapter 8's market and four-year sale, under ISDA's conventions: (rates, spreads)."""
    time, years = "2005-11-16T09:00", (1, 3, 5, 7, 10)
    ticks = [
        f"{time},swap_pct,USD,USD,{n}Y,{pct}"
        for n, pct in zip(years, (5.02, 5.008, 5.03, 5.041, 5.08), strict=True)
    ]
    ticks += [
        spread(time, bp, f"{2005 + n}-11-16") for n, bp in zip(years, (50, 60, 70, 80, 100), strict=True)
    ]
    desk.replay(ticks, [trade(side="sell", coupon_bp=50, maturity="2009-11-16"), *hedges])
    sizes = {"--spread-bp": range(-widest, widest + 1, 5), "--rate-bp": range(-40, 41, 10)}
    rows = desk.ask(
        "scenario", *(f"{flag}={','.join(map(str, steps))}" for flag, steps in sizes.items())
    ).rows
    return np.reshape([row["pnl"] for row in rows], (-1, 9)).T


def test_okanes_grids_are_met_once_his_rate_hedge_is_allowed_for(desk):
    ours, printed = okanes_grid(desk, [], 15), np.array(PRINTED["unhedged_scenarios"]["pnl"]["printed"])
    assert ours == pytest.approx(printed, abs=PRINTED["unhedged_scenarios"]["pnl"]["within"])
    hedges = [
        trade(
            row["tenor"],
            side="buy" if row["hedge"] > 0 else "sell",
            notional=abs(row["hedge"]),
            maturity=row["maturity"],
            coupon_bp=row["coupon_bp"],
        )
        for row in desk.query("current_hedges")
        if row["hedge"]
    ]
    ours, printed = okanes_grid(desk, hedges, 25), np.array(PRINTED["hedged_scenarios"]["pnl"]["printed"])
    # The middle column moves rates alone, which is all that his swaps answer to.
    beyond_rates = [grid - grid[:, 5:6] for grid in (ours, printed)]
    assert beyond_rates[0] == pytest.approx(beyond_rates[1], abs=PRINTED["hedged_scenarios"]["pnl"]["within"])
    to_hedge, left_by_his_swaps = (grid[-1, 5] - grid[0, 5] for grid in (ours, printed))
    assert -left_by_his_swaps / to_hedge == pytest.approx(0.18, abs=0.02)
