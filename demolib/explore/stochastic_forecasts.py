"""Lesson 12's widget: an AR(1) series whose shocks last or fade, and how its interval widens."""

import ipywidgets as widgets
from matplotlib.axes import Axes

from demolib.explore.live import live_figure
from demolib.plot.style import FORECAST, INK, MUTED, finish
from demolib.stochastic.time_series import TimeSeriesModel

YEARS, PATHS, SEED = 50, 20, 1
LARGEST_SIGMA = 2.0


def shocks() -> widgets.VBox:
    """A made-up series that keeps the share theta of its gap to the mean. At 1 it is a random walk.

    The random draws and the axes stay the same, so that all that moves is due to the sliders.
    """
    return live_figure(
        _draw,
        theta=widgets.FloatSlider(0.7, min=0, max=1, step=0.05, description="Share kept, θ"),
        sigma=widgets.FloatSlider(
            1.5, min=0.5, max=LARGEST_SIGMA, step=0.25, description="Size of shocks, σ"
        ),
    )


def _draw(left: Axes, right: Axes, theta: float, sigma: float) -> str:
    model = TimeSeriesModel(year=0, last=0, theta=theta, sigma=sigma)
    years = range(YEARS + 1)
    paths = model.simulate(YEARS, paths=PATHS, seed=SEED).reindex(years, fill_value=0)
    high = model.quantiles(YEARS, [0.95])[0.95].reindex(years, fill_value=0)
    width = 2 * high
    walk = [width[1] * h**0.5 for h in years]

    left.fill_between(years, -high, high, color=FORECAST, alpha=0.2, linewidth=0)
    left.plot(paths, color=FORECAST, linewidth=0.7, alpha=0.55)
    left.plot(paths[0], color=INK, linewidth=1.8)
    left.set(xlim=(0, YEARS), ylim=(-17 * LARGEST_SIGMA, 17 * LARGEST_SIGMA))
    title = "Shocks last for ever" if theta == 1 else f"A year on, {theta:.0%} of a shock is left"
    finish(left, title, "Years ahead", "Made-up series, starting at 0")

    right.plot(years, width, color=FORECAST, linewidth=3, label="this series")
    right.plot(years, walk, color=MUTED, linestyle="--", label="random walk with the same σ")
    right.set(xlim=(0, YEARS), ylim=(0, 26 * LARGEST_SIGMA))
    right.legend(frameon=False, loc="upper left")
    title = "The interval never stops widening" if theta == 1 else "The interval levels off"
    finish(right, title, "Years ahead", "Width of the 90% interval")
    return (
        f"The shaded 90% interval is {width[1]:.1f} wide after 1 year, {width[10]:.1f} after 10 "
        f"and {width[40]:.1f} after 40. Of a shock, {theta**10:.0%} is left after 10 years. "
        f"One of the {PATHS} simulated paths is black, so that you can follow it."
    )
