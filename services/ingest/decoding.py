"""From a file's bytes to lines of text."""

import codecs
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, NamedTuple

from services.errors import UsageError
from services.ingest import limits
from services.ingest.records import printable
from services.ingest.sources import Source

log = logging.getLogger(__name__)

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WORD_BEYOND_ASCII = re.compile(r"(?<![A-Za-z])[A-Za-z]*[^\x00-\x7f][^\x00-@]*")
_UNDECODED = re.compile("[\udc80-\udcff]")
# Read as Windows-1252, another script comes out as runs of accented letters, or with odd signs among them.
_NOT_WESTERN = re.compile(
    "[^\x00-\x7fÀ-ÿŒœŠšŽž€£¥©®™°ºª§«»·\xa0\u2013\u2014\u2018\u2019“”…]|[À-ÿ]{3}|[£¥][A-Za-zÀ-ÿ]"
)
_ADVICE = "give --encoding, such as cp1250, cp1251, cp932 or gbk, or save the file in UTF-8"


class Text(NamedTuple):
    source: Source
    encoding: str

    def lines(self) -> Iterator[str]:
        """With their line ends."""
        stream = io.TextIOWrapper(self.source.open(), self.encoding, newline="")
        with self._decoding():
            yield from self.lines_of(stream, 1)

    def lines_of(self, stream: IO[str], first: int) -> Iterator[str]:
        """A byte-order mark is dropped from any line, as files get joined end to end."""
        for number, line in enumerate(iter(partial(stream.readline, limits.LONGEST_ROW + 1), ""), first):
            if len(line) > limits.LONGEST_ROW:
                raise UsageError(
                    f"{self.source.name} line {number}: longer than {limits.LONGEST_ROW:,} characters, "
                    "the limit for a row"
                )
            yield line.removeprefix("\ufeff")

    def pieces(self, size: int) -> Iterator[tuple[int, str]]:
        """Whole lines, about `size` characters at a time and as they stand, each after its first's number."""
        stream, number = io.TextIOWrapper(self.source.open(), self.encoding, newline=""), 1
        with self._decoding():
            while piece := stream.read(size) + stream.readline(limits.LONGEST_ROW + 1):
                yield number, piece
                number += piece.count("\n") + ("\r" in piece and piece.count("\r") - piece.count("\r\n"))

    def start(self, count: int) -> str:
        """The first characters, however long the lines are."""
        with self._decoding():
            return io.TextIOWrapper(self.source.open(), self.encoding).read(count).removeprefix("\ufeff")

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except UnicodeError:
            raise UsageError(f"{self._first_undecoded()}: not {self.encoding} text; {_ADVICE}") from None

    def _first_undecoded(self) -> str:
        stream = io.TextIOWrapper(self.source.open(), self.encoding, errors="replace", newline="")
        lines = enumerate(iter(partial(stream.readline, limits.LONGEST_ROW), ""), 1)
        with suppress(UnicodeError, StopIteration):  # UTF-16 with no mark fails even so
            return f"{self.source.name} line {next(n for n, line in lines if chr(0xFFFD) in line)}"
        return self.source.name


def marked_encoding(source: Source) -> str | None:
    """What a byte-order mark shows, or the zeros of UTF-16 without one."""
    start = source.start(16)
    if marked := next((encoding for mark, encoding in _MARKS.items() if start.startswith(mark)), None):
        return marked
    for encoding, low, high in (
        ("utf-16-le", start[::2], start[1::2]),
        ("utf-16-be", start[1::2], start[::2]),
    ):
        if len(start) > 3 and all(low) and not any(high):
            return encoding
    return None


def as_text(source: Source, encoding: str | None) -> Text:
    """`encoding` is for a file that has no mark and is not UTF-8, so one flag serves a mixed folder."""
    if marked := marked_encoding(source):
        return Text(source, marked)
    if source.start(1024).count(0) > 16:
        raise UsageError(f"{source.name}: not text, Parquet, xlsx or an archive of them")
    if _is_utf8(source):
        return Text(source, "utf-8")
    if not encoding:
        _check_western(source)
    return Text(source, encoding or "cp1252")


def _is_utf8(source: Source) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for block in iter(partial(source.open().read, limits.MB), b""):
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _check_western(source: Source) -> None:
    """A code page does not name itself. Only the Western one is assumed, and only if its words look right."""
    example = ""
    for number, line in enumerate(Text(source, "latin-1").lines(), 1):
        for word in () if line.isascii() else _WORD_BEYOND_ASCII.findall(line):
            place, raw = f"{source.name} line {number}", word.encode("latin-1")
            if not _UNDECODED.search(raw.decode(errors="surrogateescape")):
                raise UsageError(f"{place}: this line is in UTF-8, and others are not; {_ADVICE}")
            western = raw.decode("cp1252", errors="replace")
            if _NOT_WESTERN.search(western) or (len(western) > 1 and not re.search("[A-Za-z]", western)):
                raise UsageError(f"{place}: the text is neither UTF-8 nor Windows-1252; {_ADVICE}")
            example = example or f"line {number} has {printable(western)[:40]!r}"
    log.warning("%s: read as Windows-1252, so %s; if that is wrong, give --encoding", source.name, example)
