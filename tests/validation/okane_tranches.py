"""O'Kane's examples on tranches: sections 12.5 to 12.7, and chapters 16 to 18.

The book gives no date or rates for them. All assume five years at a flat 4.5%, and 40% recovery.
"""

from dataclasses import replace
from functools import cache
from math import gcd

import numpy as np
from scipy.special import ndtr, ndtri

from pricing.correlation import LargePoolPlus, Portfolio, Tranche, base_loss, systemic_risk
from pricing.correlation.losses.factor import gaussian_nodes
from pricing.correlation.losses.units import Lattice
from tests.validation import tranche_reference as plain
from tests.validation.library import LIBRARY
from tests.validation.okane import Case
from tests.validation.reference import BP, ISDA, OKANE, Contract
from tests.validation.tranche_reference import MATURITY, TODAY, BookLegs, IsdaLegs, curve

CASES = []

AT_END, AVERAGED = BookLegs(averaged=False), BookLegs(averaged=True)
END_NOTIONAL = "The book pays premium on the notional at each period's end, with none accrued on losses."


def case(reason="", his_rules=AT_END):
    def register(compute):
        def with_legs(pricer):
            return compute(IsdaLegs() if pricer is ISDA and isinstance(his_rules, BookLegs) else pricer)

        CASES.append(Case(compute.__name__, with_legs, his_rules, reason))
        return compute

    return register


def written_down(pricer, attach, detach, loss, recovered):
    if pricer is LIBRARY:
        return Tranche(MATURITY, 0.0, attach, detach).written_down(loss, recovered)
    left = max(min(detach, 1 - recovered) - max(attach, loss), 0)
    return np.interp(loss, (attach, detach), (0, 1)), 1 - left / (detach - attach)


@case(
    "ISDA's last coupon is a day longer, but nothing is left by then. The book leaves one coupon blank.",
    OKANE,
)
def tranche_cash_flows(pricer):
    """The defaults come just before a payment, so its coupon is on the notional before them."""
    defaults = np.repeat(np.arange(1, 11), 2)
    paid, gone = np.transpose([written_down(pricer, 0.03, 0.07, 0.007 * n, 0.003 * n) for n in defaults])
    years = [fraction for _, fraction in pricer.coupons(TODAY, Contract(MATURITY, 250 * BP, start=TODAY))]
    coupons = 30e6 * 250 * BP * np.array(years) * (1 - np.append(0, gone[:-1]))
    return {
        "tranche_loss_pct": 100 * paid,
        "coupon_usd": np.delete(coupons, 18),
        "protection_usd_m": 30 * np.diff(paid, prepend=0),
    }


@case(his_rules=LIBRARY)
def senior_writedown(pricer):
    paid, gone = written_down(pricer, 0.1, 1.0, 0.6, 0.4)
    return {"paid_pct": 100 * paid, "written_off_pct": 100 * gone}


@case(his_rules=LIBRARY)
def premium_mismatch(pricer):
    (paid, equity), (_, pool) = (written_down(pricer, 0.0, detach, 0.006, 0.004) for detach in (0.03, 1.0))
    return {
        "tranche_loss_usd": 30e6 * paid,
        "tranche_drop_usd": 30e6 * equity * 1000 * BP,
        "cds_drop_usd": 1e9 * pool * 50 * BP,
    }


def equal_names(spread):
    return Portfolio.of([curve(spread)] * 125)


def pool_legs(rules, spread, attach, detach, correlation):
    p = rules.probabilities(spread)
    lower, upper = (plain.large_pool(p, strike, correlation) for strike in (attach, detach))
    return rules.legs((upper - lower) / (detach - attach))


def breakeven_bp(rules, spread, attach, detach, correlation):
    if rules is LIBRARY:
        tranche = Tranche(MATURITY, 0.0, attach, detach)
        return tranche.value(equal_names(spread), correlation, method="large_pool").par_spread / BP
    protection, _, annuity = pool_legs(rules, spread, attach, detach, correlation)
    return protection / annuity / BP


