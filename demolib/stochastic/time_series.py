"""Random walks and first-order autoregressions, for one number a year."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from demolib.core.ages import Array
from demolib.core.arguments import checked, is_number, whole_number
from demolib.stochastic.paths import read_quantiles

FURTHEST = 1000  # years ahead


@dataclass(frozen=True, kw_only=True)
class TimeSeriesModel:
    """y(t) = constant + theta y(t - 1) + a normal shock.

    With theta = 1 it is a random walk, and the constant is its drift. With theta below 1 it is
    drawn back to constant / (1 - theta). `random_walk` and `autoregression` estimate one from
    data; you can also write down a published one.

    Parameters
    ----------
    year, last
        The last known year, and the value in it.
    sigma
        The standard deviation of the shocks.
    constant_error
        The standard error of the constant. Each path draws a constant of its own.

    Examples
    --------
    The West German TFR of Lipps and Betz (2003), one standard deviation either side:

    >>> tfr = TimeSeriesModel(year=2000, last=1.404743, sigma=0.0578844)
    >>> tfr.quantiles(2050, (0.158655, 0.841345)).loc[2050].round(3).tolist()
    [0.995, 1.814]
    """

    year: int
    last: float
    sigma: float
    constant: float = 0.0
    theta: float = 1.0
    constant_error: float = 0.0

    def __post_init__(self) -> None:
        whole_number(self.year, "year", least=0)
        for name in ("last", "sigma", "constant", "theta", "constant_error"):
            value = getattr(self, name)
            if not is_number(value):
                raise ValueError(f"{name} must be a number, not {value!r}.")
        if min(self.sigma, self.constant_error) < 0:
            raise ValueError("sigma and constant_error are spreads, and cannot be negative.")

    @checked
    def quantiles(self, until: int, quantiles: Sequence[float] = (0.05, 0.5, 0.95)) -> pd.DataFrame:
        """The exact quantiles for each year to come.

        For a random walk, the variance h years ahead is h sigma² + (h constant_error)².
        """
        shares, years = read_quantiles(quantiles), self._years(until)
        if not all(0 < share < 1 for share in shares):
            raise ValueError("Normal shocks have no limit, so quantiles must lie inside 0 and 1.")
        left = self.theta ** np.arange(len(years))  # what is left of a shock after so many years
        mean = self.last * self.theta * left + self.constant * left.cumsum()
        variance = self.sigma**2 * (left**2).cumsum() + (self.constant_error * left.cumsum()) ** 2
        z = [NormalDist().inv_cdf(share) for share in shares]
        return pd.DataFrame(mean[:, None] + np.outer(np.sqrt(variance), z), years, shares)

    @checked
    def simulate(self, until: int, *, paths: int = 1000, seed: int | None = None) -> pd.DataFrame:
        """Possible futures by year, with a column for each path."""
        years = self._years(until)
        if whole_number(paths, "paths", least=1) * len(years) > 1e8:
            raise ValueError(f"{paths:,} paths are too many. 1,000 are usually enough.")
        seed = None if seed is None else whole_number(seed, "seed", least=0)
        generators = np.random.default_rng(seed).spawn(paths)
        normals = np.array([generator.normal(size=len(years) + 1) for generator in generators])
        return pd.DataFrame(follow(self, normals).T, years, pd.RangeIndex(paths, name="path"))

    def _years(self, until: int) -> pd.Index:
        if not 0 < whole_number(until, "until", least=0) - self.year <= FURTHEST:
            raise ValueError(
                f"until must be a year from {self.year + 1} to {self.year + FURTHEST}, not "
                f"{until}: the model knows the years up to {self.year}. To forecast an earlier "
                "year, fit it to earlier years only."
            )
        return pd.RangeIndex(self.year + 1, until + 1, name="year")


def follow(model: TimeSeriesModel, normals: Array) -> Array:
    """Paths [path, year] from standard normal numbers. The first of each path sets its constant."""
    values = model.constant + model.constant_error * normals[:, :1] + model.sigma * normals[:, 1:]
    values[:, 0] += model.theta * model.last
    for t in range(1, values.shape[1]):
        values[:, t] += model.theta * values[:, t - 1]
    return values


@checked
def random_walk(values: pd.Series, *, drift: bool = True) -> TimeSeriesModel:
    """Fit y(t) = y(t - 1) + drift + shock to a series by year.

    The drift is the mean of the n yearly changes, and sigma their standard deviation. The drift
    is itself uncertain, by sigma / sqrt(n). With `drift=False` it is held at zero.

    Examples
    --------
    >>> walk = random_walk(pd.Series({2000: 10, 2001: 9, 2002: 6, 2003: 4}))
    >>> walk.constant, walk.sigma
    (-2.0, 1.0)
    """
    year, y = _read_series(values, least=3)
    last, changes = y[-1].item(), np.diff(y)
    if not drift:
        return TimeSeriesModel(year=year, last=last, sigma=np.mean(changes**2).item() ** 0.5)
    mean, sigma = changes.mean().item(), changes.std(ddof=1).item()
    error = sigma / len(changes) ** 0.5
    return TimeSeriesModel(year=year, last=last, sigma=sigma, constant=mean, constant_error=error)


@checked
def autoregression(values: pd.Series) -> TimeSeriesModel:
    """Fit the AR(1) model y(t) = constant + theta y(t - 1) + shock, by least squares.

    This is the regression of each year on the year before. A theta of 1 or more means that the
    series shows no pull towards a mean.

    Examples
    --------
    >>> halving = autoregression(pd.Series({2000: 16, 2001: 8, 2002: 4, 2003: 2}))
    >>> round(halving.theta, 6)
    0.5
    """
    year, y = _read_series(values, least=4)
    last, before, after = y[-1].item(), y[:-1], y[1:]
    spread = np.sum((before - before.mean()) ** 2)
    theta = 0.0 if np.ptp(before) == 0 else ((before - before.mean()) @ after / spread).item()
    constant = (after.mean() - theta * before.mean()).item()
    squares = np.sum((after - constant - theta * before) ** 2).item()
    sigma = (squares / (len(after) - 2)) ** 0.5
    return TimeSeriesModel(year=year, last=last, sigma=sigma, constant=constant, theta=theta)


def _read_series(values: pd.Series, least: int) -> tuple[int, Array]:
    """The last year, and the values in the order of the years."""
    if not isinstance(values, pd.Series) or values.index.dtype.kind not in "iu":
        raise ValueError("values must be one column with one number a year, and years as labels.")
    if len(values) < least:
        raise ValueError(f"There are only {len(values)} years. This model needs at least {least}.")
    values = values.sort_index()
    if (wrong := np.diff(values.index) != 1).any():
        at = wrong.argmax()
        raise ValueError(
            f"The year {values.index[at]} is followed by {values.index[at + 1]}. The model needs "
            "every year once, without gaps."
        )
    y = pd.to_numeric(values, errors="coerce").to_numpy(dtype=float)
    if not np.isfinite(y).all():
        raise ValueError(f"There is no number for {values.index[np.isfinite(y).argmin()]}.")
    return int(values.index[-1]), y
