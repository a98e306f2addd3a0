"""O'Kane's examples of sections 12.2 and 12.3, and of chapters 13 to 15: baskets and copulas.

The book gives no date or rates, so we take a roll date and a flat 5%. The reference builds a basket's
survival curve by Gauss-Hermite quadrature, and prices that as a CDS. It shares no code with the library.
"""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache, reduce

import numpy as np
from scipy import stats
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr, ndtri

from pricing.correlation import Basket, Copula, Factors, Portfolio, Sampling, dependence
from pricing.correlation.copulas.factors import thresholds
from pricing.correlation.nth_default.trigger import Trigger
from tests.validation.library import LIBRARY
from tests.validation.okane import FIVE_PERCENT, NOTIONAL, Case, Figure
from tests.validation.reference import BP, DAY, ISDA, Contract, Curve

CASES = []

TODAY, MATURITY = date(2007, 3, 20), date(2012, 3, 20)
DAYS = (MATURITY - TODAY).days
SPREADS_BP = (30, 60, 90, 120, 150)
OLD_CONTRACT = "The book has even quarters, with no step-in, and pays premium on the average notional."
NOISY = (
    f"{OLD_CONTRACT} Its figures and ours are simulated: ours must be within 4 standard errors of quadrature."
)


def case(reason="", kind=Case):
    def register(compute):
        CASES.append(kind(compute.__name__, compute, Quarters() if reason else LIBRARY, reason))
        return compute

    return register


@dataclass(frozen=True)
class SimulatedFigure(Figure):
    errors: np.ndarray

    @property
    def missed(self):
        agrees = (np.abs(self.ours - self.by_isda_rules) <= 4 * self.errors).all()
        return not (self.book_error <= self.tolerance and agrees)


class SimulatedCase(Case):
    """Where the library simulates a figure, it gives its standard errors under `errors`."""

    def figures(self):
        errors = self.compute(LIBRARY)["errors"]
        return [
            SimulatedFigure(**vars(figure), errors=np.ravel(errors[figure.name]))
            if figure.name in errors
            else figure
            for figure in super().figures()
        ]


@dataclass(frozen=True)
class Quarters:
    """The book's CDS: 20 quarters of 365 / 1440 each, with protection and premium by the trapezium rule."""

    survival: Curve | None = None
    recovery: float = 0.4

    def from_spreads(self, today, rates, spreads, recovery):
        def flat(hazard):
            return Quarters(Curve(today, {today + 365 * DAY: np.exp(-hazard)}), recovery)

        return flat(brentq(lambda h: flat(h).par_spread(MATURITY) - spreads[MATURITY], 1e-4, 1, xtol=1e-15))

    def protection(self, _):
        return (1 - self.recovery) * -np.diff(self._survival) @ _means(_DISCOUNTS)

    def par_spread(self, _):
        return self.protection(_) / self._annuity

    def mtm(self, contract):
        return contract.coupon * self._annuity - self.protection(contract)

    @property
    def _annuity(self):
        return 365 / 1440 * _means(self._survival) @ _DISCOUNTS[1:]

    @property
    def _survival(self):
        return self.survival.after(365 * _YEARS)


_YEARS = np.arange(21) / 4
_DISCOUNTS = np.exp(-0.05 * _YEARS)


def _means(values):
    return (values[1:] + values[:-1]) / 2


def normal_rule(size):
    nodes, weights = np.polynomial.hermite_e.hermegauss(size)
    return nodes, weights / weights.sum()


@cache
def name(pricer, spread_bp, recovery=0.4):
    return pricer.from_spreads(TODAY, FIVE_PERCENT, {MATURITY: spread_bp * BP}, recovery)


def names(pricer, spreads_bp):
    return [name(pricer, spread) for spread in spreads_bp]


def portfolio(markets):
    return Portfolio.of([market.credit for market in markets])


def given_factor(levels, correlation, factors):
    """(names, ..., nodes), from (names, ...) of thresholds."""
    return ndtr((levels[..., None] - correlation**0.5 * factors) / (1 - correlation) ** 0.5)


