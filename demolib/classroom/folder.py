"""A lecturer's course folder: where things are, and what is recorded."""

import json
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from subprocess import CalledProcessError
from typing import Any

import nbformat
from nbformat import NotebookNode

from demolib.core.saving import free_name, write_whole
from demolib.course.workbook import digest

FORMAT = 2  # 1 had only the students; it is read as it is
COURSE_ID = "demolib"
NBGRADER_CONFIG = f'''"""Makes this folder an nbgrader course, for marking in the Formgrader."""

c = get_config()

c.CourseDirectory.course_id = "{COURSE_ID}"
c.CourseDirectory.source_directory = "solutions"
'''


class Course:
    """The folder, with its students, their draws, and each version of each sheet."""

    def __init__(self, root: Path) -> None:
        self.root, self.private = root, root / ".demolib"
        record = _read_json(root / "course.json", {"format": FORMAT, "students": {}})
        if not isinstance(record.get("format"), int) or "students" not in record:
            raise ValueError(f"{root / 'course.json'} is not the record of a demolib course.")
        if record["format"] > FORMAT:
            raise ValueError(f"The course in {root} was made by a newer demolib. Update demolib.")
        self.students: dict[str, dict[str, Any]] = record["students"]
        self.options: dict[str, Any] = record.get("options", {})
        self._questions: dict[str, dict[str, Any]] = {}
        self._written: dict[str, str] = _read_json(self.private / "written.json", {})
        self.set_aside: list[Path] = []

    @property
    def sheets(self) -> list[str]:
        """The sheets that have been handed out."""
        return sorted({path.parent.name for path in self.private.glob("sheets/*/*.ipynb")})

    def sheet_named(self, name: str) -> str:
        """The sheet that a lecturer means by 7 or 07."""
        sheet = name if name in self.sheets else name.zfill(2)
        if sheet not in self.sheets:
            raise ValueError(
                f"Sheet {name} was not handed out. These were: {', '.join(self.sheets)}."
            )
        return sheet

    def settings(self, sheet: str) -> dict[str, Any]:
        """How the sheet was handed out. The caller may change this, and `save` records it."""
        return self.options.setdefault("sheets", {}).setdefault(sheet, {})

    def all_questions(self, sheet: str) -> dict[str, Any]:
        """The personal questions by student. The caller may add some, and `store` them."""
        if sheet not in self._questions:
            self._questions[sheet] = self.stored(f"questions/{sheet}")
        return self._questions[sheet]

    def questions(self, student: str, sheet: str) -> Any:
        """Her personal questions, or None."""
        return (
            self.all_questions(sheet).get(student) if self.settings(sheet).get("personal") else None
        )

    def join(self, students: list[str], sheet: str, team: str) -> None:
        """Make these students partners for this sheet. An empty `team` is none."""
        for student in students:
            self.students[student].setdefault("teams", {})[sheet] = team.casefold()

    def worksheet_groups(self, sheet: str) -> dict[str, str]:
        """Each student's group by the worksheet of this sheet, once an export has seen that."""
        return self.settings(sheet).get("groups", {})

    def partners(self, student: str, sheet: str) -> list[str]:
        """The others in her team for this sheet."""
        if not (team := self.students[student].get("teams", {}).get(sheet)):
            return []
        teams = {who: person.get("teams", {}).get(sheet) for who, person in self.students.items()}
        return [who for who, theirs in teams.items() if theirs == team and who != student]

    def stored(self, name: str) -> dict[str, Any]:
        """One of the course's private records, or nothing."""
        return _read_json(self.private / f"{name}.json", {})

    def store(self, name: str, record: dict[str, Any]) -> None:
        """Replace one of these records."""
        _write_json(self.private / f"{name}.json", record)

    def name(self, student: str) -> str:
        """The student's full name, which may be empty."""
        person = self.students[student]
        return f"{person['first_name']} {person['last_name']}".strip()

    def own(self, student: str, sheet: str) -> dict[str, Any]:
        """The student's `my_country` and, if the sheet has one, her `my_year`."""
        drawn = self.students[student]
        year = {"my_year": drawn["years"][sheet]} if sheet in drawn["years"] else {}
        return {"my_country": drawn["country"], **year}

    def secret(self) -> bytes:
        """The random key from which countries and years are drawn. It is made on first use."""
        path = self.root / "secret.txt"
        if not path.exists():
            path.touch(0o600)
        if not path.read_bytes().strip():
            path.write_text(secrets.token_hex(32) + "\n")
        return path.read_bytes().strip()

    def source(self, sheet: str) -> Path:
        """The worked sheet, which is the lecturer's to edit."""
        folder = self.root / "solutions" / sheet
        found = [path for path in folder.glob("*.ipynb") if not path.name.startswith(".")]
        if len(found) != 1:
            raise ValueError(f"{folder} must hold one notebook, and holds {len(found)}.")
        return found[0]

    def versions(self, sheet: str) -> list[NotebookNode]:
        """Each clean sheet that has been handed out, the current one last."""
        paths = sorted(self.private.glob(f"sheets/{sheet}/*.ipynb"))
        return [nbformat.read(path, 4) for path in paths]

    def add_version(self, sheet: str, clean: NotebookNode) -> None:
        """Make this the current version."""
        path = self.private / "sheets" / sheet / f"{len(self.versions(sheet)) + 1:04}.ipynb"
        write_whole(path, nbformat.writes(clean).encode())

    def autograded(self, student: str, sheet: str) -> Path:
        """Where the Formgrader looks for the executed sheet."""
        return self.root / "autograded" / student / sheet / f"{sheet}_sheet.ipynb"

    def result(self, student: str, sheet: str) -> dict[str, Any]:
        """What the last run of her submission found, or nothing."""
        return self.stored(f"results/{sheet}/{student}")

    def save_result(self, student: str, sheet: str, result: dict[str, Any]) -> None:
        """Record what a run found. Call it last: a submission without a result is run again."""
        self.store(f"results/{sheet}/{student}", result)

    def save(self) -> None:
        """Record the students and their draws."""
        record = {"format": FORMAT, "students": self.students, "options": self.options}
        _write_json(self.root / "course.json", record)
        if not (self.root / "nbgrader_config.py").exists():
            write_whole(self.root / "nbgrader_config.py", NBGRADER_CONFIG.encode())

    def write(self, name: str, content: bytes) -> bool:
        """Write a handout or a report, and say whether it is new.

        A file that is not as demolib left it holds somebody's work, and is set aside.
        """
        path, new = self.root / name, digest(content)
        old = digest(path.read_bytes()) if path.exists() else None
        if old not in (None, new, self._written.get(name)):
            self.set_aside.append(path.rename(free_name(path.with_stem(f"{path.stem}_edited"))))
        if old != new:
            write_whole(path, content)
        self._written[name] = new
        return old != new


