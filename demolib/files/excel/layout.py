"""A sheet with live formulas: notes, single values, and a table with a line of words above it.

Formulas name their cells, and `Sheet.draw` fills in the addresses. For a column `lx`, `{lx}` is the
cell in the same row; `{lx:above}`, `{lx:below}`, `{lx:first}` and `{lx:last}` are other cells, and
`{lx:all}` and `{lx:down}` are ranges. A single value `radix` is `{radix}`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from demolib.files.cell_names import column_letter
from demolib.files.excel.style import as_header, fit_to_page, font

LABEL_ROW, VALUE_ROW, WARNING_ROW, WORDS_ROW, HEADER_ROW, FIRST_ROW = range(4, 10)
LEGEND = (
    "Yellow cells are inputs: change one, and the formulas follow. "
    'If you see no results, click "Enable Editing" in Excel.'
)
COUNT, DECIMAL, RATE = "#,##0", "0.000", "0.000000"


class Input(NamedTuple):
    """A number for the student to change, and the limits that the spreadsheet enforces."""

    value: float
    least: float = 0
    most: float = 1e15


class Column(NamedTuple):
    """Numbers, inputs, text or formulas. One formula alone is filled down."""

    key: str
    heading: str
    words: str
    cells: str | Sequence[Any]
    format: str = "General"


class Single(NamedTuple):
    """One input or result above the table."""

    key: str
    label: str
    cell: Any
    format: str = "General"


class _Address(NamedTuple):
    letter: str
    row: int
    last: int

    def __format__(self, which: str) -> str:
        letter, row, last = self
        return {
            "": f"{letter}{row}",
            "above": f"{letter}{row - 1}",
            "below": f"{letter}{row + 1}",
            "first": f"{letter}${FIRST_ROW}",
            "last": f"{letter}${last}",
            "all": f"{letter}${FIRST_ROW}:{letter}${last}",
            "down": f"{letter}{row}:{letter}${last}",
        }[which]


@dataclass
class Sheet:
    """What one sheet holds. The first column has a value for every row."""

    name: str
    title: str
    credit: str
    columns: list[Column]
    singles: list[Single] = field(default_factory=list)
    warning: tuple[str, str] | None = None
    """A condition, and what to say in red while it holds."""
    width: int = 16

    def cell(self, key: str, position: int | None = None) -> str:
        """For use on another sheet: a single value, or a column's cell, counted from 0."""
        keys = [part.key for part in (self.singles if position is None else self.columns)]
        row = VALUE_ROW if position is None else FIRST_ROW + position
        return f"'{self.name}'!${column_letter(keys.index(key))}${row}"

    def draw(self, book: Any) -> None:
        """Add this sheet to an openpyxl workbook."""
        from openpyxl.styles import Alignment, Border, Side

        sheet, rows = book.create_sheet(self.name), len(self.columns[0].cells)
        sheet["A1"], sheet["A2"], sheet["A3"] = self.title, LEGEND, self.credit
        bold = font(bold=True)
        small = font(9, color="444444")
        sheet["A1"].font, sheet["A3"].font = font(14, bold=True), small
        right, wrapped = Alignment(horizontal="right"), Alignment("right", "bottom", wrap_text=True)
        fixed = {one.key: f"${column_letter(i)}${VALUE_ROW}" for i, one in enumerate(self.singles)}
        letters = {column.key: column_letter(i) for i, column in enumerate(self.columns)}
        rules: dict[tuple[float, float], Any] = {}

        def put(row: int, place: int, content: Any, format: str) -> Any:
            cell = sheet.cell(row, place + 1)
            if isinstance(content, Input):
                _as_input(cell, content, rules)
            elif isinstance(content, str) and content.startswith("="):
                here = {key: _Address(at, row, FIRST_ROW + rows - 1) for key, at in letters.items()}
                cell.value = content.format_map(fixed | here)
            else:
                cell.value = content
                if isinstance(content, str):
                    cell.alignment = right
            cell.number_format = format
            return cell

        def explain(row: int, texts: list[str]) -> None:
            for place, text in enumerate(texts):
                cell = sheet.cell(row, place + 1, text)
                cell.font, cell.alignment = small, wrapped
                cell.border = Border(right=Side("thin", color="BBBBBB"))
            lines = max((len(text) // (self.width + 2) + 1 for text in texts), default=1)
            sheet.row_dimensions[row].height = 12 * lines + 4

        explain(LABEL_ROW, [one.label for one in self.singles])
        for place, one in enumerate(self.singles):
            cell = put(VALUE_ROW, place, one.cell, one.format)
            if not isinstance(one.cell, Input):
                cell.font = bold
        if self.warning:
            cell = put(WARNING_ROW, 0, '=IF({},"{}","")'.format(*self.warning), "General")
            cell.font = font(bold=True, color="C00000")
        explain(WORDS_ROW, [column.words for column in self.columns])
        for place, column in enumerate(self.columns):
            as_header(sheet.cell(HEADER_ROW, place + 1, column.heading))
            cells = [column.cells] * rows if isinstance(column.cells, str) else column.cells
            for row, content in zip(range(FIRST_ROW, FIRST_ROW + rows), cells, strict=True):
                put(row, place, content, column.format)
        for place in range(max(len(self.columns), len(self.singles), 8)):
            sheet.column_dimensions[column_letter(place)].width = self.width
        sheet.freeze_panes = f"B{FIRST_ROW}"
        fit_to_page(sheet)


def inputs(values: Any, least: float = 0, most: float = 1e15) -> list[Any]:
    """Each of these numbers as an input."""
    return [Input(float(value), least, most) for value in values]


def _as_input(cell: Any, given: Input, rules: dict[tuple[float, float], Any]) -> None:
    from openpyxl.styles import PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    cell.value, limits = given.value, (given.least, given.most)
    cell.font = font(color="0000C0")
    cell.fill = PatternFill("solid", fgColor="FFF6CC")
    if limits not in rules:
        span = f" from {given.least:g} " + (f"to {given.most:g}" if given.most < 1e15 else "up")
        rules[limits] = DataValidation(
            type="decimal",
            operator="between",
            formula1=f"{given.least:f}",
            formula2=f"{given.most:f}",
            showErrorMessage=True,
            error=f"This cell needs a number{span if given.least > -1e15 else ''}.",
        )
        cell.parent.add_data_validation(rules[limits])
    rules[limits].add(cell)
