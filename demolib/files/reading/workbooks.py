"""The sheets of a workbook as grids. A sheet is read only when it is asked for."""

import io
import re
import sys
import warnings
import zipfile
from collections.abc import Callable
from datetime import date, datetime
from functools import cache, partial
from typing import Any

from demolib.files.reading.cells import MOST_CELLS, UNSAVED, Cell, Grid

Sheets = dict[str, Callable[[], Grid]]


def read_xls_or_ods(content: bytes, name: str) -> Sheets:
    """The older Excel formats and LibreOffice's own."""
    if sys.platform == "emscripten":
        raise ValueError(f"In the browser, {name} cannot be read. Save it as .xlsx or CSV.")
    from python_calamine import CalamineWorkbook

    def cells(title: str) -> Grid:
        sheet = book.get_sheet_by_name(title)
        _refuse_many_cells((sheet.total_height + 1) * (sheet.total_width + 1))
        return [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]

    book = _guarded(name, lambda: CalamineWorkbook.from_filelike(io.BytesIO(content)))
    return {title: partial(_guarded, name, partial(cells, title)) for title in book.sheet_names}


def read_xlsx(content: bytes, name: str) -> Sheets:
    """Through openpyxl, which shows leading zeros and formulas without a saved value."""
    from openpyxl import load_workbook

    def cells(sheet: Any) -> Grid:
        sheet.reset_dimensions()
        grid, size = [], 0
        for row in sheet.rows:
            _refuse_many_cells(size := size + len(row) + 1)
            grid.append(list(map(_value, row)))
        if has_unsaved():
            _mark_unsaved(grid, sheet, book(data_only=False)[sheet.title])
        return grid

    @cache
    def book(data_only: bool) -> Any:
        return load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)

    has_unsaved = cache(partial(_has_unsaved, content))
    sheets = _guarded(name, lambda: book(data_only=True).worksheets)
    return {sheet.title: partial(_guarded, name, partial(cells, sheet)) for sheet in sheets}


def _has_unsaved(content: bytes) -> bool:
    """A quick look for formulas without a value, which spares most workbooks a second reading."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    sheets = (name for name in archive.namelist() if "worksheets/" in name)
    return any(re.search(rb"</f>\s*(<v ?/>|<v></v>|</c>)", archive.read(name)) for name in sheets)


def _mark_unsaved(grid: Grid, values: Any, formulas: Any) -> None:
    """A formula whose saved value is an empty text has the type of text, and stays empty."""
    formulas.reset_dimensions()
    for row, saved, written in zip(grid, values.rows, formulas.rows, strict=True):
        for c, (value, formula) in enumerate(zip(saved, written, strict=True)):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                row[c] = UNSAVED


def _value(cell: Any) -> Cell:
    value = cell.value
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"  # the zeros that the user sees
    return _cell(value)


def _cell(value: Any) -> Cell:
    if type(value) is date:
        return datetime(value.year, value.month, value.day)
    if type(value) in (int, float):
        return float(value)
    return value if isinstance(value, datetime) else "" if value is None else str(value).strip()


def _guarded(name: str, read: Callable[[], Any]) -> Any:
    """Turn whatever a damaged workbook raises into a plain error. Calamine's are no Exception."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other things that are not read
            return read()
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        raise ValueError(
            f"The workbook {name} cannot be read: {str(error).rstrip('.')}. If it has a password "
            "or is damaged, save a copy as .xlsx or CSV."
        ) from None


def _refuse_many_cells(size: int) -> None:
    if size > MOST_CELLS // 4:
        raise ValueError(f"it has more than {MOST_CELLS // 4:,} cells.")
