"""Where a kernel's machine code is kept. No trouble with that place may stop the kernel from running."""

import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching, config, sigutils
from numba.core.runtime import rtsys


def cache_for(function: Callable[..., Any]) -> Any:
    """Numba tries NUMBA_CACHE_DIR, the source's `__pycache__` and the user's cache folder, and then raises.

    A service account often has none of them, so the temporary folder comes next, and last no cache at all.
    """
    with suppress(RuntimeError):
        return _ForgivingCache(function)
    asked_for = config.CACHE_DIR
    try:
        config.CACHE_DIR = str(_private_temporary_folder())
        return _ForgivingCache(function)
    except (RuntimeError, OSError):
        return caching.NullCache()
    finally:
        config.CACHE_DIR = asked_for


def _private_temporary_folder() -> Path:
    """The cache is code that will be run, so nobody else may have made the folder or be able to write it."""
    folder = Path(tempfile.gettempdir(), f"hazardline-kernels-{os.geteuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid() or found.st_mode & 0o077:
        raise PermissionError(f"{folder} is not this user's alone")
    return folder


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's own raises at a file that is another user's or cut short, and at a full disk."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Numba's own first imports all that it can compile, and SciPy. Cached code needs only this.
            rtsys.initialize(context)
            found = self._load_overload(signature, context)
        except Exception:  # Unpickling can raise anything.
            return None
        # Two processes that save at once can leave one signature's code under the other's entry.
        arguments, _ = sigutils.normalize_signature(signature)
        return found if found and found.signature.args == tuple(arguments) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:  # Saving reads the index first, so begin a new one.
            with suppress(OSError):
                self.flush()
                super().save_overload(signature, compiled)
