"""A contingent CDS on a CDS (Brigo and Chourdakis 2008, section 2.1). Its value is that CDS's adjustment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds import Cds, CreditCurve, Side
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk
from pricing.checks import check_between
from pricing.cva.default_dates import CloseOut, DefaultDates
from pricing.cva.draws import PATHS, stratified_scores
from pricing.cva.ledger import Ledger
from pricing.cva.limits import either_side
from pricing.cva.netting import NettingSet, Reference
from pricing.cva.paths import simulate
from pricing.cva.survival import Futures
from pricing.cva.trigger import triggers
from pricing.errors import PricingError
from pricing.estimates import Estimate
from pricing.intensity import ShiftedCir

_NAME = "the reference name"


@dataclass(frozen=True, slots=True)
class ContingentRisk:
    """`reference` and `trigger` are the risk by each name's quotes. The `mtm` of each is the whole value.

    Their rate risks add up: `reference` has discounting and its own curve's refit, and `trigger` only its
    refit. The last two are the values just after a default now, so that each less `value` is a VOD.
    """

    value: float
    standard_error: float
    reference: CurveRisk
    trigger: CurveRisk
    correlation01: float
    on_reference_default: float
    on_trigger_default: float


@dataclass(frozen=True, slots=True)
class ContingentCds:
    """At the trigger name's default, pays its loss given default times a CDS's `mtm`, if positive.

    The terms are those of that CDS. Values are the protection buyer's, per unit notional, with the premium
    paid.
    """

    side: Side
    coupon: float
    maturity: date

    def __post_init__(self) -> None:
        object.__setattr__(self, "side", self.underlying.side)

    @property
    def underlying(self) -> Cds:
        return Cds(self.side, 1.0, self.coupon, self.maturity)

    def price(
        self,
        reference: ShiftedCir,
        trigger: ShiftedCir,
        correlation: float,
        *,
        paths: int = PATHS,
        seed: int = 0,
    ) -> Estimate:
        return NettingSet(trigger, [Reference(_NAME, reference, correlation, [self.underlying])]).cva(
            paths=paths, seed=seed
        )

    def risk(
        self,
        reference: ShiftedCir,
        trigger: ShiftedCir,
        correlation: float,
        *,
        paths: int = PATHS,
        seed: int = 0,
    ) -> ContingentRisk:
        """With both processes held. The two curves must be on one discount curve."""
        price = self.price(reference, trigger, correlation, paths=paths, seed=seed)
        ours, theirs = reference.credit.rates, trigger.credit.rates
        if not (np.array_equal(ours.knots, theirs.knots) and np.array_equal(ours.forwards, theirs.forwards)):
            raise PricingError("the two names are on different discount curves: expected one, for its risk")
        if self.maturity <= ours.today:
            nothing = (
                curve_risk(lambda batch: np.zeros(len(batch)), each.credit) for each in (reference, trigger)
            )
            return ContingentRisk(0.0, 0.0, next(nothing), next(nothing), 0.0, 0.0, 0.0)
        states = _States(self.underlying, reference, trigger, correlation, paths, seed)
        return ContingentRisk(
            *price,
            curve_risk(states.by_reference, reference.credit),
            curve_risk(states.by_trigger, trigger.credit),
            states.correlation01(),
            0.0,  # the underlying settles with the trigger name still there to pay
            self.payout(reference.credit, trigger.credit.recovery),
        )

    def payout(self, reference: CreditCurve, recovery: float) -> float:
        """What it pays if the trigger name defaults today with `recovery`, on the reference name's curve."""
        check_between("the recovery", recovery, 0, 1)
        return (1 - recovery) * max(0.0, self.underlying.mtm(reference))


class _States:
    """The value as either name's curve moves, on one set of paths."""

    def __init__(
        self,
        contract: Cds,
        reference: ShiftedCir,
        trigger: ShiftedCir,
        correlation: float,
        paths: int,
        seed: int,
    ) -> None:
        self._reference, self._trigger, self._correlation = reference, trigger, correlation
        self._dates = dates = DefaultDates.until(trigger.credit.today, contract.maturity, CloseOut.FULL)
        self._ledger = Ledger.of([contract], trigger.credit.rates, dates)
        self._scores = stratified_scores(dates.keys, paths, seed)
        drawn = simulate(reference.process, _NAME, dates.closes, dates.keys, paths, seed)
        self._futures = Futures.of(reference.process, drawn, dates.closes, self._ledger.horizons / 365)

    def by_reference(self, batch: CurveBatch) -> Floats:
        """The batch's rates discount. States with the same hazard rates share their survival curves."""
        values = np.empty(len(batch))
        for curve, states in _by_hazards(batch):
            weights = self._weights(_select(batch, states))
            values[states] = self._values(curve, weights, [self._trigger.batch], [self._correlation])[0]
        return values

    def by_trigger(self, batch: CurveBatch) -> Floats:
        """The batch's rates are not used."""
        curves, groups = zip(*_by_hazards(batch), strict=True)
        own, values = self._reference.batch, np.empty(len(batch))
        found = self._values(own, self._weights(own), curves, [self._correlation] * len(curves))
        for states, (value,) in zip(groups, found, strict=True):
            values[states] = value
        return values

    def correlation01(self) -> float:
        own, (*sides, points) = self._reference.batch, either_side(self._correlation)
        (lower,), (higher,) = self._values(own, self._weights(own), [self._trigger.batch] * 2, sides)
        return float(higher - lower) / points

    def _weights(self, batch: CurveBatch) -> Floats:
        return self._ledger.weights(batch, batch.recovery, self._dates.closes, CloseOut.FULL)

    def _values(
        self, own: CurveBatch, weights: Floats, curves: Sequence[CurveBatch], correlations: Sequence[float]
    ) -> Floats:
        """(cases, states of `weights`). A case is one of the trigger name's `curves`, with a correlation."""
        dates, process = self._dates, self._trigger.process
        given = np.array([triggers(process, curve, dates.times, self._scores) for curve in curves])
        survival, values = self._futures.outlook(own, weights, given, np.array(correlations, float))
        losses = np.array([dates.losses(curve) for curve in curves])
        return np.asarray(((survival[:, None] * values.clip(0)).mean(axis=3) * losses[:, None]).sum(axis=2))


def _by_hazards(batch: CurveBatch) -> list[tuple[CurveBatch, Ints]]:
    """Each distinct credit curve of the batch, with the states that have it."""
    if not np.isfinite(batch.hazards).all():
        raise PricingError("the moved curve has no fit")
    distinct, which = np.unique(batch.hazards, axis=0, return_inverse=True)
    groups = (np.flatnonzero(which == index) for index in range(len(distinct)))
    return [(_select(batch, states[:1]), states) for states in groups]


def _select(batch: CurveBatch, states: Ints) -> CurveBatch:
    return replace(batch, forwards=batch.forwards[states], hazards=batch.hazards[states])
