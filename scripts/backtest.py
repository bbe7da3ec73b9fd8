"""Hold the forecasts of the bundled countries against what happened, and against the UN's.

    python scripts/backtest.py [--reference FOLDER] [--methods] [--all] [--paths 200]

Every second country, in alphabetical order, was used to choose the settings. The figures are for
the others, unless you add --all. Forecasts from 1990 and 2000 are judged in 2000, 2010 and 2020, by
how often the 90% interval holds the truth, by the median's error, and by the interval score: the
width plus 20 times the distance by which it misses. TFR and population are scored in logarithms.

FOLDER is that of the tests' reference files. With it, the forecast from 2020 is compared with the
UN's estimates for 2023 and its intervals for 2070.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import demolib as dl

MEASURES = ["e0_female", "e0_male", "tfr", "population"]
METHODS = {"default": None, "Resampling": dl.Resampling(), "LippsBetz": dl.LippsBetz()}
KIN = [("children", 40), ("grandchildren", 65), ("siblings", 10), ("mother", 50), ("father", 50)]


def scores(low: Any, median: Any, high: Any, truth: Any) -> dict[str, Any]:
    miss = np.maximum(low - truth, 0) + np.maximum(truth - high, 0)
    return {"covered": miss < 1e-9, "error": abs(median - truth), "score": high - low + 20 * miss}


def past(methods: list[str], paths: int, name: str) -> pd.DataFrame:
    """One row for each method, start, measure and decade year. Kin are those of women in 2020."""
    country, rows = dl.country(name), []
    kin, ages = (sorted(set(each)) for each in zip(*KIN, strict=True))
    for method in methods:
        for start in (1990, 2000):
            about = {"method": method, "start": start}
            settings: dict[str, Any] = {"paths": paths, "seed": 1, "method": METHODS[method]}
            record = dl.backtest(country, start, **settings).loc[MEASURES]
            for (measure, year), row in record[record["horizon"] % 10 == 0].iterrows():
                values = row[["low", "median", "high", "observed"]].to_numpy(float)
                values = values if measure.startswith("e0") else np.log(values)
                rows.append(about | {"measure": measure, "ahead": year - start} | scores(*values))
            if method == "default":
                runs = dl.forecast(country.until(start), 2020, **settings)
                fan = dl.kin_forecast(runs, kin, 2020, ages)
                truth = dl.kinship(country, kin, 2020, ages, measures="living")["living"]
                for relative, age in KIN:
                    key = (relative, "female", 2020, age)
                    label = {"method": "kin", "measure": f"{relative} at {age}"}
                    rows.append(about | label | scores(*np.append(fan.loc[key], truth[key])))
    return pd.DataFrame(rows)


def future(folder: Path, paths: int, name: str) -> pd.DataFrame:
    """One row for each measure, in which the default forecast meets the UN's figures."""
    code, rows = dl.countries().loc[name, "iso3"], {}
    runs = dl.forecast(dl.country(name), 2070, paths=paths, seed=1)
    estimates = pd.read_csv(folder / "un/wpp2024_estimates_2020_2023.csv").query("year == 2023")
    intervals = pd.read_csv(folder / "un/wpp2024_intervals.csv").query("year == 2070")
    for measure in MEASURES:
        ours = runs.quantiles(measure, (0.05, 0.1, 0.5, 0.9, 0.95))
        end = ours.loc[2070]
        row = rows[measure] = {"falls": float(end[0.5] < ours.loc[2020, 0.5])}
        for truth in estimates.loc[estimates["iso3"] == code, measure]:
            row["holds 2023"] = float(ours.loc[2023, 0.05] <= truth <= ours.loc[2023, 0.95])
        for un in intervals[intervals["iso3"] == code].query("measure == @measure").itertuples():
            row["outside"] = float(not un.q025 <= end[0.5] <= un.q975)
            row["width"] = (end[0.9] - end[0.1]) / (un.q90 - un.q10)
            row["median"] = end[0.5] / un.q50
    return pd.DataFrame(rows).T.rename_axis("measure")


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(3).to_string()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--reference", type=Path, help="the folder with un/")
    parser.add_argument("--methods", action="store_true", help="Resampling and LippsBetz, too")
    parser.add_argument("--all", action="store_true", help="also the countries used for choosing")
    parser.add_argument("--paths", type=int, default=200)
    arguments = parser.parse_args()
    names = dl.countries().index[slice(None) if arguments.all else slice(1, None, 2)]
    methods = list(METHODS) if arguments.methods else ["default"]
    print(f"{len(names)} countries, {arguments.paths} paths")
    with ProcessPoolExecutor() as pool:
        table = pd.concat(pool.map(partial(past, methods, arguments.paths), names))
        for keys in (["start"], [], ["ahead"]):
            groups = table.groupby(["method", "measure", *keys], sort=False)
            show(f"Back-tests by {keys or 'measure'}", groups[["covered", "error", "score"]].mean())
        if arguments.reference:
            table = pd.concat(
                pool.map(partial(future, arguments.reference, arguments.paths), names)
            )
            how = {"holds 2023": "mean", "outside": "sum", "falls": "sum"}
            how |= {"width": "median", "median": "median"}
            show("From 2020, against the UN", table.groupby("measure", sort=False).agg(how))


if __name__ == "__main__":
    main()
