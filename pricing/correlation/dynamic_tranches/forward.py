"""Forward-starting tranches, and options on them (O'Kane 2008, sections 22.6 and 22.7)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

import numpy as np

from pricing.arrays import Floats
from pricing.checks import as_choice, check_date
from pricing.correlation.chain.spot import SpotTranches
from pricing.correlation.dynamic_tranches.forward_legs import ErodedForward, forward_legs
from pricing.correlation.dynamic_tranches.lattice import STEPS, Lattice, extrapolated
from pricing.correlation.legs import LegWeights
from pricing.correlation.measures import Risk, Value
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.markov import Markov
from pricing.correlation.models.model import LossModel
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.tranche import Tranche
from pricing.errors import PricingError
from pricing.options import OptionType


class Strikes(StrEnum):
    """What the defaults up to a forward tranche's start do to it."""

    RESET = "reset"  # their loss moves both strikes up, so that its subordination is whole at the start
    ERODED = "eroded"  # they eat its subordination and then its notional, and it pays nothing for them


@dataclass(frozen=True)
class ForwardTranche:
    """Protection on `tranche`, bought on `start` with no upfront and the accrued coupon rebated."""

    tranche: Tranche
    start: date
    strikes: Strikes = Strikes.RESET

    def __post_init__(self) -> None:
        check_date("the start", self.start)
        object.__setattr__(self, "strikes", as_choice("the kind of strikes", Strikes, self.strikes))
        if self.start >= self.tranche.maturity:
            raise PricingError(
                f"it starts on {self.start}: expected before its maturity, {self.tranche.maturity}"
            )

    def value(self, portfolio: Portfolio, model: LossModel, *, steps: int = STEPS) -> Value:
        """Eroded strikes need only the loss's distribution at each date, so any model will do."""
        if self.strikes is Strikes.ERODED and isinstance(model, FactorModel):
            return model.value(self.eroded, portfolio)
        if not isinstance(model, Markov):
            raise PricingError(f"the model is {model.NAME}: expected markov, since reset strikes need a path")
        legs = forward_legs(self.tranche.maturity, self.start, portfolio.rates)
        if self.strikes is Strikes.ERODED or self.start == portfolio.rates.today:
            return SpotTranches(model.shapes, self.entered_on(portfolio), legs).value(self.tranche)

        def both_legs(lattice: Lattice) -> Floats:
            return np.tensordot(*self.at_start(lattice, legs, [(1, 0), (0, 1)]), 2)

        protection, annuity = extrapolated(both_legs, model, portfolio, legs.times, steps).tolist()
        outstanding = 1 - self.tranche.written_down(0.0, portfolio.loss + portfolio.recovered)[1]
        return Value(protection, annuity, self.tranche.coupon, 0.0, outstanding, legs.settlement_discount)

    def risk(self, portfolio: Portfolio, model: FactorModel) -> Risk:
        """By name, for eroded strikes. On the chain, `IndexMoves` gives the risk of either kind."""
        if self.strikes is not Strikes.ERODED or not isinstance(model, FactorModel):
            raise PricingError(
                f"{self.strikes} strikes under {model.NAME}: expected eroded, on a factor model"
            )
        return model.risk(self.eroded, portfolio)

    def entered_on(self, portfolio: Portfolio) -> Portfolio:
        """The pool as `tranche` sees it from today. To move strikes up by a loss, count it as recovered."""
        if self.strikes is Strikes.ERODED:
            return portfolio
        return replace(portfolio, loss=0.0, recovered=portfolio.loss + portfolio.recovered)

    def at_start(
        self, lattice: Lattice, legs: LegWeights, mixes: Sequence[tuple[float, float]]
    ) -> tuple[Floats, Floats]:
        """Each (node, state)'s chance at the start, and today's value there of each mix of the two legs.

        Reset strikes differ with the state at the start, so each such state has its own column.
        """
        pool, steps = lattice.pool, lattice.steps
        first = steps * int(np.searchsorted(legs.times, legs.rates.years_to(self.start)))
        is_reset = self.strikes is Strikes.RESET
        moved_up = pool.losses if is_reset else np.zeros(1)
        values = np.zeros((*lattice.chances.shape[1:], len(mixes) * len(moved_up)))
        for place in range(len(lattice.times) - 1, first - 1, -1):
            if place % steps == 0:
                paid, written_off = self.tranche.written_down_at(
                    pool.losses[:, None] - moved_up, lattice.recoveries[place, :, None] + moved_up
                )
                protection = legs.protection[place // steps] * paid
                annuity = legs.annuity[place // steps] * (1 - written_off)
                values += np.hstack([mix[0] * protection + mix[1] * annuity for mix in mixes])
            if place > first:
                values = lattice.passed(place - 1, lattice.mixed(place - 1, values))
        columns = values.reshape(*values.shape[:2], len(mixes), len(moved_up))
        return lattice.chances[first], np.einsum("ksms->ksm", columns) if is_reset else columns[..., 0]

    @property
    def eroded(self) -> ErodedForward:
        """With eroded strikes, as a factor model takes it."""
        tranche = self.tranche
        return ErodedForward(tranche.maturity, tranche.coupon, tranche.attach, tranche.detach, self.start)


@dataclass(frozen=True)
class TrancheOption:
    """The right to enter `forward` on its start: a payer buys its protection, and a receiver sells it."""

    option: OptionType
    forward: ForwardTranche

    def __post_init__(self) -> None:
        object.__setattr__(self, "option", as_choice("the option", OptionType, self.option))

    def price(self, portfolio: Portfolio, model: Markov, *, steps: int = STEPS) -> float:
        """Per unit of the tranche's original notional. On its expiry, it needs no volatility."""
        forward, sign = self.forward, self.option.sign
        if forward.start == portfolio.rates.today:
            return max(sign * forward.value(portfolio, model).mtm, 0.0)
        legs = forward_legs(forward.tranche.maturity, forward.start, portfolio.rates)

        def payoff(lattice: Lattice) -> Floats:
            chances, gains = forward.at_start(lattice, legs, [(sign, -sign * forward.tranche.coupon)])
            return np.tensordot(chances, _positive_part(gains[..., 0]), 2)

        return max(float(extrapolated(payoff, model, portfolio, legs.times, steps)), 0.0)


def _positive_part(gains: Floats) -> Floats:
    """Averaged about each node, so that risk does not jump as the strike passes one.

    The kernel is twice a box less a tent, both a node's gap wide. It has no variance, so it adds no value.
    """
    if len(gains) == 1:
        return np.maximum(gains, 0.0)
    gaps = np.abs(np.gradient(gains, axis=0))
    away = np.divide(np.abs(gains), gaps, out=np.ones(gains.shape), where=np.abs(gains) < gaps)
    return np.asarray(
        np.maximum(gains, 0.0) + gaps * (np.maximum(0.5 - away, 0.0) ** 2 - (1 - away) ** 3 / 6)
    )
