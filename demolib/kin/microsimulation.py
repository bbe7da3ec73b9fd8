"""A population of single people who are born, have children and die by chance.

This is a check on the kin engine, so it shares none of its arithmetic, only the names of kin
and the factors for parities.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, MALE, SEXES, Array, Integers
from demolib.core.arguments import checked, whole_number, whole_numbers
from demolib.core.numerics import ratio
from demolib.demography import Demography, as_arrays, check_demography, sex_ratios
from demolib.kin.microsimulation_counts import UNKNOWN, FamilyTree, count_living
from demolib.kin.parity import Parity, read_parities
from demolib.kin.table import read_kin, route_to

FEWEST_FOUNDERS = 200
MOST_PEOPLE = 10_000_000
NEVER = -1
MOMENTS = 52  # of a year, after each of which parities are brought up to date


class Chances(NamedTuple):
    """What one year holds for a person, by [sex, age on 1 January]."""

    survival: Array
    births_if_surviving: Array
    births_if_dying: Array
    newborn_survival: Array
    """By sex alone: from birth to the next 1 January."""


@checked
def simulate_kin(
    demography: Demography,
    kin: str | Iterable[str] | None,
    year: int,
    ages: int | Iterable[int] | None = None,
    *,
    size: int = 20_000,
    seed: int | None = None,
    parity: Parity = None,
) -> pd.DataFrame:
    """Simulate a population person by person, and count the living relatives of each.

    Every year, chance decides who dies and how many births each woman has. Without `parity`, her
    births are independent of each other (Poisson), so the spread of family sizes is that of pure
    chance. Each baby gets a father, drawn anew from the men in proportion to their birth rates:
    there are no couples.

    The population begins as the stable one of the first year's rates, early enough for all
    relatives to be on record, and nobody migrates. For such a population the means are those of
    `kinship`. For a real country they differ somewhat, most of all for men.

    Parameters
    ----------
    demography
        The death rates and birth rates.
    kin
        One name or several, as in `kinship`. Someone related in two ways counts twice.
    year
        Relatives are counted on 1 January of this year.
    ages
        The ages of the people to list: one, several, or None for all.
    size
        Roughly how many people, of all ages, are alive in `year`. A population that grows fast
        ends up larger, because it starts from at least 200 people.
    seed
        The same seed and arguments give the same people.
    parity
        As in `kinship`. Each woman's and each man's chance of a child then depends on the children
        that they have had, while each age keeps its birth rate.

    Returns
    -------
    A row for each living person, with the columns `sex`, `age`, and one for each kind of relative.

    References
    ----------
    Dudel (2014), section 4.6.

    Examples
    --------
    >>> import demolib as dl
    >>> people = dl.simulate_kin(dl.country("Germany"), "mother", 2020, 50, size=5000, seed=1)
    >>> people.columns.tolist(), sorted(set(people["mother"]))
    (['sex', 'age', 'mother'], [0, 1])
    """
    check_demography(demography)
    routes = {name: route_to(name) for name in read_kin(kin)}
    first, last, top = demography.years[0], demography.years[-1] + 1, demography.ages[-1]
    if not first <= whole_number(year, "year", least=0) <= last:
        raise ValueError(f"There is no year {year}: kin can be counted from {first} to {last}.")
    wanted = whole_numbers(demography.ages if ages is None else ages, "ages")
    if wanted.min() < 0 or wanted.max() > top:
        raise ValueError(f"ages must lie between 0 and {top}.")
    size = whole_number(size, "size", least=FEWEST_FOUNDERS)
    random = np.random.default_rng(None if seed is None else whole_number(seed, "seed", least=0))

    mortality, fertility = as_arrays(demography)[:2]
    if not fertility[0, FEMALE].any():
        raise ValueError(f"Fertility is zero in {first}, so there is no population to start from.")
    # The oldest ego must be born within the simulation, and so must the ancestors on the way.
    generations = max(sum(link.step != "down" for link in route) for route in routes.values())
    oldest_parent = np.flatnonzero(fertility.any(axis=(0, 1)))[-1]
    start = min(first, year - wanted.max() - 1 - generations * (oldest_parent + 1))
    chances = [_chances(*rates) for rates in zip(mortality, fertility, strict=True)]
    history = [chances[max(t - first, 0)] for t in range(start, year)]
    girls = 100 / (100 + sex_ratios(demography, range(start, year + 1)))

    factors = None
    if parity is not None:
        parities = read_parities(parity, demography, routes.values(), year - 1 - wanted)
        born = np.arange(start - top - 1, year)
        kinds = [parities.of(sex, born) for sex in (FEMALE, MALE)]
        factors = np.array([[[*kind.factors, kind.never] for kind in own] for own in kinds])
    founders = _founders(chances[0], history, girls[0], size)
    tree = _simulate(founders, history, girls, random, factors)
    people = pd.DataFrame({"sex": np.array(SEXES)[tree.sex[tree.living]], "age": tree.age})
    counts = pd.DataFrame({name: count_living(tree, route) for name, route in routes.items()})
    people = people.join(counts)[np.isin(tree.age, wanted)]
    if people.empty:
        raise ValueError(f"Nobody of these ages is alive in the simulated {year}. Raise size.")
    return people.reset_index(drop=True).rename_axis("person")


def _chances(m: Array, f: Array) -> Chances:
    """One year's `Chances`. With birthdays in mid-year, everyone meets the rates of two ages."""
    lived = np.where(np.arange(m.shape[1]) == 0, 0.3, 0.5)  # by those who die; infants die early
    # The second formula, for a constant risk, takes over at rates above 1.
    p = 1 - np.minimum(m / (1 + (1 - lived) * m), np.maximum(2 / 3, 1 - np.exp(-m)))
    older = np.minimum(np.arange(m.shape[1]) + 1, m.shape[1] - 1)
    # Someone who dies lives, on average, 3/8 of a year before the birthday and 1/8 after it.
    return Chances(
        (p + p[:, older]) / 2, (f + f[:, older]) / 2, (3 * f + f[:, older]) / 8, np.sqrt(p[:, 0])
    )


