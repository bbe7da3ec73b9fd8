"""Time the headline tasks, each in a new process: python scripts/benchmark.py

With --scaling, all kin are timed for 100, 1,000 and 10,000 paths instead. That needs 8 GB.
The tasks take turns, so that a busy spell of the machine slows them all alike.
Peak memory comes from the module `resource`, which Windows lacks.
"""

import os
import platform
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import demolib as dl
from demolib.kin.table import KIN

REPEATS = 5
# A virtual machine can hand out memory ten times as fast just after another process has freed it.
# Without a pause, a small task would get all its memory that way, and a large one hardly any.
PAUSE = 20


def load_a_country() -> None:
    dl.country("Germany")


def project_100_years(germany: dl.Demography) -> None:
    dl.project(germany, 2120)


def forecast_by_default(germany: dl.Demography) -> None:
    dl.forecast(germany, until=2070, paths=1000, seed=1)


def forecast_by_resampling(germany: dl.Demography) -> None:
    dl.forecast(germany, until=2070, paths=1000, seed=1, method=dl.Resampling())


def forecast_by_lipps_and_betz(germany: dl.Demography) -> None:
    dl.forecast(germany, until=2070, paths=1000, seed=1, method=dl.LippsBetz())


def all_kin_in_one_year(germany: dl.Demography) -> None:
    dl.kinship(germany, years=2020)


def distributions_in_one_year(germany: dl.Demography) -> None:
    dl.kin_distribution(germany, years=2020)


def forecast_kinless_in_one_year(germany: dl.Demography) -> None:
    dl.kinless(dl.forecast(germany, until=2070, paths=1000, seed=1), years=2070)


def forecast_population_and_lineal_kin(germany: dl.Demography) -> None:
    lineal = [kin for kin, route in KIN.items() if all(s in ("up", "down") for s, _ in route)]
    dl.kin_forecast(dl.forecast(germany, until=2070, paths=1000, seed=1), lineal)


def forecast_population_and_all_kin(germany: dl.Demography) -> None:
    dl.kin_forecast(dl.forecast(germany, until=2070, paths=1000, seed=1))


def all_kin_with_a_tenth_of_the_paths(germany: dl.Demography) -> None:
    dl.kin_forecast(dl.forecast(germany, until=2070, paths=100, seed=1))


def all_kin_with_ten_times_the_paths(germany: dl.Demography) -> None:
    dl.kin_forecast(dl.forecast(germany, until=2070, paths=10_000, seed=1))


TASKS: tuple[Callable[..., None], ...] = (
    load_a_country,
    project_100_years,
    forecast_by_default,
    forecast_by_resampling,
    forecast_by_lipps_and_betz,
    all_kin_in_one_year,
    distributions_in_one_year,
    forecast_kinless_in_one_year,
    forecast_population_and_lineal_kin,
    forecast_population_and_all_kin,
)
SCALING: tuple[Callable[..., None], ...] = (
    all_kin_with_a_tenth_of_the_paths,
    forecast_population_and_all_kin,
    all_kin_with_ten_times_the_paths,
)


def measure(task: Callable[..., None]) -> tuple[float, float]:
    """Seconds, and the peak memory of the whole process in megabytes."""
    given = [] if task is load_a_country else [dl.country("Germany")]
    start = time.perf_counter()
    task(*given)
    seconds = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def main() -> None:
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, NumPy {np.__version__}")
    tasks, pause = (SCALING, PAUSE) if "--scaling" in sys.argv else (TASKS, 0)
    results = []
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for task in tasks * REPEATS:
            time.sleep(pause)
            results.append(pool.submit(measure, task).result())
    for i, task in enumerate(tasks):
        seconds, memory = zip(*results[i :: len(tasks)], strict=True)
        print(
            f"{task.__name__:<35} median {statistics.median(seconds):7.3f} s, "
            f"from {min(seconds):7.3f} to {max(seconds):7.3f} s, peak {max(memory):4.0f} MB"
        )


if __name__ == "__main__":
    main()