def convolved(first, second):
    """Distributions of default counts, along the first axis."""
    total = np.zeros((len(first) + len(second) - 1, *second.shape[1:]))
    for count, chance in enumerate(second):
        total[count : count + len(first)] += chance * first
    return total


def counted(probabilities):
    return reduce(convolved, (np.array([1 - each, each]) for each in probabilities))


def flat_counts(probabilities, correlation):
    factors, weights = normal_rule(48)
    return counted(given_factor(ndtri(probabilities), correlation, factors)) @ weights


def student_counts(probabilities, correlation, dof):
    (factors, weights), (scores, masses) = normal_rule(16), normal_rule(24)
    scales = np.sqrt(stats.chi2.isf(ndtr(-scores.clip(max=7)), dof) / dof)
    levels = stats.t.ppf(probabilities, dof)[..., None] * scales.clip(1e-9)
    return counted(given_factor(levels, correlation, factors)) @ weights @ masses


def sector_counts(probabilities, within, between):
    """Each two names are a sector, and sectors are independent given the market."""
    factors, weights = normal_rule(16)
    levels = (ndtri(probabilities)[..., None] - between**0.5 * factors) / (1 - between) ** 0.5
    given = given_factor(levels, (within - between) / (1 - between), factors)
    return reduce(convolved, (counted(pair) @ weights for pair in np.split(given, 3))) @ weights


def as_markets(markets, counts, *terms, every=1):
    """Each order of basket as one name, with a knot `every` so many days."""
    days = np.arange(every, DAYS + every, every)
    probabilities = 1 - np.array([market.survival.after(days) for market in markets])
    survival = counts(probabilities, *terms).cumsum(axis=0)[:-1]
    return [replace(markets[0], survival=as_curve(days, each)) for each in survival]


def as_curve(days, values):
    return Curve(TODAY, dict(zip(TODAY + days.astype(object) * DAY, values, strict=True)))


def spreads_bp(pricer, spreads, correlation, orders):
    markets = names(pricer, spreads)
    if pricer is LIBRARY:
        return [
            Basket(MATURITY, 0, nth).value(portfolio(markets), correlation).par_spread / BP for nth in orders
        ]
    baskets = as_markets(markets, flat_counts, correlation)
    return [baskets[nth - 1].par_spread(MATURITY) / BP for nth in orders]


@cache
def simulated_bp(spreads, copula, orders):
    """Par spreads and their standard errors. Each is struck near par, where its error is that of `mtm`."""
    pool, found = portfolio(names(LIBRARY, spreads)), []
    for nth in orders:
        basket = Basket(MATURITY, Basket(MATURITY, 0, nth).value(pool, 0.2).par_spread, nth)
        value = basket.simulate(pool, copula, Sampling())
        found.append((value.par_spread / BP, value.standard_error / value.rpv01 / BP))
    return np.transpose(found)


@case(f"{OLD_CONTRACT} It prints no correlation: 55% is fitted, and gives all five.")
def nth_to_default_spreads(pricer):
    return {"spread_bp": spreads_bp(pricer, (120, 100, 80, 110, 80), 0.55, range(1, 6))}


@case()
def spread_premium_coverage(_):
    """A spread is (1 - R) P / T, and real probabilities are a fifth of the market's."""
    both = np.array(
        [
            [dependence.joint_default_probability(0.05 / k, 0.1 / k, rho) for rho in np.linspace(-1, 1, 9)]
            for k in (1, 5)
        ]
    )
    either = np.array([[0.15], [0.03]]) - both
    return {
        "ftd_premium_bp": np.subtract(*either) * 0.6 / 5 / BP,
        "std_premium_bp": np.subtract(*both) * 0.6 / 5 / BP,
        "ftd_coverage": np.divide(*either),
        "std_cover_at_-50": both[0, 2] / both[1, 2],
        "std_cover_above": np.divide(*both[:, 3:]),
    }


