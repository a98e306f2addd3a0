"""Waiting for what another process does in its own time."""

import time

import psutil


def wait_until(condition, timeout_s=60):
    """Return the first true value of `condition()`. The timeout only ends a hang: it measures nothing."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {timeout_s} s"
        time.sleep(0.02)
    return value


def has_ended(process):
    """Whether a psutil process is over. An orphan stays a zombie until init gets round to it."""
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
