"""One table gives the same ticks however it is stored, packed or encoded."""

import bz2
import gzip
import io
import json
import lzma
import sys
import tarfile
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from services.errors import UsageError
from services.ingest import limits
from services.ingest.sources import zstd
from tests.support.files import good_terms, good_ticks, saved, ticks_in, workbook

HEADER = ["time", "kind", "name", "currency", "tenor", "value"]
QUOTES = [("007", 1250.5), ("NA", 85.0), ("Société Générale", 4.1)]
ROWS = [["2026-03-19T08:00:00Z", "par_spread_bp", name, "EUR", "5Y", value] for name, value in QUOTES]
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]


def text(rows=ROWS, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in [HEADER, *rows])


def parquet(**columns):
    file = io.BytesIO()
    pq.write_table(pa.table(pa.Table.from_pylist(RECORDS).to_pydict() | columns), file)
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("ticks")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def quotes(path, **hints):
    return [(tick.name, tick.value) for tick in good_ticks(path, **hints)]


STORED = {
    "csv": text().encode(),
    "tsv": text(separator="\t").encode(),
    "jsonl": "\n".join(map(json.dumps, RECORDS)).encode(),
    "json": json.dumps(RECORDS, indent=2).encode(),
    "parquet": parquet(),
    "xlsx": workbook(ticks=[HEADER, *ROWS]),
}
PACKERS = {
    **{"plain": bytes, "gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress},
    **{"zstd": zstd.compress, "tar": tarred, "zip": lambda content: zipped({"ticks": content})},
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data"


@pytest.mark.parametrize("packing", PACKERS)
@pytest.mark.parametrize("storage", STORED)
def test_storage_and_packing_are_recognised_from_the_content(path, storage, packing):
    ticks = good_ticks(saved(path, PACKERS[packing](STORED[storage])))
    assert [(tick.name, tick.value) for tick in ticks] == QUOTES
    assert {tick.time for tick in ticks} == {datetime(2026, 3, 19, 8, tzinfo=UTC)}


@pytest.mark.parametrize("storage", STORED)
def test_standard_input_is_read_like_a_file(monkeypatch, storage):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(STORED[storage]))))
    assert quotes(Path("-")) == QUOTES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(("separator", "end"), [(",", "\r\n"), (";", "\r"), ("\t", "\n"), ("|", "\n\n")])
