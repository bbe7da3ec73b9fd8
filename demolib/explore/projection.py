"""Lesson 10's widget: a projection from three assumptions, beside a baseline."""

from functools import cache, lru_cache

import ipywidgets as widgets
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from demolib.core.ages import SEXES
from demolib.core.arguments import checked
from demolib.data.examples import example
from demolib.demography import Demography
from demolib.explore.live import country_control, live_figure, load_country
from demolib.measures.fertility import tfr as total_fertility
from demolib.measures.life_table import life_expectancy
from demolib.measures.structure import old_age_ratio
from demolib.plot.pyramids import pyramid
from demolib.plot.style import FORECAST, INK, finish
from demolib.projection.assumptions import fertility_path, migration_path, mortality_path
from demolib.projection.cohort_component import project

START, NEW_TFR_BY, END = 2020, 2040, 2070


@checked
def projection(country: str = "Germany") -> widgets.VBox:
    """Set fertility, life expectancy and migration; see the pyramid, the total and the ageing.

    The baseline keeps the birth and death rates of 2020 and has no migration.
    """
    return live_figure(
        _draw,
        name=country_control(country),
        tfr=widgets.FloatSlider(2.1, min=0.8, max=7, step=0.05, description=f"TFR by {NEW_TFR_BY}"),
        gain=widgets.IntSlider(0, 0, 15, description="Years of life gained"),
        migrants=widgets.FloatSlider(
            0, min=-1, max=12, step=0.5, readout_format=".1f", description="Migrants per 1,000"
        ),
    )


@cache
def _immigrant_ages() -> pd.DataFrame:
    return example("illustrative_immigrants")


@lru_cache(maxsize=32)
def _mortality(name: str, gain: int) -> pd.DataFrame:
    rates = load_country(name).mortality.loc[START]
    e0 = {sex: life_expectancy(rates[sex], sex=sex) + gain for sex in SEXES}
    return mortality_path(rates, START, END, e0=e0)


def _results(future: Demography) -> tuple[pd.DataFrame, pd.Series, pd.Series]:
    """The last pyramid, and the total and the old-age ratio by year."""
    people = future.population.loc[START:]
    both = people["female"] + people["male"]
    return people.loc[END], both.groupby("year").sum(), old_age_ratio(both)


@lru_cache(maxsize=8)
def _baseline(name: str) -> tuple[pd.DataFrame, pd.Series, pd.Series]:
    place = load_country(name)  # not until(START): the sex ratio at birth must be the scenario's
    rates = {
        "mortality": place.mortality.loc[START],
        "fertility": place.fertility.loc[START, "female"],
    }
    return _results(project(place, END, start=START, migration=0, **rates))


def _draw(left: Axes, right: Axes, name: str, tfr: float, gain: int, migrants: float) -> str:
    place = load_country(name)
    rates = place.fertility.loc[START, "female"]
    old_people, old_total, old_ratio = _baseline(name)
    net = migrants / 1000 * old_total[START]
    people, total, ratio = _results(
        project(
            place,
            END,
            start=START,
            mortality=_mortality(name, gain),
            fertility=fertility_path(rates, START, END, tfr=tfr, by=NEW_TFR_BY),
            migration=migration_path(net, START, END, arriving=_immigrant_ages()),
        )
    )

    title = f"{END}, with the baseline as an outline"
    pyramid(people, compare=("baseline", old_people), title=title, ax=left)
    left.legend().remove()  # it would cover the old
    unit, word = (1e6, "million") if old_total[START] > 1e6 else (1e3, "thousand")
    right.set_axis_off()
    upper, lower = (right.inset_axes((0, bottom, 1, 0.41)) for bottom in (0.59, 0))
    for ax, own, baseline in ((upper, total / unit, old_total / unit), (lower, ratio, old_ratio)):
        ax.plot(own.index, own.to_numpy(), color=FORECAST, linewidth=2, label="your scenario")
        ax.plot(baseline.index, baseline.to_numpy(), "--", color=INK, linewidth=1, label="baseline")
        ax.set(xlim=(START, END + 2), ylim=(0, 1.1 * max(own.max(), baseline.max())))
        ax.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 2.5, 5, 10]))
    finish(upper, f"{total[END] / unit:,.1f} {word} people in {END}", None, f"{word.title()}s")
    upper.set_xticks([])
    finish(lower, f"The old-age ratio reaches {ratio[END]:.0f}", "year", "65+ per 100\naged 20–64")
    upper.legend(frameon=False, loc="lower right", ncols=2, fontsize=9, borderpad=0)
    return (
        f"{name}, {END}: {total[END] / unit:,.1f} {word} people and an old-age ratio of "
        f"{ratio[END]:.1f}, with net migration of {net:,.0f} a year (illustrative ages). The "
        f"baseline keeps the death rates of {START} and its TFR of {total_fertility(rates):.2f}, "
        f"without migration: {old_total[END] / unit:,.1f} {word} and {old_ratio[END]:.1f}."
    )
