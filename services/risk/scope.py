"""One run at one moment, narrowed to some trades.

A query that goes through a scope sees the store's tables and building blocks as they stood then: each is
replaced by a common table expression of its name. So a view's one definition serves every moment.
"""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import msgspec
import psycopg
import sqlalchemy as sa
from psycopg.rows import namedtuple_row
from psycopg.sql import Literal

from schemas import Constituent, Name
from services.errors import UsageError
from services.ingest.records import printable
from services.risk.moments import Kind, Moment, Timeline
from services.risk.past import of_other_products, past_tables
from services.risk.selection import Selection
from services.store.database import Database, driver
from services.store.queries import begin_reading
from services.store.runs import run_named
from services.store.tables import SCHEMA
from services.views import VIEWS

_SEARCH_PATH = f"""
SELECT set_config('search_path', '{SCHEMA}, ' || relnamespace::regnamespace, true)
FROM pg_class WHERE oid = 'hazardline_revision'::regclass"""
_DEFINITIONS = f"""
SELECT relname, rtrim(pg_get_viewdef(c.oid), ';'),
    ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 ORDER BY attnum)
FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
WHERE relkind = 'v'
    AND (nspname = '{SCHEMA}' OR (nspname = ANY(current_schemas(false)) AND relname = ANY(%s)))"""


class Definition(NamedTuple):
    query: str
    columns: list[str]


