"""Sheet 00: stocks, flows and rates, and the first steps in pandas."""

from functools import partial

import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example

# A made-up town in one year. MOVES stay inside it.
BIRTHS, DEATHS, MOVES = 410, 590, 3_100
TOWNS = {
    "inhabitants": (41_600, 44_800, 52_400, 56_200),
    "arrivals": (4_120, 4_210, 4_460, 4_530),
    "departures": (3_080, 3_160, 3_240),
}

# A made-up care home: the months that residents spent there, beside those who stayed all year.
DIED, MOVED_OUT, MOVED_IN = (1, 2, 3, 6), (9,), (3, 3)

WORDS = {
    3: "three",
    4: "four",
    5: "five",
    14: "fourteen",
    16: "sixteen",
    18: "eighteen",
    20: "twenty",
    30: "thirty",
    40: "forty",
}


def _thinly_settled(limit: int, what: str = "people") -> float:
    """The percentage of `what` that is in states with under `limit` people per square km."""
    states = example("germany_states_2011")
    states = states.assign(people=states["area_km2"] * states["people_per_km2"], states=1)
    return 100 * states.loc[states["people_per_km2"] < limit, what].sum() / states[what].sum()


def _accounts(country: str, year: int, per: int, slip: str = "") -> list[float]:
    """Births, deaths and net migration in one year, per `per` person-years."""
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
    rates = [per * flow / lived.sum().sum() for flow in (births, deaths, migration)]
    if slip == "births per woman":
        rates[0] = per * births / lived["female"].sum()
    return rates


