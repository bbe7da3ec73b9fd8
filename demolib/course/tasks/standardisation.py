"""Sheet 03: standardisation."""

from functools import partial

import pandas as pd

from demolib.course.task import OTHER_SEX, PEOPLE, Solution, Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.measures.standardisation import crude_rate, kitagawa


def _heigl(rates: str, people: str) -> float:
    """Deaths per 1,000 at the rates of "b" or "r", among the people of "b" or "r"."""
    table = example("heigl_table_1")
    return 1000 * crude_rate(table[f"rate_{rates}"], table[f"population_{people}"])


def _unweighted(summary: str) -> list[float]:
    """Heigl's two columns of rates, summed up without weights."""
    return list(1000 * example("heigl_table_1")[["rate_b", "rate_r"]].agg(summary))


def _standards() -> list[tuple[pd.Series, pd.Series]]:
    """Heigl's case; a standard of millions; a small one with fewer age groups."""
    table, danes = example("heigl_table_1"), example("denmark_women_2012")
    return [
        (table["rate_b"], table["population_r"]),
        (danes["deaths"] / danes["exposure"], danes["exposure"]),
        (table["rate_r"].loc[60:], table["population_b"].loc[60:]),
    ]


def _danish_rates(sex: str) -> pd.Series:
    return 1000 * example("denmark_deaths").loc[2012, sex] / _danes(sex)


def _danes(sex: str) -> pd.Series:
    return example("denmark_exposure").loc[2012, sex]


def _danish(rates: str, people: str) -> float:
    return crude_rate(_danish_rates(rates), _danes(people))


def _people(country: str, year: int, sex: str, mid_year: bool) -> pd.Series:
    people = load_country(country).population[sex]
    return (people.loc[year] + people.loc[year + 1]) / 2 if mid_year else people.loc[year]


def _pairs(mid_year: bool = True) -> list[tuple[float, ...]]:
    """The rates of Thai and Chinese men per 1,000, in the young and in the old standard."""
    rates = [1000 * load_country(c).mortality.loc[2020, "male"] for c in ("Thailand", "China")]
    standards = [_people(c, 2020, "male", mid_year) for c in ("Niger", "Japan")]
    return [tuple(crude_rate(m, standard) for m in rates) for standard in standards]


def _change(
    country: str, year: int, sex: str, span: int, mid_year: bool = True, slip: str = ""
) -> list[float]:
    sex = OTHER_SEX[sex] if slip == "other sex" else sex
    home = load_country(country)
    m_then, m_now = (1000 * home.mortality.loc[when, sex] for when in (year - span, year))
    then, now = (_people(country, when, sex, mid_year) for when in (year - span, year))
    first, last = crude_rate(m_then, then), crude_rate(m_now, now)
    rates, structure = kitagawa(m_then, then, m_now, now).sum()
    if slip == "backwards":
        rates, structure = -rates, -structure
    elif slip == "swapped":
        rates, structure = structure, rates
    elif slip == "one order":
        between = crude_rate(m_now, then)
        rates, structure = between - first, last - between
    scale = 1000 if slip == "parts per person" else 1
    return [first, last, rates / scale, structure / scale]


def _hasty(sex: str, span: int, slip: str, mid_year: bool = True) -> Solution:
    def change(country: str, year: int) -> list[float]:
        home, years = load_country(country), (year - span, year)
        m = [1000 * home.mortality.loc[when, sex] for when in years]
        people = [_people(country, when, sex, mid_year) for when in years]
        if slip == "same people":
            people[0] = people[1]
        crude = [crude_rate(*pair) for pair in zip(m, people, strict=True)]
        if slip == "mixed":
            people = [_people(country, when, sex, not mid_year) for when in years]
        parts = kitagawa(m[0], people[0], m[1], people[1]).sum()
        if slip == "plain mean":
            crude = [rates.mean() for rates in m]
        elif slip == "crude per person":
            crude = [rate / 1000 for rate in crude]
        return [*crude, *(parts.abs() if slip == "no signs" else parts)]

    return change


