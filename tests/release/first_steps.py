"""What a new user tries on an installed Hazardline, in order. Each step builds on those before it."""

import json
import re
import shutil
import time
import urllib.request
from contextlib import suppress
from urllib.error import URLError
from urllib.parse import urljoin

from services.bus.broker_jars import fetch_jars
from services.bus.local_broker import free_port
from tests.release.project import PROJECT, ROOT
from tests.support.waiting import wait_until

_PATIENCE_S = 600
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_PRICE = "hazardline price --trades examples/trades.csv --ticks examples/ticks.csv"
_REPLAY = "hazardline replay examples/ticks.csv --trades examples/trades.csv --run march --replace"

# An index is valued in a lane of its own, for which the installed command must start itself again.
_INDEX = {
    "pair.csv": "portfolio,name,weight\nPAIR,ALDER,1\nPAIR,BRANT,1\n",
    "index.csv": "trade_id,book,product,name,currency,side,notional,coupon_bp,maturity\n"
    "I1,macro,index,PAIR,USD,buy,1000000,100,2030-12-20\n",
    "quote.csv": "time,kind,name,currency,tenor,value,coupon_bp\n"
    "2026-03-20T09:15:00Z,quoted_spread_bp,PAIR,USD,2030-12-20,400,100\n",
}


def version(user):
    assert user.run("hazardline --version").stdout == f"hazardline {PROJECT['version']}\n"


def demo(user):
    assert "compiling" in user.run("hazardline demo").stderr
    assert _rows(user, "hazardline query risk_by_book --run demo")


def dashboard(user):
    port = free_port()
    address = f"http://127.0.0.1:{port}/"
    with user.running(f"hazardline serve --port {port}") as output:
        wait_until(lambda: "the dashboard is at" in output() and _answers(f"{address}health"), _PATIENCE_S)
        for page in ("", "docs"):
            assets = re.findall(r'(?:src|href)="([^"]+\.(?:js|css))"', _get(address + page).decode())
            assert len(assets) >= 2, f"/{page} names no script or style"
            for url in (urljoin(address, asset) for asset in assets):
                assert url.startswith(address) and _get(url), url
        for path in (ROOT / "services" / "web" / "static").iterdir():
            assert _get(f"{address}static/{path.name}"), path.name
        assert json.loads(_get(f"{address}api/totals?run=demo"))["rows"]


def replay(user):
    user.run("hazardline examples")
    user.run(_REPLAY)
    assert _values(user, "hazardline query current_valuations --run march") == _values(user, _PRICE)


def second_run(user):
    def kernels():
        return {path: path.stat().st_mtime_ns for path in user.home.rglob("*.nb[ic]")}

    before = kernels()
    assert before, "no kernel was kept under the user's home"
    for line in ("hazardline demo", _REPLAY, _PRICE):
        assert "compiling" not in user.run(line).stderr
    assert kernels() == before, "a kernel was compiled again"


def no_home(user):
    nowhere = {"HOME": "/nonexistent", "XDG_CACHE_HOME": ""}
    first, second = user.run(_PRICE, **nowhere), user.run(_PRICE, **nowhere)
    assert first.stdout == second.stdout == user.run(_PRICE).stdout
    assert "compiling" in first.stderr and "compiling" not in second.stderr


def kafka(user):
    _lend_jars(user)
    for name, text in _INDEX.items():
        (user.home / name).write_text(text)
    port = free_port()
    user.environment |= {"HAZARDLINE_KAFKA": f"127.0.0.1:{port}", "HAZARDLINE_METRICS_PORT": "0"}
    with user.running(f"hazardline broker --port {port}") as output:
        wait_until(lambda: f"export HAZARDLINE_KAFKA=127.0.0.1:{port}" in output(), _PATIENCE_S)
        user.run("hazardline migrate")
        for load in ("trades load examples/trades.csv", "portfolios load pair.csv", "trades load index.csv"):
            user.run(f"hazardline {load}")
        with user.running("hazardline calibrate") as calibrate, user.running("hazardline revalue") as revalue:
            user.run("hazardline feed examples/ticks.csv quote.csv")
            wait_until(lambda: (calibrate(), revalue()) and _has_caught_up(user), _PATIENCE_S)


STEPS = version, demo, dashboard, replay, second_run, no_home, kafka


def _lend_jars(user):
    """So that Maven fetches Kafka once, and not once for each new home."""
    jars = fetch_jars()
    shutil.copytree(jars, user.home / ".cache" / "hazardline" / jars.name)
    user.take_over_home()


def _has_caught_up(user):
    time.sleep(2)
    if user.run("hazardline status", statuses=(0, 1)).returncode:
        return False
    live = _values(user, "hazardline query current_valuations")
    return live.pop("I1") is not None and live == _values(user, _PRICE)


def _rows(user, line):
    return json.loads(user.run(f"{line} --format json").stdout)


def _values(user, line):
    values = {row["trade_id"]: row["mtm"] for row in _rows(user, line)}
    assert values
    return values


def _get(url):
    with _DIRECT.open(url, timeout=60) as response:
        return response.read()


def _answers(url):
    with suppress(URLError):
        return _get(url)
    return None
