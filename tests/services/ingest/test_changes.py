import pytest

from tests.support.desk import Desk, trade
from tests.support.files import changes_in


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        *(({column: ""}, f"{column} is missing") for column in trade()),
        ({"product": "future"}, "unknown product 'future'"),
        ({"side": "long"}, "unknown side 'long': expected buy or sell"),
        ({"notional": "ten"}, "notional is 'ten': expected a finite number"),
        ({"notional": "10,00,0"}, "expected a finite number"),
        ({"notional": -1}, "notional is -1: expected more than 0"),
        ({"notional": 1e16}, "expected 1e+15 or less"),
        ({"coupon_bp": -1}, "coupon_bp is -1: expected 0 or more"),
        ({"upfront_paid": "nan"}, "upfront_paid is 'nan'"),
        ({"maturity": "31/02/2031"}, "expected a date such as 2031-12-20"),
        ({"maturity": "2931-12-20"}, "maturity is in the year 2931"),
        ({"trade_date": "2031-12-20"}, "is not before the maturity"),
        ({"currency": "XXX"}, "XXX"),
        ({"model": "cir"}, "unknown model 'cir'"),
        ({"action": "delete"}, "unknown action 'delete'"),
        ({"time": "noon"}, "time is 'noon'"),
        ({"book": "a\0b"}, "book has control characters"),
    ],
)
def test_a_bad_trade_is_rejected_with_its_place_and_cause(tmp_path, terms, cause):
    path = Desk(tmp_path).file([trade("before"), trade("bad") | terms, trade("after")])
    changes, (rejection,) = changes_in(path)
    assert [change.key for change in changes] == ["before", "after"]
    assert rejection.source == f"{path} line 3"
    assert cause in rejection.reason
    assert "\0" not in rejection.record


def test_an_upfront_with_no_trade_date_is_noted(tmp_path, caplog):
    changes_in(Desk(tmp_path).file([trade(upfront_paid=1000)]))
    assert "1 trade has upfront_paid and no trade_date" in caplog.text
