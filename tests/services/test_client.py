from datetime import UTC, date, datetime

import pytest

from services.client import Client, RiskWarning, UsageError
from tests.support.desk import cents, rate, spread, trade

TICKS = [rate("2026-11-12T09:00"), spread("2026-11-12T09:00", 120), spread("2026-11-13T09:00", 150)]


def test_frames_hold_what_the_commands_print_and_warn_of_what_they_lack(desk):
    desk.replay(TICKS, [trade(), trade("T2", name="UNQUOTED", book="loans")])
    with Client(desk.url, run=desk.run) as client:
        frame = client.totals(book="flow", as_of=date(2026, 11, 12))
        assert frame.to_dict("records") == desk.ask("totals", "--book", "flow", "--as-of", "2026-11-12").rows
        assert frame.attrs["time"] == datetime(2026, 11, 12, 23, 59, 59, 999999, UTC)
        with pytest.warns(RiskWarning, match="leaves some trades out"):
            assert client.totals().mtm.isna().tolist() == [False, True]
        history = client.query("valuation_history", trade="T1")
        assert (history.mtm.dtype, history.time.dt.day.tolist()) == (float, [12, 12, 13, 13, 13])
        with pytest.raises(UsageError, match="no book 'flw'"):
            client.explain(book="flw")
        with pytest.raises(TypeError, match="asof"):
            client.totals(asof="2026-11-12")
        assert client.what_if([trade()], book="flow").mtm[0] == cents(history.mtm.iloc[-1])


def test_what_would_answer_another_question_is_refused(desk):
    desk.replay(TICKS, [trade()])
    with Client(desk.url, run=desk.run) as client:
        for question, cause in [
            (lambda: client.totals(book=[]), "book is empty"),
            (lambda: client.totals(as_of=""), "as-of is ''"),
            (lambda: client.totals(reporting=""), "the reporting currency is ''"),
            (lambda: client.totals(top=0), "top is 0"),
            (lambda: client.ticket(top=-1), "top is -1"),
            (lambda: client.ticket(into=""), "into is ''"),
            (lambda: client.limit_usage(top=-1), "top is -1"),
            (lambda: client.curve("ACME", days=10**9), "days is 1000000000"),
            (lambda: client.explain(""), "since is ''"),
            (lambda: client.var(2.5), "days is 2.5"),
            (lambda: client.what_if(trade()), "proposed trade 1 is 'trade_id'"),
            (lambda: client.scenario({"shift": {"spread_bp": 1}}), "scenario: expected a list"),
        ]:
            with pytest.raises(UsageError, match=cause):
                question()
        assert client.views("trades").column.tolist()[1:] == list(client.query("trades").columns)
