"""O'Kane's examples of chapters 19 and 20, on implied correlation.

The book prints neither its names' spreads, its dates nor its rates. Stand-in pools meet its index quotes, and
each has one dispersion, chosen to bring it near the book.
"""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from pricing import CreditCurve, DiscountCurve
from pricing.correlation import Portfolio, Tranche
from pricing.correlation.skew import (
    BaseCorrelation,
    TrancheQuote,
    bootstrap,
    by_expected_loss,
    compound_correlation,
    mapped,
    tranche_hedges,
)
from pricing.correlation.skew.hedging import by_correlation
from pricing.correlation.skew.surface import by_point
from tests.validation.library import LIBRARY
from tests.validation.okane import NOTIONAL, Case
from tests.validation.reference import BP, ISDA, OKANE
from tests.validation.skew_reference import SEVERITY, Pool, stand_in

CASES = []

LEGS = "The book has no step-in or cash settlement, and pays premium on the period's average notional."
TODAY, KNOT, MATURITY = date(2007, 3, 20), date(2010, 3, 20), date(2012, 3, 20)


def case(reason):
    def register(compute):
        CASES.append(Case(compute.__name__, compute, OKANE, reason))
        return compute

    return register


@dataclass(frozen=True)
class Quotes:
    index_bp: tuple
    strikes: tuple
    coupons: tuple
    upfronts: tuple

    @classmethod
    def of(cls, index_bp, strikes_pct, coupons_bp, equity_pct):
        strikes, coupons = (
            tuple(np.divide(*each).tolist()) for each in ((strikes_pct, 100), (coupons_bp, 1e4))
        )
        return cls(index_bp, strikes, coupons, (equity_pct / 100, 0.0, 0.0, 0.0, 0.0))

    def for_library(self):
        terms = zip(self.coupons, pairwise(self.strikes), self.upfronts, strict=True)
        return [
            TrancheQuote(Tranche(MATURITY, coupon, *strikes), upfront) for coupon, strikes, upfront in terms
        ]


CDX = Quotes.of((20, 37), (0, 3, 7, 10, 15, 30), (500, 90, 18.25, 8, 3.5), 24.88)
ITRAXX = Quotes.of((12, 25), (0, 3, 6, 9, 12, 22), (500, 55, 14.62, 6.5, 2.75), 12.12)


class LibraryPool:
    """The library on a reference pool's hazard rates, behind its interface."""

    def __init__(self, pool):
        rates = DiscountCurve.flat(pool.today, "USD", pool.rate)
        dates = pool.knot, pool.maturity
        survivals = pool.survival(np.array([(day - pool.today).days for day in dates]))
        curves = [CreditCurve.from_survival(rates, dict(zip(dates, name, strict=True))) for name in survivals]
        self.pool, self.portfolio = pool, Portfolio.of(curves)
        self.method = "large_pool" if len(curves) == 1 else "recursion"

    def widened(self, spread):
        return LibraryPool(self.pool.widened(spread))

    def index_legs(self):
        return self.tranche_legs((0, 1), (0, 0))

    def tranche_legs(self, strikes, pair):
        value = Tranche(self.pool.maturity, 0.0, *strikes).value(
            self.portfolio, tuple(pair), method=self.method
        )
        return np.array([value.protection, value.rpv01]) / value.settlement_discount

    def surface(self, quotes, interpolation="linear"):
        return bootstrap(
            self.portfolio, quotes.for_library(), interpolation=interpolation, method=self.method
        ).surface


def rules(pricer):
    return ISDA if pricer is LIBRARY else pricer


def priced_by(pricer, pool):
    return LibraryPool(pool) if pricer is LIBRARY else pool


@cache
def calibrated(pricer, quotes, dispersion=None):
    """The pool of March 2007, and a base correlation for each strike."""
    pool = priced_by(
        pricer, stand_in(rules(pricer), TODAY, KNOT, MATURITY, 0.045, quotes.index_bp, dispersion)
    )
    if pricer is LIBRARY:
        surface = pool.surface(quotes)
        return pool, [surface.correlation(MATURITY, strike) for strike in quotes.strikes]
    return pool, pool.bootstrap(quotes.strikes, quotes.coupons, quotes.upfronts)


