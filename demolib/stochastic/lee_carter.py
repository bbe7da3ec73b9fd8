"""The Lee-Carter model: the whole history of mortality as one index."""

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Schedule, read_schedule
from demolib.core.arguments import checked, whole_number
from demolib.core.rates import check_death_rates
from demolib.stochastic.lee_carter_model import FORMS, LeeCarter

ROUNDING = 1e-12  # a change in a log rate that is smaller than this is none
MOST_ROUNDS = 10_000  # of the weighted fit, which usually needs a few dozen


@checked
def lee_carter(mx: pd.Series, *, weights: pd.Series | None = None, form: str = "log") -> LeeCarter:
    """Fit ln m(x, t) = a(x) + b(x) k(t) by least squares, with sum(b) = 1 and sum(k) = 0.

    a is the average level at each age, k an index of mortality by year, and b says how strongly
    each age follows the index. k is not refitted to each year's total of deaths.

    Parameters
    ----------
    mx
        Deaths per person-year by (year, age), for two or more years. Age groups may have any
        width. The fit allows gaps in the years; a forecast does not.
    weights
        How much each squared error counts, with the same rows as `mx`: usually the deaths. A
        cell of weight zero is left out, and only there may the rate be zero.
    form
        "log", or "logit" for ln(q / (1 - q)) with q = 1 - exp(-m) in place of ln m. The logit of
        surviving, which Lipps and Betz use, has the same b and the opposite a and k.

    Returns
    -------
    A model with `.ax`, `.bx`, `.kt`, `.explained` and `.fitted`, and the methods `.forecast`,
    `.life_expectancy` and `.rates`.

    References
    ----------
    Carter and Prskawetz, in the BiB volume on projections, section 3. They scale the squares
    of b to 1.
    Lipps and Betz (2003), section 4.3.

    Examples
    --------
    The young lose half of their rate each year, and the old none:

    >>> young = {(2000, 0): 0.04, (2001, 0): 0.02, (2002, 0): 0.01}
    >>> old = {(2000, 60): 0.05, (2001, 60): 0.05, (2002, 60): 0.05}
    >>> fit = lee_carter(pd.Series(young | old))
    >>> round(fit.bx.loc[0].item(), 6), round(fit.kt.loc[2002].item(), 3)
    (1.0, -0.693)
    """
    rates, surface, w = _read_rates(mx, weights, form)
    ax, bx, kt = _fit(rates, surface, w)
    counted = np.ones_like(surface) if w is None else w
    model = ax + np.outer(kt, bx)
    unexplained = np.sum(counted * (surface - model) ** 2)
    variation = np.sum(counted * (surface - np.average(surface, axis=0, weights=counted)) ** 2)
    ages = pd.Index(rates.ages, name="age")
    return LeeCarter(
        ax=pd.Series(ax, ages, name="ax"),
        bx=pd.Series(bx, ages, name="bx"),
        kt=pd.Series(kt, pd.Index(rates.years, name="year"), name="kt"),
        explained=float(1 - unexplained / variation) if kt.any() else 1.0,
        form=form,
        _last=np.where(counted[-1] > 0, surface[-1], model[-1]),
    )


@checked
def lee_carter_windows(
    mx: pd.Series, *, length: int = 24, weights: pd.Series | None = None, form: str = "log"
) -> pd.Series:
    """b(x) from every run of `length` consecutive years, to show whether it stays the same.

    `mx`, `weights` and `form` are as in `lee_carter`.

    Returns
    -------
    b by (year, age), where the year is the last of its window. `dl.plot.surface` draws it.

    References
    ----------
    Carter and Prskawetz, in the BiB volume on projections, section 4.b and figure 4.
    Their windows are 24 years long.

    Examples
    --------
    First only the young gain, then only the old:

    >>> young = {(2000, 0): 0.04, (2001, 0): 0.02, (2002, 0): 0.02}
    >>> old = {(2000, 60): 0.05, (2001, 60): 0.05, (2002, 60): 0.04}
    >>> lee_carter_windows(pd.Series(young | old), length=2).loc[:, 60].abs().round(6).to_dict()
    {2001: 0.0, 2002: 1.0}
    """
    rates, surface, w = _read_rates(mx, weights, form)
    years = np.asarray(rates.years)
    if (gap := np.diff(years) > 1).any():
        raise ValueError(
            f"In mx, {years[:-1][gap][0]} is followed by {years[1:][gap][0]}, so the windows would "
            "differ in length. Use a stretch of years without gaps."
        )
    if whole_number(length, "length", least=2) > len(years):
        raise ValueError(f"mx has only {len(years)} years. Choose a length of at most that.")
    patterns = []
    for end in range(length, len(years) + 1):
        rows = slice(end - length, end)
        window = rates._replace(years=years[rows])
        try:
            patterns.append(_fit(window, surface[rows], None if w is None else w[rows])[1])
        except ValueError as error:
            raise ValueError(f"Window {years[rows][0]} to {years[rows][-1]}: {error}") from None
    return pd.Series(np.ravel(patterns), rates._replace(years=years[length - 1 :]).index, name="bx")


