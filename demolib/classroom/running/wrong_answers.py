"""Turning right answers into wrong ones of the same type and shape. This runs in the kernel."""

from functools import partial, wraps
from typing import Any

import numpy as np
import pandas as pd


def spoil(variables: dict[str, Any], names: list[str], direction: int) -> None:
    """Shift these answers up (1) or down (-1), each by another amount so that no two agree."""
    for size, name in enumerate(names, 2):
        if name in variables:
            variables[name] = shifted(variables[name], direction * size)


def shifted(value: Any, by: int) -> Any:
    """A wrong value. An unknown kind raises an error, so its test is not held to pass anything."""
    shift = partial(shifted, by=by)
    if isinstance(value, bool | np.bool_):
        return not value
    if isinstance(value, str):
        return str(by)
    if isinstance(value, np.ndarray) or np.issubdtype(type(value), np.number):
        return value * by + 7 * by
    if isinstance(value, pd.Series):
        return value.map(shift)
    if isinstance(value, pd.DataFrame):
        return value.apply(shift)
    if isinstance(value, dict):
        return {key: shift(each) for key, each in value.items()}
    if type(value) in (list, tuple, set):
        return type(value)(map(shift, value))
    if callable(value) and not isinstance(value, type):
        return wraps(value)(lambda *given, **named: shift(value(*given, **named)))
    raise TypeError(f"No wrong {type(value).__name__} can be made.")
