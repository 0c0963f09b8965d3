"""A gain is a smooth function of the day on which protection starts.

So rather than evaluate every risk group for every week, the model evaluates a few days and interpolates with a
polynomial through Chebyshev points.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from vaxdash.arrays import Floats

_POINTS = 5


def interpolate(starts: Floats, fastest_waning: float) -> tuple[Floats, Floats]:
    """The days to evaluate, earliest first, and (day, start): the weights that give each start's gain from theirs."""
    span = starts[-1] - starts[0]
    count = _POINTS + int(2 * fastest_waning * span)  # Quick waning bends the curve more.
    if len(starts) <= count:
        return starts, np.eye(len(starts))
    points, wanted = chebpts2(count), 2 * (starts - starts[0]) / span - 1
    weights = np.linalg.solve(chebvander(points, count - 1).T, chebvander(wanted, count - 1).T)
    return starts[0] + (points + 1) / 2 * span, weights.astype(float)
