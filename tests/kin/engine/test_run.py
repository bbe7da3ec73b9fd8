import numpy as np
import pytest

import demolib as dl
from demolib.kin.engine import run


@pytest.mark.parametrize("paths", [1, 2, 256, 257, 700, 1000, 1023, 10_007])
@pytest.mark.parametrize("quantiles", [(0.05, 0.5, 0.95), (1, 0, 0.999), np.linspace(0, 1, 11)])
def test_quantiles_are_numpys(paths, quantiles):
    normal = np.random.default_rng(paths).normal(size=paths)
    columns = [normal, np.sort(normal), np.exp(20 * normal), normal.round(), 0 * normal]
    values = np.column_stack([*columns, np.full(paths, np.nan)])
    expected = np.quantile(values, quantiles, axis=0).T
    np.testing.assert_allclose(run.quantiles_of(values, quantiles), expected, 1e-11, 1e-14)


def test_a_kin_forecast_takes_the_history_out_of_pandas_once(runs, monkeypatch):
    calls, as_arrays = [], run.as_arrays
    for module in ("demolib.demography", "demolib.kin.engine.run"):
        monkeypatch.setattr(f"{module}.as_arrays", lambda d: calls.append(d) or as_arrays(d))
    dl.kin_forecast(runs, ["cousins", "children"], [2000, 2030], 40)
    assert calls == [runs.history]