@case(f"{LEGS} Its figures are the large pool's, to March 2010.")
def compound_correlations(pricer):
    today = date(2004, 10, 13)
    pool = priced_by(pricer, stand_in(rules(pricer), today, date(2007, 3, 20), KNOT, 0.036, (53.5, 53.5)))
    quotes = ((0, 0.03), 0.05, 0.37125), ((0.03, 0.07), 0.02595, 0.0)
    if pricer is LIBRARY:
        (equity,), (low, high) = (
            compound_correlation(
                pool.portfolio, TrancheQuote(Tranche(KNOT, coupon, *strikes), upfront), method=pool.method
            ).roots
            for strikes, coupon, upfront in quotes
        )
    else:

        def root(strikes, coupon, upfront, *bracket):
            return brentq(
                lambda flat: pool.tranche_legs(strikes, (flat, flat)) @ (1, -coupon) - upfront, *bracket
            )

        equity, low, high = (
            root(*quotes[0], 0.01, 0.9),
            root(*quotes[1], 0.01, 0.35),
            root(*quotes[1], 0.35, 0.9),
        )
    return {"equity_pct": 100 * equity, "low_root_pct": 100 * low, "high_root_pct": 100 * high}


@case(f"{LEGS} The names are stand-ins. Its formula for the 22% point has the weights swapped.")
def cdx_base_correlation(pricer):
    pool, correlations = calibrated(pricer, CDX, 0.92)
    if pricer is LIBRARY:
        pair = pool.surface(CDX).at(Tranche(MATURITY, 0.0, 0.06, 0.22))
    else:
        pair = np.interp([0.06, 0.22], CDX.strikes, correlations)
    protection, annuity = pool.tranche_legs((0.06, 0.22), pair)
    return {
        "at_3_pct": 100 * correlations[1],
        "at_6_pct": 100 * pair[0],
        "at_22_pct": 100 * pair[1],
        "spread_6_22_bp": protection / annuity / BP,
    }


@cache
def widened(pool, spread):
    return pool.widened(spread) if spread else pool


def risk_table(pool, correlations, rows):
    """A seller's, by the book's bumps, at the coupon that the tranche is quoted with."""

    def row(place):
        strikes, pair = ITRAXX.strikes[place : place + 2], np.array(correlations[place : place + 2])
        protection, annuity = pool.tranche_legs(strikes, pair)

        def change(spread, points=0.0):
            moved = widened(pool, spread).tranche_legs(strikes, pair + points) - (protection, annuity)
            return NOTIONAL * moved @ (-1, ITRAXX.coupons[place])

        dv01 = change(BP)
        return (
            annuity,
            protection / annuity / BP,
            dv01 / index_dv01(pool),
            dv01,
            dv01 + change(-BP),
            change(0, 0.01),
        )

    names = "rpv01", "spread_bp", "leverage", "dv01_usd", "gamma_usd", "corr01_usd"
    return dict(zip(names, np.transpose([row(place) for place in rows]), strict=True))


def index_dv01(pool):
    protection, annuity = pool.index_legs()
    return NOTIONAL * widened(pool, BP).index_legs() @ (-1, protection / annuity)


@case(f"{LEGS} The names are stand-ins. Its gammas are left out: they differ from ours by up to a third.")
def flat_correlation_risk(pricer):
    return risk_table(calibrated(pricer, ITRAXX, 0.6)[0], [0.25] * 6, range(5))


@case(f"{LEGS} The names are stand-ins.")
def skew_risk_junior(pricer):
    return risk_table(*calibrated(pricer, ITRAXX, 0.6), range(2))


@case(
    "Not reproduced, beyond annuities and spreads. The book's gammas jump about from tranche to tranche, "
    "as they would from too coarse an integral at high correlation."
)
def skew_risk_senior(pricer):
    return risk_table(*calibrated(pricer, ITRAXX, 0.6), range(2, 5))


OFF_MARKET = list(pairwise((0, 0.02, 0.05, 0.10, 0.15, 0.20)))
EQUITY_BUMP = 3.969 * BP


@case(
    f"{LEGS} Its figures are the large pool's, and a seller's though it says long protection. "
    "It bumps by 1 bp and refits, where we solve for the hedges."
)
def skew_hedges(pricer):
    pool, correlations = calibrated(pricer, ITRAXX)
    spreads, changes = library_hedges(pool) if pricer is LIBRARY else refitted_hedges(pool, correlations)
    return {"spread_bp": np.array(spreads) / BP, "pv_change_usd": NOTIONAL * np.array(changes)}


