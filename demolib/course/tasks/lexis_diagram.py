"""Sheet 04: the Lexis diagram."""

from datetime import date

import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.measures.lexis import estimate_qx

# By the months that have passed: the month that begins, their number, their share, and the rest.
MONTHS = {
    3: ("April", "three", "a quarter", "three quarters"),
    4: ("May", "four", "a third", "two thirds"),
    5: ("June", "five", "5/12", "7/12"),
}


def _boys() -> pd.Series:
    return example("heigl_exercise_2")["male"].sort_index(ascending=False)


def _by_age(born: pd.Series, s: float, whole_newest: bool = True) -> pd.Series:
    """Labelled as in the lesson, with the later of the two years of birth."""
    had_birthday = s * born
    if whole_newest:
        had_birthday.iloc[0] = born.iloc[0]
    return (had_birthday + (1 - s) * born.shift(-1)).dropna()


def _growth(age: int, before: int, lag: int = 1, sex: str = "female") -> pd.Series:
    table = example("denmark_population")[sex].unstack("age")
    return (table[age] - table[before].shift(lag)).loc[2000:2012]


def _three_people(anna_age: int = 84, bo_age: int = 30, clara_born: int = 1957) -> Task:
    def clocks(death: int = 1, new_year: int = 1, census: int = 1) -> list[int]:
        """Two years of birth and an age. An argument is 1 if that birthday was still to come."""
        return [2009 - anna_age - death, 2012 - bo_age - new_year, 1994 - clara_born - census]

    return Task(
        wording={
            "task-04-1": [f"aged {anna_age}", f"Bo was {bo_age}", f"November {clara_born}"],
            "answer-04-1": [f"2009 - {anna_age}", f"2012 - {bo_age}", f"1994 - {clara_born}"],
        },
        right=clocks,
        tolerance=0.01,
        mistakes={
            "You have subtracted as if all three had had that year's birthday. None of them "
            "had.": lambda: clocks(0, 0, 0),
            "Look at Anna again. She died in the upper triangle: in 2009 she would have turned "
            f"{anna_age + 1}.": lambda: clocks(death=0),
            "Look at Bo again. As the year 2012 began, his birthday was still to come, and on it "
            f"he turned {bo_age + 1}.": lambda: clocks(new_year=0),
            "Look at Clara again. In April, her birthday was still seven months away.": lambda: (
                clocks(census=0)
            ),
            "You have corrected the years of birth in the wrong direction. Someone whose birthday "
            "is still to come was born earlier than year minus age.": lambda: clocks(-1, -1),
        },
        hints=[
            "Ask of each person: had that year's birthday come yet?",
            "After the birthday, year of birth and age add up to the calendar year. Before it, "
            "they add up to one less.",
        ],
        meaning="All three were in an upper triangle, where year minus age is one too many.",
        otherwise="Give two years of birth and then one age, as whole numbers. Sketch each life "
        "line if you are unsure.",
    )


