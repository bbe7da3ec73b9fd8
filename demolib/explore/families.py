"""Lesson 17's widget: the distribution of kin, and how far it depends on the parities."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import ipywidgets as widgets
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from demolib.core.arguments import checked
from demolib.explore.live import country_control, live_figure, load_country
from demolib.kin.distribution import kin_distribution, kinless
from demolib.plot.style import FEMALE, INK, finish

KIN = ("children", "grandchildren", "siblings")
AGES = range(0, 91, 2)
# The lesson's made-up towns: women by their final number of children.
TOWNS = {
    "Alike": {0: 0.05, 1: 0.20, 2: 0.65, 3: 0.10},
    "Apart": {0: 0.30, 1: 0.10, 2: 0.25, 3: 0.20, 4: 0.15},
}
PARITIES = {
    "assumed": "assumed parities",
    "independent": "independent births",
    "Alike": "the parities of Alike",
    "Apart": "the parities of Apart",
}


@checked
def families(country: str = "South Korea") -> widgets.VBox:
    """Women by their number of living relatives, and those with none, under various parities."""
    return live_figure(
        _draw,
        name=country_control(country),
        kin=widgets.Dropdown(options=KIN, description="Relative"),
        parity=widgets.Dropdown(options=list(PARITIES), description="Parities"),
        year=widgets.IntSlider(2050, 2020, 2100, 10, description="Year"),
        age=widgets.IntSlider(70, AGES[0], AGES[-1], AGES.step, description="Her age"),
    )


@contextmanager
def _any_mean() -> Iterator[None]:
    """The towns' mean is seldom the country's. The caption says which of the two counts."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "parity has .* children per woman")
        yield


@lru_cache(maxsize=256)
def _shares(name: str, kin: str, parity: str, year: int, age: int) -> pd.Series:
    """Women of one age by their number of relatives."""
    with _any_mean():
        table = kin_distribution(load_country(name), kin, year, age, TOWNS.get(parity, parity))
    return table.loc[kin, "female", year, age]


@lru_cache(maxsize=64)
def _none(name: str, kin: str, parity: str, year: int) -> pd.Series:
    """The share of women without such a relative, by age."""
    with _any_mean():
        shares = kinless(load_country(name), kin, year, AGES, TOWNS.get(parity, parity))
    return shares.loc["female", year]


def _draw(left: Axes, right: Axes, name: str, kin: str, parity: str, year: int, age: int) -> str:
    shares, none = _shares(name, kin, parity, year, age), _none(name, kin, parity, year)
    mean = float((shares.index * shares).sum())
    last = max(6, int((shares.cumsum() < 0.995).sum()))

    left.bar(shares.index[: last + 1], shares.iloc[: last + 1], color=FEMALE)
    left.axvline(mean, color=INK, linestyle=":", label="mean")
    left.legend(frameon=False, fontsize=9, loc="upper right")
    left.set(xlim=(-0.6, last + 0.6), ylim=(0, max(0.7 if last < 12 else 0, 1.1 * shares.max())))
    left.xaxis.set_major_locator(MaxNLocator(integer=True))

    right.plot(none, "o-", color=FEMALE, lw=2, markevery=[AGES.index(age)], label=PARITIES[parity])
    if parity != "assumed":
        assumed = _none(name, kin, "assumed", year)
        right.plot(assumed, "--", color=INK, linewidth=1.2, label=PARITIES["assumed"])
    right.legend(frameon=False, fontsize=9, loc="upper center", ncols=2, columnspacing=1)
    right.set(xlim=(-2, AGES[-1] + 2), ylim=(0, 1.18))
    finish(left, f"At {age}, the mean is {mean:.2f}", f"Living {kin}", "Share of women")
    finish(right, f"At {age}, {shares[0]:.0%} have none", f"Her age in {year}", "Share with none")

    made_up = " The town is made up, and the country's birth rates still set the mean of children."
    return (
        f"{name}, {year}, with {PARITIES[parity]}: women of {age} have {mean:.2f} living {kin} on "
        f"average. {shares[0]:.1%} have none, and the most common number is {shares.idxmax()}."
        f"{made_up * (parity in TOWNS)} None of these parities are data. UN rates, interpolated; "
        "projected after 2020, and held fixed before 1950, which matters for the siblings of "
        "those born before about 1965."
    )
