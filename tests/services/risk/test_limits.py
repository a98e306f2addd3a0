import re

from services.risk.breaches import record_breaches
from services.store.database import Database
from tests.support.desk import by, cents, fx, rate, refused, spread, trade, withdrawn

DAY = "2026-11-12T"
OPENING = [rate(f"{DAY}09:00"), spread(f"{DAY}09:00", 100), spread(f"{DAY}09:00", 100, name="OTHER")]


def limit(measure, amount, **terms):
    return {"limit_id": measure, "measure": measure, "amount": amount, "currency": "USD"} | terms


def breaches(desk, ticks, trades, limits, **files):
    desk.replay([*OPENING, *ticks], trades, "--limits", desk.file(limits), **files)
    return [
        (
            row["entity"] or row["book"] or row["sector"],
            row["began"][11:16],
            row["cleared"] and row["cleared"][11:16],
        )
        for row in desk.query("breaches")
    ]


def test_a_breach_is_stored_once_cleared_when_it_ends_and_new_if_it_returns(desk):
    # CS01 falls as the spread widens.
    ticks = [spread(f"{DAY}{hour}:00", bp) for hour, bp in ((10, 90), (11, 80), (12, 400), (13, 50))]
    found = breaches(desk, ticks, [trade(side="sell")], [limit("cs01", "4k", per="book")])
    assert found == [("flow", "09:00", "12:00"), ("flow", "13:00", None)]
    assert desk.query("breaches", "--as-of", f"{DAY}11:30")[0]["cleared"] is None


def test_a_default_limit_holds_for_each_entity_and_only_for_losses(desk):
    trades = [trade(side="sell"), trade("T2", name="OTHER"), trade("T3", time=f"{DAY}11:00", notional=4e6)]
    found = breaches(desk, [], trades, [limit("vod", 5e6), limit("vod_zero", 5e6)])
    assert found == [("ACME", "09:00", "11:00"), ("ACME", "09:00", None)]
    fullest = desk.ask("limits", "usage").rows[0]
    assert (fullest["limit_id"], fullest["used_pct"], fullest["breached"]) == ("vod_zero", cents(120), True)


def test_a_sector_nets_its_names_and_a_limit_that_matches_nothing_says_so(desk):
    names = [{"name": name, "entity": name, "sector": "Steel"} for name in ("ACME", "OTHER")]
    limits = [limit("cs01", 100, per="sector"), limit("cs01", 1, limit_id="typo", book="flw")]
    assert breaches(desk, [], [trade(), trade("T2", name="OTHER", side="sell")], limits, names=names) == []
    assert by("limit_id", desk.ask("limits", "usage").rows)["typo"]["reason"] == "no trade falls under it"


def test_a_breach_does_not_end_because_its_trades_lost_their_values(desk):
    ticks = [withdrawn(spread(f"{DAY}10:00", "")), spread(f"{DAY}11:00", 400)]
    assert breaches(desk, ticks, [trade()], [limit("cs01", 4000)]) == [(None, "09:00", "11:00")]


def test_a_limit_that_cannot_be_converted_is_in_breach_until_it_can(desk):
    found = breaches(desk, [fx(f"{DAY}10:00", 1.1)], [trade()], [limit("cs01", 1e6, currency="eur")])
    assert found == [(None, "09:00", "10:00")]
    assert "no fx rate for EUR" in desk.query("breaches")[0]["reason"]


def test_cancelling_a_limit_clears_its_breach(desk):
    limits = [limit("cs01", 1), {"limit_id": "cs01", "action": "cancel", "time": f"{DAY}15:00"}]
    assert breaches(desk, [], [trade()], limits) == [(None, "09:00", "15:00")]


def test_a_bad_limit_loads_nothing(live_desk):
    outcome = live_desk.load("limits", [limit("cs01", 1), limit("gamma", 1)])
    assert "line 3: unknown measure 'gamma'" in refused(outcome)
    assert live_desk.query("limits") == []


def test_a_missing_fx_rate_leaves_the_breaches_that_do_not_need_it(desk):
    ticks = [
        rate(f"{DAY}09:00", 2, "EUR"),
        spread(f"{DAY}09:00", 90, name="EURO", currency="EUR"),
        fx(f"{DAY}11:00", 1.1),
    ]
    trades = [trade(side="sell"), trade("T2", name="EURO", currency="EUR", notional=1e5, time=f"{DAY}10:00")]
    assert breaches(desk, ticks, trades, [limit("vod", 1e6)]) == [
        ("ACME", "09:00", None),
        ("EURO", "10:00", "11:00"),
    ]


def test_a_limit_may_name_a_curve_for_its_entity_and_a_misspelt_one_is_warned_of_at_once(desk, live_desk):
    names = [{"name": "ACME", "entity": "Acme Inc"}]
    found = breaches(desk, [], [trade(side="sell")], [limit("vod", 1e6, entity="ACME")], names=names)
    assert found == [("Acme Inc", "09:00", None)]
    live_desk.load("trades", [trade()])
    warnings = live_desk.load("limits", [limit("vod", 1, book="Flow"), limit("cs01", 1, book="flow")]).err
    assert re.findall("no trade falls under the limit '(.*)'", warnings) == ["vod"]


def test_an_earlier_state_that_a_rebuild_passes_through_raises_nothing_again(desk):
    found = breaches(desk, [spread(f"{DAY}12:00", 400)], [trade()], [limit("cs01", 4000)])
    assert found == [(None, "09:00", "12:00")]
    told = desk.run
    desk.replay(OPENING, [trade()], "--limits", desk.file([limit("cs01", 4000)]))
    run_id = "(SELECT id FROM hazardline_store.runs WHERE name = '{}')".format
    with Database(desk.url).connect() as connection, connection.begin():
        table = "hazardline_store.limit_breaches"
        connection.exec_driver_sql(f"DELETE FROM {table} WHERE run_id = {run_id(desk.run)}")
        connection.exec_driver_sql(
            f"UPDATE {table} SET run_id = {run_id(desk.run)} WHERE run_id = {run_id(told)}"
        )
        record_breaches(connection, desk.run)
    assert [row["cleared"][11:16] for row in desk.query("breaches")] == ["12:00"]
