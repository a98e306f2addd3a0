"""Bonds on a credit curve, and the basis between a bond and its issuer's CDS (O'Kane 2008, 3.9 and 5.6)."""

from dataclasses import dataclass, replace

import numpy as np

from pricing.bonds.asset_swaps import asset_swap
from pricing.bonds.fixed import FixedBond
from pricing.bonds.limits import check_price
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.checks import check_number
from pricing.errors import PricingError
from pricing.roots import solve

_LARGEST_SCALE = 1e4


@dataclass(frozen=True, slots=True)
class Basis:
    """The CDS par spread to a bond's maturity, beside three spreads of the bond.

    `implied_spread` is that par spread once the hazard rates are scaled to reprice the bond. Unlike the other
    two, it allows for a price far from par.
    """

    cds_spread: float
    implied_spread: float
    z_spread: float
    asset_swap_spread: float

    @property
    def basis(self) -> float:
        """Negative where the bond pays more than its protection costs."""
        return self.cds_spread - self.implied_spread


def hedged_carry(margin: float, funding_spread: float, cds_spread: float = 0.0) -> float:
    """What a par floater earns a year, once it is funded and protected (section 5.5).

    With no `cds_spread`, it is the spread at which protection breaks even.
    """
    spreads = {"margin": margin, "funding spread": funding_spread, "CDS spread": cds_spread}
    for what, spread in spreads.items():
        check_number(f"the {what}", spread, -1, 1, "a decimal, such as 0.0025 for 25 bp")
    return margin - funding_spread - cds_spread


def cds_basis(bond: FixedBond, price: float, credit: CreditCurve) -> Basis:
    """For a price that settles today."""
    check_price(price)
    if min(credit.hazards.values()) < 0:
        raise PricingError(f"a curve with a negative hazard rate cannot be scaled to a bond: {credit.reason}")
    rates, batch = credit.rates, CurveBatch.of(credit)
    z_spread = bond.z_spread(price, rates)

    def value(scale: float) -> float:
        return float(bond.values(replace(batch, hazards=scale * batch.hazards))[0])

    failure = (
        f"no hazard rates give the price {price:g}: with no default it is {value(0):g}, "
        f"and the recovery is {credit.recovery:g}"
    )
    # A price can rise again towards the recovery as default nears, so the search stops at the first crossing.
    scales = np.geomspace(1, _LARGEST_SCALE, 41).tolist()
    high = next((scale for scale in scales if value(scale) <= price), _LARGEST_SCALE)
    scale = solve(value, price, 0.0, high, failure)
    days = {day for day in credit.maturities.values() if day < bond.maturity} | {bond.maturity}
    scaled = CreditCurve.from_survival(
        rates, {day: credit.survival(day) ** scale for day in days}, credit.recovery
    )
    return Basis(
        credit.par_spread(bond.maturity),
        scaled.par_spread(bond.maturity),
        z_spread,
        asset_swap(bond, price, rates).par_spread,
    )
