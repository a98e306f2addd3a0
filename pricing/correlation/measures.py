"""What a basket or a tranche gives: for bought protection, per unit of its original notional."""

from dataclasses import dataclass

from pricing.arrays import Floats
from pricing.correlation.name_risk import NameRisk

CORRELATION_POINT = 0.01


@dataclass(frozen=True)
class Value:
    """Today's value of what is still to come. Losses that have already happened are not in it.

    `annuity` is the full one, and `accrued_years` the part of it to step-in, on the notional `outstanding`.
    `standard_error` is that of `mtm`, where it is simulated.
    """

    protection: float
    annuity: float
    coupon: float
    accrued_years: float
    outstanding: float
    settlement_discount: float
    standard_error: float = 0.0

    @property
    def mtm(self) -> float:
        return self.protection - self.coupon * self.annuity

    @property
    def accrued(self) -> float:
        return -self.coupon * self.accrued_years * self.outstanding

    @property
    def rpv01(self) -> float:
        """The clean annuity."""
        return self.annuity - self.accrued_years * self.outstanding * self.settlement_discount

    @property
    def par_spread(self) -> float:
        """NaN once nothing is outstanding."""
        return self.protection / self.rpv01 if self.outstanding else float("nan")

    @property
    def upfront(self) -> float:
        """Clean, at cash settlement."""
        return self.mtm / self.settlement_discount - self.accrued


@dataclass(frozen=True, eq=False)
class Risk:
    """As docs/measures.md has them, with correlations held. `vod` and `vod_zero` are (names,).

    A name's VOD is the loss that its default pays, less the coupon accrued on the notional that it writes
    off, plus the change in `mtm`. `by_correlation` is for a point more of each correlation given.
    """

    value: Value
    by_name: NameRisk
    vod: Floats
    vod_zero: Floats
    by_correlation: tuple[float, ...]

    @property
    def cs01(self) -> float:
        return float(self.by_name.cs01_by_tenor.sum())
