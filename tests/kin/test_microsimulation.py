"""The microsimulation: on a tree counted by hand, and against the engine."""

import numpy as np
import pandas as pd
import pytest

import demolib as dl
from demolib.kin.microsimulation_counts import FamilyTree, count_living
from demolib.kin.table import KIN, route_to

YEAR, AGES = 2020, range(16)


def toy(adult_mortality=0.05, changing=True):
    """Made-up creatures who breed at 2 to 7 and are old at 10. Boom, slump and longer lives."""
    index = pd.MultiIndex.from_product([range(2000, YEAR), range(19)], names=["year", "age"])
    year, age = (index.get_level_values(level).to_numpy() for level in index.names)
    t = (year - 2000) * changing
    m = np.select([age == 0, age < 10], [0.1, adult_mortality], 0.05 * (age - 8)) * 0.96**t
    f = ((age >= 2) & (age <= 6)) * 0.47 * (1 + 0.4 * np.sin(t / 2)) * (1 + t * (age - 4) / 50)
    fathers = pd.DataFrame(0.0, range(2, 7), range(2, 9))
    for mother in fathers.index:
        fathers.loc[mother, mother : mother + 2] = [0.2, 0.5, 0.3]
    mortality = pd.DataFrame({"female": m, "male": 1.4 * m}, index)
    return dl.Demography(mortality, pd.DataFrame({"female": f}, index), fathers=fathers)


def replicates(demography, kin, runs, size):
    """Mean and standard error by sex and age. Relatives cluster, so each run is one observation."""
    groups = [
        dl.simulate_kin(demography, kin, YEAR, AGES, size=size, seed=seed).groupby(["sex", "age"])
        for seed in range(runs)
    ]
    return np.array([group.mean().to_numpy() for group in groups])


def engine(demography, kin):
    table = dl.kinship(demography, kin, YEAR, AGES, measures="living")["living"]
    return table.unstack("kin")[kin].to_numpy()


def test_the_engine_agrees_under_changing_rates():
    kin, runs, changing, fixed = [*KIN, "up3_down3"], 40, toy(), toy(changing=False)

    def in_groups(values):  # [..., sex and age, kin] -> [..., sex, four ages together, kin]
        return values.reshape(*values.shape[:-2], 2, 4, 4, len(kin)).mean(axis=-2)

    simulated = in_groups(replicates(changing, kin, runs, 10_000))
    expected = in_groups(engine(changing, kin))
    error = simulated.std(axis=0, ddof=1) / np.sqrt(runs)
    gap = simulated.mean(axis=0) - expected
    common = expected > 0.005  # rarer kin turn up too seldom to estimate an error
    assert common.any(axis=(0, 1)).all()
    z = gap[common] / error[common]
    # Of some 300 values of Student's t with 39 degrees of freedom, all lie within 4.5 in 98 of
    # 100 trials.
    assert np.abs(z).max() < 4.5
    assert np.abs(gap[~common]).max(initial=0) < 0.002
    # The comparison has teeth: it tells these rates from unchanging ones, for every relative.
    wrong = simulated.mean(axis=0) - in_groups(engine(fixed, kin))
    assert (np.abs(wrong) > 4.5 * error + 0.002).any(axis=(0, 1)).all()


def test_a_newborns_mother_survives_as_bayes_rule_says():
    # Those who die in the year have half the births, so a birth is evidence of survival.
    runs = replicates(toy(0.1, changing=False), ["mother"], 20, 4000)[:, [0, 16], 0].mean(axis=1)
    p = 1 - 0.1 / 1.05
    assert abs(runs.mean() - p / (p + (1 - p) / 2)) < 4 * runs.std(ddof=1) / np.sqrt(20)


def test_the_engine_follows_bayes_rule_too():
    p = 1 - 0.1 / 1.05
    found = engine(toy(0.1, changing=False), ["mother"])[0, 0]
    assert found == pytest.approx(p / (p + (1 - p) / 2), abs=0.001)


def test_the_childless_are_the_zero_of_a_poisson_distribution():
    people = dl.simulate_kin(toy(), "children", YEAR, 8, size=40_000, seed=1)
    women = people.loc[people["sex"] == "female", "children"]
    share = np.exp(-dl.kinship(toy(), "children", YEAR, 8)["living"].iloc[0])
    assert abs((women == 0).mean() - share) < 4 * np.sqrt(share * (1 - share) / len(women))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("children", [2, 0, 1, 0, 0, 0]),
        ("grandchildren", [3, 0, 0, 0, 0, 0]),
        ("parents", [0, 1, 1, 0, 0, 1]),
        ("siblings", [0, 1, 1, 1, 1, 0]),
        ("older_sisters", [0, 0, 0, 0, 1, 0]),
        ("younger_brothers", [0, 1, 0, 1, 0, 0]),
        ("aunts_and_uncles", [0, 0, 0, 2, 2, 1]),
        ("cousins", [0, 0, 0, 1, 1, 2]),
    ],
)
def test_a_tree_counted_by_hand(name, expected):
    # 0 and 1 (dead) have a daughter 2 (dead) and sons 3 and 4. 2 has 5 and 6; 4 has 7.
    tree = FamilyTree(
        sex=np.array([0, 1, 0, 1, 1, 0, 1, 0]),
        parents=np.array([[-1, -1, 0, 0, 0, 2, 2, -1], [-1, -1, 1, 1, 1, -1, -1, 4]]),
        living=np.array([0, 3, 4, 5, 6, 7]),
        age=np.zeros(6, int),
    )
    assert count_living(tree, route_to(name)).tolist() == expected


def test_the_seed_fixes_the_people_and_size_their_number():
    one, same, other = (dl.simulate_kin(toy(), "sons", YEAR, size=5000, seed=s) for s in (1, 1, 2))
    assert one.equals(same)
    assert not one.equals(other)
    assert 4000 < len(one) < 6000


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"year": 2021}, "no year 2021"),
        ({"ages": 19}, "between 0 and 18"),
        ({"kin": "cousin"}, "Did you mean"),
        ({"size": 10}, "size must be"),
        ({"size": 10**8}, "smaller size"),
        ({"seed": 0.5}, "seed must be"),
        ({"demography": "Germany"}, "Demography is needed"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        dl.simulate_kin(**{"demography": toy(), "kin": "sons", "year": YEAR, **change})
