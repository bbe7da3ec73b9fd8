"""A file as a grid of cells, the way a spreadsheet shows it: text, CSV or an Excel workbook."""

import gzip
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any, cast

from demolib.files.reading.text import decode, split

Cell = str | float | datetime
Grid = list[list[Cell]]

MOST_BYTES = 300_000_000  # of a file, and of all that it unpacks to
MOST_CELLS = 40_000_000


class _Unsaved(str):
    """Empty like "", but not the same object."""


UNSAVED = _Unsaved()  # a formula whose value is not in the file


def read_grids(path: Path) -> dict[str, Callable[[], Grid]]:
    """By the name of each sheet, the way to its cells. A text file has one, without a name."""
    try:
        if not path.is_file():
            raise ValueError(f"There is no file {path}. The current folder is {Path.cwd()}.")
        _refuse_large(path.stat().st_size, f"{path.name} is")
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}.") from None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{path.name} is an old or locked Excel file. Save it as .xlsx or CSV.")
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_BYTES + 1)
            _refuse_large(len(content), f"{path.name} unpacks to")
        elif content.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            _refuse_large(sum(m.file_size for m in archive.infolist()), f"{path.name} unpacks to")
            names = [name for name in archive.namelist() if not name.endswith("/")]
            if "[Content_Types].xml" in names:
                return _workbook(content, path.name)
            if len(names) != 1:
                raise ValueError(f"{path.name} is no Excel workbook. Unpack it, or save as .xlsx.")
            content = archive.read(names[0])
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError) as error:
        raise ValueError(f"{path.name} is damaged: {error}.") from None
    return {"": partial(_text, decode(content, path.name), path.name)}


def text_of(cell: Cell) -> str:
    """The cell as text. A whole number has no decimals."""
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d}"
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _refuse_large(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise ValueError(
            f"{what} more than {MOST_BYTES // 10**6} MB. Download a part of the table."
        )


def _text(text: str, name: str) -> Grid:
    return cast(Grid, split(text, name, MOST_CELLS))


def _workbook(content: bytes, name: str) -> dict[str, Callable[[], Grid]]:
    from openpyxl import load_workbook

    def guarded(read: Callable[[], Any]) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and other things that are not read
                return read()
        except Exception as error:  # a damaged workbook can fail in any part of openpyxl
            raise ValueError(f"The workbook {name} cannot be read: {error}") from None

    def cells(sheet: Any) -> Grid:
        sheet.reset_dimensions()
        grid, size = [], 0
        for row in sheet.rows:
            if (size := size + len(row) + 1) > MOST_CELLS // 4:
                raise ValueError(f"it has more than {MOST_CELLS // 4:,} cells.")
            grid.append(list(map(_value, row)))
        if has_unsaved():
            _mark_unsaved(grid, sheet, book(data_only=False)[sheet.title])
        return grid

    @cache
    def book(data_only: bool) -> Any:
        return load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)

    has_unsaved = cache(partial(_has_unsaved, content))
    sheets = guarded(lambda: book(data_only=True).worksheets)
    return {sheet.title: partial(guarded, partial(cells, sheet)) for sheet in sheets}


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
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"  # the zeros that the user sees
    if type(value) in (int, float):
        return float(value)
    return value if isinstance(value, datetime) else "" if value is None else str(value).strip()
