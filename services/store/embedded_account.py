"""The account that the embedded server runs as.

PostgreSQL refuses to run as root, yet root's home folder, where the data and the binaries may well be,
is closed to everyone else. So the server runs as `nobody` and keeps one of root's capabilities, that
of passing file permissions. No folder is opened up and no account is created.
"""

import ctypes
import os
import pwd
import sys
from pathlib import Path
from typing import NamedTuple

# From <linux/prctl.h>, <linux/securebits.h>, <linux/capability.h> and <linux/sched.h>.
_PR_SET_SECUREBITS = 28
_PR_SET_NO_NEW_PRIVS = 38
_PR_CAP_AMBIENT = 47
_PR_CAP_AMBIENT_RAISE = 2
_SECBIT_NO_SETUID_FIXUP = 1 << 2
_CAPABILITY_VERSION_3 = 0x20080522
_CAP_DAC_OVERRIDE = 1
_CLONE_NEWUSER = 0x10000000


class Account(NamedTuple):
    uid: int
    gid: int

    def take_over(self, folder: Path) -> None:
        """Become the owner of a data folder that root restored from a copy, as PostgreSQL insists."""
        if folder.stat().st_uid != self.uid:
            for path in (*folder.rglob("*"), folder):
                os.chown(path, self.uid, self.gid, follow_symlinks=False)


def prepare_account() -> Account | None:
    """Return the account to launch the server as, or None for this process's own.

    For root this changes the calling process for good, and must come before it starts a thread.
    """
    if os.geteuid() != 0:
        return None
    if sys.platform != "linux":
        raise PermissionError("PostgreSQL cannot run as root on this system: run as an ordinary user")
    nobody = _nobody()
    try:
        _check_account_exists_here(nobody)
        _bequeath_file_access()
    except OSError:
        _pose_as(nobody)
        return None
    return nobody


def _nobody() -> Account:
    try:
        entry = pwd.getpwnam("nobody")
    except KeyError:
        raise PermissionError("PostgreSQL cannot run as root, and there is no account 'nobody'") from None
    return Account(entry.pw_uid, entry.pw_gid)


def _check_account_exists_here(account: Account) -> None:
    """A sandbox may map no user but root."""
    ranges = (map(int, line.split()) for line in Path("/proc/self/uid_map").read_text().splitlines())
    if not any(first <= account.uid < first + count for first, _, count in ranges):
        raise PermissionError(f"uid {account.uid} is not mapped")


def _bequeath_file_access() -> None:
    """Let children keep CAP_DAC_OVERRIDE, and nothing else, when they change user and run a program."""
    header = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION_3, 0)
    sets = (ctypes.c_uint32 * 6)()  # Effective, permitted and inheritable: low words, then high words.
    _libc("capget", header, sets)
    sets[2] |= 1 << _CAP_DAC_OVERRIDE
    _libc("capset", header, sets)
    _libc("prctl", _PR_SET_SECUREBITS, _SECBIT_NO_SETUID_FIXUP, 0, 0, 0)
    _libc("prctl", _PR_CAP_AMBIENT, _PR_CAP_AMBIENT_RAISE, _CAP_DAC_OVERRIDE, 0, 0)
    _libc("prctl", _PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)


def _pose_as(account: Account) -> None:
    """Where root cannot hand a capability on, enter a user namespace in which root goes by another id."""
    group = os.getegid()
    try:
        _libc("unshare", _CLONE_NEWUSER)
        Path("/proc/self/setgroups").write_text("deny")
        Path("/proc/self/uid_map").write_text(f"{account.uid} 0 1")
        Path("/proc/self/gid_map").write_text(f"{account.gid} {group} 1")
    except OSError as error:
        raise PermissionError(
            "PostgreSQL cannot run as root, and here root may neither hand a capability to another user "
            f"nor enter a user namespace ({error}): run as an ordinary user"
        ) from error


def _libc(function: str, *arguments: object) -> None:
    words = [ctypes.c_ulong(value) if isinstance(value, int) else value for value in arguments]
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*words) != 0:
        code = ctypes.get_errno()
        raise OSError(code, f"{function}: {os.strerror(code)}")
