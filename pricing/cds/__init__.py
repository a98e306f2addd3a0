"""Single-name CDS under the ISDA standard model.

`CreditCurve` and `Cds` handle one curve and one trade. `CurveSet`, `CdsBook` and `BookRisk` run the
same kernels over whole arrays of them.
"""

from pricing.cds.book import CdsBook
from pricing.cds.contract import Cds, CdsRisk, Side
from pricing.cds.credit_curve import CreditCurve, Equivalents, convert_quote
from pricing.cds.curve_set import CurveSet, CurveStatus, NegativeHazard
from pricing.cds.measures import BookRisk
from pricing.cds.quotes import ParSpread, Pillar, Price, Quote, QuotedSpread, QuoteTable, Upfront

__all__ = [
    "BookRisk",
    "Cds",
    "CdsBook",
    "CdsRisk",
    "CreditCurve",
    "CurveSet",
    "CurveStatus",
    "Equivalents",
    "NegativeHazard",
    "ParSpread",
    "Pillar",
    "Price",
    "Quote",
    "QuoteTable",
    "QuotedSpread",
    "Side",
    "Upfront",
    "convert_quote",
]
