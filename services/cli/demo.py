"""The demo: three days of a simulated market, in which one name of an index fails."""

import os
import shlex
import shutil
import sys
import time
import webbrowser
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from rich.console import Console, Group
from rich.live import Live
from rich.table import Table
from rich.text import Text

from schemas import Rejection, Tick, TickKind
from services.bookings import BookingLog
from services.cli.options import LOOPBACK
from services.cli.simulated_feed import index_changes, simulated_desk
from services.errors import RecordError
from services.ingest.records import rejection
from services.ingest.ticks import checked_tick
from services.operations.supervisor import stop_on_signals
from services.replay.plan import Plan
from services.replay.run import Claim
from services.risk.parameters import TIME_LIMIT
from services.settings import MarketRules, StorageRules
from services.simulated_index import SimulatedIndex
from services.simulation import Simulation
from services.store.database import Database

_DAYS = (date(2026, 12, 15), date(2026, 12, 16), date(2026, 12, 17))
_STEP, _STEPS_A_DAY, _TICKS_A_STEP = timedelta(minutes=20), 24, 160
_TRADES = 400
_QUOTE_LAG = timedelta(seconds=1)

_BOOKS = sa.text("""
SELECT book, currency, trades, mtm, cs01, ir01, theta
FROM risk_by_book WHERE run = 'demo' ORDER BY book, currency""")
_NAMES = sa.text("""
SELECT name, currency AS ccy, min(status) AS status, avg(par_spread_bp) AS spread_bp,
    sum(mtm) AS mtm, sum(vod) AS vod, sum((hedges ->> '5Y')::float8) AS hedge_5y
FROM current_valuations WHERE run = 'demo' AND product = 'cds'
GROUP BY name, currency ORDER BY name <> :watched, sum(vod) LIMIT 6""")
_QUERIES = (
    "totals --by sector --in USD --run demo",
    "exposures --in USD --run demo",
    "ticket --top 3 --run demo",
    "explain --since 2026-12-15 --in USD --run demo",
    "scenario --spread-pct=-20,20 --in USD --run demo",
    "query index_basis --run demo",
    "query risk_by_book --as-of 2026-12-16 --run demo",
    'sql "SELECT date, currency, sum(mtm) FROM valuation_history '
    "WHERE run = 'demo' AND is_close GROUP BY 1, 2 ORDER BY 1, 2\"",
)


def run_demo(
    database: Database, seconds: float, home: Path | None, on_start: Callable[[], object] | None = None
) -> None:
    """`on_start` is called once the run has values, for someone who watches it elsewhere."""
    simulation, rules, console = Simulation(), MarketRules(), Console()
    book, index = BookingLog(rules.clock), SimulatedIndex.on(simulation, _DAYS[0])
    book.add([*simulated_desk(simulation, _TRADES, _DAYS[0]), *index_changes(index)])
    watched = simulation.names[0].name
    pause = seconds / (len(_DAYS) * _STEPS_A_DAY) if console.is_terminal or on_start else 0
    with database.connect() as connection, Live(console=console, auto_refresh=False, transient=True) as live:
        replay = Claim(connection, "demo", replace=True).start(
            Plan(rules, StorageRules(_STEP)), book.added, rejections=_bad_ticks(rules)
        )

        def view(now: datetime, news: str) -> Group:
            headline = f"{now:%a %d %b %H:%M}  {replay.pipeline.tick_count:,} ticks  {news}"
            with connection.begin():
                return _view(connection, watched, headline)

        for step, (now, ticks, news) in enumerate(_story(simulation), 1):
            due = time.monotonic() + pause
            replay.play([*ticks, *index.quotes(now - _QUOTE_LAG), Tick(time=now, kind=TickKind.ROLL)])
            if console.is_terminal:
                live.update(view(now, news), refresh=True)
            elif step % _STEPS_A_DAY == 0 and now.date() < _DAYS[-1]:
                console.print(view(now, news))
            if on_start and step == 1:
                on_start()
            time.sleep(max(due - time.monotonic(), 0))
        replay.finish(rules.clock.end_of(_DAYS[-1]))
        last = view(now, news)
    console.print(last)
    flags = f" --home {shlex.quote(str(home))}" if home else ""
    print("It is all in the database, under the run 'demo'. Try:\n")
    print("\n".join(f"  {_command()} {query}{flags}" for query in _QUERIES))