def test_encodings_separators_and_line_ends_change_nothing(path, caplog, encoding, separator, end):
    assert quotes(saved(path, text(ROWS, separator, end).encode(encoding))) == QUOTES
    assert ("read as Windows-1252" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(("name", "encoding"), [("Газпром", "cp1251"), ("東芝", "cp932"), ("Łódź", "cp1250")])
def test_another_code_page_is_not_guessed(path, name, encoding):
    saved(path, text(ROWS[:1]).replace("007", name).encode(encoding))
    with pytest.raises(UsageError, match=r"line 2: .*give --encoding"):
        ticks_in(path)
    assert quotes(path, encoding=encoding) == [(name, 1250.5)]


@pytest.mark.parametrize("total", ["1339.6", "42mm", "1.2 BN", "900k"])
def test_a_row_of_totals_is_no_tick_in_a_long_file(path, caplog, total):
    assert len(quotes(saved(path, f"{text(ROWS * 700)}Total,,,,,{total}\n"))) == 2100
    assert "rows of totals (1)" in caplog.text


@pytest.mark.parametrize("total", ["1339.6", "42mm"])
def test_titles_totals_and_repeated_headers_are_no_ticks(path, caplog, total):
    content = (
        f"Spreads, as of 19 March\nRows,,,,,3\n\n{text(ROWS[:1])},,,,,\n{text(ROWS[1:])}Total,,,,,{total}\n"
    )
    assert quotes(saved(path, content)) == QUOTES
    assert "skipped repeats of the header (1); rows of totals (1)" in caplog.text


def test_a_folder_is_read_in_natural_order_without_litter_or_other_contents(path):
    saved(path / "part-2.csv", text().replace("85.0", "1"))
    saved(path / "part-10.csv", text(ROWS[1:2]))
    saved(path / "reference" / "names.csv", "name,entity\nNA,National\n")
    for litter in ".DS_Store", "~$book.xlsx", "README.md", "_SUCCESS":
        saved(path / litter, b"\0" * 100)
    assert [value for name, value in quotes(path) if name == "NA"] == [1, 85]


@pytest.mark.parametrize(
    "values",
    [
        pa.array([1250.5, 85, 4.1], pa.float32()),
        pa.array(map(Decimal, ["1250.500", "85.000", "4.100"])),
        pa.array(["1250,5", "85", "4,1"]).dictionary_encode(),
    ],
)
def test_parquet_types_give_the_values_that_were_meant(path, values):
    moment = datetime(2026, 3, 19, 23, 30, tzinfo=UTC)
    saved(path, parquet(value=values, time=pa.array([moment] * 3, pa.timestamp("ns", "Asia/Tokyo"))))
    assert [(tick.time, tick.value) for tick in good_ticks(path)] == [(moment, v) for _, v in QUOTES]


def test_a_cell_is_read_as_excel_shows_it_but_unrounded(path):
    def formats(book):
        book["a"]["C2"].number_format, book["a"]["F2"].number_format = "000", "0.0%"

    saved(path, workbook(formats, a=[HEADER, [date(2026, 3, 4), "par_spread_bp", 7, "USD", "5Y", 0.012345]]))
    (tick,) = good_ticks(path)
    assert (tick.time.date(), tick.name, tick.value) == (date(2026, 3, 4), "007", 123.45)


def test_a_formula_with_no_saved_value_is_not_taken_for_an_empty_cell(path):
    saved(path, workbook(a=[HEADER, ["2026-03-19", "default", "ACME", None, None, "=30+5"]]))
    ticks, (rejection,) = ticks_in(path)
    assert not ticks
    assert "a formula with no saved value" in rejection.reason


def test_each_visible_sheet_serves_what_it_holds(path, caplog):
    sheets = {"notes": [["Ask Jo"]], "a": [HEADER, *ROWS], "old": [HEADER, ROWS[0]]}
    sheets["names"] = [["name", "entity"], ["NA", "National"]]
    saved(path, workbook(lambda book: setattr(book["old"], "sheet_state", "hidden"), **sheets))
    assert quotes(path) == QUOTES
    assert "sheet old: passing over a hidden sheet" in caplog.text
    assert quotes(path, sheet="OLD") == QUOTES[:1]
    assert [name.entity for name in good_terms(path, contents="names")] == ["National"]
    with pytest.raises(UsageError, match="there is no sheet 'b'; it has notes, a, old, names"):
        ticks_in(path, sheet="b")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text(ROWS[:1]).replace("1250.5", "1,250.5"), "line 2: 7 cells under 6 columns"),
        ("\n".join(sorted(text(ROWS[:1]).splitlines())), "line 1: a record above the header"),
        (text(ROWS[:1]).replace("1250.5", "wide"), "line 2: value is 'wide'"),
        (json.dumps(RECORDS[0]) + '\n{"time": ', "line 2: not a JSON object"),
        (json.dumps(RECORDS[0])[:-1] + ', "value": 1}\n' + json.dumps(RECORDS[1]), "a key is given twice"),
        (json.dumps(RECORDS[0] | {"name": ["a"]}), "line 1: name has control characters"),
    ],
)
def test_a_bad_row_is_rejected_with_its_place(path, content, cause):
    (rejection,) = ticks_in(saved(path, content)).rejections
    assert cause in f"{rejection.source}: {rejection.reason}"


UNUSABLE = {
    "the file is empty": "\n\n",
    "line 3: not valid CSV: a quote is not closed": text().replace("NA", '"NA'),
    "cannot be unpacked": gzip.compress(STORED["csv"])[:-12],
    "not a sound Parquet file": STORED["parquet"][:-20],
    "not a sound xlsx workbook": zipped({"[Content_Types].xml": "<"}),
    "save it as xlsx or CSV": b"\xd0\xcf\x11\xe0" + bytes(600),
    "the archive has no files to read": zipped({"README.md": "nothing"}),
    "it holds names, not ticks": "name,entity\na,b\n",
    "the header has value twice": text().replace("tenor", "Value"),
    "line 5: longer than 1,048,576 characters": text() + "x" * (limits.LONGEST_ROW + 1),
    "line 5: over 20,000 columns": text() + "1," * limits.MOST_COLUMNS,
    "packed more than 3 times": gzip.compress(gzip.compress(gzip.compress(gzip.compress(STORED["csv"])))),
}


@pytest.mark.parametrize("cause", UNUSABLE)
def test_an_unusable_file_is_refused_by_name(path, cause):
    with pytest.raises(UsageError, match=f"^{path}.*{cause}"):
        ticks_in(saved(path, UNUSABLE[cause]))


@pytest.mark.parametrize(
    ("limit", "storage", "cause"),
    [
        ("LARGEST_FILE", "csv", "the limit for a file"),
        ("LARGEST_JSON_ARRAY", "json", "the limit for a JSON array"),
        ("LARGEST_DOCUMENT", "xlsx", "unpacks to over"),
        ("MOST_SHEET_ROWS", "xlsx", "over 3 rows"),
        ("MOST_COLUMNS", "jsonl", "over 3 different keys"),
    ],
)
def test_a_file_past_a_limit_is_refused(path, monkeypatch, limit, storage, cause):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(UsageError, match=cause):
        ticks_in(saved(path, STORED[storage]))


def test_unpacking_stops_at_its_limit(path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", limits.MB)
    with pytest.raises(UsageError, match="unpacks to over 500 times its size"):
        ticks_in(saved(path, gzip.compress(b"\n" * 3 * limits.MB)))
