"""Opening a file of any kind, packed or not, as grids of cells."""

import gzip
import io
import re
import zipfile
import zlib
from functools import partial
from pathlib import Path
from typing import cast

from demolib.files.reading.cells import MOST_CELLS, Grid
from demolib.files.reading.text import decode, split
from demolib.files.reading.workbooks import Sheets, read_xls_or_ods, read_xlsx

MOST_BYTES = 300_000_000  # of a file, and of all that it unpacks to
_NO_DATA = re.compile(r"(?i)metadata|readme|__macosx|(^|/)\.|\.(pdf|json|xml|html?|md)$|/$")


def read_grids(path: Path) -> Sheets:
    """By the name of each sheet, a function that reads its cells.

    A text file has one sheet, without a name. The files of a zip count as its sheets.
    """
    try:
        if not path.is_file():
            raise ValueError(f"There is no file {path}. The current folder is {Path.cwd()}.")
        _refuse_large(path.stat().st_size, f"{path.name} is")
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}.") from None
    try:
        return _open(content, path.name, may_be_packed=True)
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError) as error:
        raise ValueError(f"{path.name} is damaged: {error}.") from None


def _open(content: bytes, name: str, *, may_be_packed: bool = False) -> Sheets:
    """The first bytes tell the kind of file, whatever it is called."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls_or_ods(content, name)
    if content.startswith(b"\x1f\x8b") and may_be_packed:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_BYTES + 1)
        _refuse_large(len(content), f"{name} unpacks to")
        return _open(content, name)
    if not content.startswith(b"PK\x03\x04"):
        return {"": partial(_text, decode(content, name), name)}
    archive = zipfile.ZipFile(io.BytesIO(content))
    _refuse_large(sum(member.file_size for member in archive.infolist()), f"{name} unpacks to")
    names = archive.namelist()
    if "mimetype" in names or "xl/workbook.bin" in names:
        return read_xls_or_ods(content, name)
    if "[Content_Types].xml" in names:
        return read_xlsx(content, name)
    names = [each for each in names if not _NO_DATA.search(each)] if len(names) > 1 else names
    if len(names) == 1 and may_be_packed:
        return _open(archive.read(names[0]), name)
    if not (names and may_be_packed and all(re.search(r"(?i)\.(csv|tsv|txt)$", n) for n in names)):
        raise ValueError(f"{name} is no Excel workbook. Unpack it, or save as .xlsx.")
    return {each: partial(_text, decode(archive.read(each), each), each) for each in names}


def _refuse_large(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise ValueError(
            f"{what} more than {MOST_BYTES // 10**6} MB. Download a part of the table."
        )


def _text(text: str, name: str) -> Grid:
    if re.match(r"(?i)\s*<(!doctype|html|\?xml|table)", text):
        raise ValueError("It is a web page or XML. Open it in Excel, and save it as .xlsx or CSV.")
    return cast(Grid, split(text, name, MOST_CELLS))
