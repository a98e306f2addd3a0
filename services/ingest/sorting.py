"""Sorting more records than memory holds."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from services.ingest.spool import writing_temporary_file

Records = NDArray[Any]


class Sorter:
    """An external merge sort of records by their bytes, which is by their fields if those are big-endian.

    About `run_length` are held at a time. A run is a sorted stretch of a temporary file.
    """

    def __init__(self, dtype: np.dtype[Any], run_length: int = 1 << 17, fan_in: int = 64) -> None:
        self._dtype, self._bytes = dtype, np.dtype(f"S{dtype.itemsize}")
        self._run_length, self._fan_in = run_length, fan_in
        self._file: IO[bytes] | None = None
        self._written = 0
        self._runs: list[range] = []
        self._recent = np.empty(0, self._bytes)

    def sort(self, chunks: Iterable[Records]) -> None:
        """Take all the records, after which they can be read any number of times."""
        held: list[Records] = []
        count = 0
        for chunk in chunks:
            held.append(chunk.view(self._bytes))
            count += len(chunk)
            if count >= self._run_length:
                self._runs.append(self._write([_sorted(held)]))
                held, count = [], 0
        if held:
            self._recent = _sorted(held)
        while len(self._runs) > self._fan_in:
            merged = _merged(list(map(self._read, self._runs[: self._fan_in])))
            self._runs = [*self._runs[self._fan_in :], self._write(merged)]

    def __iter__(self) -> Iterator[Records]:
        """In order, a chunk at a time."""
        recent = (self._recent[at : at + self._step] for at in range(0, len(self._recent), self._step))
        return (chunk.view(self._dtype) for chunk in _merged([*map(self._read, self._runs), recent]))

    def close(self) -> None:
        if self._file:
            self._file.raw.close()  # type: ignore[attr-defined]  # a full disk would fail another flush

    @property
    def _step(self) -> int:
        return max(self._run_length // self._fan_in, 1)

    def _write(self, chunks: Iterable[Records]) -> range:
        start = self._written
        with writing_temporary_file():
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
            for chunk in chunks:
                self._file.write(chunk.data)
                self._written += len(chunk)
            self._file.flush()
        return range(start, self._written)

    def _read(self, run: range) -> Iterator[Records]:
        assert self._file
        size = self._bytes.itemsize
        for start in run[:: self._step]:
            count = min(self._step, run.stop - start)
            yield np.frombuffer(os.pread(self._file.fileno(), count * size, start * size), self._bytes)


def _sorted(chunks: Sequence[Records]) -> Records:
    """The stable sort is the one that gains from stretches that are in order already."""
    joined = np.concatenate(chunks)
    joined.sort(kind="stable")
    return joined


def _merged(runs: Sequence[Iterator[Records]]) -> Iterator[Records]:
    """Nothing that is still unread can come before the end of the chunk that ends first."""
    heads = {run: chunk for run in runs if (chunk := next(run, None)) is not None}
    while heads:
        bound = min(chunk[-1] for chunk in heads.values())
        due = []
        for run, chunk in list(heads.items()):
            if chunk[0] <= bound:
                count = chunk.searchsorted(bound, "right")
                due.append(chunk[:count])
                rest = chunk[count:] if count < len(chunk) else next(run, None)
                if rest is None:
                    del heads[run]
                else:
                    heads[run] = rest
        yield _sorted(due)
