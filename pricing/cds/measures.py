"""Every measure of a book of CDS (O'Kane 2008, chapters 6 and 8, under ISDA's conventions)."""

from functools import cached_property

import numpy as np

from pricing.arrays import Flags, Floats, Ints
from pricing.cds.book import CdsBook
from pricing.cds.curve_set import CurveSet
from pricing.cds.sensitivities import Positions, position_legs
from pricing.cds.threads import TRADES_PER_THREAD, in_parts
from pricing.cds.timeline import Timelines, lay_out
from pricing.cds.trade_risk import ANNUITY, CS01, IR01, PROTECTION, RateQuotes, TradeRisk, trade_risk
from pricing.cds.trade_risk import BASIS_POINT as BASIS_POINT
from pricing.checks import check_indices
from pricing.curves import DiscountCurve
from pricing.dates.standard import SETTLEMENT_DAYS
from pricing.dates.tenor import day_number, from_day_number
from pricing.errors import CalibrationError

RECOVERY_POINT = 0.01
_BLOCK = 32_768
_NO_RATE_RISK = RateQuotes(np.empty((0, 0)), np.empty(0))


class BookRisk:
    """The measures of `book` on `curves`, each computed when it is first read.

    Amounts are from the holder's side, and arrays are (trades,) or (trades, buckets). Credit
    buckets follow each trade's own curve, padded with zeros. A measure is NaN where the trade's
    curve, or the moved curve that defines it, has no fit, or where a negative hazard rate runs
    on until the value overflows. A matured trade has no value or risk.
    """

    def __init__(self, book: CdsBook, curves: CurveSet) -> None:
        check_indices("curve", book.curves, len(curves))
        self.book, self.curves = book, curves
        self._timelines = lay_out(book.schedules, curves.rates)
        order = book.order
        self._positions = Positions(book.curves[order], book.contracts[order], book.coupons[order])
        self._notionals = book.notionals[order]

    @cached_property
    def matured(self) -> Flags:
        return _matured(self._timelines)[self.book.contracts]

    @cached_property
    def mtm(self) -> Floats:
        """The full value at the valuation date."""
        totals = self._first_order.totals
        value = self._losses * totals[:, PROTECTION] - self.book.coupons * totals[:, ANNUITY]
        value *= self.book.notionals
        return self._blanked(value)

    def mtm_on(self, curves: CurveSet) -> Floats:
        """The value alone, on the same names in another market. It computes no derivative."""
        if len(curves) < len(self.curves):
            check_indices("curve", self.book.curves, len(curves))
        same_rates = curves.rates is self.curves.rates
        timelines = self._timelines if same_rates else lay_out(self.book.schedules, curves.rates)
        values, losses = np.empty(len(self.book)), 1 - curves.quotes.recoveries

        def integrate(part: slice) -> None:
            # A block at a time, so that the steps between stay in the processor's cache.
            for start in range(part.start, part.stop, _BLOCK):
                block = slice(start, min(start + _BLOCK, part.stop))
                held = self._part(block)
                protection, annuity = position_legs(timelines, held, curves.hazards)
                value = losses[held.curves] * protection - held.coupons * annuity
                values[self.book.order[block]] = value * self._notionals[block]

        in_parts(integrate, len(self.book), self.curves.threads, TRADES_PER_THREAD)
        return _blank(values, *self._without_value(curves, timelines))

    @cached_property
    def accrued(self) -> Floats:
        return np.asarray(0.0 - self.book.notionals * self.book.coupons * self._accrued_fraction)

    @property
    def clean_mtm(self) -> Floats:
        return self.mtm - self.accrued

    @cached_property
    def cash_settlement(self) -> Floats:
        return self.mtm / self._timelines.settlement_discount

    @property
    def upfront(self) -> Floats:
        return self.cash_settlement - self.accrued

    @property
    def pending_cash(self) -> Floats:
        return pending_cash(self.book, self.curves.rates, self._timelines)

    @cached_property
    def rpv01(self) -> Floats:
        """The clean risky annuity per unit notional: the accrued comes off at its settlement date."""
        annuity = self._first_order.totals[:, ANNUITY]
        return self._blanked(annuity - self._accrued_fraction * self._timelines.settlement_discount)

    @property
    def par_spread(self) -> Floats:
        spread = self._first_order.totals[:, PROTECTION] * self._losses
        spread /= np.where(self.rpv01 > 0, self.rpv01, np.nan)
        return spread

    @cached_property
    def cs01_by_tenor(self) -> Floats:
        return self._blanked(self._first_order.cs01_by_tenor)

    @cached_property
    def cs01(self) -> Floats:
        return self._blanked(self._first_order.totals[:, CS01].copy())

    @cached_property
    def hedges(self) -> Floats:
        """Notionals of the pillar contracts that cancel every `cs01` bucket. Positive buys protection."""
        return self._blanked(self._first_order.hedges)

    @cached_property
    def ir01_by_tenor(self) -> Floats:
        return self._blanked(self._first_order.ir01_by_tenor)

    @property
    def ir01(self) -> Floats:
        return self._blanked(self._first_order.totals[:, IR01].copy())

    @cached_property
    def rate_hedges(self) -> Floats:
        """Notionals that cancel the rate risk left after `hedges`. Positive receives fixed."""
        return self._blanked(self._first_order.rate_hedges)

    @property
    def vod(self) -> Floats:
        """The change in value on a default now, at expected recovery."""
        return self._blanked(self.book.notionals * self._losses + self.accrued - self.mtm)

    @property
    def vod_zero(self) -> Floats:
        """The same, if nothing is recovered."""
        return self._blanked(self.book.notionals + self.accrued - self.mtm)

    @property
    def gamma(self) -> Floats:
        wider = self.curves.widened(BASIS_POINT)
        cs01 = self._differentiate(wider, _NO_RATE_RISK, buckets=0).totals[:, CS01]
        return _blank(cs01, *self._without_value(wider, self._timelines)) - self.cs01

    @property
    def rec01(self) -> Floats:
        higher = self.curves.with_recoveries(self.curves.quotes.recoveries + RECOVERY_POINT)
        return self.mtm_on(higher) - self.mtm

    @property
    def theta(self) -> Floats:
        """The change in `mtm` by tomorrow, with any coupon that leaves it overnight."""
        try:
            tomorrow = self.curves.tomorrow()
        except CalibrationError:
            return np.where(self.matured, 0.0, np.nan)
        change, leaving = self.mtm_on(tomorrow) - self.mtm, self._timelines.contracts["leaving"]
        if leaving.any():
            change -= self.book.notionals * self.book.coupons * leaving[self.book.contracts]
        return change

    @cached_property
    def _first_order(self) -> TradeRisk:
        forward_by_quote, annuities = self.curves.rates.sensitivities
        rates = RateQuotes(forward_by_quote.T.copy(), annuities)
        return self._differentiate(self.curves, rates, buckets=self.curves.standard.shape[1])

    def _differentiate(self, curves: CurveSet, rates: RateQuotes, buckets: int) -> TradeRisk:
        risk = TradeRisk.empty(len(self.book), buckets, len(rates.annuities))

        def differentiate(part: slice) -> None:
            held = self._part(part), self._notionals[part], self.book.order[part]
            trade_risk(self._timelines, *held, curves.quoted_contracts, curves.hazards, rates, risk)

        in_parts(differentiate, len(self.book), curves.threads, TRADES_PER_THREAD)
        return risk

    def _part(self, part: slice) -> Positions:
        curves, contracts, coupons = self._positions
        return Positions(curves[part], contracts[part], coupons[part])

    @cached_property
    def _accrued_fraction(self) -> Floats:
        return np.asarray(self._timelines.contracts["accrued"][self.book.contracts])

    @cached_property
    def _losses(self) -> Floats:
        return (1 - self.curves.quotes.recoveries)[self.book.curves]

    def _without_value(self, curves: CurveSet, timelines: Timelines) -> tuple[Ints, Ints]:
        """The trades whose curve has no fit, and those that have matured."""
        return _trades_of(~curves.fitted, self.book.curves), _trades_of(
            _matured(timelines), self.book.contracts
        )

    @cached_property
    def _blanks(self) -> tuple[Ints, Ints]:
        return self._without_value(self.curves, self._timelines)

    def _blanked(self, values: Floats) -> Floats:
        return _blank(values, *self._blanks)


