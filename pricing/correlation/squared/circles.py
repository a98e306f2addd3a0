"""A simulation of the names given the common state, which has no bias and is continuous in the curves.

Each name is given an arc that starts at a uniform point on a circle of length one, and is as long as its
default probability. At any point of the circle, the names whose arcs cover it are a fair draw of the
defaults. One path is the payoff's integral around the whole circle, which is a sum over the ends of the arcs.

So on every path each name defaults with exactly its probability. The derivative by that probability is the
payoff with the name less the payoff without it, where its arc ends, and every path adds to every name's risk.
"""

from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.compiled import inner_kernel, kernel
from pricing.correlation.models.states import States
from pricing.correlation.squared.payoff import Layers, Outlook

BLOCKS = 32
"""The maturity draws on all the paths. An earlier date weighs far less in the legs, and has one block."""

_LONGEST_ARC = 1 - 1e-12  # a longer one might be rounded past its own start
_NEGLIGIBLE = 1e-14  # a weight


class _Work(NamedTuple):
    """Event i is the start of name i's arc, and event `names + i` its end."""

    places: Floats  # (events,)
    order: Ints  # (events,)
    counts: Ints  # (events + 1,)
    levels: Floats  # (pools,)
    pending: Floats  # (2, names): what each jump would add to what is taken of the name here
    totals: Floats  # (names,)

    @classmethod
    def of(cls, pools: int, names: int) -> "_Work":
        events = np.zeros(2 * names), np.zeros(2 * names, np.int64), np.zeros(2 * names + 1, np.int64)
        return cls(*events, np.zeros(pools), np.zeros((2, names)), np.zeros(names))