@case()
def default_thresholds(_):
    ends = TODAY + 36500 * DAY
    curves = [LIBRARY.from_survival(TODAY, FIVE_PERCENT, {ends: np.exp(-pct)}) for pct in (1, 2, 3)]
    probabilities = portfolio(curves).default_probabilities(np.array([0.1, 1, 5, 10, 100])).T
    return {"survival": 1 - probabilities, "threshold": thresholds(probabilities)}


@case()
def conditional_default(_):
    low, high = 100 * Factors([0.5]).conditional_probabilities([0.04], [[-1], [1]])[:, 0]
    return {"at_minus_one_pct": low, "at_plus_one_pct": high, "expected_loss_pct": 0.6 * low}


@case("The book says ten or more defaults, which is 2.819%. Its figure is for eleven or more.")
def binomial_tail(pricer):
    if pricer is LIBRARY:
        return {"probability_pct": 100 * Trigger(np.zeros(100), 11).probability(np.full((100, 1), 0.05))}
    return {"probability_pct": 100 * stats.binom.sf(10, 100, 0.05)}


@case()
def factor_correlations(_):
    """Within sector A, between the two, and within sector B."""
    models = {"one_factor_pct": [0.8, 0.5], "two_factor_pct": [[0.6, -0.4], [0.6, 0.5]]}
    return {
        key: 100 * Factors(np.repeat(sectors, 2, axis=0)).matrix[[0, 1, 2], [1, 2, 3]]
        for key, sectors in models.items()
    }


@case()
def rank_correlation(_):
    x, y = [2.4, 4.2, 1.6, 10.9], [529, 737, 56, 821]
    return {
        "ranks_a": dependence.sample_ranks([10, 8, 12, 5, 6, 2]),
        "ranks_x": dependence.sample_ranks(x),
        "kendall": dependence.sample_kendall(x, y),
        "spearman": dependence.sample_spearman(x, y),
    }


@case("The book gives a round figure. With two degrees of freedom and no correlation it is 1/2 - 1/pi.")
def student_t_tail_dependence(pricer):
    return {"tail_dependence": dependence.tail_dependence(0, 2) if pricer is LIBRARY else 1 / 2 - 1 / np.pi}


def first_to_default_bp(pricer, recovery):
    markets = [name(pricer, 1000, recovery), *names(pricer, [90] * 4)]
    if pricer is LIBRARY:
        return Basket(MATURITY, 0, 1).value(portfolio(markets), 0.25).par_spread / BP
    (factors, weights), days = normal_rule(48), np.arange(DAYS + 1)
    alive = 1 - given_factor(ndtri([1 - market.survival.after(days) for market in markets]), 0.25, factors)
    falls, triggers = -np.diff(np.log(alive), axis=1), -np.diff(alive.prod(axis=0), axis=0)
    losses = np.tensordot([1 - market.recovery for market in markets], falls, 1) / falls.sum(axis=0).clip(
        1e-300
    )
    paying = replace(
        markets[0], survival=as_curve(days[1:], 1 - (losses * triggers).cumsum(0) @ weights), recovery=0
    )
    basket, contract = as_markets(markets, flat_counts, 0.25)[0], Contract(MATURITY)
    return basket.par_spread(MATURITY) * paying.protection(contract) / basket.protection(contract) / BP


@case(OLD_CONTRACT)
def distressed_name(pricer):
    equal, mixed = (first_to_default_bp(pricer, recovery) for recovery in (0.4, 0.0))
    return {"ftd_bp": equal, "gap_if_mixed_bp": equal - mixed}


@case(
    "The book prints no correlation, and we take 40%. Its rule of n - 1/2 expected defaults is not "
    "reproduced at that or any other. The library uses the shift of least variance, which the book simulates."
)
def importance_shift(pricer):
    markets, (factors, weights) = names(pricer, SPREADS_BP), normal_rule(80)
    probabilities = np.array([1 - market.survival(MATURITY) for market in markets])
    given = given_factor(ndtri(probabilities), 0.4, factors)
    tails = counted(given)[:0:-1].cumsum(axis=0)[::-1] * weights

    def expected_defaults(shift):
        if pricer is LIBRARY:
            given = Factors.flat(0.4, 5).conditional_probabilities(probabilities, factors[:, None] + shift)
            return weights @ given.sum(axis=1)
        return ndtr(ndtri(probabilities) - 0.4**0.5 * shift).sum()

    def best(nth):
        if pricer is LIBRARY:
            return Basket(MATURITY, 0, nth).importance_shift(portfolio(markets), 0.4)
        return minimize_scalar(lambda m: tails[nth - 1] @ np.exp(m * m / 2 - m * factors), (-1, 0)).x

    rule = [brentq(lambda shift, n=n: expected_defaults(shift) - n - 0.5, -6, 0) for n in range(5)]
    return {"rule_of_thumb": rule, "least_variance": [best(nth) for nth in range(1, 6)]}


