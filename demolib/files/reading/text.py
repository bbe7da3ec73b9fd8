"""The bytes of a text file as rows of cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode(content: bytes, name: str) -> str:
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
    return unicodedata.normalize("NFC", re.sub("[\u200b\ufeff\x1a]", "", text))


def split(text: str, name: str, most_cells: int) -> list[list[str]]:
    """At tabs, semicolons, bars, commas or spaces."""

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
        if text.count(delimiter or " ") // (1 if delimiter else 4) + text.count("\n") > most_cells:
            raise ValueError(f"{name} has more than {most_cells:,} cells. Download a part of it.")
        cells = rows(text, delimiter) if delimiter else _at_spaces(text.splitlines(), name)
        # Labels repeat. The cache keeps one copy of each, which saves memory.
        trim = lru_cache(10_000)(_bare if '="' in text else str.strip)
        return [list(map(trim, row)) for row in cells]
    except csv.Error as error:
        raise ValueError(f"{name} cannot be split into cells: {error}. Is a quote open?") from None


def _bare(cell: str) -> str:
    """Exports write ="1-4" to keep Excel from making it a date."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _at_spaces(lines: list[str], name: str) -> Iterator[list[str]]:
    """Columns that are set off by spaces. A title or a footnote stays in one piece."""
    width = _width(lines[:300])
    for number, line in enumerate(lines, 1):
        words = line.split()
        if len(words) == width:
            yield words
        elif len(cells := _at_gaps(line)) == width:
            yield cells
        elif sum(not re.search(r"\d", word) for word in words) > 1:
            yield [line]
        elif 1 < len(words) < width and re.fullmatch(r"[-+.,\d\s]+", line):
            raise ValueError(
                f"{name}: Row {number} has {len(words)} cells and not {width}. Between spaces, "
                "an empty cell cannot be told: write a point in it."
            )
        else:
            yield words


def _at_gaps(line: str) -> list[str]:
    return re.split(r"\s{2,}", line.strip())


def _width(lines: list[str]) -> int:
    """The number of columns. A single space is part of a cell if the header bears that out."""

    def usual(cut: Callable[[str], list[str]]) -> tuple[int, int]:
        widths = Counter(len(cut(line)) for line in lines if re.search(r"\d\s*$", line))
        width = max(widths, key=lambda n: (widths[n], -n), default=1)
        return width, widths[width]

    (words, often), (cells, as_often) = usual(str.split), usual(_at_gaps)
    headers = {len(_at_gaps(line)) for line in lines if not re.search(r"\d", line)}
    return cells if cells > 1 and cells in headers and as_often >= often else words


def _regular_lines(rows: list[list[str]]) -> int:
    """How many rows have the usual number of cells. A header must be split, too."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    header = any(len(row) > 1 and not re.search(r"\d", row[0]) for row in rows)
    header = header or any(len(row) > 1 and row[-1].strip().isalpha() for row in rows[:1])
    labels = any(len(row) > 1 and re.search(r"\d[-+]", row[0]) for row in rows)
    return widths.most_common(1)[0][1] if header or labels else 0
