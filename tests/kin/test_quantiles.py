import numpy as np
import pytest

from demolib.kin.engine.quantiles import quantiles_of


def awkward_columns(paths):
    """Some of them give the piles very different cards, so that the windows miss."""
    rng, path = np.random.default_rng(paths), np.arange(paths)
    normal = rng.normal(size=paths)
    columns = [normal, np.sort(normal), np.exp(20 * normal), normal.round(), 0 * normal]
    for period in (2, 3, 4, 40):
        columns += [normal + sign * 9 * (path % period == 0) for sign in (1, -1)]
    return np.column_stack([*columns, np.full(paths, np.nan)])


@pytest.mark.parametrize("paths", [1, 2, 256, 257, 700, 1000, 1023, 10_007])
@pytest.mark.parametrize("quantiles", [(0.05, 0.5, 0.95), (1, 0, 0.999), np.linspace(0, 1, 11)])
def test_quantiles_are_numpys(paths, quantiles):
    one = awkward_columns(paths)
    values = np.stack([one, one[::-1]], axis=1)[:, :, None]
    expected = [np.quantile(total, quantiles, axis=0).T for total in (one, one + one[::-1])]
    found = quantiles_of(values, [[0], [0, 1]], quantiles)
    np.testing.assert_allclose(found[:, 0], expected, rtol=1e-11, atol=1e-14)
