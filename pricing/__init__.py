"""The numeric core of Hazardline. It reads no file, clock or global setting.

rates = DiscountCurve.from_quotes(today, "USD", ois={"1Y": 0.041, "5Y": 0.038})
credit = CreditCurve.from_par_spreads(rates, {"1Y": 0.0050, "5Y": 0.0120}, recovery=0.4)
risk = Cds(Side.BUY, notional=10e6, coupon=0.01, maturity=date(2031, 12, 20)).risk(credit)
"""

from pricing.cds import (
    Cds,
    CdsRisk,
    CreditCurve,
    NegativeHazard,
    ParSpread,
    Price,
    QuotedSpread,
    Side,
    Upfront,
    convert_quote,
)
from pricing.curves import DiscountCurve
from pricing.errors import CalibrationError, PricingError

__all__ = [
    "CalibrationError",
    "Cds",
    "CdsRisk",
    "CreditCurve",
    "DiscountCurve",
    "NegativeHazard",
    "ParSpread",
    "Price",
    "PricingError",
    "QuotedSpread",
    "Side",
    "Upfront",
    "convert_quote",
]
