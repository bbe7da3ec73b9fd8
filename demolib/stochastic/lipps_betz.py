"""Futures from time-series models, after Lipps and Betz (2003), chapter 4."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.random import Generator

from demolib.core.ages import Array, Integers
from demolib.core.arguments import whole_number
from demolib.measures.bell_curve import bell, fit_bell
from demolib.stochastic import guards
from demolib.stochastic.lee_carter import first_component
from demolib.stochastic.migrants import latest_flow
from demolib.stochastic.time_series import TimeSeriesModel, autoregression, follow, random_walk

SHORTEST_HISTORY = 5
REPLACEMENT = 2.1
MEAN_AGES, SPREADS = (20, 38), (3, 11)  # the limits of the bell curve, in years
HIGHEST_THETA = 0.98  # of an AR(1) model


@dataclass(frozen=True, kw_only=True)
class LippsBetz:
    """The settings with which `forecast` uses time-series models.

    Mortality follows Lee and Carter's model in logits. The birth rates are a bell curve: its level
    is a random walk, its mean age follows a logistic curve, and its spread an AR(1) model. Net
    migration is AR(1), too. Two regions that are forecast with the same seed share their shocks.

    Parameters
    ----------
    mortality_years, fertility_years, migration_years
        How many of the latest years each model is fitted to, if there are so many.
    span
        The shocks of a random walk are measured by its changes over so many years, at most a
        third of the history, because interpolated years are too smooth to be taken singly. Where
        single years give over twice the shocks, as annual data can, those count. 1 is the
        textbook's estimate.
    decline
        While the TFR is above 2.1, it falls by this share a year. Below, it has no trend.
    mortality_doubt, migration_doubt
        Room for a future unlike the past. Each path draws a lasting shift in the drift of
        mortality, and one in net migration. Their standard deviations are these multiples of the
        drift and of the usual net flow. Lipps and Betz have neither these nor a decline.

    Examples
    --------
    >>> import demolib as dl
    >>> dl.forecast(dl.country("Germany"), 2050, paths=20, seed=1, method=dl.LippsBetz())
    <Forecast of Germany: 20 paths, 2021 to 2050>
    """

    mortality_years: int = 50
    fertility_years: int = 30
    migration_years: int = 40
    span: int = 10
    decline: float = 0.015
    mortality_doubt: float = 0.7
    migration_doubt: float = 1.5

    def __post_init__(self) -> None:
        for part in ("mortality", "fertility", "migration"):
            whole_number(getattr(self, f"{part}_years"), f"{part}_years", least=SHORTEST_HISTORY)
        whole_number(self.span, "span", least=1)
        guards.check_setting(self.decline, "decline", 0.1)
        guards.check_setting(self.mortality_doubt, "mortality_doubt", 3)
        guards.check_setting(self.migration_doubt, "migration_doubt", 3)


class LeeCarterMortality:
    """Draws death rates: the last logits plus b k, with a random walk k for each sex."""

    def __init__(self, history: Array, settings: LippsBetz) -> None:
        self.history, logits = history, guards.death_logits(history)[-settings.mortality_years :]
        self.last = logits[-1]
        _, bx, kt = zip(*(first_component(logits[:, sex]) for sex in (0, 1)), strict=True)
        self.bx = np.array(bx)
        self.walks = [_walk(k - k[-1], settings.span, settings.mortality_doubt) for k in kt]
        women, men = (change - change.mean() for change in np.diff(kt))
        sizes = max(np.sqrt(women @ women * (men @ men)), 1e-300)
        self.correlation = np.clip(women @ men / sizes, -1, 1)

    def draw(self, generators: Sequence[Generator], years: int) -> Array:
        """Death rates [path, year, sex, age]. The sexes' shocks correlate as they did."""
        women, independent = _standard_normals(generators, years, 2)
        men = self.correlation * women + np.sqrt(1 - self.correlation**2) * independent
        kt = np.stack([follow(self.walks[0], women), follow(self.walks[1], men)], axis=-1)
        return guards.death_rates(self.last + kt[..., None] * self.bx, self.history)


