import numpy as np
import pytest

import demolib as dl
from demolib.course import check


def parts_of(country, level_sex="male", table_sex="male"):
    rates = dl.country(country).mortality.loc[2020, "male"]
    model = dl.model_life_table(dl.life_expectancy(rates, sex=level_sex), "male", single_ages=True)
    return dl.arriaga(model, dl.life_table(rates, sex=table_sex))


@pytest.mark.parametrize("country", ["China", "Japan", "Rwanda"])
def test_ages_counted_twice_are_noticed_where_they_add_little(country):
    parts = parts_of(country)
    sums = [parts.loc[0:15].sum(), parts.loc[15:60].sum(), parts.loc[60:].sum()]
    assert "counted twice" in check("08.6", sums, country=country, year=2020).message


@pytest.mark.parametrize("level_sex", ["male", None])
@pytest.mark.parametrize("table_sex", ["male", None])
def test_either_rule_for_infants_passes_with_two_or_more_decimals(level_sex, table_sex):
    parts = parts_of("Liberia", level_sex, table_sex)  # where the rule matters most
    sums = [parts.loc[0:14].sum(), parts.loc[15:59].sum(), parts.loc[60:].sum()]
    for decimals in (2, 3, 8):
        assert check("08.6", np.round(sums, decimals), country="Liberia", year=2020)
