"""Default times under a copula, and the mean of a payoff on them (O'Kane 2008, sections 13.5 and 14.7)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_count, check_flag, check_number
from pricing.correlation.copulas.copula import Copula
from pricing.correlation.portfolio import Portfolio
from pricing.errors import PricingError

_BLOCK = 4096
LARGEST_SHIFT = 5.0
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Sampling:
    """How paths are drawn. Equal settings give equal draws, whatever the curves and correlations.

    With `antithetic`, half of the `paths` mirror the other half. `shift` is the mean of the market factor,
    for importance sampling: a negative one makes defaults more common.
    """

    paths: int = 100_000
    seed: int = 0
    _: KW_ONLY
    antithetic: bool = True
    shift: float = 0.0

    def __post_init__(self) -> None:
        check_count("the number of paths", self.paths, 4)
        check_count("the seed", self.seed, 0)
        check_number("the shift", self.shift, -LARGEST_SHIFT, LARGEST_SHIFT, "one from -5 to 5")
        check_flag("`antithetic`", self.antithetic)
        if self.antithetic and self.paths % 2:
            raise PricingError(f"{self.paths} paths: expected an even number, since antithetics are pairs")


DEFAULT_SAMPLING = Sampling()


class Paths(NamedTuple):
    """`times` are (paths, names) in years, and infinite past the horizon. `weights` are likelihood ratios."""

    times: Floats
    weights: Floats


class Means(NamedTuple):
    """Means and their standard errors, in the shape of one path's payoff."""

    mean: Floats
    error: Floats


def default_paths(
    portfolio: Portfolio, copula: Copula, horizon: date, sampling: Sampling = DEFAULT_SAMPLING
) -> Iterator[Paths]:
    """A block at a time, so that memory is bounded. Antithetics are the second half of each block.

    Cumulative hazards are linear between their knots, so inverting them is exact.
    """
    if not (isinstance(copula, Copula) and isinstance(sampling, Sampling)):
        raise PricingError(f"found {copula!r} and {sampling!r}: expected a Copula and a Sampling")
    knots, hazards = cumulative_hazards(portfolio, horizon)
    limits = copula.thresholds(-np.expm1(-hazards[:, -1]))
    for latent, weights in _latent_variables(copula, len(portfolio), sampling):
        times = np.full(latent.shape, np.inf)
        for name, (draws, limit) in enumerate(zip(latent, limits, strict=True)):
            defaults = draws < limit
            with np.errstate(divide="ignore"):
                reached = -np.log1p(-copula.uniforms(draws[defaults]))
            times[name, defaults] = np.interp(reached, hazards[name], knots)
        yield Paths(times.T, weights)


def estimate(
    payoff: Callable[[Floats], Floats],
    portfolio: Portfolio,
    copula: Copula,
    horizon: date,
    sampling: Sampling = DEFAULT_SAMPLING,
) -> Means:
    """`payoff` maps (paths, names) default times to (..., paths). An antithetic pair counts as one sample."""
    blocks = []
    for times, weights in default_paths(portfolio, copula, horizon, sampling):
        values = payoff(times) * weights
        blocks.append(np.add(*np.split(values, 2, axis=-1)) / 2 if sampling.antithetic else values)
    samples = np.concatenate(blocks, axis=-1)
    return Means(samples.mean(axis=-1), samples.std(axis=-1, ddof=1) / math.sqrt(samples.shape[-1]))


def _latent_variables(copula: Copula, names: int, sampling: Sampling) -> Iterator[tuple[Floats, Floats]]:
    """Blocks of (names, paths), with the likelihood ratio exp(m.m / 2 - m.Z) of factors whose mean is m.

    Each kind of draw has its own stream, so that the two copulas share their Gaussian variables.
    """
    model = copula.factors(names)
    common, own, mixing = np.random.default_rng(sampling.seed).spawn(3)
    mean, draws = sampling.shift * model.market, sampling.paths // (2 if sampling.antithetic else 1)
    for start in range(0, draws, _BLOCK):
        size = min(_BLOCK, draws - start)
        factors, noise = common.standard_normal((len(mean), size)), own.standard_normal((names, size))
        scales = copula.scales(size, mixing)
        if sampling.antithetic:
            factors, noise = np.hstack([factors, -factors]), np.hstack([noise, -noise])
            scales = np.tile(scales, 2)
        factors += mean[:, None]
        latent = (model.loadings @ factors + model.residuals[:, None] * noise) * scales
        yield latent, np.exp(mean @ mean / 2 - mean @ factors)


def cumulative_hazards(portfolio: Portfolio, horizon: date) -> tuple[Floats, Floats]:
    """Every time at which a hazard rate can change, and (names, times) of its integral."""
    end, today = portfolio.rates.years_to(horizon), portfolio.rates.today
    changes = [(day - today).days / 365 for day, _ in portfolio.multipliers]
    knots = portfolio.curves.hazards.knots[portfolio.curves.quotes.present]
    times = np.unique(np.clip([0.0, end, *changes, *knots], 0.0, end))
    hazards = portfolio.cumulative_hazards(times)
    for name, step in np.argwhere(np.diff(hazards) < -_ROUNDING)[:1]:
        raise PricingError(
            f"constituent {name} has a negative hazard rate {times[step]:.2f} years from now, "
            "so it has no default times"
        )
    return times, hazards
