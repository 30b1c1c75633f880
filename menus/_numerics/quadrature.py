"""Integrals from every point of a grid to its end."""

import numpy as np

from menus._inputs import Array
from menus._numerics.roots import Curve

# Five-point Gauss-Lobatto on [0, 1]. It samples the ends, so it cannot miss a jump.
_NODES = (1 + np.array([-1, -np.sqrt(3 / 7), 0, np.sqrt(3 / 7), 1])) / 2
_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180


def integrals_to_end(integrand: Curve, points: Array) -> Array:
    """The integral from each of the sorted ``points`` to the last of them.

    Each gap is halved until it has eleven digits of its own, so a tail of 1e-27
    is as accurate as the rest. (scipy's ``quad_vec`` would halve all gaps alike.)
    """
    gaps = len(points) - 1
    totals = np.zeros(gaps)
    if gaps == 0:
        return sums_to_end(totals)
    owner, low, high = np.arange(gaps), points[:-1], points[1:]
    coarse = _lobatto(integrand, low, high)
    for _ in range(60):
        middle = (low + high) / 2
        low, high = np.stack([low, middle]), np.stack([middle, high])
        halves = _lobatto(integrand, low, high)
        fine = halves.sum(axis=0)
        scale = np.abs(totals + np.bincount(owner, fine, gaps))[owner]
        rough = np.abs(fine - coarse) > 1e-11 * scale
        totals += np.bincount(owner[~rough], fine[~rough], gaps)
        owner = np.tile(owner[rough], 2)
        low, high, coarse = (part[:, rough].ravel() for part in (low, high, halves))
        # Only rounding noise keeps so many pieces rough, and halving cannot cure it.
        if not 0 < owner.size <= 20_000 + 4 * gaps:
            break
    return sums_to_end(totals + np.bincount(owner, coarse, gaps))


def _lobatto(integrand: Curve, low: Array, high: Array) -> Array:
    start, end = low[..., None], high[..., None]
    nodes = np.minimum(start + (end - start) * _NODES, end)
    heights = integrand(nodes.ravel()).reshape(nodes.shape)
    return np.asarray((high - low) * (heights @ _WEIGHTS))


def sums_to_end(steps: Array) -> Array:
    """For n steps between n + 1 points, the sum of the steps after each point."""
    return np.append(np.cumsum(steps[::-1])[::-1], 0.0)
