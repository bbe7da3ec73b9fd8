"""Sheet 05: period fertility."""

import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.measures.fertility import tfr
from demolib.measures.life_table import life_table
from demolib.measures.reproduction import grr, nrr

GIRLS = 100 / 205


def _people(first: int, last: int, sex: str | None = None) -> float:
    """Heigl's people in the rows labelled `first` to `last`."""
    rows = example("heigl_exercise_1").loc[first:last]
    return float((rows.sum(axis=1) if sex is None else rows[sex]).sum())


def _women(last: int) -> float:
    return _people(15, last, "female")


def _column(name: str) -> pd.Series:
    return example("heigl_exercise_3")[name]


def _f() -> pd.Series:
    return _column("births") / _column("women")


def _rates(*denominators: float) -> list[float]:
    return [1000 * _column("births").sum() / people for people in denominators]


def _tables() -> list[tuple[pd.Series, pd.Series, int]]:
    """Heigl's women; the same in groups of ten years; made-up single ages."""
    births, women = _column("births"), _column("women")
    tens = (births.index - 15) // 10 * 10 + 15
    ages = pd.RangeIndex(15, 50, name="age")
    single = pd.Series(ages, ages)
    return [
        (births, women, 5),
        (births.groupby(tens).sum(), women.groupby(tens).sum(), 10),
        ((single - 14) * (50 - single), 3000 - 30 * single, 1),
    ]


def _net(girls: float, at: float = 0.5) -> float:
    """Heigl's NRR, with the share alive taken at this fraction of each group."""
    alive = _column("lx")
    return girls * (5 * _f() * ((1 - at) * alive + at * alive.shift(-1))).sum()


def _mean_age(weights: pd.Series, offset: float) -> float:
    return ((weights.index + offset) * weights).sum() / weights.sum()


def _study(country: str, year: int, later: int, way: str = "") -> list[float]:
    """The NRR and the replacement level of `year`, then those of `later`."""
    home = load_country(country)
    sex = "male" if way == "men die" else "female"
    results = []
    for when in (year, later):
        f = home.fertility.loc[when, "male" if way == "fathers" else "female"]
        rates = home.mortality.loc[{"old table": year, "new table": later}.get(way, when), sex]
        table = life_table(rates, sex=None if way == "no sex" else sex)
        net = grr(f) if way == "gross" else nrr(f, table)
        if way == "birthdays":
            net = GIRLS * (f * table["lx"]).sum() / 100_000
        slips = {"2.1": 2.1, "tfr": tfr(f), "upside down": net / tfr(f), "daughters": grr(f) / net}
        results += [net, slips.get(way, tfr(f) / net)]
    return results


def _child_woman_ratio(oldest_woman: int = 44) -> Task:
    last = oldest_woman
    women = "three" if last < 44 else "four" if last < 54 else "five"
    return Task(
        wording={
            "task-05-1": [f"aged 15 to {last}"],
            "answer-05-1": [
                f"and at {last}",
                f"5 and {last + 1}",
                f"{last + 1}-{last + 5}",
                f"15:{last}",
            ],
        },
        right=lambda: _people(0, 4) / _women(last),
        tolerance=0.0006,
        mistakes={
            "You have counted only the girls. The children are of both sexes.": lambda: (
                _people(0, 4, "female") / _women(last)
            ),
            "You have included the row labelled 5, which holds ages 5 to 9. In .loc, both ends "
            "count.": lambda: _people(0, 5) / _women(last),
            f"You have included the row labelled {last + 1}, which holds ages {last + 1} to "
            f"{last + 5}. This ratio stops at {last}.": lambda: _people(0, 4) / _women(last + 5),
            "Your children and your women each have one row too many. The rows labelled 5 and "
            f"{last + 1} hold ages 5 to 9 and {last + 1} to {last + 5}.": lambda: (
                _people(0, 5) / _women(last + 5)
            ),
            "The row labelled 0 holds only the babies. Ages 1 to 4 are in the next row.": lambda: (
                _people(0, 0) / _women(last)
            ),
            "Without .loc, a slice counts rows and ignores their labels, so you have the wrong "
            "ages. Write .loc before the square brackets.": lambda: (
                _people(0, 10) / _people(70, 90, "female")
            ),
            f"The women aged {last - 4} to {last} are missing. They are in the row labelled "
            f"{last - 4}, and a range stops before its second number.": lambda: (
                _people(0, 4) / _women(last - 5)
            ),
            "Your denominator holds the men, too. Divide by the women alone.": lambda: (
                _people(0, 4) / _people(15, last)
            ),
        },
        hints=[
            "The children are in two rows and two columns. The women are in several rows of one.",
            'people.loc[20:29, "male"].sum() counts the men in their twenties. You need three '
            "such sums.",
        ],
        meaning=f"About one small child for every {women} women, and you needed no count "
        "of births.",
        otherwise=f"Divide the girls and boys aged 0 to 4 by the women aged 15 to {last}. If you "
        "add two sums, put brackets around them.",
    )


