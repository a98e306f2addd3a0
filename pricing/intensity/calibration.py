"""Choosing a process for a credit curve (Brigo's lecture; Brigo and El-Bachir 2006, section 6).

The shift fits the curve whatever the process is. These criteria leave the shift as little to do as they can.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.checks import as_choice, check_flag, check_number
from pricing.errors import CalibrationError, PricingError
from pricing.intensity.cir import JUMPS, Cir
from pricing.intensity.fitting import BOUNDS, HazardSteps, ProcessFit, held_parameters, notes_on_bounds
from pricing.intensity.shifted import ShiftedCir
from pricing.intensity.spreads import par_spread_on

_STARTS = (
    {"y0": 0.5, "kappa": 0.3, "mu": 0.3, "nu": 0.3, "jump_rate": 0.5, "jump_mean": 0.1},
    {"y0": 0.1, "kappa": 0.05, "mu": 0.2, "nu": 0.1, "jump_rate": 0.1, "jump_mean": 0.1},
    {"y0": 1.0, "kappa": 1.5, "mu": 0.8, "nu": 1.0, "jump_rate": 2.0, "jump_mean": 0.2},
)
"""In the units of `_Space`."""
_TOLERANCE = 1e-9
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)

_Measure = Callable[[Cir], Floats]


class Criterion(StrEnum):
    """What is least.

    `smallest_shift`: the integral of the squared shift, which may not be negative (the lecture).
    `shifted`: the squared relative errors in the process's own par spreads, under that constraint (26).
    `homogeneous`: the same errors, with none in the hedges' spreads and no constraint on the shift (27).
    """

    SMALLEST_SHIFT = "smallest_shift"
    SHIFTED = "shifted"
    HOMOGENEOUS = "homogeneous"


@dataclass(frozen=True, eq=False)
class CurveFit(ProcessFit):
    """`shift_size` is the root mean square of the shift, up to `until` years.

    `spread_errors` are the par spreads of the process with no shift, less the market's.
    """

    shift_size: float
    spread_errors: dict[str, float]


def fit_to_curve(
    credit: CreditCurve,
    *,
    criterion: Criterion = Criterion.SMALLEST_SHIFT,
    held: Mapping[str, float] | None = None,
    jumps: bool = False,
    feller: bool = False,
    hedges: Iterable[str] = (),
    until: float | None = None,
) -> CurveFit:
    """The best of a search from fixed starting points, up to `until` years or the last quote.

    There are jumps with `jumps`, or where `held` gives either of their parameters a positive value.
    Where the shift has to be negative, the fit is made without that constraint, and `doubts` says so.
    """
    criterion = as_choice("the criterion", Criterion, criterion)
    check_flag("`feller`", feller)
    target = _Target(credit, _horizon(credit, until))
    space = _Space(held_parameters(held or {}, jumps), target.level)
    errors = target.scaled_shifts if criterion is Criterion.SMALLEST_SHIFT else target.relative_errors
    zero = _hedge_errors(target, criterion, list(hedges))
    floors: list[_Measure] = [space.feller_margin] if feller else []
    found, notes = None, []
    if criterion is not Criterion.HOMOGENEOUS:
        found = _search(space, errors, [target.shift_margins, *floors], zero)
        if found is None:
            notes.append("no parameters were found that keep the shift from being negative")
    found = found or _search(space, errors, floors, zero)
    if found is None:
        wanted = ["meet the Feller condition"] * feller + ["match the hedges' spreads"] * len(zero)
        raise CalibrationError(f"found no parameters that {' and '.join(wanted)}, with {space.held} held")
    process = found.process
    if not found.settled:
        notes.append("the search had not settled, so there may be a better fit")
    size = target.level * float(np.linalg.norm(target.scaled_shifts(process)))
    gaps = dict(zip(target.tenors, (target.spreads(process) - target.market).tolist(), strict=True))
    return CurveFit(ShiftedCir(process, credit), target.until, (*notes, *space.notes(process)), size, gaps)


class _Target:
    """A curve up to a horizon, and how far a process is from it."""

    def __init__(self, credit: CreditCurve, until: float) -> None:
        self.batch, self.until = CurveBatch.of(credit), until
        self.edges, self.hazards, self.level = HazardSteps.of(self.batch, until)
        pillars = credit.pillars[: len(self.hazards)]
        self.tenors, self.schedules = [each.tenor for each in pillars], [each.schedule for each in pillars]
        # The optimiser asks for the objective and for the hedges' constraint at the same points.
        self.spreads = lru_cache(16)(self._spreads)

    @cached_property
    def market(self) -> Floats:
        return np.array([par_spread_on(self.batch, schedule) for schedule in self.schedules])

    def scaled_shifts(self, process: Cir) -> Floats:
        """Their squares add up to the mean squared shift, in units of `level`."""
        half = np.diff(self.edges)[:, None] / 2
        shifts = self.hazards[:, None] - process.hazard(self.edges[:-1, None] + half * (1 + _NODES))
        return np.asarray(np.sqrt(half * _WEIGHTS / self.until) * shifts / self.level).ravel()

    def shift_margins(self, process: Cir) -> Floats:
        """Each segment's lowest shift. Its two ends come too, because the lowest jumps between them."""
        ends = process.hazard(self.edges)
        highest = np.array([process.highest_hazard(self.edges), ends[:-1], ends[1:]])
        return np.asarray((self.hazards - highest) / self.level).ravel()

    def relative_errors(self, process: Cir) -> Floats:
        """Equation 25."""
        if not (self.market > 0).all():
            raise CalibrationError(f"the par spreads are {self.market}: a relative error needs positive ones")
        return np.asarray(1 - self.spreads(process) / self.market)

    def _spreads(self, process: Cir) -> Floats:
        """By ISDA's legs, on the process's own survival at every week and every maturity."""
        maturities = np.rint(365 * self.batch.knots[: len(self.schedules)])
        years = np.union1d(np.arange(0, maturities[-1], 7), maturities) / 365
        hazards = np.diff(-process.log_survival(years)) / np.diff(years)
        own = replace(self.batch, knots=years[1:], hazards=hazards[None])
        legs = [own.legs(schedule) for schedule in self.schedules]
        return np.array([(1 - own.recovery) * each.protection[0] / each.annuity[0] for each in legs])


