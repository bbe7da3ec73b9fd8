"""Sheet 13: labour force, households, housing."""

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.derived.households import households
from demolib.derived.ipf import ipf
from demolib.derived.labour import labour_force

# The IAB's coefficient and boom value. The size of the group and the unemployment are made up.
C, BOOM, UNEMPLOYMENT, WOMEN = -0.0045, 3.0, 9.4, 1_800_000
SIZES = np.arange(1, 6)
STOCK, LATER = 291_000, 301_500  # made up: Hanover's dwellings in 1998, its households in 2015


def _rates(members: pd.DataFrame) -> pd.DataFrame:
    return members.div(members.sum(axis=1), axis=0)


def _populations() -> list[tuple[pd.Series, pd.DataFrame, list[float]]]:
    members = example("lower_saxony_members_by_year")
    hanover = example("hanover_by_age")["people"]
    small = pd.DataFrame({"1": [0, 0.25], "2": [0.1, 0.45], "3+": [0.9, 0.3]}, [0, 20])
    return [
        (1000 * members.loc[1999].sum(axis=1), _rates(members.loc[1991]), [1, 2, 3, 4, 5]),
        (hanover, _rates(example("lower_saxony_members")), [1, 2, 3, 4, 5.3]),
        (pd.Series([20_000, 80_000], [0, 20]), small, [1, 2, 3.6]),
    ]


def _margin_cases() -> list[tuple[pd.DataFrame, pd.Series, pd.Series]]:
    members = example("lower_saxony_members_by_year")
    hanover = (example(f"hanover_by_{by}")["people"] for by in ("age", "size"))
    return [
        (example("lower_saxony_members"), *hanover),
        (members.loc[1991], members.loc[1999].sum(axis=1), members.loc[1999].sum()),
    ]


def _to_rows(table: pd.DataFrame, rows: pd.Series) -> pd.DataFrame:
    return table.mul(rows / table.sum(axis=1), axis=0)


def _one_round(table: pd.DataFrame, rows: pd.Series, columns: pd.Series) -> pd.DataFrame:
    table = _to_rows(table, rows)
    return table * columns / table.sum()


def _hanover_households() -> float:
    return (example("hanover_by_size")["people"] / SIZES).sum()


def _wishes(parting: float = 0.05) -> np.ndarray:
    """Next year's partnered women and men, each sex on its own."""
    return 600 * (1 - parting) + np.array([400 * 0.20, 600 * 0.10])


def _matched(couples: float) -> list[float]:
    return [couples, 1000 - couples, 1200 - couples]


def _counts(country: str, year: int, habits: int = 1999, size: str = "all") -> np.ndarray:
    """People, labour force and households in 2020 and in `year`, as [year, count]."""
    place, years = load_country(country), [2020, year]
    rates = _rates(example("lower_saxony_members_by_year").loc[habits])
    return np.column_stack(
        [
            place.population.sum(axis=1).groupby("year").sum()[years],
            labour_force(place, example("illustrative_participation_rates"), years),
            households(place, rates, years)[size],
        ]
    )


def _ungrouped(country: str, year: int) -> np.ndarray:
    """Single ages times the rates of five-year groups."""
    counts, population = _counts(country, year), load_country(country).population
    rates = example("illustrative_participation_rates")
    counts[:, 1] = [(population.loc[when] * rates).sum().sum() for when in (2020, year)]
    return _growth(counts)


def _growth(counts: np.ndarray) -> np.ndarray:
    return 100 * (counts[1] / counts[0] - 1)


