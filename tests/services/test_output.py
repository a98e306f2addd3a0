import csv
import io
import json
import math
import random
import struct

import pytest

from services.output import BATCH_ROWS, Format, print_rows
from services.results import BUCKETS, BY_NAME, BY_POINT
from tests.support.desk import hazardline, rate, spread, trade

DAY = "2026-11-14"
TICKS = [rate(DAY), spread(DAY, 90), spread(DAY, 90, "10Y", "B"), spread(DAY, 60, "6M", "B")]
TRADES = [trade(), trade("T2", name="B"), trade("T3", name="UNQUOTED")]
AWKWARD = [
    "O'Brien; DROP TABLE trades",
    "=cmd|'/c calc'!A1",
    "+1",
    "-x",
    "@a",
    "[bold]x[/]",
    "Société",
    "%s :a \\N",
]


@pytest.fixture
def printed(desk):
    def printed(*flags):
        return hazardline(
            "price", "--ticks", desk.ticks_file(TICKS), "--trades", desk.file(TRADES), *flags
        ).out

    return printed


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_table_rounds_and_aligns_and_leaves_a_missing_value_blank(printed):
    lines = printed("--columns", "trade_id, notional,mtm").splitlines()
    assert lines[:3] + lines[4:] == [
        "trade_id    notional         mtm",
        "--------  ----------  ----------",
        "T1        10,000,000  -60,124.91",
        "T3        10,000,000",
    ]


def test_csv_is_unrounded_and_has_buckets_only_when_asked(desk, printed):
    exact = desk.price(TICKS, TRADES).rows
    plain, wide = records(printed("--format", "csv")), records(printed("--format", "csv", "--buckets"))
    assert list(plain[0]) == [name for name in exact[0] if name not in (*BUCKETS, *BY_NAME, *BY_POINT)]
    assert [row["mtm"] for row in plain] == [repr(exact[0]["mtm"]), repr(exact[1]["mtm"]), ""]
    hedges = {name: cell for name, cell in wide[1].items() if name.startswith("hedges.")}
    assert list(hedges.items()) == [
        ("hedges.6M", repr(exact[1]["hedges"]["6M"])),
        ("hedges.5Y", ""),
        ("hedges.10Y", repr(exact[1]["hedges"]["10Y"])),
    ]
    assert ("hedges.5Y" in printed(), "hedges.5Y" in printed("--buckets")) == (False, True)


@pytest.mark.parametrize("output", ["table", "csv", "json"])
def test_query_prints_what_price_prints(desk, printed, output):
    desk.replay(TICKS, TRADES)
    flags = "--format", output, "--buckets", "--columns", "trade_id,notional,maturity,quote_time,mtm,reason"
    assert desk.command("query", "current_valuations", "--run", desk.run, *flags).out == printed(*flags)


def test_a_users_text_stays_text(desk):
    ticks = [rate(DAY), *(spread(DAY, 90, name=text) for text in AWKWARD)]
    files = desk.ticks_file(ticks), "--trades", desk.file([trade(t, name=t, book=t) for t in AWKWARD])
    desk.run = AWKWARD[0]
    assert desk.command("replay", *files, "--run", desk.run).status == 0
    hedges = desk.query("current_hedges")
    assert {(row["book"], row["name"], row["coupon_bp"]) for row in hedges} == {(t, t, 90) for t in AWKWARD}
    table, sheet = (
        desk.command("query", "current_valuations", "--run", desk.run, "--format", f).out
        for f in ("table", "csv")
    )
    assert all(text in table for text in AWKWARD)
    assert {row["name"] for row in records(sheet)} == {f"'{t}" if t[0] in "=+-@" else t for t in AWKWARD}
    assert {round(float(row["mtm"]), 2) for row in records(sheet)} == {-60_124.91}


def test_json_holds_whatever_sql_returns(desk):
    statement = "SELECT 'NaN'::float8 a, 1.5 b, '100%' c, ARRAY['Infinity'::float8] d, date '2026-01-02' e"
    rows = desk.command("sql", statement, "--format", "json").rows
    assert rows == [{"a": "nan", "b": 1.5, "c": "100%", "d": ["inf"], "e": "2026-01-02"}]


def awkward_rows(count):
    """Floats of every size, beside columns whose values repeat, or are equal and yet spelled apart."""
    chance = random.Random(10)
    edges = [0.0, -0.0, 1e-4, 9.999e-5, 10.00001, 1e16, 9999999999999998.0, 5e-324, math.inf, math.nan, None]
    return [
        (
            chance.uniform(-1e7, 1e7),
            struct.unpack("d", chance.randbytes(8))[0],
            chance.choice([*edges, chance.uniform(-10, 10) * 10 ** chance.randint(-8, 18)]),
            chance.choice(["a,b", 'a "b"', "a\nb", " é", "", None]),
            chance.choice([0, 0.0, -0.0, 1, 1.0, "1"]),
        )
        for _ in range(count)
    ]


def written(columns, rows, output, **shape):
    print_rows(columns, iter(rows), output, file=(file := io.StringIO()), **shape)
    return file.getvalue()


@pytest.mark.parametrize("kept", [slice(None), slice(2, 3), slice(0)], ids=["all", "one column", "none"])
def test_printing_by_columns_gives_what_the_standard_library_gives_by_rows(kept):
    columns, rows = list("abcde")[kept], [row[kept] for row in awkward_rows(BATCH_ROWS + 9)]
    csv.writer(plain := io.StringIO(), lineterminator="\n").writerows([columns, *rows])
    assert written(columns, rows, Format.CSV).split("\n") == plain.getvalue().split("\n")

    finite = [[str(x) if isinstance(x, float) and not math.isfinite(x) else x for x in row] for row in rows]
    lines = ",\n".join(json.dumps(dict(zip(columns, row, strict=True)), ensure_ascii=False) for row in finite)
    assert written(columns, rows, Format.JSON).split("\n") == f"[\n{lines}\n]\n".split("\n")


def test_a_carriage_return_cannot_start_a_row():
    assert written(["a", "b"], [("x\r=1", 2)], Format.CSV) == 'a,b\n"x\r=1",2\n'


@pytest.mark.parametrize("output", ["table", "csv", "json"])
def test_the_output_is_the_same_in_batches_of_any_size(printed, monkeypatch, output):
    whole = printed("--format", output, "--buckets")
    monkeypatch.setattr("services.replay.valued_book.BATCH_ROWS", 2)
    assert printed("--format", output, "--buckets") == whole


@pytest.mark.parametrize("column", ["mtm", "theta", "reason"])
def test_a_column_alone_is_as_it_is_among_the_others(desk, column):
    book = [trade(product="digital_cds")]
    assert desk.price(TICKS, book, "--columns", column).rows == [
        {column: desk.price(TICKS, book).rows[0][column]}
    ]
