"""Sheet 11: Lee-Carter."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from demolib.course.task import OTHER_SEX, PEOPLE, Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.measures.life_table import life_expectancy
from demolib.stochastic.lee_carter import lee_carter
from demolib.stochastic.time_series import random_walk

B = 0.008  # made up
# The life expectancy of Danish women, from the rates in denmark_deaths and denmark_exposure.
DANISH_WOMEN = {2007: 80.5, 2008: 80.9, 2009: 81.0, 2010: 81.3, 2012: 82.0}


def _tables() -> list[tuple[pd.DataFrame]]:
    """Death rates with a row for each year and a column for each age.

    The tables are square, so that a sum in the wrong direction has the right length and gets a
    message of its own.
    """
    usa = example("usa_mortality")
    women, men = usa["female"].unstack("age"), usa["male"].unstack("age")
    return [(women.loc[1950:2019, :69],), (men.loc[1933:1960, 40:67],), (men.loc[2015:2019, :4],)]


def _centred(logs: pd.DataFrame) -> pd.DataFrame:
    return logs - logs.mean()


def _logs(rates: pd.DataFrame) -> pd.DataFrame:
    return rates.apply(np.log)


def _walk_cases() -> list[tuple[pd.Series, int]]:
    return [
        (pd.Series([2.0, 0.4, -0.8, -1.6], range(1, 5)), 3),
        (pd.Series([9.0, 7.5, 2.0, 3.5, -4.0, -6.5, -11.5], range(1990, 1997)), 20),
        (pd.Series([-3.0, 1.0, -2.0, 0.0, 4.0], range(2018, 2023)), 8),
    ]


def _limits(k: pd.Series, h: int, slip: str = "", z: float = 1.645) -> list[float]:
    changes = k.diff()
    n = len(k) if slip == "years" else len(k) - 1
    sigma = k.std() if slip == "levels" else changes.std(ddof=0 if slip == "ddof" else 1)
    variance = h + (0 if slip == "sure drift" else h**2 / n)
    spread = sigma * (variance if slip == "no root" else np.sqrt(variance))
    steps = 1 if slip == "one step" else h
    centre = (0 if slip == "no start" else k.iloc[-1]) + steps * changes.mean()
    return [centre - z * spread, centre + z * spread]


def _women_in_2050(
    base_end: int,
    change: Callable[[float, float], float],
    fitted: bool = False,
    sex: str | None = "female",
) -> float:
    """Life expectancy when the last rates are moved by `change(k in 2050, last k)`."""
    rates = example("usa_mortality")["female"].loc[1950:base_end]
    fit = lee_carter(rates)
    walk = random_walk(fit.kt)
    start = (fit.fitted if fitted else rates).loc[base_end]
    step = change(walk.last + (2050 - base_end) * walk.constant, walk.last)
    return life_expectancy(start * np.exp(fit.bx * step), sex=sex)


def _danes(
    target: int,
    sex: str = "female",
    last: int = 1995,
    jump_off: str = "observed",
    outer: float = 0.05,
) -> list[float]:
    deaths = example("denmark_deaths")[sex].loc[:last]
    fit = lee_carter(deaths / example("denmark_exposure")[sex].loc[:last], weights=deaths)
    shares = (outer, 0.5, 1 - outer)
    fan = fit.life_expectancy(target, quantiles=shares, jump_off=jump_off, sex=sex)
    return fan.iloc[-1].tolist()


def _back_test(
    country: str,
    year: int,
    sex: str,
    firsts: tuple[int, int],
    last: int = 1990,
    jump_off: str = "observed",
) -> list[float]:
    rates = load_country(country).mortality[sex]
    fits = [lee_carter(rates.loc[first:last]) for first in firsts]
    fans = [fit.life_expectancy(year, jump_off=jump_off, sex=sex) for fit in fits]
    return [*(fan[0.5].iloc[-1] for fan in fans), life_expectancy(rates.loc[year], sex=sex)]


def _from_median_rates(
    country: str, year: int, sex: str, firsts: tuple[int, int], rule: str | None
) -> list[float]:
    rates = load_country(country).mortality[sex]
    medians = [lee_carter(rates.loc[first:1990]).forecast(year)[0.5] for first in firsts]
    return [life_expectancy(m.loc[year], sex=rule) for m in (*medians, rates)]


def _one_rate(a: float = -3.7, k: int = -45) -> Task:
    return Task(
        wording={
            "task-11-1": [f"a = {a}", f"k = {k}"],
            "answer-11-1": [f"here {a + B * k:.2f}", f"{a} + 0.008 * {k}"],
        },
        right=lambda: 1000 * np.exp(a + B * k),
        tolerance=0.006,
        mistakes={
            "This is the logarithm of the rate. Undo it with np.exp.": lambda: a + B * k,
            "You have multiplied the logarithm by 1,000. Undo it with np.exp first.": lambda: (
                1000 * (a + B * k)
            ),
            "The index is negative, so the rate must come out below its average. Check the "
            "sign.": lambda: 1000 * np.exp(a - B * k),
            "This is the rate in a year with k = 0. Add b times k before you undo the "
            "logarithm.": lambda: 1000 * np.exp(a),
            "The model uses the natural logarithm, which np.exp undoes, not a power of 10.": (
                lambda: 1000 * 10 ** (a + B * k)
            ),
        },
        hints=[
            "a + b k is not the rate itself. What is on the left side of the model?",
            "np.exp undoes a logarithm. The result is per person.",
        ],
        meaning=f"That is {1 - np.exp(B * k):.0%} below the rate in a year with k = 0: each point "
        "of the index has taken off 0.8% of what was left.",
        otherwise="Work out a + b k first, then undo the logarithm, then multiply by 1,000.",
    )


def _jump_off(base_end: int = 2019) -> Task:
    in_2050, h = partial(_women_in_2050, base_end), 2050 - base_end
    return Task(
        wording={
            "task-11-4": [f"{base_end}"],
            "data-11-4": [f"{base_end}", f"{h} *"],
            "answer-11-4": [f"{base_end}"],
        },
        right=lambda: in_2050(lambda then, now: then - now),
        tolerance=0.011,
        mistakes={
            f"This is still your colleague's number. What would his formula give for {base_end} "
            "itself?": lambda: in_2050(lambda then, now: then),
            "This starts from the fitted rates. That is a fair forecast, but he wanted to start "
            "from the observed ones.": lambda: in_2050(lambda then, now: then - now, True),
            "Your death rates rise. Subtract the earlier k from the later one.": lambda: in_2050(
                lambda then, now: now - then
            ),
            f"You have counted {h - 1} years. His {h}, from {base_end} to 2050, were "
            "right.": lambda: in_2050(lambda then, now: (then - now) * (h - 1) / h),
            f"You have added the k of {base_end}. It is in the observed rates already, so take it "
            "out.": lambda: in_2050(lambda then, now: then + now),
        },
        hints=[
            "Put the k of the last observed year into his last formula. It should give back the "
            "rates of that year. Does it?",
            "The observed rates already contain all the progress up to their year. Only the "
            "change in k since then may be added.",
        ],
        meaning=f"He had counted the progress from the middle of the base period to {base_end} "
        "twice.",
        otherwise="His fit and his k for 2050 are right. Mend the line that makes the rates.",
    )


def _copenhagen(target: int = 2012) -> Task:
    danes, reached = partial(_danes, target), DANISH_WOMEN[target]
    return Task(
        wording={
            "task-11-5": [f"{target}"],
            "answer-11-5": [f"{target}"],
            "task-11-8": [f"{reached} in {target}"],
            "answer-11-8": [f"data up to {target}"],
        },
        right=danes,
        tolerance=0.011,
        mistakes={
            "These are the figures for men. The task asks about women.": lambda: danes("male"),
            "This starts from the fitted rates. Keep the observed jump-off.": lambda: danes(
                jump_off="fitted"
            ),
            "Your base period ends in 1994. In .loc, both ends count.": lambda: danes(last=1994),
            "Your base period ends in 1996. In .loc, both ends count.": lambda: danes(last=1996),
            "The order is lower limit, median, upper limit.": lambda: danes()[::-1],
            "This is the 95% interval. The 90% interval runs from the quantile 0.05 to 0.95.": (
                lambda: danes(outer=0.025)
            ),
        },
        hints=[
            "Cut both the rates and the deaths down to the base period before you fit.",
            "The model's .life_expectancy gives a row for each year up to the one that you name. "
            "You need its last row.",
        ],
        meaning=f"Now compare: in fact, Danish women reached {reached} years in {target}.",
        otherwise='Fit 1974 to 1995 with the deaths as weights, and give sex="female" when you '
        "forecast life expectancy.",
    )


def _own_back_test(setting: str = "female 1950 1970") -> Task:
    # The sex and the first years of the two base periods. They vary as one, because for women
    # other first years alone give nearly the public answer in some countries.
    sex, long, short = setting.split()
    firsts = (int(long), int(short))
    people, other = PEOPLE[sex], OTHER_SEX[sex]
    back_test = partial(_back_test, sex=sex, firsts=firsts)
    from_medians = partial(_from_median_rates, sex=sex, firsts=firsts)
    return Task(
        wording={
            "task-11-6": [f"country's {people}", f"period {long}", f"period {short}"],
            "answer-11-6": [f'"{sex}"', f"loc[{long}", f"loc[{short}"],
        },
        right=back_test,
        also_right=[
            partial(from_medians, rule=sex),
            partial(from_medians, rule=None),
        ],
        needs=["country"],
        years=range(2000, 2021),
        usual_year=2020,
        tolerance=0.051,
        mistakes={
            f"These are the figures for {PEOPLE[other]}. The task asks about {people}.": partial(
                back_test, sex=other
            ),
            "The first two are swapped. The longer base period "
            "comes first.": lambda country, year: [back_test(country, year)[i] for i in (1, 0, 2)],
            "Your base periods run on after 1990. A forecaster of that year could not know those "
            "rates.": lambda country, year: back_test(country, year, last=year - 1),
            "Your forecasts start from the fitted rates. Keep the observed jump-off.": (
                lambda country, year: back_test(country, year, jump_off="fitted")
            ),
        },
        hints=[
            'home.mortality["female"] holds the women\'s rates of all years. Pick a base period '
            "with .loc, and fit the model to it.",
            "In the table from .life_expectancy, the median is in the column 0.5. The third "
            "number needs no model, only dl.life_expectancy.",
        ],
        meaning="The gap between the first two is what the choice of base period did. Their "
        "distance from the third is what neither could know.",
        otherwise=f"Give three life expectancies of {people} in your year: forecast from {long} to "
        f"1990, forecast from {short} to 1990, and the UN's estimate.",
    )


TASKS = {
    "11.1": varied(_one_rate, a=(-3.4, -3.5, -3.6, -3.9), k=(-30, -35, -40, -55, -60, -65)),
    "11.2": Task(
        right=lambda rates: _centred(_logs(rates)).sum(axis=1),
        cases=_tables,
        tolerance=0.006,
        mistakes={
            "Your index is 0 everywhere, because your mean and your sum run in the same "
            'direction. The mean goes down each column; the sum needs axis="columns".': (
                lambda rates: _centred(_logs(rates)).sum()
            ),
            "You have centred the rates themselves. Take logarithms first.": lambda rates: _centred(
                rates
            ).sum(axis=1),
            "Your index does not add up to 0. Subtract each age's mean before you sum.": (
                lambda rates: _logs(rates).sum(axis=1)
            ),
            "You have averaged over the ages. The b add up to 1, so k is the sum of a row.": (
                lambda rates: _centred(_logs(rates)).mean(axis=1)
            ),
            "You have subtracted the logarithm of the mean rate. a is the mean of the "
            "logarithms.": lambda rates: _logs(rates / rates.mean()).sum(axis=1),
            "The sign is the wrong way round. Subtract the mean from the logarithms.": (
                lambda rates: -_centred(_logs(rates)).sum(axis=1)
            ),
        },
        hints=[
            "Follow the made-up table in the lesson from left to right: logarithms, centring, k.",
            'You need one number for each year. .sum() adds down the columns; axis="columns" '
            "makes it add along the rows.",
        ],
        meaning="Run the next cell to see how close this spreadsheet method comes to the SVD.",
        otherwise="The result should have one number a year and add up to 0. Try your steps in a "
        "cell of their own, and look at each.",
    ),
    "11.3": Task(
        right=_limits,
        also_right=[lambda k, h: _limits(k, h, z=1.64485)],
        cases=_walk_cases,
        stumbles={
            KeyError: "It looked up a year that this index does not have. .iloc[-1] finds the "
            "last value."
        },
        tolerance=0.006,
        mistakes={
            "Your interval allows for the shocks only. The drift is uncertain, too.": (
                lambda k, h: _limits(k, h, "sure drift")
            ),
            "N is the number of changes, which is one less than the number of years. .diff() "
            "keeps an empty first row, and len counts it.": lambda k, h: _limits(k, h, "years"),
            "You have taken the standard deviation of k itself. The shocks are in its changes.": (
                lambda k, h: _limits(k, h, "levels")
            ),
            "np.std divides by N. Use pandas' .std(), which divides by N - 1.": (
                lambda k, h: _limits(k, h, "ddof")
            ),
            "The square root is missing from your spread.": lambda k, h: _limits(k, h, "no root"),
            "Your walk starts from 0. It should start from the last value of k.": (
                lambda k, h: _limits(k, h, "no start")
            ),
            "Your centre takes only one step. The drift is added in each of the h years.": (
                lambda k, h: _limits(k, h, "one step")
            ),
            "One spread either side holds only 68% of paths. For 90%, go 1.645 spreads.": (
                lambda k, h: _limits(k, h, z=1)
            ),
            "1.96 spreads give a 95% interval. For 90%, go 1.645.": (
                lambda k, h: _limits(k, h, z=1.96)
            ),
        },
        hints=[
            "Get four things first: the last k, the drift, sigma and N. Three of them come from "
            "the changes.",
            "The formulas for centre and spread are under 'A random walk with drift'. A square is "
            "written h**2, and a root np.sqrt(...).",
        ],
        meaning="Once h is larger than N, the doubt about the drift counts for more than all the "
        "shocks together. A short past cannot support a long forecast.",
        otherwise="Try the lesson's made-up index, pd.Series([2.0, 0.4, -0.8, -1.6]), with h = 3. "
        "Return the lower limit first.",
    ),
    "11.4": varied(_jump_off, base_end=(2000, 2005, 2010, 2015)),
    "11.5": varied(_copenhagen, target=(2007, 2008, 2009, 2010)),
    "11.6": varied(_own_back_test, setting=("male 1950 1960", "male 1950 1970", "male 1960 1970")),
}

WRITTEN = {
    "11.7": [
        "Draw your country's life expectancy from 1950 to your year. Did its pace change?",
        "What do the yearly changes of k look like if nine years in ten are interpolated?",
    ],
    "11.8": [
        "How much did life expectancy rise in the base period, and how much after it?",
        "Which doubts go into the spread, and what does the model take as settled?",
    ],
}
