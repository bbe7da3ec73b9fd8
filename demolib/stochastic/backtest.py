"""`backtest`: forecast years that are already known, and compare."""

import numpy as np
import pandas as pd

from demolib.core.arguments import checked, whole_number
from demolib.demography import Demography, as_arrays, check_demography
from demolib.stochastic.forecast import Method, forecast
from demolib.stochastic.summaries import measures_of, observed


@checked
def backtest(
    demography: Demography,
    start: int,
    *,
    paths: int = 200,
    seed: int | None = None,
    method: Method | None = None,
    level: float = 0.9,
) -> pd.DataFrame:
    """Forecast from `start` to the last observed year, knowing nothing after `start`.

    Parameters
    ----------
    start
        The last year that the forecast may know. An interpolated year is refused, because it
        knows the years after it. For `country`, take 1990, 2000 or another decade year.
    paths, seed, method
        As in `forecast`.
    level
        The share of the paths that the interval holds.

    Returns
    -------
    A table by (measure, year), for each measure of `Forecast.trajectories`. `horizon` is the
    years since `start`. `low`, `median` and `high` are the forecast, and `error` is `median` minus
    `observed`. `covered` says whether the interval holds what was observed.

    Examples
    --------
    >>> import demolib as dl
    >>> record = dl.backtest(dl.country("Germany"), 2000, paths=50, seed=1)
    >>> record.loc["tfr", "horizon"].loc[[2001, 2020]].tolist()
    [1, 20]
    """
    check_demography(demography)
    first, last = demography.years[0], demography.last_observed
    if not first < whole_number(start, "start", least=0) < last:
        raise ValueError(
            f"start must lie between {first} and the last observed year, {last}, so that there "
            f"are years to learn from and years to compare with. It is {start}."
        )
    if not (isinstance(level, float) and 0 < level < 1):
        raise ValueError(f"level must be a share between 0 and 1, such as 0.9, not {level!r}.")
    if _interpolated(demography, start):
        raise ValueError(
            f"The death rates of {start} are interpolated, so they already know later years. "
            f"Start in a year with data of its own, such as {start // 10 * 10}."
        )
    runs = forecast(demography.until(start), last, paths=paths, seed=seed, method=method)
    shares, tables = ((1 - level) / 2, 0.5, (1 + level) / 2), {}
    for measure in measures_of(demography):
        low, median, high = runs.quantiles(measure, shares).loc[start + 1 :].to_numpy().T
        truth = observed(demography, measure).loc[start + 1 : last]
        # The first population follows from the years before it, and differs only by rounding.
        inside = truth.between(low, high) | np.isclose(truth, median, rtol=1e-9, atol=0)
        table = pd.DataFrame({"horizon": truth.index - start, "observed": truth})
        tables[measure] = table.assign(
            low=low, median=median, high=high, error=median - truth, covered=inside
        )
    return pd.concat(tables, names=["measure"])


def _interpolated(demography: Demography, year: int) -> bool:
    """Whether all death rates change by the very same factor just before and after `year`."""
    t = year - demography.years[0]
    before, now, after = as_arrays(demography).mortality[t - 1 : t + 2]
    return np.allclose(now**2, before * after, rtol=1e-9, atol=0) and not np.allclose(now, after)
