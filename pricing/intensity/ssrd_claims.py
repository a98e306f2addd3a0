"""Bonds, CDS and CDS options in the SSRD model (Brigo's lecture, "Stochastic lambda and r").

With no correlation, a bond or a CDS has its value on the two curves, which is exact. So only what correlation
adds is mapped or simulated. Values are per unit notional.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from pricing.arrays import Floats
from pricing.cds.credit_curve import Contract
from pricing.checks import check_between, check_coupon, check_number
from pricing.errors import PricingError
from pricing.estimates import Estimate, controlled_mean
from pricing.intensity.cir_paths import Scheme
from pricing.intensity.grid import time_grid
from pricing.intensity.spreads import schedule_of
from pricing.intensity.ssrd import Ssrd

_DAY = timedelta(1)


class OptionValues(NamedTuple):
    payer: Estimate
    receiver: Estimate


@dataclass(frozen=True, eq=False)
class SsrdClaim:
    """Pays `on_survival` at each of `years`, and `at_default` on a default within each step.

    `independent` is its value with no correlation. `years[start]` is the day on which it is traded.
    """

    model: Ssrd
    years: Floats
    on_survival: Floats
    at_default: Floats
    independent: float
    start: int = 0

    @classmethod
    def bond(
        cls, model: Ssrd, payments: Mapping[date, float], *, recovery: float = 0.0, steps_per_year: int = 24
    ) -> "SsrdClaim":
        """`payments` are lost in a default. One by the last of them pays `recovery` at once."""
        check_between("the recovery", recovery, 0, 1)
        batch, days = model.intensity.batch, list(payments)
        years = time_grid(batch, days, steps_per_year)
        amounts = np.zeros(len(years))
        for day, amount in payments.items():
            check_number(f"the payment on {day}", amount)
            amounts[np.searchsorted(years, batch.rates.years_to(day))] = amount
        promised = (batch.discount(days) * batch.survival(days))[0] @ list(payments.values())
        value = float(promised + recovery * batch.paid_at_default(max(days))[0])
        return cls(model, years, amounts, np.full(len(years) - 1, recovery), value)

    @classmethod
    def cds(
        cls,
        model: Ssrd,
        contract: Contract,
        coupon: float,
        *,
        traded: date | None = None,
        steps_per_year: int = 24,
    ) -> "SsrdClaim":
        """The protection buyer's clean value, traded today or, if the name survives, on a later day."""
        check_coupon(coupon)
        batch, schedule = model.intensity.batch, schedule_of(model.intensity.credit, contract)
        rates, traded, loss = batch.rates, traded or batch.today, 1 - batch.recovery
        if rates.years_to(traded) >= rates.years_to(schedule.maturity):
            raise PricingError(f"the CDS is traded on {traded}, not before maturity {schedule.maturity}")
        # As in ISDA's model, a coupon is earned by survival to the end of its last day.
        periods = [
            period for period in schedule.periods(traded, rates.cds_calendar) if period.end - _DAY > traded
        ]
        years = time_grid(batch, [traded, *(period.end - _DAY for period in periods)], steps_per_year)
        start, middles = int(np.searchsorted(years, rates.years_to(traded))), (years[:-1] + years[1:]) / 2
        amounts, accrued = np.zeros(len(years)), np.zeros(len(middles))
        for period in periods:
            last = period.end - _DAY
            delay = rates.discount(period.payment) / rates.discount(last)
            amounts[np.searchsorted(years, rates.years_to(last))] = -coupon * period.fraction * delay
            elapsed = (365 * middles - (period.start - batch.today).days + 1.5) / 360
            accrued = np.where(elapsed > 0.5 / 360, elapsed, accrued)
        legs = batch.legs(schedule, traded)
        amounts[start] = coupon * legs.rebate[0] / (rates.discount(traded) * batch.survival([traded])[0, 0])
        at_default = np.where(middles > years[start], loss - coupon * accrued, 0.0)
        value = float(loss * legs.protection[0] - coupon * legs.annuity[0])
        return cls(model, years, amounts, at_default, value, start)

    def mapped(self) -> float:
        """By the Gaussian mapping."""
        bonds, defaults = self.model.mapped(self.years, self.model.rate.y0, self.model.intensity.process.y0)
        return self.independent + float(bonds @ self.on_survival + defaults @ self.at_default)

    def simulated(
        self, paths: int, rng: np.random.Generator, *, scheme: Scheme = Scheme.QUADRATIC
    ) -> Estimate:
        """With the default averaged out of each path.

        The controls are the path's rates under the curve's survival, and the reverse. Both have the mean
        `independent`, and they take out most of the scheme's bias with the noise.
        """
        drawn, batch = (
            self.model.simulate(self.years, paths, rng, scheme=scheme).cox,
            self.model.intensity.batch,
        )
        interest, exposure = batch.interest(self.years), batch.exposure(self.years)
        both = self._values(drawn.interest, drawn.exposure) + self._values(interest, exposure)
        alone = self._values(drawn.interest, exposure) + self._values(interest, drawn.exposure)
        return controlled_mean(self.independent + both - alone)

    def options(
        self,
        paths: int,
        rng: np.random.Generator,
        *,
        scheme: Scheme = Scheme.QUADRATIC,
        later_correlation: float | None = None,
    ) -> OptionValues:
        """The rights to buy and to sell a forward CDS for nothing on its trade date (the lecture's (7)).

        An earlier default ends both. The CDS is then valued by the Gaussian mapping, with no inner
        simulation, at the model's correlation or at `later_correlation`.
        """
        if not self.start:
            raise PricingError("an option needs a CDS that is traded after today, on the option's expiry")
        later = (
            self.model if later_correlation is None else replace(self.model, correlation=later_correlation)
        )
        drawn = self.model.simulate(self.years[: self.start + 1], paths, rng, scheme=scheme)
        years, x, y = self.years[self.start :], drawn.x[:, -1:], drawn.y[:, -1:]
        interest, exposure = later.integrals(years, x, y)
        values = self._values(interest, exposure, self.start)
        if later.correlation:
            bonds, defaults = later.mapped(years, x, y)
            values += bonds @ self.on_survival[self.start :] + defaults @ self.at_default[self.start :]
        survived = np.exp(-drawn.cox.exposure[:, -1])
        values *= survived * np.exp(-drawn.cox.interest[:, -1])
        to_expiry, to_maturity = self.model.intensity.survival(years[[0, -1]])
        controls = survived - to_expiry, survived * np.exp(-exposure[:, -1]) - to_maturity
        return OptionValues(*(controlled_mean(np.maximum(sign * values, 0), *controls) for sign in (1, -1)))

    def _values(self, interest: Floats, exposure: Floats, first: int = 0) -> Floats:
        """(paths,), from integrals (paths, times) that start at `years[first]`. Rates are flat in a step."""
        total = interest + exposure
        risky = np.exp(-total)
        defaults = risky[:, :-1] * np.diff(exposure) * exprel(-np.diff(total))
        return np.asarray(risky @ self.on_survival[first:] + defaults @ self.at_default[first:])