def draw_starts(paths: int, ranks: Ints, seed: int) -> Floats:
    """(pairs, 2, names). The two paths of a pair meet the same states, so their gap measures the error."""
    pairs = -(-paths // (2 * BLOCKS)) * BLOCKS
    return np.random.default_rng(seed).random((pairs, 2, len(ranks))).take(ranks, axis=2)


class Circles:
    """`jumps`, (2, names), is what a default takes of a name: at its expected recovery, and at none."""

    def __init__(self, layers: Layers, jumps: Floats, starts: Floats, with_risk: bool) -> None:
        self._layers, self._jumps, self._starts, self._with_risk = layers, jumps, starts, with_risk
        self._rises = np.ascontiguousarray((layers.steps * jumps[0]).T)
        extremes = np.minimum(jumps[1] - jumps[0], 0.0), jumps.max(axis=0)
        falls, rises = (layers.steps * each for each in extremes)
        self._reach = np.array([falls.min(axis=1), rises.max(axis=1)])

    def outlook(self, states: States, dates_left: int) -> Outlook:
        """Dates count back from the maturity, so that each keeps its paths as the days pass."""
        block = len(self._starts) // BLOCKS
        first, count = (dates_left % BLOCKS * block, block) if dates_left else (0, len(self._starts))
        state, pair, weights = _share_out(states.weights, count)
        arcs = np.ascontiguousarray(np.clip(states.probabilities.T, 0.0, _LONGEST_ARC))
        by_arc, changes = np.zeros(arcs.shape), np.zeros(self._jumps.shape)
        found = (
            weights[:, None]
            / 2
            * _integrate(
                (self._layers, self._rises, self._jumps, self._reach),
                (self._starts, first + pair, arcs, state, weights / 2),
                _Work.of(*self._layers.steps.shape),
                self._with_risk,
                by_arc,
                changes,
            )
        )
        noise = np.bincount(first + pair, found[:, 0] - found[:, 1], len(self._starts)).astype(float)
        taken = float(found.sum())
        return Outlook(taken, noise, (by_arc.T * states.slopes).sum(axis=1), taken + changes)


def _share_out(weights: Floats, pairs: int) -> tuple[Ints, Ints, Floats]:
    """The state, the pair of paths and the weight of each meeting of the two.

    A state of weight w takes the first √w of the pairs, which favours the tails that decide a tranche. Many
    models move their states with the curves, so a state's paths depend on no other state, and they fade out
    towards the last: were it cut off, that one path would decide the derivative.
    """
    kept = np.flatnonzero(weights > _NEGLIGIBLE)
    reach = 1 + (pairs - 1) * np.sqrt(weights[kept].clip(max=1.0))
    counts = np.ceil(reach).astype(np.int64)
    state = np.repeat(np.arange(len(kept)), counts)
    pair = np.arange(len(state)) - (counts.cumsum() - counts)[state]
    fading = 1 - (pair / reach[state]) ** 2
    return kept[state], pair, fading * (weights[kept] / np.bincount(state, fading))[state]


_Terms = tuple[Layers, Floats, Floats, Floats]


@kernel
def _integrate(
    terms: _Terms,
    meetings: tuple[Floats, Ints, Floats, Ints, Floats],
    work: _Work,
    with_risk: bool,
    by_arc: Floats,
    changes: Floats,
) -> Floats:
    """(meetings, 2): each path's integral. The risk is added to `by_arc`, (states, names), and `changes`."""
    starts, pairs, arcs, states, weights = meetings
    found = np.empty((len(states), 2))
    for meeting in range(len(states)):
        state = states[meeting]
        for side in range(2):
            _lay_arcs(terms, starts[pairs[meeting], side], arcs[state], work)
            _sort_events(work)
            found[meeting, side] = _go_round(terms, work, weights[meeting], with_risk, by_arc[state], changes)
    return found


@inner_kernel
def _lay_arcs(terms: _Terms, starts: Floats, arcs: Floats, work: _Work) -> None:
    """Place the events, and let the names whose arcs pass over zero begin in default."""
    layers, rises, jumps, _ = terms
    for pool in range(len(work.levels)):
        work.levels[pool] = layers.levels[pool]
    for name in range(len(starts)):
        end = starts[name] + arcs[name]
        is_over = end >= 1
        work.places[name], work.places[len(starts) + name] = starts[name], end - is_over
        for kind in range(2):
            work.pending[kind, name] = jumps[kind, name] - is_over * jumps[0, name]
        if is_over:
            for pool in range(len(work.levels)):
                work.levels[pool] += rises[name, pool]


@inner_kernel
def _sort_events(work: _Work) -> None:
    """Into buckets and then by insertion: linear time, as places are uniform. At a tie, starts go first."""
    places, order, counts, events = work.places, work.order, work.counts, len(work.places)
    for bucket in range(events + 1):
        counts[bucket] = 0
    for event in range(events):
        counts[int(places[event] * events) + 1] += 1
    for bucket in range(events):
        counts[bucket + 1] += counts[bucket]
    for event in range(events):
        bucket = int(places[event] * events)
        order[counts[bucket]] = event
        counts[bucket] += 1
    for rank in range(1, events):
        event, slot = order[rank], rank
        while slot and places[order[slot - 1]] > places[event]:
            order[slot] = order[slot - 1]
            slot -= 1
        order[slot] = event


@inner_kernel
def _go_round(
    terms: _Terms, work: _Work, weight: float, with_risk: bool, by_arc: Floats, changes: Floats
) -> float:
    """From the first event back to it. The levels come in as they are just before it."""
    layers, rises, jumps, _ = terms
    names, levels, total = len(by_arc), work.levels, 0.0
    for pool in range(len(levels)):
        total += _within(levels[pool], layers.caps[pool])
    integral, taken = 0.0, _taken(layers, total)
    for rank in range(2 * names):
        event, is_last = work.order[rank], rank == 2 * names - 1
        length = work.places[work.order[0 if is_last else rank + 1]] + is_last - work.places[event]
        is_end = event >= names
        name, sign, total = event - names * is_end, 1.0 - 2.0 * is_end, 0.0
        for pool in range(len(levels)):
            levels[pool] += sign * rises[name, pool]
            total += _within(levels[pool], layers.caps[pool])
        before, taken = taken, _taken(layers, total)
        integral += length * taken
        if with_risk:
            by_arc[name] += is_end * weight * (before - taken)
            for kind in range(2):
                work.pending[kind, name] = jumps[kind, name] - (not is_end) * jumps[0, name]
            if _can_move(terms, levels):
                _add_defaults(terms, work, total, weight * length, changes)
    return integral


@inner_kernel
def _can_move(terms: _Terms, levels: Floats) -> bool:
    """Whether any one name's default now might change the payoff here."""
    layers, _, _, reach = terms
    least, most = 0.0, 0.0
    for pool in range(len(levels)):
        least += _within(levels[pool] + reach[0, pool], layers.caps[pool])
        most += _within(levels[pool] + reach[1, pool], layers.caps[pool])
    return most > layers.start and least < layers.start + layers.width


@inner_kernel
def _add_defaults(terms: _Terms, work: _Work, total: float, weight: float, changes: Floats) -> None:
    """What each name's default now would change here. The inner loops run over names, and vectorise."""
    layers, _, _, reach = terms
    totals, taken = work.totals, _taken(layers, total)
    for kind in range(2):
        pending, changed = work.pending[kind], changes[kind]
        for name in range(len(totals)):
            totals[name] = total
        for pool in range(len(work.levels)):
            level, cap, steps = work.levels[pool], layers.caps[pool], layers.steps[pool]
            if level + reach[1, pool] > 0 and level + reach[0, pool] < cap:
                here = _within(level, cap)
                for name in range(len(totals)):
                    totals[name] += _within(level + steps[name] * pending[name], cap) - here
        for name in range(len(totals)):
            changed[name] += weight * (_taken(layers, totals[name]) - taken)


@inner_kernel
def _taken(layers: Layers, total: float) -> float:
    return _within((total - layers.start) * (1 / layers.width), 1.0)


@inner_kernel
def _within(level: float, cap: float) -> float:
    return min(max(level, 0.0), cap)
