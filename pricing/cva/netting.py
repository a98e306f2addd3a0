"""The credit valuation adjustment of a netting set of CDS (Brigo and Chourdakis 2008, equation 2.2).

    cva = (1 - R) E[1{default by the last maturity} Z(default) (sum of the surviving names' values)^+]

The paper has one name. Here each name's trigger is rho Z + sqrt(1 - rho^2) e, with Z the counterparty's, so
given Z the names are independent, and each follows the paper's formula.
"""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds import Cds
from pricing.cds.batch import CurveBatch
from pricing.cds.measures import BASIS_POINT
from pricing.checks import as_choice
from pricing.cva.default_dates import PER_PERIOD, CloseOut, DefaultDates
from pricing.cva.draws import PATHS, check_draws, estimate
from pricing.cva.exposure import Case, Exposures, Holding, simulate_exposures
from pricing.cva.ledger import Ledger
from pricing.cva.limits import check_correlation, check_intensity, check_market, either_side
from pricing.errors import CalibrationError, PricingError
from pricing.estimates import Estimate
from pricing.intensity import ShiftedCir

CORRELATIONS = (-0.99, -0.6, -0.2, 0.0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99)
PEAK = 0.95


@dataclass(frozen=True)
class Reference:
    """One name in a netting set. `name` keys its random numbers. `correlation` is with the counterparty."""

    name: str
    model: ShiftedCir
    correlation: float
    contracts: Sequence[Cds]

    def __post_init__(self) -> None:
        check_correlation(self.correlation)


class Period(NamedTuple):
    """The quarter up to `day`. Exposures are undiscounted means over it, and `cva` is its part of the whole.

    `expected_exposure` and `peak_exposure`, the 95th percentile, take no account of the counterparty.
    `exposure_at_default` is the mean given its default in the period, with the correlations.
    """

    day: date
    expected_exposure: float
    exposure_at_default: float
    peak_exposure: float
    default_probability: float
    cva: float


@dataclass(frozen=True)
class CvaRisk:
    """`cva` is a cost, so a positive sensitivity is a loss. `independent` has every correlation at zero.

    A `cs01` is the change for quotes 1 bp wider, with the process held and its shift refitted.
    `correlation01` is the slope by all correlations together, times one point. `by_correlation` has them all
    at each level.
    """

    cva: float
    standard_error: float
    independent: float
    independent_error: float
    counterparty_cs01: float
    cs01_by_name: dict[str, float]
    correlation01: float
    by_correlation: dict[float, Estimate]
    profile: list[Period]


