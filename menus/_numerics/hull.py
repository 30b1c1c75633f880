"""The least concave majorant of a curve, and where lines of a given slope touch it."""

import numpy as np
import scipy

from menus._inputs import Array, Indices
from menus._numerics.roots import Curve, bisect

# Above rounding, and below the 1e-13 by which a stored pooled goal straddles a jump.
_PRICE_TIE = 2e-14


def concave_hull(x: Array, y: Array) -> Indices:
    """The indices of the majorant's corners, for sorted ``x``.

    Its slopes are the best falling fit to the curve's own. Working with slopes keeps
    the accuracy from 1e-300 to 1, where Qhull does not.
    """
    rises = np.diff(y)
    runs = np.maximum(np.diff(x), 1e-305 * np.maximum(np.abs(rises), 1))
    fit = scipy.optimize.isotonic_regression(
        rises / runs, weights=runs, increasing=False
    )
    return np.asarray(fit.blocks, dtype=np.intp)


@np.errstate(divide="ignore")
def best_corner(x: Array, y: Array, log_prices: Array) -> tuple[Indices, Indices]:
    """The majorant's corners, and which of them maximises y - price * x."""
    corners = concave_hull(x, y)
    log_slopes = np.log(np.maximum(np.diff(y[corners]) / np.diff(x[corners]), 0))
    return corners, np.searchsorted(-log_slopes, _PRICE_TIE - log_prices, side="right")


def best_point(
    curve: Curve, slope: Curve, grid: Array, table: Array, log_prices: Array
) -> Array:
    """Maximise curve(x) - price * x, for a curve from (0, 0) tabulated on a grid."""
    grid, table = np.append(0.0, grid), np.append(0.0, table)
    corners, best = best_corner(grid, table, log_prices)
    prices = np.exp(np.minimum(log_prices, 700))

    def summit(near: Indices, price: Array) -> Array:
        low = grid[np.maximum(near - 1, 1)]
        high = grid[np.minimum(near + 1, len(grid) - 1)]
        low = np.where(slope(high) >= price, high, low)
        return np.where(near == 0, 0.0, bisect(lambda x: slope(x) >= price, low, high))

    points = summit(corners[best], prices)
    # Where the majorant bridges a dip, the table may misjudge which end is better.
    for step in (-1, 1):
        other = corners[np.clip(best + step, 0, len(corners) - 1)]
        far = np.flatnonzero(np.abs(other - corners[best]) > 2)
        if far.size:
            rival, own = summit(other[far], prices[far]), points[far]
            gain = curve(rival) - curve(own) - prices[far] * (rival - own)
            points[far] = np.where(gain > 1e-14 * curve(own), rival, own)
    return points
