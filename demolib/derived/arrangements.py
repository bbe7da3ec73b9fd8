"""A multistate projection of living arrangements, with as many partnered men as women."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array
from demolib.core.arguments import checked, whole_number, whole_numbers
from demolib.core.numerics import ratio
from demolib.demography import Demography
from demolib.demography.one_year import grow_older, make_step
from demolib.derived.states import read_couples, read_states, read_transitions
from demolib.stochastic.paths import Forecast
from demolib.stochastic.source import Numbers, derive, history_of, read_start


class Model(NamedTuple):
    """The checked assumptions. States are numbered."""

    shares: Array  # [sex, age, state]
    moves: Array  # [sex, age, from, to]
    couples: list[int]
    single: int
    age_gap: int


@checked
def living_arrangements(
    source: Demography | Forecast,
    shares: pd.DataFrame,
    transitions: pd.DataFrame,
    years: Numbers = None,
    *,
    start: int | None = None,
    couples: str | Sequence[str] = "couple",
    single: str = "single",
    age_gap: int = 3,
    age_groups: Iterable[int] | None = None,
    quantiles: Sequence[float] | None = None,
) -> pd.Series | pd.DataFrame:
    """Follow each cohort as its members move between states, such as single and in a couple.

    s(x + 1, t + 1) = s(x, t) @ M(x), where s holds a cohort's shares in the states and M the
    transition probabilities. Then those whose partner has died become single, and the numbers of
    women and of men in couples are both set to their mean, or as near to it as the singles of the
    scarcer sex allow. The states always add up to the population of `source`: they do not differ
    in mortality, and migrants live as the others of their age and sex do.

    Parameters
    ----------
    source
        A `Demography` or a `Forecast`.
    shares
        How people live in `start`. The index is (state, age), with age groups; the columns are
        `female` and `male`. Newborn children always get the shares of age 0.
    transitions
        The probabilities of moving within a year, in the same columns, with the index
        (from, to, age). Leave out staying, and leave out widowhood.
    years
        One year or several; the default is all from `start` on.
    start
        The default is the last observed year. Its couples are made consistent, too.
    couples
        The state, or the states, in which a woman and a man live together.
    single
        The state of those who lose a partner, and of those who can be given one.
    age_gap
        Years by which the man is older. It sets the risk of being widowed.
    age_groups
        The first age of each group in the result, from 0 up. The default is all ages together.
    quantiles
        For a forecast; the default is (0.05, 0.5, 0.95).

    Returns
    -------
    People, with the index (state, sex, year), followed by age if there are `age_groups`. It is a
    Series for a `Demography`, and has one column for each quantile for a `Forecast`.

    References
    ----------
    Hullen, in the BiB volume on projections, section 2.1, without his families and institutions.

    Examples
    --------
    >>> import demolib as dl
    >>> shares = dl.example("illustrative_living_arrangements")
    >>> moves = dl.example("illustrative_transitions")
    >>> people = dl.living_arrangements(dl.country("Germany"), shares, moves, 2040)
    >>> round(float(people["couple", "female", 2040] / people["couple", "male", 2040]), 9)
    1.0
    """
    n_ages = len(history_of(source).ages)
    start, years = read_start(source, start, years)
    states, first = read_states(shares, n_ages)
    model = Model(
        first,
        read_transitions(transitions, states, n_ages),
        *read_couples(couples, single, states),
        whole_number(age_gap, "age_gap", least=-n_ages),
    )
    groups = np.unique(whole_numbers(0 if age_groups is None else age_groups, "age_groups"))
    if groups[0] != 0 or groups[-1] >= n_ages:
        raise ValueError(f"age_groups must begin with 0, and none can begin after {n_ages - 1}.")

    def count(population: Array, mortality: Array) -> Array:
        wanted = [
            np.add.reduceat(people, groups, axis=-2)
            for year, people in enumerate(_project(model, population, mortality), start)
            if year in years
        ]
        return np.einsum("ypsak->pksya", np.array(wanted))

    levels = {"state": states, "sex": SEXES, "year": years}
    if age_groups is not None:
        levels["age"] = groups
    return derive(source, count, np.arange(start, years[-1] + 1), levels, quantiles, "people")


def _project(model: Model, population: Array, mortality: Array) -> Iterator[Array]:
    """The people of one year after another, as [path, sex, age, state]."""
    shares = np.repeat(model.shares[None], len(population), axis=0)
    for people, deaths in zip(population.swapaxes(0, 1), mortality.swapaxes(0, 1), strict=True):
        for couple in model.couples:
            _balance_couples(shares, people, couple, model.single)
        yield shares * people[..., None]

        survival = make_step(deaths, np.zeros_like(deaths[:, 0]), 100).survival  # needs no births
        shares = (shares[..., None, :] @ model.moves)[..., 0, :]
        for couple in model.couples:
            widowed = shares[..., couple] * (1 - _of_partner(survival, model.age_gap))
            shares[..., couple] -= widowed
            shares[..., model.single] += widowed
        shares = _one_year_older(shares, people * survival)
        shares[:, :, 0] = model.shares[:, 0]


def _of_partner(values: Array, age_gap: int) -> Array:
    """For each woman the value of a man who is `age_gap` years older, and the reverse."""
    ages = np.arange(values.shape[-1])
    his, hers = (np.clip(ages + gap, 0, ages[-1]) for gap in (age_gap, -age_gap))
    return np.stack([values[:, 1, his], values[:, 0, hers]], axis=1)


def _one_year_older(shares: Array, survivors: Array) -> Array:
    """Move the shares up one age. The open group mixes its old members with its new ones."""
    older = np.roll(shares, 1, axis=-2)
    stayed = ratio(survivors[..., -1], grow_older(survivors)[..., -1])[..., None]
    older[..., -1, :] = stayed * shares[..., -1, :] + (1 - stayed) * shares[..., -2, :]
    return older


def _balance_couples(shares: Array, people: Array, couple: int, single: int) -> None:
    """Change `shares` in place, so that as many women as men are in the state `couple`.

    The sex with too many loses the same fraction at every age. The other gains in proportion to
    c s / (c + s), which is large only at ages that have both couples, c, and singles, s.
    """
    partnered, free = shares[..., couple], shares[..., single]
    willing = np.minimum(ratio(partnered * free, partnered + free), free)
    have, room = (partnered * people).sum(axis=-1), (willing * people).sum(axis=-1)
    target = np.minimum(have.mean(axis=1), (have + room).min(axis=1))[:, None]
    gained = ratio(target - have, room).clip(0, 1)[..., None] * willing
    lost = ratio(have - target, have).clip(0, 1)[..., None] * partnered
    shares[..., couple] += gained - lost
    shares[..., single] -= gained - lost
