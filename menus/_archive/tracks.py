"""Tracks with deposits, and what teams who have seen a pilot do with them.

A change with effect θ gives a pilot result x ~ N(√f θ, 1) and a test z ~ N(θ, 1). A
team that fails loses the launch and its deposit, so it picks the track where their sum,
times its chance of failing, is least. Opting out always fails, and takes no deposit.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri

from menus import _inputs as check
from menus._archive.mixture import Distribution
from menus._display import Tabular
from menus._frozen import Result
from menus._inputs import Array, Mask, Numbers
from menus._outcomes.performance import Summary
from menus._rates import false_share

# Pilot results are sought from -sinh(9) to sinh(9), which is about 4,000.
_REACH = 9.0


def beliefs(world: Distribution, pilots: Array | float, results: Array) -> Array:
    """A team's probability for each effect (first axis), after its pilot's result."""
    effects, weights = (np.reshape(part, (-1, *[1] * results.ndim)) for part in world)
    means = np.sqrt(pilots) * effects
    logs = means * results + (np.log(weights) - means**2 / 2)
    odds = np.exp(np.maximum(logs - logs.max(axis=0), -500))
    return np.asarray(odds / odds.sum(axis=0))


def lowest_result(
    holds: Callable[[Array], Mask], shape: tuple[int, ...], steps: int
) -> Array:
    """The pilot result from which ``holds`` is true, by bisection, erring upwards."""
    high: Array = np.full(shape, _REACH)
    for step in _REACH * 0.5 ** np.arange(steps):
        high -= step * holds(np.sinh(high - step))
    return np.sinh(high)


@dataclass(frozen=True, repr=False, eq=False)
class TrackOutcome(Result, Summary):
    """What teams do with tracks, and what comes of it. Rates are for each idea."""

    fdr: float
    """The pooled share of launches whose effect is not positive (0 if none)."""
    max_type_fdr: float
    """The largest FDR at any pilot result with which a team takes part."""
    tdr: float
    """The share of ideas that have a positive effect and are launched."""
    participation: float
    """The share of ideas that are tested."""
    deposits_lost: float
    """The mean deposit forfeited."""
    effect_launched: float
    """The mean effect launched, counting 0 for an idea that is not."""
    shares: Array = field(repr=False)
    """Each track's share of the teams."""


@dataclass(frozen=True, repr=False, eq=False)
class DepositTracks(Result, Tabular):
    """Tracks from :func:`deposit_tracks`, from the loosest to the strictest."""

    thresholds: Array
    """A change is launched if its one-sided p-value, as reported, is at most this."""
    deposits: Array
    """What a team puts down. It is returned if the test passes."""
    single_threshold: float
    """The loosest free threshold whose *pooled* FDR holds, or 0 if none is sure to."""
    worth: float
    noise: float

    def to_dict(self) -> dict[str, list[float]]:
        """The thresholds and deposits as lists, for JSON or pandas."""
        return {key: getattr(self, key).tolist() for key in ("thresholds", "deposits")}

    def evaluate(
        self, effects: Numbers, weights: Numbers, pilot: float
    ) -> TrackOutcome:
        """The exact outcome, if the teams know the distribution and act on it.

        Parameters
        ----------
        effects, weights
            The true distribution of effects, in the units of :func:`fit_effects`.
        pilot
            What a team knows beforehand, as a fraction of one test's information.
        """
        effects = check.numbers("effects", effects).ravel()
        weights = check.weights(weights, effects=effects)
        world = Distribution(effects[weights > 0], weights[weights > 0] / weights.sum())
        (effects, weights), pilot = world, check.positive("pilot", pilot)
        # From here on, opting out comes first and the loosest track last.
        cuts = ndtri(np.append(0, self.thresholds[::-1])) / self.noise
        deposits = np.append(0, self.deposits[::-1])
        passes, fails = ndtr(cuts[:, None] + effects), ndtr(-cuts[:, None] - effects)

        def beats_stricter(results: Array) -> Mask:
            losses = fails @ beliefs(world, pilot, results)
            losses *= (self.worth + deposits)[:, None]
            return np.asarray(~np.triu(losses < losses.diagonal()).any(axis=0))

        starts = lowest_result(beats_stricter, cuts.shape, steps=52)
        starts = np.minimum.accumulate(starts[::-1])[::-1]
        ends = np.append(starts[1:], np.sinh(_REACH))
        means = np.sqrt(pilot) * effects
        takers = weights * (ndtr(means - starts[:, None]) - ndtr(means - ends[:, None]))
        launched, null = (takers * passes).sum(axis=0), effects <= 0
        # Within a track, the team with the worst pilot has the highest FDR.
        doubtful = (passes * beliefs(world, pilot, starts).T)[starts < ends]
        return TrackOutcome(
            fdr=float(false_share(launched @ null, launched @ ~null)),
            max_type_fdr=float(false_share(doubtful @ null, doubtful @ ~null).max()),
            tdr=float(launched @ ~null),
            participation=float(takers[1:].sum()),
            deposits_lost=float(deposits @ (takers * fails).sum(axis=1)),
            effect_launched=float(launched @ effects),
            shares=takers.sum(axis=1)[:0:-1],
        )

    def __len__(self) -> int:
        return len(self.thresholds)

    def _table(self) -> tuple[str, dict[str, Array]]:
        title = f"Tracks for a launch worth {self.worth:g}"
        return title, {"threshold": self.thresholds, "deposit": self.deposits}
