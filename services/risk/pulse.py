"""What a screen asks between answers: has the run changed, is it fresh, and where can it step to?"""

from services.risk.scope import Scope
from services.store.tables import LIVE, SCHEMA
from services.table import Table

_PULSE = f"""
SELECT concat_ws(' ', sum(curve_offset), sum(reject_offset),
        (SELECT max(id) FROM bookings WHERE run_id = %(run_id)s),
        (SELECT sum(booking_ids) FROM {SCHEMA}.exposures WHERE run_id = %(run_id)s),
        (SELECT count(*) + count(cleared) FROM limit_breaches WHERE run_id = %(run_id)s),
        (SELECT started_at FROM runs WHERE id = %(run_id)s)) AS version,
    extract(epoch FROM now() - max(committed_at))::float8 AS seconds_quiet,
    count(*) FILTER (WHERE NOT EXISTS (SELECT FROM pg_stat_activity WHERE application_name = owner))
        AS partitions_unattended,
    ARRAY(SELECT DISTINCT book FROM {SCHEMA}.exposures WHERE run_id = %(run_id)s ORDER BY 1) AS books,
    ARRAY(SELECT DISTINCT currency FROM {SCHEMA}.exposures WHERE run_id = %(run_id)s ORDER BY 1)
        AS currencies,
    ARRAY(
        SELECT substr(key, 4) FROM market
        WHERE starts_with(key, 'fx/') AND message ->> 'usd' IS NOT NULL ORDER BY 1
    ) AS fx_currencies
FROM progress WHERE run_id = %(run_id)s"""


def pulse(scope: Scope) -> Table:
    """`partitions_unattended` counts the live partitions that no `revalue` worker holds."""
    (row,), runs = scope.rows(_PULSE), scope.definitions["runs"].query
    (run,) = scope.rows(f"SELECT status FROM ({runs}) r WHERE run = %(run)s", run=scope.run.name)
    timeline, facts = scope.timeline, row._asdict() | run._asdict()
    facts |= {"first_date": timeline.now.date and timeline.first_date, "last_date": timeline.now.date}
    facts["partitions_unattended"] *= scope.run.id == LIVE
    return Table(list(facts), [list(facts.values())])


def steps(scope: Scope) -> Table:
    """Each state of the scope's day that history holds. The last is the day's close, or now."""
    times = [time.isoformat().replace("+00:00", "Z") for time in scope.timeline.steps(scope.date)]
    return Table.of({"as_of": [*times, scope.date.isoformat()]})
