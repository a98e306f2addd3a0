"""Write this version's fixtures and the record of its interface, from a small live run and a replay.

    python -m tests.release.record [--overwrite]

It starts a PostgreSQL and a Kafka of its own, so it needs Java 17, and Maven once.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from pathlib import Path
from typing import get_args

from kafka import KafkaConsumer, TopicPartition

from schemas.curves import CurveMessage
from schemas.products import TRADE_TERMS
from schemas.summaries import Correlations, ModelFits
from schemas.ticks import TickKind
from schemas.trades import Lane
from services.bus.local_broker import LocalBroker
from services.store.embedded import embedded_postgres
from tests.release import sample
from tests.release.interface import public_interface
from tests.release.project import PROJECT, ROOT
from tests.support import products
from tests.support.databases import fresh_database
from tests.support.desk import TICK_COLUMNS
from tests.support.stack import Stack
from tests.support.waiting import wait_until

_WIDTH = 200
_READING = {"isolation_level": "read_committed", "enable_auto_commit": False}


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.release.record")
    parser.add_argument(
        "--overwrite", action="store_true", help="only for a version that is not yet released"
    )
    overwrite = parser.parse_args(arguments).overwrite
    version = PROJECT["version"]
    folder = Path(__file__).with_name(version)
    if folder.exists() and not overwrite:
        parser.error(f"{version} is recorded: raise the version, or give --overwrite if it is not released")
    with tempfile.TemporaryDirectory() as scratch:
        draft = _take_fixtures(Path(scratch).resolve())
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(draft, folder)
    size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    print(f"Wrote {size / 1000:.0f} kB to {folder.relative_to(ROOT)}", file=sys.stderr)


def _take_fixtures(scratch):
    draft = scratch / "draft"
    draft.mkdir()
    with (
        embedded_postgres(scratch / "home") as server,
        fresh_database(server) as url,
        LocalBroker(scratch / "kafka") as broker,
        Stack(broker.address, url, scratch, history_interval="1d") as stack,
    ):
        stack.migrate(partitions=2)
        interface = public_interface(server, each_once=True)
        ticks = _load_sample(stack)
        # First, so that it alone compiles the kernels, and not each worker for itself.
        stack.run("replay", ticks, "--run", "replayed", status=1)
        _run_live(stack, ticks)
        stack.run("record", draft / "recording", "--type", "csv")
        files = {
            "database.sql": _dump(stack),
            "rows.json": _json(_view_rows(stack)),
            "messages.json": _json(_messages(stack)),
            "terms.json": _json(_terms(stack)),
            "interface.json": _json(interface),
            "scenarios.toml": sample.SCENARIOS,
        }
    for name, text in files.items():
        (draft / name).write_text(text.replace(f"{scratch}/", "").rstrip() + "\n", "utf-8")
    return draft


def _load_sample(stack):
    for subject, rows in sample.BOOK.items():
        stack.run(subject, "load", stack.write(f"{subject}.csv", rows))
    ticks = stack.folder / "ticks.csv"
    ticks.write_text("\n".join([TICK_COLUMNS, *sample.TICKS, ""]))
    return ticks


def _run_live(stack, ticks):
    # Left to itself, `revalue` would start each side lane late and at a low priority.
    workers = [stack.start("calibrate"), *(stack.start("revalue", lane=lane.value) for lane in Lane)]
    stack.run("feed", ticks, status=1)
    stack.settle(600)
    with suppress(AssertionError):
        wait_until(lambda: not _unsent(stack), 30)
    assert not _unsent(stack), f"tests.release.sample gives no message of {_unsent(stack)}"
    for worker in workers:
        worker.kill()
    assert not (unvalued := stack.rows("SELECT reason FROM current_valuations WHERE mtm IS NULL")), unvalued


def _dump(stack):
    """Plain statements that any driver can run. The read-only role's password stays out."""
    program = Path(stack.value("SELECT setting FROM pg_config WHERE name = 'BINDIR'"), "pg_dump")
    flags = "--inserts --rows-per-insert=100 --no-owner --no-privileges --no-comments"
    command = [program, *flags.split(), "--exclude-table-data=*.reader", stack.database_url]
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    return re.sub(r"(?m)^(--.*|\\(un)?restrict .*|SET transaction_timeout .*|)\n", "", text)


def _view_rows(stack):
    found = {}
    for row in stack.rows("SELECT viewname FROM pg_views WHERE schemaname = current_schema() ORDER BY 1"):
        rows = read_view(stack.database, row["viewname"])
        found[row["viewname"]] = {
            "columns": list(rows[0]) if rows else [],
            "rows": [[*r.values()] for r in rows],
        }
    return found


def read_view(database, view):
    with database.connect() as connection:
        return list(connection.exec_driver_sql(f"SELECT to_json(v) FROM {view} v").scalars())


def _messages(stack):
    """By topic, the first message of each type, of each kind of tick, and of each state of a curve."""
    found = {}
    with closing(
        KafkaConsumer(bootstrap_servers=stack.environment["HAZARDLINE_KAFKA"], **_READING)
    ) as consumer:
        for topic in stack.cluster.topics.names:
            firsts = {}
            for record in _records(consumer, topic):
                value = json.loads(record.value)
                sort = tuple(value.get(name) for name in ("type", "kind", "action", "status"))
                firsts.setdefault(sort, {"key": (record.key or b"").decode(), "value": value})
            found[topic.rpartition(".")[2]] = [firsts[sort] for sort in sorted(firsts, key=str)]
    return found


def _records(consumer, topic):
    places = [TopicPartition(topic, number) for number in sorted(consumer.partitions_for_topic(topic))]
    consumer.assign(places)
    consumer.seek_to_beginning(*places)
    ends = consumer.end_offsets(places)
    while any(consumer.position(place) < end for place, end in ends.items()):
        for records in consumer.poll(200).values():
            yield from records


def _unsent(stack):
    """The topics, types of message and kinds of tick that the run has yet to show."""
    messages = _messages(stack)
    values = [each["value"] for topic in messages.values() for each in topic]
    types = {each.__struct_config__.tag for each in get_args(CurveMessage | Correlations | ModelFits)}
    seen = {value.get("type") or value.get("kind") for value in values}
    return {topic for topic, found in messages.items() if not found} | ((types | set(TickKind)) - seen)


def _terms(stack):
    """The stored terms of every product. This books them, so it follows the dump."""
    every = [row | {"trade_id": f"every {row['trade_id']}"} for row in (*products.BOOK, *products.ON_MODELS)]
    stack.run("trades", "load", stack.write("every.csv", every))
    rows = stack.rows("SELECT product, terms FROM hazardline_store.bookings WHERE product <> '' ORDER BY id")
    terms = {row["product"]: json.loads(row["terms"]) for row in rows}
    assert terms.keys() == TRADE_TERMS.keys(), f"tests.support.products lacks {TRADE_TERMS.keys() - terms}"
    return terms


def _json(value, indent=""):
    """One line for each row or short entry, so that the file is small and a change to it can be read."""
    line, inner = json.dumps(value, separators=(",", ":")), indent + " "
    if isinstance(value, dict) and len(line) > _WIDTH:
        entries = (f"{inner}{json.dumps(key)}:{_json(each, inner)}" for key, each in value.items())
        return "{\n" + ",\n".join(entries) + "}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(inner + json.dumps(each, separators=(",", ":")) for each in value) + "]"
    return line


if __name__ == "__main__":
    main()
