"""The numeric kernels: a first run says that it is compiling them, and a service loads them early."""

import logging
import sys
from datetime import date
from functools import cache

log = logging.getLogger(__name__)

_COMPILER = "numba.core.dispatcher"


@cache
def announce_compiling() -> None:
    """Say so, once, if this process ever compiles a kernel. It imports Numba no sooner than a kernel does."""
    if _COMPILER in sys.modules:
        _listen()
    else:
        sys.meta_path.insert(0, _ImportWatch())


def load_kernels() -> None:
    """Load or compile those of a CDS and of the store now, so that no batch or transaction waits for it."""
    from pricing import Cds, CreditCurve, DiscountCurve, Side
    from services.store.binary_rows import Layout, Rows

    list(Layout({"id": "int4"}).for_copy([Rows(1, {"id": 0})]))
    rates = DiscountCurve.flat(date(2026, 1, 5), "USD", 0.04)
    Cds(Side.BUY, 1.0, 0.01, date(2030, 12, 20)).risk(CreditCurve.from_par_spreads(rates, {"5Y": 0.01}))


class _ImportWatch:
    """A finder of modules that finds none, and only notices Numba's compiler being imported."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == _COMPILER:
            _listen()


def _listen() -> None:
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            _say_so()

        def on_end(self, _: object) -> None:
            """Nothing to add."""

    event.register("numba:compile", Notice())


@cache
def _say_so() -> None:
    log.info("compiling the pricing kernels; only the first run waits for this")
