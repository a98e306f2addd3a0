import csv
from datetime import timedelta

import httpx
import pytest

from services.errors import UsageError
from services.store.database import Database
from services.web.server import serving
from tests.support.web import FORMULA, MARKUP

TOKEN = "a-token-for-this-test"


@pytest.fixture
def api(address, story):
    with httpx.Client(
        base_url=f"{address}/api", params={"run": story.run}, trust_env=False, timeout=60
    ) as client:
        yield client


@pytest.mark.parametrize(
    ("path", "parameters", "command"),
    [
        ("views/current_valuations", {"as_of": "2026-11-12"}, "query current_valuations --as-of 2026-11-12"),
        ("views/breaches", {}, "query breaches"),
        ("totals", {"by": "name,tenor", "in": "EUR"}, "totals --by name,tenor --in EUR"),
        ("exposures", {"zero_recovery": True}, "exposures --zero-recovery"),
        ("ticket", {"lot": 5e5, "book": "flow"}, "ticket --lot 5e5 --book flow"),
        ("trace", {"trade": "T1"}, "trace T1"),
        ("curve", {"name": "ACME", "days": 2}, "curve --name ACME --days 2"),
        ("limit-usage", {}, "limits usage"),
        ("explain", {"by": "name"}, "explain --by name"),
    ],
)
def test_a_route_answers_as_its_command_does(api, story, path, parameters, command):
    page = api.get(path, params=parameters).json()
    assert page["rows"] == story.ask(*command.split()).rows != []
    assert page["columns"] == list(page["rows"][0])


def test_scenarios_and_proposals_are_posted_and_store_nothing(api, story):
    before = story.everything()
    grid = api.post("scenario", json=[{"name": "flags", "shift": {"spread_bp": [-5, 5]}}]).json()["rows"]
    assert grid == story.ask("scenario", "--spread-bp=-5,5").rows
    proposal = {
        "book": "flow",
        "side": "buy",
        "notional": 1e7,
        "name": "ACME",
        "currency": "USD",
        "maturity": "5Y",
        "coupon_bp": 100,
    }
    assert (
        api.post("what-if", json=[proposal]).json()["rows"]
        == story.ask("what-if", "--trade", "flow buy 10m ACME USD 5Y 100").rows
    )
    assert "side is missing" in api.post("what-if", json=[proposal | {"side": None}]).json()["detail"]
    assert story.everything() == before


@pytest.mark.parametrize("path", ["views/valuation_history", "trace"])
def test_pages_join_up_to_the_whole(api, path):
    rows, offset = [], 0
    while offset is not None:
        page = api.get(path, params={"offset": offset, "limit": 3}).json()
        rows, offset = rows + page["rows"], page["next_offset"]
    assert len(rows) > 3
    assert rows == api.get(path).json()["rows"]


def test_names_stay_text_in_filters_and_downloads(api):
    assert [row["trade_id"] for row in api.get("views/trades", params={"name": MARKUP}).json()["rows"]] == [
        "T2"
    ]
    for path, parameters in (("views/current_valuations", {}), ("ticket", {"as_trades": True})):
        download = api.get(path, params={"format": "csv", "name": FORMULA, **parameters})
        (row,) = csv.DictReader(download.text.splitlines())
        assert (row["name"], float(row["notional"])) == (f"'{FORMULA}", 3e6)


@pytest.mark.parametrize(
    ("path", "parameters", "cause"),
    [
        ("totals", {"asof": "2026-11-12"}, "unknown parameter 'asof'"),
        ("totals", {"in": "JPY"}, "no fx rate for JPY"),
        ("totals", {"by": "book; DROP VIEW trades"}, "cannot total by"),
        ("totals", {"book": "a\0b"}, "has no book"),
        ("trace", {"trade": "a\0b"}, "control characters"),
        ("views/pg_authid", {}, "unknown view"),
        ("var", {}, "needs at least 100 moves"),
        ("backtest", {"confidence_pct": "nan"}, "confidence_pct is nan"),
        ("totals", {"top": "x"}, "top is 'x': expected a whole number"),
        ("totals", {"top": 0}, "top is 0: expected a whole number, 1 or more"),
        ("totals", {"limit": 0}, "limit is '0': expected 1 or more"),
        ("totals", {"as_of": ""}, "as-of is ''"),
        ("totals", {"by": ["book", "sector"]}, "by is given more than once"),
        ("views/trades", {"trade": "T9"}, "has no trade 'T9'"),
        ("curve", {"name": "ACME", "book": "flow"}, "a curve has no book"),
    ],
)
def test_a_bad_request_is_told_its_cause(api, path, parameters, cause):
    answer = api.get(path, params=parameters)
    assert (answer.status_code, cause in answer.json()["detail"]) == (400, True), answer.text


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (
            '[{"shift": {"spread_bp": NaN}}]',
            "the body, item 1, shift 1, spread_bp 1: expected a finite number",
        ),
        ('[{"shift": {"spread": 1}}]', "the body, item 1, shift 1, spread: unknown field"),
        ("{}", "the body: expected a list"),
        ("[1,]", "the body is not JSON, at character 4"),
    ],
)
def test_a_bad_body_is_told_its_place_and_cause(api, body, cause):
    answer = api.post("scenario", content=body, headers={"Content-Type": "application/json"})
    assert (answer.status_code, answer.json()) == (400, {"detail": cause})


def test_without_a_token_it_stays_on_loopback(api, story):
    assert api.get("runs", headers={"Host": "elsewhere.example"}).status_code == 403
    with (
        pytest.raises(UsageError, match="set HAZARDLINE_TOKEN"),
        serving(Database(story.url), "0.0.0.0", 0, timedelta(0)),
    ):
        pytest.fail("it listened")


def test_with_a_token_every_route_of_rows_needs_it(story, monkeypatch):
    monkeypatch.setenv("HAZARDLINE_TOKEN", TOKEN)
    with (
        serving(Database(story.url), "127.0.0.1", 0, timedelta(0)) as address,
        httpx.Client(base_url=address, trust_env=False) as client,
    ):
        paths = client.get("/openapi.json").json()["paths"]
        routes = [(method, path) for path in paths for method in paths[path] if path != "/health"]
        wrong = {"Authorization": "Bearer nearly"}
        assert {client.request(*route, headers=wrong, json=[]).status_code for route in routes} == {401}
        assert client.get("/api/runs", headers={"Authorization": f"Bearer {TOKEN}"}).status_code == 200


def test_an_answer_stops_at_the_time_limit(story):
    with serving(Database(story.url), "127.0.0.1", 0, timedelta(microseconds=1)) as address:
        answer = httpx.get(f"{address}/api/explain", params={"run": story.run}, trust_env=False)
    assert (answer.status_code, "limit" in answer.json()["detail"]) == (400, True)
