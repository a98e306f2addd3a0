"""What is assumed of a server whose settings and faults are someone else's."""

import os
import signal
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa

from services.errors import UnavailableError, UsageError
from services.store.database import Database, driver, open_database
from services.store.embedded_cluster import Cluster
from tests.support.databases import with_database
from tests.support.waiting import wait_until


def test_a_servers_own_defaults_change_no_answer(database_url):
    with psycopg.connect(database_url, autocommit=True) as connection:
        for setting in (
            "default_transaction_isolation = 'repeatable read'",
            "datestyle = 'SQL, DMY'",
            "intervalstyle = 'iso_8601'",
            "extra_float_digits = -5",
        ):
            connection.execute(f"ALTER DATABASE {connection.info.dbname} SET {setting}")
    query = """SELECT current_setting('transaction_isolation'), timestamptz '2026-03-02 09:00Z',
        interval '4 days', 1 / 3::float8"""

    with Database(database_url).connect() as connection:
        found = connection.exec_driver_sql(query).one()

    assert found == ("read committed", datetime(2026, 3, 2, 9, tzinfo=UTC), timedelta(4), 1 / 3)


def test_a_database_that_cannot_hold_every_name_is_refused(postgres):
    name = f"hazardline_latin_{os.getpid()}"
    with psycopg.connect(postgres, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'")
        try:
            with pytest.raises(UsageError, match="encoding is LATIN1"):
                Database(with_database(postgres, name)).migrate()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.mark.parametrize(
    ("condition", "to_a_command", "to_a_worker"),
    [
        ("query_canceled", UsageError, UnavailableError),
        ("read_only_sql_transaction", UsageError, UnavailableError),
        ("insufficient_privilege", UsageError, UsageError),
        ("program_limit_exceeded", UsageError, UsageError),
        ("disk_full", UnavailableError, UnavailableError),
        ("deadlock_detected", UnavailableError, UnavailableError),
        ("unique_violation", psycopg.IntegrityError, psycopg.IntegrityError),
    ],
)
def test_a_worker_tries_again_only_after_what_may_pass(postgres, condition, to_a_command, to_a_worker):
    for worker, expected in ((None, to_a_command), ("worker", to_a_worker)):
        with pytest.raises(expected, match=condition), Database(postgres).connect(worker) as connection:
            driver(connection).execute(f"DO $$ BEGIN RAISE {condition}; END $$")


def test_a_session_that_the_server_ends_is_an_outage(postgres):
    with pytest.raises(UnavailableError), Database(postgres).connect() as connection:
        connection.exec_driver_sql("SET idle_in_transaction_session_timeout = 1")
        wait_until(lambda: not connection.scalar(sa.text("SELECT true")))


def test_an_embedded_server_that_gave_up_is_started_again_once_it_can_be(tmp_path, monkeypatch):
    monkeypatch.setattr(Database, "migrate", lambda _: None)
    with open_database(None, tmp_path) as database:
        cluster = Cluster(tmp_path, Path())
        fault = cluster.data / "postgresql.auto.conf"
        fault.write_text("max_connections = nonsense")
        os.kill(cluster.postmaster_pid(), signal.SIGKILL)
        with cluster.lock("keeper") as keeper:
            wait_until(keeper.is_free)

        with pytest.raises(UnavailableError, match="nonsense"), database.connect():
            pass
        fault.write_text("")
        with database.connect() as connection:
            assert connection.scalar(sa.text("SELECT 1")) == 1
