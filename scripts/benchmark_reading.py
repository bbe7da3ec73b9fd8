"""Time `read_table` on made-up files of growing size: python scripts/benchmark_reading.py

The smaller files are about the size of a full download: Sweden's death rates in the Human
Mortality Database, and a Eurostat export. Memory is the peak beyond that after the import.
"""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

import demolib as dl

# Each file, and the region to pick from it
FILES = {"one_region_of_many.csv": "R0", "every_column.txt": None, "one_region_of_many.xlsx": "R0"}


def write(path: Path, regions: int) -> None:
    levels = {"region": [f"R{n}" for n in range(regions)], "year": range(1751, 2021)}
    index = pd.MultiIndex.from_product([*levels.values(), range(111)], names=[*levels, "age"])
    values = np.random.default_rng(1).random((len(index), 3)).round(6)
    table = pd.DataFrame(values, index, ["female", "male", "total"])
    if path.suffix == ".xlsx":
        table.reset_index().to_excel(path, index=False)
    elif path.suffix == ".csv":
        table.to_csv(path)
    else:  # nothing is left unread: each region's numbers stand in columns of their own
        wide = table.unstack("region")
        wide.set_axis([f"v{n}" for n in range(wide.shape[1])], axis=1).to_csv(path, sep="\t")


def measure(path: Path) -> tuple[float, float]:
    def peak() -> float:
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6

    before, start = peak(), time.perf_counter()
    dl.read_table(path, region=FILES[path.name])
    return time.perf_counter() - start, peak() - before


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        for name in FILES:
            for times in (1, 10):
                pool.submit(write, path := Path(folder, name), times).result()
                seconds, memory = pool.submit(measure, path).result()
                size = path.stat().st_size / 1e6
                print(f"{name:<25}{size:6.1f} MB {seconds:6.2f} s {memory:6.0f} MB of memory")


if __name__ == "__main__":
    main()
