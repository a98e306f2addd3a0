"""The Gaussian and Student-t copulas (O'Kane 2008, sections 14.6.1, 14.6.2 and 15.6)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.copulas.factors import Factors
from pricing.errors import PricingError


@dataclass(frozen=True)
class Copula:
    """Gaussian, or with `dof` degrees of freedom Student-t. `correlation` is a flat one, or `Factors`.

    The Student-t multiplies every name's Gaussian latent variable by one draw of sqrt(dof / chi-square).
    """

    correlation: float | Factors
    dof: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.correlation, Factors):
            check_number("the correlation", self.correlation, 0, 1, "a decimal from 0 to 1, or Factors")
        check_dof(self.dof)

    def factors(self, names: int) -> Factors:
        if not isinstance(self.correlation, Factors):
            return Factors.flat(self.correlation, names)
        if len(self.correlation) != names:
            raise PricingError(f"loadings for {len(self.correlation)} names: expected them for {names}")
        return self.correlation

    def uniforms(self, latent: Floats) -> Floats:
        """A latent variable's distribution function."""
        return np.asarray(ndtr(latent) if self.dof is None else stdtr(self.dof, latent))

    def thresholds(self, probabilities: Floats) -> Floats:
        """The inverse of `uniforms`."""
        if self.dof is None:
            return np.asarray(ndtri(probabilities))
        inside = (probabilities > 0) & (probabilities < 1)
        return np.asarray(np.where(inside, stdtrit(self.dof, probabilities), ndtri(probabilities)))

    def scales(self, paths: int, rng: np.random.Generator) -> Floats:
        """(paths,): what multiplies the Gaussian latent variables."""
        if self.dof is None:
            return np.ones(paths)
        return np.asarray(np.sqrt(self.dof / rng.chisquare(self.dof, paths)))


def check_dof(dof: float | None) -> None:
    if dof is not None:
        check_number("`dof`", dof, 1, math.inf, "1 or more degrees of freedom, or None for the Gaussian")
