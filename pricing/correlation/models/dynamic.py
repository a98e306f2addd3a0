"""What the bottom-up models of O'Kane's chapter 23 share: default times, and prices found date by date."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from datetime import date

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.write_down import WriteDown

_STRIKES = 0.03, 0.07, 0.15, 0.30
_NOISE = 1e-4  # of a tranche's notional


@dataclass(frozen=True)
class DynamicModel(FactorModel):
    @abstractmethod
    def default_times(
        self, portfolio: Portfolio, until: date, paths: int, rng: np.random.Generator, *, steps: int = ...
    ) -> Floats:
        """(paths, names), in years, and infinite past the horizon."""

    def doubts(self, portfolio: Portfolio, until: date) -> list[str]:
        """On steeply inverted curves the names' loadings fall, and no one process joins the dates."""
        if until <= portfolio.rates.today:
            return []
        years, losses = portfolio.rates.years_to(until), WriteDown.by_losses(portfolio)
        times, strikes = np.linspace(0, years, math.ceil(years) + 1), np.array([0.0, *_STRIKES])
        capped = [self.capped(losses, times, strike) for strike in strikes[::-1].tolist()][::-1]
        shares = np.diff(capped, axis=0) / np.diff(strikes)[:, None]
        falls = (np.maximum.accumulate(shares, axis=1) - shares).max(axis=1)
        if falls[worst := int(falls.argmax())] <= _NOISE:
            return []
        return [
            f"under the {self.NAME} model, the expected loss of the {strikes[worst] * 100:g}-"
            f"{strikes[worst + 1] * 100:g}% tranche falls with time, by {falls[worst]:.2%} of its notional: "
            "the names' curves are too inverted for it"
        ]