def pending_cash(book: CdsBook, rates: DiscountCurve, timelines: Timelines | None = None) -> Floats:
    """Today's value of cash that is fixed but unpaid: a coupon that has left `mtm`, and an upfront."""
    terms = (timelines or lay_out(book.schedules, rates)).contracts
    pending = np.zeros(len(book))
    if terms["unpaid"].any():
        unpaid, discount = terms["unpaid"][book.contracts], terms["unpaid_discount"][book.contracts]
        # A coupon belongs to those who had stepped in before its accrual ended.
        owed = book.trade_days + 1 < terms["unpaid_end"][book.contracts]
        pending -= book.notionals * book.coupons * unpaid * discount * owed
    today = day_number(rates.today)
    recent = np.flatnonzero((book.upfronts_paid != 0) & (book.trade_days > today - 30))
    if recent.size:
        settlements = rates.cds_calendar.advance_all(book.trade_days[recent], SETTLEMENT_DAYS)
        for day in np.unique(settlements[settlements > today]):
            unsettled = recent[settlements == day]
            pending[unsettled] -= book.upfronts_paid[unsettled] * rates.discount(from_day_number(day))
    return pending


def _matured(timelines: Timelines) -> Flags:
    return np.asarray(timelines.contracts["first"] == timelines.contracts["last"])


def _trades_of(flags: Flags, places: Ints) -> Ints:
    """The trades whose place is flagged. Most often none is."""
    return flags[places].nonzero()[0] if flags.any() else places[:0]


def _blank(values: Floats, unfitted: Ints, matured: Ints) -> Floats:
    if unfitted.size or matured.size:
        values[unfitted], values[matured] = np.nan, 0.0
    return values
