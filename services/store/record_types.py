"""Many rows as one parameter of a statement, which spares the staging table that COPY would need."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import psycopg
from psycopg.adapt import Dumper

from services.store.binary_rows import Layout, Rows


class Encoded(NamedTuple):
    """A value in PostgreSQL's binary form. The statement's cast gives its type."""

    data: bytes


class _AsItIs(Dumper):
    format = psycopg.pq.Format.BINARY

    def dump(self, obj: Encoded) -> bytes:
        return obj.data


class RecordType:
    """`pg_temp.NAME_row`, which lasts as long as the cursor's connection."""

    def __init__(self, cursor: psycopg.Cursor[Any], name: str, columns: Mapping[str, str]) -> None:
        self.layout = Layout(columns)
        fields = ", ".join(f"{column} {columns[column]}" for column in self.layout.names)
        cursor.adapters.register_dumper(Encoded, _AsItIs)
        cursor.execute(f"CREATE TYPE pg_temp.{name}_row AS ({fields})")
        ((self._oid,),) = cursor.execute(f"SELECT 'pg_temp.{name}_row'::regtype::oid").fetchall()

    def arrays(self, blocks: Iterable[Rows]) -> Iterator[Encoded]:
        return map(Encoded, self.layout.as_arrays(blocks, self._oid))
