import numpy as np
import pytest
from matplotlib.figure import Figure

from demolib.explore.projection import _draw, projection


def curves(*settings):
    """Scenario and baseline of the total, then of the old-age ratio."""
    left, right = Figure().subplots(1, 2)
    _draw(left, right, *settings)
    return [line.get_ydata() for ax in right.child_axes for line in ax.lines]


def test_with_nothing_changed_the_scenario_is_the_baseline(germany):
    total, base, ratio, base_ratio = curves(
        "Germany", germany.fertility.loc[2020, "female"].sum(), 0, 0
    )
    assert total == pytest.approx(base)
    assert ratio == pytest.approx(base_ratio)
    people = germany.population.loc[2020].sum(axis=1).to_numpy()
    assert total[0] == pytest.approx(people.sum() / 1e6)
    assert ratio[0] == pytest.approx(100 * people[65:].sum() / people[20:65].sum())


def test_births_need_twenty_years_to_move_the_ratio():
    _, _, ratio, baseline = curves("Germany", 3, 0, 0)
    assert ratio[:22] == pytest.approx(baseline[:22])  # the first extra births are in 2021
    assert (ratio[22:] < baseline[22:]).all()


def test_migrants_are_per_thousand_inhabitants():
    total, baseline, *_ = curves("Germany", 1.5, 0, 10)
    # Their own births add a little in the first year.
    assert 0.01 < (total[1] - baseline[1]) / total[0] < 0.0103


@pytest.mark.parametrize("name", ["Niger", "Qatar", "Monaco", "South Korea"])
def test_the_ends_of_the_sliders(name):
    low, high = curves(name, 0.8, 0, -1), curves(name, 7, 15, 12)
    assert np.isfinite([low, high]).all()
    assert 0 < low[0][-1] < high[0][-1]


def test_the_caption_follows_a_slider(germany):
    row, _, caption = projection().children
    row.children[3].value = 1
    thousandth = germany.population.loc[2020].to_numpy().sum() / 1000
    assert f"net migration of {thousandth:,.0f} a year" in caption.value
