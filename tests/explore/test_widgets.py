import ipywidgets as widgets
import pytest

import demolib as dl
from demolib.explore import live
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


@pytest.mark.thorough
@pytest.mark.parametrize("name", dl.explore.__all__)
def test_a_picture_does_not_depend_on_those_before(name, monkeypatch):
    def clear(panel):
        panel.clear()
        panel.relim()

    used = getattr(dl.explore, name)()
    controls = [c for c in used.children[0].children if not isinstance(c, widgets.Play)]
    for control in controls:
        trait = "index" if isinstance(control, widgets.Dropdown) else "value"
        start = getattr(control, trait)
        last = len(control.options) - 1 if trait == "index" else control.max
        setattr(control, trait, (last, last) if isinstance(start, tuple) else last)
        setattr(control, trait, start)
    monkeypatch.setattr(live, "wipe", clear)
    assert used.children[1].value == getattr(dl.explore, name)().children[1].value
    assert len(used.children[1].tooltip) > 60
