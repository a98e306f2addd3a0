"""What one spread says of another: by maturity, by seniority and in history (O'Kane 2008, 7.7 and 3.11)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.credit_curve import Contract
from pricing.checks import check_between, check_number, check_positive, check_spread
from pricing.dates import Schedule, standard_maturity
from pricing.errors import PricingError

_POSITIVE_SPREAD = "a decimal above 0, such as 0.01 for 100 bp"


def arbitrage_bound(credit: CreditCurve, contract: Contract) -> float:
    """The lowest par spread that the shorter quotes allow: the one with no default after the last of them."""
    schedule, batch = schedule_of(credit, contract), CurveBatch.of(credit)
    shorter = int(np.searchsorted(batch.knots, credit.rates.years_to(schedule.maturity)))
    knots = np.append(batch.knots[:shorter], credit.rates.years_to(schedule.maturity))
    hazards = np.append(batch.hazards[0, :shorter], 0.0)
    return par_spread_on(replace(batch, knots=knots, hazards=hazards[None]), schedule)


def approximate_arbitrage_bound(spread: float, years: float, later_years: float) -> float:
    """Equation 7.5. At positive rates it is below the exact bound, so to pass it proves nothing."""
    check_spread("the spread", spread)
    check_positive("the years", years, expected="a positive time")
    check_number("the later years", later_years, years, expected=f"a time from {years:g} on")
    return spread * years / later_years


def subordinated_spread(senior_spread: float, senior_recovery: float, subordinated_recovery: float) -> float:
    """Both ranks default together, so their par spreads are as their losses (section 7.7.1)."""
    check_spread("the senior spread", senior_spread)
    _check_recovery("the senior recovery", senior_recovery)
    expected = f"a decimal from 0 to the senior recovery, {senior_recovery:g}"
    check_number("the subordinated recovery", subordinated_recovery, 0, senior_recovery, expected)
    return senior_spread * (1 - subordinated_recovery) / (1 - senior_recovery)


def subordinated_recovery(senior_spread: float, senior_recovery: float, spread: float) -> float:
    """The recovery that a subordinated `spread` implies."""
    check_positive("the senior spread", senior_spread, 10, _POSITIVE_SPREAD)
    widest = subordinated_spread(senior_spread, senior_recovery, 0.0)
    expected = f"from the senior spread, {senior_spread:g}, to {widest:g}, at which nothing is recovered"
    check_number("the subordinated spread", spread, senior_spread, widest, expected)
    return 1 - spread / widest


def expected_loss(default_probability: float, recovery: float) -> float:
    """Per unit of face."""
    check_between("the default probability", default_probability, 0, 1)
    _check_recovery("the recovery", recovery)
    return default_probability * (1 - recovery)


@dataclass(frozen=True, slots=True)
class RiskPremium:
    """A market `spread` beside the `actuarial_spread`, which pays for historical losses (section 3.11)."""

    spread: float
    actuarial_spread: float

    def __post_init__(self) -> None:
        check_spread("the spread", self.spread)
        check_positive("the actuarial spread", self.actuarial_spread, 10, _POSITIVE_SPREAD)

    @property
    def premium(self) -> float:
        return self.spread - self.actuarial_spread

    @property
    def coverage_ratio(self) -> float:
        return self.spread / self.actuarial_spread


def schedule_of(credit: CreditCurve, contract: Contract) -> Schedule:
    """Of a contract that has yet to mature."""
    if not isinstance(contract, Schedule):
        contract = Schedule(standard_maturity(credit.today, contract, credit.roll))
    if contract.maturity <= credit.today:
        raise PricingError(f"the contract matured on {contract.maturity}: it has no quote on {credit.today}")
    return contract


def par_spread_on(batch: CurveBatch, schedule: Schedule) -> float:
    """On a batch of one state."""
    protection, annuity, _ = (float(leg[0]) for leg in batch.legs(schedule))
    if not annuity > 0:
        raise PricingError(f"no spread breaks even to {schedule.maturity}: the annuity is {annuity:g}")
    return (1 - batch.recovery) * protection / annuity


def _check_recovery(what: str, recovery: float) -> None:
    check_number(what, recovery, 0, math.nextafter(1, 0), "a decimal from 0 to below 1")
