"""The detached process that keeps the embedded server up while it has users, and stops it after them."""

import os
import signal
import sys
import threading
from pathlib import Path

from services.store.embedded_account import prepare_account
from services.store.embedded_cluster import Cluster
from services.store.embedded_lock import FileLock
from services.store.embedded_server import Server

_CHECK_EVERY_S = 0.1


def main(home: str, binaries: str) -> None:
    """Run with the keeper's lock as standard input and the cluster's log as standard output and error."""
    _detach()
    try:
        _keep(Cluster(Path(home), Path(binaries)))
    except OSError as error:
        sys.exit(f"keeper: {error}")


def _detach() -> None:
    # The user who started us may leave first, and should have no child to wait for.
    if os.fork():
        os._exit(0)
    # A signal sent to every Hazardline process must leave us to stop the server after the others.
    # Unlike SIG_IGN, a handler is not passed on to the server.
    for request in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        signal.signal(request, lambda *_: None)


def _keep(cluster: Cluster) -> None:
    account = prepare_account()
    # Never closed: newcomers wait on this lock until the server and this process are both gone.
    deserted = _when_acquired(cluster.lock("users"))
    with Server(cluster) as server:
        while not deserted.is_set():
            if not server.is_running():
                if server.has_failed():
                    raise ChildProcessError("the server ended with an error")
                server.start(account)
            deserted.wait(_CHECK_EVERY_S)
        server.stop()


def _when_acquired(lock: FileLock) -> threading.Event:
    acquired = threading.Event()

    def acquire() -> None:
        lock.acquire()
        acquired.set()

    threading.Thread(target=acquire, daemon=True).start()
    return acquired
