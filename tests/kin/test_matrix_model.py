import numpy as np
import pandas as pd
import pytest
from caswell_dense import WOMEN, dense_kin

import demolib as dl

YEARS, AGES = range(2000, 2025), range(14)
INDEX = pd.MultiIndex.from_product([YEARS, AGES], names=["year", "age"])
RANDOM = np.random.default_rng(1)
P = RANDOM.uniform(0.6, 1, (len(YEARS), 2, len(AGES)))
P[..., -1] /= 2  # or the open group would outlast the rest, and leave no stable population
F = RANDOM.uniform(0.2, 1.2, P.shape) * np.isin(AGES, range(2, 7))
N = RANDOM.uniform(50, 100, P.shape)
SURVIVAL, FERTILITY, POPULATION = (
    pd.DataFrame({"female": a[:, 0].ravel(), "male": a[:, 1].ravel()}, INDEX) for a in (P, F, N)
)
p, f, n = (table.loc[2000] for table in (SURVIVAL, FERTILITY, POPULATION))


@pytest.mark.parametrize("sexes", [1, 2])
@pytest.mark.parametrize("with_population", [False, True])
def test_it_equals_the_dense_recursion(sexes, with_population):
    given = [SURVIVAL, FERTILITY, POPULATION][: 2 + with_population]
    table = dl.kin_matrix_model(*(part.iloc[:, :sexes] for part in given))
    people = N[:, :sexes] if with_population else None
    dense = list(dense_kin(P[:, :sexes], F[:, :sexes], 100 / 205, people))
    men = {"daughters": "sons", "mother": "father", "aunts": "uncles", "nieces": "nephews"}
    for sex, names in enumerate([{name: name for name in WOMEN}, men][:sexes]):
        for women, name in names.items():
            k = np.array([sum(year[kind] for kind in WOMEN[women]) for year in dense])
            k = k.reshape(len(YEARS), sexes, len(AGES), -1)[:, sex]
            found, living = table.loc[name, "female"], k.sum(axis=1).ravel()
            ages = (found["mean_age"] * found["living"]).fillna(0)
            dying = np.einsum("ta,tax->tx", 1 - P[:, sex], k).ravel()
            np.testing.assert_allclose(found["living"], living, atol=1e-11, rtol=0)
            np.testing.assert_allclose(ages, (np.array(AGES) @ k).ravel(), atol=1e-11, rtol=0)
            np.testing.assert_allclose(found["dying"], dying, atol=1e-11, rtol=0)
            assert (found["mean_age"].isna() == (living == 0)).all()


def test_without_deaths_all_ancestors_live_and_children_are_the_sum_of_the_rates():
    living = dl.kin_matrix_model(p * 0 + 1, f)["living"]
    for name, count in {"parents": 2, "grandparents": 4, "great_grandparents": 8}.items():
        np.testing.assert_allclose(living[name], count)
    for sex in ("female", "male"):
        assert living["children", sex, 13] == pytest.approx(f[sex].sum())
        assert living["sons", sex, 13] == pytest.approx(f[sex].sum() * 105 / 205)


def test_a_cohort_loses_the_parents_who_die():
    parents = dl.kin_matrix_model(SURVIVAL, FERTILITY, kin="parents").loc["parents", "male"]
    cohort = parents.loc[[(2005 + age, age) for age in AGES]]
    np.testing.assert_allclose(cohort["living"] + cohort["dying"].cumsum() - cohort["dying"], 2)


def test_rates_that_never_change_give_the_constant_model():
    constant = dl.kin_matrix_model(p, f)
    changing = dl.kin_matrix_model(p, pd.concat(dict.fromkeys(YEARS, f), names=["year"]))
    assert constant.index.names == ["kin", "sex", "age"]
    assert changing.index.names == ["kin", "sex", "year", "age"]
    np.testing.assert_allclose(changing.xs(2024, level="year"), constant, atol=1e-11)


def test_with_constant_rates_the_population_sets_the_mothers_ages():
    table = dl.kin_matrix_model(p["female"], f["female"], n, kin="mother")
    expected = np.average(AGES, weights=n["female"] * f["female"])
    assert table.loc[("mother", "female", 0), "mean_age"] == pytest.approx(expected)


