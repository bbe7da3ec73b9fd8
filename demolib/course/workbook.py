"""The student's own copy of the lessons and sheets."""

import hashlib
import json
import os
from pathlib import Path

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
            checksums[name] = hashlib.sha256(content).hexdigest()
            added.append(name)
    if added:
        record = {"format": FORMAT, "files": checksums}
        write_whole(folder / RECORD, json.dumps(record, indent=1).encode())
    return added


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


def write_whole(path: Path, content: bytes) -> None:
    """An interrupted copy must not leave half a file, which the next start would keep."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
