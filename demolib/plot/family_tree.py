"""The family diagram: ego in the middle, and a box for each kind of relative."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Rectangle

from demolib.core.arguments import checked, whole_number
from demolib.kin.table import route_to
from demolib.plot.style import FORECAST, INK, MUTED, OTHERS, new_axes, set_title

Place = tuple[int, int]

# The steps that lead to a relative, and the column and generation of the box.
PLACES: dict[tuple[str, ...], Place] = {
    ("up", "up", "up"): (0, 3),
    ("up", "up"): (0, 2),
    ("up",): (0, 1),
    ("down",): (0, -1),
    ("down", "down"): (0, -2),
    ("down", "down", "down"): (0, -3),
    ("side",): (-1, 0),
    ("older",): (-1, 0),
    ("younger",): (-1, 0),
    ("side", "down"): (-1, -1),
    ("up", "side"): (1, 1),
    ("up", "side", "down"): (1, 0),
}
ANCESTORS, DESCENDANTS, SIBLINGS_LINE, AUNTS_LINE = OTHERS[2], FORECAST, OTHERS[3], OTHERS[4]
WIDTH, HEIGHT = 0.9, 0.76


@checked
def family(
    counts: pd.Series,
    *,
    title: str = "Expected living relatives",
    ego: str = "Ego",
    decimals: int = 2,
    ax: Axes | None = None,
) -> Axes:
    """A family tree with a number in each box. The larger the number, the darker the box.

    Parameters
    ----------
    counts
        Numbers by the names of `kinship`, from great-grandparents to great-grandchildren, with
        siblings, nieces and nephews, aunts and uncles, and cousins. Each box takes one name, such
        as `children` or `daughters`. Relatives that are left out get no box.
    ego
        The text in the middle.

    Examples
    --------
    >>> ax = family(pd.Series({"parents": 1.9, "siblings": 1.2, "children": 0.8}), ego="Age 30")
    """
    boxes = _boxes(counts)
    ax = new_axes(ax, (6.5, 4.6))
    links = {link for place in boxes for link in _links(place)}
    elbows = [(parent, (child[0], parent[1]), child) for parent, child in sorted(links)]
    ax.add_collection(LineCollection(elbows, colors=MUTED, linewidths=1, zorder=1), autolim=False)
    largest = max(count for _, count in boxes.values()) or 1
    for (x, y), (name, count) in boxes.items():
        colour = {-1: SIBLINGS_LINE, 1: AUNTS_LINE}.get(x, ANCESTORS if y > 0 else DESCENDANTS)
        fill = 1 - 0.5 * count / largest * (1 - np.array(to_rgb(colour)))
        label = name.replace("great_", "great-").replace("_", " ")
        _box(ax, (x, y), tuple(fill), colour)
        ax.text(x, y + 0.17, label, ha="center", va="center", fontsize=9, color=INK)
        number = f"{count:,.{whole_number(decimals, 'decimals', least=0)}f}"
        ax.text(x, y - 0.19, number, ha="center", va="center", weight="bold", color=INK)
    _box(ax, (0, 0), INK, INK)
    ax.text(0, 0, ego, ha="center", va="center", weight="bold", color="white", parse_math=False)
    generations = [0, *(y for link in links for _, y in link)]
    ax.set(xlim=(-1.5, 1.5), ylim=(min(generations) - 0.5, max(generations) + 0.5))
    set_title(ax, title)
    ax.set_axis_off()
    return ax


def _box(ax: Axes, place: Place, fill: str | tuple[float, ...], edge: str) -> None:
    corner = (place[0] - WIDTH / 2, place[1] - HEIGHT / 2)
    ax.add_artist(Rectangle(corner, WIDTH, HEIGHT, facecolor=fill, edgecolor=edge, zorder=2))


def _links(place: Place) -> list[tuple[Place, Place]]:
    """The (parent, child) pairs on the way from a box to ego."""
    x, y = place
    if x == 0:
        return [((0, g + 1), (0, g)) for g in range(min(y, 0), max(y, 0))]
    parent = (0 if place in ((-1, 0), (1, 1)) else x, y + 1)
    return [(parent, place), *_links(parent)]


def _boxes(counts: pd.Series) -> dict[Place, tuple[str, float]]:
    if isinstance(counts, Mapping):
        counts = pd.Series(counts)
    if isinstance(counts, pd.Series) and "kin" in counts.index.names:
        counts = counts.set_axis(counts.index.get_level_values("kin"))
    if not isinstance(counts, pd.Series) or counts.empty or counts.index.has_duplicates:
        raise ValueError(
            "counts must be a Series with one number for each relative. Pick one column, sex, year "
            "and age, as in table['living'].loc[:, 'female', 2020, 30]."
        )
    boxes: dict[Place, tuple[str, float]] = {}
    for name, count in zip(counts.index, pd.to_numeric(counts, errors="coerce"), strict=True):
        place = PLACES.get(tuple(link.step for link in route_to(name)))
        if place is None:
            raise ValueError(f"The diagram has no box for {name!r}. Leave it out.")
        if place in boxes:
            raise ValueError(
                f"{boxes[place][0]!r} and {name!r} belong in the same box. Keep one name for each "
                "kind of relative, such as 'parents', 'siblings' and 'children'."
            )
        if pd.isna(count) or not 0 <= count < np.inf:
            raise ValueError(f"{name!r} must be a number, 0 or more, not {counts[name]}.")
        boxes[place] = name, float(count)
    return boxes
