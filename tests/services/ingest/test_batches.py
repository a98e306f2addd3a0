"""Reading by column gives what reading row by row does: records, order, rejections and warnings."""

import json
import random
from datetime import UTC, date, datetime, time

import numpy as np
import pytest

from services.days import DayClock, microseconds
from services.errors import RecordError, UsageError
from services.ingest import messages, tick_files
from services.ingest.changes import read_changes
from services.ingest.files import Files
from services.ingest.hints import Contents, Hints
from services.ingest.tables import blocks, delimited, parquet
from services.ingest.tables.table import Table
from services.ingest.times import days_of, in_utc, moments_of
from tests.services.ingest import untidy
from tests.support.files import good_ticks, saved

LAST_DATE = date(2026, 10, 25)


def ticks(paths, clock, hints, seed):
    dates = [{"last_date": LAST_DATE}, {"expected_until": date(2026, 3, 20)}, {}][seed % 3]
    with tick_files.read_ticks(paths, clock, Hints(**hints), **dates) as history:
        summary = (
            len(history),
            history.first,
            history.last,
            history.recorded,
            history.currencies_without_rates,
        )
        return list(map(repr, history)), list(history.rejections), summary


def trades(paths, clock, hints, _):
    changes, rejections = read_changes(Files(paths, Hints(**hints), Contents.TRADES), clock)
    return list(map(repr, changes)), rejections


def outcome(caplog, read, *arguments):
    caplog.clear()
    try:
        return read(*arguments), caplog.messages
    except UsageError as error:
        return str(error), caplog.messages


@pytest.mark.parametrize(
    ("read", "rows_of", "seed"),
    [
        *((ticks, untidy.tick_rows, seed) for seed in range(24)),
        *((trades, untidy.trade_rows, seed) for seed in range(10)),
    ],
)
def test_an_untidy_file_reads_alike_either_way(tmp_path, monkeypatch, caplog, read, rows_of, seed):
    files = untidy.untidy_files(tmp_path, seed, rows_of)
    monkeypatch.setattr(blocks, "FEWEST_LINES", 4)
    monkeypatch.setattr(delimited, "_PIECE", 4000)
    monkeypatch.setattr(parquet, "_ROWS_BY_BLOCK", 80)
    by_column = outcome(caplog, read, *files, seed)
    monkeypatch.setattr(Table, "blocks", Table.lines)
    assert by_column == outcome(caplog, read, *files, seed)


def long_file(path):
    rows = (
        f"2026-03-19T09:00:00.{n:06}Z,par_spread_bp,N{n % 50},USD,5Y,{100 + n / 8}\n" for n in range(2000)
    )
    return saved(path, "time,kind,name,currency,tenor,value\n" + "".join(rows))


def test_ordinary_ticks_do_not_take_the_plain_path(tmp_path, monkeypatch):
    checked, check = [], tick_files.checked_tick
    monkeypatch.setattr(tick_files, "checked_tick", lambda *given: checked.append(given) or check(*given))
    assert [tick.value for tick in good_ticks(long_file(tmp_path / "a.csv"))] == [
        100 + n / 8 for n in range(2000)
    ]
    assert len(checked) < 10


@pytest.mark.parametrize("sign", [1, -1])
def test_a_message_decodes_alike_either_way(sign):
    def decoded(decode, message, clock):
        try:
            return repr(decode(message, clock, LAST_DATE))
        except RecordError as error:
            return str(error)

    rng = random.Random(sign)
    for row in [row for _ in range(12) for row in untidy.spoilt(rng, untidy.tick_rows(rng, 100))]:
        for name in {"value", "coupon_bp"} & row.keys():
            row[name] = (
                sign * float(row[name]) if row[name].lstrip("-").replace(".", "").isdigit() else row[name]
            )
        given = (
            json.dumps(row | {"log_time": None}).replace(', "log_time": null', "").encode(),
            rng.choice(untidy.CLOCKS),
        )
        assert decoded(messages.decode_tick, *given) == decoded(messages._any_tick, *given)


@pytest.mark.parametrize(
    ("clock", "start"),
    [
        (DayClock("America/St_Johns"), "2006-10-29"),  # Its clocks went back at a minute past midnight.
        (DayClock("Australia/Lord_Howe", time(2, 10, 30)), "2026-10-03"),
        (DayClock("Europe/London", time(1, 30)), "2026-10-25"),
    ],
)
def test_arrays_of_times_follow_the_clock_through_its_changes(clock, start):
    first = microseconds(datetime.fromisoformat(start).replace(tzinfo=UTC))
    times = first + np.arange(0, 30 * 3600, 59) * 10**6
    moments = moments_of(times)
    assert days_of(times, clock).tolist() == [clock.date_of(each).toordinal() for each in moments]
    assert moments_of(in_utc(times, False, clock)) == [
        clock.in_utc(each.replace(tzinfo=None)) for each in moments
    ]
