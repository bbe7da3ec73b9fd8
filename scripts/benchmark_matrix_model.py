"""Time the matrix model against full matrices: python scripts/benchmark_matrix_model.py

The input is Sweden from 1950 to 2068: two sexes, 119 years and 101 ages, the size of DemoKin's
two-sex example. The dense recursion follows a woman only and makes no table, so the ratio
understates the gain. Set OPENBLAS_NUM_THREADS=1, for CPU time adds up over threads.
"""

import statistics
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

import demolib as dl
from demolib.core.ages import Array

REPEATS = 5


def timed(task: Callable[[], Any]) -> tuple[float, Any]:
    """The median CPU time, and the result."""
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        result = task()
        seconds.append(time.process_time() - start)
    return statistics.median(seconds), result


def main() -> None:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "kin"))
    textbook = import_module("caswell_dense")
    sweden = dl.country("Sweden").until(2068)
    survival, fertility = sweden.mortality.map(lambda m: np.exp(-m)), sweden.fertility
    p, f = (t.to_numpy().reshape(119, 101, 2).transpose(0, 2, 1) for t in (survival, fertility))

    def dense() -> Array:
        years = textbook.dense_kin(p, f, 100 / 205)
        return np.array([(k["coa"] + k["cya"]).sum(axis=0) for k in years])

    ours, table = timed(lambda: dl.kin_matrix_model(survival, fertility))
    theirs, cousins = timed(dense)
    gap = np.abs(table.loc[("cousins", "female"), "living"] - cousins.ravel()).max()
    print(f"kin_matrix_model  {ours:.3f} s of CPU, with its table of {len(table):,} rows")
    print(f"dense recursion   {theirs:.3f} s of CPU")
    print(f"ratio             {theirs / ours:.1f}")
    print(f"largest difference in living cousins: {gap:.0e}")


if __name__ == "__main__":
    main()
