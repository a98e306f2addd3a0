"""The first run compiles the numeric kernels, and should say so."""

import logging
from datetime import date

from numba.core import event

from pricing import Cds, CreditCurve, DiscountCurve, Side

log = logging.getLogger(__name__)


class _Notice(event.Listener):  # type: ignore[misc]
    given = False

    def on_start(self, _: object) -> None:
        if not self.given:
            self.given = True
            log.info("compiling the pricing kernels; only the first run waits for this")

    def on_end(self, _: object) -> None:
        """Nothing to add."""


def load_kernels() -> None:
    """Load or compile them now, so that no batch or transaction waits for it."""
    with event.install_listener("numba:compile", _Notice()):
        rates = DiscountCurve.flat(date(2026, 1, 5), "USD", 0.04)
        Cds(Side.BUY, 1.0, 0.01, date(2030, 12, 20)).risk(CreditCurve.from_par_spreads(rates, {"5Y": 0.01}))
