import numpy as np
import pandas as pd
import pytest
from helpers import table, toy_parts

import demolib as dl

YEARS, AGES = range(2000, 2010), range(81)


def test_all_four_tables_have_both_sexes_at_every_age():
    toy = dl.Demography(**toy_parts())
    for part in (toy.mortality, toy.fertility, toy.population, toy.migration):
        assert part.index.equals(table(YEARS, AGES, 0).index)
        assert part.index.names == ["year", "age"]
        assert list(part) == ["female", "male"]
    assert toy.fertility.loc[(2000, 19), "female"] == 0
    assert toy.last_observed == 2009


def test_without_a_population_constant_rates_keep_the_age_structure():
    people = dl.Demography(**toy_parts()).population
    growth = (people.loc[2009] / people.loc[2000]).to_numpy()
    assert growth == pytest.approx(growth[0, 0], rel=1e-10)
    # Lotka's equation in continuous time: the integral of exp(-(r + m) x) f(x) is 1.
    rate = np.log(growth[0, 0]) / 9 + 0.01
    assert 0.1 * 100 / 205 * (np.exp(-20 * rate) - np.exp(-40 * rate)) / rate == pytest.approx(
        1, abs=1e-3
    )


def test_a_first_population_is_projected_and_a_full_one_is_kept():
    full = table(YEARS, AGES, 1000, 1000)
    assert dl.Demography(**toy_parts(), population=full).population.equals(full)
    projected = dl.Demography(**toy_parts(), population=full.loc[2000]).population
    assert projected.loc[(2001, 30), "female"] == pytest.approx(1000 * 0.995 / 1.005)


def test_until_keeps_the_history(germany):
    past = germany.until(1990)
    assert past.last_observed == 1990
    assert past.population.equals(germany.population.loc[:1990])
    assert germany.until(2050).last_observed == 2020
    with pytest.raises(ValueError, match="1950 to 2100"):
        germany.until(1900)


def test_the_input_is_neither_changed_nor_shared():
    parts = toy_parts()
    toy = dl.Demography(**parts)
    toy.mortality.loc[:, "female"] = 0.5
    assert all(parts[name].equals(fresh) for name, fresh in toy_parts().items())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mortality": table(YEARS, AGES, 10, 20)}, "per 1,000"),
        ({"mortality": table(YEARS, AGES, 0.01)}, "column 'male'"),
        ({"mortality": table(YEARS, range(0, 85, 5), 0.01, 0.01)}, "five-year"),
        ({"mortality": table(YEARS, range(1, 81), 0.01, 0.01)}, "Age 0 is missing"),
        ({"mortality": table([2000, 2002], AGES, 0.01, 0.01)}, "no data for 2001"),
        ({"mortality": table(YEARS, AGES, 0.01, 0.01).loc[2000]}, r"index \(year, age\)"),
        ({"fertility": table(YEARS, range(20, 40), 100)}, "per 1,000"),
        ({"fertility": table(YEARS, range(15, 50, 5), 0.1)}, "five-year"),
        ({"fertility": table(YEARS[:-1], range(20, 40), 0.1)}, "no data for 2009"),
        ({"fertility": table(YEARS, range(20, 40), 0)}, "no stable population"),
        ({"population": table(YEARS, range(70), 5, 5)}, "must agree"),
        ({"population": table(YEARS[1:], AGES, 5, 5)}, "no data for 2000"),
        ({"population": table(YEARS, AGES, 5, 0)}, "No fathers"),
        ({"migration": table(YEARS, [30], -1e6, 0)}, "female migrants aged 30.*more than"),
        ({"fertility": table(YEARS, ["20-29", "30-39"], 0.1)}, "age groups"),
        ({"migration": table(YEARS, [0, 20, 40], 5, 5)}, "age groups"),
        (
            {"fertility": table(YEARS, [30], 0.1, 100).rename(columns=str.title)},
            "male fertility is 100",
        ),
        ({"fertility": table(YEARS, [30], 1, 1), "fathers": dl.fathers_ages()}, "'female'] alone"),
        ({"sex_ratio_at_birth": pd.Series([105, 106])}, "one number"),
        ({"sex_ratio_at_birth": 1.05}, "boys per 100 girls"),
        ({"last_observed": 2020}, "no year 2020"),
        ({"fathers": pd.DataFrame({30: [0.5]}, index=[28])}, "mothers aged 28"),
    ],
)
def test_bad_input_is_explained(change, message):
    with pytest.raises(ValueError, match=message):
        dl.Demography(**toy_parts() | change)
