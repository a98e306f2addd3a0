from datetime import UTC, date, datetime, time, timedelta

import pytest

from services.days import DAY, MICROSECOND, DayClock


@pytest.mark.parametrize(
    ("zone", "cutoff", "day", "start", "hours"),
    [
        ("UTC", time(0), date(2026, 3, 8), "2026-03-08T00:00Z", 24),
        ("Asia/Tokyo", time(0), date(2026, 3, 8), "2026-03-07T15:00Z", 24),
        ("America/New_York", time(17), date(2026, 3, 8), "2026-03-07T22:00Z", 23),
        ("America/New_York", time(17), date(2026, 11, 1), "2026-10-31T21:00Z", 25),
        (
            "America/New_York",
            time(2, 30),
            date(2026, 3, 9),
            "2026-03-08T07:30Z",
            23,
        ),  # a time that is skipped
        ("America/New_York", time(1, 30), date(2026, 11, 2), "2026-11-01T05:30Z", 25),  # one that comes twice
        ("America/Santiago", time(0), date(2026, 9, 6), "2026-09-06T04:00Z", 23),  # a day with no midnight
    ],
)
def test_a_day_runs_from_one_cutoff_to_the_next(zone, cutoff, day, start, hours):
    clock, start = DayClock(zone, cutoff), datetime.fromisoformat(start)
    end = start + timedelta(hours=hours)
    assert (clock.start_of(day), clock.end_of(day)) == (start, end - MICROSECOND)
    assert (clock.date_of(start - MICROSECOND), clock.date_of(end)) == (day - DAY, day + DAY)
    assert {clock.date_of(start + timedelta(minutes=15 * n)) for n in range(4 * hours)} == {day}


def test_a_time_with_no_offset_is_in_the_clocks_zone():
    moment = DayClock("Europe/London").in_utc(datetime.fromisoformat("2026-07-01T09:00"))
    assert moment == datetime(2026, 7, 1, 8, tzinfo=UTC)
