"""Values that do not fit the calculation that they were put into."""

import ast
import re
from numbers import Number

import pandas as pd

from demolib.course.slips.place import UNKNOWN, Place
from demolib.course.slips.syntax import COMMAS
from demolib.course.slips.words import Advice, in_words, pick_a_part

_CONDITIONS = "Give each condition its own round brackets, and join them with &: (a > 1) & (b < 2)."
# Each is a pattern in the error's kind and message, the cause and the cure.
_BY_MESSAGE = [
    (
        "truth value of|'[r]?(and|or)_'|bitwise_(and|or)|for [&|]:",
        "and, or, if and a < x < b work on single values, and & needs brackets on both sides. "
        "Here a whole column is compared.",
        _CONDITIONS + " To keep the rows that meet it, put it into .loc[...].",
    ),
    (
        "not aligned|matmul",
        "The two sides of @ do not fit together.",
        "The columns of the left one must match the rows of the right one. Try the other order.",
    ),
    (
        "broadcast|[Ll]ength|Shape of passed|coerce to",
        "These do not have the same number of values.",
        "Display each in a cell of its own, and count.",
    ),
    (
        "identically-labeled|union MultiIndex|overlapping index|duplicate labels|"
        "[Jj]oin on level|Unalignable",
        "These do not have the same row labels.",
        "Display each in a cell of its own, and compare what its rows are labelled by.",
    ),
    (
        "convert the series|(-1|0-dimensional) arrays|must be real number|\\.__(format|round)__",
        "This takes a single number, and was given several.",
        "Pick one with .loc, or use what works on whole columns: np.exp(x), np.log(x), x.round(2).",
    ),
    (
        "cannot be interpreted as an integer",
        "A whole number is needed here.",
        "A division gives decimals, so use round(x). To loop over rows: for age in x.index:",
    ),
    (
        "values to unpack|cannot unpack",
        "There are not as many names on the left as values on the right.",
        "Give one name for each value.",
    ),
    (
        "not iterable|has no len",
        "Several values are needed here, and there is only one.",
        "Put values into square brackets, as in [1, 2, 3], or count with range(20).",
    ),
    (
        "must be a MultiIndex",
        "This needs a table whose rows have two labels, such as year and age.",
        "One of the two has been picked already. Begin from the whole table.",
    ),
    (
        "No axis named",
        "A value in the brackets was taken for the axis.",
        "Pick the rows first, and leave the brackets empty: column.loc[15:49].sum().",
    ),
    ("convert string|invalid literal", "This text is not a number to Python.", COMMAS),
    (
        "^ZeroDivisionError",
        "This divides by zero, like Excel's #DIV/0!.",
        "Print what stands after the / or %, and see why it is 0.",
    ),
    ("^OverflowError", "The result is too large.", "Look at the unit of the rate, and at the **."),
    (
        "^RecursionError",
        "A function calls itself without end.",
        "Inside a function, do not use its own name. Give the result another one.",
    ),
    (
        "^FileNotFoundError",
        "There is no such file beside this notebook.",
        "Check its name and ending, and drag it into the notebook's folder on the left.",
    ),
    (
        "^(ModuleNotFound|Import)Error",
        "There is nothing of that name to import.",
        "Check the spelling. The first cell of the notebook has the imports that you need.",
    ),
    ("^KeyboardInterrupt", "The cell was stopped before it was done.", "Run it again to finish."),
    ("^MemoryError", "This needs more memory than there is.", "Take fewer paths or years."),
]


def no_value(place: Place) -> Advice | None:
    """Explain an error whose cause is three dots, None, or a function that was never called."""
    is_call = isinstance(place.node, ast.Call)
    for node, value in place.parts():
        text = place.text(node)
        if value is ...:
            return Advice(
                "The three dots are still there." if text == "..." else f"{text} is still `...`.",
                "Put your calculation in place of the three dots, and run that cell first.",
            )
        if value is None and not isinstance(node, ast.Constant):
            return _holds_none(text)
        is_method = type(value).__name__ in ("method", "builtin_function_or_method", "function")
        if (is_method or isinstance(value, type)) and isinstance(place.node, ast.Subscript):
            return Advice(
                f"{text} is a function, and square brackets only pick from a table or list.",
                f"Run it with round brackets: {text}(...).",
            )
        if is_method and isinstance(node, ast.Name) and not is_call:
            if hasattr(value, "__self__") and value.__name__ != text:
                return Advice(
                    f"{text} holds the function .{value.__name__}, which was named but not run.",
                    f"Add the round brackets where you make {text}: .{value.__name__}()",
                )
            if isinstance(place.node, ast.Attribute):
                return Advice(
                    f"{text} is a function here, and has no .{place.node.attr}.",
                    f"Write {place.node.attr} alone if it is one of your names, or run the "
                    f"function first: {text}(...).",
                )
        if is_method and (not is_call or isinstance(node, ast.Attribute)):
            return Advice(f"{text} is named but not run.", f"Add its round brackets: {text}().")
    return None


def _holds_none(text: str) -> Advice:
    return Advice(
        f"{text} holds nothing (None). That comes from a function without return, or from print.",
        "Finish your function with a line that begins with return, and run its cell again.",
    )


def misfit(error: BaseException, place: Place) -> Advice | None:
    """Explain an error from the kinds of the values, or else from Python's message."""
    message = f"{type(error).__name__}: {error}"
    parts = [(place.text(node), value) for node, value in place.parts() if value is not UNKNOWN]
    if "'NoneType'" in message:
        return _holds_none("A value in this line")
    if "not subscriptable" in message or "to scalar variable" in message:
        text, value = parts[0] if parts else ("This", 0)
        return Advice(
            f"{text} is {in_words(value)}, so square brackets cannot pick from it.",
            "Leave the picking out. For a product, write * and round brackets."
            if isinstance(value, Number)
            else pick_a_part(text, value),
        )
    calculates = isinstance(place.node, ast.BinOp | ast.Compare | ast.AugAssign | ast.UnaryOp)
    if calculates and isinstance(error, TypeError):
        for text, value in parts:
            if isinstance(value, str):
                return Advice(
                    f"{text} is text, and cannot be calculated with.",
                    'Numbers take no quotes. A column needs its table: table["female"].',
                )
            if isinstance(value, list | tuple | dict | set | range):
                return Advice(
                    f"{text} is {in_words(value)}, and Python does not calculate with all at once.",
                    "Make a column of it with pd.Series(...), or calculate each value by itself. "
                    "To group a calculation, use round brackets. A number holds no comma.",
                )
            is_table = isinstance(value, pd.DataFrame)
            if is_table and value.select_dtypes("number").shape != value.shape:
                return Advice(f"{text} holds text, too.", "Pick a column of numbers first.")
    if found := re.search(r"operand type.*'([A-Z]\w+)'", message):
        return Advice(
            f"One side of this is a whole {found[1]}, which holds several things.",
            "Give it a name, type the name and a dot, and press Tab to pick one, such as .rate.",
        )
    kinds = " and ".join(f"{text} is {in_words(value)}" for text, value in parts[:2])
    compared = isinstance(place.node, ast.BinOp | ast.Compare) and len(parts) == 2
    for pattern, cause, cure in _BY_MESSAGE:
        if re.search(pattern, message):
            here = f" Here {kinds}." if compared and "These" in cause else ""
            return Advice(cause + here, cure)
    if compared and isinstance(error, TypeError):
        return Advice(f"These cannot be combined: {kinds}.", "Pick the numbers out of it first.")
    return None