def library_hedges(pool):
    portfolio, surface, standard = (
        pool.portfolio,
        pool.surface(ITRAXX),
        [q.tranche for q in ITRAXX.for_library()],
    )
    annuities = [pool.tranche_legs((each.attach, each.detach), surface.at(each))[1] for each in standard]
    bumps, spreads, changes = np.array([EQUITY_BUMP, *np.multiply(annuities[1:], BP)]), [], []
    for strikes in OFF_MARKET:
        reading = by_expected_loss(
            portfolio, surface, tranche := Tranche(MATURITY, 0.0, *strikes), method=pool.method
        )
        spreads.append(tranche.value(portfolio, reading.pair, method=pool.method).par_spread)
        risk = by_correlation(portfolio, replace(tranche, coupon=spreads[-1]), reading.pair, pool.method)
        hedges = tranche_hedges(
            portfolio, surface, standard, by_point(reading.weights, risk), method=pool.method
        )
        changes.append(bumps * list(hedges.values()))
    return spreads, changes


def refitted_hedges(pool, correlations):
    def legs(correlations):
        read = cache(lambda strike: pool.by_expected_loss(ITRAXX.strikes, correlations, strike))
        return np.array([pool.tranche_legs(strikes, tuple(map(read, strikes))) for strikes in OFF_MARKET]).T

    def value(bumps):
        coupons, upfronts = (
            ITRAXX.coupons + bumps * BP * ~is_equity,
            ITRAXX.upfronts + bumps * EQUITY_BUMP * is_equity,
        )
        protections, annuities = legs(pool.bootstrap(ITRAXX.strikes, coupons, upfronts))
        return spreads * annuities - protections

    spreads, is_equity = np.divide(*legs(correlations)), np.arange(5) == 0
    if pool.rules.derivatives:
        return spreads, np.transpose(
            [(value(0.01 * unit) - value(-0.01 * unit)) / 0.02 for unit in np.eye(5)]
        )
    return spreads, np.transpose([value(unit) for unit in np.eye(5)])


@case("Arithmetic only.")
def atm_mapping(pricer):
    days = (MATURITY - TODAY).days
    index, bespoke = (
        Pool(ISDA, TODAY, KNOT, MATURITY, 0.045, np.full((1, 2), -np.log(1 - loss / SEVERITY) * 365 / days))
        for loss in (0.05, 0.20)
    )
    if pricer is LIBRARY:
        pools = LibraryPool(index).portfolio, LibraryPool(bespoke).portfolio
        strikes = mapped(
            pools[0], BaseCorrelation.flat(0.3), pools[1], Tranche(MATURITY, 0.0, 0.04, 0.08), mapping="atm"
        ).strikes
    else:
        strikes = np.array([0.04, 0.08]) * index.expected_loss / bespoke.expected_loss
    return {"index_strikes_pct": 100 * np.array(strikes)}


BESPOKE = list(pairwise((0, 0.03, 0.06, 0.09, 0.12, 0.22, 0.30)))


@case(
    "Not reproduced: the table turns on names' spreads and an extrapolation below 3% that are not printed. "
    "Ours is the large pool, with correlation monotone between the points and flat outside."
)
def tlp_leverage(pricer):
    index, correlations = calibrated(pricer, ITRAXX)
    pool = priced_by(pricer, stand_in(rules(pricer), TODAY, KNOT, MATURITY, 0.045, (63, 131)))
    if pricer is LIBRARY:
        surface = index.surface(ITRAXX, "monotone")

        def pair(pool, strikes):
            tranche = Tranche(MATURITY, 0.0, *strikes)
            return mapped(
                index.portfolio, surface, pool.portfolio, tranche, mapping="tlp", method=pool.method
            ).pair
    else:
        curve = PchipInterpolator(ITRAXX.strikes[1:], correlations[1:])

        def pair(pool, strikes):
            return [
                pool.by_loss_proportion(index, lambda k: curve(np.clip(k, 0.03, 0.22)), each)
                for each in strikes
            ]

    def leverages(strikes):
        protection, annuity = pool.tranche_legs(strikes, pair(pool, strikes))
        wider = widened(pool, BP)
        legs = [wider.tranche_legs(strikes, pair(each, strikes)) for each in (pool, wider)]
        return NOTIONAL * np.array(legs) @ (-1, protection / annuity) / index_dv01(pool)

    held, remapped = np.transpose([leverages(strikes) for strikes in BESPOKE])
    return {"pool_rpv01": pool.index_legs()[1], "leverage_held": held, "leverage_remapped": remapped}