def _census(months_passed: int = 3) -> Task:
    month, number, share, rest = MONTHS[months_passed]
    s, day = months_passed / 12, date(1994, months_passed + 1, 1)
    days, real = (day - date(1994, 1, 1)).days, months_passed == 3
    suppose = "" if real else f" For this task, assume that it was held on 1 {month} instead."
    halves = {
        f"Half and half would suit a census on 1 July. This one was on 1 {month}.": lambda: _by_age(
            _boys(), 1 / 2
        )
    }
    return Task(
        wording={
            "task-04-2": [
                f"A census in {month}",
                f"by year of birth.{suppose}",
                "completes Heigl's exercise" if real else "does the same",
            ],
            "answer-04-2": [
                f"{number.capitalize()} months have passed, so {share}",
                f"covers {number} months",
                f"The other {rest}",
                "0.25 * boys" if real else f"{months_passed} / 12 * boys",
                "0.75 * boys" if real else f"{12 - months_passed} / 12 * boys",
            ],
            "use-04-2": [str(day), "show=False" if real else f"{months_passed=}, show=False"],
        },
        right=lambda: _by_age(_boys(), s),
        # Counting days: without the day of the census, or with it.
        also_right=[
            lambda: _by_age(_boys(), days / 365),
            lambda: _by_age(_boys(), (days + 1) / 365),
        ],
        tolerance=1.01,
        mistakes={
            "Only age 0 is wrong. The boys born in 1994 are all aged 0, so take them all, not "
            f"{share} of them.": lambda: _by_age(_boys(), s, whole_newest=False),
            f"The shares are the wrong way round. By 1 {month}, only {share} of a cohort has "
            "had its birthday.": lambda: _by_age(_boys(), 1 - s),
            f"{month} is month {day.month}, but on its first day only {number} months "
            "have passed.": (lambda: _by_age(_boys(), day.month / 12)),
            **(halves if day.month != 6 else {}),  # in June, the last mistake gives the same
            "These are still the cohorts. Each age takes a part of two of them.": lambda: (
                _boys().iloc[:-1]
            ),
            f"Two things are wrong. Only {share} of a cohort has had its birthday by 1 {month}, "
            "and the boys born in 1994 count in full.": lambda: _by_age(_boys(), 1 - s, False),
            "Those whose birthday is to come are a year younger, and belong one row higher. pandas "
            "pairs equal labels, so shift them before you add.": lambda: (
                _boys() + (1 - s) * _boys() * (_boys().index == 1994)
            ).iloc[:-1],
            "These are the girls. The check asks for the boys.": lambda: _by_age(
                example("heigl_exercise_2")["female"].sort_index(ascending=False), s
            ),
        },
        hints=[
            "What share of the year has passed on the day of the census? That share of each "
            "earlier cohort has had its birthday.",
            "Aged 1 are those born in 1993 who have had their birthday, and those born in 1992 "
            "who have not. Age 0 is special: it includes everyone born in 1994.",
            "With columns, .shift(-1) brings each row the value from the row below it.",
        ],
        meaning=f"The cohort of 1994 looked tiny only because it was {number} months of births. "
        "By age, the youngest are "
        + ("the largest group." if real else "among the largest groups."),
        otherwise="Give the boys aged 0, 1, 2 and 3, in this order. Work out age 1 by hand, and "
        "compare.",
    )


