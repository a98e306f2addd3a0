"""The portfolio swap adjustment: constituent curves moved until they reprice the index (O'Kane 2008, 10.6).

The book rebuilds each name on the index's maturities alone. Here a name keeps its own knots too, so that
multipliers of one leave its curve as it was. A multiplier moves nothing up to the index maturity before its
own, and so they are found one at a time.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats, Ints
from pricing.cds import CreditCurve, CurveSet, NegativeHazard, QuoteTable
from pricing.cds.bootstrap import PAR_SPREAD, bootstrap
from pricing.cds.sensitivities import Hazards
from pricing.cds.timeline import lay_out
from pricing.checks import as_choice
from pricing.dates import Schedule
from pricing.dates.tenor import day_number, from_day_number
from pricing.errors import CalibrationError
from pricing.index.constituents import Constituents, check_fitted, check_same_rates, clean_legs, weighted

_TOLERANCE = 1e-13  # a ten-thousandth of a cent per 10m
_LARGEST_MULTIPLIER = 1e4
_PADDING = np.iinfo(np.int64).max


class AdjustmentMethod(StrEnum):
    """What the multipliers multiply."""

    SPREAD = "spread"  # par spreads (10.6.2): linear between the index's maturities, and flat outside them
    HAZARD = "hazard"  # hazard rates (10.6.3): each up to its own maturity, and the last for ever


@dataclass(frozen=True, eq=False)
class Adjusted:
    """`curves` keep the constituents' order. Their quotes are par spreads, at their own and index pillars."""

    curves: CurveSet
    multipliers: dict[str, float]


def adjust_to_index(
    constituents: Constituents,
    weights: ArrayLike,
    index: CreditCurve,
    *,
    method: AdjustmentMethod | str = AdjustmentMethod.HAZARD,
) -> Adjusted:
    """Curves on which each of the index's quoted contracts has the value that it has on `index`.

    Raises `CalibrationError` where no multiplier of zero or more does that.
    """
    method = as_choice("the adjustment", AdjustmentMethod, method)
    curves, shares = weighted(constituents, weights)
    check_same_rates("the index", index.rates, curves.rates)
    maturities, names = index.curve_set.quotes.maturities[0], np.flatnonzero(shares)
    base = _with_knots_at(curves, maturities)
    scaled = _spreads_scaled if method is AdjustmentMethod.SPREAD else _hazards_scaled
    hazards_at = partial(scaled, base, maturities)
    timelines = lay_out([pillar.schedule for pillar in index.pillars], curves.rates)

    def values(hazards: Hazards, names: Ints, pillar: int) -> Floats:
        protection, annuity = clean_legs(timelines, hazards, names, np.full_like(names, pillar))
        return np.asarray(protection - index.curve_set.standard["coupon"][0, pillar] * annuity)

    def excesses(pillar: int, target: float, multiplier: float) -> Floats:
        multipliers[pillar:] = multiplier
        hazards = hazards_at(multipliers, until=maturities[pillar])
        return shares[names] * (values(hazards, names, pillar) - target)

    multipliers = np.ones(len(maturities))
    for pillar, tenor in enumerate(index.tenors):
        target = float(values(index.curve_set.hazards, np.zeros(1, np.int64), pillar)[0])
        by_name = partial(excesses, pillar, target)
        multipliers[pillar:] = multiplier = _multiplier(by_name)
        if not abs((missed := by_name(multiplier)).sum()) <= _TOLERANCE:
            why = ", after the shorter quotes" if pillar else ""
            if (unfitted := names[np.isnan(missed)]).size:
                why += f": at {multiplier:.4g}, no curve fits constituent {unfitted[0]}"
            raise CalibrationError(f"no {method} multiplier fits the names to the index's {tenor}{why}")
    adjusted = _quoted_at_par(base, base.quotes, hazards_at(multipliers, until=_PADDING))
    check_fitted(adjusted, shares, f"after the {method} adjustment, constituent")
    return Adjusted(adjusted, dict(zip(index.tenors, multipliers.tolist(), strict=True)))


