"""Sequences that may be longer than memory, kept in temporary files."""

import os
import pickle
import struct
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Generic, Self, TypeVar

from services.errors import UsageError

Item = TypeVar("Item")

_BATCH = 256
_LENGTH = struct.Struct("<Q")


class Spool(Generic[Item]):
    """A list that is only appended to and read through. A short one never reaches the disk."""

    def __init__(self, items: Iterable[Item] = ()) -> None:
        self._file: IO[bytes] | None = None
        self._recent: list[Item] = []
        self._count = 0
        self.extend(items)

    def append(self, item: Item) -> None:
        self._recent.append(item)
        self._count += 1
        if len(self._recent) == _BATCH:
            self.flush()

    def extend(self, items: Iterable[Item]) -> None:
        for item in items:
            self.append(item)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Item]:
        position = 0
        while self._file and (head := os.pread(self._file.fileno(), _LENGTH.size, position)):
            (length,) = _LENGTH.unpack(head)
            yield from pickle.loads(os.pread(self._file.fileno(), length, position + _LENGTH.size))
            position += _LENGTH.size + length
        yield from self._recent

    def close(self) -> None:
        if self._file:
            self._file.raw.close()  # type: ignore[attr-defined]  # a full disk would fail another flush

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def flush(self) -> None:
        batch = pickle.dumps(self._recent, pickle.HIGHEST_PROTOCOL)
        with writing_temporary_file():
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
            self._file.write(_LENGTH.pack(len(batch)) + batch)
            self._file.flush()
        self._recent = []


@contextmanager
def writing_temporary_file() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"cannot write a temporary file: {error.strerror}; set TMPDIR") from None
