"""The loop around a worker. A fault has one remedy: drop everything in memory and load it again."""

import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Protocol

from services.errors import UnavailableError
from services.operations.monitor import Monitor

log = logging.getLogger(__name__)

_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.25, 10.0
_GRACE_S = 25.0


class Worker(Protocol):
    def step(self) -> None:
        """Wait briefly for records, and commit one batch."""


def supervise(
    prepare: Callable[[], None], connect: Callable[[], AbstractContextManager[Worker]], monitor: Monitor
) -> None:
    """Run until SIGTERM or SIGINT, and then finish the batch in hand."""
    stop = stop_on_signals()
    prepare()
    pause = _FIRST_PAUSE_S
    while not stop.is_set():
        started = time.monotonic()
        try:
            with connect() as worker:
                while not stop.is_set():
                    monitor.beat()
                    worker.step()
        except UnavailableError as error:
            if monitor.ready and time.monotonic() - started > _LONGEST_PAUSE_S:
                pause = _FIRST_PAUSE_S
            monitor.ready = False
            monitor.partitions.set(0)
            monitor.beat()
            monitor.retries.inc()
            log.warning("%s; trying again in %g s", error, pause)
            stop.wait(pause)
            pause = min(2 * pause, _LONGEST_PAUSE_S)
    log.info("stopped")


def stop_on_signals() -> threading.Event:
    stop = threading.Event()

    def give_up() -> None:
        # As safe as any crash: the batch was not committed, and the next worker does it again.
        log.warning("the batch did not finish in %g s; leaving it to the next worker", _GRACE_S)
        os._exit(1)

    def handle(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        # Not here: the interrupted code may hold the event's lock.
        for delay, action in ((0, stop.set), (_GRACE_S, give_up)):
            timer = threading.Timer(delay, action)
            timer.daemon = True
            timer.start()

    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, handle)
    return stop