def first_component(surface: Array) -> tuple[Array, Array, Array]:
    """The a(x), b(x) and k(t) whose a + b k comes closest to an array [year, age].

    b is scaled to add up to 1, and k adds up to 0. If nothing ever changes, k is 0 and b is the
    same at all ages.
    """
    ax = surface.mean(axis=0)
    if np.abs(surface - ax).max() < ROUNDING:
        return ax, np.full_like(ax, 1 / len(ax)), np.zeros(len(surface))
    u, s, v = np.linalg.svd(surface - ax, full_matrices=False)
    return _scale_b_to_one(ax, v[0], s[0] * u[:, 0])


def _weighted_component(surface: Array, w: Array) -> tuple[Array, Array, Array]:
    """`first_component` with weights: fit a and b given k, then k given a and b, and repeat."""
    mean = np.average(surface, axis=0, weights=w)
    centred = np.where(w > 0, surface - mean, 0)
    if np.abs(centred).max() < ROUNDING:
        return first_component(mean + centred)
    kt = np.linalg.svd(centred * np.sqrt(w.mean(axis=0)), full_matrices=False).U[:, 0]
    before = np.zeros_like(surface)
    for _ in range(MOST_ROUNDS):
        mean_k = kt @ w / w.sum(axis=0)
        bx = _slopes(centred, kt[:, None] - mean_k, w)
        shift = -bx * mean_k
        kt = _slopes((centred - shift).T, bx[:, None], w.T)
        model = shift + np.outer(kt, bx)
        if np.abs(model - before).max() < ROUNDING:
            return _scale_b_to_one(mean + shift + bx * kt.mean(), bx, kt - kt.mean())
        before = model
    raise ValueError(
        "The weighted fit does not settle: these rates show more noise than trend. Use more "
        "years, or wider age groups."
    )


def _slopes(y: Array, x: Array, w: Array) -> Array:
    """For each column, the weighted least-squares slope of a line through the origin."""
    spread = np.sum(w * x**2, axis=0)
    return np.divide(np.sum(w * x * y, axis=0), spread, out=np.zeros_like(spread), where=spread > 0)


def _scale_b_to_one(ax: Array, bx: Array, kt: Array) -> tuple[Array, Array, Array]:
    total = bx.sum()
    if abs(total) < 1e-6 * np.abs(bx).sum():
        raise ValueError(
            "Death rates rose at some ages just as much as they fell at others, so b(x) adds up "
            "to 0 and cannot be scaled to 1. Fit other years, or the two ranges of ages apart."
        )
    return ax, bx / total, kt * total


def _fit(rates: Schedule, surface: Array, w: Array | None) -> tuple[Array, Array, Array]:
    """a, b and k, with the weights `w` if there are any."""
    if w is None:
        return first_component(surface)
    if (thin := np.count_nonzero(w, axis=0) < 2).any():
        raise ValueError(
            f"At age {rates.ages[thin][0]}, fewer than two years have a weight above zero, so it "
            "has no trend. Merge that age with its neighbours: see dl.regroup."
        )
    if (empty := ~w.any(axis=1)).any():
        year = np.asarray(rates.years)[empty][0]
        raise ValueError(f"All weights of {year} are zero, so it has no k. Leave that year out.")
    return _weighted_component(surface, w / w.max())


def _read_rates(
    mx: pd.Series, weights: pd.Series | None, form: str
) -> tuple[Schedule, Array, Array | None]:
    """The checked rates, their logs or logits [year, age], and the weights in the same shape."""
    if not isinstance(form, str) or form not in FORMS:
        raise ValueError(f"form must be 'log' or 'logit', not {form!r}.")
    if isinstance(mx, pd.DataFrame) and {mx.index.name, mx.columns.name} == {"year", "age"}:
        raise ValueError("mx must be one column by (year, age). Give it without .unstack().")
    rates = read_schedule(mx, "mx")
    if rates.years is None or len(rates.years) < 2:
        raise ValueError(
            "mx holds the rates of one year, and the model is about change. Give two or more "
            "years, with the index (year, age), as in table['female'].loc[1950:2019]."
        )
    check_death_rates(rates, "mx")
    w, zero = None, rates.values == 0
    if weights is not None:
        given = read_schedule(weights, "weights")
        if not given.index.equals(rates.index):
            odd = min(set(given.index) ^ set(rates.index), key=str)
            raise ValueError(
                f"mx and weights must have the same rows, but only one has {odd}. Pick the same "
                "years and ages from both."
            )
        w = given.values
    if (counted := zero if w is None else zero & (w > 0)).any():
        raise ValueError(
            f"mx is zero {rates.first(counted)}, and zero has no {form}. Give the numbers of "
            "deaths as weights=, which leaves such cells out, or use wider age groups."
        )
    return rates, FORMS[form][0](np.where(zero, 1, rates.values)), w
