"""What a path in a platform's zip says about who handed the file in.

Moodle   Erika Müller_123_assignsubmission_file/…, with a team or "Participant" for the name
ILIAS    Title/Submissions/[Team 4/]Mueller_Erika_login_123/…
Canvas   mullererika[_LATE]_501_9001_name.ipynb, or [LATE_]anon_Ab3xY_9001_name.ipynb
Stud.IP  only the student's own name for the file
"""

import re
from collections.abc import Container
from typing import NamedTuple

from demolib.core.names import plain

_MOODLE = re.compile(r"(.*?)(?:_(\d+))?_assignsubmission_[a-z]+_?(.*)")
_ILIAS = re.compile(r"(.*_.*_.+)_(\d+)")
_CANVAS = re.compile(r"(?:(.*?)_??(LATE)?_(\d+)|(LATE_)?anon_(\w{5}))_([1-9]\d*)_(.+)")
_LATE = re.compile(r"(?i)(late submission|versp\w+ (abgabe|einreichung)|nachgereicht) - ")


class Sender(NamedTuple):
    """A person or a team, as the platform calls them. Without a platform, a folder or a file."""

    platform: str
    name: str
    number: str = ""
    team: str = ""

    def __str__(self) -> str:
        return "_".join(filter(None, (self.name, self.number, self.platform)))


class Upload(NamedTuple):
    """One file. `serial` is Canvas's number for it, which rises with time."""

    sender: Sender
    name: str
    late: bool = False
    serial: int = 0


def read_path(folders: list[str], name: str, known: Container[str]) -> Upload:
    """`known` holds the students' ids, logins and names, as `plain` writes them."""
    for part in (*folders, name):
        if moodle := _MOODLE.fullmatch(part):
            own = moodle[3] if part is name else name
            return Upload(Sender("moodle", moodle[1], moodle[2] or ""), own)
    if sender := ilias_folder(folders):
        return Upload(sender, name, bool(_LATE.match(name)))
    if canvas := _CANVAS.fullmatch(name):
        person, late, user, late_too, hidden, serial, own = canvas.groups()
        sender = Sender("canvas", "anon" if hidden else person, hidden or user)
        if not any(plain(folder) in known for folder in folders):
            return Upload(sender, own, bool(late or late_too), int(serial))
    named = [folder for folder in folders if plain(folder) in known]
    return Upload(Sender("folder", named[0]) if named else Sender("", name), name)


def ilias_folder(folders: list[str]) -> Sender | None:
    """The member whose folder is in this path. An assignment's title can look like one, too."""
    found = [(i, match) for i, part in enumerate(folders) if (match := _ILIAS.fullmatch(part))]
    found = [(i, m) for i, m in found if not m[0].startswith("multi_feedback")]
    if not found:
        return None
    place, member = next((each for each in found if each[0] >= 2), found[-1])
    team = folders[place - 1] if place and re.fullmatch(r"\w+ \d+", folders[place - 1]) else ""
    return Sender("ilias", member[1], member[2], team if place >= 3 else "")
