"""Writing tables so that a spreadsheet program takes every text for text."""

import csv
import io
import re
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.worksheet import Worksheet

Table = list[list[Any]]


def as_text(value: Any) -> Any:
    """A value for a CSV file. Text that a spreadsheet would run as a formula gets a quote."""
    if isinstance(value, str):
        harmless = re.fullmatch(r'-[\d.,]*|="[^"]*"', value)
        risky = value.lstrip().startswith(("=", "+", "-", "@")) and not harmless
        return f"'{value}" if risky else value
    return f"{value:g}" if isinstance(value, float) else value


def as_csv(table: Table) -> bytes:
    """In UTF-8, with commas."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(as_text, line) for line in table)
    return text.getvalue().encode(errors="replace")


def new_workbook() -> Workbook:
    """One without any sheet."""
    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def add_sheet(
    book: Workbook, title: str, table: Table, widths: dict[str, int], top: int = 1
) -> Worksheet:
    """Add the table, whose headers are in row `top`. `widths` is by header."""
    sheet: Worksheet = book.create_sheet(title)
    for number, line in enumerate(table, 1):
        for column, value in enumerate(line, 1):
            cell = sheet.cell(number, column)
            cell.value = printable(value, keep="\n") if isinstance(value, str) else value
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    for cell in sheet[top]:
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
        sheet.column_dimensions[cell.column_letter].width = widths.get(str(cell.value), 15)
    sheet.auto_filter.ref = f"A{top}:{sheet.dimensions.partition(':')[2]}"
    sheet.freeze_panes = "B2" if top == 1 else None
    return sheet


def as_xlsx(book: Workbook) -> bytes:
    """The workbook's file."""
    book.save(content := io.BytesIO())
    return content.getvalue()


def printable(text: str, keep: str = "") -> str:
    """Without the control characters that a terminal would obey, or a workbook refuse."""
    odd = "[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]"
    return re.sub(odd, lambda found: found[0] if found[0] in keep else " ", text)
