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
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from demolib.classroom.folder import Course
from demolib.classroom.handouts import HandedOut
from demolib.classroom.platforms.arrivals import Arrival, Arrivals
from demolib.classroom.platforms.senders import Sender, Upload, ilias_folder, read_path
from demolib.classroom.platforms.whose import Directory, Owner, owners
from demolib.classroom.sheet import FILE_BYTES, parse_notebook
from demolib.classroom.submissions import which_sheet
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
        by_sender = _split_shared_folders(directory, by_sender)
        work = _work_of_teams(course, directory, archive, by_sender)
        sheets = Counter(sheet for own in work.values() for sheet in own.values())
        for sheet, _ in sheets.most_common(1):  # its worksheet knows the groups best
            directory.groups |= {s: {g} for s, g in course.worksheet_groups(sheet).items()}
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
            for file, sheet in work.get(sender, {}).items():
                first = arrivals.of(student, file)
                is_new = first and first["sender"] == [*sender]  # and no old sheet sent again
                if is_new and not course.worksheet_groups(sheet):
                    course.join(
                        _team(directory, archive, sender), sheet, sender.team or sender.name
                    )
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
    directory: Directory, by_sender: dict[Sender, list[_Member]]
) -> defaultdict[Sender, list[_Member]]:
    """Take file by file where there is no sender, or one folder holds the work of many."""
    result = defaultdict(list)
    on_canvas = any(person.get("canvas") for person in directory.students.values())
    for sender, members in by_sender.items():
        named = {student for member in members for student, _ in member.handouts}
        # A name like Sheet_1_1003_Can.ipynb only looks like one of Canvas's.
        seeming = sender.platform == "canvas" and sender.name != "anon" and not on_canvas
        most = 1 if seeming and not directory.identified(sender) else 2
        apart = not sender.platform or (sender.platform != "moodle" and len(named) > most)
        for member in members:
            result[Sender("", "/".join(parts_of(member.info))) if apart else sender].append(member)
    return result


def _work_of_teams(
    course: Course,
    directory: Directory,
    archive: zipfile.ZipFile,
    by_sender: dict[Sender, list[_Member]],
) -> dict[Sender, dict[str, str]]:
    """For each sender that may be a team: the sheets that it has worked on, by file's digest."""
    teams = [
        s for s in by_sender if s.team or (s.platform == "moodle" and not directory.identified(s))
    ]
    if not teams:
        return {}
    out, work = HandedOut(course), defaultdict[Sender, dict[str, str]](dict)
    for sender in teams:
        for member in by_sender[sender]:
            holders = [who for who, _ in member.handouts] or _team(directory, archive, sender)
            for name, content in _unzipped(member.upload.name, archive.read(member.info)):
                with suppress(ValueError):
                    notebook = parse_notebook(content, name)
                    sheet = which_sheet(notebook, out.originals)
                    if sheet in out.versions and not any(
                        out.as_given(who, sheet).is_all(notebook) for who in holders
                    ):
                        work[sender][digest(content)] = sheet
    return work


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