def serve_demo(database: Database, seconds: float, home: Path | None, port: int) -> None:
    from services.web.server import serving  # slow to import, and the plain demo does without

    with serving(database, LOOPBACK, port, TIME_LIMIT) as address:
        # With no display, the only browsers are those that would take over the terminal.
        has_display = sys.platform == "darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
        opens = sys.stdout.isatty() and has_display
        run_demo(database, seconds, home, lambda: opens and webbrowser.open(f"{address}/#run=demo"))
        print(f"\nThe dashboard stays at {address}/#run=demo until Ctrl-C.", flush=True)
        stop_on_signals().wait()


def _story(simulation: Simulation) -> Iterator[tuple[datetime, list[Tick], str]]:
    """Each step's end, its ticks, and the news. The first name widens, defaults and goes to auction."""
    failing = simulation.names.pop(0)
    for day_number, day in enumerate(_DAYS):
        for step in range(_STEPS_A_DAY):
            start = datetime(day.year, day.month, day.day, 9, tzinfo=UTC) + step * _STEP
            ticks = [] if day_number or step else list(simulation.opening(start))
            elapsed, news = day_number + step / _STEPS_A_DAY, f"{failing.name} is widening"
            if elapsed < 1.5:
                failing.spread_bp *= 1.06
                ticks += simulation.quotes(start, failing)
            else:
                price = 23.5 if elapsed >= 2.5 else None
                news = f"{failing.name} settled at {price}" if price else f"{failing.name} has defaulted"
                if elapsed in (1.5, 2.5):
                    ticks.append(Tick(time=start, kind=TickKind.DEFAULT, name=failing.name, value=price))
            yield (
                start + _STEP,
                [*ticks, simulation.fx_move(start), *simulation.moves(start, _STEP, _TICKS_A_STEP)],
                news,
            )


def _bad_ticks(rules: MarketRules) -> Iterator[Rejection]:
    for number, (tenor, value) in enumerate([("5Y", -12.5), ("5X", 85)], 1):
        fields: dict[str, Any] = {
            "time": f"{_DAYS[0]}T09:00Z",
            "kind": "par_spread_bp",
            "name": "HERON_AIR",
            "currency": "EUR",
        }
        fields |= {"tenor": tenor, "value": value}
        try:
            checked_tick(fields, rules.clock)
        except RecordError as error:
            yield rejection(f"bad tick {number}", error, ",".join(map(str, fields.values())))


def _view(connection: sa.Connection, watched: str, headline: str) -> Group:
    books = _table("Risk by book", connection.execute(_BOOKS))
    names = _table(
        "The failing name, and the largest losses on default",
        connection.execute(_NAMES, {"watched": watched}),
    )
    return Group(Text(headline, style="bold"), "", books, "", names, "")


def _table(title: str, result: sa.Result[Any]) -> Table:
    rows = result.all()
    table = Table(title=title, title_justify="left", box=None, pad_edge=False)
    for name in rows[0]._fields:
        table.add_column(name, justify="left" if isinstance(getattr(rows[0], name), str) else "right")
    for row in rows:
        table.add_row(*map(_cell, row))
    return table


def _cell(value: object) -> Text:
    if isinstance(value, float):
        return Text(f"{value:z,.0f}", style="red" if value <= -0.5 else "")
    return Text("" if value is None else str(value), style="bold yellow" if value == "defaulted" else "")


def _command() -> str:
    """As this user would type it: `make demo` does not put the command on the path."""
    return (
        "hazardline"
        if shutil.which("hazardline") or sys.argv[0].endswith(".py")
        else shlex.quote(sys.argv[0])
    )
