"""File locks that last exactly as long as the processes that hold them."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

if sys.platform != "win32":
    import fcntl


class FileLock:
    """An open `flock` file. Closing it lets go of the lock, unless a child process inherited it."""

    def __init__(self, path: Path) -> None:
        self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        os.close(self._descriptor)

    def fileno(self) -> int:
        return self._descriptor

    def acquire(self, *, shared: bool = False) -> None:
        fcntl.flock(self, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)

    def try_acquire(self, *, shared: bool = False) -> bool:
        try:
            fcntl.flock(self, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    def release(self) -> None:
        fcntl.flock(self, fcntl.LOCK_UN)

    @contextmanager
    def held(self) -> Iterator[None]:
        self.acquire()
        try:
            yield
        finally:
            self.release()

    def is_free(self, *, shared: bool = False) -> bool:
        """Whether the lock could be taken now."""
        free = self.try_acquire(shared=shared)
        self.release()
        return free

    def is_shared(self) -> bool:
        """Whether others hold the lock, and not exclusively."""
        return not self.is_free() and self.is_free(shared=True)
