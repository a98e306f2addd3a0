import math

import numpy as np
import pytest
from scipy import stats

from pricing import PricingError
from pricing.intensity import Cir, Scheme, simulate

CALM, WILD = Cir(0.03, 0.5, 0.05, 0.2), Cir(0.03, 0.5, 0.05, 0.5)
PROCESSES = {
    "feller": CALM,
    "feller broken": WILD,
    "no reversion": Cir(0.03, 0, 0.05, 0.3),
    "no mean": Cir(0.03, 0.5, 0, 0.3),
    "jumps from zero": Cir(0, 0.5, 0.02, 0.4, 1.5, 0.02),
    "hardly any volatility": Cir(0.03, 0, 0, 1e-9),
}


def random():
    return np.random.default_rng(11)


def assert_mean(values, expected):
    assert abs(values.mean() - expected) < 4 * values.std() / math.sqrt(len(values))


@pytest.mark.parametrize("scheme", [Scheme.EXACT, Scheme.QUADRATIC])
@pytest.mark.parametrize("process", PROCESSES.values(), ids=PROCESSES)
def test_paths_give_the_closed_form_survival_and_density(process, scheme):
    _, levels, integrals = simulate(process, np.linspace(0, 3, 19), 10_000, random(), scheme=scheme)
    assert levels.min() >= 0
    assert np.diff(integrals).min() >= 0
    survival = np.exp(-integrals[:, -1])
    assert_mean(survival, process.survival(3))
    assert_mean(survival * levels[:, -1], process.survival(3) * process.hazard(3))


@pytest.mark.parametrize("process", [CALM, WILD])
def test_one_long_exact_step_is_a_noncentral_chi_square(process):
    scale = process.nu**2 * (1 - math.exp(-1)) / 2
    law = stats.ncx2(0.1 / process.nu**2, 0.03 * math.exp(-1) / scale, scale=scale)
    assert stats.kstest(simulate(process, [0, 2], 5000, random()).levels[:, 1], law.cdf).pvalue > 0.001


def test_with_no_inflow_zero_holds_the_right_share_of_paths():
    levels = simulate(Cir(0.03, 0, 0, 0.3), [0, 1, 2], 20_000, random()).levels
    assert not levels[levels[:, 1] == 0, 2].any()
    assert_mean(levels[:, 2] == 0, math.exp(-2 * 0.03 / (0.3**2 * 2)))


@pytest.mark.parametrize("scheme", [Scheme.EXACT, Scheme.QUADRATIC])
def test_with_no_volatility_one_step_is_exact_with_its_jumps(scheme):
    certain, jumping = Cir(0.03, 0.5, 0.05, 0), Cir(0.03, 2, 0.05, 0, 0.5, 0.5)
    assert np.exp(-simulate(certain, [0, 5], 1, random(), scheme=scheme).integrals[0, 1]) == pytest.approx(
        certain.survival(5), rel=1e-14
    )
    integrals = simulate(jumping, [0, 5], 20_000, random(), scheme=scheme).integrals
    assert_mean(np.exp(-integrals[:, 1]), jumping.survival(5))


def test_the_implicit_scheme_solves_its_equation_from_zero_at_the_edge_of_feller():
    process, normals = Cir(0, 0.5, 0.25, 0.5), random().standard_normal((500, 8))
    levels = simulate(
        process, np.arange(9) / 4, 500, random(), scheme=Scheme.IMPLICIT, normals=normals
    ).levels
    end = levels[:, 1:]
    change = (0.5 * (0.25 - end) - 0.5**2 / 2) / 4 + 0.5 * np.sqrt(end) * normals / 2
    assert np.diff(levels) == pytest.approx(change, abs=1e-14)


def test_the_implicit_scheme_converges_at_first_order():
    fine = random().standard_normal((2000, 128))
    best = simulate(
        CALM, np.linspace(0, 2, 129), 2000, random(), scheme=Scheme.QUADRATIC, normals=fine
    ).integrals

    def bias(steps):
        normals = fine.reshape(2000, steps, -1).sum(axis=2) * math.sqrt(steps / 128)
        paths = simulate(
            CALM, np.linspace(0, 2, steps + 1), 2000, random(), scheme=Scheme.IMPLICIT, normals=normals
        )
        return (paths.integrals[:, -1] - best[:, -1]).mean()

    assert bias(16) / bias(64) == pytest.approx(4, rel=0.2)


def test_jumps_split_a_brownian_step_without_changing_it():
    normals = random().standard_normal((200, 1))
    smooth, split = (
        simulate(
            Cir(1, 0, 0, 1e-4, *jumps), [0, 1], 200, random(), scheme=Scheme.QUADRATIC, normals=normals
        ).levels
        for jumps in ((), (5, 1e-12))
    )
    assert split == pytest.approx(smooth, abs=1e-7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scheme": "implicit"}, "Feller"),
        ({"scheme": "euler"}, "expected exact or"),
        ({"years": [1, 2]}, "rise from 0"),
        ({"years": [0, 1, 1]}, "rise from 0"),
        ({"years": [0, math.inf]}, "rise from 0"),
        ({"paths": 0}, "whole number"),
        ({"normals": np.zeros((4, 1))}, "follow no normals"),
        ({"normals": np.zeros((1, 4)), "scheme": "quadratic"}, "shape"),
    ],
)
def test_a_simulation_that_cannot_be_right_is_refused(arguments, message):
    with pytest.raises(PricingError, match=message):
        simulate(WILD, **{"years": [0, 1], "paths": 4, "rng": random(), **arguments})
