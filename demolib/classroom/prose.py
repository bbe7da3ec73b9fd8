"""Markdown as HTML that needs no script and no network: with line breaks, formulas and pictures."""

import re
from html import escape, unescape
from typing import Any
from xml.etree.ElementTree import Element

import mistune
from latex2mathml.converter import convert_to_element

PICTURE = re.compile(r"!\[[^]]*\]\(data:image/[^)]*\)")
# By Pandoc's rule, a formula has no space just inside its dollars, and no digit after them.
_MERE_DOLLAR = r"\$(?!\$|(?!\s)(?:[^$\\\n]|\\.)+(?<!\s)\$(?!\d))"
_LAYOUT = {"display", "mathvariant", "accent", "stretchy", "width", "linethickness", "columnalign"}


def as_html(text: str) -> str:
    """For what a student or a marker has typed. HTML in it stays text."""
    return str(_PLAIN(text))


def cell_as_html(text: str) -> str:
    """For the cells of the Formgrader, in which only the lecturer's HTML is left."""
    return str(_WITH_HTML(text))


def _formula(tex: str, display: str = "inline") -> str:
    try:
        return _written(convert_to_element(tex, display=display))
    except Exception:  # the converter has many kinds of error for what is no formula
        return escape(f"${tex}$")


def _written(element: Element) -> str:
    """MathML with its text escaped, and without links or styles."""
    layout = "".join(f' {k}="{escape(v)}"' for k, v in element.attrib.items() if k in _LAYOUT)
    inner = escape(unescape(element.text or "")) + "".join(map(_written, element))
    return f"<{element.tag}{layout}>{inner}</{element.tag}>"


def _mere_dollar(_parser: Any, found: re.Match[str], state: Any) -> int:
    state.append_token({"type": "text", "raw": "$"})
    return found.end()


def _reader(escaping: bool) -> Any:
    class Renderer(mistune.HTMLRenderer):
        def inline_math(self, text: str) -> str:
            return _formula(text)

        def block_math(self, text: str) -> str:
            return _formula(text, "block")

    renderer = Renderer(escape=escaping)
    read = mistune.create_markdown(hard_wrap=escaping, renderer=renderer, plugins=["math", "table"])
    read.inline.register("mere_dollar", _MERE_DOLLAR, _mere_dollar, before="inline_math")
    return read


_PLAIN, _WITH_HTML = _reader(escaping=True), _reader(escaping=False)
