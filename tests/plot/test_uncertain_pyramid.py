import numpy as np
import pytest
from matplotlib.figure import Figure

import demolib as dl


@pytest.fixture(scope="module")
def runs():
    return dl.forecast(dl.country("Qatar"), 2030, paths=5, seed=1)


def draw(*arguments, **options):
    return dl.plot.fan_pyramid(*arguments, ax=Figure().subplots(), **options)


def test_five_paths_give_the_band_and_the_line_by_their_rank(runs):
    ax = draw(runs, 2030, quantiles=[1, 0.5, 0])
    shapes = iter(patch.get_data() for patch in ax.patches)
    for sex, side in (("female", 1), ("male", -1)):
        ranked = np.sort([runs.path(i).population.loc[2030, sex] for i in range(5)], axis=0)
        ranked[:, -1] /= 5
        band, line = next(shapes), next(shapes)
        assert side * band.baseline == pytest.approx(ranked[0])
        assert side * line.values == pytest.approx(ranked[2])
        assert side * band.values == pytest.approx(ranked[4])
        assert line.edges[[0, -2, -1]].tolist() == [0, 100, 105]
    assert ax.get_xlim()[0] < -ranked.max()


def test_the_unborn_are_marked_off_and_the_bands_named(runs):
    ax = draw(runs, 2030)
    assert ax.lines[0].get_ydata()[0] == 9  # born in 2021 to 2029, so aged 0 to 8
    key = "line: median; shaded: 50% and 90% of paths; below the dots: born after 2020"
    assert ax.texts[-1].get_text() == key
    assert not draw(runs, 2021).lines


@pytest.mark.parametrize(
    ("year", "quantiles", "words"),
    [
        (2020, [0.5], "runs from 2021 to 2030"),
        (2031, [0.5], "no 2031"),
        (2030, [0.1, 0.2], "as many quantiles"),
        (2030, [5, 95], "between 0 and 1"),
    ],
)
def test_bad_input_is_explained(runs, year, quantiles, words):
    with pytest.raises(ValueError, match=words):
        draw(runs, year, quantiles=quantiles)


def test_a_population_is_sent_to_the_plain_pyramid(runs):
    with pytest.raises(ValueError, match=r"use dl\.plot\.pyramid"):
        draw(runs.path(0), 2030)
