"""The spread that a constant maturity coupon is expected to pay, under O'Kane's model or Brigo's.

A high spread shortens the reference contract's annuity by more than it endangers the one coupon, so the
expectation lies above the forward spread. Arrays are (states, resets) unless they say otherwise.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds.batch import CurveBatch
from pricing.dates import Schedule
from pricing.dates.schedule import END, PAYMENT, START, CouponPeriod, period_days
from pricing.dates.tenor import day_number, from_day_number
from pricing.errors import PricingError
from pricing.options.black import OptionType, black
from pricing.options.lognormal import check_forward


class ConvexityModel(StrEnum):
    """O'Kane's (2008, 9.4.4 to 9.4.9), or that of Brigo's lecture on reduced form models."""

    OKANE = "okane"
    BRIGO = "brigo"


class Reset(NamedTuple):
    """A coupon `period` pays the par spread that the `reference` contract has on the `fixing` date."""

    period: CouponPeriod
    fixing: date
    reference: Schedule


@dataclass(frozen=True, eq=False)
class Resets:
    """One or more coupons that are yet to be fixed, on references of one tenor."""

    batch: CurveBatch
    resets: Sequence[Reset]

    @cached_property
    def payments(self) -> Floats:
        """Today's value of one unit, paid with each coupon if the name survives its period."""
        periods = [reset.period for reset in self.resets]
        survival = self.batch.survival([period.end - timedelta(1) for period in periods])
        return self._discounts * survival

    @cached_property
    def forwards(self) -> Floats:
        protection, annuity = self._legs
        return np.asarray((1 - self.batch.recovery) * protection / annuity)

    def expected(self, model: ConvexityModel, vol: float, correlation: float, cap: float | None) -> Floats:
        """The mean of the capped spread, in the measure of the coupon's payment."""
        for reset, spreads in zip(self.resets, self.forwards.T, strict=True):
            check_forward(spreads, reset.fixing, reset.reference.maturity)
        variances = vol**2 * np.array([self.batch.rates.years_to(reset.fixing) for reset in self.resets])
        if model is ConvexityModel.OKANE:
            means = self._okane(variances, cap)
        else:
            means = self._brigo(variances, correlation, cap)
        if (means < np.minimum(self.forwards, 0) - 1e-5).any():
            raise PricingError(
                f"at a volatility of {vol:g} the {model} approximation breaks down on this curve: it expects "
                f"a spread of {np.nanmin(means) * 1e4:.4g} bp"
            )
        return means

    def _okane(self, variances: Floats, cap: float | None) -> Floats:
        """O'Kane (2008), 9.4.4 to 9.4.9: payment / annuity is taken to be c0 + c1 S, with S lognormal.

        Weighting a lognormal by S gives another, with its mean times exp(variance). So his closed form is a
        mix of two capped means, with c0's share of the ratio as the first one's weight. Every variance runs
        to the fixing and the mean is per unit of the payment, where 9.4.8 and 9.4.9 print otherwise.
        """
        fractions, discounts = self._reference_coupons
        riskless_ratio = self._discounts / (fractions * discounts).sum(axis=-1)
        weight = riskless_ratio * self._legs[1] / self.payments
        plain = _capped_mean(self.forwards, variances, cap)
        tilted = _capped_mean(self.forwards * np.exp(variances), variances, cap)
        return np.asarray(plain + (1 - weight) * (tilted - plain))

    def _brigo(self, variances: Floats, correlation: float, cap: float | None) -> Floats:
        """Brigo's lecture on reduced form models, "CMCDS with market models", with one vol and correlation.

        The reference spread is a sum of one-period rates R(i) with frozen weights, and each of them drifts by
        exp(variance * correlation * sum of 1 - Q(k) / Q(k - 1)), over the periods after the first up to i.
        His rates pay protection at a period's end, so his adjustment is added to the ISDA forward spread.

        He has no cap. For one, the sum is taken to be lognormal, with the variance that those weights give.
        """
        fractions, discounts = self._reference_coupons
        periods = self._reference_periods
        before, after = (_on_days(self.batch.survival, periods[..., edge] - 1) for edge in (START, END))
        annuity = (fractions * discounts * after).sum(axis=-1, keepdims=True)
        parts = (1 - self.batch.recovery) * discounts * (before - after) / annuity
        defaults = 1 - after / before
        drifts = correlation * variances[:, None] * (defaults.cumsum(axis=-1) - defaults[..., :1])
        means = self.forwards + (parts * np.expm1(drifts)).sum(axis=-1)
        total = np.abs(parts).sum(axis=-1) ** 2
        concentration = np.divide((parts**2).sum(axis=-1), total, out=np.ones_like(total), where=total > 0)
        return _capped_mean(means, variances * (correlation + (1 - correlation) * concentration), cap)

    @cached_property
    def _legs(self) -> tuple[Floats, Floats]:
        """The references' protection per unit of loss, and their annuities."""
        legs = [self.batch.legs(reset.reference, reset.fixing) for reset in self.resets]
        protection, annuity, _ = np.array(legs).transpose(1, 2, 0)
        return protection, annuity

    @cached_property
    def _discounts(self) -> Floats:
        return self.batch.discount([reset.period.payment for reset in self.resets])

    @cached_property
    def _reference_periods(self) -> Ints:
        """(resets, reference periods, 3): as `period_days`, each from its step-in."""
        found = []
        for _, fixing, reference in self.resets:
            periods = period_days(reference, fixing, self.batch.rates.cds_calendar)
            step_in = day_number(fixing) + 1
            found.append(np.maximum(periods[periods[:, END] > step_in], step_in))
        return np.array(found)

    @property
    def _reference_coupons(self) -> tuple[Floats, Floats]:
        """Year fractions (resets, reference periods), and discount factors with the states in front."""
        periods = self._reference_periods
        fractions = (periods[..., END] - periods[..., START]) / 360
        return fractions, _on_days(self.batch.discount, periods[..., PAYMENT])


def _on_days(curve: Callable[[Sequence[date]], Floats], days: Ints) -> Floats:
    """(states, *days.shape). References overlap, so each day is looked up once."""
    distinct, where = np.unique(days, return_inverse=True)
    return curve([from_day_number(day) for day in distinct])[:, where.reshape(days.shape)]


def _capped_mean(means: Floats, variances: Floats, cap: float | None) -> Floats:
    """E min(S, cap) for a lognormal S. Taking the put from the cap stays exact at a very large mean."""
    return means if cap is None else cap - black(OptionType.RECEIVER, means, cap, np.sqrt(variances))
