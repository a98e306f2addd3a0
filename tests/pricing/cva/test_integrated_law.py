from functools import partial

import numpy as np
import pytest

from pricing.cva.inversion import distribution
from pricing.cva.nodes import node_levels, node_weights, nodes
from pricing.cva.paths import simulate
from pricing.cva.trigger import triggers
from pricing.intensity import Cir
from pricing.intensity.moments import mean_integral
from tests.validation import cva_reference as plain
from tests.validation.cva_markets import quoted

PROCESSES = {
    "nearly still": Cir(0.03, 0.5, 0.05, 0.01),
    "broken Feller": Cir(0.03, 0.5, 0.05, 0.5),
    "jumps": Cir(0.005, 0.2, 0.01, 0.08, 0.3, 0.02),
    "jumps alone": Cir(0.01, 0.3, 0.02, 0.0, 0.2, 0.05),
    "fast reversion": Cir(0.05, 5.0, 0.04, 0.5),
}
each_process = pytest.mark.parametrize("process", PROCESSES.values(), ids=PROCESSES)


@pytest.mark.parametrize("name", ["nearly still", "broken Feller", "jumps", "fast reversion"])
def test_the_distribution_is_that_of_the_papers_fractional_fft(name):
    process, level = PROCESSES[name], np.array([0.03])
    span, ours = distribution(process, 2.0, level, 32)
    points = (span.floor + span.offsets)[0]
    fft = plain.FractionalFft(partial(process.affine, 2.0), points[-1], 8192, 8192)
    assert ours[0] == pytest.approx(np.interp(points, fft.grid, fft(level)[0]), abs=3e-4)
    assert ours[0, 0] < 1e-3
    assert ours[0, -1] > 1 - 1e-4


@each_process
def test_the_distribution_is_that_of_a_simulation(process):
    span, ours = distribution(process, 2.0, np.array([process.y0]), 32)
    drawn = plain.walk(process, np.full(10_000, process.y0), 2.0, 40, np.random.default_rng(1))[1][-1]
    # The simulation's trapezium moves an atom by a hair.
    below = (drawn[:, None] < (span.floor + span.offsets)[0] + (not process.nu) * 1e-5).mean(axis=0)
    assert ours[0] == pytest.approx(below, abs=0.02)


@pytest.mark.parametrize("correlation, within", [(-0.6, 0.001), (0.6, 0.003), (0.99, 0.02)])
@pytest.mark.parametrize("name", ["nearly still", "broken Feller", "jumps"])
def test_the_nodes_give_the_conditional_survival_of_the_papers_steps(name, correlation, within):
    process, years = PROCESSES[name], 3.0
    level, trigger = node_levels(process)[5], np.linspace(-2.0, -0.5, 7)
    fft = plain.FractionalFft(partial(process.affine, years), 2.0, 2048, 4096)
    theirs = fft.survival(np.array([level]), np.array([0.02]), trigger, correlation)
    later = plain.outlasts(0.02 + nodes(process, np.array([years]))[0, 5], trigger[:, None], correlation)
    ours = later @ node_weights(process) / plain.outlasts(0.02, trigger, correlation)
    assert ours == pytest.approx(theirs, abs=within)


@pytest.mark.parametrize("process", [*PROCESSES.values(), Cir(0.02, 0.3, 0.04, 0), Cir(0, 0, 0, 0.3)])
def test_the_nodes_give_the_closed_form_survival(process):
    years = np.array([0.003, 0.4, 3.3])
    expected = process.survival(years[:, None], node_levels(process))
    assert np.exp(-nodes(process, years)) @ node_weights(process) == pytest.approx(expected, abs=5e-5)


@each_process
def test_paths_have_the_mean_and_the_survival_of_the_process(process):
    years = np.array([0.3, 4.0, 12.0])
    paths = simulate(process, "a name", years, np.arange(3), 4096, seed=0)
    assert paths.levels.min() >= 0
    assert paths.integrals.mean(axis=1) == pytest.approx(mean_integral(process, years, process.y0), rel=0.03)
    assert np.exp(-paths.integrals).mean(axis=1) == pytest.approx(process.survival(years), rel=0.01)


@each_process
def test_the_triggers_of_all_default_times_make_up_a_normal_variable(process):
    """A low trigger is all but sure to be reached in time, so its whole probability must be found."""
    model, edges = quoted(0.06, process), np.linspace(0, 2, 81) ** 2
    scores = plain.ndtri((np.arange(400) + 0.5) / 400) * np.ones((80, 1))
    found = triggers(process, model.batch, (edges[1:] + edges[:-1]) / 2, scores)
    defaults = -np.diff(np.exp(-model.batch.exposure(edges)[0]))
    for level in (-2.0, -1.5, -1.2):
        assert defaults @ (found < level).mean(axis=1) == pytest.approx(plain.ndtr(level), abs=0.002)
