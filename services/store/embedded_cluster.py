"""Where the embedded server keeps its files, and what they say about it."""

import os
import re
import socket
import stat
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from services.store.embedded_lock import FileLock

SUPERUSER = "postgres"
PORT = 5432  # Only names the socket file: nothing listens on TCP.

_SOCKET_NAME = f".s.PGSQL.{PORT}"
# A socket's path has at most 103 bytes on macOS, and both libpq and the server split folders at commas.
_FIT_FOR_A_SOCKET = re.compile(r"[\w/.-]{1,88}", re.ASCII)
_LOG_LIMIT_BYTES = 1 << 20
_LOG_TAIL_LINES = 15


class Cluster:
    """The private folder `postgres` under a home folder.

    The server trusts whoever reaches its socket, so the folders' permissions are its access control.
    """

    def __init__(self, home: Path, binaries: Path) -> None:
        self.home = home.resolve()
        self.binaries = binaries
        self.folder = self.home / "postgres"
        self.data = self.folder / "data"
        self.log = self.folder / "server.log"
        self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        _make_private_folder(self.folder)
        self.socket_folder = _socket_folder(self.folder)
        self._socket = self.socket_folder / _SOCKET_NAME
        self._pid_file = self.data / "postmaster.pid"

    @property
    def url(self) -> str:
        # The port is spelled out so that a PGPORT meant for another server does not apply.
        return f"postgresql://{SUPERUSER}@/postgres?host={self.socket_folder}&port={PORT}"

    def lock(self, name: str) -> FileLock:
        return FileLock(self.folder / f"{name}.lock")

    def make_socket_folder(self) -> None:
        _make_private_folder(self.socket_folder)

    def remove_socket_folder(self) -> None:
        if self.socket_folder != self.folder:
            with suppress(OSError):
                self.socket_folder.rmdir()

    def is_ready(self) -> bool:
        # A killed server leaves "ready" behind, and one in recovery already listens: it takes both.
        return self._is_listening() and self._pid_file_words()[-1:] == [b"ready"]

    def postmaster_pid(self) -> int | None:
        words = self._pid_file_words()
        return int(words[0]) if words and words[0].isdigit() else None

    def forget_dead_server(self) -> None:
        """Remove the files that would keep a server from starting if the process id in them were reused."""
        for leftover in (self._pid_file, self._socket, self.socket_folder / f"{_SOCKET_NAME}.lock"):
            leftover.unlink(missing_ok=True)

    def open_log(self) -> BinaryIO:
        if self.log.exists() and self.log.stat().st_size > _LOG_LIMIT_BYTES:
            self.log.replace(self.log.with_suffix(".log.old"))
        return self.log.open("ab")

    def log_tail(self) -> str:
        return "\n".join(self.log.read_text("utf-8", "replace").splitlines()[-_LOG_TAIL_LINES:])

    def _pid_file_words(self) -> list[bytes]:
        try:
            return self._pid_file.read_bytes().split()
        except FileNotFoundError:
            return []

    def _is_listening(self) -> bool:
        with socket.socket(socket.AF_UNIX) as probe:
            probe.settimeout(1.0)
            return probe.connect_ex(str(self._socket)) == 0


def _socket_folder(folder: Path) -> Path:
    if _FIT_FOR_A_SOCKET.fullmatch(str(folder)):
        return folder
    # Not TMPDIR: every user of the cluster must come to the same answer, whatever its environment.
    identity = folder.stat()
    return Path(f"/tmp/hazardline-{identity.st_uid}-{identity.st_dev:x}-{identity.st_ino:x}")


def _make_private_folder(folder: Path) -> None:
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode):
        raise NotADirectoryError(f"{folder} must be a folder, not a link")
    if found.st_uid != os.geteuid():
        raise PermissionError(f"{folder} belongs to another user (uid {found.st_uid})")
    if found.st_mode & 0o077:
        folder.chmod(0o700)
