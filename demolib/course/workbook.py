"""The student's own copy of the lessons and sheets."""

import hashlib
import json
import os
import re
from pathlib import Path

from demolib.core.saving import free_name, write_whole

FORMAT = 1
PARTS = ("notebooks", "exercises", "solutions")
FRONT_PAGE = "notebooks/start_here.ipynb"
# Holds the format, and a checksum of each file as it was handed out.
RECORD = ".demolib-workbook.json"


def originals() -> dict[str, Path]:
    """The notebooks that come with demolib, by their path inside a workbook."""
    package = Path(__file__).resolve().parents[1]
    # A wheel carries them inside the package. In a checkout they lie beside it.
    root = package / "workbook" if (package / "workbook").is_dir() else package.parent
    found = (path.relative_to(root) for part in PARTS for path in (root / part).rglob("*.ipynb"))
    return {
        path.as_posix(): root / path
        for path in sorted(found)
        if not any(name.startswith(".") for name in path.parts)
    }


def copy_workbook(folder: Path) -> list[str]:
    """Add the notebooks that `folder` lacks, and return their names. Nothing is overwritten."""
    checksums = _read_record(folder)
    added = []
    for name, original in originals().items():
        if not os.path.lexists(folder / name):
            content = original.read_bytes()
            write_whole(folder / name, content)
            checksums[name] = digest(content)
            added.append(name)
    if added:
        _write_record(folder, checksums)
    return added


def outdated(folder: Path) -> list[str]:
    """The notebooks of which this demolib has another version than the one that was copied."""
    checksums = _read_record(folder)
    now = {name: digest(path.read_bytes()) for name, path in originals().items()}
    return [name for name in now if checksums.get(name, now[name]) != now[name]]


def find_notebook(wanted: str) -> str:
    """The notebook meant by 07, 07_life_table, 07_sheet, solutions/07 or a path in the workbook."""
    text = wanted.replace("\\", "/").removesuffix(".ipynb").strip("/").lower()
    text = re.sub(r"^(\db?)$", r"0\1", text)
    for part in PARTS:  # so a number is a lesson, and 07_sheet is the exercise
        for name in (name for name in originals() if name.startswith(part)):
            path = Path(name)
            number = path.stem.partition("_")[0] if path.stem[:2].isdigit() else None
            if text in (name[:-6], path.stem, number, f"{part}/{number}"):
                return name
    raise ValueError(
        f"There is no notebook {wanted!r}. Write 07 for a lesson, 07_sheet for its sheet, "
        "solutions/07 for the solution, or a name such as start_here."
    )


def refresh(folder: Path, name: str) -> Path | None:
    """Put a fresh copy in the place of a notebook. If she has changed hers, return its new name."""
    path, content, checksums = folder / name, originals()[name].read_bytes(), _read_record(folder)
    kept = None
    unchanged = (checksums.get(name), digest(content))
    if path.exists() and digest(path.read_bytes()) not in unchanged:
        kept = path.rename(free_name(path.with_stem(f"{path.stem}_mine")))
    write_whole(path, content)
    _write_record(folder, checksums | {name: digest(content)})
    return kept


def digest(content: bytes) -> str:
    """The SHA-256 checksum of the content."""
    return hashlib.sha256(content).hexdigest()


def _write_record(folder: Path, checksums: dict[str, str]) -> None:
    record = {"format": FORMAT, "files": checksums}
    write_whole(folder / RECORD, json.dumps(record, indent=1).encode())


def _read_record(folder: Path) -> dict[str, str]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        version, checksums = int(record["format"]), dict(record.get("files", {}))
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        return {}  # the record is no work of the student's, and can be started afresh
    if version > FORMAT:
        raise ValueError(
            f"The workbook in {folder} was made by a newer demolib. Update demolib, "
            "or start with another folder."
        )
    return checksums