def _three_rates(gfr_ages: str = "15 to 49") -> Task:
    first, last = map(int, gfr_ages.split(" to "))
    apart = {"15 to 49": 13, "10 to 49": 26, "15 to 54": 31, "10 to 54": 43}[gfr_ages]

    def wide(more: int = 0) -> float:
        return _people(first, last + more, "female")

    return Task(
        wording={
            "task-05-2": [f"for ages {gfr_ages}"],
            "answer-05-2": [f"{first}:{last}"],
        },
        right=lambda: _rates(_people(0, 90), wide(), _women(44)),
        tolerance=0.051,
        mistakes={
            "Your crude rate divides by the female population. It is per 1,000 people of both "
            "sexes.": lambda: _rates(_people(0, 90, "female"), wide(), _women(44)),
            f"Your second rate includes the row labelled {last + 1}, which holds ages "
            f"{last + 1} to {last + 5}.": lambda: _rates(_people(0, 90), wide(5), _women(44)),
            "Both general rates have one age group too many. In .loc both ends count, and a "
            "label is the first age of its group.": lambda: _rates(
                _people(0, 90), wide(5), _women(49)
            ),
            "Your last two rates are the same. The German one stops at 44, before the row "
            "labelled 45.": lambda: _rates(_people(0, 90), wide(), wide()),
            "Your last two rates are swapped. The German one has fewer women in its denominator, "
            "so it is the higher.": lambda: _rates(_people(0, 90), _women(44), wide()),
            "Your general rates divide by men and women. Only women belong there.": lambda: _rates(
                _people(0, 90), _people(first, last), _people(15, 44)
            ),
        },
        tolerated={
            f"Both general rates lack their last age group. The row labelled {last - 4} holds "
            f"ages {last - 4} to {last}, and a range stops before its second number.": lambda: (
                _rates(_people(0, 90), wide(-5), _women(39))
            ),
            "Without .loc, a slice counts rows and ignores their labels, so your general rates "
            "have the wrong women. Write .loc before the square brackets.": lambda: _rates(
                _people(0, 90), _people(5 * first - 5, 90, "female"), _people(70, 90, "female")
            ),
            "Your German rate leaves out the births after 44. Only its denominator changes.": (
                lambda: [
                    *_rates(_people(0, 90), wide()),
                    1000 * _column("births").loc[:44].sum() / _women(44),
                ]
            ),
        },
        hints=[
            "Add up the column of births once. That total is the numerator of all three rates.",
            "The denominators are everybody, the women of the ages that the task names, and the "
            "women aged 15 to 44.",
        ],
        meaning=f"The two general rates are {apart}% apart for the very same births. Never "
        "compare them across sources without checking the age limits.",
        otherwise="Give three rates per 1,000. Each should be higher than the one before.",
    )


def _schedule(per_women: int = 1000) -> Task:
    per = per_women
    return Task(
        wording={
            "task-05-3": [f"per {per:,} women"],
            "answer-05-3": [f"{per} * mothers"],
        },
        right=lambda: per * _f(),
        tolerance=0.051,
        mistakes={
            f"These are births per woman. The task asks for births per {per:,} women.": _f,
            "You divide by the women of all ages together. Each group's births belong to that "
            "group's women.": lambda: per * _column("births") / _column("women").sum(),
            "These are the groups' shares of all births. A rate divides by the women.": lambda: (
                per * _column("births") / _column("births").sum()
            ),
            "You have multiplied by the width. That step belongs to the TFR; a rate is per "
            "year.": lambda: 5 * per * _f(),
            "You have divided by the width. The births are those of one year already.": lambda: (
                per / 5 * _f()
            ),
        },
        hints=[
            "In Excel, you would divide two cells of one row and fill down.",
            "Divide one column of mothers by another, and scale the result. No sum is needed.",
        ],
        meaning="Fertility peaks at ages 25 to 29, when about one woman in eleven gives birth in "
        "a year.",
        otherwise=f"Each row needs its own births divided by its own women, per {per:,}.",
    )


