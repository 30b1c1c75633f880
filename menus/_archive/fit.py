"""What an archive of z-scores says about true effects, and what it leaves open."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from menus import _inputs as check
from menus._archive.mixture import LARGEST_Z, Distribution, Family
from menus._frozen import Frozen
from menus._inputs import Array, Numbers, Seed

_SHAPES = ("any", "peaked", "single")
_BIN_WIDTH, _RESAMPLES = 0.1, 12
# Half of chi-squared's 90% point, which makes a one-sided 95% limit.
_PLAUSIBLE_DROP = 1.35
# Pure noise seldom gains this much log-likelihood from having winners in its fit.
_LEAST_EVIDENCE = 3.0
# A loose track tempts most when winners are all of one middling size, and a free fit
# smears them out. It also overfits, which leaves such a truth further below the best.
_ALIKE_WINNERS, _WIDE_DROP = (1.4, 1.8, 2.2, 2.6, 3.0, 3.6), 4.0
_UNSEEN_WINNERS = (2.0, 4.0, 8.0)


@dataclass(frozen=True, eq=False, repr=False)
class EffectFit(Frozen):
    """A distribution of true effects, from :func:`fit_effects`."""

    effects: Array
    """The effects that have any weight, in units of ``noise`` standard errors."""
    weights: Array
    """Their probabilities."""
    log_likelihood: float
    """The sum of the logarithms of the fitted density of z."""
    p_value: float
    """Small if the fit could not have produced z. It errs towards accepting."""
    plausible: tuple[Distribution, ...]
    """Pairs ``(effects, weights)``: the fit, the one with most zeros, then the rest."""
    shape: str
    noise: float
    _flaw: str

    def __repr__(self) -> str:
        effects, weights = self.plausible[1]
        return (
            f"EffectFit(shape={self.shape!r}, noise={self.noise:g}, log_likelihood="
            f"{self.log_likelihood:.1f}, p_value={self.p_value:.2g}): up to "
            f"{weights[effects == 0].sum():.0%} of the effects may be exactly 0"
        )


def fit_effects(
    z: Numbers,
    counts: Numbers | None = None,
    shape: str = "any",
    noise: float = 1,
    seed: Seed = 0,
) -> EffectFit:
    """The distribution of true effects behind z-scores, by maximum likelihood.

    The result also holds the distributions that the data leave plausible. They are
    fits to twelve resamples; the distribution with the most exact zeros whose
    log-likelihood is within 1.35 of the best; for any shape, those within 4 whose
    winners are most alike; and, since n experiments can miss something that happens 3
    times in n, ones with that many more zeros or big winners.

    A z-score beyond ±20 gets a warning, and counts as ±20.

    Parameters
    ----------
    z
        Signed z-scores, positive where the change did better, of *all* experiments.
    counts
        Makes ``z`` a histogram: the centres, or the edges, of bins of one width.
    shape
        ``"any"``; ``"peaked"``, one peak at zero, where an atom is allowed; or
        ``"single"``, the paper's model of a null and one common positive effect.
    noise
        The standard deviation of z when nothing differs, as A/A tests show.
    seed
        For the resamples.

    Examples
    --------
    >>> rng = np.random.default_rng(1)
    >>> z = rng.normal(0, 1.5, 2000) + rng.normal(0, 1, 2000)
    >>> [menus.fit_effects(z, shape=s).p_value > 0.01 for s in ("peaked", "single")]
    [True, False]
    """
    if shape not in _SHAPES:
        raise ValueError(f"shape must be one of {_SHAPES}; got {shape!r}.")
    noise, rng = check.positive("noise", noise), check.generator(seed)
    z, counts, width = _observations(z, counts, noise)
    edges, seen = _histogram(z, counts, width)
    n = int(counts.sum())
    # A large archive would notice that its effects lie between a coarse grid's points.
    family = Family(shape, edges, 0.1 if n > 50_000 else 0.2)

    best = family.best(seen)
    top, unseen = family.log_likelihood(seen, best), min(3 / n, 0.5)
    most_zeros = _pulled(family, seen, top - _PLAUSIBLE_DROP)
    alikes = [replace(family, favoured=e) for e in _ALIKE_WINNERS if shape == "any"]
    plausible = (
        best,
        most_zeros,
        best.with_atom(0.0, unseen),
        *(most_zeros.with_atom(effect, unseen) for effect in _UNSEEN_WINNERS),
        *(_pulled(alike, seen, top - _WIDE_DROP) for alike in alikes),
        *map(family.best, rng.multinomial(n, seen / n, _RESAMPLES).astype(float)),
    )
    for distribution in plausible:
        distribution.effects.flags.writeable = False
        distribution.weights.flags.writeable = False
    density = sum(w * np.exp(-((z - e) ** 2) / 2) for e, w in zip(*best, strict=True))
    log_likelihood = float(counts @ np.log(density / (noise * np.sqrt(2 * np.pi))))
    p_value = _p_value(family, seen, best)
    harmless = replace(family, shape="any", winners=False).best(seen)
    flaw = _flaw(z, counts, shape, p_value, top - family.log_likelihood(seen, harmless))
    return EffectFit(*best, log_likelihood, p_value, plausible, shape, noise, flaw)


def _observations(
    given: Numbers, counts: Numbers | None, noise: float
) -> tuple[Array, Array, float]:
    """z-scores in units of the noise, how often each was seen, and how exactly."""
    z = check.numbers("z", given) / noise
    if z.squeeze().ndim > 1:
        raise ValueError(f"z must be one column, but has the shape {z.shape}.")
    z = z.ravel()
    tally = np.ones_like(z) if counts is None else counts
    tally = check.numbers("counts", tally).ravel()
    check.require("counts", tally, (tally >= 0) & (tally % 1 == 0), "whole, from 0 up")
    check.require("the sum of counts", tally.sum(), 1 <= tally.sum() < 2e9, "1 to 2e9")
    if z.size == tally.size + 1:
        widths = np.diff(z) * noise
        check.require("the bins", widths, np.isclose(widths, widths[0]), "of one width")
        z = (z[:-1] + z[1:]) / 2
    check.same_length(z=z, counts=tally)
    if (wild := np.flatnonzero((np.abs(z) > LARGEST_Z) & (tally > 0))).size:
        warnings.warn(
            f"z is beyond ±{LARGEST_Z * noise:g} in {tally[wild].sum():,.0f} of the "
            f"experiments, first {z[wild[0]] * noise:.4g} at position {wild[0]}. A "
            "z-score so large is often a logging fault: check it, or leave it out.",
            stacklevel=3,
        )
    gap = np.diff(np.unique(z)).min(initial=_BIN_WIDTH if counts is None else 2.0)
    return z.clip(-LARGEST_Z, LARGEST_Z)[tally > 0], tally[tally > 0], max(gap, 1e-9)


def _histogram(z: Array, counts: Array, gap: float) -> tuple[Array, Array]:
    """Edges and counts. Each bin takes a whole number of the data's own steps."""
    steps = np.ceil(_BIN_WIDTH / gap - 1e-6)
    # Edges fall between the data's own points, and away from any ties at zero.
    width, middle = gap * steps, z[np.abs(z).argmin()] - gap * (steps // 2 + 0.5)
    first, last = np.floor((np.array([z.min(), z.max()]) - middle) / width)
    edges = np.r_[-np.inf, middle + width * np.arange(first, last + 2), np.inf]
    return edges, np.append(np.histogram(z, edges, weights=counts)[0], 0.0)


def _pulled(family: Family, seen: Array, floor: float) -> Distribution:
    """Add imaginary sightings until the real data's log-likelihood falls to a floor."""
    low, high = 0.1, 100 * seen.sum()
    found = family.best(np.append(seen[:-1], high))
    while high > 1.08 * low:
        pull = np.sqrt(low * high)
        fit = family.best(np.append(seen[:-1], pull))
        if family.log_likelihood(seen, fit) >= floor:
            low = pull
        else:
            high, found = pull, fit
    return found


def _p_value(family: Family, seen: Array, best: Distribution) -> float:
    """Pearson's test on about equally likely cells, and the shape against any shape."""
    n = seen.sum()
    expected = n * (family.chances(best.effects) @ best.weights)[:-1]
    # Narrower cells would notice only that z-scores from counts lie on a lattice.
    count = np.clip(n // 5, 2, 12)
    middles = (np.cumsum(expected) - expected / 2) / n
    cells = np.unique((middles * count).clip(0, count - 1) // 1, return_inverse=True)[1]
    observed, expected = np.bincount(cells, seen[:-1]), np.bincount(cells, expected)
    pearson = chdtrc(max(cells.max(), 1), ((observed - expected) ** 2 / expected).sum())
    if family.shape == "any":
        return float(pearson)
    free = replace(family, shape="any").best(seen)
    gain = family.log_likelihood(seen, free) - family.log_likelihood(seen, best)
    return float(min(1, 2 * pearson, 2 * chdtrc(len(free.effects), 2 * max(gain, 0))))


def _flaw(z: Array, counts: Array, shape: str, p_value: float, evidence: float) -> str:
    """Why tracks should not rest on this fit, if there is a reason."""
    negative, small = (np.average(rows, weights=counts) for rows in (z < 0, abs(z) < 1))
    if negative < 0.05:
        cause = "the z-scores have lost their signs"
        cause = cause if small > 0.05 else "the archive holds only winners"
        return f"Hardly any z-scores are negative ({negative:.0%}), as when {cause}."
    if p_value < 0.01:
        return (
            f"The fit is poor (p = {p_value:.2g}): the archive may be selected for "
            f"significance, or the noise or shape={shape!r} may be wrong."
        )
    if evidence < _LEAST_EVIDENCE:
        return "The archive shows no winners: it may be that no change in it helped."
    return ""
