import pandas as pd
import pytest

import demolib as dl

FLAT = pd.Series(100.0, range(100))


def test_the_ends_of_the_scales():
    tens = FLAT.where(FLAT.index % 10 == 0, 0)
    assert (dl.whipple(FLAT), dl.whipple(tens)) == (100, 500)
    assert (dl.myers(FLAT), dl.myers(tens)) == (0, 90)
    assert dl.digit_shares(tens, first_age=23, last_age=82)[0] == 100
    ratings = [dl.whipple_rating(index) for index in (104, 125, 175, 176)]
    assert ratings == ["very accurate", "fairly accurate", "rough", "too rough"]


def test_blending_is_ten_counts_that_each_start_one_age_later():
    people = dl.example("denmark_population").loc[1971, "male"]
    counted = pd.concat([people.loc[start : start + 69] for start in range(10, 20)])
    shares = 100 * counted.groupby(counted.index % 10).sum() / counted.sum()
    assert dl.digit_shares(people).to_numpy() == pytest.approx(shares)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dl.whipple(FLAT[::5]), "age groups"),
        (lambda: dl.myers(FLAT[::5]), "age groups"),
        (lambda: dl.whipple(FLAT.loc[:60]), "open group"),
        (lambda: dl.myers(FLAT.loc[:89]), "open group"),
        (lambda: dl.whipple(FLAT.loc[25:]), "single age 23"),
        (lambda: dl.whipple(FLAT, first_age=25, last_age=60), "multiple of 5"),
        (lambda: dl.myers(FLAT, last_age=19), "twenty ages"),
        (lambda: dl.whipple_rating(1.3), "multiply it by 100"),
        (lambda: dl.age_sex_index(dl.example("heigl_exercise_1"), last_age=70), "as 74 does"),
        (lambda: dl.age_sex_index(dl.example("heigl_exercise_1"), last_age=94), r"group 90\+"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.reference
def test_agrees_with_demotools(reference):
    def read(name, **options):
        return pd.read_csv(reference / "r_packages" / "demotools" / f"{name}.csv", **options)

    people = read("heaping_input", index_col=["dataset", "age"])["pop"]
    whipple = read("whipple_output").query("digits == '0+5'")
    myers = read("myers_output").query("method == 'orig'")
    assert (len(whipple), len(myers)) == (4, 6)
    for row in whipple.itertuples():
        ages = {"first_age": row.denominator_from, "last_age": row.denominator_to}
        assert dl.whipple(people[row.dataset], **ages) == pytest.approx(100 * row.whipple, rel=1e-9)
    for row in myers.itertuples():
        ages = {"first_age": row.ageMin, "last_age": row.ageMax}
        assert dl.myers(people[row.dataset], **ages) == pytest.approx(row.myers, rel=1e-9)
    sexes = read("agesex_input", index_col=["dataset", "age"]).rename(columns=lambda s: s[:-1])
    for row in read("agesex_output").itertuples():
        index = dl.age_sex_index(sexes.loc[row.dataset], last_age=row.ageMax + 4)
        assert index == pytest.approx(row.un_index, rel=1e-9)