def _direct(per: int = 1000) -> Task:
    return Task(
        wording={
            "task-03-2": [f"*per {per:,}*"],
            "answer-03-2": [
                f"Deaths per {per:,}",
                "Heigl prints 9.67" + ("" if per == 1000 else " per 1,000"),
                f"return {per} *",
            ],
        },
        right=lambda rates, standard: per * crude_rate(rates, standard),
        cases=_standards,
        tolerance=0.006 * (per / 1000),
        mistakes={
            f"This is the number of deaths in the standard, which is a rate per {per:,} only if "
            f"it has {per:,} people. Divide by its people, and multiply by {per}.": (
                lambda rates, standard: (rates * standard).sum()
            ),
            "You multiply the rates by people, but never divide by their total. The weights must "
            "add up to 1.": lambda rates, standard: per * (rates * standard).sum(),
            f"This is per person. The task asks for deaths per {per:,}.": crude_rate,
            "This is the plain mean of the rates. The standard should supply the weights.": (
                lambda rates, standard: per * rates.mean()
            ),
            "The weights add up to 1 already, so .mean() divides once too often. Use .sum().": (
                lambda rates, standard: per * crude_rate(rates, standard) / len(rates)
            ),
        },
        hints=[
            "A standardised rate is a weighted mean. The weights are each age group's share of "
            "the standard.",
            "Divide the standard by its own .sum() to get the shares. Multiply by the rates, add "
            "up, and mind the unit.",
        ],
        meaning="Run the next cell, and compare its result with the crude rate of R, in the same "
        "unit. Which population is the safer one now?",
        otherwise="Try your function on the rates and the people of B. With itself as the "
        f"standard, a population must get its crude rate from task 03.1, per {per:,}.",
    )


def _without_deaths_by_age(assumed_deaths: float | None = None) -> Task:
    def observed() -> float:
        return assumed_deaths or _heigl("b", "b")

    def indirect(expected: float, crude: float) -> list[float]:
        ratio = observed() / expected
        return [ratio, ratio * crude]

    deaths, code = "which is its crude rate from task 03.1", "crude_rates[0]"
    comment = (
        "10.32 is above the direct 9.67. B's own weights stress the young, where it is furthest "
        "behind."
    )
    meaning = (
        "Both methods find that B has the higher mortality. The indirect rate is above the "
        "direct one because it gives more weight to the young, where B is furthest behind."
    )
    if assumed_deaths:
        deaths = f"which is its crude rate. In place of Heigl's figure, assume {assumed_deaths}"
        code = f"{assumed_deaths}"
        comment = "The SMR is above 1: more of B's people die than would at the rates of R."
        meaning = "B has the higher mortality, and you needed no deaths by age to find that out."
    return Task(
        wording={"task-03-3": [deaths], "answer-03-3": [f"observed = {code}", comment]},
        right=lambda: indirect(_heigl("r", "b"), _heigl("r", "r")),
        tolerance=0.025,  # allows for going on with rounded crude rates and a rounded SMR
        mistakes={
            "Your SMR is right, but you multiply it by the crude rate of B. It says how many "
            "times the standard's mortality B has.": lambda: indirect(_heigl("r", "b"), observed()),
            "Your expected deaths are those of R's people. Apply R's rates to the people of B.": (
                lambda: indirect(_heigl("r", "r"), _heigl("r", "r"))
            ),
            "Your SMR is upside down. The observed deaths go on top.": lambda: [
                _heigl("r", "b") / observed(),
                _heigl("r", "b") / observed() * _heigl("r", "r"),
            ],
            "This is the direct method, which needs the lost column. Start from the deaths that "
            "B's people would have at R's rates.": lambda: [
                _heigl("b", "r") / _heigl("r", "r"),
                _heigl("b", "r"),
            ],
            "Your SMR is in percent. Give it as a ratio, where 1 means as expected.": lambda: [
                100 * observed() / _heigl("r", "b"),
                observed() / _heigl("r", "b") * _heigl("r", "r"),
            ],
            "Your SMR is right, but your rate is per person. Give it per 1,000.": lambda: indirect(
                _heigl("r", "b"), _heigl("r", "r") / 1000
            ),
        },
        hints=[
            "How many of B's people would die at the rates of R? Those are the expected deaths. "
            "Heigl's rates are per person, so there is no 1000 to divide by.",
            "The SMR is observed over expected. For the rate, multiply it by the standard's crude "
            "rate, which you have from task 03.1.",
        ],
        meaning=meaning,
        otherwise="Give the SMR, then the rate per 1,000. Observed and expected deaths must both "
        "refer to the 1,000 people of B.",
    )