class _Space:
    """The free parameters, in units that put them near 1. `nu` is squared, or it has no slope at zero.

    A curve sees mainly kappa mu and jump_rate jump_mean. Each product stands in for its second factor where
    both are free, or the search would creep along a curved valley.
    """

    def __init__(self, held: dict[str, float], level: float) -> None:
        self.held, self.level = held, level
        self.free = [name for name in BOUNDS if name not in held]
        self.products = [pair for pair in (("kappa", "mu"), JUMPS) if set(pair) <= set(self.free)]
        self.units = np.array([1.0 if name in ("kappa", "jump_rate") else level for name in self.free])
        low, high = ({name: BOUNDS[name][side] for name in self.free} for side in (0, 1))
        for rate, size in self.products:
            high[size] *= high[rate]
        if "nu" in high:
            high["nu"] **= 2
        self.bounds = np.array([list(low.values()), list(high.values())]) / self.units

    def starts(self) -> list[Floats]:
        return [np.clip([start[name] for name in self.free], *self.bounds) for start in _STARTS]

    def process(self, point: Floats) -> Cir:
        values = dict(zip(self.free, (np.clip(point, *self.bounds) * self.units).tolist(), strict=True))
        for rate, size in self.products:
            values[size] /= values[rate]
        if "nu" in values:
            values["nu"] **= 0.5
        return Cir(**self.held, **{name: min(value, BOUNDS[name][1]) for name, value in values.items()})

    def feller_margin(self, process: Cir) -> Floats:
        """Less twice the search's tolerance, so that an accepted fit truly meets the condition."""
        spare = 2 * _TOLERANCE if process.nu or "nu" in self.free else 0.0
        return np.array([(2 * process.kappa * process.mu - process.nu**2) / self.level - spare])

    def notes(self, process: Cir) -> list[str]:
        notes = notes_on_bounds(process, self.free, 1e-6)
        if loose := [name for name in self.free if name == "nu" or name in JUMPS]:
            notes.append(f"a curve says little about {' and '.join(loose)}, on which options depend")
        return notes


class _Found(NamedTuple):
    process: Cir
    settled: bool


def _search(space: _Space, errors: _Measure, floors: list[_Measure], zero: list[_Measure]) -> _Found | None:
    """The process with the least squared `errors`, no `floors` below 0 and all of `zero` at it, if any."""

    def cost(process: Cir) -> float:
        return float(np.square(errors(process)).sum())

    def allowed(process: Cir) -> bool:
        above = all(floor(process).min() >= -_TOLERANCE for floor in floors)
        return above and all(np.abs(gap(process)).max() <= _TOLERANCE for gap in zero)

    def descend(start: Floats) -> _Found:
        constraints = [
            {"type": kind, "fun": lambda point, measure=measure: measure(space.process(point))}
            for kind, measures in (("ineq", floors), ("eq", zero))
            for measure in measures
        ]
        found = minimize(
            lambda point: cost(space.process(point)),
            start,
            method="SLSQP",
            bounds=space.bounds.T,
            constraints=constraints,
            options={"ftol": 1e-12, "maxiter": 200},
        )
        return _Found(space.process(found.x), bool(found.success))

    ends = map(descend, space.starts()) if space.free else [_Found(Cir(**space.held), True)]
    kept = sorted((end for end in ends if allowed(end.process)), key=lambda end: cost(end.process))
    settled = [end for end in kept if end.settled and cost(end.process) <= cost(kept[0].process) + _TOLERANCE]
    return next(iter(settled + kept), None)


def _horizon(credit: CreditCurve, until: float | None) -> float:
    if until is None:
        return credit.rates.years_to(credit.pillars[-1].schedule.maturity)
    check_number("the horizon", until, 1 / 365, 100, "years, from a day to 100")
    return until


def _hedge_errors(target: _Target, criterion: Criterion, hedges: list[str]) -> list[_Measure]:
    if not hedges:
        return []
    if criterion is not Criterion.HOMOGENEOUS:
        raise PricingError(f"the criterion is {criterion}: only the homogeneous one takes hedges")
    if unknown := [tenor for tenor in hedges if tenor not in target.tenors]:
        raise PricingError(f"the hedge {unknown[0]!r} is not fitted: expected {' or '.join(target.tenors)}")
    chosen = np.isin(target.tenors, hedges)
    return [lambda process: target.relative_errors(process)[chosen]]
