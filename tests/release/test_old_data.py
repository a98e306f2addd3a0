"""What each release wrote can still be opened: its database, its messages and its files."""

import json
import re
from datetime import date

import jsonschema
import msgspec
import psycopg
import pytest

from schemas import json_schema
from schemas.curves import CurveMessage
from schemas.limits import Breach
from schemas.products import TRADE_TERMS
from schemas.summaries import Correlations, ModelFits
from schemas.ticks import Rejection
from services.bookings import Subject
from services.days import DayClock
from services.ingest.messages import decode_tick
from services.store import outbox, positions
from services.store.database import Database
from tests.release.project import releases
from tests.release.record import read_view
from tests.support.databases import fresh_database
from tests.support.desk import by, cents, hazardline

_SCHEMA_OF_TOPIC = {
    **{"ticks": "tick", "market": "tick", "curves": "curve", "rejects": "rejection"},
    **{"breaches": "breach", "correlations": "correlations"},
}
_TYPE_OF_TOPIC = {
    **{"curves": CurveMessage, "rejects": Rejection},
    **{"breaches": Breach, "correlations": Correlations | ModelFits},
}


@pytest.fixture(scope="module", params=releases(), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def restored(release, postgres):
    """The URL of the release's database, once it is migrated."""
    with fresh_database(postgres) as url:
        with psycopg.connect(url, client_encoding="utf8") as connection:
            connection.execute((release / "database.sql").read_text("utf-8"))
        Database(url).migrate()
        yield url


def read(release, name):
    return json.loads((release / name).read_text("utf-8"))


def old_rows(release, view):
    stored = read(release, "rows.json")[view]
    return [dict(zip(stored["columns"], row, strict=True)) for row in stored["rows"]]


def says_the_same(old, new):
    """`new` may have more fields. A sum's last bits depend on the order that the server adds in."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and says_the_same(value, new[key]) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(says_the_same, old, new))
    return old == new or (isinstance(old, float) and new == pytest.approx(old, rel=1e-12, abs=1e-8))


def test_every_view_gives_the_rows_that_it_gave(release, restored):
    with Database(restored).pooled(1) as database:
        for view in read(release, "rows.json"):
            rows = [row for row in read_view(database, view) if row["run"] != "again"]
            for old in old_rows(release, view):
                same = next((row for row in rows if says_the_same(old, row)), None)
                assert same, f"{view} no longer gives {old}"
                rows.remove(same)
            assert not rows, f"{view} gives more rows"


def test_a_worker_reads_the_stored_bookings_and_curves(release, restored):
    with Database(restored).connect() as connection:
        bookings = outbox.all_bookings(connection)
        market = [each for partition in (0, 1) for each in positions.saved_market(connection, partition)]
    stored = [row for row in old_rows(release, "bookings") if row["run"] == "live"]
    assert [(each.id, each.key) for each in bookings] == sorted((r["booking_id"], r["key"]) for r in stored)
    assert all(each.terms for each in bookings)
    curves = {row["name"] for row in old_rows(release, "current_curves") if row["run"] == "live"}
    assert curves and curves <= {getattr(message, "name", None) for message in market}


@pytest.mark.parametrize("run", ["live", "replayed"])
def test_the_scenario_file_revalues_the_stored_trades_on_the_stored_curves(release, restored, run):
    flags = "--run", run, "--product", "cds", "--by", "trade_id", "--format", "json"
    outcome = hazardline("scenario", release / "scenarios.toml", *flags, "--database-url", restored)
    assert outcome.status == 0, outcome.err
    gains = {row["scenario"]: row["pnl"] for row in outcome.rows if row["trade_id"] == "cds"}
    assert 0 < gains["Flight to quality"] < 100_000 < gains["A utility fails"]


def test_the_recording_replays_the_stored_book_to_the_live_close(release, restored):
    outcome = hazardline("replay", release / "recording", "--run", "again", "--database-url", restored)
    assert outcome.status == 0, outcome.err
    history = read_view(Database(restored), "valuation_history")
    closes = [row for row in history if row["is_close"]]
    first = min(row["date"] for row in closes)
    live, again = (
        by("trade_id", [row for row in closes if (row["run"], row["date"]) == (run, first)])
        for run in ("live", "again")
    )
    assert {key: row["status"] for key, row in again.items()} == {k: r["status"] for k, r in live.items()}
    assert again["cds"]["mtm"] == cents(live["cds"]["mtm"])


def test_every_message_is_read_whole_and_meets_its_json_schema(release):
    for topic, messages in read(release, "messages.json").items():
        validator = _validator(_SCHEMA_OF_TOPIC[topic])
        for message in messages:
            payload = json.dumps(message["value"]).encode()
            if topic in _TYPE_OF_TOPIC:
                decoded = msgspec.json.decode(payload, type=_TYPE_OF_TOPIC[topic])
            else:
                decoded = decode_tick(payload, DayClock(), date.max)
            assert says_the_same(message["value"], json.loads(msgspec.json.encode(decoded))), message
            assert message["key"].endswith(getattr(decoded, "key", ""))
            validator.validate(message["value"])


def test_the_terms_of_every_product_are_read_whole_and_meet_their_json_schema(release):
    validator = _validator("trade")
    for product, terms in read(release, "terms.json").items():
        decoded = outbox.decode_terms(Subject.TRADE, product, json.dumps(terms))
        assert isinstance(decoded, TRADE_TERMS[product])
        assert says_the_same(terms, json.loads(msgspec.json.encode(decoded))), product
        validator.validate(terms)


def _validator(name):
    return jsonschema.Draft202012Validator(json.loads((json_schema.FOLDER / f"{name}.v1.json").read_text()))


def test_the_fixtures_are_small_and_name_no_folder(release):
    texts = [path.read_text("utf-8") for path in release.rglob("*") if path.is_file()]
    assert sum(map(len, texts)) < 1_000_000
    assert not any(re.search(r"/(tmp|home|root|Users|private|var)/", text) for text in texts)
