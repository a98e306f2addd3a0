"""The real `hazardline` command, with traps at the steps of its commit, and safeguards that can be taken out.

A trap is set by writing "kill STEP" or "freeze STEP" to the file named after the process's id in
HAZARDLINE_CHAOS_FOLDER. HAZARDLINE_CHAOS_WITHOUT names a safeguard to go without.
"""

import functools
import os
import signal
import sys
from pathlib import Path

from kafka import KafkaProducer

from services.bus import curve_log
from services.bus.cluster import Cluster
from services.bus.readers import GroupReader
from services.bus.writers import Writer
from services.cli import main
from services.operations.monitor import Monitor
from services.store import positions
from services.store.database import driver
from services.store.history_days import HistoryDays
from services.store.writer import ResultWriter

# The trap springs just after the named call.
STEPS = {
    "calibrate": {
        "sending": (Writer, "send"),
        "confirmed": (Writer, "confirm"),
        "offsets-sent": (KafkaProducer, "send_offsets_to_transaction"),
        "committed": (KafkaProducer, "commit_transaction"),
    },
    "revalue": {
        "polled": (HistoryDays, "prepare"),
        "fenced": (positions, "fence"),
        "results-written": (ResultWriter, "write"),
        "offsets-written": (positions, "save"),
        "committed": (Monitor, "committed"),
    },
}


def after(owner, name, action):
    original = getattr(owner, name)

    @functools.wraps(original)
    def wrapped(*arguments, **options):
        result = original(*arguments, **options)
        action(*arguments)
        return result

    setattr(owner, name, wrapped)


class Batch:
    """Traps wait for a batch with a rejected tick, since one that is written twice always shows."""

    has_rejection = False


def watch_batches(service):
    poll = GroupReader.poll

    def watched(reader, seconds):
        polled = poll(reader, seconds)
        if service == "revalue":
            Batch.has_rejection = any(topic.endswith(".rejects") for topic, _ in polled)
        else:
            Batch.has_rejection = any(
                b'"kind"' not in r.value for records in polled.values() for r in records
            )
        return polled

    GroupReader.poll = watched


def spring(order_file, step, *_):
    if (
        Batch.has_rejection
        and order_file.exists()
        and (order := order_file.read_text().split())[1:] == [step]
    ):
        order_file.unlink()
        os.kill(os.getpid(), signal.SIGKILL if order[0] == "kill" else signal.SIGSTOP)


def without_one_transaction():
    """Results commit before their offsets, so a crash between the two repeats them."""
    save = positions.save

    def save_later(connection, *arguments):
        driver(connection).commit()
        save(connection, *arguments)

    positions.save = save_later


def without_committed_reads():
    """Messages of a transaction that was aborted are read all the same."""
    Cluster.consumer = functools.partialmethod(Cluster.consumer, isolation_level="read_uncommitted")


def without_fencing():
    """A worker that has been replaced may still write."""
    positions.fence = lambda *_: None


def without_closes_in_conflation():
    """Conflation keeps only the last close of a backlog."""
    conflated = curve_log.conflated

    def across_closes(records):
        last = {curve_log.state_key(record): record for record in records}
        return conflated(sorted(last.values(), key=lambda record: record.offset))

    curve_log.conflated = across_closes


SAFEGUARDS = {
    "one-transaction": without_one_transaction,
    "committed-reads": without_committed_reads,
    "fencing": without_fencing,
    "closes-in-conflation": without_closes_in_conflation,
}

if __name__ == "__main__":
    if safeguard := os.environ.get("HAZARDLINE_CHAOS_WITHOUT"):
        SAFEGUARDS[safeguard]()
    order_file = Path(os.environ["HAZARDLINE_CHAOS_FOLDER"], str(os.getpid()))
    watch_batches(sys.argv[1])
    for step, (owner, name) in STEPS[sys.argv[1]].items():
        after(owner, name, functools.partial(spring, order_file, step))
    main()
