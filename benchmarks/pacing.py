"""Sending at a steady rate."""

import time
from collections.abc import Iterator


def paced(rate: float, seconds: float) -> Iterator[None]:
    """Yields `rate` times a second, or as often as the caller can keep up with."""
    start, count = time.monotonic(), 0
    while (elapsed := time.monotonic() - start) < seconds:
        if count > rate * elapsed:
            time.sleep(max(count / rate - elapsed, 0.001))
        else:
            yield
            count += 1
