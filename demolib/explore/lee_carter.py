"""Lesson 11's widget: choose the years that Lee-Carter is fitted to, and judge its forecast."""

from functools import cache

import ipywidgets as widgets
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.data.examples import example
from demolib.explore.live import live_figure, sex_control
from demolib.measures.life_table import life_expectancy
from demolib.plot.style import FORECAST, INK, MUTED, colours, finish
from demolib.stochastic.lee_carter import lee_carter as fit_model

PLACES = ("USA", "Denmark")
SHORTEST = 10  # years in a window
BEFORE_THE_PANDEMIC = 2019


@checked
def lee_carter(country: str = "USA") -> widgets.VBox:
    """b(x) from a window of years, and the forecast from its end against what really happened.

    `country` is "USA" or "Denmark", the two with real annual death rates.
    """
    if country not in PLACES:
        raise ValueError(
            f"country must be 'USA' or 'Denmark', not {country!r}. Only these have real death "
            "rates for every year."
        )
    sex = sex_control("Sex")
    sex.value = "male"
    return live_figure(
        _draw,
        country=widgets.Dropdown(options=PLACES, value=country, description="Country"),
        sex=sex,
        window=widgets.IntRangeSlider(
            value=(1950, 1970) if country == "USA" else (1974, 1995),
            min=1933,
            max=2022,
            description="Fit to the years",
        ),
        jump_off=widgets.Dropdown(options=["observed", "fitted"], description="Jump-off"),
    )


@cache
def _history(country: str, sex: str) -> tuple[pd.Series, pd.Series | None, pd.Series]:
    """Death rates, their weights, and life expectancy."""
    if country == "USA":
        rates, deaths = example("usa_mortality")[sex], None
    else:
        deaths = example("denmark_deaths")[sex]
        rates = deaths / example("denmark_exposure")[sex]
    return rates, deaths, life_expectancy(rates, sex=sex)


def _draw(
    left: Axes, right: Axes, country: str, sex: str, window: tuple[int, int], jump_off: str
) -> str:
    rates, deaths, real = _history(country, sex)
    earliest, latest = real.index[0], real.index[-1]
    last = min(max(window[1], earliest + SHORTEST - 1), latest)
    first = min(max(window[0], earliest), last - SHORTEST + 1)
    weights = None if deaths is None else deaths.loc[first:last]
    fit = fit_model(rates.loc[first:last], weights=weights)
    fan = fit.life_expectancy(min(last + 60, 2050), jump_off=jump_off, sex=sex)

    left.plot(fit.bx, color=colours([sex])[0], linewidth=2)
    left.axhline(0, color=MUTED, linewidth=0.8)
    finish(left, f"The model explains {fit.explained:.0%} of the change", "age", "b(x)")

    right.fill_between(fan.index, fan[0.05], fan[0.95], color=FORECAST, alpha=0.2, linewidth=0)
    right.plot(fan[0.5], color=FORECAST, linewidth=2, label="forecast, 90% interval")
    right.plot(real, color=INK, linewidth=1.5, label="what happened")
    # After the data: a span drawn first would keep the limits of the picture before.
    right.axvspan(first, last, color=MUTED, alpha=0.12, linewidth=0, label="years fitted")
    right.set_xlim(earliest, 2050)
    right.legend(frameon=False, loc="upper right", bbox_to_anchor=(1, -0.16), ncols=3, fontsize=9)
    known = fan.loc[:latest]
    inside = real.loc[known.index].between(known[0.05], known[0.95]).sum()
    title = (
        f"The fan holds {inside} of {len(known)} later years"
        if len(known)
        else "No later years to test it on"
    )
    finish(right, title, "year", "Life expectancy at birth (years)")
    right.locator_params(axis="x", nbins=7)

    testable = known.loc[:BEFORE_THE_PANDEMIC]
    year = (testable if len(testable) else fan).index[-1]
    low, median, high = fan.loc[year]
    sentence = (
        f"{country}, {'women' if sex == 'female' else 'men'}, fitted to {first}–{last}"
        f"{'' if deaths is None else ' with deaths as weights'}. The forecast for {year} is "
        f"{median:.1f} years (90% interval: {low:.1f} to {high:.1f})."
    )
    if year in real.index:
        sentence += f" In fact it was {real.loc[year]:.1f}."
    if fan[0.5].iloc[-1] < fan[0.5].iloc[0]:
        sentence += " The forecast falls because rates that rose in this window go on rising."
    if (first, last) != tuple(window):
        sentence += (
            f" Your window was moved: the data cover {earliest}–{latest}, and this fit takes at "
            f"least {SHORTEST} years."
        )
    return sentence
