"""A file as a grid of cells, the way a spreadsheet shows it: text, CSV or an Excel workbook."""

import codecs
import csv
import gzip
import io
import re
import sys
import warnings
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

Cell = str | float | datetime
Grid = list[list[Cell]]

MOST_BYTES = 300_000_000  # of a file, and of all that it unpacks to
MOST_CELLS = 40_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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
    return {"": partial(_split, _decode(content, path.name), path.name)}


def text_of(cell: Cell) -> str:
    """The cell as text. A whole number has no decimals."""
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d}"
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def letters_of(cell: Cell) -> str:
    """For comparing headers: no case, spaces or punctuation."""
    return "".join(filter(str.isalpha, text_of(cell).lower()))


def cell_name(row: int, column: int) -> str:
    """Such as B7, from positions that count from 0."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def _refuse_large(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise ValueError(
            f"{what} more than {MOST_BYTES // 10**6} MB. Download a part of the table."
        )


def _decode(content: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16 or Windows-1252."""
    encodings = [encoding for mark, encoding in _MARKS.items() if content.startswith(mark)][:1]
    if not encodings and content[:100].count(0) > min(len(content), 100) / 4:
        little = content[1:100:2].count(0) > content[:100:2].count(0)
        encodings = ["utf-16-le" if little else "utf-16-be"]
    text = content.decode(encodings[0] if encodings else "utf-8-sig", "replace")
    # Windows-1252 is hardly ever valid UTF-8, so one sound umlaut settles it.
    if not encodings and "\ufffd" in text and not re.search("[\x80-\ufffc]", text):
        text = text if b"\xef\xbf\xbd" in content else content.decode("cp1252", "replace")
    if "\0" in text or text.startswith("%PDF"):
        raise ValueError(f"{name} is neither text nor an Excel workbook. Save it as .xlsx or CSV.")
    return re.sub("[\u200b\ufeff\x1a]", "", text)


def _split(text: str, name: str) -> Grid:
    def rows(text: str, delimiter: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)

    start = text[:100_000]
    try:
        lines = {d: _regular_lines(list(islice(rows(start, d), 300))) for d in "\t;|,"}
        if declared := re.match(r'"?sep=([^\w\s"]|\t)"?[\r\n]', text):  # Excel's way to name it
            lines = {declared[1]: 2}
        # In a table whose columns are set off by spaces, the title may have a comma.
        least = 2 if re.search(r"\n[^\n]*?\S +\S", start) else 1
        fitting = (d for d, n in lines.items() if n >= least and 2 * n >= max(lines.values()))
        delimiter = next(fitting, None)
        if text.count(delimiter or " ") // (1 if delimiter else 4) + text.count("\n") > MOST_CELLS:
            raise ValueError(f"{name} has more than {MOST_CELLS:,} cells. Download a part of it.")
        cells = rows(text, delimiter) if delimiter else _at_spaces(text.splitlines())
        return [[sys.intern(cell.strip()) for cell in row] for row in cells]
    except csv.Error as error:
        raise ValueError(f"{name} cannot be split into cells: {error}. Is a quote open?") from None


def _at_spaces(lines: list[str]) -> Iterator[list[str]]:
    """Columns that are set off by spaces. A title or a footnote stays in one piece."""
    widths = Counter(len(line.split()) for line in lines[:300] if re.search(r"\d\s*$", line))
    width = max(widths, key=lambda n: (widths[n], -n), default=1)
    for line in lines:
        if len(cells := line.split()) != width:
            cells = re.split(r"\s{2,}", line.strip())
        words = sum(not re.search(r"\d", word) for word in line.split())
        yield (
            [line]
            if len(cells) != width and words > 1
            else cells
            if len(cells) == width
            else line.split()
        )


def _regular_lines(rows: list[list[str]]) -> int:
    """How many rows have the usual number of cells. A header must be split, too."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    header = any(len(row) > 1 and not re.search(r"\d", row[0]) for row in rows)
    labels = any(len(row) > 1 and re.search(r"\d[-+]", row[0]) for row in rows)
    return widths.most_common(1)[0][1] if header or labels else 0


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
        return grid

    book = guarded(lambda: load_workbook(io.BytesIO(content), read_only=True, data_only=True))
    return {sheet.title: partial(guarded, partial(cells, sheet)) for sheet in book.worksheets}


def _value(cell: Any) -> Cell:
    value = cell.value
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"  # the zeros that the user sees
    if type(value) in (int, float):
        return float(value)
    return value if isinstance(value, datetime) else "" if value is None else str(value).strip()