TASKS = {
    "13.1": Task(
        right=lambda: WOMEN * C * (BOOM - UNEMPLOYMENT),
        tolerance=50,
        mistakes={
            "A reserve cannot be negative. The coefficient is negative, so the bracket must be, "
            "too: the boom value comes first.": lambda: WOMEN * C * (UNEMPLOYMENT - BOOM),
            "You compare with no unemployment at all. Even a boom has some: only the excess "
            "over it discourages people.": lambda: -WOMEN * C * UNEMPLOYMENT,
            "This is the share of the group. The task asks for women.": lambda: (
                C * (BOOM - UNEMPLOYMENT)
            ),
            "The equation takes unemployment in percent, as it is printed. Do not divide it by "
            "100.": lambda: WOMEN * C * (BOOM - UNEMPLOYMENT) / 100,
            "Your method is right, but you have rounded the share before multiplying. Among so "
            "many women, its last digit is hundreds of people.": lambda: (
                WOMEN * round(C * (BOOM - UNEMPLOYMENT), 3)
            ),
            "You have rounded the share to a whole percent. Keep all its digits, and round only "
            "the number of women.": lambda: WOMEN * round(C * (BOOM - UNEMPLOYMENT), 2),
            "This is the lesson's worst year. Use the unemployment rate that the task gives.": (
                lambda: WOMEN * C * (BOOM - 12.9)
            ),
        },
        hints=[
            "Write the equation down twice, for this year and for a boom. What cancels when you "
            "subtract?",
            "What is left is a share of the group. It still has to be turned into people.",
        ],
        meaning="You did not need z: the trend is the same with a boom and without, so it cancels.",
        otherwise="Take the difference between the rate in a boom and the rate now, and apply it "
        "to all the women of the group.",
    ),
    "13.2": Task(
        right=lambda people, rates, sizes: (people @ rates / sizes).sum(),
        cases=_populations,
        tolerance=1,
        stumbles={
            ValueError: "A plain * matches people with the columns, not the rows: use people @ "
            "rates. And take the sizes from `sizes`, since the tables differ in their columns."
        },
        mistakes={
            "These are the members, so you have the population back. Four members of four-person "
            "households make one household.": lambda people, rates, sizes: people.sum(),
            "You multiply by the size. Larger households mean fewer of them.": (
                lambda people, rates, sizes: (people @ rates * sizes).sum()
            ),
            "You divide everyone by the mean of the sizes. Each column needs its own size.": (
                lambda people, rates, sizes: people.sum() / np.mean(sizes)
            ),
            "The people are missing: you have added up households per person.": (
                lambda people, rates, sizes: (rates.sum() / sizes).sum()
            ),
        },
        hints=[
            "First find how many people live in households of each size: one number per column.",
            "rates.mul(people, axis=0) multiplies each row by its people, and .sum() adds up "
            "each column. A Series can be divided by a list of the same length.",
        ],
        meaning="This is the whole membership-rate method. A projection only feeds it the people "
        "of another year.",
        otherwise="Go from people by age to members by size, then to households by size, and "
        "return their total as one number.",
    ),
    "13.3": Task(
        right=lambda table, rows, columns: ipf(table, rows, columns)["1"] / rows,
        cases=_margin_cases,
        tolerance=0.0006,
        stumbles={
            KeyError: 'The columns are labelled with text: write "1", with the quotes.',
            ValueError: "A plain * scales columns. For rows, use .mul(factors, axis=0).",
        },
        mistakes={
            "One round is not enough: scaling the columns has spoilt the rows again. Repeat both "
            "steps, each time on the latest table, and return after the loop.": (
                lambda table, rows, columns: _one_round(table, rows, columns)["1"] / rows
            ),
            "These are still the rates of the old table. Scaling rows alone cannot change them; "
            "the columns must be scaled, too.": lambda table, rows, columns: _rates(table)["1"],
            "These are the people who live alone. Divide them by all the people of their row.": (
                lambda table, rows, columns: ipf(table, rows, columns)["1"]
            ),
            "You divide by the column's total, which gives the ages of those who live alone. A "
            "membership rate is a share of its row.": (
                lambda table, rows, columns: ipf(table, rows, columns)["1"] / columns["1"]
            ),
        },
        hints=[
            "Inside a for loop, scale the rows and then the columns. Each factor is the total "
            "wanted, divided by the total that the table has at that moment.",
            ".sum(axis=1) gives row totals, and .mul(factors, axis=0) scales rows. For columns, "
            ".sum() and a plain * do it.",
        ],
        meaning="The second test carried the table of 1991 to the totals of 1999: IPF can update "
        "a table in time as well as move it in space.",
        otherwise='Return the column "1" of the fitted table, divided by rows. Before that, see '
        "whether the fitted table has the totals wanted.",
    ),
    "13.4": Task(
        right=lambda: 1.01 * LATER - STOCK,
        tolerance=10,
        mistakes={
            "This is still the planner's number. Were there enough dwellings in 1998?": lambda: (
                1.01 * (LATER - _hanover_households())
            ),
            "This is the backlog alone. The new households need dwellings as well.": lambda: (
                1.01 * _hanover_households() - STOCK
            ),
            "Now no dwelling would be empty, and nobody could move. Keep the reserve.": lambda: (
                LATER - STOCK
            ),
            "The reserve is 1% of all households, not only of the additional ones.": lambda: (
                _hanover_households() - STOCK + 1.01 * (LATER - _hanover_households())
            ),
            "The reserve belongs on the households, not on the stock as well.": lambda: (
                1.01 * (LATER - STOCK)
            ),
            "You take the reserve as 1% of the old stock. It is 1% of the households, on top of "
            "their number in 2015.": lambda: LATER + 0.01 * STOCK - STOCK,
            "You leave 1% of the future stock empty. Some planners do, but here the reserve is 1% "
            "of the households: multiply them, as the planner does.": lambda: LATER / 0.99 - STOCK,
        },
        hints=[
            "One of the numbers in her cell is never used.",
            "How many dwellings should the city have in 2015, and how many does it have?",
        ],
        meaning="She found the new need and left out the backlog, about a third of the total.",
        otherwise="Total need is the backlog of 1998 plus the new need, both with the reserve.",
    ),
    "13.5": Task(
        right=lambda: _matched(_wishes().mean()),
        tolerance=0.5,
        mistakes={
            "Your singles come from two separate projections, with different numbers of couples. "
            "Subtract the same number of couples from both sexes.": lambda: [
                _wishes().mean(),
                *([1000, 1200] - _wishes()),
            ],
            "Nobody separates in your calculation. 5% of the couples do.": lambda: _matched(
                _wishes(parting=0).mean()
            ),
            "You follow the women's probabilities only. The men's give another number of "
            "couples: take the mean.": lambda: _matched(_wishes()[0]),
            "You follow the men's probabilities only. The women's give another number of "
            "couples: take the mean.": lambda: _matched(_wishes()[1]),
            "Your first number counts partners. Two of them make one couple.": lambda: [
                _wishes().sum(),
                *_matched(_wishes().mean())[1:],
            ],
            "You let everyone look for a partner. The probabilities of finding one apply only to "
            "the singles.": lambda: _matched(570 + (1000 * 0.20 + 1200 * 0.10) / 2),
            "The partners who separate have vanished. They join the singles.": lambda: (
                np.array(_matched(_wishes().mean())) - [0, 30, 30]
            ),
        },
        hints=[
            "For each sex on its own: partnered next year = those who stay together + singles "
            "who find a partner.",
            "The mean of the two results is the number of couples. Everyone else is single.",
        ],
        meaning="After the matching, fewer women and more men have found a partner than their "
        "own probabilities said. The rates of one sex cannot be chosen without the other.",
        otherwise="Give couples, single women and single men, in this order. There must still be "
        "1,000 women and 1,200 men.",
    ),
    "13.6": Task(
        right=lambda country, year: _growth(_counts(country, year)),
        needs=["country"],
        years=range(2040, 2071),
        usual_year=2050,
        tolerance=0.051,
        mistakes={
            "These are index numbers, with 2020 = 100. A change is "
            "100 less.": lambda country, year: _growth(_counts(country, year)) + 100,
            "You divide the change by the value of your year. A change is measured against its "
            "start.": lambda country, year: -_growth(_counts(country, year)[::-1]),
            'Your households are those of one person. Pick the size "all".': lambda country, year: (
                _growth(_counts(country, year, size="1"))
            ),
            "You have used the membership rates of 1991. The task asks for those of 1999.": (
                lambda country, year: _growth(_counts(country, year, habits=1991))
            ),
        },
        tolerated={
            "Your labour force holds only every fifth age: single ages do not line up with the "
            "rates of five-year groups. dl.labour_force groups them for you.": (_ungrouped),
            "These are ratios of your year to 2020. Subtract 1, and multiply by 100.": (
                lambda country, year: _growth(_counts(country, year)) / 100 + 1
            ),
        },
        hints=[
            "Make three Series by year: the population's total, dl.labour_force and the size "
            '"all" of dl.households.',
            "For each of them, divide the value of your year by that of 2020, and turn the ratio "
            "into a change in percent.",
        ],
        meaning="All rates were held constant, so the three numbers differ only because the "
        "population's make-up by age and sex changes.",
        otherwise="Give three changes in percent, in this order: people, labour force, households.",
    ),
}

WRITTEN = {
    "13.7": [
        "Which ages supply workers, and which have the most households per person?",
        "dl.regroup(home.population.loc[2020], [0, 20, 65]) and the same for my_year show which "
        "ages grow.",
    ],
    "13.8": [
        "Under the membership rates, what part of a household does a baby count for?",
        "Can a young adult who finds no flat appear as a household in a survey?",
    ],
}
