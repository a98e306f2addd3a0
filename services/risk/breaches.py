"""The record of when limits were exceeded."""

import sqlalchemy as sa

from services.risk.limits import KEY, uses
from services.risk.scope import Scope
from services.risk.selection import Selection
from services.store.tables import bookings, limit_breaches


def has_limits(connection: sa.Connection, run_id: int) -> bool:
    """Or ever had."""
    return bool(
        connection.scalar(
            sa.exists().where(bookings.c.run_id == run_id, bookings.c.subject == "limit").select()
        )
    )


def record_breaches(connection: sa.Connection, run: str) -> None:
    """Open a breach for each limit that is newly exceeded, and clear those that no longer are.

    A breach stays while more of its trades lack a value than when it began: their risk has not gone.
    """
    scope, table = Scope(connection, Selection(run)), limit_breaches
    last_event = sa.select(sa.func.max(sa.func.coalesce(table.c.cleared, table.c.began)))
    recorded = connection.scalar(last_event.where(table.c.run_id == scope.run.id))
    # A rebuild goes through old states again, and their breaches have been told.
    if not scope.moment.time or (recorded and scope.moment.time < recorded):
        return
    rows = connection.execute(
        sa.select(table).where(table.c.run_id == scope.run.id, table.c.cleared.is_(None))
    )
    standing = {tuple(getattr(row, name) for name in KEY): row for row in rows}
    for use in uses(scope):
        known = standing.get(use.key)
        if known and (use.is_breach or use.trades_missing > known.trades_missing):
            del standing[use.key]
        elif use.is_breach:
            connection.execute(
                sa.insert(table).values(run_id=scope.run.id, began=scope.moment.time, **use.record)
            )
    if standing:
        ids = [row.id for row in standing.values()]
        ended = table.c.id == sa.any_(sa.literal(ids, sa.ARRAY(sa.BigInteger)))
        connection.execute(sa.update(table).where(ended).values(cleared=scope.moment.time))
