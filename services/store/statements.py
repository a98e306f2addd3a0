"""The SQL of the write path. A statement takes all its rows as one parameter: an array of records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from services.store.tables import (
    CURVE_TYPES,
    EXPOSURE_KEY,
    EXPOSURE_TYPES,
    IS_SHARED,
    SCHEMA,
    VALUATION_TYPES,
)

_IN_HISTORY = {"date": "date", "slot": "timestamptz"}
_SHARED_ONCE = f"(partition = 0 OR NOT {IS_SHARED})"


def _upsert(table: str, columns: Sequence[str], key: Sequence[str], source: str) -> str:
    listed = ", ".join(columns)
    changes = ", ".join(f"{name} = excluded.{name}" for name in columns if name not in key)
    return f"""
        INSERT INTO {SCHEMA}.{table} ({listed}) SELECT {listed} FROM {source}
        ON CONFLICT ({", ".join(key)}) DO UPDATE SET {changes}"""


def _given(singular: str) -> str:
    return f"unnest(%(rows)b::pg_temp.{singular}_row[])"


@dataclass(frozen=True, eq=False)
class Results:
    """One kind of result: a table of the current rows, one of their history, and one of the closes.

    History has a row for each `slot` of event time: the last that was computed in it. The `kept` columns are
    not sent, and stay as they were.
    """

    singular: str
    types: Mapping[str, str]
    key: tuple[str, ...]
    current_key: tuple[str, ...]
    in_history: str = "true"
    kept: tuple[str, ...] = ()

    @property
    def sent(self) -> dict[str, str]:
        return {name: kind for name, kind in self.types.items() if name not in self.kept} | _IN_HISTORY

    @property
    def history(self) -> str:
        return f"{SCHEMA}.{self.singular}_history"

    @property
    def rows(self) -> str:
        """A query for the rows that were sent."""
        return f"SELECT * FROM {_given(self.singular)}"

    def into_current(self, source: str) -> str:
        return _upsert(f"{self.singular}s", list(self.types), ("run_id", *self.current_key), source)

    def into_history(self, source: str) -> str:
        key = "run_id", "date", *self.key, "slot"
        chosen = f"{source} WHERE {self.in_history}"
        return _upsert(f"{self.singular}_history", [*self.types, *_IN_HISTORY], key, chosen)

    def into_both(self, query: str) -> str:
        current, history = self.into_current("found"), self.into_history("found")
        return f"WITH found AS ({query}), current AS ({current}) {history}"

    def catch_up(self) -> str:
        """Set the current rows under some keys to their last of a day. Each key column is an array."""
        arrays = ", ".join(f"%({name})b::{self.sent[name]}[]" for name in self.key)
        same = " AND ".join(f"{name} = wanted.{name}" for name in self.key)
        return self.into_current(f"""(
            SELECT last.* FROM unnest({arrays}) AS wanted({", ".join(self.key)}), LATERAL (
                SELECT * FROM {self.history} WHERE run_id = %(run)s AND date = %(date)s AND {same}
                ORDER BY slot DESC LIMIT 1
            ) last
        ) latest""")

    def close(self) -> tuple[str, str]:
        mine = "run_id = %(run)s AND partition = %(partition)s"
        values = ", ".join("%(time)s" if name == "time" else name for name in self.types)
        closes = f"{SCHEMA}.{self.singular}_closes"
        return (
            f"DELETE FROM {closes} WHERE {mine} AND date = %(date)s",
            f"""INSERT INTO {closes} ({", ".join(self.types)}, date)
                SELECT {values}, %(date)s FROM {SCHEMA}.{self.singular}s
                WHERE {mine} AND {self.in_history}""",
        )


class _Sums(Results):
    @property
    def rows(self) -> str:
        """A sum keeps its cash, and its time never goes back."""
        same = " AND ".join(f"{name} = new.{name}" for name in ("run_id", *self.key))
        others = ", ".join(f"new.{name}" for name in self.sent if name not in ("time", "slot"))
        return f"""
            SELECT {others}, coalesce(old.cash, 0) AS cash, greatest(old.time, new.time) AS time,
                date_bin(%(interval)s, greatest(old.time, new.time), 'epoch') AS slot
            FROM {_given(self.singular)} new
            LEFT JOIN LATERAL (SELECT time, cash FROM {SCHEMA}.exposures WHERE {same} OFFSET 0) old ON true"""


VALUATIONS = Results("valuation", VALUATION_TYPES, ("booking_id",), ("booking_id",))
CURVES = Results("curve", CURVE_TYPES, ("key",), ("partition", "key"), _SHARED_ONCE)
SUMS = _Sums("exposure", EXPOSURE_TYPES, EXPOSURE_KEY, EXPOSURE_KEY, kept=("cash",))
CASH_OF_SUMS = (
    f"SELECT {', '.join(SUMS.key)}, cash FROM {SCHEMA}.exposures WHERE run_id = %(run)s AND cash <> 0"
)

CASH_FLOW_TYPES = {"run_id": "int4", "booking_id": "int8", "kind": "text", "date": "date", "amount": "float8"}
WRITE_CASH_FLOWS = _upsert(
    "cash_flows", list(CASH_FLOW_TYPES), ("run_id", "booking_id", "kind", "date"), _given("cash_flow")
)

_AS_STALE = {"status": "'stale'", **{name: f"new.{name}" for name in ("reason", "time", *_IN_HISTORY)}}
_STALE_OR_NEW = ", ".join(
    f"CASE WHEN old.status IS NULL THEN new.{name} ELSE {_AS_STALE.get(name, f'old.{name}')} END AS {name}"
    for name in VALUATIONS.sent
)
WRITE_FAILURES = VALUATIONS.into_both(f"""
    SELECT {_STALE_OR_NEW} FROM {_given("valuation")} new LEFT JOIN LATERAL (
        SELECT * FROM {SCHEMA}.valuations
        WHERE run_id = new.run_id AND booking_id = new.booking_id AND status IN ('ok', 'arbitrage', 'stale')
        OFFSET 0
    ) old ON true""")
"""A trade that has values keeps them, as `stale`."""

ANALYSE = f"ANALYZE (SKIP_LOCKED) {SCHEMA}.valuations (run_id, partition, booking_id), {SCHEMA}.progress"
RETIRE = f"DELETE FROM {SCHEMA}.valuations WHERE run_id = %(run)s AND booking_id = ANY(%(ids)b::bigint[])"
FORGET_CASH_FLOWS = f"""
DELETE FROM {SCHEMA}.cash_flows
WHERE run_id = %(run)s AND booking_id = ANY(%(ids)b::bigint[]) AND (kind <> 'coupon' OR date >= %(since)s)"""

WRITE_REJECTIONS = f"""
INSERT INTO {SCHEMA}.rejections (run_id, source, reason, record, place)
SELECT %(run)s, * FROM unnest(%(source)s::text[], %(reason)s::text[], %(record)s::text[], %(place)s::text[])
ON CONFLICT (place) DO NOTHING"""

_MARKET_CLOSE = ("run_id", "date", "partition", "labels_hash", "labels", "levels", "borrowed")
WRITE_CLOSE = (
    *(statement for results in (VALUATIONS, CURVES, SUMS) for statement in results.close()),
    _upsert(
        "market_closes",
        _MARKET_CLOSE,
        _MARKET_CLOSE[:3],
        f"""(VALUES (%(run)s, %(date)s, %(partition)s, md5(%(labels)s), %(labels)s, %(levels)b, %(borrowed)s))
            AS given({", ".join(_MARKET_CLOSE)})""",
    ),
)
