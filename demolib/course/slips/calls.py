"""Round brackets in the wrong place, and arguments that a function does not take."""

import ast
import builtins
import inspect
import re
from numbers import Number

from demolib.course.slips.place import UNKNOWN, Place
from demolib.course.slips.silent import comma_in, split_numbers
from demolib.course.slips.words import Advice, in_words, joined, nearest


def wrong_call(error: BaseException, place: Place) -> Advice | None:
    """Explain a failed call: round brackets after a value, or arguments that do not fit."""
    if not isinstance(call := place.node, ast.Call):
        return None
    name, function = place.text(call.func), place.value(call.func)
    if name.endswith((".loc", ".iloc")):
        return _square_brackets(name)
    if not isinstance(error, TypeError):
        return None
    if "object is not callable" in str(error) and not place.below:
        if hasattr(builtins, name):
            given = in_words(function)
            return Advice(
                f"The name {name} was given to {given}, which hides Python's {name}().",
                f"Choose another name for it, and run this once: del {name}",
            )
        if function is ...:
            return Advice(f"{name} is still `...`.", "Write it first, and run its cell.")
        if not call.args and not call.keywords:
            return Advice(f"{name} is a value already, not a function.", "Leave out the ().")
        picks = any(isinstance(value, str | int | list) for _, value in place.parts())
        named = isinstance(call.func, ast.Name | ast.Attribute)
        if isinstance(function, Number) or not picks or not named:
            return Advice(
                f"A round bracket straight after {name} makes Python take it for a function.",
                "To multiply, write * before the bracket. To pick, use square brackets.",
            )
        return _square_brackets(name)
    if name in ("np.array", "pd.Series", "np.mean", "np.sum") and len(call.args) > 1:
        return Advice(
            f"{name} takes one list, and was given {len(call.args)} separate things.",
            f"Put one more pair of square brackets around them all: {name}([...]).",
        )
    if function is sum and len(call.args) > 1:
        return Advice(
            "Python's sum takes one list, not several numbers as Excel's does.",
            "Write a + b + c, or put square brackets inside the round ones: sum([a, b, c]).",
        )
    if function is sum and any(getattr(value, "ndim", 0) == 2 for _, value in place.parts()):
        return Advice(
            "Python's sum goes through the names of a table's columns, not through its numbers.",
            "Write table.sum() for each column, and table.sum().sum() for all together.",
        )
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    keywords = [keyword.arg for keyword in call.keywords if keyword.arg]
    try:
        signature.bind(*call.args, **dict.fromkeys(keywords))
    except TypeError as problem:
        if "too many" in str(problem) and (numbers := split_numbers(place, call.args)):
            return comma_in(numbers[0])
        return _wrong_arguments(name, signature, keywords, str(problem))
    return None


def _square_brackets(name: str) -> Advice:
    return Advice(
        f"{name} is not a function, so it takes no round brackets.",
        f"Pick from it with square ones: {name}[...]. To multiply, write *.",
    )


def _wrong_arguments(
    name: str, signature: inspect.Signature, keywords: list[str], problem: str
) -> Advice:
    taken = [p for p in signature.parameters.values() if "VAR" not in p.kind.name]
    shown = ", ".join(p.name if p.default is p.empty else f"{p.name}=..." for p in taken)
    usage = f"It is called like this: {name}({shown})."
    if unknown := [word for word in keywords if word not in signature.parameters]:
        near = nearest(unknown[0], signature.parameters)
        cure = f"Did you mean {near}? {usage}" if near else usage
        return Advice(f"{name} has no argument called {unknown[0]}.", cure)
    if found := re.search(r"missing.*'(\w+)'", problem):
        return Advice(f"{name} also needs its argument {found[1]}.", usage)
    if "multiple values" in problem:
        return Advice(f"{name} was given an argument twice, by position and by name.", usage)
    if by_name := [f"{p.name}=" for p in taken if p.kind is p.KEYWORD_ONLY]:
        return Advice(f"{name} takes {joined(by_name)} only with the name in front.", usage)
    return Advice(
        f"{name} was given more arguments than it takes.",
        f"{usage} Several values that belong together go into square brackets.",
    )


def refused(error: BaseException, place: Place) -> Advice | None:
    """Explain an error from inside demolib. Its own messages already name cause and cure."""
    modules = [frame.f_globals.get("__name__", "") for frame in place.below]
    if not modules or not modules[0].startswith("demolib"):
        return None
    if isinstance(error, ValueError | AssertionError) and modules[-1].startswith("demolib"):
        wrong_kind = re.search(
            "must be (a|one) (pandas|Series|table|Demography|number)", str(error)
        )
        return Advice(f"{error} {_what_was_given(place) if wrong_kind else ''}")
    if not isinstance(place.node, ast.Call) or not isinstance(error, Exception):
        return None
    name = place.text(place.node.func)
    if re.search("truth value of|convert the series", str(error)):
        return Advice(
            f"{name} wants a single number where it got a whole column. {_what_was_given(place)}",
            "Pick one row with .loc first.",
        )
    return Advice(
        f"{name} cannot work with what it was given. {_what_was_given(place)}",
        f"Run {name}? in a new cell to see what it takes, and in which order.",
    )


def _what_was_given(place: Place) -> str:
    known = [(node, value) for node, value in place.parts() if value is not UNKNOWN]
    kinds = [f"{place.text(node)} is {in_words(value)}" for node, value in known]
    return f"Here, {'; '.join(kinds)}." if kinds else ""
