"""The birth rates of a year as a bell curve with three parameters."""

import numpy as np
import pandas as pd

from demolib.core.ages import Array
from demolib.core.arguments import checked
from demolib.measures.fertility import rates_and_widths

STEPS = 50


@checked
def gaussian_fertility(fertility: pd.Series) -> pd.Series | pd.DataFrame:
    """The `level`, `mean` and `spread` of the bell curve nearest to the birth rates.

    f(x) = level * exp(-((x - mean) / spread)² / 2) / (spread * sqrt(2 pi)), by least squares,
    with x the middle of each age group. The three are close to the TFR, the mean age at birth and
    its standard deviation, but not equal to them where the rates are lopsided. A series by
    (year, age) gives a row for each year.

    References
    ----------
    Lipps and Betz (2003), equation 5.

    Examples
    --------
    >>> ages = np.arange(15, 50)
    >>> rates = pd.Series(0.1 * np.exp(-(((ages + 0.5 - 30) / 5) ** 2) / 2), ages)
    >>> gaussian_fertility(rates).round(2).to_dict()
    {'level': 1.25, 'mean': 30.0, 'spread': 5.0}
    """
    rates, n = rates_and_widths(fertility)
    fitted = fit_bell(rates.values, rates.ages + n / 2, n)
    table = pd.DataFrame(fitted, columns=["level", "mean", "spread"])
    if rates.years is None:
        return table.iloc[0].rename(None)
    return table.set_axis(pd.Index(rates.years, name="year"))


def bell(x: Array, mean: Array, spread: Array) -> Array:
    """The bell curve with area 1."""
    return np.exp(-(((x - mean) / spread) ** 2) / 2) / (spread * np.sqrt(2 * np.pi))


def fit_bell(rates: Array, x: Array, n: Array | float = 1.0) -> Array:
    """[year, (level, mean, spread)] for rates [year, age], by Gauss-Newton from the moments."""
    if ((rates > 0).sum(axis=1) < 3).any():
        raise ValueError("A bell curve needs births at three or more ages in every year.")
    level = (n * rates).sum(axis=1, keepdims=True)
    mean = (n * rates * x).sum(axis=1, keepdims=True) / level
    spread = np.sqrt((n * rates * (x - mean) ** 2).sum(axis=1, keepdims=True) / level)
    best = np.hstack([level, mean, spread])
    for _ in range(STEPS):
        level, mean, spread = best.T[:, :, None]
        z, curve = (x - mean) / spread, level * bell(x, mean, spread)
        slopes = np.stack([curve / level, curve * z / spread, curve * (z**2 - 1) / spread], -1)
        change = (np.linalg.pinv(slopes) @ (rates - curve)[..., None])[..., 0]
        best = best + np.clip(change, -best / 4, best / 4)  # short steps keep all three positive
        if np.abs(change).max() < 1e-8:
            break
    return best
