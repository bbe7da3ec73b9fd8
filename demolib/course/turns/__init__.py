"""The cells that a student writes inside a lesson, with one module for each lesson.

A turn has a letter where a sheet's task has a number: 07.a. It earns no marks. Stored lessons refer
to these names, so never reuse one.
"""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from demolib.course.task import Task


@cache
def all_turns() -> dict[str, Task]:
    """Every turn of the course, by its name."""
    lessons = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
    return {name: turn for lesson in lessons for name, turn in lesson.TURNS.items()}
