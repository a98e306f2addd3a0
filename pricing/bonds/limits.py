"""The prices that a bond may have, and the yields and spreads that they may imply."""

from pricing.checks import check_positive

LOWEST_RATE, HIGHEST_RATE = -0.5, 50.0
"""Yields and spreads are sought between these."""


def check_price(price: float) -> None:
    check_positive("the price", price, 10, "a fraction of the face, such as 0.985 for 98.5")
