"""Putting a finished site in the place of the last one, and touching nothing else."""

import json
import os
import shutil
from contextlib import suppress
from pathlib import Path

from demolib.core.saving import write_whole

FORMAT = 1
# Holds the format, and the names of the files that belong to the book.
RECORD = ".demolib-book.json"
STAGE = ".demolib-book.partial"


def earlier_files(folder: Path) -> set[str]:
    """The files of the book in `folder`. A folder that is neither empty nor a book is refused."""
    if not folder.exists():
        parent = next(parent for parent in folder.absolute().parents if parent.exists())
        if not parent.is_dir() or not os.access(parent, os.W_OK):
            raise ValueError(f"Cannot make a folder in {parent}.")
        return set()
    if not os.access(folder, os.W_OK):
        raise ValueError(f"Cannot write to {folder}.")
    if all(path.name == STAGE for path in folder.iterdir()):
        return set()
    try:
        record = json.loads((folder / RECORD).read_bytes())
        version, names = int(record["format"]), set(record.get("files", ()))
        inside = all(folder.resolve() in (folder / name).resolve().parents for name in names)
    except (OSError, ValueError, LookupError, TypeError):
        raise ValueError(
            f"{folder} holds files, and is no earlier book. Name a new or an empty folder."
        ) from None
    if version > FORMAT:
        raise ValueError(f"The book in {folder} was made by a newer demolib. Name another folder.")
    if not inside:
        raise ValueError(f"Files of the book in {folder} lead outside it. Name another folder.")
    return names


def publish(site: Path, folder: Path) -> None:
    """Put `site` in the place of the book in `folder`. If anything fails, the old one stays."""
    old = {name for name in earlier_files(folder) if (folder / name).is_file()}
    new = {path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file()}
    if taken := sorted(name for name in new - old if os.path.lexists(folder / name)):
        raise ValueError(f"The book needs the name of your {folder / taken[0]}. Please move it.")
    stage, moved = folder / STAGE, []

    def move(source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        moved.append((source, target))
        source.rename(target)

    shutil.rmtree(stage, ignore_errors=True)
    try:
        for name in new:
            write_whole(stage / "new" / name, (site / name).read_bytes())
        _write_record(folder, old | new)  # after a power cut, the next build knows both as its own
        for name in sorted(old | new):
            if name in old:
                move(folder / name, stage / "old" / name)
            if name in new:
                move(stage / "new" / name, folder / name)
        _write_record(folder, new)
    except BaseException:
        for source, target in reversed(moved):
            if not source.exists():
                target.rename(source)
        if moved:
            _write_record(folder, old)
        shutil.rmtree(stage, ignore_errors=True)
        raise
    shutil.rmtree(stage, ignore_errors=True)
    for name in old - new:
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):  # it is not empty
                (folder / parent).rmdir()


def _write_record(folder: Path, names: set[str]) -> None:
    record = {"format": FORMAT, "files": sorted(names)}
    write_whole(folder / RECORD, json.dumps(record, indent=1).encode())
