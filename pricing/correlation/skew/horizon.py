"""A portfolio's base tranches at one date: the expected tranche loss ψ(T, K) of O'Kane's equation 19.2."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from pricing.checks import check_date
from pricing.correlation.base_tranche import base_loss, base_loss_slope
from pricing.correlation.losses.methods import Method, as_method
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.quotes import live_strikes
from pricing.correlation.skew.surface import as_strike
from pricing.errors import PricingError


@dataclass(frozen=True)
class Horizon:
    portfolio: Portfolio
    day: date
    method: Method

    def __post_init__(self) -> None:
        check_date("the maturity", self.day)
        as_method(self.method)
        if self.day <= self.portfolio.rates.today:
            raise PricingError(f"the maturity is {self.day}: expected one after {self.portfolio.rates.today}")

    @cached_property
    def ends(self) -> tuple[float, float]:
        """The loss so far, and the most that it can become."""
        return live_strikes(self.portfolio)

    @cached_property
    def expected_loss(self) -> float:
        """What is still to come."""
        return self.loss(1.0, 0.0)

    def is_live(self, strike: float) -> bool:
        """Whether its base tranche depends on correlation."""
        return self.ends[0] < as_strike(strike) < self.ends[1]

    def loss(self, strike: float, correlation: float) -> float:
        """The base tranche's expected loss, less the pool's so far."""
        found = base_loss(self.portfolio, self._times, strike, correlation, method=self.method)
        return float(found[0]) - self.portfolio.loss

    def by_correlation(self, strike: float, correlation: float) -> float:
        return float(base_loss_slope(self.portfolio, self._times, strike, correlation, method=self.method)[0])

    @property
    def _times(self) -> list[float]:
        return [(self.day - self.portfolio.rates.today).days / 365]
