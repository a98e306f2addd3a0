"""Intensities stripped from running CDS quotes, under each payoff of Brigo's lecture (its Tables 2 to 15)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from functools import cached_property

import numpy as np

from pricing.arrays import Floats
from pricing.cds.batch import CurveBatch
from pricing.checks import as_choice, check_date, check_number, check_spread
from pricing.curves import DiscountCurve
from pricing.errors import CalibrationError, PricingError
from pricing.market_models.running import Payoff, RunningCds
from pricing.roots import solve

_WIDTHS = [0.02 * 4.0**n for n in range(7)]
"""An intensity is sought ever further from the credit triangle's."""


class IntensityShape(StrEnum):
    """Between two maturities. Either is flat up to the first and after the last."""

    CONSTANT = "constant"
    LINEAR = "linear"


@dataclass(frozen=True, eq=False)
class IntensityCurve:
    """`intensities` holds the rate on reaching each maturity, per 365-day year.

    Quotes that need a negative one are fitted all the same: `arbitrage` is true, and `reason` says where.
    """

    rates: DiscountCurve
    recovery: float
    shape: IntensityShape
    intensities: dict[date, float]

    def __post_init__(self) -> None:
        check_number("the recovery", self.recovery, 0, math.nextafter(1, 0), "a decimal from 0 to below 1")
        object.__setattr__(self, "shape", as_choice("the shape", IntensityShape, self.shape))
        for day, intensity in self.intensities.items():
            check_date("a maturity", day)
            check_number(f"the intensity on {day}", intensity)
        object.__setattr__(self, "intensities", dict(sorted(self.intensities.items())))

    @classmethod
    def fit(
        cls,
        rates: DiscountCurve,
        spreads: Mapping[date, float],
        recovery: float = 0.4,
        *,
        payoff: Payoff | str = Payoff.POSTPONED,
        shape: IntensityShape | str = IntensityShape.CONSTANT,
    ) -> "IntensityCurve":
        """From par spreads by maturity, shortest first. Raises `CalibrationError` where one has no fit."""
        if not spreads:
            raise PricingError("there are no quotes: expected a par spread for one maturity or more")
        for maturity, spread in spreads.items():
            check_date("a maturity", maturity)
            check_spread(f"the spread to {maturity}", spread)
        curve = cls(rates, recovery, as_choice("the shape", IntensityShape, shape), {})
        for maturity, spread in sorted(spreads.items()):
            curve = curve._fitted_to(RunningCds(maturity, as_choice("the payoff", Payoff, payoff)), spread)
        return curve

    @property
    def arbitrage(self) -> bool:
        return bool(self.reason)

    @property
    def reason(self) -> str:
        negative = [f"{rate:.3%} on {day}" for day, rate in self.intensities.items() if rate < -1e-14]
        return f"the intensity is negative: {', '.join(negative)}" if negative else ""

    def survival(self, day: date) -> float:
        """Where the intensity is negative it rises, and it can pass 1."""
        return math.exp(-self.exposure(np.array([self.rates.years_to(day)]))[0, 0])

    def interest(self, years: Floats) -> Floats:
        """(1, times): the integral of the forward rate up to each of `years`."""
        return CurveBatch.of(self.rates).interest(years)

    def exposure(self, years: Floats) -> Floats:
        """(1, times): the integral of the intensity up to each of `years`."""
        starts, before, first, slopes = self._segments
        segment = np.searchsorted(starts, years, side="right") - 1
        elapsed = years - starts[segment]
        return np.asarray(before[segment] + (first[segment] + slopes[segment] * elapsed / 2) * elapsed)[None]

    @cached_property
    def _segments(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Each one's start, the exposure and the intensity there, and its slope. The last has no end."""
        starts = np.array([0.0, *map(self.rates.years_to, self.intensities)])
        last, lengths = np.array([*self.intensities.values()]), np.diff(starts)
        first = np.append(last[0], last[:-1]) if self.shape is IntensityShape.LINEAR else last
        before = np.append(0.0, np.cumsum((first + last) / 2 * lengths))
        return starts, before, np.append(first, last[-1]), np.append((last - first) / lengths, 0.0)

    def _fitted_to(self, cds: RunningCds, spread: float) -> "IntensityCurve":
        end = cds.dates(self.rates)[-1]
        if end in self.intensities:
            raise CalibrationError(f"two quotes end on {end}, once holidays are skipped: expected one")

        def extended(intensity: float) -> IntensityCurve:
            return replace(self, intensities=self.intensities | {end: intensity})

        def value(intensity: float) -> float:
            with np.errstate(all="ignore"):
                return float(cds.values(extended(intensity), spread)[0])

        guess = spread / (1 - self.recovery)
        low = next((guess - by for by in _WIDTHS if value(guess - by) <= 0), guess)
        high = next((guess + by for by in _WIDTHS if value(guess + by) >= 0), guess)
        failure = (
            f"no {self.shape} intensity fits {spread * 1e4:g} bp to {cds.maturity} under the {cds.payoff} "
            "payoff, after the shorter quotes"
        )
        return extended(solve(value, 0.0, low, high, failure))
