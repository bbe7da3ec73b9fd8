import pytest

import demolib as dl
from demolib.explore.live import live_figure, sex_control


def parts(widget):
    row, picture, caption = widget.children
    return {control.description: control for control in row.children}, picture, caption


def test_the_life_table_widget_reports_the_librarys_numbers():
    controls, picture, caption = parts(dl.explore.life_table("Niger"))
    before = picture.value
    controls["Sex"].value, controls["Year"].value = "male", 2000
    controls["Save lives at ages"].value, controls["Cut rates by (%)"].value = (0, 49), 100
    rates = dl.country("Niger").mortality.loc[2000, "male"]
    assert f"birth is {dl.life_expectancy(rates, sex='male'):.1f} years" in caption.value
    assert f"would be {50 + dl.life_expectancy(rates, age=50):.1f}" in caption.value
    assert picture.value != before


def test_the_kin_widget_follows_country_relative_sex_and_age():
    controls, _, caption = parts(dl.explore.kin_forecast())
    for name, value in [
        ("Relative", "sons"),
        ("Country", "Qatar"),
        ("Relatives of", "male"),
        ("At age", 45),
    ]:
        controls[name].value = value
    runs = dl.forecast(dl.country("Qatar"), 2070, paths=200, seed=1)
    low, median, high = dl.kin_forecast(runs, "sons", 2070, 45).loc["sons", "male", 2070, 45]
    assert f"is {median:.2f}, and 90% lie between {low:.2f} and {high:.2f}" in caption.value


def test_a_failure_is_shown_as_text_and_raised():
    def draw(left, right, sex):
        if sex == "male":
            raise ValueError("<no men>")
        return "fine"

    controls, _, caption = parts(live_figure(draw, sex=sex_control("Sex")))
    with pytest.raises(ValueError, match="no men"):
        controls["Sex"].value = "male"
    assert "&lt;no men&gt;" in caption.value


def test_a_picture_does_not_depend_on_the_one_before():
    row, picture, _ = dl.explore.life_table("Germany").children
    country, year = (
        next(control for control in row.children if control.description == name)
        for name in ("Country", "Year")
    )
    year.value = 1950
    first = picture.value
    country.value = "India"
    country.value = "Germany"
    assert picture.value == first
