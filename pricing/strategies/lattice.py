"""A value whose slopes can be hedged on.

A CPDO doubles down, so two paths that start close together soon part, and the slope of a simulated value is
mostly noise. Its value is therefore simulated at the nodes of a fixed lattice, and is linear between them.
"""

import math
from dataclasses import astuple, replace
from functools import lru_cache

import numpy as np

from pricing.estimates import Estimate
from pricing.strategies.paths import FlatMarket
from pricing.strategies.position import Position
from pricing.strategies.simulation import Simulation, Value

_NAV_CELLS, _RATE_CELL = 32, 0.01
# Spreads are spaced by a share of themselves, and evenly near zero.
_SPREAD_CELL, _SPREAD_SCALE = 0.25, 0.005

_simulated = lru_cache(maxsize=4096)(Simulation.value)


def steady_value(simulation: Simulation, position: Position, market: FlatMarket) -> Value:
    """From the four corners of a simplex in NAV, spread and rate. A CPPI needs no lattice."""
    if not position.note.rules.is_cpdo:
        return _simulated(simulation, position, market)
    place = np.array(
        [
            position.nav / _cash_in(position, market.rate) * _NAV_CELLS,
            math.asinh(market.spread / _SPREAD_SCALE) / _SPREAD_CELL,
            market.rate / _RATE_CELL + 0.5,  # so that no round rate lies on a kink
        ]
    )
    corner = np.floor(place)
    order = np.argsort(corner - place, kind="stable")
    weights = -np.diff([1.0, *(place - corner)[order], 0.0])
    corners = corner + np.vstack([np.zeros(3), np.eye(3)[order].cumsum(axis=0)])
    values = [astuple(_at_node(simulation, position, market, *node)) for node in corners.tolist()]
    mixed = Value(*(Estimate(*each) for each in np.tensordot(weights, values, 1).tolist()))
    if position.day < position.note.start:
        return mixed
    return replace(mixed, value=mixed.value._replace(value=position.nav + mixed.beyond_nav))


def _at_node(
    simulation: Simulation, position: Position, market: FlatMarket, nav: float, spread: float, rate: float
) -> Value:
    node = FlatMarket(
        _SPREAD_SCALE * math.sinh(spread * _SPREAD_CELL), (rate - 0.5) * _RATE_CELL, market.recovery
    )
    return _simulated(
        simulation, replace(position, nav=nav / _NAV_CELLS * _cash_in(position, node.rate)), node
    )


def _cash_in(position: Position, rate: float) -> float:
    """The value has kinks at this NAV and at none, so both are nodes."""
    note, years = position.note, position.note.coupon_years(position.day)
    annuity = float((note.timetable.fractions * (years > 0)) @ np.exp(-rate * years))
    return position.interest + (note.coupon + note.fee) * annuity + note.cost * position.exposure