def _town(inhabitants: int = 48_200, arrivals: int = 4_350, departures: int = 2_970) -> Task:
    end = inhabitants + BIRTHS - DEATHS + arrivals - departures
    return Task(
        wording={
            "task-00-1": [
                f"{inhabitants:,} inhabitants",
                f"{arrivals:,} people move there, {departures:,} move away",
            ],
            "answer-00-1": [f"{inhabitants:_}", f"{arrivals:_} - {departures:_}"],
        },
        right=lambda: end,
        tolerance=0.5,
        mistakes={
            "You have counted births and deaths only. People also enter and leave a town by "
            "moving.": lambda: inhabitants + BIRTHS - DEATHS,
            "This is the change during the year. Add the stock that the town began with.": lambda: (
                end - inhabitants
            ),
            "Those who moved inside the town were inhabitants before and after. They do not "
            "change its population.": lambda: end + MOVES,
            "You have added those who moved away. They leave the population, as the dead do.": (
                lambda: end + 2 * departures
            ),
            "Those who moved away are still in your total.": lambda: end + departures,
            "Python reads a point as a decimal point. Write thousands without one.": lambda: (
                inhabitants / 1000 + BIRTHS - DEATHS + (arrivals - departures) / 1000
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
        f"{inhabitants} or {inhabitants:_}: with a comma or a point, Python reads something else.",
    )


def _mended_line(first_year: int = 2000, last_year: int = 2011) -> Task:
    years = [1991, 1995, 2000, 2005, 2010, 2011, 2012]
    row = years.index(last_year)
    before, after, count = years[row - 1], years[row + 1], WORDS[row + 1 - years.index(first_year)]

    def jobless(
        first: int = first_year, last: int = last_year, column: str = "unemployed"
    ) -> pd.Series:
        return example("germany_labour_force").loc[first:last, column]

    return Task(
        wording={
            "task-00-2": [f"from {first_year} to {last_year}", f"{first_year}:{last_year}"],
            "answer-00-2": [f"{first_year}:{last_year}"],
        },
        right=lambda: jobless().mean(),
        tolerance=0.0051,
        mistakes={
            "This is the mean of the unemployment rate, in percent. The column with the "
            "millions of people has another name.": lambda: jobless(
                column="unemployment_rate"
            ).mean(),
            "These are the people who have work. Look at the column names again.": lambda: jobless(
                column="employed"
            ).mean(),
            "This is the mean of all seven rows. Keep the range of years.": lambda: jobless(
                1991, 2012
            ).mean(),
            f"This is the sum of the {count} years. The task asks for their mean.": lambda: (
                jobless().sum()
            ),
            "You have picked two rows. A list takes only the years it names; a range, with a "
            "colon, also takes those between.": lambda: jobless()[[first_year, last_year]].mean(),
            f"The row of {last_year} is missing. Keep the range as it was: .loc includes "
            "both ends.": (lambda: jobless(last=before).mean()),
            f"The row of {after} has slipped in. Keep the range as it was: .loc includes "
            "both ends.": (lambda: jobless(last=after).mean()),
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
        otherwise=f"The result should be the mean of {count} values from the column of the "
        "unemployed, in millions.",
    )


def _care_home(all_year: int = 20) -> Task:
    def rate(*months: int) -> float:
        return 1000 * len(DIED) / (all_year + sum(months) / 12)

    return Task(
        wording={
            "task-00-3": [f"{all_year + 5} residents", f"{WORDS[all_year].capitalize()} of them"],
            "answer-00-3": [f"person_years = {all_year}"],
        },
        right=lambda: rate(*DIED, *MOVED_OUT, *MOVED_IN),
        tolerance=0.051,
        mistakes={
            "You divide by the residents of 1 January. A rate divides by the time that people "
            "spent there.": lambda: 1000 * len(DIED) / (all_year + len(DIED + MOVED_OUT)),
            "You count everyone who ever lived there as a whole year. Seven of them were there "
            "for only part of it.": lambda: rate(*[12] * len(DIED + MOVED_OUT + MOVED_IN)),
            "This uses the mean of the first and the last stock. That is only a stand-in, and "
            "here you know the dates.": lambda: rate(*[6] * len(DIED + MOVED_OUT + MOVED_IN)),
            "Those who died were at risk until they did. Their months count, too.": lambda: rate(
                *MOVED_OUT, *MOVED_IN
            ),
            "The newcomers count from the day they arrive to the end of the year. You have the "
            "months before they came.": lambda: rate(
                *DIED, *MOVED_OUT, *(12 - months for months in MOVED_IN)
            ),
            "The two newcomers are missing. They were at risk from the day they arrived.": lambda: (
                rate(*DIED, *MOVED_OUT)
            ),
            "You have counted only those who stayed all year. The others lived there for some "
            "months each.": rate,
            "You have counted five deaths. One of the five who left moved out alive.": lambda: (
                5 / len(DIED) * rate(*DIED, *MOVED_OUT, *MOVED_IN)
            ),
            "The resident who moved out is missing. Those months count, too.": lambda: rate(
                *DIED, *MOVED_IN
            ),
            "You have counted the months of one newcomer. There are two.": lambda: rate(
                *DIED, *MOVED_OUT, MOVED_IN[0]
            ),
            "You have added months to years. Divide all the months by 12.": lambda: rate(
                12 * sum(DIED + MOVED_OUT + MOVED_IN)
            ),
            "These are the person-years. Now divide the deaths by them.": lambda: (
                all_year + sum(DIED + MOVED_OUT + MOVED_IN) / 12
            ),
        },
        hints=[
            "Work out the person-years first, under a name of their own. A month is 1 / 12.",
            "Someone who dies at the end of February has lived 2 months of the year. Someone who "
            "arrives on 1 October lives October, November and December there.",
        ],
        meaning="The mean of the first and the last stock would give more person-years than "
        "were lived, because the deaths came early in the year and the newcomers late.",
        otherwise=f"Add up the years that all {all_year + 7} people spent in the home, divide "
        "the deaths by that sum, and multiply by 1000. A sum under a division needs brackets.",
    )


def _net_and_gross(
    inhabitants: int = 48_200, arrivals: int = 4_350, departures: int = 2_970
) -> Task:
    end = inhabitants + BIRTHS - DEATHS + arrivals - departures

    def rates(people: float = (inhabitants + end) / 2, moves: int = 0) -> list[float]:
        return [
            1000 * (arrivals - departures) / people,
            1000 * (arrivals + departures + moves) / people,
        ]

    return Task(
        wording={"answer-00-4": [f"{inhabitants:_}", f"{arrivals:_}", f"{departures:_}"]},
        right=rates,
        tolerance=0.051,
        mistakes={
            "You divide by the population of 1 January. The town grew, so more years were lived "
            "in it: take the mean of the two stocks.": lambda: rates(inhabitants),
            "You divide by the population at the end of the year. Take the mean of the two "
            "stocks.": lambda: rates(end),
            "The numbers are right, but the net rate should come first.": lambda: rates()[::-1],
            "Moves inside the town cross no border, so they are not part of its gross migration.": (
                lambda: rates(moves=MOVES)
            ),
            "These are numbers of moves. A rate divides them by the person-years.": lambda: rates(
                1000
            ),
            "You divide by the sum of the two stocks. Their mean is half of that.": lambda: rates(
                inhabitants + end
            ),
            "Only one stock was halved. Put brackets round their sum.": lambda: rates(
                inhabitants + end / 2
            ),
            "These are the immigration and the emigration rate. Net migration is the difference "
            "of the two flows, and gross migration their sum.": lambda: [
                2000 * flow / (inhabitants + end) for flow in (arrivals, departures)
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
    )


def _thin_states(density: int = 200) -> Task:
    share = partial(_thinly_settled, density)
    return Task(
        wording={"task-00-5": [f"fewer than {density}"], "answer-00-5": [f"< {density}"]},
        right=share,
        tolerance=0.051,
        mistakes={
            "This is their share of the area. The question is about people.": lambda: share(
                "area_km2"
            ),
            "This is their share of the sixteen states. The question is about people.": lambda: (
                share("states")
            ),
            "You have added up densities. Turn them into people first.": lambda: share(
                "people_per_km2"
            ),
            "These are the people of the other states. Turn the sign of your filter round.": (
                lambda: 100 - share()
            ),
            "You divide by the people of the other states. A proportion divides the part by the "
            "whole.": lambda: 100 * share() / (100 - share()),
        },
        hints=[
            "The table has no column of people yet. Make one from the two that it has.",
            "Filter the rows on their density, and keep the result under a new name. Then you "
            "need two sums: one from the filtered table, and one from the whole.",
        ],
        meaning="Their share of the area is far larger. Most of the land is more thinly settled "
        "than the places where most people live.",
        otherwise=f"Divide the people of the states under {density} by the people of all sixteen, "
        "and multiply by 100.",
    )


def _danish_men(first_age: int = 60) -> Task:
    last, end = first_age + 29, first_age + 30

    def men(table: str, up_to: int = last) -> pd.Series:
        return example(f"denmark_{table}").loc[2012, "male"].loc[first_age:up_to]

    def rate(up_to: int = last, below: str = "exposure") -> float:
        return 1000 * men("deaths", up_to).sum() / men(below, up_to).sum()

    return Task(
        wording={
            "task-00-6": [f"aged {first_age} to {last}"],
            "data-00-6": [f"{first_age}th birthday to the {end}th", f"{first_age}:{end}"],
            "answer-00-6": [
                f"{first_age}:{end}",
                f"aged {end}",
                f"of {last} than of {first_age}",
                f"{first_age}:{last}",
            ],
        },
        right=rate,
        tolerance=0.0051,
        mistakes={
            "This is still your colleague's number. Look at the ages he has picked, and at what "
            "a plain mean does to large and small groups.": lambda: (
                1000 * (men("deaths", end) / men("exposure", end)).mean()
            ),
            f"The ages are right now. But a plain mean gives the few men of {last} as much "
            f"weight as the many of {first_age}.": lambda: (
                1000 * (men("deaths") / men("exposure")).mean()
            ),
            "The method is right now. But a range in .loc includes both ends, so you have one "
            "age too many.": lambda: rate(end),
            f"The men aged {last} are missing. A range needs .loc: without it, the last age is "
            "dropped.": lambda: rate(last - 1),
            f"The men aged {last} are missing, as happens to a range without .loc. And a plain "
            "mean still gives small and large groups the same weight.": lambda: (
                1000 * (men("deaths", last - 1) / men("exposure", last - 1)).mean()
            ),
            f"Your deaths go up to age {last}, but your person-years to {end}. Change both "
            "ranges.": (lambda: 1000 * men("deaths").sum() / men("exposure", end).sum()),
            f"Your person-years go up to age {last}, but your deaths to {end}. Change both "
            "ranges.": (lambda: 1000 * men("deaths", end).sum() / men("exposure").sum()),
            "You divide by the men of 1 January. The person-years are in the table of exposure.": (
                lambda: rate(below="population")
            ),
            "You have added up thirty rates. Add up the deaths and the person-years, and divide "
            "only then.": lambda: 1000 * (men("deaths") / men("exposure")).sum(),
        },
        hints=[
            "Display his column of rates in a cell of its own. Which age is in the last row?",
            "Think of the mean density of the German states in lesson 00b. Any rate is all the "
            "events divided by all the person-years.",
        ],
        meaning="His figure was far too high, mainly because the plain mean counts the few very "
        "old men as heavily as the many younger ones.",
        otherwise=f"Divide all deaths at ages {first_age} to {last} by all person-years at these "
        "ages, and multiply by 1000.",
    )


def _own_books(per: int = 1000) -> Task:
    scale = per / 1000

    def accounts(country: str, year: int, slip: str = "") -> list[float]:
        return _accounts(country, year, per, slip)

    return Task(
        wording={
            "task-00-7": [
                f"per {per:,}",
                f"[{12.34 * scale:.2f}, {9.87 * scale:.2f}, {-1.23 * scale:.2f}]",
            ],
            "answer-00-7": [f"{per} *"],
            "task-00-8": [f"per {per:,}"],
        },
        right=accounts,
        also_right=[lambda country, year: accounts(country, year, "bundled migration")],
        needs=["country"],
        years=range(1990, 2020),
        usual_year=2015,
        tolerance=0.016 * scale,
        mistakes={
            "You use the population of 1 January as person-years. Take the mean of 1 January "
            "of your year and of the next.": lambda country, year: accounts(
                country, year, "1 January"
            ),
            "Your deaths are those of women only. Add those of men.": lambda country, year: (
                accounts(country, year, "only women die")
            ),
            "You apply the birth rates of women to both sexes. Multiply them by the person-years "
            "of women only.": lambda country, year: accounts(country, year, "everyone gives birth"),
            "Your third number is the whole growth. Take away the part that births and deaths "
            "explain.": lambda country, year: accounts(country, year, "whole change"),
            "You have added natural change to the growth. Subtract it, with brackets round "
            "births minus deaths.": lambda country, year: accounts(
                country, year, "natural change added"
            ),
            "You have kept the lesson's 0.75, which was for nine months. Here the period is a "
            "whole year.": lambda country, year: accounts(country, year, "nine months"),
            "You divide the births by the women alone. The crude birth rate divides by both "
            "sexes.": lambda country, year: accounts(country, year, "births per woman"),
            "Your net migration has the wrong sign. It is the growth minus the natural change.": (
                lambda country, year: accounts(country, year, "sign")
            ),
        },
        tolerated={
            "You have subtracted both births and deaths from the growth. Put brackets round "
            "births minus deaths.": lambda country, year: accounts(country, year, "brackets"),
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
        f"{per:,} in that year.",
        otherwise=f"Give three rates per {per:,} person-years of both sexes, with two decimals, "
        "in this order: births, deaths, net migration. Did you run the cell with your country "
        "and year again after changing them?",
    )


TASKS = {
    "00.1": varied(_town, **TOWNS),
    "00.2": varied(_mended_line, first_year=(1991, 1995), last_year=(2005, 2010)),
    "00.3": varied(_care_home, all_year=(14, 16, 18, 30, 40)),
    "00.4": varied(_net_and_gross, **TOWNS),
    "00.5": varied(_thin_states, density=(150, 175, 250, 300, 350)),
    "00.6": varied(_danish_men, first_age=(56, 57, 58, 64, 65)),
    "00.7": varied(_own_books, per=(10_000, 100_000)),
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
