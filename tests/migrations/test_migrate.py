from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import run
from sys import executable

import psycopg
import sqlalchemy as sa
from alembic.script import ScriptDirectory

import migrations
from services.store import tables
from services.store.database import REVISION
from tests.support.desk import Desk, trade


def execute(url, statement):
    with psycopg.connect(url) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def test_the_code_expects_the_last_revision():
    assert ScriptDirectory(str(Path(migrations.__file__).parent)).get_heads() == [REVISION]


def test_several_commands_may_migrate_at_once(database_url):
    command = [executable, "-m", "services", "migrate", "--database-url", database_url]
    with ThreadPoolExecutor() as pool:
        done = list(pool.map(lambda _: run(command, capture_output=True, text=True), range(3)))
    assert [each.returncode for each in done] == [0, 0, 0], [each.stderr for each in done]
    assert execute(database_url, "SELECT * FROM hazardline_revision") == [(REVISION,)]


def test_migrating_again_keeps_the_data(live_desk):
    live_desk.load("trades", [trade()])
    assert live_desk.command("migrate").status == 0
    assert [row["trade_id"] for row in live_desk.query("trades")] == ["T1"]


def test_the_tables_in_the_code_are_those_in_the_database(desk):
    stored = execute(
        desk.url,
        f"""SELECT relname, array_agg(attname::text) FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
        WHERE relnamespace = '{tables.SCHEMA}'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition
            AND attnum > 0 GROUP BY 1""",
    )
    declared = [table for table in vars(tables).values() if isinstance(table, sa.TableClause)]
    assert {table.name: set(table.c.keys()) for table in declared} == {k: set(v) for k, v in stored}
    assert {table.name for table in tables.OF_A_RUN} == {k for k, v in stored if "run_id" in v}


def test_a_database_that_was_never_migrated_says_so(tmp_path, database_url):
    outcome = Desk(tmp_path, database_url).command("query", "trades")
    assert (outcome.status, outcome.out) == (2, "")
    assert "run `hazardline migrate`" in outcome.err


def test_a_database_from_a_later_version_is_left_alone(live_desk):
    execute(live_desk.url, "UPDATE hazardline_revision SET version_num = '9999'")
    outcome = live_desk.command("migrate")
    assert outcome.status == 2
    assert "revision 9999, from a later Hazardline" in outcome.err


def test_a_users_own_table_in_the_way_is_named_and_kept(tmp_path, database_url):
    execute(database_url, "CREATE TABLE trades AS SELECT 7 AS mine")
    outcome = Desk(tmp_path, database_url).command("migrate")
    assert outcome.status == 2
    assert '"trades" already exists, so nothing was changed' in outcome.err
    assert execute(database_url, f"SELECT mine, to_regnamespace('{tables.SCHEMA}') FROM trades") == [
        (7, None)
    ]
