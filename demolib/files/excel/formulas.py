"""Workbooks that do a calculation themselves."""

from collections.abc import Callable, Mapping
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from demolib.core.arguments import checked
from demolib.files.excel.layout import Sheet
from demolib.files.excel.life_table import life_table_sheets
from demolib.files.excel.measures import nrr_sheets, standardisation_sheets, tfr_sheets
from demolib.files.excel.projection import projection_sheets
from demolib.files.excel.saving import check_path, save_workbook
from demolib.measures.fertility import tfr
from demolib.measures.life_table import life_table
from demolib.measures.reproduction import nrr
from demolib.measures.standardisation import standardise_direct
from demolib.projection.cohort_component import project
from demolib.projection.leslie import leslie_matrix
from demolib.projection.leslie_steps import leslie_projection

# Each takes all the arguments of its method, by name, so that none can be ignored.
BUILDERS: dict[Callable[..., Any], Callable[..., list[Sheet]]] = {
    life_table: life_table_sheets,
    standardise_direct: standardisation_sheets,
    tfr: tfr_sheets,
    nrr: nrr_sheets,
    leslie_projection: projection_sheets,
}


@checked
def write_formulas(
    path: str | PathLike[str],
    method: Callable[..., Any],
    *arguments: Any,
    overwrite: bool = False,
    **options: Any,
) -> Path:
    """Save an Excel workbook that does a calculation in formulas, which you can click and read.

    The inputs are yellow. Change one, and the results follow. Excel shows them once you have
    clicked "Enable Editing".

    Parameters
    ----------
    path
        The name of the file, such as "table.xlsx". Without a folder, it goes beside the notebook.
    method
        `life_table`, `standardise_direct`, `tfr`, `nrr` or `leslie_projection`, without brackets.
    *arguments, **options
        What you would give to `method`, with the data of one year.
    overwrite
        Replace a file of that name. The default keeps it, and takes the next free name, such as
        "table_2.xlsx".

    Returns
    -------
    The path of the file that was written.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> mx = pd.Series({60: 0.02, 70: 0.05, 80: 0.125})
    >>> with TemporaryDirectory() as folder:
    ...     write_formulas(f"{folder}/table.xlsx", life_table, mx, radix=1000).name
    'table.xlsx'
    """
    from openpyxl import Workbook

    file, build = check_path(path), _builder(method)
    try:
        given = signature(method).bind(*arguments, **options)
    except TypeError as error:
        raise ValueError(
            f"These arguments do not fit dl.{method.__name__}: {error}. It takes "
            f"{', '.join(signature(method).parameters)}."
        ) from None
    given.apply_defaults()
    for name, value in given.arguments.items():
        if _has_years(value):
            raise ValueError(
                f"{name} is by year and age, but a workbook with formulas follows one year. Pick "
                "one, as in .loc[2020], or save the values of all years with dl.write_excel."
            )
    method(*arguments, **options)  # the workbook refuses whatever the method refuses

    book = Workbook()
    book.remove(book.active)
    for sheet in build(**given.arguments):
        sheet.draw(book)
    book.calculation.fullCalcOnLoad = True
    return save_workbook(book, file, overwrite)


def _builder(method: Any) -> Callable[..., list[Sheet]]:
    if not callable(method):
        raise ValueError(
            "The second argument must be the function itself, without brackets or quotes, as in "
            "dl.write_formulas('table.xlsx', dl.life_table, mx). To save a finished result, use "
            "dl.write_excel."
        )
    if method is project or method is leslie_matrix:
        raise ValueError(
            f"There is no workbook with formulas for dl.{method.__name__}. Use "
            "dl.leslie_projection, which projects in five-year groups and steps with fixed rates, "
            "or save the values with dl.write_excel."
        )
    for known, build in BUILDERS.items():
        if method is known:
            return build
    raise ValueError(
        f"There is no workbook with formulas for {getattr(method, '__name__', 'this')}. Choose "
        f"from {', '.join(f'dl.{known.__name__}' for known in BUILDERS)}, or save the values with "
        "dl.write_excel."
    )


def _has_years(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(isinstance(key, tuple) or _has_years(part) for key, part in value.items())
    return isinstance(value, pd.Series | pd.DataFrame) and value.index.nlevels > 1
