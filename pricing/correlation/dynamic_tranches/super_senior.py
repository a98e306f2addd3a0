"""The leveraged super senior (O'Kane 2008, section 22.8): a tranche whose seller risks only collateral.

The buyer holds the whole tranche, and gives up whatever it is worth beyond the collateral when the note ends:

    value = tranche - gap        gap = E[discount x max(tranche's value + losses paid - collateral, 0)]

The note ends at a trigger, or when losses have taken all the collateral, and then nothing more is owed.
"""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.dynamic_tranches.lattice import STEPS, Lattice, extrapolated, pass_back
from pricing.correlation.legs import LegWeights, discounts
from pricing.correlation.limits import check_strike
from pricing.correlation.measures import Value
from pricing.correlation.models.markov import Markov
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.tranche import Tranche
from pricing.dates import Schedule

_ROUNDING, _LEAST = 1e-12, 1e-30
_OVERSHOOT = 0.5826  # of a barrier, in a step's standard deviations: Broadie, Glasserman and Kou's constant
# These keep the value smooth where the factor hardly moves: the least gap in log spread from node to node,
# and the least chance of a move up.
_NARROWEST, _LEAST_DRIFT = 0.05, 0.02


class Gap(NamedTuple):
    """Today's value of what the buyer loses for want of collateral, and the chance of an early end."""

    value: float
    probability: float


class _Running(NamedTuple):
    """The whole tranche at one date of the lattice, in today's money. The legs are (nodes, states)."""

    step: int
    protection: Floats
    annuity: Floats
    discount: float


