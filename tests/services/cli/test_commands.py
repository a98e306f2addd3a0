import subprocess
import sys

import pytest

from tests.support.desk import hazardline, rate, spread, trade
from tests.support.stack import ROOT

DAY = "2026-11-14"


def process(*arguments):
    command = [sys.executable, "-m", "services", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)


def script(text, *arguments):
    return subprocess.run([sys.executable, "-c", text, *arguments], capture_output=True, text=True, cwd=ROOT)


def assert_unusable(outcome, cause):
    assert (outcome.status, outcome.out) == (2, ""), outcome.err
    assert cause in outcome.err
    assert "Traceback" not in outcome.err


@pytest.mark.parametrize(
    ("ticks", "trades", "status"),
    [
        ([], [], 0),
        ([spread(DAY, "x")], [], 1),
        ([], [trade("T2", side="x")], 1),
        ([], [trade("T2", name="B")], 1),
    ],
    ids=["clean", "bad tick", "bad trade", "no market"],
)
def test_the_exit_status_says_whether_all_was_valued(desk, ticks, trades, status):
    files = [rate(DAY), spread(DAY, 90), *ticks], [trade(), *trades]
    priced, replayed = desk.price(*files), desk.replay(*files, "--skip-bad-rows")
    assert (priced.status, priced.rows[0]["status"]) == (status, "ok")
    assert (replayed.status, replayed.out) == (status, "")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--as-of tomorrow", "--as-of is 'tomorrow': expected a date"),
        ("--as-of 0001-01-01", "expected 1980 to 2150"),
        ("--zone Mars/Olympus", "unknown time zone"),
        ("--zone America", "unknown time zone"),
        ("--cutoff 25:00", "expected a time such as 17:00"),
        ("--max-quote-age soon", "expected a duration"),
        ("--columns mtm,pv", "unknown column 'pv'"),
        ("--format xml", "xml"),
        ("--ticks absent.csv", "absent.csv: No such file"),
    ],
)
def test_unusable_arguments_print_no_rows(desk, flags, cause):
    assert_unusable(desk.price([rate(DAY), spread(DAY, 90)], [trade()], *flags.split()), cause)


def test_with_no_usable_tick_there_is_nothing_to_do(desk):
    assert_unusable(desk.price([spread(DAY, -1)], [trade()]), "no usable ticks")
    assert_unusable(desk.command("replay", desk.ticks_file([]), "--run", "x"), "no usable ticks")


def test_an_unknown_view_or_run_lists_the_known_ones(desk):
    assert_unusable(desk.command("query", "trades; SELECT 1"), "expected one of current_valuations")
    assert_unusable(desk.command("query", "trades", "--run", "' OR true --"), "the database has live")


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("DELETE FROM hazardline_store.runs", "read-only"),
        ("WITH gone AS (DELETE FROM hazardline_store.runs RETURNING 1) SELECT * FROM gone", "read-only"),
        ("DROP VIEW trades", "read-only"),
        ("COMMIT; DELETE FROM hazardline_store.runs", "multiple commands"),
        ("SET TRANSACTION READ WRITE", "only reads"),
        ("", "only reads"),
        ("COPY (SELECT 1) TO STDOUT", "COPY"),
        ("SELECT 'infinity'::date", "date too large"),
        ("SELEKT 1", "syntax error"),
    ],
)
def test_sql_only_reads_and_says_why_it_cannot(desk, statement, cause):
    assert_unusable(desk.command("sql", statement), cause)
    assert desk.command("query", "trades").status == 0


@pytest.mark.parametrize(
    "password", ["sesame1", "sesame2@sesame3", "sesame4/sesame5", "sesame6%zz", "sesame7%40x"]
)
def test_no_part_of_a_password_reaches_the_output(tmp_path, password):
    # The socket's folder overrides any host, and nothing listens in it.
    outcome = hazardline(
        "query", "trades", "--database-url", f"postgresql://me:{password}@/risk?host={tmp_path}"
    )
    assert_unusable(outcome, "not available" if password[6] in "17" else "the database URL is not valid")
    assert "sesame" not in outcome.err


WITHOUT_NUMBA = """
import sys
from services.client import Client
from services.operations import status
from services.web import server
from tests.support.desk import hazardline

url, run, *queries = sys.argv[1:]
assert hazardline("--help").status == hazardline("price", "--help").status == 0
for query in queries:
    outcome = hazardline(*query.format(run=f"--run {run}").split(), "--database-url", url)
    assert (outcome.status, "numba" in sys.modules) == (0, False), (query, outcome.err)
with Client(url, run=run) as client:
    assert len(client.totals()) and "numba" not in sys.modules
"""


def test_help_and_queries_do_not_wait_for_numba(desk):
    desk.replay([rate(DAY), spread(DAY, 90)], [trade()])
    of_a_run = "query trades", "totals", "exposures", "limits usage", "trace", "curve --name ACME"
    queries = "sql SELECT(1)", "views", "runs list", *(query + " {run}" for query in of_a_run)
    done = script(WITHOUT_NUMBA, desk.url, desk.run, *queries)
    assert done.returncode == 0, done.stderr


COMPILING = """
import sys
from tests.support.desk import hazardline

assert hazardline("--version").status == 0 and "numba" not in sys.modules
from services.logs import set_up_logging
import numba

set_up_logging()
print("not yet", file=sys.stderr)
assert numba.njit(lambda: 1)() + numba.njit(lambda: 2)() == 3
"""


def test_a_command_says_once_that_it_is_compiling_whenever_that_starts():
    lines = script(COMPILING).stderr.splitlines()
    assert lines == ["not yet", "compiling the pricing kernels; only the first run waits for this"]
