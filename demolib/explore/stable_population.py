"""Lesson 09b's widget: a pyramid that turns stable under fixed rates, and its momentum."""

from functools import lru_cache

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.ages import SEXES
from demolib.core.arguments import checked
from demolib.explore.live import country_control, live_figure, load_country
from demolib.measures.life_table import life_table
from demolib.measures.reproduction import nrr
from demolib.plot.pyramids import pyramid, scale_to
from demolib.plot.style import FORECAST, INK, finish
from demolib.projection.cohort_component import project
from demolib.projection.stable import StablePopulation, stable_population

YEARS = 200


@checked
def momentum(country: str = "India") -> widgets.VBox:
    """A country without migration, under one year's mortality and a fixed NRR."""
    return live_figure(
        _draw,
        name=country_control(country),
        later=widgets.IntSlider(0, 0, YEARS, 5, description="Years later"),
        start=widgets.IntSlider(2020, 1950, 2020, 10, description="Start in"),
        level=widgets.FloatSlider(1, min=0.5, max=1.5, step=0.05, description="Fix the NRR at"),
    )


@lru_cache(maxsize=8)
def _future(name: str, start: int, level: float) -> tuple[pd.DataFrame, StablePopulation]:
    place = load_country(name)
    people, mortality = place.population.loc[start], place.mortality.loc[start]
    tables = {sex: life_table(mortality[sex], sex=sex) for sex in SEXES}
    fertility = place.fertility.loc[start, "female"]
    fertility = fertility * level / nrr(fertility, tables["female"])
    # A bare table gets 105 boys per 100 girls, like the NRR, the stable population and the lesson.
    run = project(people, start + YEARS, start=start, mortality=mortality, fertility=fertility)
    return run.population.loc[start:], stable_population(fertility, tables)


def _draw(left: Axes, right: Axes, name: str, start: int, level: float, later: int) -> str:
    population, stable = _future(name, start, level)
    counts = population.to_numpy().reshape(YEARS + 1, -1)
    totals = counts.sum(axis=1)
    shares = counts / totals[:, None]
    apart = 100 * np.abs(shares[later] - stable.structure.to_numpy().ravel()).sum() / 2

    pyramid(
        population.loc[start + later],
        compare=("stable", pd.DataFrame(stable.structure)),
        percent=True,
        title=f"{start + later}: {apart:.1f}% away from the stable shape",
        ax=left,
    )
    scale_to(left, 100 * shares.max(), percent=True)  # fixed, so that it is the bars that move

    years = np.arange(YEARS + 1)
    size, steady = 100 * totals / totals[0], 100 * np.exp(stable.rate * years)
    right.plot(start + years, size, color=FORECAST, linewidth=2, label="from the real pyramid")
    right.plot(start + years, steady, "--", color=INK, linewidth=1.2, label="from the stable one")
    right.plot(start + later, size[later], "o", color=FORECAST, clip_on=False)
    right.set(xlim=(start, start + YEARS), ylim=(0, 1.3 * max(size.max(), steady.max())))
    right.legend(frameon=False, loc="upper left", fontsize=9)
    finish(right, f"100 people have become {size[later]:,.0f}", "year", f"Total ({start} = 100)")
    right.set_xticks(range(start, start + YEARS, 50))
    return (
        f"{name}, with the death rates of {start}, no migration and an NRR of {level:.2f}. Lotka's "
        f"r is {round(100 * stable.rate, 2) + 0:.2f}% a year. After {YEARS} years the total is "
        f"{size[-1] / steady[-1]:.2f} times what r alone would give. A thought experiment on UN "
        "estimates, with 105 boys born per 100 girls, not a forecast."
    )