class Scope:
    """Besides the store's own names, a query may use `chosen`: the selected trades' bookings.

    `notes` gathers what the user should know about an answer. `in_step` is whether the stored sums cover the
    book, once a query has found out.
    """

    def __init__(self, connection: sa.Connection, selection: Selection, deadline: float = math.inf) -> None:
        self._deadline = deadline
        self.in_step: bool | None = None
        self.connection, self.selection, self.notes = connection, selection, list[str]()
        self.run = run_named(connection, selection.run)
        self.timeline = Timeline(connection, self.run)
        self.moment = self.timeline.now if selection.as_of is None else self.resolve("as-of", selection.as_of)
        self.definitions = _definitions(connection)
        if self.run.is_partial and self.moment.kind is Kind.NOW:
            self.note(f"the run {self.run.name!r} has not finished, so these rows are only part of it")
        for column, values in selection.filters.items():
            for value in values:
                self.check_known(column, value)

    def resolve(self, flag: str, text: str) -> Moment:
        return self.timeline.resolve(flag, text, self.notes)

    def at(self, moment: Moment) -> "Scope":
        other = copy(self)
        other.moment, other.in_step = moment, None
        for name in ("names", "portfolios", "_relations"):
            vars(other).pop(name, None)
        return other

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @property
    def date(self) -> date:
        if not self.moment.date:
            raise UsageError(f"the run {self.run.name!r} has valued no tick yet")
        return self.moment.date

    @property
    def is_empty(self) -> bool:
        """Whether the run has had neither a tick nor a booking."""
        booked = "SELECT 1 AS found FROM bookings WHERE run_id = %(run_id)s LIMIT 1"
        return not self.moment.date and not self.rows(booked)

    def check_time(self) -> None:
        """For answers that take many steps, none of them long."""
        if time.monotonic() > self._deadline:
            raise UsageError(
                "the answer takes longer than the time limit: ask for less, or use the command line"
            )

    def rows(self, query: str, **parameters: object) -> list[Any]:
        """Named tuples. `%(run_id)s`, `%(date)s` and `%(time)s` are this scope's."""
        with driver(self.connection).cursor(row_factory=namedtuple_row) as cursor:
            return cursor.execute(*self._statement(query, parameters), prepare=False, binary=True).fetchall()

    def stream(self, query: str, **parameters: object) -> Iterator[Sequence[Any]]:
        """For answers of any size. They must be read before the scope ends."""
        cursor = driver(self.connection).cursor("answer")
        cursor.itersize = 2000
        return _draining(cursor.execute(*self._statement(query, parameters)))

    def matches(self, *, lines: bool = False) -> str:
        """The filters, as a condition. A line of a multi-name trade also answers to its portfolio's name."""
        conditions = {column: f"{column} = ANY(%({column})s)" for column in self.selection.filters}
        if lines and "name" in conditions:
            conditions["name"] = f"({conditions['name']} OR portfolio = ANY(%(name)s))"
        return " AND ".join(conditions.values()) or "true"

    @cached_property
    def names(self) -> dict[str, Name]:
        rows = self.rows("SELECT terms FROM in_force WHERE subject = 'name'")
        return {each.name: each for each in (msgspec.json.decode(row.terms, type=Name) for row in rows)}

    @cached_property
    def portfolios(self) -> list[Constituent]:
        rows = self.rows("SELECT terms FROM in_force WHERE subject = 'constituent'")
        return [msgspec.json.decode(row.terms, type=Constituent) for row in rows]

    def covers_the_book(self, sums: Sequence[Any]) -> bool:
        """Whether these `exposures` add up just the chosen trades. They lack any that no worker has taken."""
        (booked,) = self.rows("SELECT count(*) AS trades, coalesce(sum(id), 0) AS ids FROM chosen")
        summed = sum(row.trades for row in sums), sum(row.booking_ids for row in sums)
        return bool(tuple(booked) == summed)

    def check_known(self, column: str, value: str) -> None:
        """A misspelt filter would otherwise look like a book with no risk."""
        is_it = "subject = 'trade' AND key = :value" if column == "trade" else f"{column} = :value"
        places = [f"SELECT FROM {SCHEMA}.bookings WHERE run_id = :run AND {is_it}"]
        if column in ("name", "currency"):
            places += [
                f"SELECT FROM {SCHEMA}.bookings WHERE run_id = :run AND terms::jsonb ->> '{column}' = :value "
                "AND subject <> 'trade'",
                f"SELECT FROM {SCHEMA}.curves WHERE run_id = :run AND message::jsonb ->> '{column}' = :value",
            ]
        query = sa.text("SELECT " + " OR ".join(f"EXISTS ({place})" for place in places))
        if value != printable(value) or not self.connection.scalar(
            query, {"run": self.run.id, "value": value}
        ):
            raise UsageError(f"the run {self.run.name!r} has no {column} {value!r}")

    def _statement(self, query: str, parameters: dict[str, object]) -> tuple[bytes, dict[str, object]]:
        self.check_time()
        if any(isinstance(value, str) and value != printable(value) for value in parameters.values()):
            raise UsageError("a value has control characters, or is too long")
        own = {"run_id": self.run.id, "date": self.moment.date, "time": self.moment.time}
        return f"WITH {self._relations} {query}".encode(), own | self.selection.filters | parameters

    @cached_property
    def _relations(self) -> str:
        valued_book, lines = self.definitions["valued_book"].query, self.definitions["name_lines"].query
        if self.moment.kind is not Kind.NOW:
            lines = f"WITH valuations AS NOT MATERIALIZED ({of_other_products(self.moment)}) {lines}"
        relations = {
            "run_state": self._run_state(),
            "in_force": self.definitions["in_force"].query,
            "chosen": f"SELECT * FROM in_force WHERE subject = 'trade' AND {self.matches()}",
            **(past_tables(self.moment) if self.moment.kind is not Kind.NOW else {}),
            "valued_book": f"SELECT * FROM ({valued_book}) v WHERE {self.matches()}",
            "name_lines": f"SELECT * FROM ({lines}) v WHERE {self.matches(lines=True)}",
            "credit_risk": self.definitions["credit_risk"].query,
            "market": self.definitions["market"].query,
            "names": self.definitions["names"].query,
        }
        return ", ".join(f"{name} AS NOT MATERIALIZED ({query})" for name, query in relations.items())

    def _run_state(self) -> str:
        """In constants, from which the planner can choose its indexes and partitions."""
        booked = {Kind.NOW: self.timeline.booked, Kind.TIME: self.moment.time}.get(self.moment.kind)
        age = f"(SELECT max_quote_age FROM {SCHEMA}.runs WHERE id = {self.run.id})"
        name = Literal(self.run.name).as_string(driver(self.connection)).replace("%", "%%")
        return f"""
            SELECT {self.run.id} AS run_id, {name}::text AS run, {age} AS max_quote_age,
                %(time)s::timestamptz AS time, coalesce(%(date)s::date, '9999-12-30') AS date,
                '{booked or "infinity"}'::timestamptz AS booked"""


@contextmanager
def open_scope(
    database: Database, selection: Selection, time_limit: timedelta = timedelta(0)
) -> Iterator[Scope]:
    with database.connect() as connection:
        begin_reading(connection, time_limit)
        yield Scope(connection, selection, time.monotonic() + (time_limit.total_seconds() or math.inf))


def _definitions(connection: sa.Connection) -> dict[str, Definition]:
    """With the store first on the search path, PostgreSQL spells its tables with no schema."""
    raw = driver(connection)
    raw.execute(_SEARCH_PATH)
    if "definitions" not in connection.info:
        found = raw.execute(_DEFINITIONS, [list(VIEWS)])
        connection.info["definitions"] = {
            name: Definition(query.replace("%", "%%"), columns) for name, query, columns in found
        }
    definitions: dict[str, Definition] = connection.info["definitions"]
    return definitions


def _draining(cursor: psycopg.ServerCursor[Any]) -> Iterator[Sequence[Any]]:
    with cursor:
        yield from cursor
