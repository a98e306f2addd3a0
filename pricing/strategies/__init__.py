"""Notes that trade a credit index by rule: CPPI and CPDO (O'Kane 2008, sections 22.2 and 22.3).

A `Position` follows a history day by day, and a `Simulation` follows it into the future, by the same rules.
"""

from pricing.strategies.lattice import steady_value
from pricing.strategies.notes import Cpdo, Cppi, Note
from pricing.strategies.paths import FlatMarket
from pricing.strategies.position import Ending, Position, Stage
from pricing.strategies.process import JumpDiffusion
from pricing.strategies.simulation import Simulation, unwind_value
from pricing.strategies.timetable import Rebalancing

__all__ = [
    "Cpdo",
    "Cppi",
    "Ending",
    "FlatMarket",
    "JumpDiffusion",
    "Note",
    "Position",
    "Rebalancing",
    "Simulation",
    "Stage",
    "steady_value",
    "unwind_value",
]
