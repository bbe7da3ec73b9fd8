"""Forecast the bundled countries from 1990 and from 2000, and compare with what happened.

    python scripts/backtest.py           both methods with their defaults, on all countries
    python scripts/backtest.py --search  other settings, on the countries used for choosing

Every second country, in alphabetical order, is held back. Forecasts are judged in 2000, 2010 and
2020, by how often the 90% interval holds the truth and by the interval score: its width plus 20
times the distance by which it misses. Lower is better. TFR and population are scored in logarithms.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import demolib as dl

MEASURES = ["e0_female", "e0_male", "tfr", "population"]
ALTERNATIVES: dict[type, list[dict[str, Any]]] = {
    dl.Resampling: [
        *({"mortality_block": block} for block in (1, 5, 10)),
        *({"mortality_pace": (1 - width, 1 + width)} for width in (0, 0.5)),
        *({"mortality_weight": weight} for weight in (0.0, 0.5)),
        *({"fertility_block": block} for block in (1, 5, 15)),
        *({"fertility_weight": weight} for weight in (0.0, 1.0)),
        *({"pull": pull} for pull in (0.01, 0.03)),
        *({"long_run_tfr": levels} for levels in ((1.2, 2.0), (1.5, 2.1))),
        {"long_run_tfr": None, "pull": 0.0},
        *({"migration_block": block} for block in (1, 15)),
        {"migration_weight": 1.0},
        *({"migration_doubt": doubt} for doubt in (0, 2)),
    ],
    dl.LippsBetz: [
        {"span": 1, "decline": 0, "mortality_doubt": 0, "migration_doubt": 0},
        *({"decline": decline} for decline in (0.02, 0.025)),
        *({"mortality_doubt": doubt} for doubt in (0.5, 1)),
        *({"migration_doubt": doubt} for doubt in (0, 2)),
    ],
}


def judge(settings: dict[str, Any], paths: int, name: str) -> pd.DataFrame:
    """One row for each setting, start, measure and decade year."""
    country, tables = dl.country(name), []
    for label, method in settings.items():
        for start in (1990, 2000):
            record = dl.backtest(country, start, paths=paths, seed=1, method=method).loc[MEASURES]
            record = record[record["horizon"] % 10 == 0].reset_index()
            values = record[["low", "median", "high", "observed"]]
            in_logs = record["measure"].isin(["tfr", "population"])
            low, median, high, truth = values.mask(in_logs, np.log(values), axis=0).to_numpy().T
            miss = np.maximum(low - truth, 0) + np.maximum(truth - high, 0)
            scores = {"score": high - low + 20 * miss, "error": np.abs(median - truth)}
            tables.append(record.assign(country=name, setting=label, start=start, **scores))
    return pd.concat(tables)


def show(title: str, table: pd.DataFrame, values: list[str], rows: list[str]) -> None:
    summary = table.pivot_table(values, rows, "measure", sort=False)
    print(f"\n{title} ({table['country'].nunique()} countries)\n{summary.round(3).to_string()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--search", action="store_true", help="try other settings")
    parser.add_argument("--paths", type=int, default=200)
    arguments = parser.parse_args()
    settings = {
        f"{method.__name__} {change or ''}": method(**change)
        for method, changes in ALTERNATIVES.items()
        for change in [{}, *(changes if arguments.search else [])]
    }
    names = dl.countries().index
    choosing = names[::2]
    with ProcessPoolExecutor() as pool:
        work = partial(judge, settings, arguments.paths)
        table = pd.concat(pool.map(work, choosing if arguments.search else names))
    chosen = table["country"].isin(choosing)
    show("Used for choosing", table[chosen], ["covered", "score"], ["setting"])
    if not arguments.search:
        show("Held back", table[~chosen], ["covered"], ["setting", "start"])
        show("All", table, ["covered"], ["setting", "start"])
        show("All, by horizon", table, ["covered", "error"], ["setting", "horizon"])


if __name__ == "__main__":
    main()
