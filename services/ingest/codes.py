"""Small whole numbers that stand for values which repeat."""

from collections.abc import Hashable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Value = TypeVar("Value", bound=Hashable)

Indices = NDArray[np.int64]


class Codes(dict[Value, int]):
    """Numbers each value that is looked up, after the `first`. `listed` has them by number."""

    def __init__(self, *first: Value) -> None:
        super().__init__((value, code) for code, value in enumerate(first))
        self.listed = list(first)

    def __missing__(self, value: Value) -> int:
        self.listed.append(value)
        return self.setdefault(value, len(self))


def distinct_of(numbers: NDArray[Any]) -> tuple[Indices, Indices]:
    """Those that occur, in order, and which each is. Where they lie close, this needs no sort."""
    numbers = numbers.astype(np.int64)
    if not numbers.size or np.ptp(numbers) > 8 * numbers.size:
        return np.unique(numbers, return_inverse=True)
    least = numbers.min()
    occurs = np.bincount(numbers - least) > 0
    return np.flatnonzero(occurs) + least, (np.cumsum(occurs) - 1)[numbers - least]


def first_rows(codes: NDArray[Any], among: NDArray[np.bool_]) -> Indices:
    """For each code that occurs `among` those rows, the first that has it."""
    rows = np.flatnonzero(among)
    distinct, places = distinct_of(codes[rows])
    firsts = np.full(len(distinct), len(codes))
    np.minimum.at(firsts, places, rows)
    return firsts