def _who_is_ahead(comparison: str = "Thailand to China, young first") -> Task:
    top, _, below, first, _ = comparison.replace(",", "").split()
    second = "old" if first == "young" else "young"

    def pairs(mid_year: bool = True) -> list[tuple[float, ...]]:
        both = [pair if top == "Thailand" else pair[::-1] for pair in _pairs(mid_year)]
        return both if first == "young" else both[::-1]

    return Task(
        wording={
            "task-03-5": [
                f"divide {top}'s directly standardised rate by {below}'s",
                f"the {first} standard first",
            ],
            "answer-03-5": [
                f"direct({top.lower()}, {standard}) / direct({below.lower()}, {standard})"
                for standard in (first, second)
            ],
        },
        right=lambda: [a / b for a, b in pairs()],
        also_right=[lambda: [a / b for a, b in pairs(mid_year=False)]],
        tolerance=0.006,
        mistakes={
            f"You divide {below} by {top}. {top} goes on top.": lambda: [b / a for a, b in pairs()],
            f"The order is wrong: the {first} standard comes first.": lambda: [
                a / b for a, b in pairs()[::-1]
            ],
            "These are differences. The task asks for ratios.": lambda: [a - b for a, b in pairs()],
            f"These are {top}'s standardised rates. Divide each by {below}'s under the same "
            "standard.": lambda: [a for a, _ in pairs()],
        },
        hints=[
            "You need four standardised rates: two countries, each with two standards.",
            "direct(thailand, young) is one of the four. Which other one may it be compared with?",
        ],
        meaning="One ratio is above 1 and the other below, from the very same death rates. The "
        "standard decides who is ahead.",
        otherwise="Standardise first and divide afterwards, with the same standard above and "
        "below the line.",
    )


def _years_of_change(sex: str = "female", span: int = 40) -> Task:
    people, other = PEOPLE[sex], PEOPLE[OTHER_SEX[sex]]
    years = "forty years" if span == 40 else f"{span} years"
    change = partial(_change, sex=sex, span=span)
    hasty = {
        "crude per person": "Your two parts are per 1,000, but your crude rates are per person.",
        "plain mean": "Your first two numbers are plain means of the rates. A crude rate "
        f"weights each age by its {people}.",
        "same people": f"You use the {people} of your year for both years, so the structure "
        "cannot change. The earlier year needs its own.",
        "no signs": "Keep the signs of the two parts. One that lowers the crude rate is negative.",
    }
    slips = {
        "other sex": f"These are the figures for {other}. The task asks about {people}.",
        "backwards": "Your parts explain the earlier year minus the later. "
        "Give dl.kitagawa the earlier year first.",
        "swapped": "Your two parts have changed places. The rates come before the structure.",
        "one order": "You change the rates first and the structure second. Kitagawa takes the "
        "mean of both orders.",
        "parts per person": "Your crude rates are per 1,000, but your two parts are per person.",
    }
    return Task(
        wording={
            "task-03-6": [years, people, f"my_year - {span}", f'"{sex}"'],
            "answer-03-6": [
                f"my_year - {span}",
                f'"{sex}"',
                people,
                f"{people}_then",
                f"{people}_now",
            ],
            "task-03-7": [f"{people}'s health"],
        },
        right=change,
        also_right=[lambda country, year: change(country, year, mid_year=False)],
        needs=["country"],
        years=range(1990, 2021),
        usual_year=2020,
        tolerance=0.011,
        mistakes={message: partial(change, slip=name) for name, message in slips.items()}
        | {
            f"{message} (Your populations of 1 January are fine.)": partial(
                change, slip=name, mid_year=False
            )
            for name, message in slips.items()
        },
        tolerated={message: _hasty(sex, span, name) for name, message in hasty.items()}
        | {
            f"{message} (Your populations of 1 January are fine.)": _hasty(sex, span, name, False)
            for name, message in hasty.items()
        }
        | {
            f"Your crude rates use the mid-year {people}, but your parts those of 1 January. Use "
            f"the same {people} for both.": _hasty(sex, span, "mixed"),
            f"Your crude rates use the {people} of 1 January, but your parts the mid-year ones. "
            f"Use the same {people} for both.": _hasty(sex, span, "mixed", False),
        },
        hints=[
            "Prepare four columns: the rates per 1,000 and the people, for the earlier year and "
            "for my_year. dl.crude_rate turns each pair into a crude rate.",
            "dl.kitagawa takes all four columns, the earlier year first. It returns a table with "
            'the columns "rates" and "structure". Add up each of them.',
        ],
        meaning="Your last two numbers add up to the step from the first to the second. If their "
        "signs differ, one force has hidden the other.",
        otherwise=f"Give four numbers for {people}, per 1,000: the earlier year, your year, "
        "rates, structure. The last two, with their signs, must add up to the second minus the "
        "first.",
    )


