import random
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, time
from threading import Barrier

import msgspec
import pytest

from schemas import Cds, Name
from services.bookings import Action, BookingLog, Change, Subject, in_event_order
from services.days import DayClock
from services.store.database import Database
from services.store.outbox import load_changes
from tests.support.desk import trade

CLOCK = DayClock()


def change(action=None, notional=1, hour=None, trade_id="T1"):
    terms = None if action == "cancel" else msgspec.convert(trade(trade_id, notional=notional), Cds)
    moment = datetime(2026, 11, 12, hour, tzinfo=UTC) if hour else None
    return Change(Subject.TRADE, trade_id, action and Action(action), moment, terms, "a row")


def loaded(changes, earlier=(), **stream):
    log = BookingLog(CLOCK, last_id=len(earlier), **stream)
    log.add(changes, earlier)
    return log


@pytest.mark.parametrize(
    ("held", "changes", "cause"),
    [
        ([], [change(), change(notional=2)], "is also at a row; to change it, give the action amend"),
        ([change()], [change("book", 2)], "is already booked"),
        ([], [change("amend")], "nothing to amend"),
        ([], [change("cancel")], "nothing to cancel"),
        ([change(hour=10)], [change("amend", 2, 9)], "was last changed at 2026-11-12T10:00:00+00:00"),
    ],
)
def test_a_change_that_makes_no_sense_is_rejected(held, changes, cause):
    (rejection,) = loaded(changes, loaded(held).added).rejections
    assert rejection.reason.startswith("trade 'T1' ")
    assert cause in rejection.reason


def test_a_file_may_return_to_earlier_terms_at_one_time():
    changes = [change("book", 1, 9), change("amend", 2, 9), change("amend", 1, 9)]
    assert [booking.terms.notional for booking in loaded(changes).added] == [1, 2, 1]


def test_a_file_that_has_grown_adds_only_its_new_rows():
    changes = [change("book", 1, 9), change("amend", 2, 10), change("cancel", hour=11)]
    log = loaded(changes, loaded(changes[:2]).added)
    assert ([booking.action for booking in log.added], log.unchanged, log.rejections) == (["cancel"], 2, [])


def test_no_change_reaches_back_into_a_closed_day():
    now = datetime(2026, 11, 20, 9, tzinfo=UTC)
    backdated, untimed = loaded([change(hour=9), change(trade_id="T2")], now=now, open_date=now.date()).added
    assert (backdated.effective_date, untimed.effective_date, untimed.time) == (date(2026, 11, 20),) * 2 + (
        now,
    )


@pytest.mark.parametrize("hours", [[None], [9, 10, 11], [None, 9, 10]], ids=["untimed", "timed", "mixed"])
def test_loading_any_file_twice_changes_nothing(hours):
    choose = random.Random(1).choice
    rows = [change(action, size, hour) for action in (None, *Action) for size in (1, 2, 3) for hour in hours]
    for _ in range(2000):
        earlier, changes = ([choose(rows) for _ in range(choose(range(6)))] for _ in range(2))
        history = loaded(earlier).added
        history += loaded(changes, history).added
        assert loaded(changes, history).added == [], (earlier, changes)


@pytest.mark.parametrize(
    ("subject", "first", "amendment"),
    [
        ("trades", trade(notional=0.1 + 0.2, trade_date="2026-11-12"), {"book": "macro"}),
        ("names", {"name": "F.SNR", "entity": "Ford", "sector": "Autos"}, {"entity": "Ford Motor"}),
        ("portfolios", {"portfolio": "IG", "name": "F.SNR", "weight": 0.008}, {"weight": 0.01}),
    ],
)
def test_load_books_amends_and_cancels_once_each(live_desk, subject, first, amendment):
    amended = first | amendment
    for row, held in ((first, [first]), (amended, [amended]), (first | {"action": "cancel"}, [])):
        outcomes = [live_desk.load(subject, [row]) for _ in range(2)]
        assert [(each.status, each.out) for each in outcomes] == [(0, "")] * 2
        assert "0 booked, 0 amended, 0 cancelled, 1 unchanged" in outcomes[1].err
        assert [{name: stored[name] for name in first} for stored in live_desk.query(subject)] == held
    assert [row["action"] for row in live_desk.query("bookings")] == ["book", "amend", "cancel"]


