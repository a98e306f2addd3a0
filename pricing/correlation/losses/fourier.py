"""The exact loss distribution from its characteristic function (O'Kane 2008, section 18.3.3)."""

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.losses.units import Lattice


def distribution(lattice: Lattice, probabilities: Floats, weights: Floats) -> Floats:
    """The chance of each loss from 0 to `lattice.size` units. `probabilities` are (names, nodes).

    At a node the transform is the product of 1 - p + p exp(-iωu). It is averaged, and then inverted once.
    """
    points = lattice.size + 1
    angles = -2j * np.pi * np.fft.rfftfreq(points)
    transform = np.ones((len(weights), len(angles)), complex)
    for step, fraction, p in zip(lattice.steps, lattice.fractions, probabilities, strict=True):
        defaulted = np.exp(angles * step) * (1 + fraction * np.expm1(angles))
        transform *= 1 + np.outer(p, defaulted - 1)
    return np.fft.irfft(weights @ transform, points)
