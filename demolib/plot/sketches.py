"""An empty figure to draw on."""

from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.plot.style import SIZE, finish, new_axes


@checked
def sketch(
    *,
    title: str = "",
    xlabel: str = "",
    ylabel: str = "",
    size: tuple[float, float] = SIZE,
    ax: Axes | None = None,
) -> Axes:
    """Empty Axes in the style of the course, to draw on with Matplotlib.

    Parameters
    ----------
    size
        Width and height of a new figure, in inches.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> sketch(xlabel="age", ax=Figure().subplots()).get_xlabel()
    'Age (years)'
    """
    return finish(new_axes(ax, size), title, xlabel, ylabel)
