import ipywidgets as widgets
import numpy as np
import pytest
from matplotlib.figure import Figure

import demolib as dl
from demolib.explore.age_and_sex import _draw, pyramid


def parts(widget):
    row, picture, caption = widget.children
    (play,) = (control for control in row.children if isinstance(control, widgets.Play))
    return {control.description: control for control in row.children}, play, picture, caption


def drawn(name, percent, cohort, year):
    left, right = Figure().subplots(1, 2)
    sentence = _draw(left, right, name, percent, cohort, year)
    return left, sentence


def test_playing_moves_the_year_and_the_caption_follows():
    controls, play, picture, caption = parts(pyramid("Niger"))
    before = picture.value
    play.value = 2050
    assert controls["Year"].value == 2050
    assert picture.value != before
    people = dl.country("Niger").population.loc[2050].sum(axis=1).to_numpy()
    young, old = (100 * part.sum() / people[20:65].sum() for part in (people[:20], people[65:]))
    median = np.interp(people.sum() / 2, people.cumsum(), np.arange(1, 102))
    assert f"{young:.1f} young and {old:.1f} old" in caption.value
    assert f"median age is {median:.1f}." in caption.value
    assert "UN projection" in caption.value
    controls["Year"].value = 2020
    assert play.value == 2020
    assert "UN estimates" in caption.value


@pytest.mark.parametrize("percent", [False, True])
def test_the_black_bar_is_the_cohort_on_1_january(percent):
    left, _ = drawn("Qatar", percent, 1989, 2020)
    people = dl.country("Qatar").population.loc[2020]
    women, men = people.loc[30, ["female", "male"]] / (people.sum().sum() / 100 if percent else 1)
    ((bar,),) = left.containers
    assert bar.get_bbox().extents == pytest.approx([-men, 30, women, 31])


@pytest.mark.parametrize(("cohort", "words"), [(2020, "not yet born"), (1919, "100 or over")])
def test_a_cohort_outside_the_single_ages_is_not_marked(cohort, words):
    left, sentence = drawn("Germany", False, cohort, 2020)
    assert words in left.get_title("left")
    assert not left.containers
    assert "black bar" not in sentence


@pytest.mark.parametrize("percent", [False, True])
@pytest.mark.parametrize("name", ["Niger", "Qatar", "Monaco", "South Korea"])
def test_scale_and_unit_are_fixed_and_hold_the_longest_bar(name, percent):
    first, last = (drawn(name, percent, 1964, year)[0] for year in (1950, 2100))
    assert (first.get_xlim(), first.get_xlabel()) == (last.get_xlim(), last.get_xlabel())
    bars = dl.country(name).population.to_numpy().reshape(151, -1)
    longest = (100 * bars / bars.sum(axis=1, keepdims=True) if percent else bars).max()
    assert longest < first.get_xlim()[1] < 1.1 * longest
