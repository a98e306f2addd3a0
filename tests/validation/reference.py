"""A slow, plain CDS pricer that shares no code with `pricing`, with a switch for each convention.

With `OKANE` it should give the figures of O'Kane (2008), and with `ISDA` the library's. When both
hold, the switches are the whole of the difference between the book and the library.
"""

import math
from calendar import monthrange
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

DAY = timedelta(1)
BP = 1e-4


def add_months(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def following(day):
    return day if day.weekday() < 5 else following(day + DAY)


def modified_following(day):
    return following(day) if following(day).month == day.month else day - DAY * (day.weekday() - 4)


def business_days_after(day, count):
    return business_days_after(following(day + DAY), count - 1) if count else day


def thirty_360(start, end):
    first = min(start.day, 30)
    last = min(end.day, 30) if first == 30 else end.day
    return end.year - start.year + (end.month - start.month) / 12 + (last - first) / 360


@dataclass(frozen=True)
class Contract:
    """Sold protection on one unit, with quarterly coupons that accrue from `start` at the earliest."""

    maturity: date
    coupon: float = 0.0
    start: date | None = None


@dataclass(frozen=True)
class Rates:
    """US dollar deposits by months and swaps by years, or a flat rate, or discount factors by date."""

    deposits: dict = field(default_factory=dict)
    swaps: dict = field(default_factory=dict)
    flat: float | None = None
    factors: dict | None = None

    def shifted(self, by, only=None):
        swaps = {years: rate + by * (only in (None, years)) for years, rate in self.swaps.items()}
        return replace(self, swaps=swaps)


class Curve:
    """Log-linear through `values` by date, from one on `today`. The last slope goes on."""

    def __init__(self, today, values):
        self.today = today
        days = [0, *((day - today).days for day in values)]
        logs = [0, *map(math.log, values.values())]
        slope = (logs[-1] - logs[-2]) / (days[-1] - days[-2])
        self.days, self.logs = [*days, days[-1] + 1e5], [*logs, logs[-1] + slope * 1e5]

    def __call__(self, day):
        return float(self.after((day - self.today).days))

    def after(self, days):
        return np.exp(self.log_after(days))

    def log_after(self, days):
        return np.interp(days, self.days, self.logs)


def bootstrap(today, residuals):
    """The curve at which each function of a curve is zero. They are keyed by their knots, in order."""
    values = {}
    for knot, residual in residuals.items():
        earlier = [1.0, *values.values()][-1]
        values[knot] = brentq(
            lambda value, knot=knot, residual=residual: residual(Curve(today, {**values, knot: value})),
            earlier * 0.01,
            earlier * 1.5,
            xtol=1e-16,
        )
    return Curve(today, values)


@dataclass(frozen=True)
class Reference:
    """The switches. Each default is ISDA's convention, and its comment gives the book's."""

    steps_in: bool = True  # accrual runs to today, and the last coupon has no day for the maturity
    fixed_maturity: bool = True  # a maturity on a weekend moves to the Monday
    settlement_days: int = 3  # accrued is not discounted from a settlement date
    exact_integrals: bool = True  # half a coupon on default, and protection by monthly trapezoids
    full_first_coupon: bool = True  # a quoted contract has a short first coupon
    spot_days: int = 2  # swaps start today, and their dates roll Following
    days_per_year: float = 365  # 365.242
    derivatives: bool = True  # risk is a one-sided bump of 1 bp
    # Shortcuts and errors of single tables:
    rebates_accrued: bool = True  # section 7.8 charges its quotes a full first coupon, with no rebate
    refits_on_rate_bumps: bool = True  # Table 8.7 freezes the survival curve
    actual_360: bool = True  # Table 6.2 counts every coupon as a quarter of a year

    def last_day(self, maturity):
        return maturity if self.fixed_maturity else following(maturity)

    @cache  # noqa: B019
    def periods(self, today, contract):
        """The start, end and payment date of each coupon that a buyer today would pay."""
        dates = [contract.maturity]
        while dates[0] > today - 7 * DAY:
            dates.insert(0, add_months(contract.maturity, -3 * len(dates)))
        edges = [*map(following, dates[:-1]), self.last_day(contract.maturity) + DAY * self.steps_in]
        return [
            (max(start, contract.start or start), end, following(unadjusted))
            for (start, end), unadjusted in zip(pairwise(edges), dates[1:], strict=True)
            if end > today + DAY * self.steps_in
        ]

    def coupons(self, today, contract):
        """Payment dates and year fractions."""
        return [
            (payment, (end - start).days / 360 if self.actual_360 else 0.25)
            for start, end, payment in self.periods(today, contract)
        ]

    def swap(self, today, years, discount):
        """A swap's annuity and floating leg."""
        dates = self._swap_dates(today, 12 * years)
        annuity = sum(thirty_360(start, end) * discount(end) for start, end in pairwise(dates))
        return annuity, discount(dates[0]) - discount(dates[-1])

    def discount_curve(self, today, rates):
        if rates.flat is not None:
            return Curve(today, {today + 365 * DAY: math.exp(-rates.flat * 365 / self.days_per_year)})
        if rates.factors:
            return Curve(today, rates.factors)

        def deposit(months, rate):
            start, end = self._swap_dates(today, months)
            return end, lambda z: z(end) * (1 + rate * (end - start).days / 360) - z(start)

        def swap(years, rate):
            return self._swap_dates(today, 12 * years)[-1], lambda z: np.dot(
                self.swap(today, years, z), (rate, -1)
            )

        deposits, swaps = rates.deposits.items(), rates.swaps.items()
        return bootstrap(today, dict([*(deposit(*q) for q in deposits), *(swap(*q) for q in swaps)]))

    def from_survival(self, today, rates, survival, recovery=0.4):
        return Market(self, today, self.discount_curve(today, rates), Curve(today, survival), recovery)

    def from_spreads(self, today, rates, spreads, recovery=0.4):
        """Fitted to par spreads by maturity."""
        market = Market(self, today, self.discount_curve(today, rates), None, recovery, rates, spreads)

        def residual(maturity, spread):
            return lambda survival: replace(market, survival=survival).par_spread(maturity) - spread

        residuals = {self.last_day(day): residual(day, spread) for day, spread in spreads.items()}
        return replace(market, survival=bootstrap(today, residuals))

    def _swap_dates(self, today, months):
        spot = business_days_after(today, self.spot_days)
        adjust = modified_following if self.spot_days else following
        return [spot, *(adjust(add_months(spot, month)) for month in range(6, months + 1, 6))]


ISDA = Reference()
OKANE = Reference(
    steps_in=False,
    fixed_maturity=False,
    settlement_days=0,
    exact_integrals=False,
    full_first_coupon=False,
    spot_days=0,
    days_per_year=365.242,
    derivatives=False,
)


@dataclass(frozen=True)
class Market:
    """Values are the protection seller's, per unit of notional."""

    rules: Reference
    today: date
    discount: Curve
    survival: Curve
    recovery: float
    rates: Rates | None = None
    spreads: dict | None = None

    def mtm(self, contract):
        return contract.coupon * self.annuity(contract) - self.protection(contract)

    def accrued(self, contract):
        return contract.coupon * self._accrued_years(contract)

    def default_payment(self, contract):
        return self.recovery - 1

    def protection(self, contract):
        days = self._days(self.rules.last_day(contract.maturity))
        if self.rules.exact_integrals:
            return (1 - self.recovery) * self._defaults(days)[1].sum()
        grid = np.linspace(0, days, math.ceil(days / 365 * 12) + 1)
        z, q = self.discount.after(grid), self.survival.after(grid)
        return (1 - self.recovery) * ((z[:-1] + z[1:]) / 2 * -np.diff(q)).sum()

    def annuity(self, contract):
        """The full risky annuity, with the coupon accrued at default."""
        periods = self.rules.periods(self.today, contract)
        start, end, payment = np.array([list(map(self._days, period)) for period in periods]).T
        first, last = start - self.rules.steps_in, end - self.rules.steps_in
        now = np.maximum(first, 0)
        z, q = self.discount.after(payment), self.survival.after(last)
        if self.rules.exact_integrals:
            times, weights = self._defaults(last[-1])
            on_default = (times - np.repeat(first, last - now)[:, None] + 0.5) * weights
        else:
            on_default = ((now + last) / 2 - first) * z * (self.survival.after(now) - q)
        return (((last - first) * z * q).sum() + on_default.sum()) / 360

    def par_spread(self, maturity):
        quoted = Contract(maturity, start=None if self.rules.full_first_coupon else self.today)
        settlement = business_days_after(self.today, self.rules.settlement_days)
        rebate = self._accrued_years(quoted) * self.discount(settlement) * self.rules.rebates_accrued
        return self.protection(quoted) / (self.annuity(quoted) - rebate)

    def swap_annuities(self):
        return np.array([self.rules.swap(self.today, years, self.discount)[0] for years in self.rates.swaps])

    def spread_risk(self, contracts):
        """Changes in value for 1 bp: (contracts, quotes)."""

        def moved(maturity, by):
            spreads = {**self.spreads, maturity: self.spreads[maturity] + by}
            return self.rules.from_spreads(self.today, self.rates, spreads, self.recovery)

        return self._bumped(contracts, moved, self.spreads)

    def rate_risk(self, contracts):
        def moved(years, by):
            rates = self.rates.shifted(by, only=years)
            if self.rules.refits_on_rate_bumps:
                return self.rules.from_spreads(self.today, rates, self.spreads, self.recovery)
            return replace(self, discount=self.rules.discount_curve(self.today, rates))

        return self._bumped(contracts, moved, self.rates.swaps)

    def hedges(self, contracts):
        """Protection to buy in each quoted contract: (contracts, quotes)."""
        risk = self.spread_risk([*contracts, *self._quoted])
        return risk[: len(contracts)] / np.diag(risk[len(contracts) :])

    def rate_hedges(self, contracts):
        """Swaps to receive, after the CDS hedges. With survival frozen, the book leaves those out."""
        risk = self.rate_risk(contracts)
        if self.rules.refits_on_rate_bumps:
            risk -= self.hedges(contracts) @ self.rate_risk(self._quoted)
        return risk / (self.swap_annuities() * BP)

    @property
    def _quoted(self):
        return [Contract(maturity, spread) for maturity, spread in self.spreads.items()]

    def _bumped(self, contracts, moved, quotes):
        down, up = (-0.01 * BP, 0.01 * BP) if self.rules.derivatives else (0, BP)
        pairs = [(moved(quote, down), moved(quote, up)) for quote in quotes]
        changes = [[high.mtm(contract) - low.mtm(contract) for low, high in pairs] for contract in contracts]
        return np.array(changes) * BP / (up - down)

    def _accrued_years(self, contract):
        start, _, _ = self.rules.periods(self.today, contract)[0]
        return (self.rules.steps_in - self._days(start)) / 360

    def _days(self, day):
        return (day - self.today).days

    def _defaults(self, days):
        """Gauss-Legendre times within each day, and the value of one unit paid on a default at each."""
        hazards = -np.diff(self.survival.log_after(np.arange(days + 1)))[:, None]
        times = np.arange(days)[:, None] + (1 + _NODES) / 2
        return times, _WEIGHTS / 2 * hazards * self.discount.after(times) * self.survival.after(times)


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class CreditTriangle:
    """The book's approximation for flat curves and five years: its equations 8.2 and 8.4."""

    today: date | None = None
    rate: float = 0.0
    spread: float = 0.0
    recovery: float = 0.0

    def from_spreads(self, today, rates, spreads, recovery=0.4):
        (spread,) = spreads.values()
        return CreditTriangle(today, rates.flat, spread, recovery)

    def mtm(self, contract):
        return (contract.coupon - self.spread) * self.annuity(contract)

    def annuity(self, contract):
        return 365.25 / 360 / 4 * self._risky_discounts(contract).sum()

    def protection(self, contract):
        return self.spread * (1 - self._risky_discounts(contract)[-1]) / self._risky_rate

    @property
    def _risky_rate(self):
        return self.rate + self.spread / (1 - self.recovery)

    def _risky_discounts(self, contract):
        years = np.arange(1, 21) / 4 - (self.today - contract.start).days / 365
        return np.exp(-self._risky_rate * years)
