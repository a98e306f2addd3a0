"""The core benchmark's market and book, as ticks and trades."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, time

import numpy as np

from benchmarks import core
from benchmarks.core_market import CREDIT_TENORS, OIS, RECOVERY, TODAY, TRADE_TENORS, simulate
from pricing.dates import standard_maturity
from schemas import Cds, Tick, TickKind
from services.bookings import Change

OPENING = datetime.combine(TODAY, time(8), UTC)
_BOOKS = ("flow", "loans", "macro")


class CoreBook:
    """Its spreads walk at random, a tenor of a name at a time."""

    def __init__(self, curves: int = 1000, trades: int = 10_000) -> None:
        self.inputs, self.names = simulate(curves, trades), [f"NAME{number:05}" for number in range(curves)]
        self._spreads_bp = (self.inputs.spreads * 1e4).round(4).tolist()
        self._random = np.random.default_rng(1)

    def changes(self) -> list[Change]:
        inputs, maturities = self.inputs, [standard_maturity(TODAY, tenor) for tenor in TRADE_TENORS]
        columns = (inputs.curves, inputs.tenors, inputs.notionals, inputs.coupons)
        trades = (
            Cds(
                trade_id=f"T{number:07}",
                book=_BOOKS[number % len(_BOOKS)],
                name=self.names[curve],
                currency="USD",
                side="buy" if notional > 0 else "sell",
                notional=abs(notional),
                coupon_bp=coupon * 1e4,
                maturity=maturities[tenor],
            )
            for number, (curve, tenor, notional, coupon) in enumerate(
                zip(*(column.tolist() for column in columns), strict=True)
            )
        )
        return [Change.of(trade, "the benchmark") for trade in trades]

    def opening(self, moment: datetime) -> Iterator[Tick]:
        yield from (self.rate_tick(moment, tenor) for tenor in OIS)
        for curve, name in enumerate(self.names):
            yield Tick(
                time=moment, kind=TickKind.RECOVERY_PCT, name=name, currency="USD", value=RECOVERY * 100
            )
            yield from (self._quote(moment, curve, pillar) for pillar in range(len(CREDIT_TENORS)))

    def rate_tick(self, moment: datetime, tenor: str, move_bp: float = 0.0) -> Tick:
        value = round(OIS[tenor] * 100 + move_bp / 100, 6)
        return Tick(time=moment, kind=TickKind.OIS_PCT, name="USD", currency="USD", tenor=tenor, value=value)

    def credit_tick(self, moment: datetime) -> Tick:
        which, move = self._random.random(2).tolist()
        curve, pillar = divmod(int(which * self.inputs.spreads.size), len(CREDIT_TENORS))
        spreads = self._spreads_bp[curve]
        spreads[pillar] = round(spreads[pillar] * (1 + (move - 0.5) * 1e-3), 4)
        return self._quote(moment, curve, pillar)

    def check(self, mtm: list[float]) -> None:
        """Values in the order of the trades must be the core's on the last spreads, to the cent."""
        expected = core.value(replace(self.inputs, spreads=np.array(self._spreads_bp) / 1e4)).mtm
        if not np.abs(np.array(mtm, float) - expected).max() < 0.005:
            raise SystemExit("The stored values are not those of the core.")

    def _quote(self, moment: datetime, curve: int, pillar: int) -> Tick:
        return Tick(
            time=moment,
            kind=TickKind.PAR_SPREAD_BP,
            name=self.names[curve],
            currency="USD",
            tenor=CREDIT_TENORS[pillar],
            value=self._spreads_bp[curve][pillar],
        )
