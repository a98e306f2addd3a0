import hashlib
from importlib.metadata import version

import pytest

from services.replay.run import Claim
from services.store.database import Database
from services.store.tables import OF_A_RUN
from tests.support.desk import by, rate, roll, spread, trade

MARKET = [rate("2026-11-12"), spread("2026-11-12", 100), spread("2026-11-12", 90, name="OTHER")]


def listed(desk):
    return by("run", desk.command("runs", "list", "--format", "json").rows)


def compared(desk, a, b, *flags):
    outcome = desk.command("runs", "compare", a, b, "--format", "json", *flags)
    return outcome, {(row["key"], row["measure"]): row for row in outcome.rows}


def test_a_run_records_its_inputs_settings_and_version(desk):
    ticks, trades = desk.ticks_file([*MARKET, roll("2026-11-14")]), desk.file([trade()])
    desk.command(
        "replay", ticks, "--trades", trades, "--run", "it's", "--from", "2026-11-13", "--decimal", "point"
    )
    run = listed(desk)["it's"]
    assert [(each["name"], each["sha256"]) for each in run["inputs"]] == [
        (str(path), hashlib.sha256(path.read_bytes()).hexdigest()) for path in (trades, ticks)
    ]
    assert (
        run["settings"].items() >= {"from": "2026-11-13T00:00:00Z", "decimal": "point", "zone": "UTC"}.items()
    )
    facts = [run[name] for name in ("status", "first_date", "last_date", "version")]
    assert facts == ["finished", "2026-11-13", "2026-11-14", version("hazardline")]


def test_delete_takes_all_of_its_runs_or_none_and_touches_no_other(live_desk):
    live_desk.load("trades", [trade()])
    live_desk.replay([*MARKET, spread("2026-11-12", -1), roll("2026-12-22")], None, "--from", "2026-12-20")
    doomed = live_desk.run
    live_desk.replay(MARKET, None)
    kept = live_desk.everything()
    for names, cause in (([doomed, "typo"], "unknown run 'typo'"), (["live"], "belongs to the services")):
        outcome = live_desk.command("runs", "delete", *names)
        assert (outcome.status, cause in outcome.err) == (2, True)
    assert live_desk.command("runs", "delete", doomed).status == 0
    assert (set(listed(live_desk)), live_desk.everything()) == ({"live", live_desk.run}, kept)
    owners = " UNION ".join(f"SELECT run_id FROM {table.fullname}" for table in OF_A_RUN)
    assert live_desk.command("sql", f"{owners} ORDER BY 1", "--format", "csv").out.split() == [
        "run_id",
        "0",
        "2",
    ]


def test_a_run_that_is_being_written_cannot_be_deleted_or_written_twice(desk):
    desk.replay(MARKET, [trade()])
    with Database(desk.url).connect() as connection:
        Claim(connection, desk.run, replace=True)
        connection.exec_driver_sql(
            "UPDATE hazardline_store.runs SET finished_at = NULL WHERE name = %s", (desk.run,)
        )
        connection.commit()
        assert listed(desk)[desk.run]["status"] == "running"
        for command in (("runs", "delete"), ("replay", desk.ticks_file(MARKET), "--replace", "--run")):
            assert "another command is writing" in desk.command(*command, desk.run).err


def test_compare_finds_each_kind_of_difference_and_its_worst_day(desk):
    desk.replay([*MARKET, roll("2026-11-16")], [trade(), trade("same", name="OTHER"), trade("gone")])
    a, before = desk.run, desk.closes()
    moves = [spread("2026-11-13", 101), spread("2026-11-14", 150), spread("2026-11-15", 60, "1Y")]
    desk.replay([*MARKET, *moves, spread("2026-11-15", 100)], [trade(), trade("same", name="OTHER")])
    outcome, found = compared(desk, a, desk.run)
    assert (outcome.status, {key for key, _ in found}) == (1, {"T1", "gone", "credit/USD/ACME"})
    mtm, worst = found["T1", "mtm"], (before["2026-11-14"]["mtm"], desk.closes()["2026-11-14"]["mtm"])
    assert (mtm["dates"], mtm["first_date"], mtm["worst_date"]) == (3, "2026-11-13", "2026-11-14")
    assert (mtm["a"], mtm["b"], mtm["difference"]) == (*worst, worst[1] - worst[0])
    assert [(m, row["a"], row["b"], row["dates"]) for (k, m), row in found.items() if k == "gone"] == [
        ("status", "ok", None, 4)
    ]
    assert found["T1", "hedges.1Y"]["a"] is found["credit/USD/ACME", "hazard_pct.1Y"]["a"] is None
    assert "other trades; other ticks" in outcome.err
    assert f"1 date is in {a!r} alone" in outcome.err
    narrowed = compared(desk, a, desk.run, "--measures", "mtm", "--tolerance", 10_000)[1]
    assert {key: row["dates"] for key, row in narrowed.items()} == {("T1", "mtm"): 1, ("gone", "status"): 4}


def test_compare_passes_equal_closes_and_counts_an_open_day(desk):
    ticks = [*MARKET, spread("2026-11-13T09:00", 110), spread("2026-11-13T15:00", 120)]
    desk.replay(ticks, [trade()])
    whole = desk.run
    desk.replay(ticks, [trade()], "--history-interval", "1d")
    assert compared(desk, whole, desk.run)[0][:2] == (0, "[]\n")
    desk.replay(ticks, [trade()], "--to", "2026-11-13T12:00")
    assert compared(desk, whole, desk.run)[1]["T1", "par_spread_bp"]["difference"] == pytest.approx(-10)
    assert compared(desk, whole, desk.run, "--to", "2026-11-12")[0].status == 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("live",), "no date in common"),
        (("typo",), "unknown run"),
        (("live", "--measures", "mtm;--"), "unknown measure"),
        (("live", "--tolerance", "inf"), "finite"),
    ],
)
def test_compare_never_says_that_runs_agree_when_it_compared_nothing(desk, flags, cause):
    desk.replay(MARKET, [trade()])
    outcome = desk.command("runs", "compare", desk.run, *flags)
    assert (outcome.status, cause in outcome.err) == (2, True)
