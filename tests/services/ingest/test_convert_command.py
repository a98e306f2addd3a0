import csv
import io

import openpyxl
import pytest

from services.ingest import limits
from tests.support.desk import Desk, default, hazardline, rate, roll, spread, trade, withdrawn
from tests.support.files import changes_in, good_terms, good_ticks, saved

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@A1", "'=1"]
NOON = "2026-03-19T12:00:00.000250Z"
SUFFIXES = ["csv", "tsv.gz", "jsonl.zst", "csv.bz2", "csv.xz", "parquet", "xlsx"]


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def converted(source, suffix):
    target = source.with_name(f"out.{suffix}")
    outcome = hazardline("convert", source, "-o", target)
    assert outcome.status == 0, outcome.err
    return target


def test_a_file_is_shown_in_our_layout(tmp_path):
    path = saved(tmp_path / "a", "Date;ACME;NA\n03/04/2026;1,250;#N/A N/A\n")
    flags = ["--kind", "par_spread_bp", "--tenor", "60M", "--currency", "usd", "--date-order", "dmy"]
    assert hazardline("convert", path, *flags).status == 2
    status, out, err = hazardline("convert", path, *flags, "--decimal", "point", "--zone", "Europe/Paris")
    assert out.splitlines()[1:] == ["2026-04-02T22:00:00Z,par_spread_bp,ACME,USD,5Y,1250"]
    assert (status, "skipped gaps (1)" in err) == (0, True)


def test_a_bad_row_is_reported_and_the_rest_are_written(desk):
    outcome = hazardline("convert", desk.file([trade(), trade("T2", side="long")]), "--format", "json")
    assert (outcome.status, outcome.rows) == (1, [trade()])
    assert "line 3" in outcome.err


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_ticks_of_every_shape_come_back_the_same(desk, suffix):
    ticks = [rate(NOON, 4.125), spread(NOON, 0.1 + 120.2, "2031-12-20"), withdrawn(spread(NOON, ""))]
    source = desk.ticks_file([*ticks, default(NOON), roll(NOON)])
    assert good_ticks(converted(source, suffix)) == good_ticks(source)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    "rows",
    [
        [trade(), {"trade_id": "T1", "action": "cancel", "time": NOON}],
        [{"name": "007", "entity": "NA", "sector": "Banks"}],
        [{"portfolio": "IG", "name": "NA", "weight": 1.125}],
    ],
)
def test_changes_come_back_the_same(desk, suffix, rows):
    source = desk.file(rows)
    before, after = (
        [(each.key, each.action, each.time, each.terms) for each in changes_in(path).records]
        for path in (source, converted(source, suffix))
    )
    assert after == before
    assert len(after) == len(rows)


def test_text_never_becomes_a_formula_and_numbers_stay_numbers(desk):
    source = desk.file([trade(f"'{text}", upfront_paid=-5.5) for text in FORMULAS])
    rows = list(csv.DictReader(io.StringIO(hazardline("convert", source).out)))
    assert [(row["trade_id"], row["upfront_paid"]) for row in rows] == [(f"'{f}", "-5.5") for f in FORMULAS]
    _, *cells = openpyxl.load_workbook(converted(source, "xlsx")).active.rows
    assert [(row[0].value, row[0].data_type, row[-1].value) for row in cells] == [
        (text, "s", -5.5) for text in FORMULAS
    ]


def test_rows_past_a_sheets_limit_go_on_to_another(desk, monkeypatch):
    monkeypatch.setattr(limits, "MOST_SHEET_ROWS", 3)
    source = desk.file([trade(f"T{n}") for n in range(5)])
    assert good_terms(converted(source, "xlsx")) == good_terms(source)


@pytest.mark.parametrize(
    ("target", "cause"),
    [("a.csv", "one of the inputs"), ("a.xls", "expected a name that ends in"), ("no/a.csv", "No such file")],
)
def test_an_unusable_output_leaves_the_folder_as_it_was(tmp_path, target, cause):
    source = saved(tmp_path / "a.csv", "Name,Entity\nA,B\n")
    status, _, err = hazardline("convert", source, "-o", tmp_path / target)
    assert (status, cause in err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["Name,Entity\nA,B\n"]


def test_a_repeated_trade_id_is_rejected_as_price_rejects_it(desk):
    rows = [trade(), trade(notional=5e6), trade(notional=2e6, action="amend"), trade("T2", action="cancel")]
    outcome = hazardline("convert", path := desk.file(rows), "--format", "json")
    assert (outcome.status, [row["action"] for row in outcome.rows]) == (1, [None, "amend", "cancel"])
    assert f"{path} line 3: trade 'T1' is also at {path} line 2" in outcome.err


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("time,kind,name,value\n", 0, "there are no ticks in it, as it has only a header"),
        ("Date,ALDER,BRANT\n", 2, "it has one line, Date, ALDER, BRANT; expected a header and rows"),
        ("trade_id,T1,T2\nside,buy,sell\nnotional,1,2\n", 2, "headings of trades run down the first column"),
        ("time;2026-03-19\nkind;fx\nname;\nvalue;1,1\n", 2, "headings of ticks run down the first column"),
        ("name,ALDER,BRANT\nentity,A,B\n", 2, "headings of names run down the first column"),
    ],
)
def test_a_file_with_no_rows_or_on_its_side_is_told_as_such(tmp_path, text, status, message):
    outcome = hazardline("convert", saved(tmp_path / "a.csv", text))
    assert (outcome.status, message in outcome.err) == (status, True)


@pytest.mark.parametrize("flags", [(), ("--as", "trades")])
def test_a_blotter_under_its_own_headings_is_not_taken_for_quotes(tmp_path, flags):
    text = "Ticket,Ref Entity,Ccy,Buy/Sell,Size,Maturity\nCD-1,Heron Air,USD,Sold,5000000,20-Jun-31\n"
    outcome = hazardline("convert", saved(tmp_path / "blotter.csv", text), *flags)
    assert (outcome.status, "the header lacks trade_id, book" in outcome.err) == (2, True)
