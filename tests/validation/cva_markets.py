"""The paper's market, and a netting set that has a little of everything."""

from dataclasses import replace
from datetime import date
from functools import cache

from pricing import Cds, CreditCurve, DiscountCurve, Side
from pricing.cva import CloseOut, NettingSet, Reference
from pricing.intensity import Cir, ShiftedCir

TODAY, MATURITY = date(2008, 3, 20), date(2013, 3, 20)
RATES = DiscountCurve.flat(TODAY, "USD", 0.03)
REFERENCE, COUNTERPARTY = Cir(0.03, 0.5, 0.05, 0.5), Cir(0.01, 0.8, 0.02, 0.2)
BP = 1e4
"""As a notional, it gives values in basis points."""


@cache
def unshifted(process, years=5):
    """On the curve that the process itself gives, at each coupon date, with the paper's recovery."""
    days = [date(2008 + month // 12, month % 12 + 1, 20) for month in range(5, 12 * years + 3, 3)]
    survival = {day: float(process.survival(RATES.years_to(day))) for day in days}
    return ShiftedCir(process, CreditCurve.from_survival(RATES, survival, recovery=0.3))


def par(process):
    return unshifted(process).credit.par_spread(MATURITY)


def one_cds(reference, counterparty, correlation, side, strike, close_out=CloseOut.CLEAN):
    """The paper's case, for two processes."""
    name = Reference("reference", unshifted(reference), correlation, [Cds(side, BP, strike, MATURITY)])
    return NettingSet(unshifted(counterparty), [name], close_out=close_out)


def quoted(spread, process, rates=RATES):
    spreads = {"1Y": 0.8 * spread, "3Y": 0.9 * spread, "5Y": spread}
    return ShiftedCir(process, CreditCurve.from_par_spreads(rates, spreads))


def three_names():
    """Both sides and both signs of correlation, with a broken Feller condition, jumps and no volatility."""
    return NettingSet(
        quoted(0.06, Cir(0.04, 0.5, 0.05, 0.4, 0.2, 0.05)),
        [
            Reference(
                "volatile",
                quoted(0.03, Cir(0.02, 0.5, 0.04, 0.4)),
                0.6,
                [Cds(Side.BUY, BP, 0.01, MATURITY), Cds(Side.SELL, 0.3 * BP, 0.05, MATURITY)],
            ),
            Reference(
                "jumping",
                quoted(0.025, Cir(0.01, 0.3, 0.01, 0.1, 0.2, 0.03)),
                0.3,
                [Cds(Side.SELL, 1.5 * BP, 0.01, date(2011, 6, 20))],
            ),
            Reference(
                "steady",
                quoted(0.04, Cir(0, 1, 0, 0)),
                -0.4,
                [Cds(Side.BUY, 0.5 * BP, 0.05, date(2012, 12, 20))],
            ),
        ],
    )


def opposite(netting_set):
    """With every contract's side changed."""
    other = {Side.BUY: Side.SELL, Side.SELL: Side.BUY}
    references = [
        replace(each, contracts=[replace(contract, side=other[contract.side]) for contract in each.contracts])
        for each in netting_set.references
    ]
    return replace(netting_set, references=references)
