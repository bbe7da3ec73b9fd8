"""Deciding whose a sender's files are.

The platform's identity comes first: a login, a user's number, or exactly one student's full name.
Next comes the id that is stored in a handout. A likeness of names counts last, and never against
either of these.
"""

import re
import unicodedata
from collections.abc import Iterable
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
        self.groups = {  # Moodle lists them with commas, which a name can hold, too
            student: {groups, *groups.split(", ")} - {""}
            for student, person in self.students.items()
            for groups in [person.get("groups", "")]
        }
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
        """Those who are in this group of Moodle's."""
        meant = group_named(group, set().union(*self.groups.values()))
        return [student for student, groups in self.groups.items() if meant in groups]

    def mentioned(self, path: str) -> set[str]:
        """Those whose id, login or last name is a word of a file's name, and no short number."""
        words = {plain(word) for word in re.findall(r"[^\W_]+", path.rpartition(".")[0])}
        words = {word for word in words if not re.fullmatch(r".{,2}|\d{3}|(19|20)\d\d", word)}
        return {
            student
            for student, person in self.students.items()
            for last in [person["last_name"].rpartition(" ")[2]]
            if words & {plain(student), plain(person["login"]), *map("".join, spellings(last))}
        }

    def are_partners(self, one: str, other: str) -> bool:
        """Whether the two are in one team for any sheet."""
        hers, theirs = (self.students[who].get("teams", {}) for who in (one, other))
        return any(team and theirs.get(sheet) == team for sheet, team in hers.items())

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


def group_named(name: str, groups: Iterable[str]) -> str:
    """The one group that a folder's name means, or nothing. Moodle drops some signs from it."""
    alike = {group for group in groups if plain(group) == plain(name)}
    return name if name in alike else alike.pop() if len(alike) == 1 and plain(name) else ""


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
    return {sender: _among_rivals(sender, found, handouts) for sender in found}


def _among_rivals(
    sender: Sender, found: dict[Sender, Owner], handouts: dict[Sender, set[str]]
) -> Owner:
    """Two senders of one zip are two people, even if both seem to be the same student."""
    owner = found[sender]
    if not (owner.student and sender.platform):
        return owner
    rivals = [
        other
        for other, theirs in found.items()
        if theirs.student == owner.student and other.platform and other != sender
        if not sender.number or other.number != sender.number
    ]
    sure = [other for other in rivals if found[other].sure]
    if sure and not owner.sure:
        return Owner(None, remark=f"It points to {owner.student}, who has own files.")
    if sure and sender.platform != "folder":  # a lecturer may have made two folders for her
        if [each for each in (sender, *sure) if owner.student in handouts[each]] != [sender]:
            return Owner(None, remark=f"Both it and '{sure[0]}' seem to be {owner.student}.")
    elif rivals and not owner.sure:
        senders = " and ".join(sorted(f"'{each}'" for each in (sender, *rivals)))
        return owner._replace(remark=f"{senders} have each sent work that points to her.")
    return owner


def _owner(
    directory: Directory,
    sender: Sender,
    fitting: list[str],
    named: set[str],
    nameless: bool,
    numbers_hold: bool,
) -> Owner:
    moodle, numbered = sender.platform == "moodle", _numbered(directory, sender)
    if len(fitting) == 1:
        # Moodle may leave out a middle name, so the name can also be that of the handout's owner.
        if moodle and len(named) == 1 and named <= {*directory.like(sender.name)} - {*fitting}:
            remark = f"'{sender}' has her handout, but the exact name of {fitting[0]}."
            return Owner(min(named), remark=remark)
        return Owner(fitting[0], sure=True)
    if not sender.platform and len(named) == 1:
        student, others = min(named), directory.mentioned(sender.name)
        if others and not any(o == student or directory.are_partners(student, o) for o in others):
            fits = ", ".join(sorted(others))
            return Owner(None, remark=f"It holds the handout of {student}. Its name fits {fits}.")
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