def _hazards_scaled(base: CurveSet, maturities: Ints, multipliers: Floats, until: int) -> Hazards:
    """Whole curves, whatever `until` is: there is no fit to save."""
    segments = np.minimum(np.searchsorted(maturities, base.quotes.maturities), len(maturities) - 1)
    return base.hazards._replace(rates=base.hazards.rates * multipliers[segments])


def _spreads_scaled(base: CurveSet, maturities: Ints, multipliers: Floats, until: int) -> Hazards:
    """Refitted as far as the day `until`."""
    quotes, standard = base.quotes, base.standard.copy()
    standard["coupon"] = standard["spread"] = quotes.values * np.interp(
        quotes.maturities, maturities, multipliers
    )
    counts = (quotes.present & (quotes.maturities <= until)).sum(axis=1)
    timelines, floor = lay_out(quotes.schedules, base.rates), base.negative_hazard is NegativeHazard.FLOOR
    knots = base.hazards.knots
    rates = bootstrap(timelines, counts, quotes.contracts, knots, standard, quotes.recoveries, floor)
    return Hazards(counts, knots, rates, quotes.recoveries)


def _with_knots_at(curves: CurveSet, maturities: Ints) -> CurveSet:
    """The same survival probabilities, with pillars on these days too."""
    quotes = curves.quotes
    own = np.where(quotes.present, quotes.maturities, _PADDING)
    days = np.sort(np.hstack([own, np.tile(maturities, (len(curves), 1))]))
    days[:, 1:][days[:, 1:] == days[:, :-1]] = _PADDING
    counts = (days < _PADDING).sum(axis=1)
    days = np.sort(days)[:, : counts.max()]
    present, distinct = days < _PADDING, np.unique(days[days < _PADDING])

    segments = np.minimum((own[:, None, :] < days[:, :, None]).sum(axis=2), quotes.counts[:, None] - 1)
    rates = np.where(curves.fitted[:, None], np.take_along_axis(curves.hazards.rates, segments, 1), np.nan)
    schedules = [Schedule(from_day_number(day)) for day in distinct]
    contracts, zeros = np.searchsorted(distinct, days) * present, np.zeros(days.shape)
    table = QuoteTable(
        schedules, counts, contracts, np.full(days.shape, PAR_SPREAD), zeros, zeros, quotes.recoveries
    )
    knots = (table.maturities - day_number(curves.rates.today)) / 365
    return _quoted_at_par(
        curves, table, Hazards(counts, knots, np.where(present, rates, 0.0), table.recoveries)
    )


def _quoted_at_par(like: CurveSet, table: QuoteTable, hazards: Hazards) -> CurveSet:
    """Curves with these hazard rates, and with the par spreads that they give the table's contracts."""
    names = np.repeat(np.arange(len(like)), table.counts)
    timelines = lay_out(table.schedules, like.rates)
    protection, annuity = clean_legs(timelines, hazards, names, table.contracts[table.present])
    spreads = np.zeros(table.values.shape)
    spreads[table.present] = protection / annuity
    rates = hazards.rates + 0.0  # a floored rate, -0.0, now reprices its quote
    quotes = replace(table, values=spreads)
    return CurveSet(like.rates, quotes, like.negative_hazard, conversion=like.conversion, hazards=rates)


def _multiplier(by_name: Callable[[float], Floats]) -> float:
    """Where a rising sum is zero or, if it nowhere is, the trial at which the search ended.

    The secant method, kept inside the bracket that its own trials have found. A trial at which some name has
    no curve counts as too high.
    """
    low, high = 0.0, math.inf
    trial, last, last_excess = 1.0, math.nan, math.nan
    for _ in range(100):
        found = float(by_name(trial).sum())
        if abs(found) <= _TOLERANCE:
            return trial
        low, high = (trial, high) if found < 0 else (low, trial)
        if low > _LARGEST_MULTIPLIER or high - low < 1e-14:
            break
        step = found * (trial - last) / (last_excess - found) if found != last_excess else math.nan
        last, last_excess = trial, found
        trial += step
        if not low < trial < min(high, 4 * last):
            trial = min((low + high) / 2, 2 * last)
    return high if high < math.inf else low