def test_only_descendants_depend_on_egos_sex():
    living = dl.kin_matrix_model(SURVIVAL, FERTILITY)["living"].unstack("sex")
    differs = (living["female"] != living["male"]).groupby("kin").any()
    assert all(
        any(w in name for w in ("child", "daughter", "son")) for name in differs.index[differs]
    )
    assert differs.sum() == 9


def test_asking_for_less_changes_no_value_and_no_input():
    given = SURVIVAL.copy(), FERTILITY.copy()
    whole = dl.kin_matrix_model(*given)
    for years in ([2000], [2001], [2003, 2011]):
        part = dl.kin_matrix_model(SURVIVAL[::-1], FERTILITY, kin="cousins", years=years)
        pd.testing.assert_frame_equal(part, whole.loc[["cousins"], :, years, :].sort_index())
    assert given[0].equals(SURVIVAL)
    assert given[1].equals(FERTILITY)


def test_each_model_has_its_names():
    one = set(dl.kin_matrix_model(p["female"], f["female"]).index.unique("kin"))
    assert one == {*WOMEN, "maternal_grandmother"}
    two = dl.kin_matrix_model(p, f).index.unique("kin")
    assert len(two) == 36
    assert not two.str.contains("ternal").any()


def test_second_cousins_follow_from_their_steps():
    # Nobody dies and both sexes have 2 children: a Poisson family, with 2 siblings on average.
    immortal = pd.DataFrame({"female": 1.0, "male": 1.0}, range(30))
    births = pd.DataFrame({"female": 1.0, "male": 1.0}, [2, 3])
    table = dl.kin_matrix_model(immortal, births, kin=["up3_down3", "cousins"])
    assert table["living"].xs(("female", 29), level=["sex", "age"]).tolist() == pytest.approx(
        [8, 32]
    )


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((p * 100, f), {}, "at age 0, which is above 1"),
        ((-p, f), {}, "negative at age 0"),
        ((p.where(p < 0.9), f), {}, "has no number"),
        ((pd.Series(0.01, range(50)), f["female"]), {}, "not mx or qx"),
        ((p, f * 1000), {}, "per 1,000"),
        ((SURVIVAL.drop(2007), FERTILITY), {}, "survival has no data for 2007"),
        ((SURVIVAL, FERTILITY.drop(2024)), {}, "fertility has no data for 2024"),
        ((p.rename(lambda age: 5 * age), f), {}, "survival is in age groups"),
        ((p, f.loc[[0, 5, 10]]), {}, "fertility is in age groups"),
        ((p.loc[1:], f), {}, "Age 0 is missing"),
        ((p.loc[:9], f), {}, "but survival has every single age from 0 to 9"),
        ((p, f, n.loc[:9]), {}, "population has 10 ages"),
        ((p, f["female"]), {}, "survival has a column 'male', but fertility has none"),
        ((p["female"], f), {}, "fertility has a column 'male', but survival has none"),
        ((p, f, n["female"]), {}, "but population has none"),
        ((p["male"], f["male"]), {}, "needs a column 'female'"),
        ((p.to_numpy(), f), {}, "must be a Series"),
        ((p, f * 0), {}, "no births to women"),
        ((p, f.assign(male=0.0)), {}, "no births to men"),
        ((p * 0, f), {}, "nobody is a mother"),
        ((SURVIVAL.loc[[2000]], FERTILITY, POPULATION), {}, "population would go unused"),
        ((p, f), {"years": 2000}, "These are constant"),
        ((SURVIVAL, FERTILITY), {"years": 1999}, "from 2000 to 2024"),
        ((p, f), {"sex_ratio_at_birth": 1.05}, "boys per 100 girls"),
        ((p, f), {"kin": "paternal_grandfather"}, "use dl.kinship"),
        ((p, f), {"kin": "cousin"}, "Did you mean 'cousins'"),
        ((p["female"], f["female"]), {"kin": "children"}, "one-sex model.*daughters"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        dl.kin_matrix_model(*arguments, **options)
