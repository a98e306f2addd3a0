"""Each book's sums in each name, kept in the transaction that writes its trades.

They make totals as quick for 100,000 trades as for a few thousand. A name's rows are always summed afresh
from its trades, so they cannot drift. A row whose trades have all gone stays, with their cash.
Here they are summed from the store. Where a tick has only repriced CDS, revaluation sums them itself.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from services.results import CREDIT_BUCKETS, MEASURES, SUMMED, Update
from services.store.statements import SUMS
from services.store.tables import EXPOSURE_COLUMNS, EXPOSURE_COUNTS, SCHEMA

OF_ONE_TRADE = {
    "trades": "1",
    "trades_missing": "(mtm IS NULL)::int",
    "trades_stale": "(status = 'stale')::int",
    "trades_incomplete": "(mtm IS NOT NULL AND pending_cash + gamma + rec01 + theta IS NULL)::int",
    "trades_quoted": "(oldest_quote_time IS NOT NULL)::int",
    **{name: name for name in SUMMED},
    **{name: f"CASE WHEN lines IS NULL THEN {name} ELSE 0 END" for name in ("cs01", "vod", "vod_zero")},
    "notional": """CASE WHEN lines IS NOT NULL THEN 0 WHEN mtm IS NOT NULL THEN delta
        WHEN product NOT IN ('cds', 'index') THEN 0 WHEN side = 'buy' THEN notional ELSE -notional END""",
}
"""What a trade adds to each count and sum. One with `lines` counts its credit risk by name, and not here."""

_IN_TURN = "ORDER BY booking_id"  # as revaluation adds them, so that both sums have the same last bit
_READ = ", ".join(
    (
        "booking_id",
        "time",
        "status",
        "oldest_quote_time",
        "tenors",
        "lines",
        "delta",
        *CREDIT_BUCKETS,
        *(name for name in SUMMED if name in MEASURES),
    )
)
_HOLDER = "currency, book, product, lane"
_IN_THE_LANE = "lane = ANY(%(lanes)s::text[])"
_TIME = "greatest(old_time, least(greatest(time, earliest), latest))"
_VALUES = {
    **{name: name for name in EXPOSURE_COLUMNS},
    **{name: f"coalesce({name}, 0)" for name in (*EXPOSURE_COUNTS, "booking_ids")},
    "run_id": "%(run)s::integer",
    "time": _TIME,
    "slot": f"date_bin(%(interval)s, {_TIME}, 'epoch')",
    "cash": "coalesce(CASE WHEN paying THEN cash ELSE old_cash END, 0)",
}

# OFFSET 0 keeps each look-up on its index, whatever the planner believes about a table that is growing.
RESTATE = SUMS.into_both(f"""
    SELECT {", ".join(f"{value} AS {name}" for name, value in _VALUES.items())}, date
    FROM json_to_recordset(%(changed)s::json) AS changed(
        partition integer, name text, date date, earliest timestamptz, latest timestamptz,
        booked timestamptz, paying boolean
    ), LATERAL (
        WITH held AS (
            SELECT {_HOLDER}, b.side, b.notional, v.* FROM {SCHEMA}.bookings b, LATERAL (
                SELECT {_READ} FROM {SCHEMA}.valuations
                WHERE run_id = %(run)s AND booking_id = b.id OFFSET 0
            ) v
            WHERE b.run_id = %(run)s AND b.name = changed.name AND {_IN_THE_LANE}
        )
        SELECT * FROM (
            SELECT {_HOLDER}, max(time) AS time, sum(booking_id) AS booking_ids,
                min(oldest_quote_time) AS oldest_quote_time,
                {", ".join(f"sum({OF_ONE_TRADE[name]}) AS {name}" for name in EXPOSURE_COUNTS)},
                {", ".join(f"sum({OF_ONE_TRADE[name]} {_IN_TURN}) AS {name}" for name in SUMMED)}
            FROM held GROUP BY {_HOLDER}
        ) sums
        LEFT JOIN (
            SELECT {_HOLDER}, string_agg(tenor, ',') AS tenors, array_agg(cs01) AS cs01_by_tenor,
                array_agg(hedge) AS hedges
            FROM (
                SELECT {_HOLDER}, tenor, sum(cs01 {_IN_TURN}) AS cs01, sum(hedge {_IN_TURN}) AS hedge
                FROM (
                    SELECT {_HOLDER}, booking_id, unnest(string_to_array(tenors, ',')) AS tenor,
                        unnest(cs01_by_tenor) AS cs01, unnest(hedges) AS hedge
                    FROM held WHERE lines IS NULL
                ) each
                GROUP BY {_HOLDER}, tenor
            ) by_tenor
            GROUP BY {_HOLDER}
        ) buckets USING ({_HOLDER})
        FULL JOIN (
            SELECT {_HOLDER}, time AS old_time, cash AS old_cash FROM {SCHEMA}.exposures
            WHERE run_id = %(run)s AND name = changed.name AND {_IN_THE_LANE}
        ) old USING ({_HOLDER})
        FULL JOIN (
            SELECT {_HOLDER}, sum(amount) AS cash
            FROM {SCHEMA}.cash_paid(%(run)s, changed.date, changed.booked)
            WHERE changed.paying AND name = changed.name AND {_IN_THE_LANE} GROUP BY {_HOLDER}
        ) paid USING ({_HOLDER})
        OFFSET 0
    ) of_name""")


def latest_time(update: Update, *, is_live: bool) -> datetime:
    """The live run applies a booking that is timed later today at once. It must not date the sums ahead."""
    return update.time if is_live else max(update.time, update.booked)


def changed_names(partition: int, update: Update, *, is_live: bool) -> Iterator[dict[str, Any]]:
    """The rows that `RESTATE` takes. A sum's time is its latest trade's, or a booking's that removed one."""
    common = {
        "partition": partition,
        "date": update.date,
        "latest": latest_time(update, is_live=is_live),
        "booked": "infinity" if is_live else update.booked,
    }
    for name in sorted(update.names):
        paying = name in update.paying
        earliest = max(update.day.opened, update.booked) if paying and update.retired else update.day.opened
        yield common | {"name": name, "paying": paying, "earliest": earliest}
