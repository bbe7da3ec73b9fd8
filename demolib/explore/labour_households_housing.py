"""Lesson 13's widget: people, workers and households, as births, migration and habits change."""

from functools import cache, lru_cache

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.data.examples import example
from demolib.demography import Demography
from demolib.derived.households import households as count_households
from demolib.derived.labour import labour_force
from demolib.derived.membership import membership_trend
from demolib.explore.live import country_control, live_figure, load_country
from demolib.plot.style import FORECAST, INK, MUTED, OTHERS, finish
from demolib.projection.cohort_component import project

FIRST, LAST = 2020, 2060
YEARS = range(FIRST, LAST + 1)


@checked
def households(country: str = "Germany") -> widgets.VBox:
    """People, labour force and households from 2020 to 2060, under your own assumptions.

    The participation rates are illustrative. The membership rates are Lower Saxony's of 1999, and
    their trend is that of 1991 to 1999.
    """
    return live_figure(
        _draw,
        name=country_control(country),
        migration=widgets.Dropdown(
            options=[("as the UN expects", True), ("none", False)], description="Migration"
        ),
        fertility=widgets.IntSlider(100, 50, 150, 10, description="Fertility (% of UN)"),
        trend=widgets.IntSlider(0, 0, 40, 5, description="Years of the trend"),
    )


@lru_cache(maxsize=8)
def _projection(place: Demography, level: float, migration: bool) -> Demography:
    moves = place.migration
    year, age = (moves.index.get_level_values(part) for part in ("year", "age"))
    # Cohorts that are born smaller cannot send as many emigrants.
    scale = np.where(year - age > FIRST, min(level, 1), 1)
    moves = moves.clip(lower=0) + moves.clip(upper=0).mul(scale, axis=0)
    births = level * place.fertility["female"]
    return project(place, LAST, fertility=births, migration=moves if migration else 0)


@cache
def _membership(trend: int) -> pd.DataFrame:
    """The rates of 1999 in 2020, and after `trend` more years of the change of the 1990s."""
    members = example("lower_saxony_members_by_year")
    rates = membership_trend(members.div(members.sum(axis=1), axis=0), 1999 + trend)
    return rates.loc[1999:].rename(lambda year: year + FIRST - 1999, level="year")


def _draw(left: Axes, right: Axes, name: str, migration: bool, fertility: int, trend: int) -> str:
    future = _projection(load_country(name), fertility / 100, migration)
    homes = count_households(future, _membership(trend), YEARS)
    counts = {
        "people": future.population.loc[FIRST:].sum(axis=1).groupby("year").sum(),
        "labour force": labour_force(future, example("illustrative_participation_rates"), YEARS),
        "households": homes.loc["all"],
    }
    change = {}
    styles = zip(counts.items(), (INK, OTHERS[2], FORECAST), ("--", ":", "-"), strict=True)
    for (label, count), colour, dashes in styles:
        index = 100 * count / count[FIRST]
        left.plot(index, dashes, color=colour, linewidth=2, label=label)
        change[label] = index[LAST] - 100
    left.legend(frameon=False)
    finish(
        left, f"Households {change['households']:+.0f}% (illustrative rates)", "year", "2020 = 100"
    )

    shares = 100 * homes.drop("all", level="size").unstack("size").div(homes.loc["all"], axis=0)
    places = np.arange(shares.shape[1])
    for year, shift, colour in ((FIRST, -0.2, MUTED), (LAST, 0.2, FORECAST)):
        right.bar(places + shift, shares.loc[year], 0.4, color=colour, label=str(year))
    right.set_xticks(places, shares.columns)
    right.legend(frameon=False)
    alone = f"{shares.loc[LAST, '1']:.0f}% have one member in {LAST}"
    finish(right, alone, "People in the household", "Share of households (%)")
    changes = ", ".join(f"{label} {value:+.1f}%" for label, value in change.items())
    return (
        f"{name}, {FIRST} to {LAST}: {changes}. The participation rates are illustrative, and the "
        "membership rates are Lower Saxony's of 1999, whatever the country."
    )
