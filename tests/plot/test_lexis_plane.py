import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import demolib as dl


def axes():
    return Figure().subplots()


def test_a_surface_takes_unstacked_tables_and_leaves_gaps_blank():
    long = pd.Series([np.nan, -2, 1, 30], [[2000, 2000, 2001, 2001], [0, 1, 0, 1]])
    long = long.rename_axis(["year", "age"])
    for values in (long, long[::-1], long.unstack("age"), long.unstack("year")):
        (mesh,) = dl.plot.surface(values, limit=5, ax=axes()).collections
        assert mesh.get_array().tolist() == [[None, 1], [-2, 30]]
        assert (mesh.norm.vmin, mesh.norm.vmax, mesh.colorbar.extend) == (-5, 5, "max")


def test_a_log_surface_leaves_zeros_blank():
    values = pd.Series([0, 1, 10, 100], [[2000, 2000, 2001, 2001], [0, 1, 0, 1]])
    (mesh,) = dl.plot.surface(values, log=True, ax=axes()).collections
    assert (mesh.norm.vmin, mesh.norm.vmax) == (1, 100)


def test_what_cannot_be_drawn_is_explained():
    with pytest.raises(ValueError, match="Pick one"):
        dl.plot.surface(dl.example("denmark_deaths"), ax=axes())
    with pytest.raises(ValueError, match="limit must"):
        dl.plot.surface(dl.example("denmark_deaths")["male"], limit=0, ax=axes())
    with pytest.raises(ValueError, match="whole numbers"):
        dl.plot.lexis((2000.5, 2006), (0, 5), ax=axes())
    with pytest.raises(ValueError, match="list of pairs"):
        dl.plot.lexis((2000, 2006), (0, 5), lives=(2001.5, 2003), ax=axes())
