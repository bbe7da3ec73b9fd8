"""Sheet 04: the Lexis diagram."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.measures.lexis import estimate_qx


def _clocks(death: int = 1, new_year: int = 1, census: int = 1) -> list[int]:
    """Two years of birth and an age. An argument is 1 if that birthday was still to come."""
    return [2009 - 84 - death, 2012 - 30 - new_year, 1994 - 1957 - census]


def _boys() -> pd.Series:
    return example("heigl_exercise_2")["male"].sort_index(ascending=False)


def _by_age(born: pd.Series, s: float = 1 / 4, whole_newest: bool = True) -> pd.Series:
    """Labelled as in the lesson, with the later of the two years of birth."""
    had_birthday = s * born
    if whole_newest:
        had_birthday.iloc[0] = born.iloc[0]
    return (had_birthday + (1 - s) * born.shift(-1)).dropna()


def _made_up(method: str) -> float:
    """The region of task 04.4."""
    deaths = pd.DataFrame({"lower": [130, 110], "upper": [84, 150]}, [[2021, 2022], [92, 92]])
    alive = pd.Series([700, 870, 760], [[2021, 2022, 2023], [92, 92, 92]])
    return estimate_qx(deaths, alive, method=method).loc[2021, 92]


def _growth(age: int = 20, before: int = 19, lag: int = 1, sex: str = "female") -> pd.Series:
    table = example("denmark_population")[sex].unstack("age")
    return (table[age] - table[before].shift(lag)).loc[2000:2012]


def _cuts(country: str, year: int, sex: str = "female", width: int = 10) -> list[float]:
    population = load_country(country).population
    people = population.sum(axis="columns") if sex == "both" else population[sex]

    def group(when: int, first: int) -> float:
        return people.loc[when].loc[first : first + width - 1].sum()

    places = ((year + 30, 20), (year, 50), (year + 30, 50))
    return [group(*place) / group(year, 20) for place in places]


TASKS = {
    "04.1": Task(
        right=_clocks,
        tolerance=0.01,
        mistakes={
            "You have subtracted as if all three had had that year's birthday. None of them "
            "had.": lambda: _clocks(0, 0, 0),
            "Look at Anna again. She died in the upper triangle: in 2009 she would have turned "
            "85.": lambda: _clocks(death=0),
            "Look at Bo again. As the year 2012 began, his birthday was still to come, and on it "
            "he turned 31.": lambda: _clocks(new_year=0),
            "Look at Clara again. In April, her birthday was still seven months away.": lambda: (
                _clocks(census=0)
            ),
            "You have corrected the years of birth in the wrong direction. Someone whose birthday "
            "is still to come was born earlier than year minus age.": lambda: _clocks(-1, -1),
        },
        hints=[
            "Ask of each person: had that year's birthday come yet?",
            "After the birthday, year of birth and age add up to the calendar year. Before it, "
            "they add up to one less.",
        ],
        meaning="All three were in an upper triangle, where year minus age is one too many.",
        otherwise="Give two years of birth and then one age, as whole numbers. Sketch each life "
        "line if you are unsure.",
    ),
    "04.2": Task(
        right=lambda: _by_age(_boys()),
        # Counting days: 90 of 365 have passed, or 91 with the day of the census.
        also_right=[
            lambda: _by_age(_boys(), 90 / 365),
            lambda: _by_age(_boys(), 91 / 365),
        ],
        tolerance=1.01,
        mistakes={
            "Only age 0 is wrong. The boys born in 1994 are all aged 0, so take them all, not a "
            "quarter of them.": lambda: _by_age(_boys(), whole_newest=False),
            "The shares are the wrong way round. By 1 April, only a quarter of a cohort has had "
            "its birthday.": lambda: _by_age(_boys(), 3 / 4),
            "April is the fourth month, but on its first day only three months have passed.": (
                lambda: _by_age(_boys(), 4 / 12)
            ),
            "Half and half would suit a census on 1 July. This one was on 1 April.": lambda: (
                _by_age(_boys(), 1 / 2)
            ),
            "These are still the cohorts. Each age takes a part of two of them.": lambda: (
                _boys().iloc[:-1]
            ),
            "Two things are wrong. Only a quarter of a cohort has had its birthday by 1 April, and "
            "the boys born in 1994 count in full.": lambda: _by_age(_boys(), 3 / 4, False),
            "Those whose birthday is to come are a year younger, and belong one row higher. pandas "
            "pairs equal labels, so shift them before you add.": lambda: (
                _boys() + 0.75 * _boys() * (_boys().index == 1994)
            ).iloc[:-1],
            "These are the girls. The check asks for the boys.": lambda: _by_age(
                example("heigl_exercise_2")["female"].sort_index(ascending=False)
            ),
        },
        hints=[
            "What share of the year has passed on 1 April? That share of each earlier cohort has "
            "had its birthday.",
            "Aged 1 are those born in 1993 who have had their birthday, and those born in 1992 "
            "who have not. Age 0 is special: it includes everyone born in 1994.",
            "With columns, .shift(-1) brings each row the value from the row below it.",
        ],
        meaning="The cohort of 1994 looked tiny only because it was three months of births. By "
        "age, the youngest are the largest group.",
        otherwise="Give the boys aged 0, 1, 2 and 3, in this order. Work out age 1 by hand, and "
        "compare.",
    ),
    "04.3": Task(
        right=lambda start, end, lower, upper: 1 - end / (end + lower) * (1 - upper / start),
        cases=lambda: [(800, 1080, 120, 96), (500, 300, 90, 140), (2000, 2600, 40, 70)],
        tolerance=0.00051,
        mistakes={
            "This is the chance of surviving both triangles. The task asks for that of dying.": (
                lambda start, end, lower, upper: end / (end + lower) * (1 - upper / start)
            ),
            "You have added the two risks. Only those who survive the first triangle enter the "
            "second, so multiply the chances of surviving.": lambda start, end, lower, upper: (
                lower / (end + lower) + upper / start
            ),
            "Those counted at the end of the year have survived the lower triangle already. To "
            "get all who entered it, add its deaths back.": lambda start, end, lower, upper: (
                1 - (1 - lower / end) * (1 - upper / start)
            ),
            "The triangles are swapped. Those counted at the start of the year die in the upper "
            "one.": lambda start, end, lower, upper: 1 - end / (end + upper) * (1 - lower / start),
            "You have multiplied the two risks, as if one had to die twice. Multiply the chances "
            "of surviving.": lambda start, end, lower, upper: lower / (end + lower) * upper / start,
            "Those counted at the start of the year include all who will die in the upper "
            "triangle. Do not add those deaths again.": lambda start, end, lower, upper: (
                1 - end / (end + lower) * start / (start + upper)
            ),
            "This is Farr's method, which goes through the rate. Rahts treats each triangle on "
            "its own.": lambda start, end, lower, upper: (
                (lower + upper) / ((start + end + lower + upper) / 2)
            ),
        },
        hints=[
            "For each triangle, ask how many entered it and what share of them came out alive.",
            "The upper triangle is entered by start. The lower one is left by end, so its dead "
            "must be added to find how many entered.",
            "Multiply the two shares that survive, and take the result from 1.",
        ],
        meaning="It joins half of one cohort's year of age to half of another's, and so needs the "
        "deaths of one calendar year only.",
        otherwise="Try it on the lesson's made-up town, and print the chance of surviving each "
        "triangle. Does each sum have its brackets?",
    ),
    "04.4": Task(
        right=lambda: _made_up("becker_zeuner"),
        tolerance=0.00051,
        mistakes={
            "This is still your colleague's number. In which year were those who died in the "
            "upper triangle of 2021 born?": lambda: (130 + 84) / 870,
            "The deaths are right now, but not those at risk. The count on 1 January misses the "
            "women who turned 92 and died before New Year.": lambda: (130 + 150) / 870,
            "Those at risk are right now, but not the deaths. The upper triangle of 2021 belongs "
            "to the cohort of 1928.": lambda: (130 + 84) / (870 + 130),
            "The women aged 92 on 1 January 2021 were born in 1928. Find your cohort one year "
            "later.": lambda: (130 + 150) / 700,
            "The deaths are right, but the 700 were born in 1928. Your cohort is counted on "
            "1 January 2022.": lambda: (130 + 150) / (700 + 130),
            "Those who died in 2022 were alive on its 1 January, so the count holds them already. "
            "Add back only the deaths before it.": lambda: (130 + 150) / (870 + 130 + 150),
            "This is Rahts's figure for the year 2021, which mixes two cohorts.": lambda: _made_up(
                "rahts"
            ),
            "This is Farr's figure for the year 2021, which mixes two cohorts.": lambda: _made_up(
                "farr"
            ),
        },
        hints=[
            "Sketch the squares of 2021 and 2022, and shade the cohort of 1929. Which two "
            "triangles does it cross?",
            "A probability divides by all who reached the birthday. Were they all still there to "
            "be counted on 1 January 2022?",
        ],
        meaning="His two errors pulled in opposite directions, which is why his result looked "
        "plausible.",
        otherwise="There is one error above the line of the fraction and one below it. Give a "
        "probability between 0 and 1.",
    ),
    "04.5": Task(
        right=_growth,
        tolerance=0.51,
        mistakes={
            "You compare each year's 20-year-olds with last year's 20-year-olds, who are other "
            "women. How old was this cohort a year ago?": lambda: _growth(before=20),
            "You compare two ages in the same year, and so two cohorts. The 19-year-olds must "
            "come from the year before.": lambda: _growth(lag=0),
            "You have shifted the wrong way, and fetched the 19-year-olds of the year after.": (
                lambda: _growth(lag=-1)
            ),
            "The sign is reversed. Take the earlier count from the later one.": lambda: -_growth(),
            "The right cohorts, but one row too early. Shift the 19-year-olds down, and leave the "
            "20-year-olds where they are.": lambda: -_growth(19, 20, -1),
            "These are the men. The task asks about women.": lambda: _growth(sex="male"),
            "You have shifted the 21-year-olds. A year earlier, these women were a year younger.": (
                lambda: _growth(before=21)
            ),
        },
        hints=[
            '.unstack("age") gives a table with a row for each year and a column for each age. '
            "Its column 20 is table[20], without quotes.",
            "The women aged 20 in one row were aged 19 in the row above. Which of the two columns "
            "has to move down?",
        ],
        meaning="Every one of these cohorts grew. Nobody is born at 19, so more young women "
        "moved to Denmark than left or died.",
        otherwise="Work out the value for 2000 by hand from two cells of the table, and compare. "
        "Give numbers of women, not a ratio or a percentage.",
    ),
    "04.6": Task(
        right=_cuts,
        needs=["country"],
        years=range(1960, 1991),
        usual_year=1990,
        tolerance=0.00051,
        mistakes={
            "These are the figures for men. The task asks about women.": lambda country, year: (
                _cuts(country, year, "male")
            ),
            "Your groups are eleven years wide. In .loc[20:30], both ends count.": (
                lambda country, year: _cuts(country, year, width=11)
            ),
            "You have taken the single ages 20 and 50. Add up ten ages for each group.": (
                lambda country, year: _cuts(country, year, width=1)
            ),
            "The ratios are upside down. Your year's young women belong in the denominator.": (
                lambda country, year: [1 / ratio for ratio in _cuts(country, year)]
            ),
            "The first two are swapped. Keeping the age means changing the year.": (
                lambda country, year: [_cuts(country, year)[i] for i in (1, 0, 2)]
            ),
            "These are changes. Give the ratios themselves, without taking 1 away.": (
                lambda country, year: [ratio - 1 for ratio in _cuts(country, year)]
            ),
        },
        tolerated={
            "Your groups lack their last ages, 29 and 59. A range, or a slice without .loc, stops "
            "before its second number.": lambda country, year: _cuts(country, year, width=9),
            "You have counted the men as well. The task asks about women.": lambda country, year: (
                _cuts(country, year, "both")
            ),
        },
        hints=[
            "Sketch the four groups in a Lexis diagram. From the first, go 30 years to the right, "
            "30 years up, and both at once.",
            'Unstack the years of home.population["female"]. Then .loc[first:last, year].sum() '
            "adds up the ages of one group.",
        ],
        meaning="Only the third ratio compares a cohort with itself.",
        otherwise="Give three ratios in this order: same age, same year, same cohort. Each has "
        "the women aged 20 to 29 in your year as its denominator.",
    ),
}

WRITTEN = {
    "04.7": [
        "Write down the years of birth of all four groups. Which two are the same?",
        "A cohort can lose members in two ways, and gain them in one.",
    ],
    "04.8": [
        "Draw the survey in a Lexis diagram. Is it a row, a column or a diagonal?",
        "How old will today's 25-year-olds be in ten years, and whom would you ask then?",
    ],
}
