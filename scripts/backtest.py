"""Forecast the bundled countries from 1990 and from 2000, and compare with what happened.

    python scripts/backtest.py           the default settings, on the countries held back
    python scripts/backtest.py --search  other settings too, on the countries used for choosing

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

MEASURES = ("e0_female", "e0_male", "tfr", "population")
ALTERNATIVES: list[dict[str, Any]] = [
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
]


def outcomes(country: dl.Demography) -> dict[str, pd.Series]:
    """What happened, by year."""
    return {
        "e0_female": dl.life_expectancy(country.mortality["female"], sex="female"),
        "e0_male": dl.life_expectancy(country.mortality["male"], sex="male"),
        "tfr": dl.tfr(country.fertility["female"]),
        "population": country.population.sum(axis=1).groupby("year").sum(),
    }


def judge(settings: dict[str, dl.Resampling], paths: int, name: str) -> list[dict[str, Any]]:
    """One row for each setting, start, measure and year."""
    country = dl.country(name)
    truths, rows = outcomes(country), []
    for label, method in settings.items():
        for start in (1990, 2000):
            runs = dl.forecast(country.until(start), 2020, paths=paths, seed=1, method=method)
            for measure in MEASURES:
                years = list(range(start + 10, 2021, 10))
                scale = np.asarray if measure.startswith("e0") else np.log
                low, high = scale(runs.quantiles(measure, (0.05, 0.95)).loc[years].to_numpy().T)
                truth = scale(truths[measure].loc[years].to_numpy())
                miss = np.maximum(low - truth, 0) + np.maximum(truth - high, 0)
                rows += [
                    dict(
                        setting=label,
                        start=start,
                        measure=measure,
                        covered=m == 0,
                        score=w + 20 * m,
                    )
                    for w, m in zip(high - low, miss, strict=True)
                ]
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--search", action="store_true", help="try other settings")
    parser.add_argument("--paths", type=int, default=200)
    arguments = parser.parse_args()
    settings = {"default": dl.Resampling()}
    if arguments.search:
        settings |= {str(change): dl.Resampling(**change) for change in ALTERNATIVES}
    names = dl.countries().index[0 if arguments.search else 1 :: 2]
    with ProcessPoolExecutor() as pool:
        results = pool.map(partial(judge, settings, arguments.paths), names)
        table = pd.DataFrame([row for rows in results for row in rows])
    rows = "setting" if arguments.search else "start"
    summary = table.pivot_table(["covered", "score"], rows, "measure", sort=False)
    print(f"{len(names)} countries, {arguments.paths} paths\n{summary.round(3).to_string()}")


if __name__ == "__main__":
    main()
