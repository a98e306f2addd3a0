"""Cash flows of single-name CDS.

They follow from the booking, the credit event and the date alone, so writing them twice is harmless
and a withdrawn default restates them.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from pricing import Cds, Side
from pricing.arrays import Flags, Floats, Ints
from pricing.cds.book import LONG_AGO
from pricing.dates.schedule import PAYMENT, period_days
from pricing.dates.standard import SETTLEMENT_DAYS
from pricing.dates.tenor import day_number, from_day_number
from services.results import CashFlows
from services.revaluation.cds_trades import NEVER, CdsTrades, schedule_maturing
from services.revaluation.market import Market
from services.revaluation.product import Holding


def cash_flows(holdings: Sequence[Holding], market: Market, whole_life: bool) -> Iterator[CashFlows]:
    today = day_number(market.today)
    for trades in CdsTrades.by_currency(holdings, market):
        for kind, days, amounts in _single_payments(trades):
            due = (amounts != 0) & (days <= today if whole_life else days == today)
            yield from _flows(kind, trades, due, days, amounts)
        since = day_number(market.day.first_date) if whole_life else today
        yield from _coupons(trades, np.maximum(trades["effective_day"], since), today)


def accrued_at_default(trades: CdsTrades) -> Floats:
    """The coupon accrued when each trade's name defaulted, from the holder's side."""
    fractions = np.zeros(len(trades))
    hit = np.flatnonzero(trades.default_days < NEVER)
    if hit.size:
        pairs = np.column_stack([trades["maturity"][hit], trades.default_days[hit]])
        cases, case_of = np.unique(pairs, axis=0, return_inverse=True)
        per_unit = [
            Cds(Side.BUY, 1.0, 1.0, from_day_number(maturity)).accrued(from_day_number(day), trades.calendar)
            for maturity, day in cases.tolist()
        ]
        fractions[hit] = np.array(per_unit)[case_of]
    return np.asarray(trades["notional"] * trades["coupon"] * fractions)


def _single_payments(trades: CdsTrades) -> Iterator[tuple[str, Ints, Floats]]:
    upfronts = -trades["upfront_paid"] * (trades["trade_day"] != LONG_AGO)
    yield "upfront", trades.calendar.advance_all(trades["trade_day"], SETTLEMENT_DAYS), upfronts
    prices = trades.spread_out([default.final_price or 0.0 for default in trades.defaults])
    settlement_days = np.where(trades.after_auction, NEVER, trades.settlement_days)
    yield "protection", settlement_days, trades["notional"] * (1 - prices / 100)
    yield "accrued", settlement_days, accrued_at_default(trades)


def _coupons(trades: CdsTrades, since: Ints, today: int) -> Iterator[CashFlows]:
    """A coupon is paid by those who stepped in before its accrual ended, unless a default came first."""
    eve = from_day_number(since.min() - 1)
    maturities, trade_days = trades["maturity"], trades["trade_day"]
    annual = -trades["notional"] * trades["coupon"]
    for maturity in np.unique(maturities).tolist():
        periods = period_days(schedule_maturing(maturity), eve, trades.calendar)
        for start, end, payment in periods[periods[:, PAYMENT] <= today].tolist():
            owed = (trade_days + 1 < end) & (end <= trades.default_days + 1) & (annual != 0)
            due = (maturities == maturity) & (since <= payment) & owed
            yield from _flows(
                "coupon", trades, due, np.full(len(trades), payment), annual * ((end - start) / 360)
            )


def _flows(kind: str, trades: CdsTrades, due: Flags, days: Ints, amounts: Floats) -> Iterator[CashFlows]:
    if due.any():
        yield CashFlows(kind, trades.rows["booking_id"][due], days[due], amounts[due])