def _net_reproduction(boys: int = 105) -> Task:
    babies = 100 + boys
    girls = 100 / babies
    return Task(
        wording={
            "task-05-5": [f"{boys} boys"],
            "answer-05-5": [f"100 of {babies}", f"100 / {babies}"],
        },
        right=lambda: _net(girls),
        also_right=[lambda: _net(girls, at=0)],
        tolerance=0.00055,
        mistakes={
            "This is the gross reproduction rate: nobody dies in it. Multiply each rate by the "
            "share alive.": lambda: girls * 5 * _f().sum(),
            "You have counted sons as well. The NRR counts only daughters.": lambda: _net(1),
            f"You take half of the babies to be girls. With {boys} boys per 100 girls, it is a "
            "little less.": lambda: _net(0.5),
            f"You have counted the sons. Of {babies} babies, 100 are girls.": lambda: _net(
                1 - girls
            ),
            f"100 / {boys} is girls per boy. You need the girls' share of all babies.": lambda: (
                _net(100 / boys)
            ),
            # The same four slips, with Heigl's share alive.
            "These are children of both sexes. Count only the daughters.": lambda: _net(1, at=0),
            f"Girls are a little under half of all babies: there are {boys} boys for every 100.": (
                lambda: _net(0.5, at=0)
            ),
            f"These are the sons. The girls are 100 of every {babies} babies.": lambda: _net(
                1 - girls, at=0
            ),
            f"Divide the 100 girls by all the babies, not by the {boys} boys.": lambda: _net(
                100 / boys, at=0
            ),
            "This is a fifth of the NRR. Each rate holds for five years of a woman's life.": (
                lambda: _net(girls) / 5
            ),
            "You have added two neighbouring values of lx. Halve the sum to get their mean.": (
                lambda: 2 * _net(girls)
            ),
            "You have shifted lx down, which fetches the group before and loses the first group. "
            "Use .shift(-1).": lambda: (
                girls * (5 * _f() * (_column("lx") + _column("lx").shift(1)) / 2).sum()
            ),
            "You use the share alive at the end of each group. Take its mean with the share at "
            "the start.": lambda: _net(girls, at=1),
        },
        hints=[
            "Start from the TFR. Two things are missing from it: not every girl lives to each "
            "age, and not every baby is a girl.",
            "A column plus the same column with .shift(-1), divided by 2, is the mean of each "
            "row and the next.",
            "Multiply width, rate per woman and share alive in each row, and add up. Then take "
            "the girls' share of that.",
        ],
        meaning="At these rates, each generation is over a third smaller than the last. Deaths "
        "have little to do with it: nearly all the girls survive, but they have few children.",
        otherwise="The NRR must be a little below half the TFR. Use rates per woman, and if you "
        "shift lx, move it up with .shift(-1), not down.",
    )


def _enough_children(later: int = 2020) -> Task:
    def study(country: str, year: int, way: str = "") -> list[float]:
        return _study(country, year, later, way)

    return Task(
        wording={
            "task-05-7": [f"of {later}"],
            "answer-05-7": [
                f"f_{later}",
                f"table_{later}",
                f"nrr_{later}",
                f"level_{later}",
                f"loc[{later},",
            ],
            "task-05-8": [f"and in {later}"],
        },
        right=study,
        also_right=[
            lambda country, year: study(country, year, "no sex"),
            lambda country, year: study(country, year, "birthdays"),
        ],
        needs=["country"],
        years=range(1950, 1971),
        usual_year=1950,
        tolerance=0.006,
        mistakes={
            "These are gross reproduction rates, in which nobody dies. The NRR needs a life "
            "table.": lambda country, year: study(country, year, "gross"),
            "You have used the death rates of men. It is the girls who must survive.": (
                lambda country, year: study(country, year, "men die")
            ),
            "You have used the birth rates of men. Take the column female.": lambda country, year: (
                study(country, year, "fathers")
            ),
            "You have used your year's life table for both years. Each needs its own.": (
                lambda country, year: study(country, year, "old table")
            ),
            f"You have used the life table of {later} for both years. Each needs its own.": (
                lambda country, year: study(country, year, "new table")
            ),
            "The NRRs are right. But replacement level is not the same everywhere: work it out "
            "for each year.": lambda country, year: study(country, year, "2.1"),
            "The NRRs are right, but beside them you give the actual TFRs. Which TFR would make "
            "the NRR 1?": lambda country, year: study(country, year, "tfr"),
            "The NRRs are right, but your replacement levels are upside down. They cannot be "
            "below 2.05.": lambda country, year: study(country, year, "upside down"),
            "The NRRs are right, but your replacement levels count daughters. Give them in "
            "children per woman.": lambda country, year: study(country, year, "daughters"),
        },
        hints=[
            'For your year you need home.fertility.loc[my_year, "female"], and a life table made '
            "from the same part of home.mortality. The lesson does this for Mali.",
            "dl.nrr takes the birth rates and the whole life table. If the NRR were 2, half the "
            "TFR would be enough.",
        ],
        meaning="Whatever the replacement level has above 2.05 is the price of mortality: the "
        "births that make up for girls who die.",
        otherwise="Give four numbers in this order: the NRR and the replacement level of your "
        f"year, then those of {later}. Do not round before you divide.",
    )


