"""Choosing a process for a name's option quotes (Brigo and El-Bachir 2006, section 8).

The shift fits the credit curve whatever the process is, which leaves the parameters free for the options.
The search is for the least squared errors in Black's volatility.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.checks import check_number
from pricing.errors import CalibrationError, PricingError
from pricing.intensity.cir import Cir
from pricing.intensity.fitting import BOUNDS, HazardSteps, ProcessFit, held_parameters, notes_on_bounds
from pricing.intensity.shifted import ShiftedCir
from pricing.options.black import OptionType, black
from pricing.options.decomposition import SurvivalClaims, option_values
from pricing.options.intensity_swaption import LEAST_TIME_VALUE, IntensitySwaption
from pricing.options.level_law import LevelLaw
from pricing.options.lognormal import check_vol
from pricing.options.swaption import Swaption
from pricing.options.terms import Forward

_STARTS = (
    {"y0": 0.4, "kappa": 0.3, "mu": 0.5, "nu": 1.0, "jump_rate": 0.5, "jump_mean": 0.4},
    {"y0": 0.8, "kappa": 0.05, "mu": 1.5, "nu": 0.5, "jump_rate": 0.1, "jump_mean": 1.5},
    {"y0": 0.2, "kappa": 0.8, "mu": 1.5, "nu": 1.5, "jump_rate": 2.0, "jump_mean": 0.3},
)
"""In the units of `_Search`."""

_CLAIMS = 20
_SCOUTING_STEPS, _MOST_STEPS = 8, 60
_EXACT, _CLOSE = 1e-6, 1e-3  # errors in volatility: where the search stops, and where a doubt starts
_VOL_RATIOS = np.exp(np.arange(-2000, 2001) / 400)
# A negative shift is penalised. The penalty starts just above zero, so that its optimum is not just below.
_PENALTY, _MARGIN = 10.0, 1e-3


@dataclass(frozen=True, eq=False)
class OptionFit(ProcessFit):
    """`errors` are the model's implied volatilities, less the quoted. `until` is the last maturity."""

    errors: dict[Swaption, float]


def fit_to_options(
    credit: CreditCurve,
    quotes: Mapping[Swaption, float],
    *,
    held: Mapping[str, float] | None = None,
    jumps: bool = False,
    slack: float = 1e-4,
) -> OptionFit:
    """The best of a search from fixed starting points. `quotes` are Black's volatilities.

    There are jumps with `jumps`, or where `held` gives either of their parameters a positive value.
    The shift stays at zero or more, unless that adds over `slack` to the root mean square error.
    """
    check_number("the slack", slack, 0, 10, "a volatility from 0 to 10, such as 0.01 for one point")
    search = _Search(credit, quotes, held_parameters(held or {}, jumps))
    best = search.best(search.starts, _PENALTY)
    positive = search.shifts(search.process(best.point)).min() >= 0
    if search.error(best.point) > (slack if positive else _EXACT):
        free = search.best([best.point, *search.starts], 0.0)
        if search.error(free.point) < search.error(best.point) - slack * positive:
            best = free
    process = search.process(best.point)
    errors = {each: IntensitySwaption.of(each).implied_vol(credit, process) - quotes[each] for each in quotes}
    notes = *_misses(errors), *search.notes(best)
    return OptionFit(ShiftedCir(process, credit), search.until, notes, errors)


class _Strip:
    """The quotes on one forward CDS, which are priced together."""

    def __init__(self, credit: CreditCurve, quotes: Mapping[Swaption, float]) -> None:
        strip = sorted(quotes, key=lambda each: (each.strike, each.option, each.knockout))
        first = strip[0]
        self.expiry = credit.rates.years_to(first.expiry)
        claims = SurvivalClaims.of(CurveBatch.of(credit), first.schedule, first.expiry).condensed(_CLAIMS)
        self.years = claims.years
        self.exercised = np.vstack([each.option.sign * claims.to_buyer(each.strike) for each in strip])
        forward = first.forward(credit)
        self.tables = [_error_table(each, quotes[each], forward, self.expiry) for each in strip]

    def errors(self, process: Cir) -> Floats:
        prices = option_values(self.exercised, self.years, LevelLaw.of(process, self.expiry))
        time_values = prices - np.maximum(self.exercised.sum(axis=1), 0)
        logs = np.log(np.maximum(time_values, LEAST_TIME_VALUE))
        return np.array([np.interp(log, *table) for log, table in zip(logs, self.tables, strict=True)])


