"""Saving a workbook: whole or not at all, and never over a student's work unasked."""

import os
from io import BytesIO
from pathlib import Path
from typing import Any

from demolib.core.saving import write_new, write_whole


def check_path(path: Any) -> Path:
    """The path with the ending .xlsx, in a folder that exists."""
    if not isinstance(path, str | os.PathLike) or not Path(path).name:
        raise ValueError("The first argument must be the name of the file, such as 'table.xlsx'.")
    file = Path(path).expanduser()
    if os.path.isdir(file):  # noqa: PTH112 - unlike Path.is_dir, it never raises
        raise ValueError(f"{file} is a folder. Add a name, as in {str(file / 'table.xlsx')!r}.")
    if not file.suffix:
        file = file.with_suffix(".xlsx")
    if file.suffix.lower() != ".xlsx":
        raise ValueError(f"The name of a workbook must end in .xlsx, which {file.name!r} does not.")
    if not file.parent.is_dir():
        raise ValueError(
            f"There is no folder {file.parent.absolute()}. Make it first, or give only a name, "
            f"{file.name!r}, to save beside your notebook."
        )
    return file


def save_workbook(book: Any, path: Path, overwrite: bool) -> Path:
    """Save under `path`, or under the next free name: table_2.xlsx, table_3.xlsx, ..."""
    content = BytesIO()
    book.save(content)
    try:
        if overwrite:
            _check_closed(path)
            write_whole(path, content.getvalue())
            return path
        return write_new(path, content.getvalue())
    except PermissionError:
        raise ValueError(
            f"{path} cannot be written. If it is open in Excel, close it and run this again. "
            "Otherwise choose a name and a folder in which you may save."
        ) from None
    except OSError as error:
        raise ValueError(f"{path} cannot be written: {error.strerror}.") from None


def _check_closed(path: Path) -> None:
    """Refuse a file that is open in Excel or Calc, as told by the lock files that they leave."""
    marks = (f"~${path.name}", f".~lock.{path.name}#")
    if path.exists() and any(path.with_name(mark).exists() for mark in marks):
        raise ValueError(
            f"{path} seems to be open in Excel or LibreOffice. Close it and run this again, or "
            "leave out overwrite=True to save under a new name."
        )