def test_a_file_loads_whole_or_not_at_all_unless_bad_rows_are_to_be_skipped(live_desk):
    file = live_desk.file([trade(), trade("T2", side="long"), trade("T3")])
    for flags, status, booked in [((), 2, 0), (("--skip-bad-rows",), 1, 2)]:
        outcome = live_desk.command("trades", "load", file, *flags)
        assert (outcome.status, "line 3: unknown side 'long'" in outcome.err) == (status, True)
        assert len(live_desk.query("trades")) == booked
    rows = [(row["trade_id"], row["status"], row["mtm"]) for row in live_desk.query("current_valuations")]
    assert rows == [("T1", "no_market", None), ("T3", "no_market", None)]


def test_loads_at_the_same_time_book_each_trade_once(live_desk):
    together = Barrier(4)

    def load(first):
        with Database(live_desk.url).connect() as connection, connection.begin():
            together.wait(timeout=60)
            load_changes(connection, [change(trade_id=f"T{n}") for n in range(first, first + 20)], CLOCK)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(load, (0, 10, 20, 30)))
    bookings = live_desk.query("bookings")
    assert [row["booking_id"] for row in bookings] == list(range(1, 51))
    assert {row["key"] for row in bookings} == {f"T{n}" for n in range(50)}


@pytest.mark.parametrize("correction", [change("cancel"), change("amend", 3), change("amend", 3, 10)])
def test_a_change_replaces_one_scheduled_for_a_later_day(correction):
    now = datetime(2026, 11, 12, 9, tzinfo=UTC)
    stream = {"now": now, "open_date": now.date()}
    moved = msgspec.structs.replace(change().terms, name="ELSEWHERE")
    mistyped = change("amend")._replace(time=now.replace(year=2062), terms=moved)
    earlier = loaded([change(hour=8), mistyped], **stream).added

    log = loaded([correction], earlier, **stream)

    assert [booking.time for booking in log.overtaken] == [mistyped.time]
    assert [(booking.name, booking.terms, booking.effective_date) for booking in log.added] == [
        ("ELSEWHERE", None, now.date()),
        (change().terms.name, correction.terms, now.date()),
    ]
    again = loaded([change(notional=4)], earlier + log.added, **stream)
    assert ([booking.effective_date for booking in again.added], again.overtaken) == ([now.date()], [])


def test_loading_the_book_as_it_stands_leaves_a_scheduled_change_alone():
    now = datetime(2026, 11, 12, 9, tzinfo=UTC)
    stream = {"now": now, "open_date": now.date()}
    earlier = loaded([change(hour=8), change("cancel")._replace(time=now.replace(day=20))], **stream).added

    log = loaded([change()], earlier, **stream)

    assert (log.added, log.unchanged) == ([], 1)


@pytest.mark.parametrize("now", [None, datetime(2026, 11, 12, 12, tzinfo=UTC)])
def test_new_keys_are_booked_as_any_others_are(now):
    chance, clock = random.Random(10), DayClock("Asia/Tokyo", time(17))

    def row():
        key, action = f"T{chance.randrange(300)}", chance.choice([None, None, "book", "amend", "cancel"])
        made = change(action, chance.choice([1, 2]), chance.choice([None, None, 3, 9, 20]), key)
        if made.terms and chance.random() < 0.2:
            return made._replace(subject=Subject.NAME, terms=Name(name=key, entity=key))
        traded = chance.choice([None, date(2026, 11, 2), date(2026, 11, 20)])
        return made._replace(terms=made.terms and msgspec.structs.replace(made.terms, trade_date=traded))

    quick, plain = (BookingLog(clock, now, now.date() if now else date.min) for _ in range(2))
    for changes in ([row() for _ in range(300)] for _ in range(2)):
        earlier = list(quick.added)
        quick.add(changes, earlier)
        for key in dict.fromkeys(each[:2] for each in changes):
            history = [each for each in earlier if each[1:3] == key and not each.implied]
            plain._add_for_key([each for each in changes if each[:2] == key], history)
        assert quick == plain
    assert quick.rejections
    lasts = list({booking.key: booking for booking in quick.added}.values())
    assert in_event_order(lasts) == sorted(lasts, key=lambda booking: (booking.holds_from, booking.id))
