from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from services.simulation import Simulation
from tests.support.stack import Stack


@pytest.fixture
def stack(kafka, database_url, tmp_path):
    with Stack(kafka, database_url, tmp_path) as stack:
        yield stack


@pytest.fixture
def market():
    """A simulated day: its opening quotes, an hour of ticks, and a book."""
    simulation, start = Simulation(names=24, seed=7), datetime(2026, 3, 2, 9, tzinfo=UTC)
    return SimpleNamespace(
        simulation=simulation,
        trades=simulation.trades(120, start.date()),
        ticks=[*simulation.opening(start), *simulation.moves(start, timedelta(hours=1), 1000)],
        later=start + timedelta(hours=2),
    )


@pytest.fixture
def running(stack, market):
    """Both services, caught up with the simulated day."""
    stack.migrate()
    stack.book(market.trades)
    stack.publish(market.ticks)
    stack.calibrate, stack.revalue = stack.start_both()
    stack.settle()
    return stack
