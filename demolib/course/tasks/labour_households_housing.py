"""Sheet 13: labour force, households, housing."""

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.derived.households import households
from demolib.derived.ipf import ipf
from demolib.derived.labour import labour_force

# The IAB's coefficient and boom value.
C, BOOM = -0.0045, 3.0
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


def _matched(couples: float) -> list[float]:
    return [couples, 1000 - couples, 1200 - couples]


def _counts(
    country: str, start: int, year: int, habits: int = 1999, size: str = "all"
) -> np.ndarray:
    """People, labour force and households in `start` and in `year`, as [year, count]."""
    place, years = load_country(country), [start, year]
    rates = _rates(example("lower_saxony_members_by_year").loc[habits])
    return np.column_stack(
        [
            place.population.sum(axis=1).groupby("year").sum()[years],
            labour_force(place, example("illustrative_participation_rates"), years),
            households(place, rates, years)[size],
        ]
    )


def _ungrouped(country: str, start: int, year: int) -> np.ndarray:
    """Single ages times the rates of five-year groups."""
    counts, population = _counts(country, start, year), load_country(country).population
    rates = example("illustrative_participation_rates")
    counts[:, 1] = [(population.loc[when] * rates).sum().sum() for when in (start, year)]
    return _growth(counts)


def _growth(counts: np.ndarray) -> np.ndarray:
    return 100 * (counts[1] / counts[0] - 1)


