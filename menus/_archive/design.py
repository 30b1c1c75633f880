"""The search for the few tracks that launch most, at safe deposits."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import ndtr, ndtri

from menus import _inputs as check
from menus._allowance import Allowance, as_allowance
from menus._archive.fit import EffectFit
from menus._archive.mixture import Distribution
from menus._archive.prices import DepositTable, Worlds
from menus._archive.tracks import DepositTracks, beliefs
from menus._display import printed
from menus._errors import NoMenuError
from menus._goals import FDRControl, as_fdr_goal
from menus._inputs import Array, Indices, Mask
from menus._numerics.roots import boundary

_MOST_TIERS, _LOOSEST, _DEAREST = 10, 0.5, 20
# A track must draw this share of the teams, at some strength of pilot.
_FEWEST_TAKERS = 1e-3
# With no archive the search needs a guess, here a Laplace. The safety does not use it.
_EFFECTS = np.linspace(-8, 8, 41)
_GUESS = Distribution(_EFFECTS, np.exp(-np.abs(_EFFECTS)))


def deposit_tracks(
    fit: EffectFit | None,
    goal: FDRControl,
    worth: float = 100,
    pilots: tuple[float, float] = (0.02, 4),
    tiers: int = 3,
    price_step: float | None = None,
    allowance: Allowance | None = None,
) -> DepositTracks:
    """Tracks that hold every team to the FDR level, whatever its private pilot showed.

    A team picks a track, puts down its deposit, and gets it back if the test passes.
    The level holds for every distribution of effects in ``fit.plausible``, every
    strength of pilot in the range and every pilot result, if teams are risk-neutral
    and know the distribution. That the truth is plausible is likely, not certain. A
    search picks the thresholds that launch most under the fit. None is above 0.5, and
    no deposit is above 20 times ``worth``.

    Parameters
    ----------
    fit
        From :func:`fit_effects`, or ``None`` for dearer tracks that are safe for any
        distribution and any pilot. Those are also returned, with a warning, if the fit
        is poor, hardly any z-score is negative, or the archive shows no winners.
    goal
        An :class:`FDRControl`. A launch is false if its effect is not positive.
    worth
        The most that a launch is worth to its team.
    pilots
        The least and most that a team knows beforehand, as fractions of one test.
    tiers
        The most tracks to offer, up to 10. One that nobody would take is left out.
    price_step
        Deposits are multiples of this. Thresholds always have three digits.
    allowance
        An :class:`Allowance`, for teams that stray from the model.

    Examples
    --------
    >>> tracks = menus.deposit_tracks(None, menus.FDRControl(0.05), price_step=1)
    >>> odds = tracks.thresholds / (1 - tracks.thresholds)
    >>> bool(all(tracks.deposits >= 100 * odds / 0.05))
    True
    """
    if fit is not None:
        check.instance("fit", fit, EffectFit, "the result of fit_effects, or None")
    goal, allowance = as_fdr_goal(goal), as_allowance(allowance)
    worth, tiers = check.positive("worth", worth), check.count("tiers", tiers)
    check.at_most("tiers", tiers, _MOST_TIERS)
    step = None if price_step is None else check.positive("price_step", price_step)
    example = "(0.02, 4) or for one strength (0.5, 0.5)"
    least, most = ends = np.array(check.interval("pilots", pilots, example))
    check.require("pilots", ends, (ends >= 1e-4) & (ends <= 100), "from 0.0001 to 100")
    noise, loosest = fit.noise if fit else 1.0, min(_LOOSEST, goal.max_threshold)

    def search(worlds: Worlds, cuts: Array, fineness: int) -> tuple[Array, Array]:
        """The best tracks at these cuts, with ``fineness`` pilots to each doubling."""
        rounded = printed(ndtr(noise * cuts), digits=3)
        thresholds = np.unique(np.minimum([0.0, *rounded], loosest))
        cuts = ndtri(thresholds) / noise
        strengths = np.geomspace(least, most, 3 + int(fineness * np.log2(most / least)))
        table = DepositTable(cuts, worlds, strengths, goal.alpha, worth, allowance)
        guide = worlds[0] if worlds else _GUESS
        merits = _judge(guide, np.geomspace(least, most, 7), cuts, table, worth, step)
        rows = _climb(merits, len(cuts), tiers)
        return thresholds[rows[1:]], table.deposits(rows[None], step)[0, 1:]

    flaw = fit._flaw if fit else ""
    for worlds in [fit.plausible, ()] if fit and not flaw else [()]:
        # A rough search over all thresholds, then an exact one near what it found.
        cuts, gap = np.linspace(ndtri(goal.alpha / 2000), 0, 36, retstep=True)
        rough = ndtri(search(worlds, cuts, fineness=1)[0]) / noise
        nearby = np.add.outer(rough, gap * np.linspace(-1, 1, 9)).ravel()
        thresholds, deposits = search(worlds, nearby, fineness=3)
        if thresholds.size:
            break
        flaw = "The archive's winners are too few or too small to draw any teams."
    else:
        raise NoMenuError(
            "Found no safe track that one team in a thousand would take. Use a smaller "
            "price_step or allowance, a laxer goal, or stronger pilots."
        )
    if flaw:
        cure = "These are the tracks that need no archive, and are safe for any."
        warnings.warn(f"{flaw} {cure}", stacklevel=2)
    deposits = printed(deposits, digits=14)
    single = _single_threshold(worlds, goal.alpha, noise, loosest)
    return DepositTracks(thresholds[::-1], deposits[::-1], single, worth, noise)


def _judge(
    world: Distribution,
    pilots: Array,
    cuts: Array,
    table: DepositTable,
    worth: float,
    step: float | None,
) -> Callable[[Indices], Array]:
    """How much each design launches in one world, or -1 if it may not be published."""
    effects, weights = world
    # The teams: a row for each strength of pilot, and a column for each result.
    results = np.sqrt(1 + 4 * pilots[:, None]) * np.linspace(-4, 5, 300)
    means = np.sqrt(pilots)[:, None, None] * effects
    masses = np.exp(-((results[..., None] - means) ** 2) / 2) @ weights
    masses /= masses.sum(axis=1, keepdims=True)
    held = beliefs(world, pilots[:, None], results)
    passes = ndtr(cuts[:, None] + effects)
    fails = np.tensordot(1 - passes, held, 1)
    finds = np.tensordot(passes * (effects > 0), held, 1) * masses

    def merits(designs: Indices) -> Array:
        deposits = table.deposits(designs, step)
        losses = (worth + deposits[..., None, None]) * fails[designs]
        picked = losses == losses.min(axis=1, keepdims=True)
        takers = (picked * masses).sum(axis=-1).max(axis=-1)[:, 1:]
        allowed = (takers >= _FEWEST_TAKERS) & (deposits[:, 1:] <= _DEAREST * worth)
        # The root keeps well-informed teams, who launch most, from deciding alone.
        launches = np.sqrt((picked * finds[designs]).sum(axis=(1, 3))).mean(axis=1)
        return np.where(allowed.all(axis=1), launches, -1)

    return merits


def _climb(merits: Callable[[Indices], Array], size: int, tiers: int) -> Indices:
    """From opting out alone, make the first kind of move that gains, while any does."""
    best, merit = np.zeros(1, dtype=np.intp), 0.0
    while True:
        for designs in _moves(best, size, tiers):
            designs = np.sort(designs, axis=1)
            designs = designs[np.diff(designs).all(axis=1)]
            if len(designs) and (found := merits(designs)).max() > merit + 1e-9:
                best, merit = designs[found.argmax()], found.max()
                break
        else:
            return best


def _moves(design: Indices, size: int, tiers: int) -> Iterator[Indices]:
    """Put one track anywhere else; add a track; nudge them all at once."""
    fewer = [np.delete(design, k) for k in range(1, len(design))]
    for others in [*fewer, design] if len(design) <= tiers else fewer:
        yield np.column_stack([np.tile(others, (size, 1)), np.arange(size)])
    nudges = np.random.default_rng(0).integers(-3, 4, (100, len(design)))
    yield np.clip(design + nudges, 1, size - 1) * (design > 0)


def _single_threshold(
    worlds: Worlds, alpha: float, noise: float, loosest: float
) -> float:
    def holds(thresholds: Array) -> Mask:
        cuts = ndtri(thresholds)[:, None] / noise
        spare = [ndtr(cuts + e) @ (w * (alpha - (e <= 0))) for e, w in worlds]
        return np.asarray(np.min(spare, axis=0) >= 0)

    return boundary(holds, 0.0, loosest) if worlds else 0.0
