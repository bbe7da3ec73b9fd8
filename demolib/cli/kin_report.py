"""What `demolib kin` prints and writes."""

import io
import re
import unicodedata
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from demolib.core.saving import numbered, write_whole
from demolib.kin.distribution import kinless
from demolib.plot import fan
from demolib.stochastic.paths import Forecast

# (label, measure, unit, decimals)
POPULATION = [
    ("Population (millions)", "population", 1e6, 2),
    ("Total fertility rate", "tfr", 1, 2),
    ("Life expectancy of women", "e0_female", 1, 1),
    ("Life expectancy of men", "e0_male", 1, 1),
]
PEOPLE = {"female": "women", "male": "men"}
SOURCES = {
    "bundle": "UN World Population Prospects as bundled, to 2020, with interpolated death rates",
    "annual": "UN World Population Prospects, annual figures to 2023 on the bundle's age patterns",
    "files": "your files",
}
# (label, relative, ego's sex, ego's age)
RELATIVES = [
    ("Children of a woman of 50", "children", "female", 50),
    ("Children of a man of 50", "children", "male", 50),
    ("Grandchildren of a woman of 70", "grandchildren", "female", 70),
    ("Grandchildren of a man of 70", "grandchildren", "male", 70),
    ("Mother alive at 50 (chance)", "mother", "female", 50),
    ("Father alive at 50 (chance)", "father", "female", 50),
    ("Grandparents of a child of 10", "grandparents", "female", 10),
    ("Siblings at 30", "siblings", "female", 30),
    ("Cousins at 30", "cousins", "female", 30),
]


def summary(runs: Forecast, table: pd.DataFrame, seed: int, source: str) -> str:
    """The headline figures, for the last observed year and the last year of the forecast."""
    today, until = runs.history.last_observed, runs.years[-1]

    adjustments = runs.history.adjustments
    is_stable = any("stable" in text for text in adjustments)
    measures = POPULATION[1:] if is_stable else POPULATION  # a stable population has no real size

    old = min(75, runs.history.ages[-1])
    without = {
        whom: kinless(runs, kin, [today, until], old)
        for whom, kin in (("A living child", "children"), ("Any close kin", None))
    }

    def row(label: str, values: pd.DataFrame, decimals: int) -> str:
        now, low, median, high = (
            f"{value:,.{decimals}f}" for value in (values.loc[today, 0.5], *values.loc[until])
        )
        return f"  {label:<32}{now:>9}{median:>9}   {low} to {high}"

    return "\n".join(
        [
            f"{runs.history.name} to {until}: {runs.paths:,} simulated paths, seed {seed}",
            "",
            f"{'':<34}{today:>9}{until:>9}   90% interval",
            "Population",
            *(row(name, runs.quantiles(m) / unit, n) for name, m, unit, n in measures),
            "Living kin, on average",
            *(row(name, _by_year(table, *who), 2) for name, *who in RELATIVES),
            f"People of {old} without, in percent",
            *(
                row(f"{whom}, {PEOPLE[sex]}", 100 * chances.loc[sex].droplevel("age"), 1)
                for whom, chances in without.items()
                for sex in PEOPLE
            ),
            "",
            "Close kin are children, grandchildren, parents and siblings. Parities are assumed.",
            f"Values for {until} are medians. The intervals are for averages, not for one family.",
            f"Data: {SOURCES[source]}. Fathers' ages are assumed.",
            *adjustments,
        ]
    )


def write_files(runs: Forecast, table: pd.DataFrame, folder: Path) -> list[Path]:
    """Write the whole table and a figure. A name that is taken by another file gets a number."""
    named = table.rename(columns={0.05: "living_p05", 0.5: "living_median", 0.95: "living_p95"})
    contents = {
        "csv": named.to_csv(float_format="%.6f", lineterminator="\n").encode(),
        "png": _figure(runs, table),
    }
    letters = unicodedata.normalize("NFKD", runs.history.name).encode("ascii", "ignore").decode()
    stem = f"kin-{re.sub('[^a-z0-9]+', '-', letters.lower())}-{runs.years[-1]}"
    for name in numbered(folder / stem):
        files = {name.with_suffix(f".{kind}"): content for kind, content in contents.items()}
        if all(not path.exists() or path.read_bytes() == new for path, new in files.items()):
            break
    for path, content in files.items():
        if not path.exists():
            write_whole(path, content)
    return list(files)


def _by_year(table: pd.DataFrame, *who: object) -> pd.DataFrame:
    return table.xs(who, level=["kin", "sex", "age"])


def _figure(runs: Forecast, table: pd.DataFrame) -> bytes:
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    figure.suptitle(f"Living kin in {runs.history.name}: {runs.paths:,} simulated paths")
    women_and_men = {"women": "female", "men": "male"}
    panels = {
        "Children at age 50": {n: ("children", s, 50) for n, s in women_and_men.items()},
        "Grandchildren at age 70": {n: ("grandchildren", s, 70) for n, s in women_and_men.items()},
        "Parents at age 50": {kin: (kin, "female", 50) for kin in ("mother", "father")},
        "Grandparents at age 10": {k: (k, "female", 10) for k in ("grandmothers", "grandfathers")},
    }
    for ax, (title, fans) in zip(figure.subplots(2, 2).flat, panels.items(), strict=True):
        tables = {name: _by_year(table, *who) for name, who in fans.items()}
        fan(tables, title=title, ylabel="Expected number alive", ax=ax)
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=120)
    return png.getvalue()
