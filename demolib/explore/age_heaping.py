"""Lesson 02's widget: let people round their age, and watch the pyramid and Whipple's index."""

from functools import lru_cache

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.data.countries import countries
from demolib.data.examples import example
from demolib.explore.live import live_figure, load_country
from demolib.measures.groups import regroup
from demolib.measures.heaping import myers, whipple, whipple_rating
from demolib.plot.pyramids import pyramid
from demolib.plot.style import FORECAST, INK, MUTED, finish

REGISTER = "Denmark 1971 (register)"
YEAR = 2020
ROUNDING_AGES = np.arange(18, 93)
# The first age of each bar of the pyramid.
BARS = {
    "single ages": range(99),
    "groups 20-24, 25-29, ...": range(0, 96, 5),
    "groups 23-27, 28-32, ...": [0, *range(3, 94, 5)],
}
BANDS = (("fairly accurate", 105, 125), ("rough", 125, 175), ("too rough", 175, 520))


@checked
def heaping(country: str | None = None) -> widgets.VBox:
    """A simulated census in which some adults round their age, and its Whipple index.

    It starts from Denmark's real single ages of 1971, or from a country's smoothed ones of 2020.
    """
    return live_figure(
        _draw,
        name=widgets.Dropdown(
            options=[REGISTER, *countries().index],
            value=REGISTER if country is None else load_country(country).name,
            description="Population",
        ),
        percent=widgets.IntSlider(0, 0, 100, 1, description="Adults rounding (%)"),
        step=widgets.Dropdown(options=[("fives", 5), ("tens", 10)], description="They round to"),
        bars=widgets.Dropdown(options=list(BARS), description="Pyramid shows"),
    )


@lru_cache(maxsize=8)
def _extremes(name: str, step: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The population if nobody rounds, and if every adult does. Halfway ages go up."""
    if name == REGISTER:
        true = example("denmark_population").loc[1971]
    else:
        true = load_country(name).population.loc[YEAR]
    ages = true.index.to_numpy()
    said = np.where(np.isin(ages, ROUNDING_AGES), (ages + step // 2) // step * step, ages)
    return true, true.groupby(said).sum().reindex(true.index, fill_value=0)


def _draw(left: Axes, right: Axes, name: str, percent: int, step: int, bars: str) -> str:
    true, rounded = _extremes(name, step)

    def census(percent: float) -> pd.DataFrame:
        return (1 - percent / 100) * true + percent / 100 * rounded

    def index_of(people: pd.DataFrame) -> float:
        return min(whipple(people), 500.0)  # a sum of floats can land a hair above the maximum

    reported = census(percent)
    index = index_of(reported)
    pyramid(
        regroup(reported, BARS[bars]),
        compare=("true", regroup(true, BARS[bars])),
        title=f"Simulated census: {percent}% round",
        ax=left,
    )
    left.legend().remove()  # it would cover an old population; the caption names the outline
    for line in left.patches[2:]:
        line.set_linewidth(0.7)

    for shade, (words, low, high) in enumerate(BANDS, start=1):
        right.axhspan(low, high, color=MUTED, alpha=0.07 * shade, linewidth=0)
        right.text(99, min((low + high) / 2, 200), words, ha="right", va="center", fontsize=9)
    percents = np.linspace(0, percent, 3)  # only this far, to leave something to predict
    right.plot(percents, [index_of(census(p)) for p in percents], color=FORECAST, linewidth=2)
    right.plot(percent, index, "o", color=INK, markersize=8, clip_on=False)
    right.set(xlim=(0, 100), ylim=(80, 520))
    rating = whipple_rating(index)
    finish(right, f"Index {index:.1f}: {rating}", "Adults who round (%)", "Whipple's index")
    right.grid(False)

    source = (
        "Denmark's register of 1971"
        if name == REGISTER
        else f"UN estimates for {name} in {YEAR}, smoothed into single ages"
    )
    return (
        f"If {percent}% of people aged 18 to 92 round to {'fives' if step == 5 else 'tens'}, "
        f"Whipple's index is {index:.1f} ({rating}) and Myers's index is {myers(reported):.1f}. "
        f"The rounding is simulated. The black outline shows the ages before it: {source}."
    )
