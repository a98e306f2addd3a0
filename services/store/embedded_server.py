"""Creating, starting and stopping the embedded server. Only the holder of the keeper's lock does this."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from typing import TYPE_CHECKING, Self

from services.store.embedded_cluster import PORT, SUPERUSER, Cluster

if TYPE_CHECKING:
    from services.store.embedded_account import Account

# Given at each start, so that a cluster made by an older release gets them too.
_SETTINGS = {
    "listen_addresses": "",
    "port": str(PORT),
    "unix_socket_permissions": "0700",
    "timezone": "UTC",
    "log_timezone": "UTC",
    "shared_buffers": "256MB",
    "work_mem": "32MB",
    "temp_buffers": "64MB",
    # For other SQL clients. Compiling a view costs far more than it saves.
    "jit": "off",
    # A rate tick rewrites a whole book, and should not stop halfway to write the log out.
    "wal_buffers": "32MB",
    "max_wal_size": "2GB",
    "checkpoint_timeout": "15min",
    "log_checkpoints": "off",
    # The current tables are rewritten on every tick.
    "autovacuum_naptime": "10s",
    # Each day of live history is three tables, and a query over all days locks each of them.
    "max_locks_per_transaction": "512",
    # Ends the query of a user that was killed.
    "client_connection_check_interval": "1s",
    # Keeps it in the private folder, and out of a container's small /dev/shm.
    "dynamic_shared_memory_type": "mmap",
}
_INITDB_OPTIONS = (
    f"--username={SUPERUSER}",
    "--encoding=UTF8",
    "--locale=C",
    "--auth-local=trust",
    "--auth-host=reject",
    "--no-instructions",
)
_CLEAN_STOP_TIMEOUT_S = 60.0
_POLL_S = 0.005


class Server:
    """The processes of a cluster, whether this object started them or a keeper that has since died."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._lock = cluster.lock("server")
        self._postmaster: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.close()

    def is_running(self) -> bool:
        return not self._lock.is_free()

    def start(self, account: Account | None) -> None:
        """Launch the server, as `account` if there is one. It is ready some time later."""
        if not self._cluster.data.exists():
            self._create(account)
        if account:
            account.take_over(self._cluster.data)
        self._cluster.make_socket_folder()
        self._cluster.forget_dead_server()
        settings = _SETTINGS | {"unix_socket_directories": str(self._cluster.socket_folder)}
        options = [f"--{name}={value}" for name, value in settings.items()]
        self._postmaster = self._spawn(account, "postgres", "-D", str(self._cluster.data), *options)

    def has_failed(self) -> bool:
        """Whether the server, now gone, gave up of its own accord rather than being stopped or killed."""
        return self._postmaster is not None and self._postmaster.wait() not in (0, -signal.SIGKILL)

    def stop(self) -> None:
        """Shut down, and return when no process is left. Even the impatient way loses no commit."""
        patience = time.monotonic() + _CLEAN_STOP_TIMEOUT_S
        while self.is_running():
            self._signal(signal.SIGINT if time.monotonic() < patience else signal.SIGQUIT)
            time.sleep(_POLL_S)
        if self._postmaster:
            self._postmaster.wait()
        self._cluster.remove_socket_folder()

    def _signal(self, request: signal.Signals) -> None:
        if self._postmaster:
            self._postmaster.send_signal(request)
        elif pid := self._cluster.postmaster_pid():
            with suppress(ProcessLookupError):
                os.kill(pid, request)

    def _create(self, account: Account | None) -> None:
        """Run initdb in a folder that gets its real name only when it is complete."""
        draft = self._cluster.data.with_suffix(".draft")
        if draft.exists():
            shutil.rmtree(draft)
        if status := self._spawn(account, "initdb", "-D", str(draft), *_INITDB_OPTIONS).wait():
            raise ChildProcessError(f"initdb ended with status {status}")
        draft.rename(self._cluster.data)

    def _spawn(self, account: Account | None, program: str, *arguments: str) -> subprocess.Popen[bytes]:
        with self._cluster.lock("server") as lock:
            lock.acquire()
            return subprocess.Popen(
                [self._cluster.binaries / program, *arguments],
                stdin=subprocess.DEVNULL,
                pass_fds=[lock.fileno()],
                env=_environment(),
                user=account.uid if account else None,
                group=account.gid if account else None,
                extra_groups=[] if account else None,
            )


def _environment() -> dict[str, str]:
    """Ours, less what is meant for other servers. Without a valid locale, macOS refuses to start one."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    return inherited | {"LC_ALL": "C", "TZ": "UTC"}
