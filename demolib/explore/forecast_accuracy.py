"""Lesson 12b's widget: forecast from an earlier year, and lay the truth over the fan."""

from functools import lru_cache

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from demolib.core.arguments import checked
from demolib.explore.live import country_control, live_figure, load_country
from demolib.plot.style import FORECAST, INK, finish
from demolib.stochastic.forecast import Method, forecast
from demolib.stochastic.lipps_betz import LippsBetz
from demolib.stochastic.paths import Forecast
from demolib.stochastic.resampling import Resampling
from demolib.stochastic.summaries import observed

PATHS, SEED = 100, 1
METHODS: dict[str, Method | None] = {
    "default (all countries)": None,
    "resampling": Resampling(),
    "Lipps and Betz": LippsBetz(),
}
MEASURES = {
    "Population": ("population", "Millions"),
    "TFR": ("tfr", "Children per woman"),
    "Life expectancy, women": ("e0_female", "Years at birth"),
    "Life expectancy, men": ("e0_male", "Years at birth"),
    "Old-age ratio": ("old_age_ratio", "Aged 65+ per 100 aged 20 to 64"),
}


@checked
def backtest(country: str = "Germany") -> widgets.VBox:
    """A forecast that knows nothing after a past year, beside what happened up to 2020."""
    return live_figure(
        _draw,
        name=country_control(country),
        label=widgets.Dropdown(options=list(MEASURES), description="Measure"),
        start=widgets.IntSlider(1990, 1970, 2010, 10, description="Last year known"),
        level=widgets.IntSlider(90, 50, 95, 5, description="Interval (%)"),
        method=widgets.Dropdown(options=list(METHODS), description="Method"),
    )


@lru_cache(maxsize=10)
def _runs(name: str, start: int, method: str) -> Forecast:
    whole = load_country(name)
    known = whole.until(start)
    return forecast(known, whole.last_observed, paths=PATHS, seed=SEED, method=METHODS[method])


def _draw(
    left: Axes, right: Axes, name: str, label: str, start: int, level: int, method: str
) -> str:
    measure, unit = MEASURES[label]
    paths = _runs(name, start, method).trajectories(measure).loc[start:]
    end = paths.index[-1]
    truth = observed(load_country(name), measure).loc[:end]
    if measure == "population":
        size, unit = (1e6, unit) if truth[end] > 2e6 else (1e3, "Thousands")
        paths, truth = paths / size, truth / size
    tail = (1 - level / 100) / 2
    low, median, high = np.quantile(paths, [tail, 0.5, 1 - tail], axis=1)
    verdict = "above" if truth[end] > high[-1] else "below" if truth[end] < low[-1] else "inside"

    left.fill_between(paths.index, low, high, color=FORECAST, alpha=0.2, linewidth=0)
    left.plot(paths.index, median, color=FORECAST, linewidth=2, label="median forecast")
    left.plot(truth, color=INK, linewidth=2, label="observed")
    left.margins(x=0)
    left.legend(frameon=False, loc="best")
    finish(left, f"The truth ends {verdict} the {level}% interval", "year", unit)

    last = paths.loc[end]
    counts, edges = np.histogram(last, bins=15)
    right.axvspan(low[-1], high[-1], color=FORECAST, alpha=0.2, linewidth=0)
    right.stairs(counts, edges, fill=True, color=FORECAST, alpha=0.7)
    right.axvline(truth[end], color=INK, linewidth=2)
    right.xaxis.set_major_locator(MaxNLocator(6))
    right.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    below = int((last < truth[end]).sum())
    finish(right, f"{below} of {PATHS} paths end below it", f"{unit}, {end}", "Simulated paths")
    return (
        f"{name}, {label} ({unit.lower()}). Knowing the years up to {start}, the forecast for "
        f"{end} is {median[-1]:.2f}, with an interval from {low[-1]:.2f} to {high[-1]:.2f}. "
        f"Observed: {truth[end]:.2f}. Observed values are UN estimates, partly interpolated."
    )
