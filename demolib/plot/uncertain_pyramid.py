"""The population pyramid of a stochastic forecast."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from demolib.core.ages import SEXES
from demolib.core.arguments import checked, whole_number
from demolib.plot.pyramids import name_sides, scale_to
from demolib.plot.style import FEMALE, MALE, MUTED, finish, new_axes
from demolib.plot.uncertainty import write_key
from demolib.stochastic.paths import Forecast, rates_and_population, read_quantiles

OPEN_WIDTH = 5  # years, as in `pyramid`


@checked
def fan_pyramid(
    runs: Forecast,
    year: int,
    *,
    quantiles: Sequence[float] = (0.05, 0.25, 0.5, 0.75, 0.95),
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """The pyramid on 1 January of a year to come: the median, and bands around it.

    The quantiles are taken for each age and sex on its own, so no edge of a band is the pyramid
    of one path. A dotted line marks off those who are born during the forecast. The open group
    is spread over five years.

    Parameters
    ----------
    runs
        The result of `forecast`.
    quantiles
        Pairs that bound the bands, and 0.5 for the line.

    References
    ----------
    Lipps and Betz (2003), figure 36.

    Examples
    --------
    >>> import demolib as dl
    >>> from matplotlib.figure import Figure
    >>> runs = dl.forecast(dl.country("Germany"), 2050, paths=20, seed=1)
    >>> fan_pyramid(runs, 2050, ax=Figure().subplots()).get_xlabel()
    'Thousands per year of age'
    """
    if not isinstance(runs, Forecast):
        raise ValueError(
            "fan_pyramid needs the result of dl.forecast. For one population, use dl.plot.pyramid."
        )
    if whole_number(year, "year", least=0) not in runs.years:
        raise ValueError(
            f"This forecast runs from {runs.years[0]} to {runs.years[-1]}, so it has no {year}."
        )
    levels = sorted(set(read_quantiles(quantiles)))
    lows, highs = [q for q in levels if q < 0.5], [q for q in levels[::-1] if q > 0.5]
    if len(lows) != len(highs):
        raise ValueError(f"A fan needs as many quantiles below 0.5 as above it, not {levels}.")

    ahead = year - runs.years[0]
    people = rates_and_population(runs)[2][:, ahead]  # [path, sex, age]
    edges = np.append(runs.history.ages, runs.history.ages[-1] + OPEN_WIDTH)
    bars = dict(zip(levels, np.quantile(people / np.diff(edges), levels, axis=0), strict=True))

    ax = new_axes(ax, (6.5, 5.0))
    for sex, side, colour in (("female", 1, FEMALE), ("male", -1, MALE)):
        bar = {level: side * values[SEXES.index(sex)] for level, values in bars.items()}
        for low, high in zip(lows, highs, strict=True):
            ax.stairs(
                bar[high], edges, baseline=bar[low], orientation="horizontal",
                fill=True, color=colour, alpha=0.25, linewidth=0,
            )  # fmt: skip
        if 0.5 in bar:
            ax.stairs(
                bar[0.5], edges, baseline=None, orientation="horizontal", color=colour, lw=1.5
            )
    notes = []
    if 0 < ahead < edges[-2]:
        ax.axhline(ahead, color=MUTED, linestyle=":", linewidth=1)
        notes.append(f"below the dots: born after {runs.years[0] - 1}")
    name_sides(ax)
    bands = [high - low for low, high in zip(lows, highs, strict=True)]
    write_key(ax, 0.5 in bars, bands, *notes)
    ax.set_ylim(edges[0], edges[-1])
    finish(ax, title, None, "Age (years)")
    return scale_to(ax, bars[levels[-1]].max(), percent=False)
