"""Checks of single arguments, and warnings that point at the user's own line."""

import inspect
import linecache
import math
import os
import sys
import traceback
import warnings
from collections import abc
from collections.abc import Callable, Iterable
from functools import wraps
from numbers import Real
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# For each type that an argument can be declared with: what counts as one, and its name in words.
_KINDS: dict[Any, tuple[Any, str]] = {
    int: (int | np.integer, "a whole number"),
    float: (Real, "one number"),
    bool: (bool | np.bool_, "True or False"),
    str: (str, "text in quotes"),
    os.PathLike: (os.PathLike, "a path"),
    pd.Series: (pd.Series | pd.DataFrame | abc.Mapping, "a pandas Series"),
    pd.DataFrame: (pd.DataFrame, "a table (a DataFrame)"),
    **dict.fromkeys([dict, abc.Mapping], (abc.Mapping | pd.Series, "a dictionary")),
    **dict.fromkeys([list, abc.Sequence, Iterable], (Iterable, "a list")),
}


def checked(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Give a public function plain errors for arguments that are not of their declared type.

    Most are looked at only after the call has failed, so whatever works is allowed.
    """
    signature = inspect.signature(function)

    @wraps(function)
    def call(*values: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            given = signature.bind(*values, **keywords).arguments
        except TypeError:  # an argument is missing or unknown, which Python's own message says
            given = {}
        declared = {name: signature.parameters[name].annotation for name in given}
        for name, value in given.items():
            if _would_mislead(value, declared[name]):
                raise _wrong_type(name, value, declared[name])
        try:
            return function(*values, **keywords)
        except (TypeError, AttributeError, LookupError, ArithmeticError, ValueError) as error:
            for name, value in given.items():
                if not _fits(value, declared[name]) and not _is_ours(error):
                    raise _wrong_type(name, value, declared[name]) from error
            raise

    return call


def warn(message: str) -> None:
    """Warn at the nearest line that is not part of the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("demolib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def whole_numbers(values: Any, name: str) -> NDArray[np.intp]:
    """Check one whole number or several, and return them as an array."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    numbers = np.array(list(values) if several else [values])
    if numbers.size == 0:
        raise ValueError(f"{name} is empty.")
    if numbers.dtype.kind not in "iuf" or not np.all(
        np.isfinite(numbers) & (numbers // 1 == numbers)
    ):
        raise ValueError(f"{name} must be whole numbers, not {numbers.tolist()[:5]}.")
    return numbers.astype(np.intp)


def is_number(value: object) -> bool:
    """Whether `value` is one finite number."""
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def whole_number(value: Any, name: str, *, least: int) -> int:
    """Check a single whole number that must not be below `least`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def check_sex_ratio(sex_ratio_at_birth: Any) -> float:
    """Refuse a sex ratio at birth that is not in boys per 100 girls."""
    if not (is_number(sex_ratio_at_birth) and 50 <= sex_ratio_at_birth <= 200):
        raise ValueError(
            "sex_ratio_at_birth must be one number, or for a Demography one for each year. It "
            "counts boys per 100 girls, "
            "and is usually about 105."
        )
    return float(sex_ratio_at_birth)


def _options(declared: Any) -> tuple[Any, ...]:
    """The types of `int | None`, or a single type alone."""
    return get_args(declared) if get_origin(declared) in (Union, UnionType) else (declared,)


def _fits(value: Any, declared: Any) -> bool:
    """Whether the value is of one of the declared types. Tuples and lists are looked into."""

    def fits_one(kind: Any) -> bool:
        outer, inner = get_origin(kind) or kind, get_args(kind)
        if outer is tuple:
            is_pair = isinstance(value, tuple | list) and len(value) == len(inner)
            return is_pair and all(map(_fits, value, inner))
        if outer is Any or not isinstance(outer, type):
            return True
        if len(inner) == 1 and isinstance(value, tuple | list | str | dict | pd.Series):
            return not isinstance(value, str | dict) and all(_fits(each, *inner) for each in value)
        if len(inner) == 2 and isinstance(value, dict):
            return all(_fits(k, inner[0]) and _fits(v, inner[1]) for k, v in value.items())
        return isinstance(value, _KINDS.get(outer, (outer,))[0]) and not _is_infinite(value)

    return any(map(fits_one, _options(declared)))


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float) and not math.isfinite(value)


def _would_mislead(value: Any, declared: Any) -> bool:
    """Text for a number or for True or False, and NaN, can pass through without an error."""
    kinds = set(_options(declared)) - {NoneType}
    is_nan = isinstance(value, float) and math.isnan(value)
    return kinds <= {int, float, bool} and (isinstance(value, str) or is_nan)


def _is_ours(error: Exception) -> bool:
    """Whether a `raise` of the library made this ValueError, and not NumPy, pandas or Python."""
    frame, line = list(traceback.walk_tb(error.__traceback__))[-1]
    statement = linecache.getline(frame.f_code.co_filename, line).strip()
    in_library = frame.f_globals.get("__name__", "").startswith("demolib.")
    return isinstance(error, ValueError) and in_library and statement.startswith("raise")


def _wrong_type(name: str, value: Any, declared: Any) -> ValueError:
    def in_words(kind: Any) -> str:
        outer, inner = get_origin(kind) or kind, get_args(kind)
        if outer is tuple:
            return f"a pair in round brackets ({' and '.join(map(in_words, inner))})"
        words = _KINDS.get(outer, (None, f"a {getattr(outer, '__name__', outer)}"))[1]
        return f"a list, each {in_words(*inner)}" if words == "a list" and inner else words

    wanted = " or ".join(in_words(kind) for kind in _options(declared) if kind is not NoneType)
    short = "\n" not in repr(value) and len(repr(value)) < 60
    message = (
        f"{name} must be {wanted}, not {repr(value) if short else 'a ' + type(value).__name__}."
    )
    if isinstance(value, str) and value.replace(".", "").isdigit() and "number" in wanted:
        message += " Leave out the quotes."
    if isinstance(value, pd.Series | pd.DataFrame) and _fits(1, declared):
        message += " It wants a single number: pick one row with .loc first."
    return ValueError(message)