class BellFertility:
    """Draws birth rates: a bell curve over the ages that had births, whose area is the TFR."""

    def __init__(self, history: Array, settings: LippsBetz) -> None:
        history = history[-settings.fertility_years :]
        self.fertile = history.any(axis=0)
        self.x: Array = np.arange(0.5, history.shape[1], dtype=np.float64)
        _, mean, spread = fit_bell(history[:, self.fertile], self.x[self.fertile]).T
        self.trend = LogisticTrend(mean)
        self.mean = _walk(mean - self.trend.at(np.arange(1 - len(mean), 1)), settings.span)
        self.spread = _stationary(spread)
        level, self.fall = np.log(history.sum(axis=1)), np.log1p(-settings.decline)
        self.last = level[-1]
        expected = np.append(0, np.cumsum(self.fall * (level[:-1] > np.log(REPLACEMENT))))
        self.sigma = _walk(level - expected, settings.span).sigma

    def draw(self, generators: Sequence[Generator], years: int) -> Array:
        """Birth rates of women [path, year, age]."""
        for_level, for_mean, for_spread = _standard_normals(generators, years, 3)
        level = np.full(for_level.shape, self.last)
        limits = guards.log_tfr_limits(np.exp(self.last))
        for t in range(1, years + 1):
            drift = self.fall * (level[:, t - 1] > np.log(REPLACEMENT))
            level[:, t] = np.clip(level[:, t - 1] + drift + self.sigma * for_level[:, t], *limits)
        mean = self.trend.at(np.arange(1, years + 1)) + follow(self.mean, for_mean)
        spread = np.clip(follow(self.spread, for_spread), *SPREADS)
        shape = bell(self.x, np.clip(mean, *MEAN_AGES)[..., None], spread[..., None]) * self.fertile
        return np.exp(level[:, 1:, None]) * shape / shape.sum(axis=-1, keepdims=True)


class Ar1Migration:
    """Draws net migration per head from an AR(1) model, which returns to its mean."""

    def __init__(self, history: Array, population: Array, settings: LippsBetz) -> None:
        net, people = guards.net_and_people(history, population)
        model = _stationary((net / people)[-settings.migration_years :])
        doubt = settings.migration_doubt * guards.usual_migration(net / people)
        self.model = replace(model, constant_error=doubt * (1 - model.theta))
        self.people = people[-1]
        self.profile, self.latest = latest_flow(history, 10)

    def draw(self, generators: Sequence[Generator], years: int) -> Array:
        """Levels [path, year]: people if positive, a share of the population if negative."""
        (normals,) = _standard_normals(generators, years, 1)
        return guards.migration_levels(follow(self.model, normals), self.people)


class LogisticTrend:
    """ceiling / (1 + exp(-a - b t)) through a mean age at birth, with t = 0 in its last year.

    A mean age that has been falling would fall ever faster, so its trend is flat.
    """

    def __init__(self, mean: Array) -> None:
        t = np.arange(1 - len(mean), 1)
        ceilings = np.linspace(mean.max() + 0.05, max(MEAN_AGES[1], mean.max() + 1), 300)
        b, a = np.polyfit(t, np.log(mean[:, None] / (ceilings - mean[:, None])), 1)
        curves = ceilings / (1 + np.exp(-a - b * t[:, None]))
        best = ((curves - mean[:, None]) ** 2).sum(axis=0).argmin()
        self.ceiling, self.a, self.b = ceilings[best], a[best], max(b[best], 0)

    def at(self, t: Integers) -> Array:
        return self.ceiling / (1 + np.exp(-self.a - self.b * t))


def _walk(values: Array, span: int, doubt: float | None = None) -> TimeSeriesModel:
    """A random walk. It has a drift if there is `doubt`.

    Its shocks are measured over `span` years, unless single years give more than twice that.
    """
    walk = random_walk(pd.Series(values), drift=doubt is not None)
    steps = len(values) - 1
    span = max(1, min(span, steps // 3))
    changes = values[span:] - values[:-span] - span * walk.constant
    # Taking out the drift takes the share span / steps of the variance with it.
    left = 1 if doubt is None else 1 - span / steps
    sigma = np.sqrt(np.mean(changes**2) / span / left)
    sigma = walk.sigma if walk.sigma > 2 * sigma else sigma
    error = 0 if doubt is None else np.hypot(sigma / np.sqrt(steps), doubt * walk.constant)
    return replace(walk, sigma=sigma, constant_error=error)


def _stationary(values: Array) -> TimeSeriesModel:
    """An AR(1) model that keeps the mean and the variance of `values`, so it cannot run away."""
    fitted = autoregression(pd.Series(values))
    theta = min(max(fitted.theta, 0), HIGHEST_THETA)
    sigma = values.std(ddof=1) * np.sqrt(1 - theta**2)
    return replace(fitted, theta=theta, constant=(1 - theta) * values.mean(), sigma=sigma)


def _standard_normals(generators: Sequence[Generator], years: int, series: int) -> Array:
    """Random numbers [series, path, 1 + year]. Asking for more years keeps the earlier ones."""
    drawn = np.array([generator.normal(size=(years + 1, series)) for generator in generators])
    return drawn.transpose(2, 0, 1)
