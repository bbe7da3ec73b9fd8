"""Futures made of pieces of the past: the resampling of Dudel (2014), chapter 8."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from demolib.core.ages import Array, Integers
from demolib.core.arguments import whole_number
from demolib.stochastic import guards
from demolib.stochastic.migrants import latest_flow

SHORTEST_HISTORY = 3
MOST_REDRAWS = 1000
RARE_BIRTHS = 0.0005  # added before taking logarithms, so that chance in tiny rates counts little


@dataclass(frozen=True, kw_only=True)
class Resampling:
    """The settings with which `forecast` draws from history.

    The defaults suit every bundled country. `Resampling.dudel()` has those that Dudel chose for
    West Germany.

    Parameters
    ----------
    mortality_block, fertility_block, migration_block
        How many consecutive years are drawn together; at most half the history is used.
    mortality_weight, fertility_weight, migration_weight
        Dudel's a (8.4). With 1 all blocks are equally likely. With 0 the chance of a block rises
        in a straight line from the oldest to the newest.
    mortality_pace
        Progress can be slower or faster than a country has ever known. Every path draws a factor
        from this range, which scales the mean trend within its drawn changes.
    long_run_tfr, pull
        A fall from six children to two cannot happen twice. So the mean trend is taken out of the
        drawn changes, and each year the TFR closes a share of its gap to a long-run level. Every
        path draws its own level from the range `long_run_tfr`, and its own share between 0 and
        twice `pull`. Changes in the age pattern fade at the rate `pull`. With None and 0,
        history's trend goes on.
    migration_doubt
        Migration can leave its past range for good. Every path draws a lasting shift in net
        migration. Its standard deviation is this multiple of the population's usual net flow.
    tfr_bounds
        Paths whose TFR leaves this range are drawn again.

    Examples
    --------
    >>> Resampling.dudel().tfr_bounds
    (1.0, 3.0)
    """

    mortality_block: int = 15
    fertility_block: int = 10
    migration_block: int = 10
    mortality_weight: float = 1.0
    fertility_weight: float = 0.5
    migration_weight: float = 0.0
    mortality_pace: tuple[float, float] = (0.0, 2.0)
    long_run_tfr: tuple[float, float] | None = (1.0, 1.8)
    pull: float = 0.02
    migration_doubt: float = 1.0
    tfr_bounds: tuple[float, float] | None = None

    @classmethod
    def dudel(cls) -> "Resampling":
        """Dudel's settings. They need annual data from a country with low fertility."""
        return cls(
            mortality_block=15,
            fertility_block=1,
            migration_block=1,
            mortality_weight=1.0,
            fertility_weight=0.5,
            migration_weight=0.0,
            mortality_pace=(1.0, 1.0),
            long_run_tfr=None,
            pull=0.0,
            migration_doubt=0.0,
            tfr_bounds=(1.0, 3.0),
        )

    def __post_init__(self) -> None:
        for part in ("mortality", "fertility", "migration"):
            whole_number(getattr(self, f"{part}_block"), f"{part}_block", least=1)
            guards.check_setting(getattr(self, f"{part}_weight"), f"{part}_weight", 1)
        for name in ("mortality_pace", "long_run_tfr", "tfr_bounds"):
            pair = getattr(self, name)
            optional = pair is None and name != "mortality_pace"
            if not optional and not (np.shape(pair) == (2,) and 0 <= pair[0] <= pair[1] > 0):
                raise ValueError(f"{name} must be a range such as (1.0, 1.8), not {pair!r}.")
        if self.long_run_tfr is not None and self.long_run_tfr[0] == 0:
            raise ValueError("long_run_tfr must be a range above 0, such as (1.0, 1.8).")
        guards.check_setting(self.pull, "pull", 0.5)
        guards.check_setting(self.migration_doubt, "migration_doubt", 3)
        if (self.long_run_tfr is None) != (self.pull == 0):
            raise ValueError(
                "long_run_tfr and pull go together. To let history's trend go on, "
                "set long_run_tfr=None and pull=0."
            )


