"""A model's input is read as it is meant, or refused by name. It never gives a silent wrong number."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.bonds import CallableFloater, FixedBond, FloatingNote
from pricing.correlation import Portfolio, Sampling, Tranche
from pricing.correlation.skew import BaseCorrelation, mapped
from pricing.intensity import Cir, GaussianModel, ShiftedCir, fit_to_curve, simulate
from pricing.market_models import (
    ForwardPeriods,
    IntensityCurve,
    IntensityShape,
    Measure,
    OnePeriodModel,
    RunningCds,
    RunningOption,
)
from pricing.options import VolSurface
from pricing.strategies import Cppi, JumpDiffusion, Position, Simulation

TODAY, SOON, LATER = date(2026, 11, 12), date(2027, 12, 20), date(2031, 12, 20)
RATES = DiscountCurve.flat(TODAY, "USD", 0.04)
CREDIT = CreditCurve.from_par_spreads(RATES, {"5Y": 0.01})
POOL, PROCESS = Portfolio.of([CREDIT] * 3), Cir(0.02, 0.5, 0.02, 0.1)
SKEW = BaseCorrelation({(None, 0.03): 0.2, (None, 0.07): 0.3})
NOTE, SPREAD = Cppi(TODAY, LATER, multiplier=10), JumpDiffusion(0.4, 0.005, 0.002, 1, 0.001, 0)
RNG = np.random.default_rng(0)


def test_a_stage_given_as_text_is_that_stage():
    closed = Position(NOTE, TODAY, stage="running").closed(RATES, 0.01)
    assert closed.exposure == Position(NOTE, TODAY).closed(RATES, 0.01).exposure > 1


@pytest.mark.parametrize("shape", ["linear", IntensityShape.LINEAR])
@pytest.mark.parametrize("days", [(SOON, LATER), (LATER, SOON)])
def test_a_linear_intensity_is_linear_however_it_is_given(shape, days):
    curve = IntensityCurve(RATES, 0.4, shape, {day: 0.01 if day == SOON else 0.03 for day in days})
    first, whole = RATES.years_to(SOON), RATES.years_to(LATER)
    assert curve.survival(LATER) == pytest.approx(math.exp(-0.01 * first - 0.02 * (whole - first)), rel=1e-14)


def test_a_measure_given_as_text_is_that_measure():
    model = OnePeriodModel(ForwardPeriods.on(CREDIT, [SOON, date(2029, 12, 20), LATER]), 0.5)
    rates, loadings = model.periods.spreads[None], np.full((2, 1), 0.5)
    assert (model.drifts(rates, loadings, "spot") == model.drifts(rates, loadings, Measure.SPOT)).all()


def test_a_price_within_rounding_of_the_intrinsic_value_implies_no_volatility():
    option = RunningOption("payer", RunningCds(LATER, start=SOON), 0.005)
    assert option.implied_vol(option.price(CREDIT, 0.0) - 1e-16, CREDIT) == 0


REFUSALS = {
    "strike is nan: expected a finite": lambda: VolSurface(TODAY, {(SOON, 1): 0.5, (SOON, 2): 0.6}).vol(
        SOON, math.nan
    ),
    "strike is nan: expected a share": lambda: SKEW.correlation(LATER, math.nan),
    "strike is 5.0": lambda: SKEW.correlation(LATER, 5),
    "method is 'exact'": lambda: mapped(
        POOL, SKEW, POOL, Tranche(LATER, 0, 0, 1), mapping="none", method="exact"
    ),
    "levels are nan": lambda: PROCESS.survival(1.0, math.nan),
    "level is -0.01": lambda: PROCESS.hazard(1.0, -0.01),
    "expected a Cir": lambda: ShiftedCir(CREDIT, PROCESS),
    "horizon is nan": lambda: ShiftedCir(PROCESS, CREDIT).doubts(math.nan),
    "multiplier to 2031-12-20 is nan": lambda: replace(POOL, multipliers=((LATER, math.nan),)),
    "times are": lambda: POOL.default_probabilities(np.array([math.nan])),
    "place is 1.5": lambda: POOL.after_default(1.5),
    "intensity on 2027-12-20 is nan": lambda: IntensityCurve(RATES, 0.4, "linear", {SOON: math.nan}),
    "principal is nan": lambda: Position(NOTE, TODAY, principal=math.nan),
    "stage is 'over'": lambda: Position(NOTE, TODAY, stage="over"),
    "seed is 1.5": lambda: Simulation(SPREAD, seed=1.5),
    "names is 2.5": lambda: Simulation(SPREAD, names=2.5),
    "`is_called` is 'no'": lambda: CallableFloater(FloatingNote(0.01, LATER), SOON, is_called="no"),
    "`end_of_month` is 'no'": lambda: FixedBond(0.05, LATER, end_of_month="no"),
    "`continuous` is 'no'": lambda: FixedBond(0.05, LATER).z_spread(1.0, RATES, continuous="no"),
    "`antithetic` is 'no'": lambda: Sampling(antithetic="no"),
    "`jumps` is 'no'": lambda: fit_to_curve(CREDIT, jumps="no"),
    "`feller` is 'no'": lambda: fit_to_curve(CREDIT, feller="no"),
    "random numbers is 7": lambda: simulate(PROCESS, [0, 1], 10, 7),
    "paths is Generator": lambda: GaussianModel(0.01, 0.01, 0).simulate(CREDIT, SOON, RNG, 10),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_input_is_refused_with_its_cause(message):
    with pytest.raises(PricingError, match=message):
        REFUSALS[message]()
