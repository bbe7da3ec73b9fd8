"""A fitted Lee-Carter model: from its index k back to death rates, and into the future."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from demolib.core.ages import Array, widths
from demolib.core.arguments import checked, whole_numbers
from demolib.measures.death_probabilities import years_lived_by_the_dying
from demolib.measures.life_table import life_expectancy, life_table_columns
from demolib.stochastic.paths import read_quantiles
from demolib.stochastic.time_series import TimeSeriesModel, random_walk

# From death rates to the scale on which the model is a straight line, and back.
FORMS: dict[str, tuple[Callable[[Array], Array], Callable[[Array], Array]]] = {
    "log": (np.log, np.exp),
    "logit": (lambda m: np.log(np.expm1(m)), lambda y: np.logaddexp(0, y)),
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LeeCarter:
    """What `lee_carter` returns.

    Attributes
    ----------
    ax, bx, kt
        a and b by age, and k by year.
    explained
        The share of the (weighted) variation over time that b k accounts for, from 0 to 1.
    form
        "log" or "logit".

    Examples
    --------
    One age group, whose rate halves each year:

    >>> from demolib.stochastic.lee_carter import lee_carter
    >>> fit = lee_carter(pd.Series({(2000, 0): 0.4, (2001, 0): 0.2, (2002, 0): 0.1}))
    >>> fit.forecast(2004)[0.5].round(6).tolist()
    [0.05, 0.025]
    >>> fit.life_expectancy(2004)[0.5].round(6).tolist()
    [20.0, 40.0]
    """

    ax: pd.Series
    bx: pd.Series
    kt: pd.Series
    explained: float
    form: str
    _last: Array  # the last year's logs or logits: observed, or fitted where the weight is zero

    def __repr__(self) -> str:
        return (
            f"<Lee-Carter model ({self.form}) of {self.kt.index[0]}-{self.kt.index[-1]}, ages "
            f"{self.ax.index[0]}-{self.ax.index[-1]}: explains {self.explained:.1%}. "
            "See .ax, .bx, .kt>"
        )

    @property
    def fitted(self) -> pd.Series:
        """The model's death rates for the years that it was fitted to, by (year, age)."""
        return self.rates(self.kt, jump_off="fitted")

    @checked
    def rates(self, kt: pd.Series, *, jump_off: str = "observed") -> pd.Series:
        """Death rates by (year, age) along any path of k, such as a simulated one.

        Parameters
        ----------
        kt
            Values of k by year.
        jump_off
            "fitted" gives a + b k. "observed" starts from the real rates of the last year T:
            ln m(x, T) + b (k - k(T)). Where that year's weight is zero, as for an age without
            deaths, the fitted rate stands in.
        """
        if not isinstance(kt, pd.Series) or kt.index.nlevels > 1 or kt.index.has_duplicates:
            raise ValueError("kt must be one column with one value of k a year, such as one path.")
        years = whole_numbers(kt.index, "The years of kt")
        k = pd.to_numeric(kt, errors="coerce").to_numpy(dtype=float)
        if not np.isfinite(k).all():
            raise ValueError(f"kt has no number for {years[~np.isfinite(k)][0]}.")
        return pd.Series(self._rates(k, jump_off).ravel(), self._index(years), name="mx")

    @checked
    def forecast(
        self,
        until: int,
        *,
        quantiles: Sequence[float] = (0.05, 0.5, 0.95),
        jump_off: str = "observed",
    ) -> pd.DataFrame:
        """Death rates by (year, age), with a column for each quantile.

        k follows `random_walk(kt)`, with the uncertainty of its drift; a and b count as known.
        Each age has quantiles of its own. Where b is negative, a low rate comes from a high k, so
        only the median column is one future. For the rest, use `life_expectancy` or `rates`.
        `jump_off` is as in `rates`.
        """
        walk, shares = self._walk(), read_quantiles(quantiles)
        k, centre = walk.quantiles(until, shares), walk.quantiles(until, [0.5]).to_numpy()
        same = self._rates(k.to_numpy().T, jump_off)
        mirrored = self._rates((2 * centre - k.to_numpy()).T, jump_off)
        values = np.where(self.bx.to_numpy() < 0, mirrored, same).reshape(len(shares), -1)
        return pd.DataFrame(values.T, self._index(k.index), shares)

    @checked
    def life_expectancy(
        self,
        until: int,
        *,
        quantiles: Sequence[float] = (0.05, 0.5, 0.95),
        jump_off: str = "observed",
        age: int = 0,
        sex: str | None = None,
    ) -> pd.DataFrame:
        """Forecast life expectancy by year, with a column for each quantile.

        `age` and `sex` are as in `dl.life_expectancy`, the rest as in `forecast`. The quantiles
        are exact as long as life expectancy moves one way with k. Negative b can break that far
        ahead; they are then right to about one percentile.
        """
        walk, shares = self._walk(), read_quantiles(quantiles)
        start = self.rates(self.kt.iloc[-1:], jump_off=jump_off)
        life_expectancy(start, age=age, sex=sex)  # checks age, sex and the open group
        wanted, ages = np.round(shares, 12), self.ax.index.to_numpy()
        grid = np.unique(np.round([*np.arange(1, 100) / 100, *wanted, *(1 - wanted)], 12))
        percentiles = walk.quantiles(until, grid.tolist())

        def expectancy(k: Array) -> Array:
            mx = self._rates(k.ravel(), jump_off)
            table = life_table_columns(mx, years_lived_by_the_dying(mx, ages, sex), widths(ages), 1)
            return table["ex"][:, np.searchsorted(ages, age)].reshape(k.shape)

        # Sort each year's percentiles of k by life expectancy, interpolated from 400 values of k.
        k = percentiles.to_numpy()
        curve = np.linspace(k.min(), k.max(), 400)
        order = np.argsort(np.interp(k, curve, expectancy(curve)), axis=1, kind="stable")
        k_wanted = np.take_along_axis(k, order[:, np.searchsorted(grid, wanted)], axis=1)
        return pd.DataFrame(expectancy(k_wanted), percentiles.index, shares)

    def _walk(self) -> TimeSeriesModel:
        """The random walk that is fitted to k, if its years allow one."""
        years = self.kt.index
        if len(years) < 3:
            raise ValueError(
                "Two years give one change in k, which says nothing about how much the changes "
                "vary. To forecast, fit at least three years, and better twenty or more."
            )
        if (gap := np.diff(years) > 1).any():
            raise ValueError(
                f"The year {years[:-1][gap][0]} is followed by {years[1:][gap][0]}, but a forecast "
                "needs the changes from year to year. Fit a stretch without gaps, or give a "
                "path of k of your own to .rates."
            )
        return random_walk(self.kt)

    def _rates(self, k: Array, jump_off: str) -> Array:
        """Death rates in the shape of `k`, with age as one more axis."""
        if jump_off not in ("observed", "fitted"):
            raise ValueError(f"jump_off must be 'observed' or 'fitted', not {jump_off!r}.")
        bx = self.bx.to_numpy()
        level = self.ax.to_numpy() if jump_off == "fitted" else self._last - bx * self.kt.iloc[-1]
        values = level + bx * k[..., None]
        if np.abs(values).max() > 500:
            raise ValueError(
                "k goes so far that some death rates become zero or infinite. Look less far "
                "ahead, or fit more years."
            )
        return FORMS[self.form][1](values)

    def _index(self, years: Sequence[int] | np.ndarray) -> pd.MultiIndex:
        return pd.MultiIndex.from_product([years, self.ax.index], names=["year", "age"])