@case("The book's figures are round ones, read from a plot.")
def large_pool_distribution(rules):
    strikes = np.array([0.03, 0.06])
    if rules is LIBRARY:
        portfolio, years = equal_names(50 * BP), [(MATURITY - TODAY).days / 365]

        def capped(strike):
            return base_loss(portfolio, years, strike, 0.2, method="large_pool")[0]

        mean, beyond = capped(1.0), np.array([(capped(k + 1e-6) - capped(k - 1e-6)) / 2e-6 for k in strikes])
    else:
        p = rules.probabilities(50 * BP)[-1]
        mean, beyond = 0.6 * p, ndtr((ndtri(p) - 0.8**0.5 * ndtri(strikes / 0.6)) / 0.2**0.5)
    return {"expected_loss_pct": 100 * mean, "beyond_3_pct": 100 * beyond[0], "beyond_6_pct": 100 * beyond[1]}


@case(f"{END_NOTIONAL} Its figure is not reproduced at its stated 20% correlation, but is at 25%.")
def large_pool_six_percent(rules):
    return {f"at_{pct}_pct_bp": breakeven_bp(rules, 50 * BP, 0.0, 0.06, pct / 100) for pct in (20, 25)}


@case(END_NOTIONAL)
def large_pool_five_percent(rules):
    return {"spread_bp": breakeven_bp(rules, 60 * BP, 0.0, 0.05, 0.45**2)}


# Table 17.1: 125 names of 10m at 60 bp.
POOL, SPREAD, CORRELATION = 1250e6, 60 * BP, 0.25
TRANCHES = [
    Tranche(MATURITY, coupon_bp * BP, attach, detach)
    for coupon_bp, attach, detach in (
        (1750, 0.0, 0.03),
        (400, 0.03, 0.07),
        (150, 0.07, 0.1),
        (60, 0.1, 0.15),
        (8, 0.15, 0.3),
    )
]
SIZES = np.array([POOL * tranche.width for tranche in TRANCHES])


def marks(rules, capped):
    """Each tranche's `mtm`, from the expected loss up to a strike."""
    legs = [rules.legs((capped(each.detach) - capped(each.attach)) / each.width) for each in TRANCHES]
    protections, annuities, _ = np.transpose(legs)
    return SIZES * (protections - annuities * [each.coupon for each in TRANCHES])


def pool_marks(rules, shift_bp=0.0, correlation=CORRELATION):
    p = rules.probabilities(SPREAD + shift_bp * BP)
    return marks(rules, lambda strike: plain.large_pool(p, strike, correlation))


def library_marks(portfolio, correlation=CORRELATION, method="large_pool"):
    return SIZES * [each.value(portfolio, correlation, method=method).mtm for each in TRANCHES]


def cds_mark(rules, shift_bp):
    protection, annuity, _ = rules.legs(rules.probabilities(SPREAD + shift_bp * BP))
    return 0.6 * protection - SPREAD * annuity


def cs01_and_gamma(rules, value):
    """The book bumps by 1 bp. We differentiate, and our gamma is the change in `cs01` over 1 bp."""
    if isinstance(rules, BookLegs):
        return value(1) - value(0), value(1) - 2 * value(0) + value(-1)
    now, wider = ((value(at + 0.01) - value(at - 0.01)) / 0.02 for at in (0, 1))
    return now, wider - now


@case(END_NOTIONAL)
def large_pool_breakevens(rules):
    spreads_bp = [breakeven_bp(rules, SPREAD, each.attach, each.detach, CORRELATION) for each in TRANCHES]
    return {"breakeven_bp": spreads_bp}


