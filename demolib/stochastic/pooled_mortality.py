"""Death rates for the default forecast: first life expectancy, then rates that give it."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from demolib.core.ages import SEXES, Array
from demolib.projection.levels import e0_of
from demolib.stochastic import guards
from demolib.stochastic.world import World

DECADES = 21  # drawn for every path, so that a later `until` changes no earlier year
FADING = 0.55  # the share of a crisis, or of a year's chance, that is left a year later
CHANCE = 0.5  # of single years, in the world's spreads
GAPS = (0.3, 14)  # years: the range of women's lead, unless it starts outside


class PooledMortality:
    """Draws life expectancy from the world's experience, and finds death rates to match."""

    def __init__(self, history: Array, world: World) -> None:
        self.world, ages = world, np.arange(history.shape[-1])
        rates = np.log1p(np.exp(guards.death_logits(history[-21:])))  # without zeros
        e0 = np.array([e0_of(rates[:, s], ages, sex) for s, sex in enumerate(SEXES)]).T
        self.now, (self.surplus, self.shortfall) = e0[-1], _last_decade(e0, world)
        self.drop = e0[-4:].max(axis=0) - e0[-1]  # a fall within the last years is sure to pass
        before = rates[max(len(rates) - 11, 0)]
        self.ladders = [
            _ladder(rates[-1, s], before[s], _far_future(world, s, len(ages)), sex)
            for s, sex in enumerate(SEXES)
        ]

    def draw(self, generators: Sequence[Generator], years: int) -> Array:
        """Death rates [path, year, sex, age]."""
        e0 = self.life_expectancy(generators, years)
        rates = np.empty((*e0.shape, self.ladders[0][1].shape[-1]))
        for s, (levels, rungs) in enumerate(self.ladders):
            place = np.interp(e0[..., s], levels, np.arange(len(levels)))
            below = np.minimum(place.astype(int), len(levels) - 2)
            rates[:, :, s] = (
                rungs[below] + (place - below)[..., None] * np.diff(rungs, axis=0)[below]
            )
        return rates

    def life_expectancy(self, generators: Sequence[Generator], years: int) -> Array:
        """[path, year, sex]: straight lines between decades, a fading crisis, and yearly chance."""
        world = self.world
        # How much of a shortfall passes is unknown: mostly little, but it can be more than all.
        passing = np.array([1.5 * generator.random() ** 2 for generator in generators])
        rows = np.array([g.integers(len(world.surprises), size=DECADES) for g in generators])
        chance = np.array([generator.normal(size=(years, 2)) for generator in generators])

        crisis = np.maximum(passing[:, None] * self.shortfall, self.drop)
        women, men = (self.now + crisis).T
        gap, surplus, points = (
            women - men,
            self.surplus + crisis[:, 0],
            [np.stack([women, men], -1)],
        )
        limits = np.minimum(GAPS[0], gap), np.maximum(GAPS[1], gap)
        for z, v in world.surprises[rows[:, : years // 10 + 1]].transpose(1, 2, 0):
            spread = world.spread(women)
            surplus = world.persistence * world.typical(surplus, women) + spread * z
            gap = np.clip(world.next_gap(gap, women) + spread * v, *limits)
            women = women + world.gain(women) + surplus
            points.append(np.stack([women, women - gap], axis=-1))

        decade, year = np.divmod(np.arange(1, years + 1), 10)
        knots = np.stack(points, axis=1)
        e0 = knots[:, decade] + year[:, None] / 10 * np.diff(knots, axis=1)[:, decade]
        # Both sexes share a year's luck, and men have a little of their own.
        shocks = CHANCE * world.spread(e0[..., :1]) * (chance @ [[1, 1], [0, 0.5]])
        away = -crisis
        for t in range(years):
            away = FADING * away + shocks[:, t]
            e0[:, t] += away
        return e0


def _last_decade(e0: Array, world: World) -> tuple[Array, Array]:
    """Women's gain beyond the usual, and the years by which each sex may be in a crisis.

    That is how far life expectancy is clearly below what was to be expected ten years before. If
    the whole world fell short, as in 2020, every country may hide twice that loss as well.
    """
    if len(e0) <= 10:
        return np.zeros(()), np.full(2, 2 * world.common_loss)
    women, men = e0[-11]
    expected = women + world.gain(women)
    surplus = e0[-1, 0] - expected
    if len(e0) > 20:
        earlier = women - e0[0, 0] - world.gain(e0[0, 0])
        expected += world.persistence * world.typical(earlier, e0[0, 0])
    both = np.array([expected, expected - world.next_gap(women - men, women)])
    shortfall = np.maximum(both - e0[-1] - world.spread(women), 0) + 2 * world.common_loss
    return surplus, shortfall


def _far_future(world: World, sex: int, n_ages: int) -> Array:
    """Rates far below the best that any countries had: the same share up to 64, then less so.

    That is the pattern of decline that Li, Lee and Gerland (2013) assume at the highest levels.
    """
    ages, middles = (
        np.arange(max(n_ages, 101) + 60),
        world.ages + np.diff(world.ages, append=110) / 2,
    )
    logs = np.interp(ages + 0.5, middles, np.log(world.best_rates[sex]))
    rates = np.exp(logs - np.interp(ages, (64, 110), (2.3, 0.3)))
    oldest = e0_of(rates[None, n_ages - 1 :], ages[n_ages - 1 :], SEXES[sex])
    return np.append(rates[: n_ages - 1], 1 / oldest)


def _ladder(last: Array, before: Array, far_future: Array, sex: str) -> tuple[Array, Array]:
    """Sets of death rates [rung, age] from far worse to far better, and their life expectancies.

    Gains first undo any rise in the rates since ten years `before`. Then all ages move towards
    `far_future`, in straight lines of their logarithms, so those that lag most improve fastest.
    """
    now = np.log(last)
    # Only a rise over several neighbouring ages counts, since single ages differ by chance.
    rise = np.convolve(np.pad(now - np.log(before), 4, "edge"), np.ones(9) / 9, "valid")
    healed = now - np.maximum(rise, 0)
    way = np.minimum(np.log(far_future) - healed, -0.1)
    steps = np.linspace(0, 1, 201)[1:, None]
    logs = [
        now - steps[::-1] * way,
        now[None],
        now + steps[19::20] * (healed - now),
        healed + steps * way,
    ]
    rungs = np.exp(np.minimum(np.concatenate(logs), np.maximum(now, 0.5)))
    levels, first = np.unique(e0_of(rungs, np.arange(len(last)), sex), return_index=True)
    return levels, rungs[first]