def _cohort_risk(lower_2021: int = 130, upper_2022: int = 150) -> Task:
    lower, upper = lower_2021, upper_2022

    def estimate(method: str) -> float:
        deaths = pd.DataFrame(
            {"lower": [lower, 110], "upper": [84, upper]}, [[2021, 2022], [92, 92]]
        )
        alive = pd.Series([700, 870, 760], [[2021, 2022, 2023], [92, 92, 92]])
        return estimate_qx(deaths, alive, method=method).loc[2021, 92]

    return Task(
        wording={
            "task-04-4": [str(lower), str(upper)],
            "data-04-4": [str(lower)],
            "answer-04-4": [str(lower), str(upper)],
        },
        right=lambda: estimate("becker_zeuner"),
        tolerance=0.00051,
        mistakes={
            "This is still your colleague's number. In which year were those who died in the "
            "upper triangle of 2021 born?": lambda: (lower + 84) / 870,
            "The deaths are right now, but not those at risk. The count on 1 January misses the "
            "women who turned 92 and died before New Year.": lambda: (lower + upper) / 870,
            "Those at risk are right now, but not the deaths. The upper triangle of 2021 belongs "
            "to the cohort of 1928.": lambda: (lower + 84) / (870 + lower),
            "The women aged 92 on 1 January 2021 were born in 1928. Find your cohort one year "
            "later.": lambda: (lower + upper) / 700,
            "The deaths are right, but the 700 were born in 1928. Your cohort is counted on "
            "1 January 2022.": lambda: (lower + upper) / (700 + lower),
            "Those who died in 2022 were alive on its 1 January, so the count holds them already. "
            "Add back only the deaths before it.": lambda: (lower + upper) / (870 + lower + upper),
            "This is Rahts's figure for the year 2021, which mixes two cohorts.": lambda: estimate(
                "rahts"
            ),
            "This is Farr's figure for the year 2021, which mixes two cohorts.": lambda: estimate(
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
    )


def _growing_cohort(age_reached: int = 20) -> Task:
    age, before = age_reached, age_reached - 1
    return Task(
        wording={
            "task-04-5": [f"women aged {age}"],
            "answer-04-5": [f"table[{age}] - table[{before}]"],
        },
        right=lambda: _growth(age, before),
        tolerance=0.51,
        mistakes={
            f"You compare each year's {age}-year-olds with last year's {age}-year-olds, who are "
            "other women. How old was this cohort a year ago?": lambda: _growth(age, age),
            f"You compare two ages in the same year, and so two cohorts. The {before}-year-olds "
            "must come from the year before.": lambda: _growth(age, before, lag=0),
            f"You have shifted the wrong way, and fetched the {before}-year-olds of the "
            "year after.": (lambda: _growth(age, before, lag=-1)),
            "The sign is reversed. Take the earlier count from the later one.": lambda: (
                -_growth(age, before)
            ),
            f"The right cohorts, but one row too early. Shift the {before}-year-olds down, and "
            f"leave the {age}-year-olds where they are.": lambda: -_growth(before, age, -1),
            "These are the men. The task asks about women.": lambda: _growth(
                age, before, sex="male"
            ),
            f"You have shifted the {age + 1}-year-olds. A year earlier, these women were a year "
            "younger.": (lambda: _growth(age, age + 1)),
        },
        hints=[
            '.unstack("age") gives a table with a row for each year and a column for each age. '
            "The column of age 40, say, is table[40], without quotes.",
            "The women in one row were a year younger in the row above. Which of the two columns "
            "has to move down?",
        ],
        meaning=f"Every one of these cohorts grew. Nobody is born at {before}, so more young "
        "women moved to Denmark than left or died.",
        otherwise="Work out the value for 2000 by hand from two cells of the table, and compare. "
        "Give numbers of women, not a ratio or a percentage.",
    )


def _thirty_years(first_age: int = 20) -> Task:
    young, old = first_age, first_age + 30

    def cuts(country: str, year: int, sex: str = "female", width: int = 10) -> list[float]:
        population = load_country(country).population
        people = population.sum(axis="columns") if sex == "both" else population[sex]

        def group(when: int, first: int) -> float:
            return people.loc[when].loc[first : first + width - 1].sum()

        places = ((year + 30, young), (year, old), (year + 30, old))
        return [group(*place) / group(year, young) for place in places]

    return Task(
        wording={
            "task-04-6": [f"aged {young} to {young + 9}"],
            "answer-04-6": [f"{young}:{young + 9}", f"{old}:{old + 9}"],
            "task-04-7": [
                "from their twenties to their fifties"
                if young == 20
                else f"from ages {young}-{young + 9} to ages {old}-{old + 9}"
            ],
        },
        right=cuts,
        needs=["country"],
        years=range(1960, 1991),
        usual_year=1990,
        tolerance=0.00051,
        mistakes={
            "These are the figures for men. The task asks about women.": lambda country, year: cuts(
                country, year, "male"
            ),
            f"Your groups are eleven years wide. In .loc[{young}:{young + 10}], both ends count.": (
                lambda country, year: cuts(country, year, width=11)
            ),
            f"You have taken the single ages {young} and {old}. Add up ten ages for each group.": (
                lambda country, year: cuts(country, year, width=1)
            ),
            "The ratios are upside down. Your year's young women belong in the denominator.": (
                lambda country, year: [1 / ratio for ratio in cuts(country, year)]
            ),
            "The first two are swapped. Keeping the age means changing the year.": (
                lambda country, year: [cuts(country, year)[i] for i in (1, 0, 2)]
            ),
            "These are changes. Give the ratios themselves, without taking 1 away.": (
                lambda country, year: [ratio - 1 for ratio in cuts(country, year)]
            ),
        },
        tolerated={
            f"Your groups lack their last ages, {young + 9} and {old + 9}. A range, or a slice "
            "without .loc, stops before its second number.": lambda country, year: cuts(
                country, year, width=9
            ),
            "You have counted the men as well. The task asks about women.": lambda country, year: (
                cuts(country, year, "both")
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
        f"the women aged {young} to {young + 9} in your year as its denominator.",
    )


TASKS = {
    "04.1": varied(
        _three_people,
        anna_age=(76, 79, 88, 91),
        bo_age=(23, 47, 52),
        clara_born=(1948, 1953, 1962, 1966),
    ),
    "04.2": varied(_census, months_passed=(4, 5)),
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
    "04.4": varied(_cohort_risk, lower_2021=(105, 115, 120), upper_2022=(122, 128, 136)),
    "04.5": varied(_growing_cohort, age_reached=(21, 22, 23, 24)),
    "04.6": varied(_thirty_years, first_age=(15, 25, 30, 35)),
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
