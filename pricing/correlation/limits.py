"""The strikes and the correlations that the Gaussian engine takes."""

from pricing.checks import check_between, check_number
from pricing.correlation.losses.factor import MAX_CORRELATION


def check_strike(what: str, strike: float) -> None:
    check_number(what, strike, 0, 1, "a share of the pool from 0 to 1, such as 0.03")


def check_correlation(correlation: float) -> None:
    check_between("the correlation", correlation, 0, MAX_CORRELATION)