@dataclass(frozen=True)
class LeveragedSuperSenior:
    """Bought protection on `tranche`, per unit of its notional, of which the collateral is 1 / `leverage`.

    It is unwound when the pool has lost `trigger_loss`, or the tranche's par spread is `trigger_spread`.
    """

    tranche: Tranche
    leverage: float
    _: KW_ONLY
    trigger_loss: float | None = None
    trigger_spread: float | None = None

    def __post_init__(self) -> None:
        check_number("the leverage", self.leverage, 1, 1000, "a number from 1 to 1000")
        if self.trigger_loss is not None:
            check_strike("the loss trigger", self.trigger_loss)
        if self.trigger_spread is not None:
            check_number(
                "the spread trigger", self.trigger_spread, 1e-8, 10, "a decimal above 0, such as 0.01"
            )

    @property
    def collateral(self) -> float:
        return 1 / self.leverage

    def written_down(self, loss: float, recovered: float) -> tuple[float, float]:
        """As the tranche's, until the collateral is gone."""
        paid, written_off = self.tranche.written_down(loss, recovered)
        return (paid, written_off) if paid < self.collateral - _ROUNDING else (self.collateral, 1.0)

    def is_triggered(self, portfolio: Portfolio, model: Markov) -> bool:
        """Today."""
        if self.trigger_loss is not None and portfolio.loss >= self.trigger_loss - _ROUNDING:
            return True
        trigger = self.trigger_spread
        return trigger is not None and model.value(self.tranche, portfolio).par_spread >= trigger

    def unwound(self, portfolio: Portfolio, model: Markov) -> Value:
        """If it is unwound today: at the tranche's value, but for no more than the collateral left."""
        return self._less(portfolio, model, self._gap_today(portfolio, model))

    def value(self, portfolio: Portfolio, model: Markov, *, steps: int = STEPS) -> Value:
        """The gap is taken from `protection`."""
        return self._less(portfolio, model, self.gap(portfolio, model, steps=steps).value)

    def gap(self, portfolio: Portfolio, model: Markov, *, steps: int = STEPS) -> Gap:
        """Triggers are watched all the time, and an unwinding takes none."""
        if self._is_spent(portfolio) or self.is_triggered(portfolio, model):
            return Gap(self._gap_today(portfolio, model), 1.0)
        legs = LegWeights.of(Schedule(self.tranche.maturity), portfolio.rates)
        value, probability = extrapolated(self._gap, model, portfolio, legs.times, steps).tolist()
        return Gap(value, min(max(probability, 0.0), 1.0))

    def _gap(self, lattice: Lattice) -> Floats:
        values = np.zeros((*lattice.chances.shape[1:], len(Gap._fields)))
        for running in self._running(lattice):
            staying = lattice.mixed(running.step, values)
            values = self._after_defaults(lattice, running, staying)
            if running.step and self.trigger_spread is not None:
                values = self._after_drift(lattice, running, values, self.trigger_spread)
        return np.asarray(lattice.factor.weights @ values[:, 0])

    def _is_spent(self, portfolio: Portfolio) -> bool:
        return self.written_down(portfolio.loss, portfolio.recovered)[1] == 1

    def _less(self, portfolio: Portfolio, model: Markov, gap: float) -> Value:
        whole = model.value(self.tranche, portfolio)
        if self._is_spent(portfolio):
            return replace(whole, protection=0.0, annuity=0.0, outstanding=0.0)
        return replace(whole, protection=whole.protection - gap)

    def _gap_today(self, portfolio: Portfolio, model: Markov) -> float:
        whole = model.value(self.tranche, portfolio)
        if self._is_spent(portfolio):
            return whole.mtm
        left = self.collateral - self.tranche.written_down(portfolio.loss, portfolio.recovered)[0]
        return max(whole.upfront - left, 0.0) * whole.settlement_discount

    def _running(self, lattice: Lattice) -> Iterator[_Running]:
        """From the last step back. A step pays its losses midway, and its coupon at the quarter's end."""
        times, steps, rates = lattice.times, lattice.steps, lattice.pool.portfolio.rates
        paid, written_off = self.tranche.written_down_at(lattice.pool.losses, lattice.recoveries)
        factors = discounts(rates, times)
        legs = np.zeros((*lattice.chances.shape[1:], 2))
        for step in reversed(range(len(times) - 1)):
            losses = paid * np.sqrt(factors[step] * factors[step + 1])
            half = (times[step + 1] - times[step]) * 365 / 720 * factors[(step // steps + 1) * steps]
            legs = lattice.mixed(step, legs) + np.column_stack([losses, half * (1 - written_off[step + 1])])
            legs = lattice.passed(step, legs) + np.column_stack([-losses, half * (1 - written_off[step])])
            yield _Running(step, legs[..., 0], legs[..., 1], factors[step])

    def _after_defaults(self, lattice: Lattice, running: _Running, staying: Floats) -> Floats:
        """The `Gap` of being in each state with the step still to come, if reaching it did not end the note.

        A default that trips a trigger ends the note in the state that it leads to, however far beyond.
        """
        paid = self._paid(lattice)
        is_spent, passing = paid >= self.collateral - _ROUNDING, lattice.passing[running.step]
        trigger = np.inf if self.trigger_loss is None else self.trigger_loss - _ROUNDING
        beyond = np.clip(0.5 - self._room(running), 0.0, 1.0)
        ending = np.maximum(is_spent | (lattice.pool.losses >= trigger), beyond)
        worth = running.protection - self.tranche.coupon * running.annuity
        excess = worth + running.discount * (paid - self.collateral)
        values = staying * (1 - passing)[..., None]
        arriving = _ended(values, ending, np.where(is_spent, excess, np.maximum(excess, 0.0)))
        pass_back(arriving, np.ones(passing.shape), (1 - ending) * passing)
        values[:, :-1] += passing[:, :-1, None] * arriving[:, 1:]
        return np.asarray(values)

    def _after_drift(self, lattice: Lattice, running: _Running, values: Floats, trigger: float) -> Floats:
        """A spread that drifts to its trigger ends the note exactly there, whichever node the step lands on.

        The trigger is moved in for the paths that touch it and come back within a step. The last node short
        of it ends in part: as much as keeps its value on the line from the node before to the trigger.
        """
        stride = lattice.factor.strides[running.step - 1]
        room = np.clip(self._room(running) - (np.hypot(_OVERSHOOT * stride, 0.5) - 0.5), 0.0, 1.0)
        ending = np.clip(stride**2 / 2, _LEAST_DRIFT, 1.0) * (1 - room)
        worth = (trigger - self.tranche.coupon) * running.annuity
        excess = worth + running.discount * (self._paid(lattice) - self.collateral)
        return _ended(values, ending / (room + ending), np.maximum(excess, 0.0))

    def _room(self, running: _Running) -> Floats:
        """From each node's spread up to the trigger, in gaps between nodes."""
        if self.trigger_spread is None:
            return np.ones(running.annuity.shape)
        spreads = np.maximum(running.protection, _LEAST) / np.maximum(running.annuity, _LEAST)
        room = np.log(self.trigger_spread / spreads)
        gaps = np.gradient(room, axis=0) if len(room) > 1 else np.zeros(room.shape)
        return np.asarray(room / np.hypot(gaps, _NARROWEST))

    def _paid(self, lattice: Lattice) -> Floats:
        return np.asarray(self.tranche.written_down_at(lattice.pool.losses, 0.0)[0])


def _ended(values: Floats, share: Floats, gap: Floats) -> Floats:
    """With that `share` of each node and state ending at that `gap`."""
    return np.asarray(values * (1 - share)[..., None] + np.stack([share * gap, share], axis=-1))
