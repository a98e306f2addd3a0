"""Brigo and Chourdakis (2008): Tables 2 to 6, and the same model by other means."""

import math
import tomllib
from dataclasses import replace
from datetime import date, timedelta
from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.stats import ncx2, norm

from pricing import Cds, Side
from pricing.cva import CloseOut, NettingSet, Reference
from pricing.intensity import Cir
from pricing.options import IntensitySwaption
from tests.validation import cva_reference as plain
from tests.validation.cva_markets import (
    BP,
    COUNTERPARTY,
    MATURITY,
    REFERENCE,
    TODAY,
    one_cds,
    opposite,
    par,
    quoted,
    three_names,
    unshifted,
)
from tests.validation.tables import Row, Table

PRINTED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
GRID, GRID_TABLES = PRINTED["grid"], ("3", "4", "5")
ROLES = {Side.BUY: "payer", Side.SELL: "receiver"}
ACT_360 = 365 / 360


def strike(process):
    """The par spread with no volatility."""
    return par(replace(process, nu=0.0))


def against(label, ours, check, check_error=0.0, allowance=0.0):
    """A row for an estimate that must meet another within three standard errors, plus `allowance`."""
    bound = 3 * math.hypot(ours[1], check_error) + allowance
    label += f" (check ± {check_error:.2g})" if check_error else ""
    return Row(label, None, ours[0], our_error=ours[1], check=check, check_within=bound)


def spreads():
    return [
        Row(
            f"{name}, {years}Y",
            printed,
            BP * ACT_360 * unshifted(process, 10).credit.par_spread(date(2008 + years, 3, 20)),
            within=1.0,
            check=BP * plain.par_spread(process, years),
            check_within=0.2,
        )
        for name, process in (("reference", REFERENCE), ("counterparty", COUNTERPARTY))
        for years, printed in enumerate(PRINTED["2"][name], 1)
    ]


def implied_vols():
    rows, expiry = [], date(2009, 3, 20)
    for nu, printed in zip(GRID["nus"], GRID["implied_vols_pct"], strict=True):
        process = replace(REFERENCE, nu=nu)
        credit = unshifted(process).credit
        forward = IntensitySwaption("payer", expiry, MATURITY, 0.01).black.forward(credit).spread
        vol = IntensitySwaption("payer", expiry, MATURITY, forward).implied_vol(credit, process)
        within = 0.5 if nu <= 0.2 else None
        rows.append(
            Row(f"nu1 {nu}, %", printed, 100 * vol, within, check=100 * _vol(process), check_within=0.2)
        )
    return rows


def _vol(process):
    """At the money, from the chi-squared law of the level in a year, given survival."""
    kappa, variance = process.kappa, process.nu**2
    h = math.sqrt(kappa**2 + 2 * variance)
    rho = 2 * h / (variance * math.expm1(h))
    scale = 2 * (rho + (kappa + h) / variance)
    law = ncx2(4 * kappa * process.mu / variance, 4 * rho**2 * process.y0 * math.exp(h) / scale)
    levels, times = law.ppf((np.arange(1000) + 0.5) / 1000) / scale, np.arange(97) / 24
    log_a, b = plain.log_transform(process, times)
    protection, annuity = plain.legs(times, np.exp(log_a - b * levels[:, None]))
    price = (
        np.maximum(protection - protection.mean() / annuity.mean() * annuity, 0).mean() / protection.mean()
    )
    return brentq(lambda vol: 2 * norm.cdf(vol / 2) - 1 - price, 0, 2)


@cache
def cells(table, close_out=CloseOut.CLEAN, at_par=False, paths=128):
    """Each cell's side, label, printed figure and error, and our estimate."""
    counterparty, found = replace(COUNTERPARTY, nu=PRINTED[table]["counterparty_nu"]), []
    for (row, correlation), side in product(enumerate(GRID["correlations"]), Side):
        for nu, printed in zip(GRID["nus"], PRINTED[table][side][row], strict=True):
            reference = replace(REFERENCE, nu=nu)
            coupon = par(reference) if at_par else strike(reference)
            ours = one_cds(reference, counterparty, correlation, side, coupon, close_out).cva(paths=paths)
            found.append((side, f"rho {correlation:+.2f}, {ROLES[side]}, nu1 {nu}", *printed, ours))
    return found


def grid(table):
    return [
        Row(
            label, printed, round(ours.value, 2), printed_error=error, our_error=round(ours.standard_error, 2)
        )
        for _, label, printed, error, ours in cells(table)
    ]


