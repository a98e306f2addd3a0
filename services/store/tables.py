"""The store's tables, for SQLAlchemy statements. The migrations define them; a test keeps the two alike."""

import sqlalchemy as sa

from services.results import BUCKETS, CREDIT_BUCKETS, MEASURES, SUMMED

SCHEMA = "hazardline_store"
LIVE = 0
"""The id of the run `live`."""

MANY_ROWS = 500
"""A table that gains this many is analysed at once. The planner takes a run that it has not seen for
a single row, and would join it in quadratic time."""

BY_SLOT = "slot > '-infinity'"
"""Always true. Only a query that says so may use a history's index by slot. On a day that it has not
analysed, the planner would otherwise go through that index for each key, in quadratic time."""

IS_SHARED = "split_part(key, '/', 1) IN ('rates', 'default', 'fx')"
"""Every partition holds these messages, and the first speaks for them."""

_OF_EVERY_RESULT = {"run_id": "int4", "partition": "int4"}
VALUATION_TYPES = {
    **_OF_EVERY_RESULT,
    "booking_id": "int8",
    "time": "timestamptz",
    "curve_version": "int8",
    **dict.fromkeys(("quote_time", "oldest_quote_time"), "timestamptz"),
    **dict.fromkeys(MEASURES, "float8"),
    "valuation_date": "date",
    **dict.fromkeys(("status", "reason", "tenors", "rate_tenors"), "text"),
    **dict.fromkeys(BUCKETS, "float8[]"),
    **dict.fromkeys(("details", "points", "lines"), "text"),
    "by_name": "float8[]",
}
CURVE_TYPES = {**_OF_EVERY_RESULT, "key": "text", "time": "timestamptz", "message": "text"}
EXPOSURE_KEY = ("name", "currency", "book", "product", "lane")
EXPOSURE_COUNTS = ("trades", "trades_missing", "trades_stale", "trades_incomplete", "trades_quoted")
EXPOSURE_TYPES = {
    **_OF_EVERY_RESULT,
    "time": "timestamptz",
    "booking_ids": "int8",
    "cash": "float8",
    "oldest_quote_time": "timestamptz",
    **dict.fromkeys(SUMMED, "float8"),
    **dict.fromkeys(EXPOSURE_COUNTS, "int4"),
    **dict.fromkeys((*EXPOSURE_KEY, "tenors"), "text"),
    **dict.fromkeys(CREDIT_BUCKETS, "float8[]"),
}
VALUATION_COLUMNS, CURVE_COLUMNS, EXPOSURE_COLUMNS = map(
    tuple, (VALUATION_TYPES, CURVE_TYPES, EXPOSURE_TYPES)
)
TRADE_COLUMNS = (
    *("book", "product", "name", "currency", "side", "notional"),
    *("coupon_bp", "maturity", "counterparty", "trade_date", "upfront_paid", "last_coupon", "lane"),
)


def _table(name: str, *columns: str) -> sa.TableClause:
    return sa.table(name, *map(sa.column, columns), schema=SCHEMA)


runs = _table(
    "runs",
    *("id", "name", "started_at", "max_quote_age", "version", "inputs", "settings"),
    *("finished_at", "log_id", "sealed_date"),
)
progress = _table(
    "progress",
    *("run_id", "partition", "curve_offset", "reject_offset", "date", "closed", "time", "newest"),
    *("opened", "zone", "cutoff", "first_date", "owner", "committed_at", "booked", "caught_up_at", "lane"),
)
bookings = _table(
    "bookings",
    *("run_id", "id", "subject", "key", "action", "effective_date", "until_date", "holds_from", "source"),
    *("implied", "time", "route", "terms", *TRADE_COLUMNS, "holds_until", "valued_until", "recorded_at"),
)
valuations = _table("valuations", *VALUATION_COLUMNS)
valuation_closes = _table("valuation_closes", *VALUATION_COLUMNS, "date")
valuation_history = _table("valuation_history", *VALUATION_COLUMNS, "date", "slot")
curves = _table("curves", *CURVE_COLUMNS)
curve_closes = _table("curve_closes", *CURVE_COLUMNS, "date")
curve_history = _table("curve_history", *CURVE_COLUMNS, "date", "slot")
exposures = _table("exposures", *EXPOSURE_COLUMNS)
exposure_closes = _table("exposure_closes", *EXPOSURE_COLUMNS, "date")
exposure_history = _table("exposure_history", *EXPOSURE_COLUMNS, "date", "slot")
market_closes = _table(
    "market_closes", "run_id", "date", "partition", "labels_hash", "labels", "levels", "borrowed"
)
limit_breaches = _table(
    "limit_breaches",
    *("id", "run_id", "limit_id", "measure", "amount", "currency", "book", "entity", "sector", "value"),
    *("reason", "trades_missing", "began", "cleared", "published"),
)
reader = _table("reader", "role", "password")
cash_flows = _table("cash_flows", "run_id", "booking_id", "kind", "date", "amount")
rejections = _table("rejections", "id", "run_id", "source", "reason", "record", "place", "rejected_at")

OF_A_RUN = (
    *(progress, bookings, valuations, valuation_closes, valuation_history),
    *(curves, curve_closes, curve_history, cash_flows, rejections),
    *(exposures, exposure_closes, exposure_history, market_closes, limit_breaches),
)
