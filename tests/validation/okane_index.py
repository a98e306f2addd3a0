"""O'Kane's examples of chapter 10, on indices. Their options are in `okane_index_options`.

The book does not print the constituents behind Tables 10.4, 10.5 and 10.7. Stand-in pools take their place,
so those cases hold the library to the reference pricer, and come only near the book.
"""

from dataclasses import replace
from datetime import date

import numpy as np
from scipy.optimize import brentq

from pricing import CreditCurve, QuotedSpread, Side
from pricing.dates import Schedule
from pricing.index import Index, adjust_to_index, intrinsic
from tests.validation.library import LIBRARY
from tests.validation.okane import NOTIONAL, Case, in_decimals
from tests.validation.reference import BP, DAY, OKANE, Contract, Curve, Rates, business_days_after

CASES = []

UNROLLED = replace(OKANE, fixed_maturity=True)


def case(reason, his_rules=OKANE):
    def register(compute):
        CASES.append(Case(compute.__name__, compute, his_rules, reason))
        return compute

    return register


def clean_legs(market, maturity):
    """Of the reference pricer: protection, and the annuity behind its par spread."""
    protection = market.protection(Contract(maturity))
    return np.array([protection, protection / market.par_spread(maturity)])


def upfront(market, maturity, coupon):
    settlement = business_days_after(market.today, market.rules.settlement_days)
    return clean_legs(market, maturity) @ (1, -coupon) / market.discount(settlement)


@case(
    "The book has no step-in or extra last day, and halves accrual on default. Its curves start on the "
    "effective date, and need a 6M rate, 4.65%, that it omits.",
    UNROLLED,
)
def index_valuation(pricer):
    today, contract = date(2006, 2, 7) + DAY * (pricer is UNROLLED), Contract(date(2010, 6, 20), 40 * BP)
    rates = Rates({6: 0.0465}, {1: 0.0502, 2: 0.0502, 3: 0.0501, 4: 0.0502, 5: 0.0503})
    market = pricer.from_spreads(today, rates, {contract.maturity: 48.375 * BP})
    if pricer is LIBRARY:
        risk = Index(Side.BUY, NOTIONAL, contract.coupon, contract.maturity).risk(market.credit)
        full, accrued, cs01 = risk.mtm, risk.accrued, risk.cs01
    else:
        sellers = market.mtm(contract), market.accrued(contract), market.spread_risk([contract]).item()
        full, accrued, cs01 = -NOTIONAL * np.array(sellers)
    dates, fractions = zip(*pricer.coupons(today, contract), strict=True)
    return {
        "full_usd": full,
        "accrued_usd": accrued,
        "clean_usd": full - accrued,
        "rpv01": market.annuity(contract),
        "credit_dv01_usd": cs01,
        "dates": dates,
        "flow_usd": np.array(fractions) * contract.coupon * NOTIONAL,
        "df": [market.discount(day) for day in dates],
        "survival": [market.survival(day) for day in dates],
    }


@case("The book gives no rates, so ours are guesses by currency. Its spreads are rounded to 0.045 points.")
def index_spread_to_price(pricer):
    maturity, prices = date(2011, 12, 20), []
    for coupon_bp, spread_bp, rate_pct in zip(
        (40, 325, 165, 140, 95, 30, 55, 280, 25, 55, 35),
        (34, 271, 147, 122, 86, 24, 46, 236, 21, 47, 24),
        (5, 5, 5, 5, 5, 3.8, 3.8, 3.8, 1.3, 5, 5),
        strict=True,
    ):
        market = pricer.from_spreads(
            date(2006, 11, 21), Rates(flat=rate_pct / 100), {maturity: spread_bp * BP}
        )
        if pricer is LIBRARY:
            prices.append(1 - Index(Side.BUY, 1, coupon_bp * BP, maturity).risk(market.credit).upfront)
        else:
            prices.append(1 - upfront(market, maturity, coupon_bp * BP))
    return {"price_pct": 100 * np.array(prices)}


TODAY = date(2006, 11, 20)
MATURITIES = [date(year, 12, 20) for year in (2009, 2011, 2013, 2016)]
DOLLARS, EUROS = Rates(flat=0.05), Rates(flat=0.038)

# Table 10.5's averages and standard deviations, in basis points.
CDX_IG = DOLLARS, (18.3, 33.5, 45.6, 56.9), (18, 36, 46, 53)
ITRAXX = EUROS, (16.2, 27.1, 36.5, 46.4), (12, 20, 25, 30)
CDX_HY = DOLLARS, (213, 305, 345, 371), (233, 340, 383, 412)

# Three groups of names with no mean and unit variance, skewed to the wide side as spreads are.
WEIGHTS = np.array([0.55, 0.3, 0.15])
SCORES = np.array([-0.6, 0.2, 1.8]) / np.sqrt(WEIGHTS @ np.square([-0.6, 0.2, 1.8]))
STAND_IN = (
    "The book's constituents are not printed. Three groups of names have Table 10.5's mean and deviation"
)


def stand_in(pricer, index, scale=1.0):
    rates, means, deviations = index
    spreads_bp = scale * (np.array(means) + np.outer(SCORES, deviations))
    return [pricer.from_spreads(TODAY, rates, in_decimals(MATURITIES, name)) for name in spreads_bp]


