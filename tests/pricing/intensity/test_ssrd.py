import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.dates import Schedule
from pricing.intensity import Cir, ShiftedCir, Ssrd, SsrdClaim
from pricing.intensity.barrier import Defaults
from pricing.intensity.gaussian_mapping import gaussian_mapping, mapped_volatility
from tests.validation.paper_brigo_ssrd import MAPPINGS

RATES = DiscountCurve.from_quotes(date(2026, 11, 12), "USD", ois={"1Y": 0.02, "5Y": 0.04})
CREDIT = CreditCurve.from_par_spreads(RATES, {"1Y": 0.03, "3Y": 0.035})
RATE, INTENSITY = Cir(0.04, 0.4, 0.04, 0.1), Cir(0.04, 0.5, 0.04, 0.12)
EXPIRY, MATURITY = date(2027, 11, 12), date(2029, 12, 20)


def ssrd(correlation, rate=RATE, intensity=INTENSITY):
    return Ssrd(rate, ShiftedCir(intensity, CREDIT), correlation)


def random():
    return np.random.default_rng(9)


def assert_near(estimate, expected, bias=0.0):
    assert abs(estimate.value - expected) < 4 * estimate.standard_error + bias


def test_the_mapping_is_the_vasicek_model_plus_the_lectures_delta():
    x, y = MAPPINGS["tripled"]
    sigma, nu = mapped_volatility(x, 5.0), mapped_volatility(y, 5.0)

    def loading(p, s):
        return (1 - math.exp(-p.kappa * s)) / p.kappa

    def vasicek(rho):
        """With one Brownian motion, or two independent ones for a correlation of 0."""
        cross = rho * sigma * nu
        mean = sum(p.mu * 5 + (p.y0 - p.mu) * loading(p, 5) for p in (x, y))
        own = quad(lambda s: (sigma * loading(x, s)) ** 2 + (nu * loading(y, s)) ** 2, 0, 5)[0]
        bond = math.exp(own / 2 + cross * quad(lambda s: loading(x, s) * loading(y, s), 0, 5)[0] - mean)
        drag = quad(lambda s: (cross * loading(x, s) + nu**2 * loading(y, s)) * math.exp(-y.kappa * s), 0, 5)
        return np.array([bond, bond * (y.mu + (y.y0 - y.mu) * math.exp(-5 * y.kappa) - drag[0])])

    both = x.survival(5) * y.survival(5)
    assert vasicek(0)[0] == pytest.approx(both, rel=1e-12)
    assert both * np.array(gaussian_mapping(x, y, 1, 5.0)) == pytest.approx(vasicek(1) - vasicek(0), rel=1e-8)


@pytest.mark.parametrize("scheme", ["quadratic", "exact"])
def test_uncorrelated_paths_fit_both_curves(scheme):
    paths = (
        ssrd(0).simulate(np.linspace(0, RATES.years_to(MATURITY), 13), 10_000, random(), scheme=scheme).cox
    )
    assert_near(paths.survival(), CREDIT.survival(MATURITY))
    assert_near(paths.risky_discount(), RATES.discount(MATURITY) * CREDIT.survival(MATURITY))


@pytest.mark.parametrize("scheme", ["quadratic", "implicit"])
def test_a_process_that_moves_with_itself_gives_the_closed_form_of_twice_it(scheme):
    log_a, b = RATE.affine(RATES.years_to(MATURITY), 2.0)
    gain = math.exp(log_a - b * RATE.y0) / RATE.survival(RATES.years_to(MATURITY)) ** 2
    bond = SsrdClaim.bond(ssrd(1, intensity=RATE), {MATURITY: 1.0})
    assert_near(bond.simulated(4000, random(), scheme=scheme), gain * bond.independent)
    assert bond.mapped() / bond.independent - 1 == pytest.approx(gain - 1, rel=0.05)


@pytest.mark.parametrize("intensity", [INTENSITY, Cir(0.02, 0.5, 0.02, 0.12, 2, 0.005)])
def test_the_mapping_has_most_of_what_correlation_adds_to_a_cds(intensity):
    cds = SsrdClaim.cds(ssrd(-0.7, intensity=intensity), "3Y", 0.035, steps_per_year=6)
    added, simulated = cds.mapped() - cds.independent, cds.simulated(8000, random())
    assert added > 20 * simulated.standard_error
    assert_near(simulated, cds.mapped(), bias=0.1 * added)


