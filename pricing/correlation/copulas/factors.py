"""Gaussian latent variables with any number of factors (O'Kane 2008, sections 13.2 to 13.7 and 14.10).

Name i has A_i = sum_f b_if Z_f + sqrt(1 - sum_f b_if^2) e_i, with Z and e independent standard normals. It
has defaulted once its threshold, the normal quantile of its default probability, has risen past A_i.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.special import ndtr, ndtri

from pricing.arrays import Floats
from pricing.checks import as_numbers, as_probabilities, check_between, check_count
from pricing.errors import CalibrationError, PricingError

_ROUNDING = 1e-10
_FITTED_GRADIENT = 1e-6


def thresholds(probabilities: ArrayLike) -> Floats:
    """C = N^-1(P), for default probabilities of any shape."""
    return np.asarray(ndtri(as_probabilities("the probabilities", probabilities)))


@dataclass(frozen=True, eq=False, init=False)
class Factors:
    """`loadings` are (names, factors). One for each name makes a model with one factor."""

    loadings: Floats

    def __init__(self, loadings: ArrayLike) -> None:
        given = as_numbers("the loadings", loadings)
        if given.ndim not in (1, 2) or not given.size:
            raise PricingError(f"loadings of shape {given.shape}: expected (names,) or (names, factors)")
        given = given.reshape(len(given), -1)
        for name, share in enumerate(np.square(given).sum(axis=1)):
            if share > 1 + _ROUNDING:
                raise PricingError(f"name {name}'s squared loadings add up to {share:g}: expected at most 1")
        given.flags.writeable = False
        object.__setattr__(self, "loadings", given)

    @classmethod
    def flat(cls, correlation: float, names: int) -> "Factors":
        """One factor, and the same correlation between every two names."""
        check_between("the correlation", correlation, 0, 1)
        check_count("the number of names", names)
        return cls(np.full(names, np.sqrt(correlation)))

    @classmethod
    def of_matrix(cls, matrix: ArrayLike) -> "Factors":
        """Exactly this correlation matrix, with a factor for each name.

        The loadings are its symmetric square root. Unlike Cholesky's, that exists where it is singular too.
        """
        values, vectors = np.linalg.eigh(_as_matrix(matrix))
        if values[0] < -_ROUNDING:
            raise PricingError(
                f"the correlation matrix has an eigenvalue of {values[0]:.3g}: expected none below zero. "
                "`Factors.fit` finds a valid one near it"
            )
        return cls(_at_most_unit((vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T))

    @classmethod
    def fit(cls, matrix: ArrayLike, factors: int = 1) -> "Factors":
        """A least-squares fit off the diagonal (section 13.7), from the principal components.

        The matrix need not be positive semi-definite. The largest factor comes first, and each has a positive
        sum of loadings.
        """
        target = _as_matrix(matrix)
        check_count("the number of factors", factors, most=len(target))
        values, vectors = (part[..., ::-1][..., :factors] for part in np.linalg.eigh(target))
        # A factor that started at zero would stay there.
        fitted = _least_squares(target, vectors * np.sqrt(np.maximum(values, 1e-4)))
        left, sizes, _ = np.linalg.svd(fitted, full_matrices=False)
        return cls(_at_most_unit(left * sizes * np.where(left.sum(axis=0) < 0, -1, 1)))

    def __len__(self) -> int:
        return len(self.loadings)

    @property
    def residuals(self) -> Floats:
        """(names,): the weight of each one's own variable."""
        variances = 1 - np.square(self.loadings).sum(axis=1)
        return np.sqrt(np.where(variances > _ROUNDING, variances, 0.0))

    @property
    def matrix(self) -> Floats:
        """(names, names): the correlations of the latent variables."""
        return np.where(np.eye(len(self), dtype=bool), 1.0, np.clip(self.loadings @ self.loadings.T, -1, 1))

    @property
    def market(self) -> Floats:
        """(factors,): the unit direction in which the latent variables' sum rises fastest, or zero."""
        total = self.loadings.sum(axis=0)
        length = np.linalg.norm(total)
        return np.asarray(total / length if length > _ROUNDING else 0 * total)

    def conditional_probabilities(self, probabilities: ArrayLike, factors: ArrayLike) -> Floats:
        """(..., names): N((C - b.Z) / residual), for (names,) probabilities and Z of shape (..., factors)."""
        levels, states = thresholds(probabilities), np.atleast_1d(as_numbers("the factors", factors))
        if (*levels.shape, states.shape[-1]) != self.loadings.shape:
            raise PricingError(
                f"probabilities of shape {levels.shape} and factors of shape {states.shape}: "
                f"expected ({len(self)},) and (..., {self.loadings.shape[1]})"
            )
        gaps, residuals = levels - states @ self.loadings.T, self.residuals
        return np.where(residuals > 0, ndtr(gaps / np.where(residuals > 0, residuals, 1.0)), gaps >= 0)


def _as_matrix(matrix: ArrayLike) -> Floats:
    given = as_numbers("the correlations", matrix)
    if given.ndim != 2 or given.shape[0] != given.shape[1] or not given.size:
        raise PricingError(f"a correlation matrix of shape {given.shape}: expected a square one")
    for excess, expected in (
        (np.diag(np.abs(np.diag(given) - 1)), "1 on the diagonal"),
        (np.abs(given) - 1, "a decimal from -1 to 1"),
        (np.abs(given - given.T), "a symmetric matrix"),
    ):
        if excess.max() > _ROUNDING:
            row, column = np.unravel_index(excess.argmax(), excess.shape)
            raise PricingError(
                f"correlation ({row}, {column}) is {given[row, column]:g}: expected {expected}"
            )
    return given


def _at_most_unit(loadings: Floats) -> Floats:
    return np.asarray(loadings / np.maximum(np.linalg.norm(loadings, axis=1, keepdims=True), 1.0))


def _least_squares(target: Floats, start: Floats) -> Floats:
    """Each row is x sin|x| / |x| for a free x, which keeps it in the unit ball with no constraint."""

    def loadings(free: Floats) -> Floats:
        return np.asarray(free * np.sinc(np.linalg.norm(free, axis=1, keepdims=True) / np.pi))

    def distance(flat: Floats) -> tuple[float, Floats]:
        free = flat.reshape(start.shape)
        lengths = np.maximum(np.linalg.norm(free, axis=1, keepdims=True), _ROUNDING)
        rows, units = loadings(free), free / lengths
        gaps = (rows @ rows.T - target) * (1 - np.eye(len(target)))
        by_row = gaps @ rows
        radial = units * (by_row * units).sum(axis=1, keepdims=True)
        by_free = radial * np.cos(lengths) + (by_row - radial) * np.sinc(lengths / np.pi)
        return np.square(gaps).sum() / 4, by_free.ravel()

    options = {"ftol": 0.0, "gtol": 1e-12, "maxiter": 10_000}
    found = minimize(distance, start.ravel(), jac=True, method="L-BFGS-B", options=options)
    if not np.abs(found.jac).max() < _FITTED_GRADIENT * len(target):
        raise CalibrationError(f"the fit of {start.shape[1]} factors to the matrix did not settle")
    return loadings(found.x.reshape(start.shape))
