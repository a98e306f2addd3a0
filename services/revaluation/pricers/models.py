"""The numeric core's contracts as units. A result is kept for as long as its curve and inputs stand."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.arrays import Floats
from pricing.cds import BookRisk, CdsBook
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.dates import Schedule
from services.results import BUCKETS, Basis, Status
from services.revaluation.unit import NoValueError, Unit
from services.revaluation.view import Fitted, MarketView

_RISKS = ("mtm", "cs01", "gamma", "ir01", "rec01")
_VOL_STEP, _VOL_POINT = 1e-5, 0.01
GAMMA_STEP_BP = 1.5
_NO_BASIS = Basis(Status.OK)


@dataclass(frozen=True)
class Model:
    """A contract, and what its `values` take after the curves."""

    contract: Any
    inputs: tuple[Hashable, ...] = ()

    def __call__(self, batch: CurveBatch) -> Floats:
        return np.asarray(self.contract.values(batch, *self.inputs))


class Payment(NamedTuple):
    """Of one unit. A risky one needs the name to survive."""

    day: date
    is_risky: bool = False

    def values(self, batch: CurveBatch) -> Floats:
        days = [max(self.day, batch.today)]
        return np.asarray(batch.discount(days) * (batch.survival(days) if self.is_risky else 1.0))[:, 0]


def modelled(view: MarketView, model: Model, credit: Fitted | None = None) -> Unit:
    """`mtm` and its risk: by the quotes of `credit` and the rates, or of the rates alone."""
    unit = _measured(model, credit.curve if credit else view.rates, view.with_risk)
    return Unit(credit.basis if credit else _NO_BASIS, unit.amounts, unit.buckets)


def as_unit(risk: CurveRisk) -> Unit:
    amounts = {name: math.nan if getattr(risk, name) is None else getattr(risk, name) for name in _RISKS}
    buckets = {name: np.array(list(getattr(risk, name).values())) for name in BUCKETS if getattr(risk, name)}
    return Unit(_NO_BASIS, amounts, buckets)


def vega(model: Model, credit: Fitted) -> float:
    """For a model whose first input is the volatility."""
    vol: Any = model.inputs[0]
    low, high = max(vol - _VOL_STEP, 0.0), vol + _VOL_STEP
    down, up = (
        _measured(Model(model.contract, (moved, *model.inputs[1:])), credit.curve, False)["mtm"]
        for moved in (low, high)
    )
    return float((up - down) / (high - low) * _VOL_POINT)


def gamma_from(gain: float, cs01: float, step_bp: float = GAMMA_STEP_BP) -> float:
    """From the gain at `step_bp` wider. At the usual step, it is CS01's change over 1 bp to third order."""
    return 2 * (gain - step_bp * cs01) / step_bp**2


def standard(view: MarketView, credit: Fitted, schedule: Schedule, coupon: float) -> Unit:
    """Bought protection under the ISDA model, exactly as a `cds` has it."""
    unit = _standard(credit.curve, schedule, coupon, view.with_risk)
    return Unit(credit.basis, unit.amounts, unit.buckets, unit.figures)


def figure(compute: Callable[[], float], scale: float = 1.0) -> float:
    """NaN where there is none, which costs a trade only that figure."""
    try:
        return compute() * scale
    except (NoValueError, PricingError):
        return math.nan


@lru_cache(maxsize=4096)
def _measured(model: Model, curve: CreditCurve | DiscountCurve, with_risk: bool) -> Unit:
    return (
        as_unit(curve_risk(model, curve)) if with_risk else Unit(_NO_BASIS, {"mtm": value_on(model, curve)})
    )


@lru_cache(maxsize=4096)
def _standard(curve: CreditCurve, schedule: Schedule, coupon: float, with_risk: bool) -> Unit:
    with np.errstate(all="ignore"):
        risk = BookRisk(CdsBook.of_one(schedule, 1.0, coupon), curve.curve_set)
        unit = Unit(_NO_BASIS, {"mtm": float(risk.mtm_on(curve.curve_set)[0])})
        if with_risk:
            amounts = {
                name: float(getattr(risk, name)[0]) for name in (*_RISKS, "accrued", "vod", "vod_zero")
            }
            unit = Unit(
                _NO_BASIS, amounts | {"delta": 1.0}, {name: getattr(risk, name)[0] for name in BUCKETS}
            )
            unit = unit.showing(par_spread_bp=float(risk.par_spread[0]) * 1e4, rpv01=float(risk.rpv01[0]))
    if not math.isfinite(unit["mtm"] + unit["cs01"] + unit["ir01"]):
        raise PricingError("the value or its risk overflows before the maturity")
    return unit
