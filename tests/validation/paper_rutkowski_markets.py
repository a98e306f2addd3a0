"""Rutkowski's market models of CDS spreads. He prints no figures: the checks are the curve and Black."""

import math
from datetime import date
from functools import cache, partial

import numpy as np

from pricing import CreditCurve, DiscountCurve
from pricing.market_models import ForwardPeriods, JointModel, OnePeriodModel, TwoPeriodModel
from pricing.market_models.one_period import OnePeriodPaths
from pricing.options.black import black
from tests.validation.reference import BP
from tests.validation.tables import Row, Table

TODAY = date(2026, 11, 12)
VOL, LIBOR_VOL, TWO_PERIOD_VOL = 0.5, 0.3, 0.49
PATHS, ERRORS = 200_000, 4


@cache
def yearly(*hazards):
    """Periods of a year from June 2027. The first hazard rate is for the time until then."""
    dates = [date(2027 + year, 6, 20) for year in range(len(hazards))]
    rates = DiscountCurve.flat(TODAY, "USD", 0.05)
    exposures = np.cumsum(np.diff([rates.years_to(day) for day in dates], prepend=0) * hazards)
    credit = CreditCurve.from_survival(rates, dict(zip(dates, np.exp(-exposures).tolist(), strict=True)))
    return ForwardPeriods.on(credit, dates)


def one_period(kind=OnePeriodModel):
    return kind(yearly(0.03, 0.04, 0.06, 0.08, 0.1, 0.1), VOL, 0.8)


def joint(kind=JointModel):
    return kind(one_period().periods, VOL, 0.8, libor_vol=LIBOR_VOL, libor_correlation=0.9)


def two_period(kind=TwoPeriodModel):
    return kind(yearly(0.01, 0.02, 0.06, 0.16), VOL, TWO_PERIOD_VOL, 0.995)


class NoDrift:
    def drifts(self, rates, loadings, **measure):
        return np.zeros_like(rates)


class OnePeriodWithNoDrift(NoDrift, OnePeriodModel):
    pass


class TwoPeriodWithNoDrift(NoDrift, TwoPeriodModel):
    pass


class DriftWithoutTheLoss(OnePeriodModel):
    """Libor's drift, taken over with the plain accruals."""

    @property
    def _fractions(self):
        return self.periods.accruals


class LiborWithNoDrift(JointModel):
    def drifts(self, rates, loadings, measure):
        return super().drifts(rates, loadings, measure) * np.repeat([1, 0], len(self.periods))


class SignsAsPrinted(TwoPeriodModel):
    def elasticities(self, rates):
        first, second, both = super().elasticities(rates)
        return -first, -second, both


def simulated(model, paths=PATHS, **options):
    return model.simulate(paths, np.random.default_rng(2009), **options)


def mean_row(label, samples, expected):
    error = samples.std(ddof=1) / math.sqrt(len(samples))
    within = ERRORS * error + 1e-12 * abs(expected)
    return Row(label, None, samples.mean(), our_error=error, check=expected, check_within=within)


def martingale_rows(paths):
    """Each period's legs, as they stand when it begins."""
    periods, rows = paths.periods, []
    for index, annuity in enumerate(periods.annuities):
        annuities, spreads = paths.annuities[:, index, index], paths.spreads[:, index, index]
        protection = annuity * periods.spreads[index]
        rows.append(mean_row(f"period {index + 1}: annuity", annuities, annuity))
        rows.append(
            mean_row(f"period {index + 1}: protection, bp", annuities * spreads / BP, protection / BP)
        )
        if isinstance(paths, OnePeriodPaths) and np.ptp(libors := paths.libors[:, index, index]):
            interest = annuity * periods.libors[index]
            rows.append(mean_row(f"period {index + 1}: Libor, bp", annuities * libors / BP, interest / BP))
    return rows


def worst_miss(paths):
    """In standard errors, over the martingales that are not constant."""
    rows = [row for row in martingale_rows(paths) if row.our_error > 1e-12]
    return max(abs(row.ours - row.check) / row.our_error for row in rows)


def black_rows(paths, length=1, vol=VOL):
    """Payers on `length` periods, struck a fifth above the forward."""
    periods, rows = paths.periods, []
    forwards = periods.spreads if length == 1 else periods.two_period_spreads
    for index, forward in enumerate(forwards):
        found = paths.option("payer", periods.dates[index], periods.dates[index + length], 1.2 * forward)
        undiscounted = black("payer", forward, 1.2 * forward, vol * math.sqrt(periods.years[index]))
        price = float(periods.annuities[index : index + length].sum() * undiscounted) / BP
        ours, error = np.divide(found, BP)
        label = f"{length}-period payer from {periods.dates[index]}, bp"
        rows.append(Row(label, None, ours, our_error=error, check=price, check_within=ERRORS * error))
    return rows


