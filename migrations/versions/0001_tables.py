"""The tables, in a schema of their own. Users read the views."""

from collections.abc import Callable
from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy import (
    ARRAY,
    BigInteger,
    Boolean,
    Column,
    Date,
    Double,
    Integer,
    Interval,
    LargeBinary,
    Text,
    Time,
)
from sqlalchemy.dialects.postgresql import JSONB

revision = "0001"
down_revision = None

SCHEMA = "hazardline_store"
Moment = sa.DateTime(timezone=True)
Columns = list[Column[Any]]


def upgrade() -> None:
    op.execute(f"CREATE SCHEMA {SCHEMA}")
    _create_runs()
    _create_bookings()
    _create_results("valuation", ["booking_id"], _valuation_columns)
    # Compressing risk by name would take longer than writing it.
    for table in ("valuations", "valuation_history", "valuation_closes"):
        op.execute(f"ALTER TABLE {SCHEMA}.{table} ALTER by_name SET STORAGE EXTERNAL")
    _create_results("curve", ["key"], _curve_columns)
    # A curve's message is a little over the size from which PostgreSQL would compress it, on every tick.
    for table in ("curves", "curve_history_replays"):
        op.execute(f"ALTER TABLE {SCHEMA}.{table} SET (toast_tuple_target = 8160)")
    _create_results("exposure", ["name", "currency", "book", "product", "lane"], _exposure_columns)
    for history in ("curve_history", "exposure_history"):
        # Partial, so that a search by key cannot take it: see `BY_SLOT` in services/store/tables.py.
        only: dict[str, Any] = {"postgresql_where": sa.text("slot > '-infinity'")}
        op.create_index(f"{history}_slot", history, ["run_id", "date", "slot"], schema=SCHEMA, **only)
    _create_market_closes()
    _create_breaches()
    _create("reader", ["role"], _required(role=Text, password=Text))
    _create(
        "cash_flows",
        ["run_id", "booking_id", "kind", "date"],
        _required(run_id=Integer, booking_id=BigInteger, kind=Text, date=Date, amount=Double),
    )
    _create(
        "rejections",
        ["id"],
        [
            Column("id", BigInteger, sa.Identity()),
            *_required(run_id=Integer, source=Text, reason=Text, record=Text),
            Column("place", Text, unique=True),  # in the rejects topic, so that reading it twice adds nothing
            Column("rejected_at", Moment, nullable=False, server_default=sa.func.now()),
        ],
    )
    op.create_index("rejections_run", "rejections", ["run_id"], schema=SCHEMA)


def _create_runs() -> None:
    columns: Columns = [
        Column("id", Integer, sa.Identity()),
        Column("name", Text, nullable=False, unique=True),
        Column("started_at", Moment, nullable=False, server_default=sa.func.now()),
        Column("max_quote_age", Interval, nullable=False, server_default="4 days"),
        Column("version", Text, nullable=False, server_default=""),
        Column("inputs", JSONB, nullable=False, server_default="[]"),
        Column("settings", JSONB, nullable=False, server_default="{}"),
        *_optional(finished_at=Moment, log_id=Text, sealed_date=Date),
    ]
    _create("runs", ["id"], columns)
    op.execute(f"INSERT INTO {SCHEMA}.runs (id, name) VALUES (0, 'live')")
    columns = [
        *_required(run_id=Integer, partition=Integer, curve_offset=BigInteger, reject_offset=BigInteger),
        *_optional(
            date=Date, closed=Date, time=Moment, opened=Moment, zone=Text, cutoff=Time, first_date=Date
        ),
        *_optional(owner=Text, committed_at=Moment, booked=Moment, caught_up_at=Moment, newest=Moment),
        Column("lane", Text, nullable=False, server_default="main"),
    ]
    _create("progress", ["run_id", "partition"], columns, often_updated=True)


def _create_bookings() -> None:
    columns = [
        *_required(run_id=Integer, id=BigInteger, subject=Text, key=Text, action=Text),
        *_required(effective_date=Date, until_date=Date, holds_from=Moment, source=Text, implied=Boolean),
        *_optional(time=Moment, route=Integer, terms=Text),
        *_optional(book=Text, product=Text, name=Text, currency=Text, side=Text, notional=Double),
        *_optional(coupon_bp=Double, maturity=Date, counterparty=Text, trade_date=Date, upfront_paid=Double),
        *_optional(last_coupon=Date, lane=Text),
        Column("valued_until", Moment),  # live: the event time at which a later booking was loaded
        Column("holds_until", Moment, nullable=False, server_default="infinity"),
        Column("recorded_at", Moment, nullable=False, server_default=sa.func.now()),
    ]
    _create("bookings", ["run_id", "id"], columns)
    op.create_index("bookings_key", "bookings", ["run_id", "subject", "key"], schema=SCHEMA)
    op.create_index("bookings_name", "bookings", ["run_id", "name"], schema=SCHEMA)
    op.create_index("bookings_book", "bookings", ["run_id", "book"], schema=SCHEMA)
    # The few trades that may have risk by name.
    op.execute(f"CREATE INDEX bookings_others ON {SCHEMA}.bookings (run_id) WHERE product <> 'cds'")
    # So that counting the trades in force reads no terms.
    op.execute(f"""
        CREATE INDEX bookings_held ON {SCHEMA}.bookings (run_id)
        INCLUDE (id, effective_date, until_date, holds_from, holds_until)
        WHERE subject = 'trade' AND action <> 'cancel'""")


