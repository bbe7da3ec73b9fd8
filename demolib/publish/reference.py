"""The pages on which Sphinx lists the docstring of everything public."""

from importlib import import_module
from inspect import isclass, signature

TITLES = {
    "demolib": "Functions and classes",
    "demolib.plot": "Figures",
    "demolib.explore": "Widgets",
    "demolib.course": "Checks and hints",
}


def pages() -> dict[str, str]:
    """reStructuredText, by file name."""
    return {f"api/{name.rpartition('.')[2]}.rst": _page(name) for name in TITLES}


def _page(name: str) -> str:
    module, title = import_module(name), TITLES[name]
    blocks = [f"{title}\n{'=' * len(title)}", f".. automodule:: {name}"]
    for public in sorted(module.__all__, key=str.lower):
        if isclass(thing := getattr(module, public)):
            # A class with private arguments is made by the library, so they are not shown.
            private = any(argument[0] == "_" for argument in signature(thing).parameters)
            blocks.append(f".. autoclass:: {public}{'()' if private else ''}\n   :members:")
        else:
            blocks.append(f".. autofunction:: {public}")
    return "\n\n".join(blocks) + "\n"
