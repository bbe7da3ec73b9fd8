"""Results as tidy, formatted workbooks."""

import math
import re
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.arguments import checked
from demolib.core.progress import progress_bar
from demolib.files.cell_names import column_letter
from demolib.files.excel.saving import check_path, save_workbook
from demolib.files.excel.style import as_header, fit_to_page, number_format
from demolib.files.excel.tidy import sheets

LONGEST_TEXT, WIDEST_COLUMN = 32_767, 80
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@checked
def write_excel(path: str | PathLike[str], result: Any, *, overwrite: bool = False) -> Path:
    """Save any result as an Excel workbook, with one row of headings and a filter.

    The index becomes ordinary columns. Numbers are shown rounded, but stored in full. A missing
    value is an empty cell, and infinity is the text "inf".

    Parameters
    ----------
    path
        The name of the file, such as "table.xlsx". Without a folder, it goes beside the notebook.
    result
        A table, a column, a number, or any other result of demolib. A dictionary of results
        gives a named sheet for each. A `Forecast` gives the quantiles of its measures.
    overwrite
        Replace a file of that name. The default keeps it, and takes the next free name, such as
        "table_2.xlsx".

    Returns
    -------
    The path of the file that was written.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> rates = pd.Series({20: 0.1, 25: 0.2})
    >>> with TemporaryDirectory() as folder:
    ...     [write_excel(f"{folder}/rates.xlsx", rates).name for _ in range(2)]
    ['rates.xlsx', 'rates_2.xlsx']
    """
    from openpyxl import Workbook

    file, tables = check_path(path), sheets(result)
    # Convert everything first, so that a refusal leaves no half-written sheet behind.
    columns = {name: [_Column(*item) for item in table.items()] for name, table in tables.items()}
    book = Workbook(write_only=True)
    with progress_bar(sum(map(len, tables.values())), "Writing rows") as bar:
        for name in tables:
            _write_sheet(book.create_sheet(name), columns[name], bar)
    return save_workbook(book, file, overwrite)


class _Column:
    """A column's values as Excel can store them, with its format and width."""

    def __init__(self, heading: str, column: pd.Series) -> None:
        self.heading = _for_excel(heading)
        self.values = [_for_excel(value) for value in column.tolist()]
        self.format, shown = "General", [0]
        self.numeric = column.dtype.kind in "iuf"
        if self.numeric:
            numbers = column.to_numpy(dtype=float, na_value=np.nan)
            if not re.search(r"year$|^(cohort|label|path|quantile)$", heading, re.IGNORECASE):
                self.format = number_format(numbers)
            largest = np.abs(numbers[np.isfinite(numbers)]).max(initial=0)
            shown = [len(f"-{largest:,.0f}") + len(self.format.partition(".")[2])]
        else:
            shown += [12 if type(v) is float else len(str(v)) for v in self.values]
        self.width = min(max(len(heading) + 3, *shown, 7) + 2, WIDEST_COLUMN)


def _for_excel(value: Any) -> Any:
    if pd.isna(value) is True or isinstance(value, np.floating) and np.isnan(value):
        return None
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, int) or isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, date) and getattr(value, "tzinfo", None) is None:
        return value
    text = _UNPRINTABLE.sub(" ", str(value))
    if len(text) > LONGEST_TEXT:
        raise ValueError(
            f"The text that begins {text[:20]!r} has {len(text):,} characters, and a cell has "
            f"room for {LONGEST_TEXT:,}. Shorten it, or leave its column out."
        )
    return text


def _write_sheet(sheet: Any, columns: list[_Column], bar: Any) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment

    right, wrapped = Alignment(horizontal="right"), Alignment(wrap_text=True)

    # Styling a cell is slow, so each column of numbers has one, which every row uses in turn.
    styled = {column: WriteOnlyCell(sheet) for column in columns if column.format != "General"}
    for column, made in styled.items():
        made.number_format = column.format

    def cell(value: Any, column: _Column) -> Any:
        if isinstance(value, str):
            made = WriteOnlyCell(sheet, value)
            made.data_type = "s"  # never a formula or an error code
            if value.startswith(("=", "+", "-", "@")):
                made.quotePrefix = True  # nor after the student has edited it
            if column.numeric or len(value) > WIDEST_COLUMN:
                made.alignment = right if column.numeric else wrapped
            return made
        if value is None or column not in styled:
            return value
        styled[column].value = value
        return styled[column]

    header = [cell(column.heading, column) for column in columns]
    for number, column in enumerate(columns):
        as_header(header[number], left=True)
        if column.numeric:  # the indent keeps the heading clear of the filter's button
            header[number].alignment = Alignment(horizontal="right", indent=2)
        sheet.column_dimensions[column_letter(number)].width = column.width
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{column_letter(len(columns) - 1)}{len(columns[0].values) + 1}"
    if len(columns) <= 20:
        fit_to_page(sheet)
    sheet.append(header)
    for number, row in enumerate(zip(*(column.values for column in columns), strict=True), 2):
        if (longest := max((len(v) for v in row if isinstance(v, str)), default=0)) > WIDEST_COLUMN:
            sheet.row_dimensions[number].height = min(15 * (longest // WIDEST_COLUMN + 1), 400)
        sheet.append([cell(value, column) for value, column in zip(row, columns, strict=True)])
        bar.update(1)
