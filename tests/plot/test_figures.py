import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import demolib as dl
from demolib.plot.style import FEMALE, MALE


@pytest.fixture
def ax():
    yield pyplot.subplots()[1]
    pyplot.close("all")


def test_each_sex_keeps_its_colour_and_labels_do_not_collide(ax):
    table = pd.DataFrame({"male": [1, 2.0], "female": [3, 2.0], "women, 1950": [0, 2.0]})
    assert dl.plot.lines(table, ax=ax) is ax
    assert [line.get_color() for line in ax.lines] == [MALE, FEMALE, FEMALE]
    assert ax.lines[1].get_linestyle() != ax.lines[2].get_linestyle()
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert [box.count_overlaps(boxes) for box in boxes] == [1, 1, 1]


def test_a_line_that_ends_early_is_named_in_a_legend(ax):
    dl.plot.lines({"old": pd.Series(range(30)), "young": pd.Series(range(20))}, ax=ax)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["old", "young"]
    assert not ax.texts


def test_a_fan_draws_the_median_and_the_bands(ax, runs):
    table = dl.kin_forecast(runs, "mother", ages=50, quantiles=[0.95, 0.5, 0.05]).loc[
        :, "male", :, :
    ]
    dl.plot.fan(table, title="Costs in $ and $\\oops$", ax=ax).figure.canvas.draw()
    assert ax.lines[0].get_ydata().tolist() == table[0.5].tolist()
    band = ax.collections[0].get_paths()[0].vertices
    assert set(band[band[:, 0] == 2050, 1]) == set(table.iloc[-1][[0.05, 0.95]])
    assert "90% of paths" in ax.texts[0].get_text()


def test_paths_part_where_the_history_ends(ax, runs):
    dl.plot.paths(runs.trajectories("tfr"), show=3, ax=ax)
    assert [(line.get_xdata()[0], line.get_xdata()[-1]) for line in ax.lines] == [
        (2020, 2050)
    ] * 3 + [(1950, 2020)]


def test_intervals_have_a_row_each(ax):
    table = pd.DataFrame({0.05: [1, 4], 0.5: [2, 5], 0.95: [3, 9]}, index=["no_migration", "b"])
    dl.plot.intervals(table, ax=ax)
    assert [segment[:, 0].tolist() for segment in ax.collections[0].get_segments()] == [
        [1, 3],
        [4, 9],
    ]
    assert ax.get_yticklabels()[0].get_text() == "no migration"


def test_the_survival_rectangle_has_the_area_of_the_curve(ax, germany):
    dl.plot.survival(dl.life_table(germany.mortality.loc[1960, "male"].loc[20:]), ax=ax)
    curve, rectangle = (np.trapezoid(line.get_ydata(), line.get_xdata()) for line in ax.lines)
    assert rectangle == pytest.approx(curve, rel=1e-4)


def test_tables_of_the_wrong_shape_are_explained(runs, germany):
    with pytest.raises(ValueError, match="varies by sex and year"):
        dl.plot.fan(dl.kin_forecast(runs, "mother", [2020, 2030], 50))
    with pytest.raises(ValueError, match="quantiles as its columns"):
        dl.plot.fan(germany.mortality)
    with pytest.raises(ValueError, match="pairs of quantiles"):
        dl.plot.fan(runs.quantiles("tfr", [0.05, 0.5]), ax=Figure().subplots())
    with pytest.raises(ValueError, match="trajectories"):
        dl.plot.paths(runs)
    with pytest.raises(ValueError, match="Pick a year"):
        dl.plot.lines(germany.mortality)
    with pytest.raises(ValueError, match="one life table"):
        dl.plot.survival(germany.mortality)


def test_a_pyramids_areas_are_its_people_however_wide_the_groups(ax):
    people = pd.DataFrame({"female": [10, 40, 300, 30], "male": [12, 44, 280, 20]}, [0, 1, 5, 65])
    dl.plot.pyramid(people, compare=("half", people / 2), ax=ax)
    areas = [(bar.get_data().values * np.diff(bar.get_data().edges)).tolist() for bar in ax.patches]
    expected = [people["female"], -people["male"], people["female"] / 2, -people["male"] / 2]
    np.testing.assert_allclose(areas, expected)
    with pytest.raises(ValueError, match="Pick a year"):
        dl.plot.pyramid(dl.example("denmark_population"))