def _create_market_closes() -> None:
    """Each close's spreads, rates and fx in one row a partition, so that years of them are read at once.

    `borrowed` holds the rates that the partition had at that close, which the first one stores.
    """
    columns = _required(run_id=Integer, date=Date, partition=Integer, labels_hash=Text, labels=Text)
    _create(
        "market_closes",
        ["run_id", "date", "partition"],
        columns + _required(levels=LargeBinary, borrowed=Text),
    )


def _create_breaches() -> None:
    columns = [
        Column("id", BigInteger, sa.Identity()),
        *_required(run_id=Integer, limit_id=Text, measure=Text, amount=Double, currency=Text),
        *_optional(book=Text, entity=Text, sector=Text, value=Double),
        *_required(reason=Text, trades_missing=Integer, began=Moment),
        *_optional(cleared=Moment, published=Text),
    ]
    _create("limit_breaches", ["id"], columns)
    op.create_index("limit_breaches_run", "limit_breaches", ["run_id", "cleared"], schema=SCHEMA)


def _create_results(singular: str, key: list[str], columns: Callable[[], Columns]) -> None:
    """Current values, each day's close, and the history between closes.

    The live run's history has a partition for each day, which `revalue` adds and drops.
    """
    current, history, closes = f"{singular}s", f"{singular}_history", f"{singular}_closes"
    _create(current, ["run_id", *["partition"] * (singular == "curve"), *key], columns(), often_updated=True)
    _create(closes, ["run_id", "date", *key], columns() + _required(date=Date))
    slots = columns() + _required(date=Date, slot=Moment)
    _create(history, ["run_id", "date", *key, "slot"], slots, postgresql_partition_by="LIST (run_id)")
    parent = f"{SCHEMA}.{history}"
    op.execute(
        f"CREATE TABLE {parent}_live PARTITION OF {parent} FOR VALUES IN (0) PARTITION BY RANGE (date)"
    )
    op.execute(f"CREATE TABLE {parent}_replays PARTITION OF {parent} DEFAULT")


def _valuation_columns() -> Columns:
    measures = (
        "mtm accrued clean_mtm upfront cash_settlement pending_cash par_spread_bp rpv01 cs01 gamma ir01"
    )
    buckets = "cs01_by_tenor hedges ir01_by_tenor rate_hedges"
    return [
        *_required(run_id=Integer, partition=Integer, booking_id=BigInteger, time=Moment),
        *_optional(curve_version=BigInteger, quote_time=Moment, oldest_quote_time=Moment),
        *_optional(
            **dict.fromkeys(
                f"{measures} rec01 theta vod vod_zero delta vega corr01 intrinsic_mtm".split(), Double
            )
        ),
        *_required(valuation_date=Date, status=Text, reason=Text, tenors=Text, rate_tenors=Text),
        *_required(**dict.fromkeys(buckets.split(), ARRAY(Double))),
        *_optional(details=Text, points=Text, lines=Text, by_name=ARRAY(Double)),
    ]


def _exposure_columns() -> Columns:
    """The sums over a book's trades in one name. `cash` is all that its trades, past ones too, have paid."""
    counts = "trades trades_missing trades_stale trades_incomplete trades_quoted"
    sums = "notional mtm pending_cash cs01 gamma ir01 rec01 theta vod vod_zero vega corr01"
    return [
        *_required(run_id=Integer, partition=Integer, time=Moment, booking_ids=BigInteger, cash=Double),
        *_optional(oldest_quote_time=Moment, **dict.fromkeys(sums.split(), Double)),
        *_required(**dict.fromkeys(counts.split(), Integer)),
        *_required(name=Text, currency=Text, book=Text, product=Text, lane=Text),
        *_optional(tenors=Text, cs01_by_tenor=ARRAY(Double), hedges=ARRAY(Double)),
    ]


def _curve_columns() -> Columns:
    return _required(run_id=Integer, partition=Integer, key=Text, time=Moment, message=Text)


def _create(name: str, key: list[str], columns: Columns, often_updated: bool = False, **options: Any) -> None:
    op.create_table(name, *columns, sa.PrimaryKeyConstraint(*key), schema=SCHEMA, **options)
    if often_updated:
        # Room for a second version of every row on its own page: updates then touch no index, and
        # PostgreSQL reclaims the space without waiting for a vacuum.
        op.execute(f"ALTER TABLE {SCHEMA}.{name} SET (fillfactor = 45)")


def _required(**types: Any) -> Columns:
    return [Column(name, kind, nullable=False) for name, kind in types.items()]


def _optional(**types: Any) -> Columns:
    return [Column(name, kind) for name, kind in types.items()]