def _hidden_reserve(women: int = 1_800_000, unemployment: float = 9.4) -> Task:
    return Task(
        wording={
            "task-13-1": [f"has {women:,} women and that $K$ is {unemployment}"],
            "answer-13-1": [
                f"the {unemployment - BOOM:.1f} points",
                f"{women:_} * -0.0045 * (3 - {unemployment})",
            ],
        },
        right=lambda: women * C * (BOOM - unemployment),
        tolerance=50,
        mistakes={
            "A reserve cannot be negative. The coefficient is negative, so the bracket must be, "
            "too: the boom value comes first.": lambda: women * C * (unemployment - BOOM),
            "You compare with no unemployment at all. Even a boom has some: only the excess "
            "over it discourages people.": lambda: -women * C * unemployment,
            "This is the share of the group. The task asks for women.": lambda: (
                C * (BOOM - unemployment)
            ),
            "The equation takes unemployment in percent, as it is printed. Do not divide it by "
            "100.": lambda: women * C * (BOOM - unemployment) / 100,
            "Your method is right, but you have rounded the share before multiplying. Among so "
            "many women, its last digit is hundreds of people.": lambda: (
                women * round(C * (BOOM - unemployment), 3)
            ),
            "You have rounded the share to a whole percent. Keep all its digits, and round only "
            "the number of women.": lambda: women * round(C * (BOOM - unemployment), 2),
            "This is the lesson's worst year. Use the unemployment rate that the task gives.": (
                lambda: women * C * (BOOM - 12.9)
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
    )


def _dwellings(reserve: float = 1) -> Task:
    share = reserve / 100
    factor = 1 + share
    backlog, total = factor * _hanover_households() - STOCK, factor * LATER - STOCK
    return Task(
        wording={
            "task-13-4": [f"reserve of {reserve}%"],
            "data-13-4": [f"{factor:g} *"],
            "answer-13-4": [f"{factor:g} *"],
        },
        right=lambda: total,
        tolerance=10,
        mistakes={
            "This is still the planner's number. Were there enough dwellings in 1998?": lambda: (
                factor * (LATER - _hanover_households())
            ),
            "This is the backlog alone. The new households need dwellings as well.": lambda: (
                backlog
            ),
            "Now no dwelling would be empty, and nobody could move. Keep the reserve.": lambda: (
                LATER - STOCK
            ),
            f"The reserve is {reserve}% of all households, not only of the additional "
            "ones.": lambda: (
                _hanover_households() - STOCK + factor * (LATER - _hanover_households())
            ),
            "The reserve belongs on the households, not on the stock as well.": lambda: (
                factor * (LATER - STOCK)
            ),
            f"You take the reserve as {reserve}% of the old stock. It is {reserve}% of the "
            "households, on top of their number in 2015.": lambda: LATER + share * STOCK - STOCK,
            f"You leave {reserve}% of the future stock empty. Some planners do, but here the "
            f"reserve is {reserve}% of the households: multiply them, as the planner "
            "does.": lambda: LATER / (1 - share) - STOCK,
        },
        hints=[
            "One of the numbers in her cell is never used.",
            "How many dwellings should the city have in 2015, and how many does it have?",
        ],
        meaning=f"She found the new need and left out the backlog, "
        f"{backlog / total:.0%} of the total.",
        otherwise="Total need is the backlog of 1998 plus the new need, both with the reserve.",
    )


def _two_sexes(parting: int = 5, her_chance: float = 0.20, his_chance: float = 0.10) -> Task:
    staying, parted = 1 - parting / 100, 6 * parting
    finding = np.array([400 * her_chance, 600 * his_chance])
    wishes = 600 * staying + finding  # next year's partnered women and men, each sex on its own
    return Task(
        wording={
            "task-13-5": [
                f"{parting}% of the couples",
                f"{her_chance:.2f}, and a man with {his_chance:.2f}",
            ],
            "answer-13-5": [
                f"{staying:.2f} + 400 * {her_chance:.2f}",
                f"{staying:.2f} + 600 * {his_chance:.2f}",
                f"{wishes[0]:.0f} women cannot live with {wishes[1]:.0f} men",
            ],
        },
        right=lambda: _matched(wishes.mean()),
        tolerance=0.5,
        mistakes={
            "Your singles come from two separate projections, with different numbers of couples. "
            "Subtract the same number of couples from both sexes.": lambda: [
                wishes.mean(),
                *([1000, 1200] - wishes),
            ],
            f"Nobody separates in your calculation. {parting}% of the couples do.": lambda: (
                _matched(600 + finding.mean())
            ),
            "You follow the women's probabilities only. The men's give another number of "
            "couples: take the mean.": lambda: _matched(wishes[0]),
            "You follow the men's probabilities only. The women's give another number of "
            "couples: take the mean.": lambda: _matched(wishes[1]),
            "Your first number counts partners. Two of them make one couple.": lambda: [
                wishes.sum(),
                *_matched(wishes.mean())[1:],
            ],
            "You let everyone look for a partner. The probabilities of finding one apply only to "
            "the singles.": lambda: _matched(
                600 * staying + (1000 * her_chance + 1200 * his_chance) / 2
            ),
            "The partners who separate have vanished. They join the singles.": lambda: (
                np.array(_matched(wishes.mean())) - [0, parted, parted]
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
    )


def _people_workers_homes(start: int = 2020) -> Task:
    return Task(
        wording={
            "task-13-6": [
                "In the UN's projection"
                if start == 2020
                else "In the UN's estimates and projection",
                f"from {start} to your year",
            ],
            "answer-13-6": [f"loc[{start}]"],
            "task-13-7": [f"from {start} to your year"],
        },
        right=lambda country, year: _growth(_counts(country, start, year)),
        needs=["country"],
        years=range(2040, 2071),
        usual_year=2050,
        tolerance=0.051,
        mistakes={
            f"These are index numbers, with {start} = 100. A change is "
            "100 less.": lambda country, year: _growth(_counts(country, start, year)) + 100,
            "You divide the change by the value of your year. A change is measured against its "
            "start.": lambda country, year: -_growth(_counts(country, start, year)[::-1]),
            'Your households are those of one person. Pick the size "all".': lambda country, year: (
                _growth(_counts(country, start, year, size="1"))
            ),
            "You have used the membership rates of 1991. The task asks for those of 1999.": (
                lambda country, year: _growth(_counts(country, start, year, habits=1991))
            ),
        },
        tolerated={
            "Your labour force holds only every fifth age: single ages do not line up with the "
            "rates of five-year groups. dl.labour_force groups them for you.": (
                lambda country, year: _ungrouped(country, start, year)
            ),
            f"These are ratios of your year to {start}. Subtract 1, and multiply by 100.": (
                lambda country, year: _growth(_counts(country, start, year)) / 100 + 1
            ),
        },
        hints=[
            "Make three Series by year: the population's total, dl.labour_force and the size "
            '"all" of dl.households.',
            "For each of them, divide the value of your year by that of the starting year, and "
            "turn the ratio into a change in percent.",
        ],
        meaning="All rates were held constant, so the three numbers differ only because the "
        "population's make-up by age and sex changes.",
        otherwise="Give three changes in percent, in this order: people, labour force, households.",
    )


TASKS = {
    "13.1": varied(
        _hidden_reserve,
        women=(1_300_000, 1_700_000, 1_900_000, 2_100_000),
        unemployment=(7.6, 8.2, 10.4, 11.2),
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
    "13.4": varied(_dwellings, reserve=(1.5, 2, 2.5, 3)),
    "13.5": varied(
        _two_sexes, parting=(2, 3, 4), her_chance=(0.22, 0.25, 0.28), his_chance=(0.09, 0.11, 0.12)
    ),
    "13.6": varied(_people_workers_homes, start=(2000, 2005, 2010, 2015)),
}

WRITTEN = {
    "13.7": [
        "Which ages supply workers, and which have the most households per person?",
        "dl.regroup(home.population.loc[my_year], [0, 20, 65]) and the same for the starting year "
        "show which ages grow.",
    ],
    "13.8": [
        "Under the membership rates, what part of a household does a baby count for?",
        "Can a young adult who finds no flat appear as a household in a survey?",
    ],
}
