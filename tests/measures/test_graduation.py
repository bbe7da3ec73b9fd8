import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demolib as dl
from demolib.measures.graduation import graduate_counts, graduate_death_rates


@given(st.lists(st.integers(0, 10**7), min_size=8, max_size=8))
def test_totals_are_kept_and_nothing_is_negative(totals):
    single = graduate_counts(np.array(totals, float), tuple(range(0, 41, 5)))
    assert single.min() >= 0
    assert single.reshape(8, 5).sum(axis=1) == pytest.approx(totals)


def test_grouped_american_death_rates_are_recovered():
    edges = (1, *range(5, 101, 5))
    truth = dl.life_table(dl.example("usa_mortality").loc[1990, "female"]).loc[1:99]
    groups = truth.groupby(truth.index // 5)[["dx", "Lx"]].sum()
    rates = graduate_death_rates((groups["dx"] / groups["Lx"]).to_numpy(), edges)
    assert np.abs(rates / truth["mx"] - 1).loc[40:].mean() < 0.02  # the truth has sampling noise
