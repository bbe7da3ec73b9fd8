"""Filling marks into the table that the lecturer has downloaded, in its own language and form."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from demolib.classroom.platforms.roster import ClassList, maximum_column
from demolib.classroom.spreadsheets import as_text
from demolib.files.reading.cells import text_of
from demolib.files.reading.text import decode


class Worksheet:
    """A list of people with one column for the marks of a sheet, which is added if it has none."""

    def __init__(self, path: Path | None, table: ClassList, sheet: str, column: str | None) -> None:
        self.bom, self.delimiter, self.newline = True, ",", "\r\n"
        self.cells = [list(map(text_of, row)) for row in table.grid]
        if path and (exact := self._read_exactly(path.read_bytes(), table)):
            self.cells = exact
        width = max(map(len, self.cells[table.top :]))
        for row in filter(any, self.cells[table.top :]):
            row += [""] * (width - len(row))
        headers, people = self.cells[table.top], [self.cells[place] for place in table.rows]
        self.maximum = ""
        if table.platform == "moodle":
            self.column = maximum_column(people) - 1
            self.maximum = people[0][self.column + 1]
        elif table.platform == "canvas":
            self.column = _assignment(headers, sheet, column)
            above = [r for r in self.cells[table.top + 1 : min(table.rows)] if "".join(r).strip()]
            self.maximum = above[-1][self.column] if above else ""  # in "Points Possible"
        else:
            if (title := column or f"Sheet {sheet}") not in headers:
                for row in filter(any, self.cells[table.top :]):
                    row.append(title if row is headers else "")
            self.column = headers.index(title)
        if not re.fullmatch(r"(\d+([.,]\d+)?)?", self.maximum.strip()):
            cure = "Give the assignment a maximum in points, not a scale, and download it again."
            raise ValueError(
                f"The column {headers[self.column]!r} takes no points: its maximum is "
                f"{', '.join(self.maximum.splitlines())!r}. "
                + ("Name another with --column." if table.platform == "canvas" else cure)
            )
        self.lacks_maximum = bool(table.platform) and not self.maximum.strip()
        self.comma = "," in self.maximum if self.maximum else self.delimiter == ";"
        # A platform would read a quote before its own comments as a part of them.
        self.guarded = self.column if table.platform else len(headers)

    def _read_exactly(self, content: bytes, table: ClassList) -> list[list[str]] | None:
        """The cells of a CSV file with all their spaces, and the way in which it is written."""
        if content.startswith((b"PK", b"\xd0\xcf", b"\x1f\x8b")):
            return None
        text = decode(content, "The worksheet")
        for delimiter in ",;\t|":
            rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
            if list(map(len, rows)) == list(map(len, table.grid)):
                self.bom = content.startswith(codecs.BOM_UTF8) or not table.platform
                self.delimiter, self.newline = delimiter, "\r\n" if "\r\n" in text else "\n"
                return rows
        return None

    def fill(self, marks: dict[int, float], most: float) -> Iterator[str]:
        """Enter the marks by row, on the platform's scale, and tell what was changed for that."""
        limit = float(self.maximum.strip().replace(",", ".") or 0) or most
        if self.lacks_maximum:
            yield f"The file states no maximum, so the marks are out of the sheet's {most:g}."
        if limit != most:
            yield f"The platform's maximum is {limit:g} and the sheet's {most:g}. Marks are scaled."
        if self.maximum and (over := sum(mark > most for mark in marks.values())):
            yield f"{over} marks are above the maximum, and are cut down to it."
        for place, mark in marks.items():
            text = f"{(min(mark, most) if self.maximum else mark) * limit / most:.2f}"
            self.cells[place][self.column] = text.replace(".", ",") if self.comma else text

    def content(self) -> bytes:
        """As a CSV file."""
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline)
        for row in self.cells:
            writer.writerow([*map(as_text, row[: self.guarded]), *row[self.guarded :]])
        return text.getvalue().encode("utf-8-sig" if self.bom else "utf-8", "replace")


def _assignment(headers: list[str], sheet: str, wanted: str | None) -> int:
    """In Canvas's gradebook, the column of this sheet. Assignments are headed `Title (77)`."""
    titles = {
        i: m[1] for i, text in enumerate(headers) if (m := re.fullmatch(r"(.*) \(\d+\)", text))
    }
    name = f"0*{int(sheet)}" if sheet.isdigit() else re.escape(sheet)
    if wanted:
        found = [i for i, title in titles.items() if wanted in (title, headers[i])]
    else:
        found = [i for i, title in titles.items() if re.search(rf"(?i)(?<!\d){name}(?!\d)", title)]
        if len(titles) == 1 and not re.search(r"\d", "".join(titles.values())):
            found = [*titles]
    if len(found) != 1:
        raise ValueError(
            f"Which column is for sheet {sheet}? Name it with --column. The gradebook has: "
            f"{', '.join(repr(headers[i]) for i in titles) or 'no assignment; create one first'}."
        )
    return found[0]
