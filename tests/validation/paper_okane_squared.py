"""O'Kane's examples of the CDO-squared (section 22.4), and a plain simulation of default times."""

from datetime import date

import numpy as np
from scipy import stats

from pricing import CreditCurve, DiscountCurve
from pricing.correlation.models import Clayton, Gaussian, StudentT
from pricing.correlation.squared import CdoSquared, Pools, SubTranche
from tests.validation.tables import Row, Table

TODAY, MATURITY, RATE = date(2007, 3, 20), date(2012, 3, 20), 0.04
YEARS = (MATURITY - TODAY).days / 365


def payoffs():
    contract = CdoSquared(MATURITY, 0.0, 0.08, 0.18, [SubTranche(0.04, 0.09)] * 5)
    rows = []
    for defaults, printed in (((4, 4, 4, 4, 4), 0), ((10, 10, 0, 0, 0), 80)):
        paid, _ = contract.written_down(np.multiply(defaults, 0.006), np.multiply(defaults, 0.004))
        rows.append(Row(f"loss after {defaults} defaults, %", printed, 100 * paid, 1e-6))
    return rows


def equivalent():
    tranche = CdoSquared(MATURITY, 0.0, 0.05, 0.1, [SubTranche(0.05, 0.1)] * 5).equivalent_tranche()
    return [
        Row("attachment, %", 5.25, 100 * tranche.attach, 1e-4),
        Row("detachment, %", 5.5, 100 * tranche.detach, 1e-4),
    ]


class Names:
    """Flat hazard rates, and pools drawn at random from the names."""

    def __init__(self, count, pools, each, hazard=0.012):
        rng = np.random.default_rng(22)
        self.hazards = hazard * np.exp(0.6 * rng.standard_normal(count))
        self.recoveries = rng.choice([0.25, 0.4, 0.55], count)
        weights = np.array([rng.permutation(count) < each for _ in range(pools)]) * rng.uniform(1, 2, count)
        self.shares = weights / weights.sum(axis=1, keepdims=True)

    def for_library(self):
        rates = DiscountCurve.flat(TODAY, "USD", RATE)
        curves = [
            CreditCurve.from_survival(rates, {MATURITY: np.exp(-hazard * YEARS)}, recovery)
            for hazard, recovery in zip(self.hazards, self.recoveries, strict=True)
        ]
        return Pools.of(curves, self.shares)


def gaussian(rng, shape):
    return stats.norm.cdf(_latent(rng, shape))


def student(rng, shape):
    return stats.t.cdf(_latent(rng, shape) / np.sqrt(rng.chisquare(6, (shape[0], 1)) / 6), 6)


def clayton(rng, shape):
    return (1 + rng.exponential(size=shape) / rng.gamma(1 / 0.2, size=(shape[0], 1))) ** (-1 / 0.2)


def _latent(rng, shape):
    return np.sqrt(0.3) * rng.standard_normal((shape[0], 1)) + np.sqrt(0.7) * rng.standard_normal(shape)


def simulated(contract, names, copula, paths, batch=1000):
    """The value, and its standard error. It shares no code with the library."""
    rng, values = np.random.default_rng(4), []
    for _ in range(paths // batch):
        times = -np.log1p(-copula(rng, (batch, len(names.hazards))).clip(0, 1 - 1e-16)) / names.hazards
        values.append(_path_values(contract, names, times))
    return np.mean(values), np.std(values) / np.sqrt(paths)


def _path_values(contract, names, times):
    order = times.argsort(axis=1)[:, : (times < YEARS).sum(axis=1).max()]
    times = np.take_along_axis(times, order, 1).clip(max=YEARS)
    gone = names.shares.T[order] * (times < YEARS)[..., None]
    losses = (gone * (1 - names.recoveries[order])[..., None]).cumsum(axis=1)
    tops = 1 - (gone.cumsum(axis=1) - losses)
    low, high, weights = np.array([(s.attach, s.detach, s.weight) for s in contract.sub_tranches]).T
    # The pool's bottom and top, as places in the super-portfolio and then in the super-tranche.
    bottom, top = (
        np.interp(
            ((edge.clip(low, high) - low) / (high - low)) @ weights / weights.sum(),
            [contract.attach, contract.detach],
            [0, 1],
        )
        for edge in (losses, tops)
    )
    protection = (np.diff(bottom, prepend=0) * np.exp(-RATE * times)).sum(axis=1)
    written_off = -np.diff(top - bottom, prepend=1)
    annuity = _annuity(YEARS) + (written_off * (_annuity(times) - _annuity(YEARS))).sum(axis=1)
    return protection - contract.coupon * annuity


def _annuity(until):
    """Of quarterly coupons, with what has accrued paid at the end."""
    dates = np.linspace(0, YEARS, 21)
    paid = np.append(0, (np.diff(dates) * np.exp(-RATE * dates[1:])).cumsum())
    last = np.searchsorted(dates, until, "right") - 1
    return (paid[last] + (until - dates[last]) * np.exp(-RATE * until)) * 365 / 360


def against_default_times():
    mezzanines = [SubTranche(0.04 + 0.005 * pool, 0.09 + 0.005 * pool, 1 + pool % 3) for pool in range(8)]
    seniors = [SubTranche(0.3, 1.0), SubTranche(0.1, 0.9), SubTranche(0.15, 1.0, 2), SubTranche(0.0, 0.2)]
    large, risky = Names(300, 8, 75), Names(60, 4, 30, hazard=0.06)
    cases = {
        "10-30% of 8 pools, Gaussian": (0.1, 0.3, mezzanines, large, Gaussian(0.3), gaussian),
        "60-100% of 8 pools, Gaussian": (0.6, 1.0, mezzanines, large, Gaussian(0.3), gaussian),
        "10-30% of 8 pools, Clayton": (0.1, 0.3, mezzanines, large, Clayton(0.2), clayton),
        "10-30% of 4 pools, Student-t": (0.1, 0.3, seniors, risky, StudentT(0.3, 6), student),
        "80-100% of 4 pools, amortising": (0.8, 1.0, seniors, risky, Gaussian(0.3), gaussian),
    }
    rows = []
    for label, (attach, detach, sub_tranches, names, model, copula) in cases.items():
        contract = CdoSquared(MATURITY, 0.02, attach, detach, sub_tranches)
        value = contract.value(names.for_library(), model)
        check, error = simulated(contract, names, copula, 200_000)
        bound = 3 * np.hypot(error, value.standard_error) + 1e-4
        rows.append(
            Row(
                f"{label}, %",
                None,
                100 * value.mtm,
                None,
                None,
                100 * value.standard_error,
                100 * check,
                100 * bound,
            )
        )
    return rows


TABLES = [
    Table(
        "O'Kane, section 22.4",
        "The same 20 defaults, spread evenly or in two pools (s22-4-cdo-squared-payoff)",
        "Nothing.",
        payoffs,
    ),
    Table(
        "O'Kane, Figure 22.4",
        "The single tranche that is equivalent to a CDO-squared (s22-4-cdo-squared-equivalent)",
        "Every pool loses the same share.",
        equivalent,
    ),
    Table(
        "O'Kane, section 22.4.2",
        "The value of a CDO-squared, against 200,000 paths of default times",
        "The book prints no value. Pools overlap, with unequal hazard rates, recoveries and weights.",
        against_default_times,
        "The bound is three standard errors of the gap, and 0.01% for the two sets of dates in the legs.",
        quick=False,
    ),
]
