"""One calibrator for every model (O'Kane 2008, section 21.3). Its result depends on its inputs alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_kind, check_number
from pricing.correlation.measures import Value
from pricing.correlation.models.model import LossModel
from pricing.correlation.models.objective import Objective
from pricing.correlation.models.search import search
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.quotes import TrancheQuote, named, why_spent
from pricing.errors import CalibrationError

_AT_BOUND = 1e-6  # of a parameter's range


@dataclass(frozen=True)
class QuoteFit:
    """`level` is the model's quote, in the market quote's own terms: a spread or an upfront."""

    quote: TrancheQuote
    level: float

    @property
    def error(self) -> float:
        return self.level - self.quote.level


@dataclass(frozen=True)
class Calibration:
    """`fits` are in the order of the quotes, less any on a spent tranche, which has a note instead.

    `error` is the typical error of a price, as a share of it: see `objective`. With no quotes it is zero.
    """

    model: LossModel
    fits: tuple[QuoteFit, ...]
    error: float
    notes: tuple[str, ...]


def calibrate(
    kind: type[LossModel],
    portfolio: Portfolio,
    quotes: Sequence[TrancheQuote],
    *,
    held: Mapping[str, float] | None = None,
) -> Calibration:
    """The model of that kind that comes nearest to the quotes, with the parameters in `held` as given."""
    held = dict(held or {})
    for quote in quotes:
        check_kind("a quote", quote, TrancheQuote)
    kind.check_parameters(held)
    portfolio = replace(portfolio)  # so that trials leave nothing in the caller's cache
    ordered = sorted(set(quotes), key=_senior_first)
    spent = {quote: reason for quote in ordered if (reason := why_spent(portfolio, quote.tranche))}
    live = [quote for quote in ordered if quote not in spent]
    objective = Objective.of(portfolio, live)
    model, notes = kind.solve(portfolio, live[::-1], held), list[str]()
    if model is None:
        model, notes = _searched(kind, portfolio, objective, held)
    values = _values(model, portfolio, live)
    levels = {quote: quote.level_of(value) for quote, value in zip(live, values, strict=True)}
    notes += [f"{reason}, so its quote is left out" for reason in spent.values()]
    if live:
        notes += model.doubts(portfolio, max(quote.tranche.maturity for quote in live))
    fits = tuple(QuoteFit(quote, levels[quote]) for quote in quotes if quote in levels)
    return Calibration(model, fits, float(np.linalg.norm(objective.residuals(values))), tuple(notes))


def _senior_first(quote: TrancheQuote) -> tuple[float, ...]:
    """The loss distribution that a model finds for a senior tranche serves those below it."""
    tranche = quote.tranche
    return -tranche.detach, -tranche.attach, -tranche.maturity.toordinal(), tranche.coupon, quote.upfront


def _values(model: LossModel, portfolio: Portfolio, quotes: Sequence[TrancheQuote]) -> list[Value]:
    values = [model.value(quote.tranche, portfolio) for quote in quotes]
    for quote, value in zip(quotes, values, strict=True):
        check_number(f"the value of {named(quote.tranche)} under the {model.NAME} model", value.mtm)
    return values


def _searched(
    kind: type[LossModel], portfolio: Portfolio, objective: Objective, held: Mapping[str, float]
) -> tuple[LossModel, list[str]]:
    free = {name: each for name, each in kind.RANGES.items() if each.starts and name not in held}
    if not free:
        return kind(**held), []
    if not objective.quotes:
        raise CalibrationError(
            f"the {kind.NAME} model has no live tranche quote to fit: expected one, or a value for "
            f"{' and '.join(free)}"
        )

    def model_at(point: Floats) -> LossModel:
        return kind(**held, **dict(zip(free, point.tolist(), strict=True)))

    found = search(
        lambda point: objective.residuals(_values(model_at(point), portfolio, objective.quotes)),
        list(free.values()),
    )
    notes = [
        f"{name} of the {kind.NAME} model is at its bound, {bound:g}"
        for (name, (low, high, _)), level in zip(free.items(), found.point, strict=True)
        for bound in (low, high)
        if abs(level - bound) <= _AT_BOUND * (high - low)
    ]
    if not found.is_settled:
        notes.append(f"the search for the {kind.NAME} model stopped before it settled")
    if len(objective.quotes) < len(free):
        notes.append(
            f"the {kind.NAME} model has more free parameters ({len(free)}) than quotes "
            f"({len(objective.quotes)}), so other values fit as well"
        )
    return model_at(found.point), notes