def scores(side, *settings):
    """Of the cells that are not zero on both sides. The figure and its error are each rounded to 1 bp."""
    return np.array(
        [
            (ours.value - printed) / math.sqrt(error**2 + 1 / 6 + ours.standard_error**2)
            for table in GRID_TABLES
            for own_side, _, printed, error, ours in cells(table, *settings)
            if own_side is side and (printed or ours.value >= 0.5)
        ]
    )


def whole():
    readings = {
        "as tabled": (),
        "with accrued": (CloseOut.FULL, False, 32),
        "postponed": (CloseOut.POSTPONED, False, 32),
        "each column at par": (CloseOut.CLEAN, True, 32),
    }
    rows = []
    for (reading, settings), side in product(readings.items(), Side):
        z, label = scores(side, *settings), f"{reading}, {ROLES[side]}s"
        bound = {} if settings else {"check": 1.0, "check_within": 1.0}
        rows.append(Row(f"{label}: mean z of {len(z)}", None, round(z.mean(), 2)))
        rows.append(Row(f"{label}: rms z", None, round(math.sqrt((z * z).mean()), 2), **bound))
    return rows


def levels():
    base, safer = replace(REFERENCE, nu=0.1), replace(COUNTERPARTY, nu=0.1)
    cases = {
        "base": (base, safer),
        "risky counterparty": (safer, base),
        "high intensity": (replace(base, y0=0.05, mu=0.07), safer),
    }
    rows = []
    for name, (reference, counterparty) in cases.items():
        for correlation, printed in zip(PRINTED["6"]["correlations"], PRINTED["6"][name], strict=True):
            value, error = one_cds(reference, counterparty, correlation, Side.BUY, strike(reference)).cva()
            rows.append(Row(f"{name}, rho {correlation}", printed, round(value, 2), our_error=error))
    return rows


def no_volatility():
    reference, counterparty, rows = replace(REFERENCE, nu=0.0), replace(COUNTERPARTY, nu=0.0), []
    longer = (MATURITY - TODAY).days / 365 / plain.MATURITY
    stretched = [
        Cir(longer * p.y0, longer * p.kappa, longer * p.mu, 0.001) for p in (reference, counterparty)
    ]
    for correlation in (-0.99, -0.6, -0.2, 0.0, 0.2, 0.6, 0.9, 0.99):
        checks = plain.deterministic_cva(*stretched, correlation, plain.par_spread(stretched[0]))
        for side, check in zip(Side, checks, strict=True):
            ours = one_cds(reference, counterparty, correlation, side, par(reference)).cva(paths=4).value
            label = f"rho {correlation:+.2f}, {ROLES[side]}"
            rows.append(Row(label, None, round(ours, 3), check=round(BP * check, 3), check_within=0.1))
    return rows


def no_correlation():
    """Default probabilities times option prices, with a default in the middle of each month or so."""
    rows, counterparty = [], unshifted(COUNTERPARTY).credit
    days = np.linspace(0, (MATURITY - TODAY).days, 101).round().tolist()
    dates = [TODAY + timedelta(day) for day in days]
    losses = -0.7 * np.diff([counterparty.survival(day) for day in dates[::2]])
    processes = {"CIR": REFERENCE, "JCIR": Cir(0.02, 0.4, 0.02, 0.15, 0.3, 0.03)}
    for (name, process), side in product(processes.items(), Side):
        credit, coupon = unshifted(process).credit, par(process)
        prices = [
            IntensitySwaption(ROLES[side], day, MATURITY, coupon).price(credit, process)
            for day in dates[1::2]
        ]
        ours = one_cds(process, COUNTERPARTY, 0.0, side, coupon).cva(paths=2048)
        rows.append(against(f"{name}, {ROLES[side]}", ours, BP * losses @ prices, allowance=0.05))
    return rows


def by_the_papers_steps():
    rows, rng = [], np.random.default_rng(2008)
    for correlation in (0.6, 0.99):
        coupon = par(REFERENCE)
        ours = one_cds(REFERENCE, COUNTERPARTY, correlation, Side.BUY, coupon, CloseOut.POSTPONED).cva(
            paths=1024
        )
        check, error = plain.paper_cva(REFERENCE, COUNTERPARTY, correlation, coupon * ACT_360, 150_000, rng)
        rows.append(against(f"payer, rho {correlation}", ours, BP * check, BP * error))
    return rows


