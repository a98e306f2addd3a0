"""The answer to a question, whoever asked it: the command line, HTTP or a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

INCOMPLETE = "the answer leaves some trades out, for want of a value or a fit"


@dataclass(frozen=True)
class Table:
    """`brief` names the columns that a terminal shows. An `incomplete` answer lacks some trades."""

    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]
    brief: str = ""
    incomplete: bool = False

    @classmethod
    def of(cls, columns: Mapping[str, Iterable[Any]], brief: str = "") -> "Table":
        """From whole columns. It is incomplete if one of them counts missing trades."""
        rows = list(zip(*columns.values(), strict=True))
        return cls(list(columns), rows, brief, any(columns.get("trades_missing", ())))

    @classmethod
    def of_records(cls, columns: str, records: Sequence[Mapping[str, Any]], brief: str = "") -> "Table":
        return cls.of({name: [record.get(name) for record in records] for name in columns.split()}, brief)

    @property
    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]
