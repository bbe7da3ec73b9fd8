"""What the course knows about one task."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

Solution = Callable[..., Any]
PEOPLE = {"female": "women", "male": "men"}
OTHER_SEX = {"female": "male", "male": "female"}


@dataclass(frozen=True, kw_only=True)
class Task:
    """A task, its solution, and the mistakes that students make at it.

    Solutions and mistakes are functions. For a task that asks for a value, they take the
    keywords named in `needs`. For a task that asks for a function, they are such functions, and
    `cases` gives the arguments to try them on.
    """

    right: Solution
    also_right: Sequence[Solution] = ()
    """Other fair methods."""
    mistakes: Mapping[str, Solution] = field(default_factory=dict)
    """What to tell the student, and the calculation that deserves it."""
    tolerated: Mapping[str, Solution] = field(default_factory=dict)
    """Mistakes that were named after the task was released. Where one stays within the tolerance,
    her notebook still says so, but it costs no mark, since stored sheets must keep theirs."""
    tolerance: float
    """The largest difference that still counts as the same number. Allow for rounding."""
    hints: Sequence[str]
    meaning: str
    """Said after a right answer."""
    otherwise: str
    """Said after a wrong answer that is none of the known mistakes."""
    stumbles: Mapping[type[Exception], str] = field(default_factory=dict)
    """The likely cause when the student's function stops with this kind of error."""
    needs: Sequence[str] = ()
    years: range | None = None
    """The years that a student can be given. Solutions and mistakes then also take `year`."""
    usual_year: int | None = None
    """For a sheet whose check names no year. Stored sheets rely on it, so it never changes."""
    cases: Callable[[], Sequence[tuple[Any, ...]]] | None = None
    wording: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By cell of the worked sheet, the phrases that hold a value which varies. See `varied`."""
    choices: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    make: Callable[..., "Task"] | None = None

    def with_values(self, given: Mapping[str, Any]) -> "Task":
        """The task as it is with a student's own values. Other keywords are passed over."""
        values = {name: given[name] for name in self.choices if name in given}
        return self.make(**values) if self.make and values else self


def varied(make: Callable[..., Task], **choices: Sequence[Any]) -> Task:
    """A task whose question differs between students, under `demolib assign --personal`.

    `make` builds the task from keywords, whose defaults give the public sheet. Each student gets
    one of the `choices` for each keyword; tasks of a sheet that share a keyword share its value.
    Stored handouts name these keywords, so they never change.
    """
    return replace(make(), make=make, choices=choices)
