"""Figures that a screen reader can read out."""

import base64
import html
import io

from matplotlib.axes import Axes
from matplotlib.figure import Figure

MOST_WORDS = 30  # of those written into a figure


def describe(figure: Figure) -> str:
    """Alternative text: each panel's title, its axes, and the names and numbers written in it."""
    return " ".join(filter(None, [figure.get_suptitle(), *map(_describe_panel, figure.axes)]))


def _describe_panel(ax: Axes) -> str:
    title = ax.get_title("left") or ax.get_title()
    axes = " against ".join(filter(None, (ax.get_ylabel(), ax.get_xlabel())))
    legend = ax.get_legend()
    written = [text.get_text() for text in (*(legend.get_texts() if legend else ()), *ax.texts)]
    labels = ", ".join(filter(None, written[:MOST_WORDS]))
    parts = (title, axes, labels and f"Labels: {labels}")
    return " ".join(" ".join(f"{part.rstrip('.')}." for part in parts if part).split())


class DescribedFigure(Figure):
    """A figure that a notebook shows with alternative text, for screen readers."""

    def _ipython_display_(self) -> None:
        from IPython.display import display

        self.savefig(png := io.BytesIO(), format="png", bbox_inches="tight")
        picture, text = base64.b64encode(png.getvalue()).decode(), describe(self)
        tag = f'<img alt="{html.escape(text)}" src="data:image/png;base64,{picture}">'
        display({"text/html": tag, "image/png": picture, "text/plain": "<Figure>"}, raw=True)
