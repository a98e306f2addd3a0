"""Correlated Gaussian short rate and hazard rate (O'Kane 2008, section 3.8)."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.checks import check_between, check_count, check_generator, check_number
from pricing.intensity.cox import CoxPaths

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class GaussianModel:
    """Each rate is a Brownian motion, with the drift that fits its curve. Either may turn negative.

    Volatilities are absolute: 0.01 is 100 bp a year.
    """

    rate_volatility: float
    hazard_volatility: float
    correlation: float

    def __post_init__(self) -> None:
        for what, value in (("rate", self.rate_volatility), ("hazard", self.hazard_volatility)):
            check_number(f"the {what} volatility", value, 0, 0.1, "a decimal, such as 0.01 for 100 bp")
        check_between("the correlation", self.correlation, -1, 1)

    def multiplier(self, years: float) -> float:
        """What correlation does to a risky zero coupon bond: exp(rho sigma_r sigma_h T^3 / 3)."""
        check_number("the years", years, 0, 50, "a time from 0 to 50")
        return math.exp(self.correlation * self.rate_volatility * self.hazard_volatility * years**3 / 3)

    def risky_discount(self, credit: CreditCurve, day: date) -> float:
        """The value of one unit on `day`, lost in a default. The curve's survival is taken as the model's."""
        rates = credit.rates
        return rates.discount(day) * credit.survival(day) * self.multiplier(rates.years_to(day))

    def paid_at_default(self, credit: CreditCurve, until: date) -> float:
        """The value of one unit at a default by `until`: the expectation of section 3.7.2, in this model.

        It is the integral of Z Q multiplier (h - rho sigma_r sigma_h t^2 / 2), where h is the curve's hazard
        rate. Both curves are flat within a day, so three Gauss nodes a day are exact to rounding.
        """
        days = np.arange(self._days_to(credit, until) + 1)
        interest, exposure = _integrals(credit, days)
        total, part = interest + exposure, (1 + _NODES[:, None]) / 2
        years = (days[:-1] + part) / 365
        covariance = self.correlation * self.rate_volatility * self.hazard_volatility
        surviving = np.exp(covariance * years**3 / 3 - total[:-1] - part * np.diff(total))
        density = surviving * (365 * np.diff(exposure) - covariance * years**2 / 2)
        return float((_WEIGHTS / 2 @ density).sum() / 365)

    def simulate(
        self, credit: CreditCurve, until: date, paths: int, rng: np.random.Generator, *, steps: int = 60
    ) -> CoxPaths:
        """Paths that fit both curves. The integrals are drawn exactly, at up to `steps` whole days."""
        check_count("the number of paths", paths, 2)
        check_count("the number of steps", steps)
        check_generator(rng)
        days = np.unique(np.linspace(0, self._days_to(credit, until), steps + 1).round().astype(np.int64))
        years, (interest, exposure) = days / 365, _integrals(credit, days)
        first, other = (_integrated_brownian(years, paths, rng) for _ in range(2))
        second = self.correlation * first + math.sqrt(1 - self.correlation**2) * other
        return CoxPaths(
            years,
            interest + self.rate_volatility**2 * years**3 / 6 + self.rate_volatility * first,
            exposure + self.hazard_volatility**2 * years**3 / 6 + self.hazard_volatility * second,
        )

    @staticmethod
    def _days_to(credit: CreditCurve, until: date) -> int:
        check_number("the years", credit.rates.years_to(until), 0, 50, "a time from 0 to 50")
        return (until - credit.today).days


def _integrals(credit: CreditCurve, days: Ints) -> tuple[Floats, Floats]:
    """Of the curve's forward rates, and of its hazard rates, up to each of `days` from today."""
    batch = CurveBatch.of(credit)
    return batch.interest(days / 365)[0], batch.exposure(days / 365)[0]


def _integrated_brownian(years: Floats, paths: int, rng: np.random.Generator) -> Floats:
    """(paths, times). A step adds the trapezium under its ends, and the area of the bridge between them."""
    lengths = np.diff(years)
    moves, bridges = rng.standard_normal((2, paths, len(lengths))) * np.sqrt(lengths)
    areas = (np.cumsum(moves, axis=1) - moves / 2 + bridges / math.sqrt(12)) * lengths
    return np.pad(np.cumsum(areas, axis=1), ((0, 0), (1, 0)))
