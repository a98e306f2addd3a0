import json
import sys
from datetime import UTC, date, datetime

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas import Tick, TickKind
from services.days import DayClock
from services.errors import RecordError
from services.ingest.messages import decode_tick, last_date_allowed
from tests.support.desk import Desk, spread
from tests.support.files import ticks_in

CLOCK, LAST_DATE = DayClock(), date(2026, 11, 13)
GOOD = {
    **{"time": "2026-11-12T09:00:00Z", "kind": "par_spread_bp"},
    **{"name": "ACME", "currency": "USD", "tenor": "5Y", "value": 100},
}
RATE = {"kind": "ois_pct", "name": "USD", "value": 4}


def decoded(**changes):
    return decode_tick(json.dumps(GOOD | changes).encode(), CLOCK, LAST_DATE)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        *(({field: None}, f"{field} is missing") for field in GOOD),
        ({"name": "  "}, "name is missing"),
        ({"name": 7}, "name is 7: expected text"),
        ({"name": "A\0B"}, "name has control characters"),
        ({"name": "A" * 201}, "more than 200 characters"),
        ({"time": "12/11/2026"}, "time is '12/11/2026': expected a time such as"),
        ({"time": 1794474000}, "expected a time such as"),
        ({"time": "0001-01-01T00:00:00+14:00"}, "time is in the year 1"),
        ({"time": "2026-11-14T00:00:00Z"}, "dated in the future: 2026-11-14 is after 2026-11-13"),
        ({"time": "2099-01-01", "kind": "roll"}, "dated in the future"),
        ({"kind": "smile"}, "unknown kind 'smile'"),
        ({"currency": "XXX"}, "XXX"),
        ({"tenor": "5"}, "'5' is not a tenor"),
        ({"tenor": "1M"}, "1M is not a CDS tenor"),
        ({"tenor": "101Y"}, "up to 100 years"),
        ({"tenor": "2140-12-20"}, "more than 100 years"),
        ({"tenor": "9999-12-20"}, "9999-12-20"),
        ({"value": -0.01}, "a negative spread"),
        ({"value": 1e9}, "out of range"),
        *(
            ({"value": bad}, "expected a finite number")
            for bad in ("nan", "inf", "1e999", "1,5", "1_0", True)
        ),
        ({"value": [100]}, "value is a list or an object"),
        ({"kind": "recovery_pct", "value": 101}, "recovery_pct is from 0 to 100"),
        ({"kind": "recovery_pct", "value": -1}, "recovery_pct is from 0 to 100"),
        ({"kind": "default", "value": 101}, "default is from 0 to 100"),
        ({"kind": "upfront_pct", "value": 2}, "coupon_bp is missing"),
        ({"kind": "price", "coupon_bp": -1}, "coupon_bp is -1"),
        ({"coupon": 500}, "unknown field 'coupon'"),
        ({"action": "delete"}, "unknown action 'delete'"),
        ({"extra": 1, "version": 2}, "unknown version 2"),
        (RATE | {"value": 400}, "out of range"),
        (RATE | {"name": "EUR"}, "a rate is named USD, or USD.ISDA"),
        (RATE | {"tenor": "2026-11-12"}, "does not end after the tick's date"),
    ],
)
def test_a_bad_tick_is_refused_with_its_cause(changes, cause):
    with pytest.raises(RecordError, match=cause):
        decoded(**changes)


@pytest.mark.parametrize("message", [None, b"", b"[]", b"7", b'{"time": ', b"\xff\xfe", b'{"value": NaN}'])
def test_what_is_no_json_object_is_malformed(message):
    with pytest.raises(RecordError, match="malformed"):
        decode_tick(message, CLOCK, LAST_DATE)


def test_an_oversized_message_is_not_even_parsed():
    with pytest.raises(RecordError, match="oversized: 5000 bytes"):
        decode_tick(b"[" * 5000, CLOCK, LAST_DATE)


@pytest.mark.parametrize("field", [b"name", b"value", b"version"])
def test_no_depth_of_nesting_gets_past_the_checks(field):
    for depth in range(sys.getrecursionlimit() - 200, sys.getrecursionlimit() + 5):
        with pytest.raises(RecordError):
            decode_tick(b'{"%s":%s%s}' % (field, b"[" * depth, b"]" * depth), CLOCK, LAST_DATE)


def test_a_tick_has_one_spelling():
    loose = {"time": "2026-11-12 10:00+01:00", "currency": "usd", "tenor": "60m", "value": "90"}
    assert decoded(kind="Quoted_Spread_BP", name=" ACME ", **loose) == Tick(
        time=datetime(2026, 11, 12, 9, tzinfo=UTC),
        kind=TickKind.QUOTED_SPREAD_BP,
        **{"name": "ACME", "currency": "USD", "tenor": "5Y", "value": 90, "coupon_bp": 100},
    )


VALUES = st.one_of(
    st.sampled_from([*TickKind, "withdraw", "USD.ISDA", "JPY", "0M", "1W", "100Y", "1980-01-02", None]),
    st.text(max_size=8),
    st.floats(),
    st.integers(),
    st.datetimes().map(str),
    st.lists(st.none(), max_size=1),
)


@settings(max_examples=400)
@given(st.dictionaries(st.sampled_from(Tick.__struct_fields__), VALUES, max_size=3))
def test_any_message_is_refused_or_can_be_forwarded_unchanged(changes):
    try:
        tick = decoded(**changes)
    except RecordError:
        return
    assert decode_tick(msgspec.json.encode(tick), CLOCK, LAST_DATE) == tick


def test_a_live_tick_may_be_a_little_ahead_of_the_brokers_clock():
    arrivals = [datetime(2026, 11, 12, 23, minute, tzinfo=UTC) for minute in (45, 55)]
    assert [last_date_allowed(arrival, CLOCK, 0).day for arrival in arrivals] == [12, 13]


def test_files_are_merged_by_event_time_and_then_by_place(tmp_path):
    first = Desk(tmp_path).ticks_file([spread("2026-11-13", 4), spread("2026-11-12T10:00", 2)])
    second = Desk(tmp_path).ticks_file([spread("2026-11-12T10:00", 3), spread("2026-11-12T11:00+02:00", 1)])
    assert [tick.value for tick in ticks_in(first, second).records] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("years", "kept"),
    [([2026, 2062, 2026, 2063], 2), ([2007, 2026], 2), ([2062, 2062], 2), ([2026, 2031], 2)],
    ids=["mistyped", "history", "scenario", "near"],
)
def test_only_a_leap_into_the_far_future_is_taken_for_a_mistyped_year(tmp_path, caplog, years, kept):
    path = Desk(tmp_path).ticks_file([spread(f"{year}-11-12", 100) for year in years])
    ticks, rejections = ticks_in(path, expected_until=LAST_DATE)
    assert [tick.time.year for tick in ticks] == sorted(years)[:kept]
    assert [each.source[-6:] for each in rejections] == ["line 3", "line 5"][: len(years) - kept]
    assert ("check those years" in caplog.text) == (ticks[0].time != ticks[-1].time)
