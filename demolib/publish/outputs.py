"""What a cell has shown: text, tables, figures, and a still picture for each widget."""

import base64
import hashlib
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from demolib.core.saving import write_whole
from demolib.explore.live import REVIVE

VIEW = "application/vnd.jupyter.widget-view+json"
STATE = "application/vnd.jupyter.widget-state+json"
MOVES = "This is a still picture. In Jupyter it moves with its controls."


def fenced(kind: str, text: str) -> str:
    """A Markdown block that nothing inside `text` can end."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{kind}\n{text}\n{fence}"


class Outputs:
    """Turns one notebook's outputs into Markdown. `up` leads from its page to the top of `site`."""

    def __init__(self, notebook: NotebookNode, site: Path, up: str) -> None:
        self.models = notebook.metadata.get("widgets", {}).get(STATE, {}).get("state", {})
        self.site, self.up = site, up

    def show(self, output: NotebookNode) -> str:
        data = output.get("data", {})
        if data.get("text/plain") == REVIVE:
            return ""
        if VIEW in data:
            html = self._still_picture(data[VIEW]["model_id"])
        elif "text/html" in data:
            html = re.sub(r"(?s)<style scoped>.*?</style>", "", data["text/html"])
        elif "image/png" in data:
            html = _image(data["image/png"], "The figure that the code above draws.")
        elif "text/markdown" in data:
            return str(data["text/markdown"])
        else:
            text = output.text if output.get("name") == "stdout" else data.get("text/plain", "")
            if not text.strip():
                return ""
            html = f"<pre>{escape(text.rstrip(), quote=False)}</pre>"
        html = re.sub(r'src="data:image/png;base64,([^"]+)"', self._to_file, html)
        return fenced("{raw} html", f'\n<div class="output">{html}</div>')

    def _to_file(self, found: re.Match[str]) -> str:
        png = base64.b64decode(found[1])
        name = f"_images/{hashlib.sha256(png).hexdigest()[:16]}.png"
        write_whole(self.site / name, png)
        return f'src="{self.up}{name}"'

    def _still_picture(self, model_id: str) -> str:
        settings, shown = [], []
        for model in self._widgets_inside(model_id):
            state = model["state"]
            if model["model_name"] == "ImageModel":
                alt = state.get("tooltip") or "The figure that the text below it describes."
                shown.append(_image(model["buffers"][0]["data"], alt))
            elif model["model_name"] == "HTMLModel":
                shown.append(state["value"])
            elif state.get("description") and state.keys() & {"value", "index"}:
                settings.append(f"{escape(state['description'])}: <b>{escape(_value(state))}</b>")
        return (
            f'<div class="still"><p class="settings">{" · ".join(settings)}</p>'
            f'{"".join(shown)}<p class="moves">{MOVES}</p></div>'
        )

    def _widgets_inside(self, model_id: str) -> Iterator[dict[str, Any]]:
        model = self.models[model_id.removeprefix("IPY_MODEL_")]
        if "children" not in model["state"]:
            yield model
        for child in model["state"].get("children", ()):
            yield from self._widgets_inside(child)


def _image(png: str, alt: str) -> str:
    return f'<img alt="{escape(alt)}" src="data:image/png;base64,{png}">'


def _value(control: dict[str, Any]) -> str:
    """The value of a control, as the widget shows it."""
    value = control.get("value", control.get("index"))

    def one(item: Any) -> str:
        if item is None:
            return "none"
        if "_options_labels" in control:
            return str(control["_options_labels"][item])
        if isinstance(item, bool):
            return "yes" if item else "no"
        try:
            return format(item, control.get("readout_format", ""))
        except ValueError:  # a format of the browser's that Python does not know
            return str(item)

    return " to ".join(map(one, value if isinstance(value, list | tuple) else [value]))