@contextmanager
def open_course(root: Path, *, create: bool = False) -> Iterator[Course]:
    """Open the course and lock it, so that no other command can change it meanwhile."""
    if not create and not (root / "course.json").exists():
        raise ValueError(f"{root} is no course folder. Make one with: demolib assign")
    (root / ".demolib").mkdir(parents=True, exist_ok=True)
    # SQLite's lock works on every system, and ends with the process.
    with _database_errors(), closing(sqlite3.connect(root / ".demolib/lock", timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise ValueError(f"Another demolib command is at work in {root}.") from None
        course = Course(root)
        try:
            yield course
        finally:
            _write_json(course.private / "written.json", course._written)


@contextmanager
def _database_errors() -> Iterator[None]:
    """Show a full disk or a damaged gradebook as a message, however deep it was wrapped."""
    try:
        yield
    except Exception as error:
        cause: BaseException | None = error
        while cause and not isinstance(cause, sqlite3.Error | CalledProcessError):
            cause = cause.__cause__ or (None if cause.__suppress_context__ else cause.__context__)
        if cause is None or isinstance(error, OSError):
            raise
        raise ValueError(
            f"The gradebook cannot be used: {cause}. If the disk is full, make room and run the "
            "same command again. Nothing is lost."
        ) from None


def _read_json(path: Path, otherwise: dict[str, Any]) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes())) if path.exists() else otherwise
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path} is damaged: {error}. Restore it from a backup.") from None


def _write_json(path: Path, record: dict[str, Any]) -> None:
    write_whole(path, json.dumps(record, indent=1, ensure_ascii=False).encode())
