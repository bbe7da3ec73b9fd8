import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import demolib as dl
from demolib.explore.period_fertility import _draw, reproduction


def by_hand(name, year, level, boys):
    """The NRR without a life table. Deaths are spread evenly, but infants die early."""
    home = dl.country(name)
    f = home.fertility.loc[year, "female"].to_numpy()
    m = home.mortality.loc[year, "female"].to_numpy()
    lived = np.full(len(m), 0.5)
    lived[0] = 0.31411 if m[0] > 0.06891 else 0.14  # after Andreev and Kingkade
    survivors = np.cumprod(np.append(1, (1 - lived * m) / (1 + (1 - lived) * m)))
    alive = (survivors[:-1] + survivors[1:]) / 2
    return level * 100 / (100 + boys) * (f @ alive) / f.sum()


@pytest.mark.parametrize(
    ("name", "year", "level", "boys"),
    [
        ("Germany", 2020, 1.5, 105),
        ("Niger", 1950, 8, 100),
        ("Qatar", 1980, 2.1, 125),
        ("Monaco", 2020, 0.5, 125),
        ("South Korea", 1950, 0.5, 100),
    ],
)
def test_the_caption_follows_every_control(name, year, level, boys):
    row, picture, caption = reproduction("Mali").children
    before = picture.value
    for control, value in zip(row.children, (name, year, level, boys), strict=True):
        control.value = value
    found = re.search(r"be (\S+) and the NRR (\S+)\. Replacement level is (\S+)\. ", caption.value)
    net = by_hand(name, year, level, boys)
    expected = [level * 100 / (100 + boys), net, level / net]
    assert list(map(float, found.groups())) == pytest.approx(expected, abs=0.0051)
    assert picture.value != before


def test_the_bands_add_up_to_the_tfr_and_the_bars_compound_the_nrr():
    left, right = Figure().subplots(1, 2)
    _draw(left, right, "Nigeria", 2020, 3.0, 110)
    net = by_hand("Nigeria", 2020, 3.0, 110)

    def area(band):
        x, y = band.get_paths()[0].vertices.T
        return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 / 1000

    assert {band.get_label(): area(band) for band in left.collections} == pytest.approx(
        {"daughters": net, "sons": 1.1 * net, "lost to deaths": 3 - 2.1 * net}, rel=0.005
    )
    heights = [bar.get_height() for bar in right.patches]
    assert heights == pytest.approx(100 * net ** np.arange(4), rel=0.005)