@case(f"{END_NOTIONAL} It bumps spreads by 1 bp where we differentiate.")
def tranche_systemic_risk(rules):
    if rules is LIBRARY:
        portfolio = equal_names(SPREAD)
        risks = [systemic_risk(each, portfolio, CORRELATION, method="large_pool") for each in TRANCHES]
        cs01, gamma, carry, theta = SIZES * np.transpose([(r.cs01, r.gamma, r.carry, r.theta) for r in risks])
        leverage, delta = np.transpose([(risk.leverage, risk.delta * POOL) for risk in risks])
        rpv01 = [each.value(portfolio, CORRELATION, method="large_pool").rpv01 for each in TRANCHES]
        by_correlation = library_marks(portfolio, CORRELATION + 0.01) - library_marks(portfolio)
    else:
        cs01, gamma = cs01_and_gamma(rules, lambda shift_bp: pool_marks(rules, shift_bp))
        names = AVERAGED if isinstance(rules, BookLegs) else rules
        delta = cs01 / cs01_and_gamma(rules, lambda shift_bp: cds_mark(names, shift_bp))[0]
        leverage, carry = delta / SIZES, -SIZES * [each.coupon / 360 for each in TRANCHES]
        rpv01 = [pool_legs(rules, SPREAD, each.attach, each.detach, CORRELATION)[2] for each in TRANCHES]
        by_correlation = pool_marks(rules, 0, CORRELATION + 0.01) - pool_marks(rules)
        theta = pool_marks(replace(rules, days_on=1)) - pool_marks(rules)
    return {
        "rpv01": rpv01,
        "delta_usd_m": delta / 1e6,
        "leverage": leverage,
        "dv01_usd": cs01,
        "gamma_usd": gamma,
        "corr01_usd": by_correlation,
        "carry_usd": carry,
        "theta_equity": theta[0],
        "theta_others": theta[1:],
    }


@case(
    "Not reproduced. The table probably rests on the misprinted trivariate normal of section 17.7.2, and its "
    "DV01s disagree with its own deltas. The library is held to direct integration."
)
def idiosyncratic_risk(rules):
    def value(shift_bp):
        if rules is LIBRARY:
            portfolio = Portfolio.of([curve(SPREAD + shift_bp * BP), curve(SPREAD)], [1, 124])
            return library_marks(portfolio, method=LargePoolPlus(0))
        pool, single = rules.probabilities(SPREAD), rules.probabilities(SPREAD + shift_bp * BP)
        return marks(rules, cache(lambda strike: plain.large_pool_plus(pool, single, strike, CORRELATION)))

    down, now, up = map(value, (-1, 0, 1))
    names = AVERAGED if isinstance(rules, BookLegs) else IsdaLegs()
    delta = (up - now) / (cds_mark(names, 1) - cds_mark(names, 0))
    return {"dv01_usd": up - now, "delta_usd_m": delta / 1e6, "gamma_usd": up - 2 * now + down}


def default_figures(rules):
    """Each tranche's change in `mtm` and its payment, in millions, when a name defaults at 40%."""
    if rules is LIBRARY:
        before = equal_names(SPREAD)
        after = before.after_default(0)
        paid = [each.written_down(after.loss, after.recovered)[0] for each in TRANCHES]
        return (library_marks(after) - library_marks(before)) / 1e6, SIZES * paid / 1e6
    p, loss, in_book = rules.probabilities(SPREAD), 0.6 / 125, isinstance(rules, BookLegs)
    size = 0.6 if in_book else 0.6 - loss
    after = marks(rules, lambda strike: loss + plain.large_pool(p, strike - loss, CORRELATION, size))
    if in_book:
        protection, annuity, _ = pool_legs(rules, SPREAD, 0.0, 0.03 - loss, CORRELATION)
        after[0] = SIZES[0] * (protection - TRANCHES[0].coupon * annuity)
    return (after - pool_marks(rules)) / 1e6, np.array([POOL * loss / 1e6, 0, 0, 0, 0])


@case("The book leaves the defaulted name in the pool, against its own first step. We take it out.")
def tranche_vod_above_equity(rules):
    changes, payments = default_figures(rules)
    return {"mtm_change_usd_m": changes[1:], "payment_usd_m": payments[1:]}


@case("The book's figure needs two errors: the name stays in the pool, and the tranche keeps its notional.")
def tranche_vod_equity(rules):
    (change, *_), (payment, *_) = default_figures(rules)
    return {"mtm_change_usd_m": change, "payment_usd_m": payment, "vod_usd_m": change + payment}


def mixed_recoveries(names):
    """In percent: ten names each at 10, 20 and 30, spread through the pool."""
    recoveries = np.full(names, 40)
    recoveries[np.linspace(1, names - 2, 30).astype(int)] = [10, 20, 30] * 10
    return recoveries


