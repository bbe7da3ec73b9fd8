"""Writing files so that nothing is lost."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from uuid import uuid4


def write_whole(path: Path, content: bytes) -> None:
    """Write the file whole or not at all, even if the program is interrupted."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_new(path: Path, content: bytes) -> Path:
    """Write under the first free name, and return it. Two programs cannot both get the same."""
    while True:
        with suppress(FileExistsError):
            (free := free_name(path)).touch(exist_ok=False)
            break
    try:
        write_whole(free, content)
    except BaseException:
        free.unlink()
        raise
    return free


def numbered(path: Path, mark: str = "_{}") -> Iterator[Path]:
    """The names to try in turn: table.xlsx, table_2.xlsx, table_3.xlsx, ..."""
    yield path
    yield from (path.with_stem(path.stem + mark.format(number)) for number in count(2))


def free_name(path: Path, mark: str = "_{}") -> Path:
    """The first of these names that nothing has, not even a broken link."""
    return next(name for name in numbered(path, mark) if not os.path.lexists(name))