TASKS = {
    "03.1": Task(
        right=lambda: [_heigl("b", "b"), _heigl("r", "r")],
        tolerance=0.006,
        mistakes={
            "This is the plain mean of the rates, in which every age group counts the same. "
            "Weight each rate by its people.": lambda: _unweighted("mean"),
            "You have added the rates up. Multiply each by its people first, to get deaths.": (
                lambda: _unweighted("sum")
            ),
            "You have weighted both by the people of R. A crude rate uses the population's own "
            "age structure.": lambda: [_heigl("b", "r"), _heigl("r", "r")],
            "You have weighted both by the people of B. R has an age structure of its own.": (
                lambda: [_heigl("b", "b"), _heigl("r", "b")]
            ),
            "The order is wrong: B comes first.": lambda: [_heigl("r", "r"), _heigl("b", "b")],
        },
        hints=[
            "How many of B's 1,000 people die in each age group? And in all groups together?",
            'heigl["rate_b"] is one column. Multiply it by the column of people, put the product '
            "in brackets, and use .sum(). Then do the same for R.",
        ],
        meaning="B has the lower crude rate. Now compare the two columns of rates, row by row.",
        otherwise="Give two numbers, B and then R: each population's deaths per 1,000 of its own "
        "people.",
    ),
    "03.2": varied(_direct, per=(10_000, 100_000)),
    "03.3": varied(_without_deaths_by_age, assumed_deaths=(4.6, 4.9, 5.2, 6.1, 6.8, 7.3)),
    "03.4": Task(
        right=lambda: _danish("male", "female"),
        tolerance=0.006,
        mistakes={
            "This is still your colleague's number. Whose death rates are in it?": lambda: _danish(
                "female", "male"
            ),
            "This is the men's crude rate. The rates are now the right ones, but the weights "
            "should be the standard's.": lambda: _danish("male", "male"),
            "This is the women's crude rate. The weights are now the right ones, but the rates "
            "should be the men's.": lambda: _danish("female", "female"),
            "You weight by the women, but still divide by the number of men.": lambda: (
                _danish("male", "female") * _danes("female").sum() / _danes("male").sum()
            ),
            "This is the indirectly standardised rate. It tells the same story, but the task "
            "asks for the direct one.": lambda: (
                _danish("male", "male") / _danish("female", "male") * _danish("female", "female")
            ),
        },
        hints=[
            "Suppose that twice as many men had died at every age. Would his answer change?",
            "The direct method borrows one thing from the standard: its rates, or its people? "
            "Look at all three column names in his line.",
        ],
        meaning="Men's mortality is over 40% higher than women's. The crude rates are alike only "
        "because more of the women are very old.",
        otherwise="You need the men's death rates, weighted by the women's person-years. The "
        "rates in m are per 1,000 already.",
    ),
    "03.5": varied(
        _who_is_ahead,
        comparison=(
            "Thailand to China, old first",
            "China to Thailand, young first",
            "China to Thailand, old first",
        ),
    ),
    "03.6": varied(_years_of_change, sex=("female", "male"), span=range(15, 31)),
}

WRITTEN = {
    "03.7": [
        "Compare the change in the crude rate with the part that is due to the death rates.",
        "Which ages have high death rates? Work out their share of the people in both years.",
    ],
    "03.8": [
        "Look at the figure in task 03.5. At which ages does each country do worse?",
        "Which ages does a young standard stress? What does any single number leave out?",
    ],
}