TASKS = {
    "05.1": varied(_child_woman_ratio, oldest_woman=(39, 49, 54)),
    "05.2": varied(_three_rates, gfr_ages=("10 to 49", "15 to 54", "10 to 54")),
    "05.3": varied(_schedule, per_women=(10_000, 100_000)),
    "05.4": Task(
        right=lambda births, women, n: n * (births / women).sum(),
        cases=_tables,
        tolerance=0.0006,
        mistakes={
            "With five-year groups, this is a fifth of the TFR. Each rate holds for n years of a "
            "woman's life.": lambda births, women, n: (births / women).sum(),
            "This works for five-year groups only. Use the argument n.": lambda births, women, n: (
                5 * (births / women).sum()
            ),
            "You add up first and divide afterwards, which keeps the age structure in. Compute a "
            "rate for each group, then add.": lambda births, women, n: (
                n * births.sum() / women.sum()
            ),
            "This is one rate for all the women together, like the GFR. The TFR adds up a rate "
            "for each group.": lambda births, women, n: births.sum() / women.sum(),
            "You take the mean of the rates. A woman passes through every group, so add them.": (
                lambda births, women, n: n * (births / women).mean()
            ),
            "This is the number of children per 1,000 women. Give it per woman.": (
                lambda births, women, n: 1000 * n * (births / women).sum()
            ),
        },
        hints=[
            "Start with the rates, as in task 05.3, but per woman and from the arguments.",
            "How many children does a woman have in n years at one rate? Add that over the "
            "groups, and hand the total back with return.",
        ],
        meaning="It works for groups of one, five and ten years. Run the next cell for the TFR "
        "of Heigl's women.",
        otherwise="Try the lesson's island by hand: rates of 0.05, 0.12 and 0.03 with n = 10 "
        "should give 2.",
    ),
    "05.5": varied(_net_reproduction, boys=(102, 103, 107, 108, 109, 110, 111, 112)),
    "05.6": Task(
        right=lambda: _mean_age(_f(), 2.5),
        tolerance=0.006,
        mistakes={
            "This is still your colleague's number. Look at her ages, and then at her "
            "weights.": lambda: _mean_age(_column("births"), 0),
            "The ages are right now. But this is the mean age of the actual mothers, which "
            "depends on how many women each group has.": lambda: _mean_age(_column("births"), 2.5),
            "The weights are right now. But is every mother in the group labelled 25 exactly 25 "
            "years old?": lambda: _mean_age(_f(), 0),
            "The weights are right, but the middle is half a year later: the group 20-24 runs up "
            "to the 25th birthday.": lambda: _mean_age(_f(), 2),
            "The weights are right, but half a year leads to the middle of a single age. These "
            "groups are five years wide.": lambda: _mean_age(_f(), 0.5),
            "The weights are right, but you have gone to the end of each group. Add half its "
            "width.": lambda: _mean_age(_f(), 5),
            "The group 20-24 runs up to the 25th birthday, so its middle is half a year later "
            "than yours. And the weights are still hers.": lambda: _mean_age(_column("births"), 2),
        },
        hints=[
            "Print ages. Is that how old the mothers in each group are, on average?",
            "If one age group had twice the women and twice the births, her answer would change. "
            "Which weights would not?",
        ],
        meaning="Her errors pulled in opposite directions. The first ages made the mothers two "
        "and a half years too young, and weighting by births a little too old.",
        otherwise="You need a weighted mean of the groups' middles. Divide by the sum of the "
        "same weights that you multiply by.",
    ),
    "05.7": varied(_enough_children, later=range(1985, 1993)),
}

WRITTEN = {
    "05.8": [
        "The benchmark for the NRR is 1. A percentage change is 100 * (new - old) / old.",
        "Look at lx at age 30 in your two life tables. Which of TFR and NRR takes notice of it?",
    ],
    "05.9": [
        "Who lives in a university town, and who is in the denominator of the crude rate?",
        "Think of Qatar and Mexico: why did the GFR and the TFR put them in a different order?",
    ],
}
