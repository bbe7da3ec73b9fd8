"""An error in a few lines: her own line, the likely cause, and the cure."""

import ast
import linecache
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from demolib.course.slips.calls import refused, wrong_call
from demolib.course.slips.labels import wrong_label
from demolib.course.slips.names import unknown_attribute, unknown_name
from demolib.course.slips.place import Place, locate
from demolib.course.slips.silent import excel_habits
from demolib.course.slips.syntax import unreadable
from demolib.course.slips.values import misfit, no_value
from demolib.course.slips.words import Advice

WIDTH = 96
FULL_FORM = "For Python's full message, run %tb in a new cell."


def advise(error: BaseException, place: Place) -> Advice | None:
    """The likeliest cause, if there is one to tell."""
    try:
        return next(filter(None, _guesses(error, place)), None)
    except Exception:  # her values can be anything, and an explanation must not add an error
        return None


def _guesses(error: BaseException, place: Place) -> Iterator[Advice | None]:
    if isinstance(error, SyntaxError):
        yield unreadable(error)
    if isinstance(error, NameError) and not place.below:
        yield unknown_name(error, place)
    if isinstance(error, TypeError | ValueError | AttributeError):
        yield from excel_habits(place, place.statement())
        if any(isinstance(value, tuple | list) for _, value in place.parts()):
            yield from excel_habits(place)  # the number with the comma may be in an earlier line
    yield no_value(place)
    if isinstance(error, AttributeError):
        yield unknown_attribute(error, place)
    yield wrong_call(error, place)
    yield refused(error, place)
    if not isinstance(error, ValueError | KeyboardInterrupt):
        yield wrong_label(error, place)
    yield misfit(error, place)


def short_form(error: BaseException, hers: dict[str, Any]) -> list[str]:
    """The error in ten lines at most, leaving room for a warning. `hers` holds her names."""
    place = locate(error, hers)
    error = _exact_error(error)
    advice = advise(error, place) or Advice(
        f"Python says: {error}" if str(error) else "Python gives no reason.",
        "Run the parts of this line one by one in a new cell, and see if each is what you expect.",
    )
    number, line, start, end = _marked_line(error, place)
    where = f" in line {number}" if line else ""
    where += f", inside {place.function}" if place.function else ""
    lines = [f"{type(error).__name__}{where}:"]
    if line:
        skip = max(len(line) - len(line.lstrip()), min(start - 20, len(line) - WIDTH + 4))
        marks = " " * (start - skip) + "^" * max(end - start, 1)
        lines += [f"    {text[: WIDTH - 4]}" for text in (line[skip:], marks)]
    cure = _wrapped("Cure: ", advice.cure, 3)
    lines += [*_wrapped("Cause: ", advice.cause, 6 - len(cure)), *cure, FULL_FORM]
    return [re.sub(r"[\x00-\x1f\x7f]", " ", line) for line in lines]


def _exact_error(error: BaseException) -> BaseException:
    """Swap IPython's "incomplete input" for Python's error, which names the open bracket."""
    if isinstance(error, SyntaxError) and error.msg == "incomplete input":
        try:
            ast.parse("".join(linecache.getlines(error.filename or "")))
        except SyntaxError as exact:
            return exact
    return error


def _marked_line(error: BaseException, place: Place) -> tuple[int, str, int, int]:
    """The number of her line, its text, and where the failed part begins and ends."""
    if isinstance(error, SyntaxError) and error.text:
        start = max((error.offset or 1) - 1, 0)
        line = error.text.rstrip().split("\n")[0]
        return error.lineno or 1, line, start, min((error.end_offset or 0) - 1, len(line))
    if not isinstance(node := place.node, ast.expr | ast.stmt) or not hasattr(node, "lineno"):
        return 0, "", 0, 0
    raw = place.source.split("\n")[place.line - 1].encode()  # positions are counted in bytes
    start = node.col_offset if node.lineno == place.line else len(raw) - len(raw.lstrip())
    stop = node.end_col_offset if node.end_lineno == place.line else len(raw)
    return place.line, raw.decode(), len(raw[:start].decode()), len(raw[:stop].decode())


def _wrapped(label: str, text: str, most: int) -> list[str]:
    return textwrap.wrap(
        text, WIDTH, initial_indent=label, subsequent_indent="  ", max_lines=most, placeholder=" …"
    )
