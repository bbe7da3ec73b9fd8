"""What the platform said about each file that it delivered. Files are known by their content."""

from typing import NotRequired, TypedDict

from demolib.classroom.folder import Course


class Arrival(TypedDict):
    """One delivery."""

    sender: list[str]  # the fields of a `Sender`
    name: str  # in the platform's zip
    time: list[float]  # in the zip, Canvas's serial number, and which zip it was first seen in
    late: bool
    sure: bool  # that it is from the student in whose folder it was put
    remark: str
    also: NotRequired[list[list[str]]]  # later senders of the same file


class Arrivals:
    """The deliveries by folder and content, and the versions that `--newest` has passed over."""

    def __init__(self, course: Course) -> None:
        self.course = course
        self.record = course.stored("arrivals") or {"zips": 0, "files": {}, "passed_over": {}}

    def add(self, folder: str, content: str, arrival: Arrival) -> None:
        """Record it. A later zip brings the same file again, which makes it no newer."""
        known = self.record["files"].setdefault(folder, {})
        first, sender = known.get(content), arrival["sender"]
        if first and first["sender"][0] and first["sender"] != sender:
            # It may have come again with another assignment, which has other numbers.
            if sender not in first.setdefault("also", []):
                first["also"].append(sender)
            first["remark"] = arrival["remark"] or first["remark"]
        elif not first or arrival["time"] > first["time"][:2]:
            time = [*arrival["time"], self.record["zips"]]
            known[content] = {**(first or {}), **arrival, "time": time}

    def of(self, student: str, content: str) -> Arrival | None:
        """The delivery of her file, even if it was nobody's until the lecturer moved it."""
        files = self.record["files"]
        strays = [own[content] for name, own in files.items() if name[0] == "_" and content in own]
        moved = strays[0] | {"sure": True} if len(strays) == 1 else None
        return files.get(student, {}).get(content, moved)

    def passed_over(self, student: str, sheet: str) -> list[str]:
        """The contents that count only if no other is left. The caller may change this list."""
        return self.record["passed_over"].setdefault(f"{student}/{sheet}", [])

    def save(self) -> None:
        """Store the record. What is added after this is from a later zip."""
        self.record["zips"] += 1
        self.course.store("arrivals", self.record)
