"""A portfolio of 125 names with an index, a strip of options and 200 tranches on it, and their market."""

import random
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import product
from statistics import fmean

from msgspec.structs import replace

from benchmarks.live_book import START
from pricing.dates import standard_maturity
from schemas import Constituent, Name, Tick, TickKind, Trade
from schemas.trades import Index, IndexOption, Tranche
from services.bookings import BookingLog, Change, Terms
from services.replay.price import COLUMNS, Pricing
from services.settings import MarketRules

NAME, TRANCHES = "POOL", 200
_TENORS = ("3Y", "5Y", "7Y")
_QUOTED = {(0.0, 3.0): 35.0, (3.0, 7.0): 45.0, (7.0, 15.0): 57.0}
_OFF_THE_RUN = ((2.0, 5.0), (4.0, 6.0), (5.0, 10.0), (8.0, 12.0), (10.0, 20.0))
_TERMS = {
    "book": "macro",
    "name": NAME,
    "currency": "USD",
    "side": "buy",
    "notional": 1e7,
    "coupon_bp": 100.0,
}


class PortfolioBook:
    """`curves` are the names' par spreads and recoveries. The index and tranche quotes are made from them."""

    def __init__(self, rates: Sequence[Tick], curves: Sequence[Tick]) -> None:
        self.curves = [replace(tick, time=START) for tick in curves]
        names = sorted({tick.name for tick in curves})
        self.reference: list[Terms] = [
            Name(name=NAME, entity=NAME, series_start=START.date()),
            *(Constituent(portfolio=NAME, name=name, weight=1) for name in names),
        ]
        self.level = self._average("5Y")
        self.quotes = [
            _tick(TickKind.PAR_SPREAD_BP, 0.97 * self._average(tenor), tenor=tenor) for tenor in _TENORS
        ]
        self.quotes += [*self._tranche_quotes(rates), _tick(TickKind.VOL_PCT, 50)]

    def index_trades(self) -> list[Trade]:
        shared = _TERMS | {"maturity": _maturity("5Y")}
        expiry = START.date() + timedelta(90)
        return [
            Index(trade_id="INDEX", **shared),
            *(
                IndexOption(
                    trade_id=f"{kind} {n}",
                    option=kind,
                    expiry=expiry,
                    strike_bp=self.level * n / 10,
                    **shared,
                )
                for kind, n in product(("payer", "receiver"), range(8, 18))
            ),
        ]

    def tranches(self) -> list[Trade]:
        """Each has a coupon of its own, so none is another's multiple. A quarter have unquoted strikes."""
        choose = random.Random(1).choice
        return [
            _tranche(
                f"TRANCHE {n}",
                choose(_TENORS),
                choose([*_QUOTED, (15.0, 100.0)] if n % 4 else _OFF_THE_RUN),
                100 + n,
            )
            for n in range(TRANCHES)
        ]

    def constituent_tick(self, time: datetime, scale: float) -> Tick:
        tick = next(tick for tick in self.curves if tick.tenor == "5Y")
        return replace(tick, time=time, value=scale * (tick.value or 0.0))

    def _average(self, tenor: str) -> float:
        return fmean(tick.value or 0.0 for tick in self.curves if tick.tenor == tenor)

    def _tranche_quotes(self, rates: Sequence[Tick]) -> list[Tick]:
        """The upfronts at a made-up skew."""
        cases, rules = list(product(_TENORS, _QUOTED)), MarketRules()
        book = BookingLog(rules.clock)
        trades = [_tranche(str(case), *case, 100) for case in cases]
        book.add(Change.of(terms, "benchmark") for terms in (*self.reference, *trades))
        skew = [_tick(TickKind.CORRELATION_PCT, pct, detach_pct=top) for (_, top), pct in _QUOTED.items()]
        ticks = [*rates, *self.curves, *self.quotes, *skew]
        rows = Pricing(ticks, book.added, START.date(), rules, timedelta(4)).rows(book.added)
        return [
            _tick(
                TickKind.TRANCHE_UPFRONT_PCT,
                round(row[COLUMNS.index("upfront")] / 1e5, 3),
                **{"tenor": tenor, "coupon_bp": 100.0, "attach_pct": attach, "detach_pct": detach},
            )
            for (tenor, (attach, detach)), row in zip(cases, rows, strict=True)
        ]


def _maturity(tenor: str) -> date:
    return standard_maturity(START.date(), tenor)


def _tranche(trade_id: str, tenor: str, strikes: tuple[float, float], coupon_bp: float) -> Tranche:
    terms = _TERMS | {"coupon_bp": coupon_bp, "attach_pct": strikes[0], "detach_pct": strikes[1]}
    return Tranche(trade_id=trade_id, maturity=_maturity(tenor), **terms)


def _tick(kind: TickKind, value: float, **fields: object) -> Tick:
    return Tick(time=START, kind=kind, name=NAME, currency="USD", value=value, **fields)
