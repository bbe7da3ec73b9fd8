"""Unpacking the zip of submissions that a learning platform exports.

No name in the zip is ever used as a path: each file goes straight into its student's folder, under
a cleaned name. What the platform said about it is recorded in `Arrivals`.
"""

import io
import json
import re
import time
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from demolib.classroom.folder import Course
from demolib.classroom.platforms.arrivals import Arrival, Arrivals
from demolib.classroom.platforms.senders import Sender, Upload, ilias_folder, read_path
from demolib.classroom.platforms.whose import Directory, Owner, owners
from demolib.classroom.sheet import FILE_BYTES
from demolib.core.saving import free_name, write_whole
from demolib.course.workbook import digest

MOST_FILES, ALL_BYTES = 20_000, 2_000_000_000
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)


class _Member(NamedTuple):
    info: zipfile.ZipInfo
    upload: Upload
    handouts: set[tuple[str, str]]  # the student and the sheet that each of its notebooks names


def unpack(course: Course, path: Path) -> Iterator[str]:
    """Add the files to submitted/, never over one that is there, and tell what was done."""
    directory, arrivals, added = Directory(course), Arrivals(course), 0
    with opened(path) as archive:
        by_sender = defaultdict(list)
        for info in (info for info in archive.infolist() if not info.is_dir()):
            *folders, name = parts_of(info)
            upload = read_path(folders, name, directory.known)
            if ".." in folders or info.file_size > FILE_BYTES:
                yield f"Not unpacked, for its name or size: {info.filename!r}"
            elif not _is_litter(folders, upload):
                handouts = _handouts(course, _unzipped(name, archive.read(info)))
                by_sender[upload.sender].append(_Member(info, upload, handouts))
        by_sender = _split_shared_folders(by_sender)
        named = {s: {who for m in own for who, _ in m.handouts} for s, own in by_sender.items()}
        for sender, owner in owners(directory, named).items():
            student = owner.student or f"_{safe_name(str(sender))}"  # no id begins like this
            if not owner.student:
                yield f"No student fits {str(sender)!r}. See submitted/{student}. {owner.remark}"
            for member in by_sender[sender]:
                for name, content in _unzipped(member.upload.name, archive.read(member.info)):
                    folder = course.root / "submitted" / student
                    added += _add_file(folder, safe_name(name), content)
                    arrivals.add(student, digest(content), _arrival(member, sender, owner))
            sheets = {sheet for member in by_sender[sender] for _, sheet in member.handouts}
            if team := _team(directory, archive, sender):
                for sheet in sheets or course.sheets[-1:]:
                    course.join(team, sheet, sender.team or sender.name)
    arrivals.save()
    course.save()
    yield f"Unpacked {path.name}: {added} new files."


@contextmanager
def opened(path: Path) -> Iterator[zipfile.ZipFile]:
    """The zip, unless it is too large. Damage shows as a plain error."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if len(members) > MOST_FILES or sum(m.file_size for m in members) > ALL_BYTES:
                raise ValueError(
                    f"{path.name} holds more than {MOST_FILES:,} files or {ALL_BYTES // 10**9} GB."
                )
            yield archive
    except _DAMAGED as error:
        raise ValueError(f"{path.name} cannot be unpacked: {error}.") from None


def parts_of(member: zipfile.ZipInfo) -> list[str]:
    """Its folders and its name."""
    name = member.filename
    with suppress(UnicodeError):
        if not member.flag_bits & 0x800:  # many programs write UTF-8 without saying so
            name = name.encode("cp437").decode()
    return re.split(r"[/\\]", name)


def safe_name(name: str) -> str:
    """A name for a file or a folder that is harmless on every system."""
    return re.sub(r"[^\w .()-]", "_", name)[-60:].strip(" .") or "file"


def _is_litter(folders: list[str], upload: Upload) -> bool:
    """Hidden files, and the list of files or of members that a platform adds."""
    overview = not upload.sender.platform and upload.name.endswith((".csv", ".xlsx", ".xls"))
    hidden = any(part in ("__MACOSX", ".ipynb_checkpoints") for part in folders)
    return overview or hidden or upload.name.startswith(".")


def _handouts(course: Course, files: list[tuple[str, bytes]]) -> set[tuple[str, str]]:
    found = set()
    for _, content in files:
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            own = json.loads(content)["metadata"]["demolib"]
            if own["student"] in course.students and own["sheet"] in course.sheets:
                found.add((own["student"], own["sheet"]))
    return found


def _split_shared_folders(
    by_sender: dict[Sender, list[_Member]],
) -> defaultdict[Sender, list[_Member]]:
    """Take file by file where there is no sender, or one folder holds the work of many."""
    result = defaultdict(list)
    for sender, members in by_sender.items():
        named = {student for member in members for student, _ in member.handouts}
        apart = not sender.platform or (sender.platform != "moodle" and len(named) > 2)
        for member in members:
            result[Sender("", "/".join(parts_of(member.info))) if apart else sender].append(member)
    return result


def _team(directory: Directory, archive: zipfile.ZipFile, sender: Sender) -> list[str]:
    """The students for whom the platform says that this was handed in together."""
    if sender.team:
        mates = {ilias_folder(parts_of(info)[:-1]) for info in archive.infolist()}
        found = [directory.identified(mate) for mate in mates if mate and mate.team == sender.team]
        return [students[0] for students in found if len(students) == 1]
    is_team = sender.platform == "moodle" and not directory.identified(sender)
    return directory.members(sender.name) if is_team else []


def _arrival(member: _Member, sender: Sender, owner: Owner) -> Arrival:
    moment = 0.0
    with suppress(OverflowError, ValueError):
        moment = time.mktime((*member.info.date_time, 0, 0, -1))
    return Arrival(
        sender=[*sender],
        name=parts_of(member.info)[-1],
        time=[moment, member.upload.serial],
        late=member.upload.late,
        sure=owner.sure,
        remark=owner.remark if owner.student else "",
    )


def _unzipped(name: str, content: bytes) -> list[tuple[str, bytes]]:
    """The notebooks in a student's own zip. Any other file stays as it is."""
    with suppress(*_DAMAGED, ValueError):
        inner = zipfile.ZipFile(io.BytesIO(content))
        wanted = [
            m
            for m in inner.infolist()
            if re.fullmatch(r"([^./][^/]*/)*[^./][^/]*\.ipynb", m.filename)
        ]
        if 0 < len(wanted) <= 50 and sum(m.file_size for m in wanted) <= FILE_BYTES:
            return [(parts_of(m)[-1], inner.read(m)) for m in wanted]
    return [(name, content)]


def _add_file(folder: Path, name: str, content: bytes) -> bool:
    if folder.is_symlink():
        raise ValueError(f"{folder} is a link, so nothing is unpacked into it.")
    # Skip a file that is there under any name, even one that the lecturer has hidden by a dot.
    there = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    if any(path.stat().st_size == len(content) and path.read_bytes() == content for path in there):
        return False
    write_whole(free_name(folder / name, " ({})"), content)
    return True
