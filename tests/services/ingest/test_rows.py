import pytest

from schemas import Rejection
from services.errors import UsageError
from services.ingest.rows import read_rows


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "in.csv"
        path.write_bytes(content)
        rows = read_rows(path, ["a", "b"], ["a", "b", "c"])
        return [
            (int(row.source.split()[-1]), row.reason if isinstance(row, Rejection) else row.cells)
            for row in rows
        ]

    return read


def test_a_file_may_have_a_byte_order_mark_blank_lines_padding_and_any_order(read):
    content = '\ufeff B ,A,\r\n\r\n 2 ,"x, é",\r\n,,\r\n3'.encode()
    assert read(content) == [(3, {"a": "x, é", "b": "2"}), (5, {"b": "3"})]


def test_an_unknown_column_is_ignored_aloud(read, caplog):
    assert read(b'a,b,note\n1,2,"two\nlines"\n3,4,') == [(2, {"a": "1", "b": "2"}), (4, {"a": "3", "b": "4"})]
    assert "ignoring the unknown columns note" in caplog.text


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"1,10,000", "3 cells under 2 columns"),
        (b'"1"x,2', "not valid CSV"),
        (b"1," + b"9" * 200_000, "limit"),
    ],
    ids=["surplus", "quote", "huge"],
)
def test_a_broken_row_spoils_only_itself(read, line, cause):
    (number, reason), after = read(b"a,b\n" + line + b"\n3,4\n")
    assert (number, after) == (2, (3, {"a": "3", "b": "4"}))
    assert cause in reason


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty; expected a header with a, b"),
        (b"a,c\n1,2", "the header lacks b; it has a, c"),
        (b"a,b,A\n", "the header has a twice"),
        (b"a;b\n1;2", "separated by ';': expected commas"),
        (b'a,b\n1,2\n"3,4\n5,6\n', "line 3: not valid CSV: a quote is not closed"),
        ("a,b\n1,2\nSociété,3".encode("latin-1"), "line 3: not UTF-8"),
        ("a,b\n1,2".encode("utf-16"), "line 1: not UTF-8"),
        ("a,b\n1,2".encode("utf-16-le"), "line 1: not UTF-8"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(UsageError, match=rf"in\.csv.*{cause}"):
        read(content)


@pytest.mark.parametrize(("name", "cause"), [("absent.csv", "No such file"), (".", "Is a directory")])
def test_a_path_that_is_no_file_is_refused(tmp_path, name, cause):
    with pytest.raises(UsageError, match=cause):
        list(read_rows(tmp_path / name, [], []))
