"""Sheet 00: stocks, flows and rates, and the first steps in pandas."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country as load_country
from demolib.data.examples import example

# A made-up town in one year. MOVES stay inside it.
START, BIRTHS, DEATHS, ARRIVALS, DEPARTURES, MOVES = 48_200, 410, 590, 4_350, 2_970, 3_100
END = START + BIRTHS - DEATHS + ARRIVALS - DEPARTURES

# A made-up care home: the months that residents spent there, beside those who stayed all year.
ALL_YEAR, DIED, MOVED_OUT, MOVED_IN = 20, (1, 2, 3, 6), (9,), (3, 3)


def _jobless(first: int = 2000, last: int = 2011, column: str = "unemployed") -> pd.Series:
    return example("germany_labour_force").loc[first:last, column]


def _home_rate(*months: int) -> float:
    return 1000 * len(DIED) / (ALL_YEAR + sum(months) / 12)


def _migration_rates(people: float = (START + END) / 2, moves: int = 0) -> list[float]:
    return [
        1000 * (ARRIVALS - DEPARTURES) / people,
        1000 * (ARRIVALS + DEPARTURES + moves) / people,
    ]


def _thinly_settled(what: str = "people") -> float:
    """The percentage of `what` that is in states with under 200 people per square km."""
    states = example("germany_states_2011")
    states = states.assign(people=states["area_km2"] * states["people_per_km2"], states=1)
    return 100 * states.loc[states["people_per_km2"] < 200, what].sum() / states[what].sum()


def _men(table: str, last: int = 89, first: int = 60) -> pd.Series:
    return example(f"denmark_{table}").loc[2012, "male"].loc[first:last]


def _death_rate(last: int = 89, below: str = "exposure") -> float:
    return 1000 * _men("deaths", last).sum() / _men(below, last).sum()


def _accounts(country: str, year: int, slip: str = "") -> list[float]:
    """Births, deaths and net migration in one year, per 1,000 person-years."""
    home = load_country(country)
    start, end = home.population.loc[year], home.population.loc[year + 1]
    lived = start if slip == "1 January" else (start + end) / 2
    parents = lived.sum(axis=1) if slip == "everyone gives birth" else lived["female"]
    births = (home.fertility.loc[year, "female"] * parents).sum()
    by_sex = (home.mortality.loc[year] * lived).sum()
    deaths = by_sex["female"] if slip == "only women die" else by_sex.sum()
    change = (end - start).sum().sum()
    migration = {
        "whole change": change,
        "natural change added": change + births - deaths,
        "nine months": change - 0.75 * (births - deaths),
        "brackets": change - births - deaths,
        "sign": births - deaths - change,
        "bundled migration": home.migration.loc[year].sum().sum(),
    }.get(slip, change - (births - deaths))
    rates = [1000 * flow / lived.sum().sum() for flow in (births, deaths, migration)]
    if slip == "births per woman":
        rates[0] = 1000 * births / lived["female"].sum()
    return rates


TASKS = {
    "00.1": Task(
        right=lambda: END,
        tolerance=0.5,
        mistakes={
            "You have counted births and deaths only. People also enter and leave a town by "
            "moving.": lambda: START + BIRTHS - DEATHS,
            "This is the change during the year. Add the stock that the town began with.": lambda: (
                END - START
            ),
            "Those who moved inside the town were inhabitants before and after. They do not "
            "change its population.": lambda: END + MOVES,
            "You have added those who moved away. They leave the population, as the dead do.": (
                lambda: END + 2 * DEPARTURES
            ),
            "Those who moved away are still in your total.": lambda: END + DEPARTURES,
            "Python reads a point as a decimal point. Write thousands without one.": lambda: (
                START / 1000 + BIRTHS - DEATHS + (ARRIVALS - DEPARTURES) / 1000
            ),
        },
        hints=[
            "There are two ways into a population and two ways out. One of the six numbers is "
            "neither a stock nor one of these.",
            "Begin with the stock on 1 January, add what enters and subtract what leaves. Type "
            "numbers without commas.",
        ],
        meaning="The town grew although deaths outnumbered births, as Germany did in 2015.",
        otherwise="Add the two inflows to the first stock, and subtract the two outflows. Write "
        "48200 or 48_200: with a comma or a point, Python reads something else.",
    ),
    "00.2": Task(
        right=lambda: _jobless().mean(),
        tolerance=0.0051,
        mistakes={
            "This is the mean of the unemployment rate, in percent. The column with the "
            "millions of people has another name.": lambda: _jobless(
                column="unemployment_rate"
            ).mean(),
            "These are the people who have work. Look at the column names again.": lambda: _jobless(
                column="employed"
            ).mean(),
            "This is the mean of all seven rows. Keep the range of years.": lambda: _jobless(
                1991, 2012
            ).mean(),
            "This is the sum of the four years. The task asks for their mean.": lambda: (
                _jobless().sum()
            ),
            "You have picked two rows. A list takes only the years it names; a range, with a "
            "colon, also takes those between.": lambda: _jobless()[[2000, 2011]].mean(),
            "The row of 2011 is missing. Keep the range as it was: .loc includes both ends.": (
                lambda: _jobless(last=2010).mean()
            ),
            "The row of 2012 has slipped in. Keep the range as it was: .loc includes both ends.": (
                lambda: _jobless(last=2012).mean()
            ),
        },
        hints=[
            "Read the message's Cause, and try its Cure. A SyntaxError comes first, because "
            "Python reads the whole cell before it runs any of it. Count the quotes.",
            "After a NameError or a KeyError, the Cause names the word that Python does not know. "
            "Compare it, letter by letter, with the table's name and with its column names.",
            "If no message is left but the result is no number, a pair of brackets is missing.",
        ],
        meaning="Three of the four slips gave a message. The fourth gave none, which is why it "
        "pays to look at every result.",
        otherwise="The result should be the mean of four values from the column of the "
        "unemployed, in millions.",
    ),
    "00.3": Task(
        right=lambda: _home_rate(*DIED, *MOVED_OUT, *MOVED_IN),
        tolerance=0.051,
        mistakes={
            "You divide by the residents of 1 January. A rate divides by the time that people "
            "spent there.": lambda: 1000 * len(DIED) / (ALL_YEAR + len(DIED + MOVED_OUT)),
            "You count everyone who ever lived there as a whole year. Seven of them were there "
            "for only part of it.": lambda: _home_rate(*[12] * len(DIED + MOVED_OUT + MOVED_IN)),
            "This uses the mean of the first and the last stock. That is only a stand-in, and "
            "here you know the dates.": lambda: _home_rate(*[6] * len(DIED + MOVED_OUT + MOVED_IN)),
            "Those who died were at risk until they did. Their months count, too.": lambda: (
                _home_rate(*MOVED_OUT, *MOVED_IN)
            ),
            "The newcomers count from the day they arrive to the end of the year. You have the "
            "months before they came.": lambda: _home_rate(
                *DIED, *MOVED_OUT, *(12 - months for months in MOVED_IN)
            ),
            "The two newcomers are missing. They were at risk from the day they arrived.": lambda: (
                _home_rate(*DIED, *MOVED_OUT)
            ),
            "You have counted only those who stayed all year. The others lived there for some "
            "months each.": _home_rate,
            "You have counted five deaths. One of the five who left moved out alive.": lambda: (
                5 / len(DIED) * _home_rate(*DIED, *MOVED_OUT, *MOVED_IN)
            ),
            "The resident who moved out is missing. Those months count, too.": lambda: _home_rate(
                *DIED, *MOVED_IN
            ),
            "You have counted the months of one newcomer. There are two.": lambda: _home_rate(
                *DIED, *MOVED_OUT, MOVED_IN[0]
            ),
            "You have added months to years. Divide all the months by 12.": lambda: _home_rate(
                12 * sum(DIED + MOVED_OUT + MOVED_IN)
            ),
            "These are the person-years. Now divide the deaths by them.": lambda: (
                ALL_YEAR + sum(DIED + MOVED_OUT + MOVED_IN) / 12
            ),
        },
        hints=[
            "Work out the person-years first, under a name of their own. A month is 1 / 12.",
            "Someone who dies at the end of February has lived 2 months of the year. Someone who "
            "arrives on 1 October lives October, November and December there.",
        ],
        meaning="The mean of the first and the last stock would give more person-years than "
        "were lived, because the deaths came early in the year and the newcomers late.",
        otherwise="Add up the years that all 27 people spent in the home, divide the deaths by "
        "that sum, and multiply by 1000. A sum under a division needs brackets.",
    ),
    "00.4": Task(
        right=_migration_rates,
        tolerance=0.051,
        mistakes={
            "You divide by the population of 1 January. The town grew, so more years were lived "
            "in it: take the mean of the two stocks.": lambda: _migration_rates(START),
            "You divide by the population at the end of the year. Take the mean of the two "
            "stocks.": lambda: _migration_rates(END),
            "The numbers are right, but the net rate should come first.": lambda: (
                _migration_rates()[::-1]
            ),
            "Moves inside the town cross no border, so they are not part of its gross migration.": (
                lambda: _migration_rates(moves=MOVES)
            ),
            "These are numbers of moves. A rate divides them by the person-years.": lambda: (
                _migration_rates(1000)
            ),
            "You divide by the sum of the two stocks. Their mean is half of that.": lambda: (
                _migration_rates(START + END)
            ),
            "Only one stock was halved. Put brackets round their sum.": lambda: _migration_rates(
                START + END / 2
            ),
            "These are the immigration and the emigration rate. Net migration is the difference "
            "of the two flows, and gross migration their sum.": lambda: [
                2000 * flow / (START + END) for flow in (ARRIVALS, DEPARTURES)
            ],
        },
        hints=[
            "Net migration is a difference, and gross migration a sum. Both rates have the same "
            "denominator.",
            "No dates are known here, so the mean of the first and the last stock stands in for "
            "the person-years. You found the last stock in task 00.1.",
        ],
        meaning="It took more than five moves across the town's border to gain one inhabitant.",
        otherwise="Give two rates per 1,000 person-years in square brackets, net first. Put "
        "brackets round a sum or a difference before you divide it.",
    ),
    "00.5": Task(
        right=_thinly_settled,
        tolerance=0.051,
        mistakes={
            "This is their share of the area. The question is about people.": lambda: (
                _thinly_settled("area_km2")
            ),
            "This is their share of the sixteen states. The question is about people.": lambda: (
                _thinly_settled("states")
            ),
            "You have added up densities. Turn them into people first.": lambda: _thinly_settled(
                "people_per_km2"
            ),
            "These are the people of the other states. Turn the sign of your filter round.": (
                lambda: 100 - _thinly_settled()
            ),
            "You divide by the people of the other states. A proportion divides the part by the "
            "whole.": lambda: 100 * _thinly_settled() / (100 - _thinly_settled()),
        },
        hints=[
            "The table has no column of people yet. Make one from the two that it has.",
            "Filter the rows on their density, and keep the result under a new name. Then you "
            "need two sums: one from the filtered table, and one from the whole.",
        ],
        meaning="These states cover over 60% of the country. Most of the land is more thinly "
        "settled than the places where most people live.",
        otherwise="Divide the people of the states under 200 by the people of all sixteen, and "
        "multiply by 100.",
    ),
    "00.6": Task(
        right=_death_rate,
        tolerance=0.0051,
        mistakes={
            "This is still your colleague's number. Look at the ages he has picked, and at what "
            "a plain mean does to large and small groups.": lambda: (
                1000 * (_men("deaths", 90) / _men("exposure", 90)).mean()
            ),
            "The ages are right now. But a plain mean gives the few men of 89 as much weight as "
            "the many of 60.": lambda: 1000 * (_men("deaths") / _men("exposure")).mean(),
            "The method is right now. But a range in .loc includes both ends, so you have one "
            "age too many.": lambda: _death_rate(90),
            "The men aged 89 are missing. A range needs .loc: without it, the last age is "
            "dropped.": lambda: _death_rate(88),
            "The men aged 89 are missing, as happens to a range without .loc. And a plain mean "
            "still gives small and large groups the same weight.": lambda: (
                1000 * (_men("deaths", 88) / _men("exposure", 88)).mean()
            ),
            "Your deaths go up to age 89, but your person-years to 90. Change both ranges.": (
                lambda: 1000 * _men("deaths").sum() / _men("exposure", 90).sum()
            ),
            "Your person-years go up to age 89, but your deaths to 90. Change both ranges.": (
                lambda: 1000 * _men("deaths", 90).sum() / _men("exposure").sum()
            ),
            "You divide by the men of 1 January. The person-years are in the table of exposure.": (
                lambda: _death_rate(below="population")
            ),
            "You have added up thirty rates. Add up the deaths and the person-years, and divide "
            "only then.": lambda: 1000 * (_men("deaths") / _men("exposure")).sum(),
        },
        hints=[
            "Display his column of rates in a cell of its own. Which age is in the last row?",
            "Think of the mean density of the German states in lesson 00b. Any rate is all the "
            "events divided by all the person-years.",
        ],
        meaning="His figure was almost twice as high, mainly because the plain mean counts the "
        "few very old men as heavily as the many in their sixties.",
        otherwise="Divide all deaths at ages 60 to 89 by all person-years at these ages, and "
        "multiply by 1000.",
    ),
    "00.7": Task(
        right=_accounts,
        also_right=[lambda country, year: _accounts(country, year, "bundled migration")],
        needs=["country"],
        years=range(1990, 2020),
        usual_year=2015,
        tolerance=0.016,
        mistakes={
            "You use the population of 1 January as person-years. Take the mean of 1 January "
            "of your year and of the next.": lambda country, year: _accounts(
                country, year, "1 January"
            ),
            "Your deaths are those of women only. Add those of men.": lambda country, year: (
                _accounts(country, year, "only women die")
            ),
            "You apply the birth rates of women to both sexes. Multiply them by the person-years "
            "of women only.": lambda country, year: _accounts(
                country, year, "everyone gives birth"
            ),
            "Your third number is the whole growth. Take away the part that births and deaths "
            "explain.": lambda country, year: _accounts(country, year, "whole change"),
            "You have added natural change to the growth. Subtract it, with brackets round "
            "births minus deaths.": lambda country, year: _accounts(
                country, year, "natural change added"
            ),
            "You have kept the lesson's 0.75, which was for nine months. Here the period is a "
            "whole year.": lambda country, year: _accounts(country, year, "nine months"),
            "You divide the births by the women alone. The crude birth rate divides by both "
            "sexes.": lambda country, year: _accounts(country, year, "births per woman"),
            "Your net migration has the wrong sign. It is the growth minus the natural change.": (
                lambda country, year: _accounts(country, year, "sign")
            ),
        },
        tolerated={
            "You have subtracted both births and deaths from the growth. Put brackets round "
            "births minus deaths.": lambda country, year: _accounts(country, year, "brackets"),
        },
        hints=[
            "Lesson 00b finds Germany's births and deaths under 'SUMPRODUCT'. Begin "
            "with those lines, and put in home for germany and my_year for the year.",
            "To add up a table with a column for each sex, use .sum() twice. The change is the "
            "total of 1 January of my_year + 1 minus that of 1 January of my_year.",
            "Net migration is the change minus the natural change. Divide all three flows by the "
            "person-years of both sexes together.",
        ],
        meaning="The first number minus the second plus the third is your country's growth per "
        "1,000 in that year.",
        otherwise="Give three rates per 1,000 person-years of both sexes, with two decimals, in "
        "this order: births, deaths, net migration. Did you run the cell with your country and "
        "year again after changing them?",
    ),
}

WRITTEN = {
    "00.8": [
        "Compare the birth rate minus the death rate with the net migration rate.",
        "Which of your three numbers was not worked out from rates of its own? Where does an "
        "error in the other two end up?",
    ],
    "00.9": [
        "Is 56,000 a number of people who left, or the difference between two such numbers?",
        "Who has a reason to tell the registration office about a move, and who has none?",
    ],
}
