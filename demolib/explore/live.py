"""A figure that follows its controls."""

import html
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, ScalarFormatter
from traitlets import Unicode

from demolib.data.countries import countries, country
from demolib.explore.canvas import Canvas
from demolib.plot.alternative_text import describe

REVIVE = (
    'If you see "model not found" above, or the controls do nothing, choose '
    "Kernel → Restart Kernel and Run All Cells. That is needed each time you reopen a notebook."
)
# The same object each time, so that a widget can cache what it works out from it.
load_country = lru_cache(maxsize=8)(country)


class Picture(widgets.Image):
    """An image whose tooltip serves as alternative text, since an Image widget has no alt."""

    # JupyterLab fails to show a widget that has a tooltip but no description.
    description = Unicode("").tag(sync=True)


class LiveFigure(widgets.VBox):
    """A widget with a note below it on how to revive it, which a reopened notebook needs."""

    def _ipython_display_(self) -> None:
        display(self._repr_mimebundle_(), raw=True)
        note = f'<p style="font-size:smaller; opacity:0.75">{REVIVE}</p>'
        display({"text/plain": REVIVE, "text/html": note}, raw=True)


def live_figure(draw: Callable[..., str], **controls: widgets.Widget) -> widgets.VBox:
    """Controls, a figure of two panels, and a sentence under it.

    `draw(left, right, **values)` fills the two Axes and returns the sentence. One figure is
    reused and sent as a picture, which is quicker than a new one and does not flicker.
    """
    figure = Figure(figsize=(9.5, 3.9), dpi=100)
    canvas, panels = Canvas(figure), figure.subplots(1, 2)
    figure.subplots_adjust(left=0.1, right=0.98, top=0.9, bottom=0.19, wspace=0.27)
    picture = Picture(format="png", layout={"max_width": "950px", "width": "100%"})
    caption = widgets.HTML()

    def say(text: str) -> None:
        caption.value = f'<p style="line-height:1.4; max-width:950px">{html.escape(text)}</p>'

    def redraw(_change: Any = None) -> None:
        for panel in panels:
            wipe(panel)
        try:
            sentence = draw(*panels, **{name: control.value for name, control in controls.items()})
        except Exception as error:
            say(f"This could not be drawn: {error}")  # Jupyter shows no traceback from here
            raise
        png = canvas.png()
        say(sentence)
        with picture.hold_sync():
            picture.value, picture.tooltip = png, describe(figure)

    for control in controls.values():
        control.style.description_width = "130px"
        control.layout.width = "420px"
        control.observe(redraw, "value")
    redraw()
    row = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    return LiveFigure([row, picture, caption])


def wipe(panel: Axes) -> None:
    """Empty a panel. Unlike `clear`, this keeps its ticks, which take longest to make."""
    drawn = (*panel.lines, *panel.patches, *panel.collections, *panel.texts, *panel.images)
    for artist in filter(None, (*drawn, *panel.child_axes, panel.get_legend())):
        artist.remove()
    panel.containers.clear()
    panel.set(xscale="linear", yscale="linear", xmargin=0.05, ymargin=0.05, prop_cycle=None)
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_locator(AutoLocator())
        axis.set_major_formatter(ScalarFormatter())
    panel.set(xlim=(0, 1), ylim=(0, 1), autoscale_on=True)
    panel.relim()


def country_control(name: str) -> widgets.Dropdown:
    """A list of all bundled countries, set to `name`."""
    names = list(countries().index)
    return widgets.Dropdown(options=names, value=load_country(name).name, description="Country")


def sex_control(description: str) -> widgets.Dropdown:
    """A choice between women and men."""
    return widgets.Dropdown(options=[("women", "female"), ("men", "male")], description=description)