def _founders(first: Chances, history: list[Chances], girls: float, size: int) -> Array:
    """A stable population by [sex, age], as large as it must be to end near `size`."""

    def next_year(people: Array, now: Chances) -> Array:
        births = now.survival * now.births_if_surviving + (1 - now.survival) * now.births_if_dying
        babies = people[FEMALE] @ births[FEMALE] * np.array([girls, 1 - girls])
        survivors = people * now.survival
        survivors[:, -2] += survivors[:, -1]
        return np.column_stack([babies * now.newborn_survival, survivors[:, :-1]])

    stable = np.ones_like(first.survival)
    for _ in range(1000):  # long enough to forget where it began
        stable = next_year(stable, first)
        stable /= stable.sum()
    people, ever = stable, 1.0
    for now in history:
        people = next_year(people, now)
        ever += people[:, 0].sum()
    founders = max(size / max(people.sum(), 1e-12), FEWEST_FOUNDERS)
    if founders * ever > MOST_PEOPLE:
        raise ValueError(
            f"This would simulate about {founders * ever:,.0f} lives, and the limit is "
            f"{MOST_PEOPLE:,}. Ask for a smaller size, younger ages or closer relatives."
        )
    return founders * stable


def _simulate(
    founders: Array,
    history: list[Chances],
    girls: Array,
    random: np.random.Generator,
    factors: Array | None,
) -> FamilyTree:
    """Take everyone through the years. `living`, `sex` and `age` describe those alive now.

    `factors` is [sex, year of birth, parity]; its last column is the share who never have a child.
    """
    n_ages = founders.shape[1]
    cell = np.repeat(np.arange(founders.size), random.poisson(founders).ravel().astype(np.intp))
    sex, age = np.divmod(cell, n_ages)
    living, total = np.arange(len(sex)), len(sex)
    sexes, parents = [sex], [np.full((2, total), UNKNOWN)]
    had = np.zeros(total, int)  # her children so far, or NEVER
    for t, (now, share_of_girls) in enumerate(zip(history, girls, strict=False)):
        cell = sex * n_ages + np.minimum(age, n_ages - 1)
        survives = random.random(len(living)) < now.survival.take(cell)
        rate = np.where(
            survives, now.births_if_surviving.take(cell), now.births_if_dying.take(cell)
        )
        if factors is None:
            mothers, fathers = _parents(rate, sex, random)
        else:
            born = np.maximum(n_ages + t - 1 - age, 0)
            had[(age == 0) & (random.random(len(age)) < factors[sex, born, -1])] = NEVER
            mothers, fathers = _parents_by_parity(rate, sex, cell, born, had, factors, random)
        babies = np.where(random.random(len(mothers)) < share_of_girls, FEMALE, MALE)
        sexes.append(babies)
        parents.append(living[np.array([mothers, fathers])])

        surviving = np.flatnonzero(random.random(len(babies)) < now.newborn_survival[babies])
        living = np.concatenate([living[survives], total + surviving])
        sex = np.concatenate([sex[survives], babies[surviving]])
        age = np.concatenate([age[survives] + 1, np.zeros_like(surviving)])
        had = np.concatenate([had[survives], np.zeros_like(surviving)])
        total += len(babies)
    return FamilyTree(np.concatenate(sexes), np.concatenate(parents, axis=1), living, age)


def _parents(rate: Array, sex: Integers, random: np.random.Generator) -> tuple[Integers, Integers]:
    """The mother and the father of each baby."""
    women, men = (np.flatnonzero((sex == s) & (rate > 0)) for s in (FEMALE, MALE))
    mothers = np.repeat(women, random.poisson(rate[women]).astype(np.intp))
    if not mothers.size:
        return mothers, mothers
    if not men.size:
        raise ValueError("The simulated population has run out of fathers. Raise size.")
    return mothers, random.choice(men, len(mothers), p=rate[men] / rate[men].sum())


def _parents_by_parity(
    rate: Array,
    sex: Integers,
    cell: Integers,
    born: Integers,
    had: Integers,
    factors: Array,
    random: np.random.Generator,
) -> Integers:
    """Week by week, the births of each sex and age are shared out by the factors for parity."""
    some, found = np.flatnonzero(rate), []
    rate, sex, cell, born = rate[some], sex[some], cell[some], born[some]
    for _ in range(MOMENTS):
        own = factors[sex, born, np.minimum(had[some], factors.shape[-1] - 2)] * (
            had[some] != NEVER
        )
        mean = np.bincount(cell, own)[cell] / np.bincount(cell)[cell]
        found.append(some[np.array(_parents(rate * ratio(own, mean) / MOMENTS, sex, random))])
        np.add.at(had, found[-1].ravel(), 1)
    return np.concatenate(found, axis=1)
