"""Work on many curves or trades, shared between threads. The kernels release the interpreter's lock."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import pairwise

# Rows that keep a thread busy for several times as long as it takes to start one.
CURVES_PER_THREAD = 400
TRADES_PER_THREAD = 4000


def in_parts(work: Callable[[slice], None], size: int, threads: int, least: int) -> None:
    """Call `work` on slices that cover `size` rows, each in its own thread and of `least` rows or more."""
    count = min(threads, size // least)
    if count <= 1:
        work(slice(0, size))
        return
    first, *others = (slice(*ends) for ends in pairwise(size * part // count for part in range(count + 1)))
    with ThreadPoolExecutor(len(others)) as pool:
        # The context holds the caller's `np.errstate`.
        running = [pool.submit(copy_context().run, work, part) for part in others]
        work(first)
        for each in running:
            each.result()
