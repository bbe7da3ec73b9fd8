"""Tables of kin: for known rates, for a forecast, and for its sensitivity runs."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

import pandas as pd

from demolib.ages import FEMALE, SEXES, Integers
from demolib.demography import Demography, check_demography
from demolib.kin.counts import COUNTS, Relatives
from demolib.kin.run import Numbers, read_ages, read_years, run_once, run_paths
from demolib.kin.table import KIN, read_kin
from demolib.progress import progress_bar
from demolib.stochastic.paths import VARIANTS, Forecast, read_quantiles

Names = str | Iterable[str] | None


def kinship(
    demography: Demography,
    kin: Names = None,
    years: Numbers = None,
    ages: Numbers = None,
    *,
    measures: str | Sequence[str] = ("living", "born", "mean_age"),
) -> pd.DataFrame:
    """The expected number of relatives of a woman or man of each age, on 1 January of each year.

    The person whose relatives are counted is called ego, and is alive. Everyone, wherever born,
    is taken to have lived under this population's rates. Before its first year, that year's
    rates and population are held constant.

    Parameters
    ----------
    demography
        The rates and the population.
    kin
        children, daughters, sons; grandchildren, granddaughters, grandsons; parents, mother,
        father; grandparents, grandmothers, grandfathers, maternal_grandmother,
        maternal_grandfather, paternal_grandmother, paternal_grandfather. None is all of them.
    years, ages
        One, several, or None for all. The year after the last can be asked for, too.
    measures
        The columns. `living` is the expected number alive; for a single relative, such as the
        mother, that is the probability of being alive. `born` includes the dead. `mean_age` is
        that of the living in completed years, and NaN where there can be none yet.
        `shared_years` is the lifetime shared with ego since her first 1 January, summed over
        relatives.

    Returns
    -------
    A table with the index (kin, sex, year, age), where sex and age are ego's.

    References
    ----------
    Dudel (2014), sections 5.3 and 10.1.

    Examples
    --------
    >>> import demolib as dl
    >>> table = dl.kinship(dl.country("Germany"), ["children", "mother"], 2020, 50)
    >>> table.xs("female", level="sex").round(1)  # doctest: +NORMALIZE_WHITESPACE
                       living  born  mean_age
    kin      year age
    children 2020 50      1.5   1.5      21.3
    mother   2020 50      0.7   1.0      75.8
    """
    check_demography(demography)
    years, ages = read_years(demography, years), read_ages(demography, ages)
    index, relatives, rows = _layout(kin, years, ages)
    columns = {}
    for name in [measures] if isinstance(measures, str) else measures:
        values = run_once(demography, partial(_count(name), relatives, ages), years)
        columns[name] = values[rows].ravel()
    return pd.DataFrame(columns, index)


def kin_forecast(
    runs: Forecast,
    kin: Names = None,
    years: Numbers = None,
    ages: Numbers = None,
    quantiles: Sequence[float] = (0.05, 0.5, 0.95),
    executor: Executor | None = None,
    *,
    measure: str = "living",
) -> pd.DataFrame:
    """`kinship` for every path of a forecast, summed up by quantiles.

    The interval tells how uncertain the *average* number of relatives is. Single families differ
    far more.

    Parameters
    ----------
    runs
        The result of `forecast`.
    kin, years, ages
        As in `kinship`. In the observed years all quantiles are equal.
    quantiles
        The columns of the result.
    executor
        A `concurrent.futures` executor that shares out the paths. The result is the same.
    measure
        living, born, mean_age or shared_years, as in `kinship`.

    Examples
    --------
    >>> import demolib as dl
    >>> runs = dl.forecast(dl.country("Germany"), until=2070, paths=20, seed=1)
    >>> table = dl.kin_forecast(runs, "children", 2070, 50)
    >>> table.index.names, table.columns.tolist()
    (FrozenList(['kin', 'sex', 'year', 'age']), [0.05, 0.5, 0.95])
    """
    _check_forecast(runs)
    years, ages = read_years(runs, years), read_ages(runs, ages)
    quantiles = read_quantiles(quantiles)
    index, relatives, rows = _layout(kin, years, ages)
    values = run_paths(runs, partial(_count(measure), relatives, ages), years, quantiles, executor)
    return pd.DataFrame(values[rows].reshape(len(index), -1), index, quantiles)


def kin_sensitivity(
    runs: Forecast, kin: Names = None, years: Numbers = None, ages: Numbers = None, **options: Any
) -> pd.DataFrame:
    """`kin_forecast` for the forecast itself and for each of its six variants.

    The index gains a first level, `run`: "forecast", and the names in `Forecast.variant`.
    All runs share their random draws, so what differs is due to the part held constant.
    Further options go to `kin_forecast`.

    References
    ----------
    Dudel (2014), section 9.6.
    """
    _check_forecast(runs)
    request = read_kin(kin), read_years(runs, years), read_ages(runs, ages)
    tables = {}
    with progress_bar(1 + len(VARIANTS), "Sensitivity runs") as bar:
        for name in ("forecast", *VARIANTS):
            run = runs if name == "forecast" else runs.variant(name)
            tables[name] = kin_forecast(run, *request, **options)
            bar.update()
    return pd.concat(tables, names=["run"])


def _layout(kin: Names, years: Integers, ages: Integers) -> tuple[pd.Index, Relatives, list[int]]:
    """The index of the result, the relatives to count, and which of them each (kin, sex) shows."""
    names = sorted(read_kin(kin))  # pandas needs a sorted index to look rows up
    index = pd.MultiIndex.from_product(
        [names, SEXES, years, ages], names=["kin", "sex", "year", "age"]
    )
    wanted = [(KIN[n], FEMALE if KIN[n][0].up else sex) for n in names for sex in range(2)]
    relatives = list(dict.fromkeys(wanted))
    return index, relatives, [relatives.index(relative) for relative in wanted]


def _count(name: str) -> Any:
    if name not in COUNTS:
        raise ValueError(f"There is no measure {name!r}. Choose from {', '.join(COUNTS)}.")
    return COUNTS[name]


def _check_forecast(runs: Any) -> None:
    if not isinstance(runs, Forecast):
        raise ValueError(
            f"A Forecast is needed here, not a {type(runs).__name__}. "
            "Make one with runs = dl.forecast(country, until=2070)."
        )
