"""Names that Python does not know, alone or after a dot."""

import ast
import builtins
import re
from numbers import Number
from types import ModuleType

import numpy as np
import pandas as pd

import demolib
from demolib.course.slips.place import Place
from demolib.course.slips.words import Advice, attributes_of, in_words, listed, nearest, pick_a_part

_IMPORTS = {
    "dl": "import demolib as dl",
    "np": "import numpy as np",
    "pd": "import pandas as pd",
    "math": "import math",
    "check": "from demolib.course import check, hint",
    "hint": "from demolib.course import check, hint",
}
# What Python has for the functions of an English or a German Excel, and for those of school.
_FUNCTIONS = {
    "sum summe": "column.sum(), or a + b + c",
    "average avg mean mittelwert": "column.mean(), or (a + b) / 2",
    "sumproduct summenprodukt": "(a * b).sum()",
    "sumif sumifs summewenn": "column.loc[column > 0].sum()",
    "countif zählenwenn": "(column > 0).sum()",
    "count anzahl": "len(column)",
    "product produkt": "column.prod(), or .cumprod() for a running product",
    "stdev stabw std": "column.std()",
    "median": "column.median()",
    "percentile quantil quantile": "column.quantile(0.05)",
    "max": "column.max()",
    "min": "column.min()",
    "abs": "abs(x)",
    "round runden": "round(x, 2)",
    "power potenz": "x ** 2",
    "sqrt wurzel": "np.sqrt(x)",
    "exp e": "np.exp(x) for e to the power of x",
    "ln log": "np.log(x) for the natural logarithm",
    "pi": "np.pi",
    "mod rest": "x % 5",
    "mmult": "a @ b",
    "vlookup sverweis index": "table.loc[row, column]",
    "if wenn": "a line such as if x > 0: with the steps indented under it",
    "and und or oder": "(a > 1) & (b > 2), with | for or",
}
_IN_PYTHON = {name: python for names, python in _FUNCTIONS.items() for name in names.split()}
_RUN_ABOVE = "Run → Run All Above Selected Cell"


def unknown_name(error: NameError, place: Place) -> Advice:
    """Explain a NameError: a typo, missing quotes, a name from Excel, or a cell not yet run."""
    name = error.name or place.text(place.node)
    cause = f"Python knows nothing called {name}."
    hers = [known for known in place.names if not known.startswith("_")]
    near = nearest(name, [*dir(builtins), *hers])
    nodes = list(ast.walk(place.tree))
    set_here = [n for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
    called = any(isinstance(node, ast.Call) and node.func is place.node for node in nodes)
    if name in _IMPORTS:
        return Advice(
            f"{cause} No cell that imports it has been run since the notebook was opened.",
            f"Add this line above: {_IMPORTS[name]}"
            if "dl" in place.names
            else f"Choose {_RUN_ABOVE}, or run: {_IMPORTS[name]}",
        )
    if name in (node.id for node in set_here):
        return Advice(
            f"{name} is used before it has a value.",
            f"Set it further up: {name} = 0 before a loop that adds to it. A name that is set "
            "inside a function exists only there.",
        )
    if name.lower() in _IN_PYTHON and (called or name in ("e", "pi")):
        return Advice(f"Python has no function {name}.", f"Write {_IN_PYTHON[name.lower()]}.")
    if name in demolib.__all__ and called:
        return Advice(f"{name} belongs to demolib.", f"Write dl.{name}.")
    if near and near.lower() == name.lower():
        return Advice(f"{cause} Capitals count.", f"Did you mean {near}?")
    if re.fullmatch(r"[A-Z]\d{1,3}", name):
        return Advice(
            f"{cause} It has no cell addresses.", "Use a name of your own, or .loc[row, column]."
        )
    if _is_label(name, place):
        return Advice(
            f"Without quotes, {name} is read as a name, and there is no such name.",
            f'If you mean the label, put it in quotes: "{name}". A column needs its table, too: '
            f'table["{name}"].',
        )
    if place.function:
        definition = (n for n in nodes if isinstance(n, ast.FunctionDef))
        given = [a.arg for n in definition if n.name == place.function for a in n.args.args]
        guess = f"Did you mean {near}? " if near else ""
        return Advice(
            cause,
            f"{guess}Inside {place.function}, use the names of its def line ({', '.join(given)}), "
            f"or give {name} a value first.",
        )
    run = f"Did you mean {near}? If not, run" if near else "Run"
    return Advice(
        cause,
        f"{run} the cell that makes it first ({_RUN_ABOVE}), or make it yourself. A sheet does not "
        "know the names of a lesson.",
    )


def _is_label(name: str, place: Place) -> bool:
    tables = [value for value in place.names.values() if isinstance(value, pd.DataFrame)]
    labels = {"female", "male", *demolib.countries().index, *demolib.examples().index}
    return name in labels or any(name in table.columns for table in tables)


def unknown_attribute(error: AttributeError, place: Place) -> Advice | None:
    """Explain an AttributeError: the name is misspelt, or belongs to another kind of value."""
    if not isinstance(place.node, ast.Attribute) or error.name != place.node.attr:
        return None
    name, thing, text = place.node.attr, error.obj, place.text(place.node.value)
    near = nearest(name, getattr(thing, "__all__", None) or attributes_of(thing))
    guess = f"Did you mean {text}.{near}?" if near else ""
    if isinstance(thing, ModuleType):
        known = f"Write {_IN_PYTHON[name.lower()]}." if name.lower() in _IN_PYTHON else ""
        return Advice(f"{text} has nothing called {name}.", known or guess or _press_tab(text))
    cause = f"{text} is {in_words(thing)}, which has no .{name}."
    if isinstance(thing, Number) and hasattr(pd.Series, name):
        return Advice(
            cause,
            f"Write {name}({text}) for a single number, as in round(x, 2)."
            if name in ("round", "abs")
            else f".{name} is for a column. Leave it out, or put brackets around the whole "
            f"calculation that it should work on: (a * b).{name}",
        )
    if isinstance(thing, list | tuple | dict | range | np.ndarray | pd.Index):
        if hasattr(pd.Series, name):
            return Advice(cause, f"Make a column of it first: pd.Series({text}).{name}")
    elif not isinstance(thing, pd.Series | pd.DataFrame):
        return Advice(cause, guess or pick_a_part(text, thing))
    if name.lower() in _IN_PYTHON:
        return Advice(cause, f"Write {_IN_PYTHON[name.lower()]}.")
    if name in demolib.__all__:
        return Advice(cause, f"This is a function of demolib: dl.{name}({text}).")
    if isinstance(thing, pd.DataFrame) and not near:
        return Advice(cause, f"Its columns are {listed(thing.columns)}. {_press_tab(text)}")
    return Advice(cause, guess or _press_tab(text))


def _press_tab(text: str) -> str:
    return f"Type {text}. and press Tab to see what it has."
