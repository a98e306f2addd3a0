"""A tranche's risk to the whole pool, and to time (O'Kane 2008, section 17.2)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from pricing.cds import CurveSet
from pricing.cds.measures import BASIS_POINT
from pricing.correlation.losses.methods import LossMethod, Method
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.tranche import Correlation, Tranche
from pricing.dates import Schedule
from pricing.dates.schedule import END, START, period_days
from pricing.dates.tenor import day_number

_STEP_BP = 0.01  # for methods with no adjoint


@dataclass(frozen=True)
class SystemicRisk:
    """For bought protection, per unit of the tranche's original notional. Correlations are held.

    `cs01`, `gamma` and `theta` are as docs/measures.md has them, with every name's spreads moved together.
    `leverage` is the notional of the surviving pool, sold at its par spread, that cancels `cs01`. `delta` is
    that for the whole tranche, as a share of the original pool. `carry` is one day's coupon.
    """

    cs01: float
    gamma: float
    leverage: float
    delta: float
    carry: float
    theta: float


def systemic_risk(
    tranche: Tranche, portfolio: Portfolio, correlation: Correlation, *, method: Method = "recursion"
) -> SystemicRisk:
    """The moved portfolios stay in the cache, so a book's tranches share them and their base tranches."""
    cs01, wider = (_cs01(tranche, portfolio, shift_bp, correlation, method) for shift_bp in (0.0, 1.0))
    leverage = cs01 / _pool_cs01(tranche, portfolio) if cs01 else 0.0
    carry = -tranche.coupon * tranche.value(portfolio, correlation, method=method).outstanding / 360
    decay = theta(tranche, portfolio, correlation, method)
    return SystemicRisk(cs01, wider - cs01, leverage, leverage * tranche.width, carry, decay)


def theta(
    tranche: Tranche, portfolio: Portfolio, correlation: Correlation, method: Method = "recursion"
) -> float:
    """The change in `mtm` over a day, with quotes and maturities held, plus any coupon that drops out."""
    now, rates, later = tranche.value(portfolio, correlation, method=method), portfolio.rates, 0.0
    if tranche.maturity > rates.tomorrow.today:
        later = tranche.value(
            _moved(portfolio, "tomorrow", portfolio.curves.tomorrow), correlation, method=method
        ).mtm
    periods = period_days(Schedule(tranche.maturity), rates.today, rates.cds_calendar)
    ending = periods[periods[:, END] == day_number(rates.today) + 2]  # on tomorrow's step-in date
    years = float((ending[:, END] - ending[:, START]).sum()) / 360
    return later - now.mtm - tranche.coupon * years * now.outstanding


def _cs01(
    tranche: Tranche, portfolio: Portfolio, shift_bp: float, correlation: Correlation, method: Method
) -> float:
    if method == LossMethod.RECURSION:
        return tranche.risk(_widened(portfolio, shift_bp), correlation).cs01
    up, down = (
        tranche.value(_widened(portfolio, shift_bp + step), correlation, method=method).mtm
        for step in (_STEP_BP, -_STEP_BP)
    )
    return (up - down) / (2 * _STEP_BP)


def _pool_cs01(tranche: Tranche, portfolio: Portfolio) -> float:
    """Per unit of surviving notional."""
    pool = replace(tranche, attach=0.0, detach=1.0)
    value = pool.value(portfolio, 0.0)
    protection, with_premium = (
        replace(pool, coupon=coupon).risk(portfolio, 0.0).cs01 for coupon in (0.0, 1.0)
    )
    return (protection + value.par_spread * (with_premium - protection)) / value.outstanding


def _widened(portfolio: Portfolio, shift_bp: float) -> Portfolio:
    if not shift_bp:
        return portfolio
    return _moved(portfolio, shift_bp, lambda: portfolio.curves.widened(shift_bp * BASIS_POINT))


def _moved(portfolio: Portfolio, move: object, curves: Callable[[], CurveSet]) -> Portfolio:
    return portfolio.kept((SystemicRisk, move), lambda: portfolio.on(curves()))
