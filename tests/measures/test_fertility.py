import pandas as pd
import pytest

import demolib as dl


def test_uneven_groups_by_hand():
    assert dl.tfr(pd.Series({"30-34": 0.1, "35-49": 0.01})) == pytest.approx(0.65)
    rates = pd.Series({"15-19": 0.02, "20-29": 0.1, "30-39": 0.04})
    assert dl.tfr(rates) == pytest.approx(0.1 + 1 + 0.4)
    assert dl.mean_age_at_birth(rates) == pytest.approx((0.1 * 17.5 + 25 + 0.4 * 35) / 1.5)


@pytest.mark.parametrize(
    ("rates", "message"),
    [({20: 80, 25: 90}, "per 1,000"), ({20: 0.1}, "two age groups"), ({20: 0, 25: 0}, "zero")],
)
def test_bad_input_is_explained(rates, message):
    with pytest.raises(ValueError, match=message):
        dl.mean_age_at_birth(pd.Series(rates))


@pytest.mark.reference
def test_agrees_with_the_human_fertility_database(reference, west_germany):
    for measure, name in ((dl.tfr, "tfr"), (dl.mean_age_at_birth, "mab")):
        theirs = pd.read_csv(
            reference / f"hfd/DEUTW{name}RR.txt", sep=r"\s+", skiprows=2, index_col=0
        )
        ours = measure(west_germany.fertility["female"])
        last_digit = 0.001 if name == "tfr" else 0.01
        assert ours.to_numpy() == pytest.approx(theirs.loc[:2008, name.upper()], abs=last_digit)


@pytest.mark.parametrize(("across", "remedy"), [("year", "unstack"), ("age", "stack")])
def test_a_wide_table_is_refused_with_a_remedy_that_works(germany, across, remedy):
    rates = germany.fertility["female"]
    wide = rates.unstack(across)
    with pytest.raises(ValueError, match=rf"a column for each {across}.* table\.{remedy}\(\)"):
        dl.tfr(wide)
    assert dl.tfr(getattr(wide, remedy)()).tolist() == pytest.approx(rates.groupby("year").sum())
