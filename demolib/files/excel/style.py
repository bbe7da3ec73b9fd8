"""The look that all workbooks share."""

from typing import Any

import numpy as np


def font(size: int = 11, **look: Any) -> Any:
    """The one typeface, such as `font(bold=True)`."""
    from openpyxl.styles import Font

    return Font(name="Calibri", size=size, **look)


def as_header(cell: Any, *, left: bool = False) -> None:
    """Style a cell as a heading: bold on pale blue."""
    from openpyxl.styles import Alignment, PatternFill

    cell.font = font(bold=True)
    cell.fill = PatternFill("solid", fgColor="DDE6F0")
    cell.alignment = Alignment(horizontal="left" if left else "right")


def number_format(values: Any, *, whole: bool = True) -> str:
    """Show four digits of a typical value, or with `whole`, no decimals if none has any.

    Examples
    --------
    >>> number_format([81.234, 40.1, 2.5]), number_format([1200, 35])
    ('#,##0.00', '#,##0')
    """
    sizes = np.abs(np.asarray(values, dtype=float))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if not sizes.size or whole and (sizes == sizes.round()).all():
        return "#,##0"
    decimals = 3 - int(np.floor(np.log10(np.median(sizes))))
    if decimals > 9:
        return "0.000E+00"
    return "#,##0" if decimals <= 0 else "#,##0." + "0" * decimals


def fit_to_page(sheet: Any) -> None:
    """Print all columns on the width of one page."""
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