class Blocks:
    """Draws runs of consecutive years from a history."""

    def __init__(self, history: int, block: int, weight: float) -> None:
        self.length = min(block, max(1, history // 2))
        count = history - self.length + 1
        rank = np.arange(1, count + 1)
        self.chances = weight / count + 2 * rank * (1 - weight) / (count * (count + 1))  # (8.4)

    def draw(self, generator: Generator, years: int) -> Integers:
        """Positions in the history, one for each year to come.

        A path enters its first block at a random place. Otherwise the first years of every path
        would come from the starts of blocks, and so never from the latest years.
        """
        skipped = int(generator.random() * self.length)
        uniform = generator.random(math.ceil((skipped + years) / self.length))
        starts = np.searchsorted(np.cumsum(self.chances)[:-1], uniform)
        return (starts[:, None] + np.arange(self.length)).ravel()[skipped : skipped + years]

    def mean(self, values: Array) -> Array:
        """The average of what `draw` picks from the first axis of `values`."""
        year_chances = np.convolve(self.chances, np.ones(self.length) / self.length)
        return np.tensordot(year_chances, values, axes=1)


class BlockMortality:
    """Adds drawn changes to the logits of the last death rates, the same years for both sexes."""

    def __init__(self, history: Array, settings: Resampling) -> None:
        self.history, self.pace = history, settings.mortality_pace
        logits = guards.death_logits(history)
        self.last, self.changes = logits[-1], np.diff(logits, axis=0)
        self.blocks = Blocks(len(self.changes), settings.mortality_block, settings.mortality_weight)
        self.trend = self.blocks.mean(self.changes)

    def draw(self, generators: Sequence[Generator], years: int) -> Array:
        """Death rates [path, year, sex, age]."""
        pace = np.array([generator.uniform(*self.pace) for generator in generators])
        drawn = np.array([self.blocks.draw(generator, years) for generator in generators])
        changes = self.changes[drawn] + (pace - 1)[:, None, None, None] * self.trend
        return guards.death_rates(self.last + np.cumsum(changes, axis=1), self.history)


class BlockFertility:
    """Adds drawn changes to the logarithms of the last birth rates. A zero rate stays zero."""

    def __init__(self, history: Array, settings: Resampling) -> None:
        if not history.any(axis=1).all():
            raise ValueError("Fertility is zero at every age in some year, so it has no trend.")
        self.settings, self.n_ages = settings, history.shape[1]
        self.ages = np.flatnonzero(history[-1])
        self.last = history[-1, self.ages]
        self.changes = np.diff(np.log(history[:, self.ages] + RARE_BIRTHS), axis=0)
        self.smooth_changes = self.changes @ _spline_smoother(self.ages)
        self.blocks = Blocks(len(self.changes), settings.fertility_block, settings.fertility_weight)
        tfr_changes = np.diff(np.log(history.sum(axis=1)))
        self.tfr_shocks = tfr_changes - self.blocks.mean(tfr_changes)

    def draw(self, generators: Sequence[Generator], years: int) -> Array:
        """Birth rates of women [path, year, age]."""
        paths = [self._path_within_bounds(generator, years) for generator in generators]
        drawn, tfr = (np.array(part) for part in zip(*paths, strict=True))
        shift = self.smooth_changes[drawn]
        for year in range(1, years):
            shift[:, year] += (1 - self.settings.pull) * shift[:, year - 1]
        pattern = self.last * np.exp(shift)
        rates = np.zeros((*tfr.shape, self.n_ages))
        rates[..., self.ages] = pattern * (tfr / pattern.sum(axis=-1))[..., None]
        return rates

    def _path_within_bounds(self, generator: Generator, years: int) -> tuple[Integers, Array]:
        low, high = self.settings.tfr_bounds or (0, np.inf)
        for _ in range(MOST_REDRAWS):
            drawn, tfr = self._one_path(generator, years)
            if low <= tfr.min() and tfr.max() <= high:
                return drawn, tfr
        raise ValueError(
            f"None of {MOST_REDRAWS:,} paths in a row kept its TFR between {low} and {high}. "
            f"The last observed TFR is {self.last.sum():.2f}. Widen tfr_bounds, or use the "
            "default settings, which need none."
        )

    def _one_path(self, generator: Generator, years: int) -> tuple[Integers, Array]:
        """The years drawn, and the TFR that they lead to."""
        if self.settings.long_run_tfr is None:
            drawn = self.blocks.draw(generator, years)
            return drawn, np.exp(np.cumsum(self.changes[drawn], axis=0)) @ self.last  # (8.2)
        target = np.log(generator.uniform(*self.settings.long_run_tfr)).item()
        speed = generator.uniform(0, 2 * self.settings.pull)
        drawn = self.blocks.draw(generator, years)
        levels = [np.log(self.last.sum()).item()]
        floor, ceiling = guards.log_tfr_limits(self.last.sum())
        for shock in self.tfr_shocks[drawn].tolist():
            level = levels[-1] + shock + speed * (target - levels[-1])
            levels.append(min(max(level, floor), ceiling))
        return drawn, np.exp(levels[1:])


class BlockMigration:
    """Draws the net migration of past years, and spreads it like that of the latest block."""

    def __init__(self, history: Array, population: Array, settings: Resampling) -> None:
        net, people = guards.net_and_people(history, population)
        self.people = people[-1]
        self.doubt = settings.migration_doubt * guards.usual_migration(net / people)
        # A past gain is repeated as a number of people, and a past loss as a share.
        self.per_head = net / np.where(net > 0, self.people, people)
        self.blocks = Blocks(len(net), settings.migration_block, settings.migration_weight)
        self.profile, self.latest = latest_flow(history, self.blocks.length)

    def draw(self, generators: Sequence[Generator], years: int) -> Array:
        """Levels [path, year]: people if positive, a share of the population if negative."""
        shifts = np.array([generator.normal(0, self.doubt) for generator in generators])
        drawn = self.per_head[[self.blocks.draw(generator, years) for generator in generators]]
        return guards.migration_levels(drawn + shifts[:, None], self.people)


def _spline_smoother(ages: Integers) -> Array:
    """The matrix that fits a cubic spline with five inner knots to values by age."""
    x = (ages - ages[0]) / max(ages[-1] - ages[0], 1)
    knots = np.linspace(0, 1, 7)[1:-1]
    basis = np.hstack([x[:, None] ** np.arange(4), np.maximum(x[:, None] - knots, 0) ** 3])
    return basis @ np.linalg.pinv(basis)
