"""Intensity options the long way: the ISDA engine on each conditional curve, over simulated paths."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from pricing.estimates import Estimate
from pricing.intensity import ShiftedCir, simulate
from pricing.options import Replication


def legs_given(swaption, model, day, levels, knot_days=1):
    """The protection and the annuity of the underlying, valued on `day` at each level of the process."""
    rates = model.credit.rates
    now, end = (day - rates.today).days, (swaption.maturity - rates.today).days
    days = [*range(now, end, knot_days), end, (swaption.expiry - rates.today).days, *365 * model.batch.knots]
    years = np.unique(np.clip(np.rint(days), now, end)) / 365
    exposure = -np.log(model.survival(years, years[0], np.asarray(levels)[:, None]))
    hazards = np.column_stack([np.zeros(len(levels)), np.diff(exposure) / np.diff(years)])
    forwards = np.repeat(model.batch.forwards, len(levels), axis=0)
    curves = replace(model.batch, knots=years, hazards=hazards, forwards=forwards)
    legs, discount = curves.legs(swaption.schedule, swaption.expiry), rates.discount(day)
    return (1 - curves.recovery) * legs.protection / discount, legs.annuity / discount


def legs_on_paths(swaption, model, day, levels, knot_days=1):
    grid = np.linspace(0, levels.max() + 1e-3, 24)
    return [CubicSpline(grid, leg)(levels) for leg in legs_given(swaption, model, day, grid, knot_days)]


def simulated_prices(swaptions, credit, process, paths, steps=12):
    """Brigo and El-Bachir's equation 28, for knock-out options on one forward CDS."""
    first, model = swaptions[0], ShiftedCir(process, credit)
    expiry = credit.rates.years_to(first.expiry)
    _, levels, integrals = simulate(
        process, np.linspace(0, expiry, steps + 1), paths, np.random.default_rng(8)
    )
    weights = credit.rates.discount(first.expiry) * np.exp(-integrals[:, -1] - model.integrated_shift(expiry))
    protection, annuity = legs_on_paths(first, model, first.expiry, levels[:, -1])
    payoffs = [np.maximum(each.option.sign * (protection - each.strike * annuity), 0) for each in swaptions]
    return [mean(weights * payoff) for payoff in payoffs]


def mean(samples):
    return Estimate(samples.mean(), samples.std(ddof=1) / np.sqrt(len(samples)))


def hedging_errors(swaption, credit, process, intervals, paths, grid_size):
    """What a self-financing hedge holds at expiry less the payoff, by days between trades; and who defaults.

    It starts with the option's price, and keeps in the annuity whatever the forward CDS does not take.
    """
    rng, model = np.random.default_rng(8), ShiftedCir(process, credit)
    strategy = Replication(swaption, credit, process)
    days = np.arange(0, (swaption.expiry - credit.today).days + 1, min(intervals))
    years, levels, integrals = simulate(process, days / 365, paths, rng)
    alive = integrals + model.integrated_shift(years) < rng.exponential(size=(paths, 1))
    wealth, holdings = dict.fromkeys(intervals, swaption.price(credit, process)), {}
    for step, elapsed in enumerate(days.tolist()):
        day, level = credit.today + timedelta(elapsed), levels[:, step]
        protection, annuity = legs_on_paths(swaption, model, day, level, knot_days=7)
        forward = protection - swaption.strike * annuity
        for interval, (forwards, annuities) in holdings.items():
            wealth[interval] = alive[:, step] * (forwards * forward + annuities * annuity)
        if day < swaption.expiry:
            grid = np.linspace(level.min(), level.max() + 1e-6, grid_size if step else 2)
            forwards = PchipInterpolator(grid, [strategy.hedge(day, y).forwards for y in grid])(level)
            for interval in (each for each in intervals if elapsed % each == 0):
                holdings[interval] = forwards, (wealth[interval] - forwards * forward) / annuity
    payoff = alive[:, -1] * np.maximum(swaption.option.sign * forward, 0)
    return {interval: wealth[interval] - payoff for interval in intervals}, ~alive[:, -1]
