"""Deciding whose a sender's files are.

The platform's identity comes first: a login, a user's number, or exactly one student's full name.
Next comes the id that is stored in a handout. A likeness of names counts last, and never against
either of these.
"""

import re
import unicodedata
from html.entities import codepoint2name
from typing import NamedTuple

from demolib.classroom.folder import Course
from demolib.classroom.platforms.senders import Sender
from demolib.core.names import plain

_TEAM = re.compile(r"(?i)\d|\b(gr(ou|u|oe)p+[eoa]?|team|equip[eo]|tutori(um|al))\b")


class Owner(NamedTuple):
    """`sure` means that the platform vouches for her. `remark` is for the lecturer."""

    student: str | None
    sure: bool = False
    remark: str = ""


class Directory:
    """The students of a course, to be looked up in the ways in which platforms name them."""

    def __init__(self, course: Course) -> None:
        self.students = course.students
        self.names = {student: course.name(student) for student in self.students}
        self.spellings = {student: spellings(name) for student, name in self.names.items()}
        self.known = {word for student in self.students for word in self._labels(student)}

    def having(self, key: str, value: str) -> list[str]:
        """Those with this login, address or number."""
        return [
            student
            for student, person in self.students.items()
            if value and value.casefold() == person.get(key, "").casefold()
        ]

    def called(self, name: str) -> list[str]:
        """Those with this full name, in any order of its words."""
        wanted = spellings(name)
        return [student for student, own in self.spellings.items() if own & wanted]

    def like(self, name: str) -> list[str]:
        """Those whose name is a part of this one, or has it as a part, as with a middle name."""
        wanted = list(map(set, spellings(name)))
        return [
            student
            for student, own in self.spellings.items()
            if any(len(w & {*o}) > 1 and (w <= {*o} or w >= {*o}) for w in wanted for o in own)
        ]

    def members(self, group: str) -> list[str]:
        """Those whom the roster has in this group of Moodle's."""
        return [
            student
            for student, person in self.students.items()
            for groups in [person.get("groups", "")]
            if plain(group) and plain(group) in map(plain, [groups, *groups.split(", ")])
        ]

    def identified(self, sender: Sender) -> list[str]:
        """Those whom the platform's own words fit exactly. Several are namesakes."""
        if sender.platform == "ilias":
            return self._by_ilias(sender.name)
        if sender.platform == "canvas":
            if any(person.get("canvas") for person in self.students.values()):
                return self.having("canvas", sender.number)
            return [s for s in self.students if plain(sender.name) in self._labels(s, ids=False)]
        if sender.platform == "folder":
            named = [s for s in self.students if plain(sender.name) in self._labels(s)]
            return [sender.name] if sender.name in self.students else named
        if sender.platform == "moodle":
            hidden = plain(sender.name + sender.number)  # the id from a blind worksheet
            return self.called(sender.name) or [s for s in self.students if s == hidden]
        return []

    def _by_ilias(self, folder: str) -> list[str]:
        """`folder` is Last_First_login, and each of the three can hold underscores."""
        cuts = [(folder[: m.start()], folder[m.end() :]) for m in re.finditer("_", folder)][1:]
        for name, login in cuts:
            for student in self.having("login", login) or ({login} & self.students.keys()):
                if (
                    (name, login) == cuts[0]
                    or not self.names[student]
                    or student in self.like(name)
                ):
                    return [student]
        named = {student for name, _ in cuts for student in self.called(name)}
        return sorted(student for student in named if not self.students[student].get("login"))

    def _labels(self, student: str, ids: bool = True) -> set[str]:
        first, last = (self.students[student][part] for part in ("first_name", "last_name"))
        own = [student, self.students[student]["login"]] if ids else []
        return set(map(plain, [first + last, last + first, *own])) - {""}


def owners(directory: Directory, handouts: dict[Sender, set[str]]) -> dict[Sender, Owner]:
    """The owner of each sender's files. `handouts` has the students whom these files name."""
    fitting = {sender: directory.identified(sender) for sender in handouts}
    # Where no name at all is a student's, they are names of teams.
    nameless = len(handouts) > 1 and not any(fitting.values())
    # Moodle's numbers hold for one assignment. The handouts show whether it is the roster's.
    agreeing = [
        numbered[0] in named
        for sender, named in handouts.items()
        if named and (numbered := _numbered(directory, sender))
    ]
    numbers_hold = sum(agreeing) > len(agreeing) / 2 or not agreeing
    found = {
        sender: _owner(directory, sender, fitting[sender], named, nameless, numbers_hold)
        for sender, named in handouts.items()
    }
    vouched = {owner.student for owner in found.values() if owner.sure}
    for sender, owner in found.items():
        if owner.student in vouched and not owner.sure and sender.platform:
            found[sender] = Owner(None, remark=f"It points to {owner.student}, who has own files.")
    return found


def _owner(
    directory: Directory,
    sender: Sender,
    fitting: list[str],
    named: set[str],
    nameless: bool,
    numbers_hold: bool,
) -> Owner:
    if len(fitting) == 1:
        return Owner(fitting[0], sure=True)
    moodle, numbered = sender.platform == "moodle", _numbered(directory, sender)
    if members := directory.members(sender.name) if moodle and not fitting else []:
        return Owner(min(named & {*members} or members), sure=True)
    alike = fitting or directory.like(sender.name)
    team = bool(_TEAM.search(sender.name)) and not alike
    hidden = not alike and not team and len(sender.name.split()) == 1
    if numbers_hold and numbered and (hidden or numbered[0] in alike):
        return Owner(numbered[0], sure=True)
    if len(both := named & {*alike}) == 1:
        return Owner(both.pop(), sure=bool(sender.platform))
    if len(named) == 1 and not (alike and sender.platform):
        (student,) = named
        # The platform names a person, and it is not she.
        stranger = {
            "moodle": not (team or hidden or nameless),
            "ilias": not nameless,
            "canvas": sender.name != "anon" and directory.students[student].get("canvas"),
        }.get(sender.platform)
        if not (stranger and directory.names[student]):
            return Owner(student)
    if not named and len(alike) == 1:
        return Owner(alike[0], remark=f"Only a likeness of names says that '{sender}' is she.")
    remark = f"It holds the handout of {', '.join(sorted(named))}." if named else ""
    return Owner(None, remark=remark + (f" Its name fits {', '.join(alike)}." if alike else ""))


def _numbered(directory: Directory, sender: Sender) -> list[str]:
    """The student who had this number in the worksheet that served as the roster."""
    is_person = sender.platform == "moodle" and not directory.members(sender.name)
    is_person = is_person and (not _TEAM.search(sender.name) or bool(directory.like(sender.name)))
    return directory.having("moodle", sender.number) if is_person else []


def spellings(name: str) -> set[tuple[str, ...]]:
    """The words of a name in any order: Müller as muller, and as ILIAS would write it."""
    name = unicodedata.normalize("NFC", name)
    forms = (name, re.sub("['’\"]", "", name), "".join(map(_as_ilias, name)))
    return {tuple(sorted(map(plain, re.findall(r"[^\W_]+", form)))) for form in forms} - {()}


def _as_ilias(letter: str) -> str:
    """ü is ue, ß is ss and ø is o. A letter that has no name in HTML is lost."""
    entity = codepoint2name.get(ord(letter), " ")
    if letter.isascii():
        return letter
    return "ss" if letter == "ß" else entity[0] + "e" * entity.endswith("uml")
