"""Lesson 08b's widget: choose a model life table's level and tilt, and compare a country."""

from functools import lru_cache

import ipywidgets as widgets
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from demolib.core.arguments import checked
from demolib.data.model_tables import model_life_table as make_model
from demolib.explore.live import country_control, live_figure, load_country, sex_control
from demolib.measures.life_table import life_table
from demolib.measures.two_tables import brass
from demolib.plot.style import INK, colours, finish


@checked
def model_life_table(country: str = "Russia") -> widgets.VBox:
    """A country's death rates against the model's, for a life expectancy and Brass's beta.

    It starts with the men of 2020, and the model nearest to their life expectancy.
    """
    names, sex = country_control(country), sex_control("Sex")
    sex.value = "male"
    start = round(_real(names.value, 2020, "male").loc[0, "ex"])
    return live_figure(
        _draw,
        name=names,
        sex=sex,
        year=widgets.IntSlider(2020, 1950, 2020, 10, description="Year"),
        e0=widgets.IntSlider(start, 30, 90, description="Model's e0 (years)"),
        beta=widgets.FloatSlider(1, min=0.6, max=1.6, step=0.05, description="Tilt (beta)"),
    )


@lru_cache(maxsize=64)
def _real(name: str, year: int, sex: str) -> pd.DataFrame:
    return life_table(load_country(name).mortality.loc[year, sex], sex=sex)


@lru_cache(maxsize=512)
def _model(e0: int, sex: str, beta: float) -> pd.DataFrame:
    """The family's table, tilted by `beta`, with the alpha that brings it back to `e0`."""
    if beta == 1:
        return make_model(e0, sex, single_ages=True)
    return make_model(e0, standard=brass(_model(e0, sex, 1), 0, beta))


def _dying(table: pd.DataFrame, start: int, end: int) -> float:
    """Of 1,000 alive at `start`, those who die before `end`."""
    return 1000 * (1 - table.loc[end, "lx"] / table.loc[start, "lx"])


def _draw(left: Axes, right: Axes, name: str, sex: str, year: int, e0: int, beta: float) -> str:
    real, model = _real(name, year, sex), _model(e0, sex, round(beta, 2))
    rates, typical = real.loc[:99, "mx"], model.loc[:99, "mx"]
    ratio = rates / typical
    (colour,) = colours([sex])
    left.plot(1000 * rates, color=colour, linewidth=2, label="country (UN estimate)")
    left.plot(1000 * typical, "--", color=INK, linewidth=1.2, label="model")
    left.legend(frameon=False, loc="lower right")
    right.plot(ratio, color=colour, linewidth=2)
    right.fill_between(ratio.index, 1, ratio, color=colour, alpha=0.2, linewidth=0)
    right.axhline(1, linestyle="--", color=INK, linewidth=1.2)
    for ax in (left, right):
        ax.set(yscale="log", xlim=(-1, 100))
        ax.yaxis.set_minor_locator(NullLocator())
    # The axes stay put unless a curve would leave them, so that it is the curves that move.
    left.set_ylim(min(0.02, 800 * min(rates.min(), typical.min())), 1500)
    reach = max(5.5, 1.2 * ratio.max(), 1.2 / ratio.min())
    if reach < 30:
        right.set_yticks([0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20])
    right.set_ylim(1 / reach, reach)
    real_e0 = real.loc[0, "ex"]
    finish(left, f"e0: country {real_e0:.1f}, model {e0}", "age", "Deaths per 1,000 (log scale)")
    finish(right, "Above 1, the country is deadlier", "age", "Country's rate / model's rate")
    return (
        f"{name}, {'women' if sex == 'female' else 'men'}, {year}: life expectancy is "
        f"{real_e0:.1f} years. Of 1,000 newborn, {_dying(real, 0, 5):.0f} die before 5 "
        f"(model: {_dying(model, 0, 5):.0f}). Of 1,000 aged 15, {_dying(real, 15, 60):.0f} die "
        f"before 60 (model: {_dying(model, 15, 60):.0f}). UN estimates, with single ages "
        "interpolated from age groups."
    )