def default_rows(paths):
    """Survival, and the cash flows of protection on the whole span, from simulated default times."""
    periods = paths.periods
    times = paths.default_times(np.random.default_rng(1).random(len(paths.spreads)))
    alive = times[:, None] > periods.years
    discounts = periods.discounts[0] / np.cumprod(1 + periods.accruals * paths.libors[:, -1], axis=1)
    paid = (1 - periods.recovery) * (discounts * (alive[:, :-1] & ~alive[:, 1:])).sum(axis=1)
    return [
        *map(mean_row, (f"survival to {day}" for day in periods.dates), alive.T, periods.survival),
        mean_row("losses paid, bp", paid / BP, periods.annuities @ periods.spreads / BP),
    ]


def caplet_rows(paths):
    """At the money, and lost in a default."""
    periods = paths.periods
    prices = periods.annuities * black(
        "payer", periods.libors, periods.libors, LIBOR_VOL * np.sqrt(periods.years[:-1])
    )
    payoffs = paths.annuities[:, -1] * np.maximum(paths.libors[:, -1] - periods.libors, 0)
    labels = (f"caplet from {day}, bp" for day in periods.dates)
    return list(map(mean_row, labels, payoffs.T / BP, prices / BP))


def wrong_rows(build, wrong, **options):
    return [
        Row(f"{label}: standard errors off", None, worst_miss(simulated(build(kind), **options)))
        for label, kind in wrong.items()
    ]


def one_period_rows(build, wrong, measure):
    paths = simulated(build(), measure=measure)
    rows = martingale_rows(paths) + black_rows(paths) + (caplet_rows(paths) if build is joint else [])
    if measure == "spot":
        rows += default_rows(paths)
    else:
        last = mean_row("the paper's default time: last survival", paths.survival[:, -1], 0)
        rows.append(
            Row(last.label, None, last.ours, our_error=last.our_error, check=paths.periods.survival[-1])
        )
    return rows + wrong_rows(build, wrong, measure=measure)


def two_period_rows():
    paths = simulated(two_period())
    rows = martingale_rows(paths) + black_rows(paths) + black_rows(paths, 2, TWO_PERIOD_VOL)
    return [
        *rows,
        *wrong_rows(two_period, {"no drift": TwoPeriodWithNoDrift}),
        mean_outside("signs as printed: % of paths outside", two_period(SignsAsPrinted)),
    ]


def domain_rows():
    curves = {"steep": two_period().periods, "gentle": yearly(0.02, 0.02, 0.022, 0.024)}
    return [
        mean_outside(
            f"{name} curve, correlation {correlation}: %", TwoPeriodModel(periods, VOL, VOL, correlation)
        )
        for name, periods in curves.items()
        for correlation in (1, 0.999, 0.99, 0.9)
    ]


def mean_outside(label, model):
    found = mean_row(label, 100.0 * simulated(model, 20_000).outside[:, -1], 0)
    return Row(label, None, found.ours, our_error=found.our_error)


ONE_PERIOD = (
    "Five yearly periods from seven months on, with hazard rates of 4 to 10% and 5% interest. Spreads have a "
    "volatility of 50% and a correlation of 0.8."
)
CHECKS = f" {PATHS:,} paths. The checks are the curve's values and Black's, within {ERRORS} standard errors."
MODELS = {
    "one-period": (
        one_period,
        {"no drift": OnePeriodWithNoDrift, "a for a / (1 - R)": DriftWithoutTheLoss},
        "",
    ),
    "joint": (joint, {"no drift in Libor": LiborWithNoDrift}, " Libor has 30% and 0.9."),
}
WRONG = "The last rows are the worst martingale test under a wrong drift."
TOO_SELDOM = " The paper builds its default time in this measure, where it does not give back the curve."

TABLES = [
    *(
        Table(
            f"Rutkowski, {name} model, {measure} measure",
            "Martingales, options and default times",
            ONE_PERIOD + libor + CHECKS,
            partial(one_period_rows, build, wrong, measure),
            WRONG + TOO_SELDOM * (measure == "terminal"),
            quick=False,
        )
        for name, (build, wrong, libor) in MODELS.items()
        for measure in ("spot", "terminal")
    ),
    Table(
        "Rutkowski, one- and two-period model",
        "Martingales and options",
        "Three yearly periods with hazard rates of 2, 6 and 16%: a curve steep enough to keep paths inside "
        "the domain. Volatilities of 50% and, over two periods, 49%. A correlation of 0.995." + CHECKS,
        two_period_rows,
        "The last rows show wrong drifts. The paper's signs push paths out of the domain.",
        quick=False,
    ),
    Table(
        "Rutkowski, domain of the two-period model",
        "Paths with a negative annuity within 19 months",
        "Hazard rates of 2, 6 and 16% (steep), or 2, 2.2 and 2.4% (gentle). Every volatility is 50%.",
        domain_rows,
        "The paper postulates positive annuities, which constant volatilities do not give.",
        quick=False,
    ),
]