@case("The book rounds 1,501 to 1,500.", OKANE)
def loss_units(pricer):
    def count(recoveries):
        losses = 100 - np.array(recoveries)
        return Lattice.of(losses / 12500, 125).size if pricer is LIBRARY else losses.sum() / gcd(*losses)

    return {
        "units": [count([odd] + [40] * 124) for odd in (40, 39, 35)],
        "mixed": count(mixed_recoveries(125)),
    }


# The book does not print its names. These have its average spread, and are lognormal about it.
GRADE = 125, 50 * BP, 0.8, (0.03, 0.07, 0.1, 0.15, 0.3)
HIGH_YIELD = 100, 549 * BP, 0.8, (0.1, 0.15, 0.25, 0.35)
STAND_IN = (
    "Not reproduced: the book's names are not printed. On a stand-in pool with their average spread, each "
    "method is held to a plain implementation."
)
MIXED = f"{STAND_IN} Hazard rates are held as recoveries fall, as the book's higher spreads suggest."


@cache
def stand_in(index, mixed):
    """Spreads and recoveries, by name."""
    names, average, deviation, _ = index
    shape = np.exp(deviation * ndtri((np.arange(names) + 0.5) / names))
    recoveries = mixed_recoveries(names) / 100 if mixed else np.full(names, 0.4)
    return list(zip(average * shape / shape.mean() * (1 - recoveries) / 0.6, recoveries, strict=True))


@cache
def pool_probabilities(rules, index, mixed):
    return np.array([rules.probabilities(*name) for name in stand_in(index, mixed)])


@cache
def base_spreads_bp(rules, index, mixed, method):
    names, strikes = stand_in(index, mixed), np.array(index[-1])
    if rules is LIBRARY:
        portfolio = Portfolio.of([curve(*name) for name in names])
        values = [
            Tranche(MATURITY, 0.0, 0.0, strike).value(portfolio, 0.2, method=method) for strike in strikes
        ]
        return np.array([value.par_spread for value in values]) / BP
    losses = [round(100 * (1 - recovery)) for _, recovery in names]
    units, unit = np.array(losses) // gcd(*losses), gcd(*losses) / 100 / len(names)
    p = pool_probabilities(rules, index, mixed)
    if method == "large_pool":
        capped = [plain.large_pool(units @ p / units.sum(), k, 0.2, unit * units.sum()) for k in strikes]
    elif method == "adjusted_binomial":
        # It has a kink at every whole count, so two quadratures differ by 0.01 bp. This is the library's.
        (nodes,) = gaussian_nodes(p, 0.2)
        capped = unit * plain.adjusted_binomial(units, nodes.probabilities, strikes / unit)
        capped = [nodes.expected(np.ascontiguousarray(row)) for row in capped]
    else:
        factors, engine = np.linspace(-6, 6, 41), plain.exact if method == "recursion" else plain.gaussian
        weights = np.exp(-(factors**2) / 2)
        capped = (
            unit * engine(units, plain.conditional(p, factors, 0.2), strikes / unit) @ weights / weights.sum()
        )
    protections, _, annuities = np.transpose([rules.legs(row) for row in capped / strikes[:, None]])
    return protections / annuities / BP


def all_methods(rules, index, mixed):
    methods = "recursion", "gaussian", "large_pool", "adjusted_binomial"
    return {method: base_spreads_bp(rules, index, mixed, method) for method in methods}


@case(STAND_IN, AVERAGED)
def grade_approximations(rules):
    return all_methods(rules, GRADE, False)


@case("The size of the error on a stand-in pool, with equation 18.9's variances times N², not N.", AVERAGED)
def adjusted_binomial_error(rules):
    spreads_bp = all_methods(rules, GRADE, False)
    return {"error_bp": spreads_bp["adjusted_binomial"] - spreads_bp["recursion"]}


@case(STAND_IN, AVERAGED)
def high_yield_approximations(rules):
    return all_methods(rules, HIGH_YIELD, False)


@case(MIXED, AVERAGED)
def grade_mixed_recoveries(rules):
    return all_methods(rules, GRADE, True)


@case(MIXED, AVERAGED)
def high_yield_mixed_recoveries(rules):
    return all_methods(rules, HIGH_YIELD, True)
