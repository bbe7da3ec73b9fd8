import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import demolib as dl
from demolib.explore.stochastic_forecasts import _draw

Z = 1.644854


def width(theta, sigma, h):
    variance = h if theta == 1 else (1 - theta ** (2 * h)) / (1 - theta**2)
    return 2 * Z * sigma * np.sqrt(variance)


def drawn(theta, sigma):
    left, right = Figure().subplots(1, 2)
    _draw(left, right, theta, sigma)
    return left, right, np.array([line.get_ydata() for line in left.lines])


@pytest.mark.parametrize("sigma", [0.5, 2])
@pytest.mark.parametrize("theta", [0, 0.7, 0.95, 1])
def test_the_widths_are_those_of_the_formulas(theta, sigma):
    row, _, caption = dl.explore.shocks().children
    row.children[0].value, row.children[1].value = theta, sigma
    said = [float(x) for x in re.findall(r"\d+\.\d+", caption.value.split(">", 1)[1])]
    assert said == pytest.approx(width(theta, sigma, np.array([1, 10, 40])), abs=0.051)
    assert f"{100 * theta**10:.0f}% is left" in caption.value

    own, walk = drawn(theta, sigma)[1].lines
    assert own.get_ydata() == pytest.approx(width(theta, sigma, np.arange(51)))
    assert walk.get_ydata() == pytest.approx(width(1, sigma, np.arange(51)))


@pytest.mark.parametrize(("theta", "sigma"), [(0.7, 0.5), (1, 2)])
def test_every_setting_has_the_same_draws(theta, sigma):
    draws, paths = drawn(0, 1)[2], drawn(theta, sigma)[2]
    assert not paths[:, 0].any()
    assert draws[:, 1:].std() == pytest.approx(1, abs=0.1)
    assert paths[:, 1:] - theta * paths[:, :-1] == pytest.approx(sigma * draws[:, 1:])


def test_the_widest_setting_fits_the_fixed_axes():
    left, right, paths = drawn(1, 2)
    assert np.abs(paths).max() < left.get_ylim()[1]
    assert width(1, 2, 50) < right.get_ylim()[1]