@pytest.mark.parametrize("model", [ssrd(0), ssrd(1, replace(RATE, nu=0.0))])
def test_with_no_correlation_or_certain_rates_a_cds_keeps_its_value(model):
    cds = SsrdClaim.cds(model, "3Y", 0.035)
    assert cds.mapped() == pytest.approx(0, abs=1e-12)
    assert_near(cds.simulated(500, random()), 0, bias=1e-12)


def test_a_bond_agrees_with_simulated_default_times():
    model = ssrd(0.8)
    bond = SsrdClaim.bond(model, {EXPIRY: 0.05, MATURITY: 1.05}, recovery=0.4, steps_per_year=6)
    paths = model.simulate(bond.years, 10_000, random()).cox
    defaults = Defaults.draw(paths, 1 - CREDIT.survival(MATURITY), random())

    def payoff(times):
        coupon = 0.05 * (times > 1) * defaults.discount(np.ones(len(times)))
        return coupon + np.where(np.isinf(times), 1.05, 0.4) * defaults.discount(times)

    assert_near(defaults.estimate(payoff), bond.mapped())


@pytest.mark.parametrize("expiry", [EXPIRY, date(2027, 12, 19), date(2027, 12, 20), date(2027, 3, 20)])
def test_with_no_volatility_an_option_is_the_forward_cds_of_the_isda_model(expiry):
    model = ssrd(0.5, replace(RATE, nu=0.0), replace(INTENSITY, nu=0.0))
    cds = SsrdClaim.cds(model, MATURITY, 0.02, traded=expiry)
    payer, receiver = cds.options(10, random())
    assert (payer.value, receiver.value) == pytest.approx((cds.independent, 0), abs=1e-7)


def test_under_correlation_a_payer_less_a_receiver_is_the_forward_cds():
    cds = SsrdClaim.cds(ssrd(-1), MATURITY, 0.038, traded=EXPIRY, steps_per_year=6)
    payer, receiver = cds.options(20_000, random())
    added = cds.mapped() - cds.independent
    assert payer.value - receiver.value - cds.independent == pytest.approx(added, rel=0.15)


def test_with_certain_rates_an_option_is_an_integral_over_the_chi_square():
    """With survival to the expiry as the measure, y is still a scaled noncentral chi-square."""
    model, p = ssrd(0.5, replace(RATE, nu=0.0)), INTENSITY
    h = math.sqrt(p.kappa**2 + 2 * p.nu**2)
    rho, psi = 2 * h / (p.nu**2 * math.expm1(h)), (p.kappa + h) / p.nu**2
    centre = 2 * rho**2 * p.y0 * math.exp(h) / (rho + psi)
    law = stats.ncx2(4 * p.kappa * p.mu / p.nu**2, centre, scale=1 / (2 * (rho + psi)))
    levels, batch = np.linspace(0, 0.25, 400), model.intensity.batch
    years = np.arange(365, 1170, 7) / 365
    hazards = -np.diff(np.log(model.intensity.survival(years, 1.0, levels[:, None]))) / np.diff(years)
    later = replace(
        batch,
        forwards=np.repeat(batch.forwards, 400, axis=0),
        knots=years,
        hazards=np.column_stack([np.full(400, -math.log(CREDIT.survival(EXPIRY))), hazards]),
    )
    legs = later.legs(Schedule(MATURITY), EXPIRY)
    exact = np.average(np.maximum(0.6 * legs.protection - 0.038 * legs.annuity, 0), weights=law.pdf(levels))
    assert_near(
        SsrdClaim.cds(model, MATURITY, 0.038, traded=EXPIRY, steps_per_year=6)
        .options(20_000, random())
        .payer,
        exact,
    )


def test_a_broken_feller_condition_of_the_rate_is_reported():
    assert ssrd(0).doubts() == []
    assert "short rate" in ssrd(0, replace(RATE, nu=0.3)).doubts()[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ssrd(1.1), "correlation"),
        (lambda: ssrd(0, replace(RATE, jump_rate=1, jump_mean=0.01)), "no jumps"),
        (lambda: ssrd(0.5).simulate([0, 1], 10, random(), scheme="exact"), "follow no normals"),
        (lambda: SsrdClaim.bond(ssrd(0), {}), "a date after"),
        (lambda: SsrdClaim.bond(ssrd(0), {MATURITY: math.nan}), "payment"),
        (lambda: SsrdClaim.bond(ssrd(0), {MATURITY: 1}, steps_per_year=0), "steps a year"),
        (lambda: SsrdClaim.cds(ssrd(0), EXPIRY, 0.01, traded=MATURITY), "not before maturity"),
        (lambda: SsrdClaim.cds(ssrd(0), "3Y", 0.01).options(10, random()), "after today"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(PricingError, match=message):
        call()