@case(NOISY, kind=SimulatedCase)
def sector_versus_flat(pricer):
    spreads, orders = (*SPREADS_BP, 180), (1, 2, 3)
    full, errors = [], []
    for between in (0.2, 0.1, 0.0):
        if pricer is LIBRARY:
            found, error = simulated_bp(spreads, sector_copula(between), orders)
            errors.append(error)
        else:
            baskets = as_markets(names(pricer, spreads), sector_counts, 0.25, between, every=30)
            found = [basket.par_spread(MATURITY) / BP for basket in baskets[:3]]
        full.append(found)
    flat = [spreads_bp(pricer, spreads, correlation, orders) for correlation in (0.21, 0.13, 0.05)]
    figures = {"errors": {}}
    for nth, order in enumerate(("1st", "2nd", "3rd")):
        figures |= {f"full_{order}_bp": np.array(full)[:, nth], f"flat_{order}_bp": np.array(flat)[:, nth]}
        figures["errors"][f"full_{order}_bp"] = [error[nth] for error in errors]
    return figures


@cache
def sector_copula(between):
    sectors = np.kron(np.eye(3), np.ones((2, 2)))
    return Copula(Factors.of_matrix(between + (0.25 - between) * sectors + 0.75 * np.eye(6)))


@case(NOISY, kind=SimulatedCase)
def student_t_basket(pricer):
    dofs = (3, 5, 10, 20, 100, None)
    if pricer is LIBRARY:
        found, errors = np.moveaxis(
            [simulated_bp(SPREADS_BP, Copula(0.25, dof), (1, 2)) for dof in dofs], 0, 2
        )
        return {"ftd_bp": found[0], "std_bp": found[1], "errors": {"ftd_bp": errors[0], "std_bp": errors[1]}}
    rows = [as_markets(names(pricer, SPREADS_BP), student_counts, 0.25, dof or 1e6, every=30) for dof in dofs]
    first, second = ([row[nth].par_spread(MATURITY) / BP for row in rows] for nth in (0, 1))
    return {"ftd_bp": first, "std_bp": second}


@case(f"{OLD_CONTRACT} It bumps by 1 bp where we differentiate.")
def basket_deltas(pricer):
    """Sold protection, in millions, against a bought basket at its par spread."""
    coupons = np.array(spreads_bp(pricer, SPREADS_BP, 0.2, range(1, 6))) * BP
    if pricer is LIBRARY:
        pool = portfolio(names(pricer, SPREADS_BP))
        risks = [Basket(MATURITY, coupon, nth).risk(pool, 0.2) for nth, coupon in enumerate(coupons, 1)]
        return {"hedge_usd_m": [-risk.by_name.hedges[:, 0] * NOTIONAL / 1e6 for risk in risks]}

    def values(place, by):
        markets = names(pricer, SPREADS_BP + by * np.eye(5)[place])
        baskets = zip(as_markets(markets, flat_counts, 0.2), coupons, strict=True)
        own = markets[place].mtm(Contract(MATURITY, SPREADS_BP[place] * BP))
        return np.array([own, *(basket.mtm(Contract(MATURITY, coupon)) for basket, coupon in baskets)])

    down, up = (-0.01, 0.01) if pricer is ISDA else (0, 1)
    own, *baskets = np.transpose([values(place, up) - values(place, down) for place in range(5)])
    return {"hedge_usd_m": baskets / own * NOTIONAL / 1e6}