def intrinsic_spreads_bp(pricer, pool, weights, maturity, coupon=0.0):
    """The average, equation 10.9's, and equation 10.8's."""
    if pricer is LIBRARY:
        found = intrinsic([name.credit for name in pool], weights, Schedule(maturity), coupon)
        return np.array([found.average_spread, found.par_spread, found.quoted_spread(0.4)]) / BP
    protections, annuities = np.transpose([clean_legs(name, maturity) for name in pool])
    target = weights @ [upfront(name, maturity, coupon) for name in pool]

    def flat(hazard):
        return replace(pool[0], survival=Curve(TODAY, {TODAY + 365 * DAY: np.exp(-hazard)}))

    hazard = brentq(lambda hazard: upfront(flat(hazard), maturity, coupon) - target, 1e-4, 0.1, xtol=1e-14)
    spreads = weights @ (protections / annuities), weights @ protections / (weights @ annuities)
    return np.array([*spreads, flat(hazard).par_spread(maturity)]) / BP


@case(f"{STAND_IN}, scaled to Table 10.4's level at 5Y.")
def intrinsic_spread_approximation(pricer):
    gaps = []
    for index, scale, coupons_bp in (
        (ITRAXX, 23.856 / 26.9, (20, 30, 40, 50)),
        (CDX_IG, 35.556 / 33.1, (25, 40, 50, 65)),
        (CDX_HY, 226.166 / 275, (None, 325, None, None)),
    ):
        pool = stand_in(pricer, index, scale)
        for maturity, coupon_bp in zip(MATURITIES, coupons_bp, strict=True):
            if coupon_bp:
                _, approximate, exact = intrinsic_spreads_bp(pricer, pool, WEIGHTS, maturity, coupon_bp * BP)
                gaps.append(approximate - exact)
    not_below = sum(round(gap, 3) >= 0 for gap in gaps)
    return {"grade_gap_bp": gaps[:8], "high_yield_gap_bp": gaps[8], "rows_not_below": not_below}


@case(
    f"{STAND_IN}. High yield at 7Y and 10Y is not reproduced: "
    "it turns on the curves of a few distressed names, which two moments do not fix."
)
def intrinsic_vs_average(pricer):
    pools = [stand_in(pricer, index) for index in (CDX_IG, ITRAXX, CDX_HY)]
    rows = [
        intrinsic_spreads_bp(pricer, pool, WEIGHTS, maturity) for pool in pools for maturity in MATURITIES
    ]
    average, weighted, _ = np.transpose(rows)
    return {
        "grade_bp": weighted[:8],
        "high_yield_short_bp": weighted[8:10],
        "high_yield_long_bp": weighted[10:],
        "rows_below_average": sum(weighted < average),
    }


SPREADS_3Y = (
    23.2,
    16.9,
    34.4,
    21.2,
    10.4,
    22.9,
    6.2,
    17.9,
    103.1,
    29.6,
    25,
    22.3,
    17.8,
    18,
    25.1,
    37.7,
    21.5,
)
SPREADS_5Y = (
    38.8,
    28.8,
    52.9,
    37,
    16.4,
    34.8,
    9.1,
    29.8,
    166.4,
    50.9,
    38.8,
    39.9,
    28.7,
    31.7,
    39.8,
    59.1,
    41,
)


@case(
    "Only 17 of 125 names are printed. One curve stands for the rest, and gives the pool its printed "
    "intrinsic spreads. The 5Y column is not reproduced, and no one multiplier gives it: the third name "
    "needs a lower one than ours, and the last name a higher one."
)
def portfolio_swap_adjustment(pricer):
    maturities, weights = MATURITIES[:2], np.array([1] * 17 + [108]) / 125
    quotes = {maturities[0]: QuotedSpread(12 * BP, 20 * BP), maturities[1]: QuotedSpread(24 * BP, 30 * BP)}
    printed = np.transpose([SPREADS_3Y, SPREADS_5Y])
    spreads_bp = [*printed, (125 * np.array([16.2, 26.9]) - printed.sum(axis=0)) / 108]
    pool = [pricer.from_spreads(TODAY, EUROS, in_decimals(maturities, name)) for name in spreads_bp]
    if pricer is LIBRARY:
        index = CreditCurve.from_quotes(pool[0].credit.rates, quotes)
        adjusted = adjust_to_index(
            [name.credit for name in pool], weights, index, method="hazard"
        ).curves.quotes.values
    else:
        for start, (maturity, quote) in zip((TODAY, maturities[0]), quotes.items(), strict=True):
            flat = pricer.from_spreads(TODAY, EUROS, {maturity: quote.spread})
            pool = fitted(pool, weights, start, maturity, quote.coupon, upfront(flat, maturity, quote.coupon))
        adjusted = np.array([[name.par_spread(maturity) for maturity in maturities] for name in pool])
    three, five = adjusted[:17].T / BP
    return {"ratio_3y": np.mean(three / SPREADS_3Y), "adjusted_3y_bp": three, "adjusted_5y_bp": five}


def fitted(pool, weights, start, maturity, coupon, target):
    """With survival after `start` raised to the power at which the pool's upfront is `target`."""

    def raised(name, power):
        start_day = name.rules.last_day(start)
        base, days = name.survival(start_day), map(name.rules.last_day, MATURITIES[:2])
        survival = {
            day: base * (name.survival(day) / base) ** (power if day > start_day else 1) for day in days
        }
        return replace(name, survival=Curve(TODAY, survival))

    def excess(power):
        return weights @ [upfront(raised(name, power), maturity, coupon) for name in pool] - target

    power = brentq(excess, 0.5, 1.5, xtol=1e-10)
    return [raised(name, power) for name in pool]
