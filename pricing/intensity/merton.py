"""Merton's structural model (O'Kane 2008, section 3.4)."""

import math
from dataclasses import dataclass

from scipy.special import log_ndtr, ndtr

from pricing.checks import check_number, check_positive
from pricing.roots import solve


@dataclass(frozen=True)
class Merton:
    """A firm whose lognormal `assets` must cover one debt of `face` in `years`. `rate` is continuous."""

    assets: float
    volatility: float
    face: float
    years: float
    rate: float

    def __post_init__(self) -> None:
        for what in ("assets", "face"):
            check_positive(f"the {what}", getattr(self, what), expected="a positive amount")
        check_positive("the volatility", self.volatility, 10, "a positive decimal, such as 0.2 for 20%")
        check_positive("the years", self.years, 200, "a positive time")
        check_number("the rate", self.rate, -1, 1, "a decimal, such as 0.05 for 5%")

    @classmethod
    def from_equity(
        cls, equity: float, volatility: float, face: float, years: float, rate: float
    ) -> "Merton":
        """The firm that has this value and volatility of equity: equations 3.1 and 3.4."""
        riskless = cls(equity, volatility, face, years, rate)._riskless
        failure = f"no firm has equity of {equity:g} at {volatility:g} volatility"

        def firm(sigma: float) -> "Merton":
            # Equity is worth less than the assets, and more than the assets less the debt's face.
            bounds = equity / 2, 2 * (equity + riskless)
            assets = solve(lambda a: cls(a, sigma, face, years, rate).equity, equity, *bounds, failure)
            return cls(assets, sigma, face, years, rate)

        lowest = volatility * equity / (equity + riskless) / 2
        return firm(
            solve(lambda s: firm(s).equity_volatility, volatility, lowest, min(2 * volatility, 10), failure)
        )

    @property
    def distance_to_default(self) -> float:
        """d2: in standard deviations, under the pricing measure."""
        return math.log(self.assets / self._riskless) / self._deviation - self._deviation / 2

    @property
    def survival(self) -> float:
        return float(ndtr(self.distance_to_default))

    @property
    def equity(self) -> float:
        """Equation 3.1."""
        return float(self.assets * ndtr(self._d1) - self._riskless * self.survival)

    @property
    def debt(self) -> float:
        """Equation 3.2."""
        return float(self._riskless * self.survival + self.assets * ndtr(-self._d1))

    @property
    def recovery(self) -> float:
        """The expected share of the face in a default. Logarithms keep it defined for the safest firm."""
        tails = log_ndtr(-self._d1) - log_ndtr(-self.distance_to_default)
        return self.assets / self._riskless * math.exp(tails)

    @property
    def spread(self) -> float:
        """The debt's continuous yield over `rate`."""
        loss = float(ndtr(-self.distance_to_default)) * (1 - self.recovery)
        return -(math.log1p(-loss) if loss < 0.5 else math.log(self.debt / self._riskless)) / self.years

    @property
    def equity_volatility(self) -> float:
        """Equation 3.4."""
        leverage = (
            math.exp(log_ndtr(self.distance_to_default) - log_ndtr(self._d1)) * self._riskless / self.assets
        )
        return self.volatility / (1 - leverage)

    @property
    def _riskless(self) -> float:
        return self.face * math.exp(-self.rate * self.years)

    @property
    def _deviation(self) -> float:
        return self.volatility * math.sqrt(self.years)

    @property
    def _d1(self) -> float:
        return self.distance_to_default + self._deviation
