"""Unpacking the zip of submissions that Moodle or ILIAS exports.

Moodle names a folder or file `Erika Müller_123_assignsubmission_file`, where the number is its
own. ILIAS names a folder `Mueller_Erika_login_123`. No name in the zip is ever used as a path:
each file goes straight into its student's folder, under a cleaned name.
"""

import io
import json
import re
import unicodedata
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from demolib.classroom.folder import Course
from demolib.core.names import plain
from demolib.core.saving import free_name, write_whole

MOST_FILES, FILE_BYTES, ALL_BYTES = 20_000, 100_000_000, 2_000_000_000
_MOODLE = re.compile(r"(.*)_(\d+)_assignsubmission_[a-z]+_?(.*)")
_ILIAS = re.compile(r".+_.+_.+_\d+")


def unpack(course: Course, path: Path) -> Iterator[str]:
    """Add the files to submitted/, never over one that is there, and tell what was done."""
    added = 0
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if len(members) > MOST_FILES or sum(m.file_size for m in members) > ALL_BYTES:
                raise ValueError(
                    f"{path.name} holds more than {MOST_FILES:,} files or {ALL_BYTES // 10**9} GB."
                )
            by_sender = defaultdict(list)
            for member in members:
                *folders, name = re.split(r"[/\\]", _decoded_name(member))
                if ".." in folders or member.file_size > FILE_BYTES:
                    yield f"Not unpacked, for its name or size: {member.filename!r}"
                elif not name.startswith(".") and "__MACOSX" not in folders:
                    sender, name = _sender(course, folders, name)
                    by_sender[sender].append((name, member))
            for sender, members_of in by_sender.items():
                files = [f for name, m in members_of for f in _unzipped(name, archive.read(m))]
                student = _student(course, sender, (content for _, content in files))
                if student is None:
                    student = f"_{_safe_name(sender)}"  # no id begins like this
                    yield f"No student fits {sender!r}. See submitted/{student}."
                folder = course.root / "submitted" / student
                added += sum(
                    _add_file(folder, _safe_name(name), content) for name, content in files
                )
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ValueError(f"{path.name} cannot be unpacked: {error}.") from None
    yield f"Unpacked {path.name}: {added} new files."


def _unzipped(name: str, content: bytes) -> list[tuple[str, bytes]]:
    """The notebooks in a student's own zip. Any other file stays as it is."""
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        inner = zipfile.ZipFile(io.BytesIO(content))
        wanted = [
            m
            for m in inner.infolist()
            if re.fullmatch(r"([^./][^/]*/)*[^./][^/]*\.ipynb", m.filename)
        ]
        if 0 < len(wanted) <= 50 and sum(m.file_size for m in wanted) <= FILE_BYTES:
            return [(_decoded_name(m).rpartition("/")[2], inner.read(m)) for m in wanted]
    return [(name, content)]


def _decoded_name(member: zipfile.ZipInfo) -> str:
    with suppress(UnicodeError):
        if not member.flag_bits & 0x800:  # many programs write UTF-8 without saying so
            return member.filename.encode("cp437").decode()
    return member.filename


def _sender(course: Course, folders: list[str], name: str) -> tuple[str, str]:
    """The part of the path that names the student, and the name of her file."""
    for part in (*folders, name):
        if moodle := _MOODLE.fullmatch(part):
            return f"{moodle[1]}_{moodle[2]}_moodle", (moodle[3] if part is name else name)
    named = [part for part in folders if part in course.students]
    ilias = [part for part in folders if _ILIAS.fullmatch(part)]
    fitting = [part for part in ilias if _candidates(course, part)]
    return next(iter([*named, *fitting, *ilias[-1:], *folders[-1:]]), name), name


def _candidates(course: Course, sender: str) -> list[str]:
    """The students whose id or login is in the sender's name, or who have that name."""
    if sender in course.students:
        return [sender]
    person = re.sub(r"_\d+(_moodle)?$", "", sender)
    words = f"_{person.casefold().replace(' ', '_')}_"
    by_id = [
        student
        for student, drawn in course.students.items()
        if any(key and words.endswith(f"_{key.casefold()}_") for key in (student, drawn["login"]))
    ]
    name = person if sender.endswith("_moodle") else person.rpartition("_")[0]
    by_name = [s for s in course.students if _spellings(course.name(s)) & _spellings(name)]
    # Moodle gives no login, but a surname may look like one.
    return (by_name or by_id) if sender.endswith("_moodle") else (by_id or by_name)


def _student(course: Course, sender: str, contents: Iterator[bytes]) -> str | None:
    """The sender's id. If her name fits several or none, the id in her handout decides."""
    if len(candidates := _candidates(course, sender)) == 1:
        return candidates[0]
    candidates = candidates or [student for student in course.students if not course.name(student)]
    named = set()
    for content in contents:
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            named.add(str(json.loads(content)["metadata"]["demolib"]["student"]))
    return named.pop() if len(named) == 1 and named <= set(candidates) else None


def _spellings(name: str) -> set[tuple[str, ...]]:
    """The words of a name in any order, with Müller as mueller and as muller."""
    name = unicodedata.normalize("NFC", name).casefold()
    forms = (name, name.translate({ord("ä"): "ae", ord("ö"): "oe", ord("ü"): "ue"}))
    return {tuple(sorted(map(plain, re.findall(r"[^\W_]+", form)))) for form in forms} - {()}


def _safe_name(name: str) -> str:
    return re.sub(r"[^\w .()-]", "_", name)[-60:].strip(" .") or "file"


def _add_file(folder: Path, name: str, content: bytes) -> bool:
    if folder.is_symlink():
        raise ValueError(f"{folder} is a link, so nothing is unpacked into it.")
    # Skip a file that is there under any name, even one that the lecturer has hidden by a dot.
    there = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    if any(path.stat().st_size == len(content) and path.read_bytes() == content for path in there):
        return False
    write_whole(free_name(folder / name, " ({})"), content)  # work_2 would be read as sheet 2
    return True
