from datetime import UTC, date, datetime, timedelta

import numpy as np
import psycopg
import pytest

from services.store import binary_rows
from services.store.binary_rows import NULL, Arrays, Rows, Texts
from services.store.record_types import RecordType

TYPES = {"note": "text", "id": "int4", "amounts": "float8[]", "day": "date", "at": "timestamptz"}
TYPES |= {"version": "int8", "mtm": "float8"}
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
NOTES = [None, "", " padded ", "Société Générale €", "x" * 3000]
COLUMNS = {
    "id": np.arange(-2, 3),
    "note": Texts(NOTES[::-1], np.arange(5)[::-1]),
    "amounts": Arrays(np.arange(15.0).reshape(5, 3), np.array([-1, 0, 1, 3, 2])),
    "day": np.array([NULL, -1, 0, 10957, 20000]),
    "at": np.array([0, -1, NULL, 1, 10**15]),
    "version": 1 << 40,
    "mtm": np.array([np.nan, -np.nan, -np.inf, 5e-324, -1234.56]),
}
EXPECTED = [
    (None, -2, None, None, EPOCH, 1 << 40, None),
    ("", -1, [], date(1969, 12, 31), EPOCH - timedelta(microseconds=1), 1 << 40, None),
    (" padded ", 0, [6], date(1970, 1, 1), None, 1 << 40, -np.inf),
    (NOTES[3], 1, [9, 10, 11], date(2000, 1, 1), EPOCH + timedelta(microseconds=1), 1 << 40, 5e-324),
    (NOTES[4], 2, [12, 13], date(2024, 10, 4), EPOCH + timedelta(seconds=10**9), 1 << 40, -1234.56),
]


@pytest.mark.parametrize("bytes_at_once", [1, 1 << 20])
def test_rows_arrive_exactly_by_copy_and_as_records(postgres, monkeypatch, bytes_at_once):
    monkeypatch.setattr(binary_rows, "_BYTES_AT_ONCE", bytes_at_once)
    rows, names = Rows(5, COLUMNS), ", ".join(TYPES)
    blocks = [rows.where(COLUMNS["id"] < 0), rows.where(COLUMNS["id"] > 9), rows.where(COLUMNS["id"] >= 0)]
    with psycopg.connect(postgres) as connection, connection.cursor() as cursor:
        records = RecordType(cursor, "sample", TYPES)
        query = f"SELECT {names} FROM unnest(%b::pg_temp.sample_row[])"
        assert [row for each in records.arrays(blocks) for row in cursor.execute(query, [each])] == EXPECTED

        cursor.execute("CREATE TEMPORARY TABLE sample OF pg_temp.sample_row")
        with cursor.copy("COPY sample FROM STDIN (FORMAT binary)") as copy:
            for data in records.layout.for_copy(blocks):
                copy.write(data)
        assert cursor.execute(f"SELECT {names} FROM sample").fetchall() == EXPECTED
