"""Lesson 02: age heaping."""

from collections.abc import Iterable

from demolib.course.task import Task
from demolib.data.examples import example


def _danes(ages: Iterable[int]) -> int:
    return int(example("denmark_population").loc[1971].loc[list(ages)].sum(axis=1).sum())


def _baby_girls(years: Iterable[int]) -> int:
    girls = example("denmark_population")["female"]
    return sum(girls.loc[year].loc[0] for year in years)


TURNS = {
    "02.a": Task(
        right=lambda: _danes(range(20, 71, 10)),
        tolerance=0.5,
        mistakes={
            "Age 70 is missing. A range ends before its second number.": lambda: _danes(
                range(20, 70, 10)
            ),
            "The ages that end in 5 are in your sum. Count in steps of ten.": lambda: _danes(
                range(20, 71, 5)
            ),
            "You have added up the ages themselves. Put the range into people.loc[ ].": (
                lambda: sum(range(20, 71, 10))
            ),
        },
        hints=["Try your range inside list( ) first. Then put it into people.loc[ ] and add up."],
        meaning="Your range went just far enough to take in the last age.",
        otherwise="Look at your range with list( ). It should hold the six ages of the question.",
    ),
    "02.b": Task(
        right=lambda age: age - age % 10,
        cases=lambda: [(47,), (60,), (9,), (83,)],
        tolerance=0.01,
        mistakes={
            "This is the last digit. Take it away from the age.": lambda age: age % 10,
            "This goes down to the last five. A decade has ten years.": lambda age: age - age % 5,
        },
        hints=["What must you take away from 47 to get 40? Which remainder is that?"],
        meaning="With 5 in place of 10, the same line would find a person's five-year group.",
        otherwise="Try it in a new cell: decade(47) should give 40, and decade(9) should give 0.",
    ),
    "02.c": Task(
        right=lambda: _baby_girls(range(1971, 1981)),
        tolerance=0.5,
        mistakes={
            "The last year is missing. A range ends before its second number.": (
                lambda: _baby_girls(range(1971, 1980))
            ),
            "Only the last year is left. Start at 0 before the loop, and in the loop add to the "
            "old total.": lambda: _baby_girls([1980]),
            "Every pass has added the first year. Write t in its place.": lambda: _baby_girls(
                [1971] * 10
            ),
        },
        hints=[
            "Follow the cell with the running total. Your loop goes through years, not ages.",
            "The for line ends in a colon. The line below is indented, and begins "
            "baby_girls = baby_girls +",
        ],
        meaning="One indented line has run ten times, each time for another year.",
        otherwise="Put print(t, baby_girls) into the loop, indented, to watch the total grow.",
    ),
    "02.d": Task(
        right=lambda age: min(age, 85),
        cases=lambda: [(92,), (40,), (85,), (86,), (84,)],
        tolerance=0.01,
        mistakes={
            "Your condition is the wrong way round: it changes the younger ages.": (
                lambda age: max(age, 85)
            ),
            "Every age comes back as 85. That return belongs under the if, indented further.": (
                lambda age: 85
            ),
        },
        hints=[
            "Follow nearest_five: an if with a colon, a return under it, and a second return.",
            "The first return has eight spaces before it. The if and the second return have four.",
        ],
        meaning="Your function takes one of two ways, and has a return on each.",
        otherwise="Try it in a new cell: as_published(92) should give 85, and 40 should stay 40.",
    ),
    "02.e": Task(
        right=lambda: _danes(range(20, 60, 2)),
        tolerance=0.5,
        mistakes={
            "These are the odd ages. An even age has the remainder 0.": lambda: _danes(
                range(21, 60, 2)
            ),
            "Every age was added. Indent the addition further than the if.": lambda: _danes(
                range(20, 60)
            ),
            "You have added up the ages themselves. Add aged_x.": lambda: sum(range(20, 60, 2)),
        },
        hints=[
            "The condition asks whether x % 2 equals 0. Comparing takes two equals signs.",
            "The if has four spaces before it and ends in a colon. The addition has eight.",
        ],
        meaning="That is about half of these adults, so the Danes had no liking for even ages.",
        otherwise="Start at 0 above the loop. Under the if, add aged_x to the old total.",
    ),
}
