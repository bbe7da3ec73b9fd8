"""A file as a grid of cells, the way a spreadsheet shows it: text, CSV or an Excel workbook."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

Cell = str | float | datetime
Grid = list[list[Cell]]

MOST_BYTES = 200_000_000  # of a file, and of all that a workbook unpacks to
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_grids(path: Path) -> Iterator[tuple[str, Grid]]:
    """The name and cells of each sheet. A text file has one, without a name."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}.") from None
    if len(content) > MOST_BYTES:
        raise ValueError(f"{path.name} is larger than {MOST_BYTES // 10**6} MB.")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{path.name} is an old or locked Excel file. Save it as .xlsx or CSV.")
    if content.startswith(b"PK"):
        yield from _workbook(content, path.name)
    else:
        yield "", _split(decode(content, path.name), path.name)


def decode(content: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16 or Windows-1252."""
    encodings = [encoding for mark, encoding in _MARKS.items() if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:100]:
        little = content[1:100:2].count(0) > content[:100:2].count(0)
        encodings = ["utf-16-le" if little else "utf-16-be"]
    for encoding in encodings or ["utf-8-sig", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.rstrip("\x1a")
    raise ValueError(f"{name} is neither text nor an Excel workbook. Save it as .xlsx or CSV.")


def _split(text: str, name: str) -> Grid:
    def rows(delimiter: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)

    try:
        lines = {d: _regular_lines(list(islice(rows(d), 300))) for d in "\t;|,"}
        if declared := re.match(r'"?sep=(.)"?[\r\n]', text):  # Excel's way to name it
            lines = {declared[1]: 2}
        # In a table whose columns are set off by spaces, the title may have a comma.
        least = 2 if re.search(r"\n.*\S +\S", text[:100_000]) else 1
        for delimiter, number in lines.items():
            if number >= least and 2 * number >= max(lines.values()):
                return [[cell.strip() for cell in row] for row in rows(delimiter)]
    except csv.Error as error:
        raise ValueError(f"{name} cannot be split into cells: {error}.") from None
    return [[*line.split()] for line in text.splitlines()]


def _regular_lines(rows: list[list[str]]) -> int:
    """How many rows have the usual number of cells. One of them must be a header."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    with_words = any(len(row) > 1 and re.search(r"[^\W\d]", "".join(row[1:])) for row in rows)
    return widths.most_common(1)[0][1] if with_words else 0


def _workbook(content: bytes, name: str) -> Iterator[tuple[str, Grid]]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        grids = []
        if unpacked <= MOST_BYTES:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and other things that are not read
                for sheet in load_workbook(io.BytesIO(content), True, data_only=True).worksheets:
                    sheet.reset_dimensions()
                    grids.append((sheet.title, [list(map(_value, row)) for row in sheet.rows]))
    except Exception as error:  # a damaged workbook can fail in any part of openpyxl
        raise ValueError(f"{name} is no Excel workbook, or a damaged one: {error}") from None
    if unpacked > MOST_BYTES:
        raise ValueError(f"{name} unpacks to more than {MOST_BYTES // 10**6} MB.")
    yield from grids


def _value(cell: Any) -> Cell:
    value = cell.value
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"  # the zeros that the user sees
    if type(value) in (int, float):
        return float(value)
    return value if isinstance(value, datetime) else "" if value is None else str(value).strip()
