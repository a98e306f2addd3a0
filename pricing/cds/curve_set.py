"""Many credit curves on one discount curve, fitted together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from pricing.arrays import Flags, Floats, Records
from pricing.cds.bootstrap import STANDARD_QUOTE, bootstrap, standardise
from pricing.cds.quotes import QuoteTable
from pricing.cds.sensitivities import Hazards, PillarRisk, Pillars, pillar_risk
from pricing.cds.threads import CURVES_PER_THREAD, in_parts
from pricing.cds.timeline import Timelines, lay_out
from pricing.checks import as_choice
from pricing.curves import DiscountCurve
from pricing.dates.tenor import day_number
from pricing.errors import PricingError


class NegativeHazard(StrEnum):
    """What to do with quotes that imply a negative hazard rate."""

    ALLOW = "allow"  # fit them exactly
    FLOOR = "floor"  # use zero, so that the quote is not repriced
    REJECT = "reject"  # fail the curve


class CurveStatus(StrEnum):
    OK = "ok"
    ARBITRAGE = "arbitrage"
    FAILED = "failed"


@dataclass(frozen=True, eq=False)
class _Layout:
    """The pillar contracts on the discount curve, and on the curve that converts quoted spreads."""

    timelines: Timelines
    conversion: Timelines

    @classmethod
    def of(cls, quotes: QuoteTable, rates: DiscountCurve, conversion: DiscountCurve | None) -> "_Layout":
        if conversion and (conversion.today, conversion.currency) != (rates.today, rates.currency):
            raise PricingError(
                f"{conversion} cannot convert quotes for {rates}: the date or currency differs"
            )
        timelines = lay_out(quotes.schedules, rates)
        return cls(timelines, lay_out(quotes.schedules, conversion) if conversion else timelines)


class CurveSet:
    """Credit curves with piecewise constant hazard rates, and knots at the quoted maturities.

    A curve that cannot be fitted has NaN rates and spoils no other: ask `diagnose` why.
    Expired quotes are left out, so a curve's first bucket is its first unexpired quote.
    Quoted spreads convert on `conversion` where there is one, and otherwise on `rates`.
    `hazards` (curves, pillars) takes the result of an earlier fit of the same quotes.
    Up to `threads` share the work on a large set, and on any `BookRisk` of it. No result depends on them.
    """

    def __init__(
        self,
        rates: DiscountCurve,
        quotes: QuoteTable,
        negative_hazard: NegativeHazard = NegativeHazard.ALLOW,
        *,
        conversion: DiscountCurve | None = None,
        hazards: Floats | None = None,
        threads: int = 1,
        _layout: _Layout | None = None,
    ) -> None:
        if not isinstance(threads, int) or threads < 1:
            raise PricingError(f"threads is {threads!r}: expected a whole number, 1 or more")
        self.rates, self.conversion, self.threads = rates, conversion, threads
        self.quotes = quotes = quotes.after(rates.today)
        self.negative_hazard = as_choice("negative_hazard", NegativeHazard, negative_hazard)
        self._layout = _layout or _Layout.of(quotes, rates, conversion)
        knots = (quotes.maturities - day_number(rates.today)) / 365
        if hazards is not None and np.shape(hazards) != knots.shape:
            raise PricingError(f"hazards of shape {np.shape(hazards)}: expected {knots.shape}, as the quotes")
        self.standard: Records = np.zeros(knots.shape, STANDARD_QUOTE)
        fitted = np.empty(knots.shape) if hazards is None else np.array(hazards, float, order="C")
        self.hazards = Hazards(quotes.counts, knots, fitted, quotes.recoveries)
        in_parts(self._fit if hazards is None else self._standardise, len(self), threads, CURVES_PER_THREAD)

    def _standardise(self, part: slice) -> None:
        table = self.quotes
        quotes = table.kinds[part], table.values[part], table.coupons[part], table.recoveries[part]
        standardise(
            self._layout.conversion, table.counts[part], table.contracts[part], *quotes, self.standard[part]
        )

    def _fit(self, part: slice) -> None:
        self._standardise(part)
        table, floor = self.quotes, self.negative_hazard is NegativeHazard.FLOOR
        contracts = (
            self._layout.timelines,
            table.counts[part],
            table.contracts[part],
            self.hazards.knots[part],
        )
        self.hazards.rates[part] = bootstrap(*contracts, self.standard[part], table.recoveries[part], floor)

    def __len__(self) -> int:
        return len(self.quotes.counts)

    @cached_property
    def fitted(self) -> Flags:
        """(curves,): True where every quote has a hazard rate, and none is rejected as negative."""
        return self.sound if self.negative_hazard is NegativeHazard.REJECT else self._solved

    @cached_property
    def sound(self) -> Flags:
        """(curves,): True where the curve is fitted and free of arbitrage."""
        return np.asarray(self._solved & ~np.signbit(self.hazards.rates).any(axis=1))

    @cached_property
    def _solved(self) -> Flags:
        return np.asarray((self.quotes.counts > 0) & ~np.isnan(self.hazards.rates).any(axis=1))

    def diagnose(self, curve: int, tenors: Sequence[str]) -> tuple[CurveStatus, str]:
        """A curve's status, and the reason in terms of its `tenors`."""
        if self.sound[curve]:
            return CurveStatus.OK, ""
        if not self.quotes.counts[curve]:
            return CurveStatus.FAILED, f"no quote matures after {self.rates.today}"
        rates = self.hazards.rates[curve]
        # Expired quotes come first, and have been left out.
        tenors = tenors[len(tenors) - int(self.quotes.counts[curve]) :]
        if not self._solved[curve]:
            pillar = int(np.isnan(rates).argmax())
            given = " after the shorter quotes" if pillar else ""
            recovery = self.quotes.recoveries[curve] * 100
            return (
                CurveStatus.FAILED,
                f"no hazard rate fits {tenors[pillar]}{given}, at {recovery:g}% recovery",
            )
        starts = ["today", *tenors]
        negative = np.flatnonzero(np.signbit(rates)).tolist()
        where = " and ".join(f"from {starts[j]} to {tenors[j]}" for j in negative)
        match self.negative_hazard:
            case NegativeHazard.ALLOW:
                return CurveStatus.ARBITRAGE, f"negative hazard rate {where}"
            case NegativeHazard.FLOOR:
                return CurveStatus.ARBITRAGE, f"negative hazard rate {where}, floored at zero"
            case NegativeHazard.REJECT:
                return CurveStatus.FAILED, f"negative hazard rate {where}, rejected"

    @property
    def quoted_contracts(self) -> Pillars:
        quotes, same_rates = self.quotes, self.conversion is None
        return Pillars(self._layout.timelines, quotes.contracts, quotes.kinds, self.standard, same_rates)

    def pillar_risk(self, *, rate_risk: bool) -> PillarRisk:
        return pillar_risk(self.quoted_contracts, self.hazards, len(self.rates.knots) if rate_risk else 0)

    def widened(self, shift: float | Floats) -> "CurveSet":
        """Refitted with par spreads, and the quoted spreads of all other quotes, moved by `shift`."""
        return self._refitted(self.quotes.as_spreads(self.standard["spread"] + shift))

    def with_recoveries(self, recoveries: Floats) -> "CurveSet":
        """Refitted to the same quotes."""
        return self._refitted(replace(self.quotes, recoveries=recoveries))

    def tomorrow(self) -> "CurveSet":
        """Refitted a day later, to the same quotes at the same maturities."""
        conversion = self.conversion.tomorrow if self.conversion else None
        rates, threads = self.rates.tomorrow, self.threads
        return CurveSet(rates, self.quotes, self.negative_hazard, conversion=conversion, threads=threads)

    def _refitted(self, quotes: QuoteTable) -> "CurveSet":
        return CurveSet(
            self.rates,
            quotes,
            self.negative_hazard,
            conversion=self.conversion,
            threads=self.threads,
            _layout=self._layout,
        )
