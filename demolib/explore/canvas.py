"""Turning one figure into a picture again and again, quickly.

A third of Matplotlib's time goes into setting text, and most of the text is the same each time.
"""

import io
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from PIL import Image

MARGIN = 20  # pixels around a text's baseline box, for accents and descenders


class Canvas(FigureCanvasAgg):
    """A canvas that keeps its renderer, and with it the sizes of the texts it has measured."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self.own_renderer = _Renderer(*self.get_width_height(), figure.dpi)

    def get_renderer(self, *_: Any) -> RendererAgg:
        return self.own_renderer

    def png(self) -> bytes:
        """Draw the figure."""
        self.draw()
        picture = Image.fromarray(np.asarray(self.buffer_rgba())).convert("RGB")
        picture.save(file := io.BytesIO(), "png", compress_level=1)
        return file.getvalue()


class _Renderer(RendererAgg):
    def draw_text(  # type: ignore[override]
        self, gc: Any, x: float, y: float, s: str, prop: FontProperties, angle: float, **more: Any
    ) -> None:
        if more.get("ismath") or angle not in (0, 90):
            return super().draw_text(gc, x, y, s, prop, angle, **more)
        stamp = _stamp(s, prop.copy(), tuple(gc.get_rgb()), self.dpi, upright=bool(angle))
        self.draw_image(gc, round(x) - MARGIN, round(self.height - y) - MARGIN, stamp)


@lru_cache(2000)
def _stamp(
    text: str, font: FontProperties, colour: tuple[float, ...], dpi: float, upright: bool
) -> np.ndarray:
    """The text as an image with a clear background, with its rows from the bottom up."""
    width = RendererAgg(1, 1, dpi).get_text_width_height_descent(text, font, False)[0]
    renderer = RendererAgg(int(width) + 2 * MARGIN, 2 * MARGIN, dpi)
    pen = renderer.new_gc()
    pen.set_foreground(colour)  # type: ignore[arg-type]
    renderer.draw_text(pen, MARGIN, MARGIN, text, font, 0)
    return np.rot90(np.asarray(renderer.buffer_rgba()), upright)[::-1].copy()