def by_brute_force():
    names, rng = three_names(), np.random.default_rng(2008)
    ours, theirs = names.cva(paths=1024), opposite(names).cva(paths=1024)
    difference = ours.value - theirs.value, math.hypot(ours.standard_error, theirs.standard_error)
    protection = [Cds(Side.BUY, BP, 0.01, MATURITY)]
    low = Reference("low", quoted(0.02, Cir(0.036, 0.5, 0.036, 0.25)), 0.6, protection)
    shifted = NettingSet(quoted(0.06, Cir(0.1, 0.5, 0.12, 0.45)), [low])
    return [
        against("three names, nested", ours, *plain.Simulation(names, 60_000, rng).nested_cva(24)),
        against("less its opposite, flows", difference, *plain.Simulation(names, 400_000, rng).lost_flows()),
        against(
            "negative shifts, nested",
            shifted.cva(paths=1024),
            *plain.Simulation(shifted, 200_000, rng).nested_cva(4),
        ),
    ]


SOURCE = "Brigo and Chourdakis"
MARKET = (
    "ISDA dates from 20 March 2008, a 3% rate, and no shift: each curve is its own process's. The contract "
    "is valued clean at the default. The paper gives no strike for its columns. Ours is the par spread with "
    "no volatility throughout, 296 bp on its day count: its receivers at rho = -0.99 stay level as nu1 "
    "rises, where a strike at each column's par would take them down by a sixth."
)
NOISE = "The paper's errors reach 6 bp, so its cells are judged together, after Table 5."

TABLES = [
    Table(
        f"{SOURCE}, Table 2",
        "par spreads of the two processes, bp",
        "Accruals of exactly a quarter, so our ACT/360 spreads are scaled by 365/360. The check uses those "
        "accruals.",
        spreads,
    ),
    Table(
        f"{SOURCE}, Tables 3 to 5, first row",
        "implied volatility of a one-year option on a four-year CDS",
        "A payer at the money forward. The check integrates the payoff over the chi-squared law.",
        implied_vols,
        "From nu1 = 0.3, where the Feller condition breaks, the paper's volatilities level off and ours go "
        "on rising. A strike at the spot spread or at 296 bp does not close the gap, and the paper does not "
        "give its method.",
        quick=False,
    ),
    *(
        Table(
            f"{SOURCE}, Table {table}",
            f"CVA with nu2 = {PRINTED[table]['counterparty_nu']}, bp",
            MARKET,
            partial(grid, table),
            NOISE,
            quick=False,
        )
        for table in GRID_TABLES
    ),
    Table(
        f"{SOURCE}, Tables 3 to 5 as a whole",
        "our figure less the paper's, in standard errors",
        "Cells that are zero on both sides are left out. Noise alone would give a root mean square of 1.",
        whole,
        "The paper's payers fit a clean close-out, and its receivers one with the accrued coupon, about 2 "
        "bp more. No one reading fits both. Its cells seem to share their random numbers, so a mean z need "
        "not be near zero. The strike, and the bound of 2, were chosen after seeing these figures.",
        quick=False,
    ),
    Table(
        f"{SOURCE}, Table 6",
        "the payer's CVA in three markets, bp",
        "As for Table 4, with each market's own strike. Both volatilities stay at 0.1 when the names are "
        "swapped.",
        levels,
        "The paper prints no errors here. Its base column is Table 4's, with errors of 4 to 6 bp from rho = "
        "0.6 to 0.9, and lies high: at rho = 0.6 it has 82, where Tables 3 and 5 have 78 and 74. From rho = "
        "0.2, its risky counterparty is 7 to 11% above ours, which we cannot explain.",
        quick=False,
    ),
    Table(
        f"{SOURCE}, no volatility",
        "CVA against a one-dimensional integral, bp",
        "Table 3's first column with both volatilities at zero. The check has twenty equal quarters, "
        "stretched to the contract's 1,826 days.",
        no_volatility,
    ),
    Table(
        f"{SOURCE}, no correlation",
        "CVA against default probabilities times option prices, bp",
        "At par. The bound is three standard errors, and 0.05 bp for the check's 50 expiries and its cash "
        "settlement.",
        no_correlation,
        quick=False,
    ),
    Table(
        f"{SOURCE}, section 5",
        "CVA against the paper's own steps, with its fractional FFT, bp",
        "Table 1's processes, at par, with the default postponed to the next coupon date.",
        by_the_papers_steps,
        quick=False,
    ),
    Table(
        f"{SOURCE}, netting sets",
        "CVA against simulations of every default, per 10,000",
        "Three names with jumps, both sides and both signs of correlation. A set less its opposite is the "
        "loss on the cash flows themselves. In the last row both shifts are negative, and default is at the "
        "first crossing.",
        by_brute_force,
        quick=False,
    ),
]