def _error_table(swaption: Swaption, vol: float, forward: Forward, years: float) -> tuple[Floats, Floats]:
    """Logs of time values, and the errors in volatility that they stand for: quicker than a root search."""
    check_vol(vol)
    out_of_the_money = OptionType.PAYER if swaption.strike > forward.spread else OptionType.RECEIVER
    vols = vol * _VOL_RATIOS
    values = forward.annuity * black(
        out_of_the_money, forward.spread, swaption.strike, vols * math.sqrt(years)
    )
    if not values[len(vols) // 2] > 100 * LEAST_TIME_VALUE:
        raise CalibrationError(
            f"{_named(swaption)} has no time value at {vol:.2%}: expected quotes that have"
        )
    usable = (values > LEAST_TIME_VALUE) & (np.diff(values, prepend=0) > 0)
    return np.log(values[usable]), vols[usable] - vol


class _Found(NamedTuple):
    point: Floats
    cost: float
    settled: bool


class _Search:
    """Over the free parameters, in units that put them near 1: the mean hazard rate, or its root for nu."""

    def __init__(self, credit: CreditCurve, quotes: Mapping[Swaption, float], held: dict[str, float]) -> None:
        self.strips, self.count = _strips(credit, quotes), len(quotes)
        self.until = credit.rates.years_to(max(each.maturity for each in quotes))
        self.edges, self.hazards, self.level = HazardSteps.of(CurveBatch.of(credit), self.until)
        units = {"kappa": 1.0, "jump_rate": 1.0, "nu": math.sqrt(self.level)}
        self.held, self.free = held, [name for name in BOUNDS if name not in held]
        self.units = np.array([units.get(name, self.level) for name in self.free])
        self.bounds = np.array([[BOUNDS[name][side] for name in self.free] for side in (0, 1)]) / self.units
        self.starts = [np.clip([start[name] for name in self.free], *self.bounds) for start in _STARTS]

    def process(self, point: Floats) -> Cir:
        values = zip(self.free, (point * self.units).tolist(), strict=True)
        return Cir(**self.held, **{name: min(value, BOUNDS[name][1]) for name, value in values})

    def shifts(self, process: Cir) -> Floats:
        """The lowest under each hazard rate, in units of `level`."""
        return np.asarray((self.hazards - process.highest_hazard(self.edges)) / self.level)

    def error(self, point: Floats) -> float:
        """The root mean square."""
        return float(np.linalg.norm(self._residuals(point, 0.0)))

    def best(self, starts: list[Floats], penalty: float) -> _Found:
        """A few steps from each start, and the rest from the most promising."""
        if not self.free:
            return _Found(starts[0], 0.0, True)
        scouted = []
        for start in starts:
            scouted.append(self._descend(start, penalty, _SCOUTING_STEPS))
            if scouted[-1].cost < _EXACT**2:
                return scouted[-1]
        return self._descend(min(scouted, key=lambda found: found.cost).point, penalty, _MOST_STEPS)

    def notes(self, found: _Found) -> list[str]:
        notes = notes_on_bounds(self.process(found.point), self.free, 1e-3)
        if self.count < len(self.free):
            notes.append(f"there are fewer quotes than the {len(self.free)} free parameters: others fit too")
        if not found.settled:
            notes.append(f"the search was still moving after {_MOST_STEPS} steps: hold some parameters")
        return notes

    def _residuals(self, point: Floats, penalty: float) -> Floats:
        process = self.process(point)
        errors = np.concatenate([strip.errors(process) for strip in self.strips]) / math.sqrt(self.count)
        return np.append(errors, penalty * np.minimum(self.shifts(process) - _MARGIN, 0))

    def _descend(self, start: Floats, penalty: float, steps: int) -> _Found:
        found = least_squares(
            self._residuals, start, bounds=self.bounds, args=(penalty,), max_nfev=steps, ftol=1e-5, gtol=1e-10
        )
        return _Found(found.x, 2 * found.cost, found.status > 0 or 2 * found.cost < _EXACT**2)


def _strips(credit: CreditCurve, quotes: Mapping[Swaption, float]) -> list[_Strip]:
    """Sorted, so that the order of the quotes changes nothing."""
    if not (isinstance(quotes, Mapping) and quotes and all(isinstance(each, Swaption) for each in quotes)):
        raise PricingError(
            f"the quotes are {quotes!r}: expected one Swaption or more, each with a volatility"
        )
    strips: dict[tuple[date, date], dict[Swaption, float]] = defaultdict(dict)
    for swaption, vol in quotes.items():
        if swaption.expiry <= credit.today:
            raise PricingError(
                f"{_named(swaption)} has no time left: expected an expiry after {credit.today}"
            )
        strips[swaption.expiry, swaption.maturity][swaption] = vol
    return [_Strip(credit, strips[dates]) for dates in sorted(strips)]


def _misses(errors: dict[Swaption, float]) -> list[str]:
    worst = max(errors, key=lambda each: abs(errors[each]))
    if abs(errors[worst]) <= _CLOSE:
        return []
    return [f"the fit misses {_named(worst)} by {100 * errors[worst]:+.2f} points of volatility"]


def _named(swaption: Swaption) -> str:
    return f"the {swaption.strike * 1e4:g} bp {swaption.option} from {swaption.expiry} to {swaption.maturity}"