@dataclass(frozen=True)
class NettingSet:
    """Contracts with one counterparty, in one currency and without collateral. Its curve's rates discount.

    `paths` are for each default date, of which a quarter has two.
    """

    counterparty: ShiftedCir
    references: Sequence[Reference]
    _: KW_ONLY
    close_out: CloseOut = CloseOut.FULL

    def __post_init__(self) -> None:
        object.__setattr__(self, "close_out", as_choice("the close-out", CloseOut, self.close_out))
        seen = set()
        for reference in self.references:
            check_market(reference.name, reference.model, self.counterparty)
            if reference.name in seen:
                raise PricingError(
                    f"{reference.name} comes twice: expected all its contracts in one Reference"
                )
            seen.add(reference.name)

    def cva(self, *, paths: int = PATHS, seed: int = 0) -> Estimate:
        """The expected loss from the counterparty's default, as a positive amount."""
        check_draws(paths, seed)
        if not (live := self._live()):
            return Estimate(0.0, 0.0)
        dates, curve = self._dates(live), self.counterparty.batch
        cases = [Case(curve, [reference.correlation for reference in live])]
        holdings = [self._holding(reference, dates) for reference in live]
        found = simulate_exposures(self.counterparty.process, holdings, cases, dates, paths, seed)
        return _priced(dates, curve, found.blocks[0])

    def risk(self, *, paths: int = PATHS, seed: int = 0) -> CvaRisk:
        """Every figure comes from the same paths, and `cva` is that of `cva()` to the last bit."""
        check_draws(paths, seed)
        by_name = {reference.name: 0.0 for reference in self.references}
        if not (live := self._live()):
            nothing = dict.fromkeys(CORRELATIONS, Estimate(0.0, 0.0))
            return CvaRisk(0.0, 0.0, 0.0, 0.0, 0.0, by_name, 0.0, nothing, [])
        dates, curve = self._dates(live), self.counterparty.batch
        cases = self._cases([reference.correlation for reference in live])
        holdings = [self._holding(each, dates, _wider(each.name, each.model)) for each in live]
        found = simulate_exposures(self.counterparty.process, holdings, cases, dates, paths, seed)
        base, wider, lower, higher, *levels = (
            _priced(dates, case.counterparty, blocks)
            for case, blocks in zip(cases, found.blocks, strict=True)
        )
        for reference, changes in zip(live, found.changes, strict=True):
            by_name[reference.name] = float((dates.losses(curve) * changes).sum())
        by_correlation = dict(zip(CORRELATIONS, levels, strict=True))
        return CvaRisk(
            *base,
            *by_correlation[0.0],
            wider.value - base.value,
            by_name,
            (higher.value - lower.value) / either_side(0.0)[2],
            by_correlation,
            _profile(dates, curve, found, independent=len(cases) - len(levels) + CORRELATIONS.index(0.0)),
        )

    def _live(self) -> list[Reference]:
        """The contracts that have not matured, by name, so that the order given changes no sum."""
        today, live = self.counterparty.credit.today, []
        for each in sorted(self.references, key=lambda reference: reference.name):
            if contracts := [contract for contract in each.contracts if contract.maturity > today]:
                check_intensity(each.name, each.model, max(contract.maturity for contract in contracts))
                live.append(Reference(each.name, each.model, each.correlation, contracts))
        return live

    def _dates(self, live: Sequence[Reference]) -> DefaultDates:
        last = max(contract.maturity for reference in live for contract in reference.contracts)
        check_intensity("the counterparty", self.counterparty, last)
        return DefaultDates.until(self.counterparty.credit.today, last, self.close_out)

    def _holding(self, reference: Reference, dates: DefaultDates, wider: CurveBatch | None = None) -> Holding:
        model, discount = reference.model, self.counterparty.batch
        ledger = Ledger.of(reference.contracts, discount.rates, dates)
        weights = ledger.weights(discount, model.credit.recovery, dates.closes, self.close_out)
        return Holding(reference.name, model, ledger.horizons / 365, weights, wider)

    def _cases(self, correlations: list[float]) -> list[Case]:
        """As it stands, with the counterparty wider, with correlations either side, and at each level."""
        curve = self.counterparty.batch
        lower, higher, _ = zip(*map(either_side, correlations), strict=True)
        return [
            Case(curve, correlations),
            Case(_wider("the counterparty", self.counterparty), correlations, nearby=True),
            Case(curve, lower, nearby=True),
            Case(curve, higher, nearby=True),
            *(Case(curve, [level] * len(correlations)) for level in CORRELATIONS),
        ]


def _wider(name: str, model: ShiftedCir) -> CurveBatch:
    try:
        return CurveBatch.of(model.credit.widened(BASIS_POINT))
    except CalibrationError as error:
        raise CalibrationError(f"{name} has no curve 1 bp wider: {error}") from None


def _priced(dates: DefaultDates, counterparty: CurveBatch, blocks: Floats) -> Estimate:
    found = estimate(dates.losses(counterparty), blocks)
    if not math.isfinite(found.value + found.standard_error):
        raise PricingError(f"the adjustment is not a number: a curve overflows by {dates.ends[-1]}")
    return found


def _profile(dates: DefaultDates, curve: CurveBatch, found: Exposures, independent: int) -> list[Period]:
    growth, shares = np.exp(curve.interest(dates.closes)[0]), dates.shares(curve)
    means = found.blocks.mean(axis=2)
    outcomes = (found.outcomes[independent] * growth[:, None]).reshape(len(shares), -1)
    columns = (
        (shares * (means[independent] * growth).reshape(shares.shape)).sum(axis=1),
        (shares * (means[0] * growth).reshape(shares.shape)).sum(axis=1),
        np.quantile(outcomes, PEAK, axis=1),
        dates.probabilities(curve).reshape(-1, PER_PERIOD).sum(axis=1),
        (dates.losses(curve) * means[0]).reshape(-1, PER_PERIOD).sum(axis=1),
    )
    return [Period(day, *row) for day, row in zip(dates.ends, np.transpose(columns).tolist(), strict=True)]
