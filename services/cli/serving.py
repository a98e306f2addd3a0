"""`serve`: the dashboard and the HTTP API."""

from services.cli import options as o
from services.risk.parameters import TIME_LIMIT


def serve(
    host: o.Host = o.LOOPBACK,
    port: o.Port = o.PORT,
    time_limit: o.TimeLimit = TIME_LIMIT,
    database_url: o.DatabaseUrl = None,
    home: o.Home = None,
    log_format: o.Logs = None,
) -> None:
    """Serve the dashboard and a read-only HTTP API. Beyond loopback it needs HAZARDLINE_TOKEN."""
    from services.operations.supervisor import stop_on_signals
    from services.web.server import serving

    o.log_as_a_service(log_format)
    stop = stop_on_signals()
    with o.database_at(database_url, home) as database, serving(database, host, port, time_limit):
        stop.wait()
