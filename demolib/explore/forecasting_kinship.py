"""Lesson 16's widget: the kin forecast for any country, relative and age."""

from functools import lru_cache

import ipywidgets as widgets
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.explore.live import country_control, live_figure, load_country, sex_control
from demolib.kin import kinship
from demolib.kin.table import KIN
from demolib.plot import fan
from demolib.plot.style import INK, MUTED
from demolib.stochastic.forecast import forecast
from demolib.stochastic.paths import Forecast

FIRST, TODAY, UNTIL = 1990, 2020, 2070
PATHS = 200
QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


@checked
def kin_forecast(country: str = "Germany") -> widgets.VBox:
    """Fan charts of living kin to 2070: over the years at one age, and over the ages in 2070.

    A new country or relative takes about a second, for 200 paths. Age and sex change at once.
    """
    relatives = [(name.replace("_", " "), name) for name in KIN]
    return live_figure(
        _draw,
        name=country_control(country),
        kin=widgets.Dropdown(options=relatives, value="grandchildren", description="Relative"),
        sex=sex_control("Relatives of"),
        age=widgets.IntSlider(70, 0, 100, description="At age"),
    )


@lru_cache(maxsize=2)
def _runs(name: str) -> Forecast:
    return forecast(load_country(name), UNTIL, paths=PATHS, seed=1)


@lru_cache(maxsize=32)
def _table(name: str, kin: str) -> pd.DataFrame:
    years = range(FIRST, UNTIL + 1)
    return kinship.kin_forecast(_runs(name), kin, years, quantiles=QUANTILES).loc[kin]


def _draw(left: Axes, right: Axes, name: str, kin: str, sex: str, age: int) -> str:
    table = _table(name, kin).loc[sex]
    at_age, relative = table.xs(age, level="age"), kin.replace("_", " ")
    single = all(link.step == "up" and len(link.sexes) == 1 for link in KIN[kin])
    unit = "Chance of being alive" if single else "Expected number alive"
    today, (low, _, median, _, high) = at_age.loc[TODAY, 0.5], at_age.loc[UNTIL]

    fan(at_age, title=f"At age {age}: from {today:.2f} to about {median:.2f}", ylabel=unit, ax=left)
    left.axvline(TODAY, color=MUTED, linewidth=0.8)
    fan(table.loc[UNTIL], title=f"All ages in {UNTIL}, and in {TODAY} (dashed)", ax=right)
    right.plot(table.loc[TODAY][0.5], "--", color=INK, linewidth=1.2)
    right.axvline(age, color=MUTED, linewidth=0.8)
    for ax in (left, right):
        ax.set_ylim(0, 1.05 * table[0.95].max())
    return (
        f"{name}, {relative} of {'women' if sex == 'female' else 'men'} aged {age}. {unit}: "
        f"{today:.2f} in {TODAY}; in {UNTIL} the median of {PATHS} simulated paths is "
        f"{median:.2f}, and 90% lie between {low:.2f} and {high:.2f}. Based on "
        "interpolated UN estimates; fathers' ages come from a model."
    )
