"""Where a base correlation surface implies no distribution of loss (O'Kane 2008, sections 19.5 and 20.4).

A thin tranche's expected loss, as a share of its width, is the chance that the pool's loss passes it. So it
must lie from 0 to 1, never rise with the strike (equation 19.3), and never fall with the maturity (19.5).
"""

from collections.abc import Iterator
from datetime import date
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.losses.methods import Method
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.horizon import Horizon
from pricing.correlation.skew.surface import BaseCorrelation, as_strike
from pricing.errors import PricingError

_NOISE = 1e-5  # of a tranche's width
_THINNEST = 1e-4


class Breach(StrEnum):
    NEGATIVE_LOSS = "negative_loss"
    EXCESS_LOSS = "excess_loss"
    SENIORITY = "seniority"
    CALENDAR = "calendar"


class Finding(NamedTuple):
    """`size` is the worst breach between the strikes, in expected loss as a share of a tranche's width.

    One `at_points` shows in the tranches between the surface's own points, so no interpolation can cure it.
    """

    breach: Breach
    attach: float
    detach: float
    size: float
    at_points: bool
    reason: str


def tranchelet_losses(
    portfolio: Portfolio,
    surface: BaseCorrelation,
    maturity: date,
    strikes: ArrayLike,
    *,
    method: Method = "recursion",
) -> Floats:
    """The expected loss by `maturity` between each two of the rising `strikes`, as a share of the width."""
    horizon, edges = Horizon(portfolio, maturity, method), np.asarray(strikes, float)
    if not (edges.ndim == 1 and edges.size > 1 and (np.diff(edges) > 0).all()):
        raise PricingError(f"the strikes are {strikes!r}: expected two or more, rising")
    losses = [horizon.loss(strike, surface.correlation(maturity, strike)) for strike in edges.tolist()]
    return np.diff(losses) / np.diff(edges)


def arbitrage(
    portfolio: Portfolio,
    surface: BaseCorrelation,
    maturity: date,
    *,
    width: float | None = 0.01,
    method: Method = "recursion",
) -> tuple[Finding, ...]:
    """First between the surface's points, then in tranchelets of `width`, unless that is None.

    The calendar check is against the surface's maturity before this one. Strikes that rest on a failed quote
    are left out.
    """
    if width is not None:
        check_number("the width", width, 1e-3, 1, "a share of the pool from 0.001 to 1, or None")
    horizon = Horizon(portfolio, maturity, method)
    points = surface.strikes(maturity)
    findings = list(_findings(horizon, surface, points, at_points=True))
    if width is not None and len(points) > 1:
        # Beyond the last point the correlation is flat, so one tranchelet there is enough.
        grid = np.arange(0, points[-1] + 1.5 * width, width)
        apart = grid[np.abs(grid[:, None] - points).min(axis=1) > _THINNEST]
        findings += _findings(horizon, surface, [*points, *map(as_strike, apart)], at_points=False)
    return tuple(findings)


def _findings(
    horizon: Horizon, surface: BaseCorrelation, strikes: list[float], at_points: bool
) -> Iterator[Finding]:
    portfolio, maturity, (lowest, highest) = horizon.portfolio, horizon.day, horizon.ends
    inner = [each for each in strikes if lowest + _THINNEST < each < highest - _THINNEST]
    if not (inner := _sound(surface, maturity, sorted(inner))):
        return
    edges = [lowest, *inner, highest]
    losses = tranchelet_losses(portfolio, surface, maturity, edges, method=horizon.method)
    breaches = [
        (Breach.NEGATIVE_LOSS, edges, -losses, "is below zero"),
        (Breach.EXCESS_LOSS, edges, losses - 1, "is above the notional"),
        (Breach.SENIORITY, edges, np.diff(losses), "rises with seniority"),
    ]
    if earlier := max(
        (day for day in surface.maturities if portfolio.rates.today < day < maturity), default=None
    ):
        shared = [lowest, *_sound(surface, earlier, inner), highest]
        before, after = (
            tranchelet_losses(portfolio, surface, day, shared, method=horizon.method)
            for day in (earlier, maturity)
        )
        breaches.append((Breach.CALENDAR, shared, before - after, f"is less than by {earlier}"))
    for breach, cuts, sizes, fault in breaches:
        for attach, detach, size in _runs(cuts, sizes):
            reason = (
                f"from {attach * 100:.6g}% to {detach * 100:.6g}%, the expected loss of "
                f"{'tranches between the points' if at_points else 'tranchelets'} by {maturity} {fault}, "
                f"by up to {size * 100:.3g}% of notional"
            )
            yield Finding(breach, attach, detach, size, at_points, reason)


def _sound(surface: BaseCorrelation, maturity: date, strikes: list[float]) -> list[float]:
    return [each for each in strikes if not any(c.fatal for c in surface.caveats_at(maturity, each, each))]


def _runs(edges: list[float], sizes: Floats) -> Iterator[tuple[float, float, float]]:
    """The ends and worst size of each run of breaches. A size is for one tranche, or for two neighbours."""
    span = len(edges) - len(sizes)
    for is_breach, run in groupby(range(len(sizes)), lambda place: sizes[place] > _NOISE):
        if is_breach:
            places = list(run)
            yield edges[places[0]], edges[places[-1] + span], float(sizes[places].max())
