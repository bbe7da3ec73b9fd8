"""Hold the distribution of kin against Sweden's register: python scripts/check_register.py FOLDER

FOLDER is that of the tests' reference files. The register is that of Kolk et al. (2023), for 2017.
Sweden's parities are its women's living children, so the row for women is no test of those.
"""

import argparse
from pathlib import Path

import pandas as pd

import demolib as dl

YEAR = 2018
AGES = {"children": range(50, 76), "siblings": range(20, 51)}


def shares(table: pd.DataFrame) -> pd.Series:
    """The mean over the rows, with 4 or more in one column."""
    row = table.mean()
    return row.groupby(row.index.to_numpy().clip(max=4)).sum()


def register(folder: Path, kin: str, sex: str) -> pd.DataFrame:
    table = pd.read_csv(
        folder / "kin_observed/kolk2023_sweden_kin_distribution.csv", dtype={"number": str}
    )
    table = table[(table["kin"] == kin) & (table["sex"] == sex)]
    table = table[(YEAR - 1 - table["cohort"]).isin(AGES[kin])]
    numbers = table["number"].str.extract(r"(\d+)")[0].astype(int)
    return table.assign(number=numbers).pivot_table("share", "cohort", "number", "sum", 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder, sweden = parser.parse_args().folder, dl.country("Sweden")
    own = shares(register(folder, "children", "female")).rename({4: "4+"})
    parities = {"Sweden's": own, "assumed": "assumed", "independent": "independent"}
    for kin, sex in (("children", "female"), ("children", "male"), ("siblings", "both")):
        rows = {"register": shares(register(folder, kin, sex))}
        for name, parity in parities.items():
            table = dl.kin_distribution(sweden, kin, YEAR, AGES[kin], parity)
            rows[name] = shares(table.xs(sex.replace("both", "female"), level="sex"))
        print(f"\n{kin}, {sex}, in percent\n{(100 * pd.DataFrame(rows).T).round(1)}")

    observed = pd.read_csv(folder / "kin_observed/kolk2023_sweden_mean_kin.csv")
    for kin, theirs, ages in (
        ("siblings", "siblings_same_mother", AGES["siblings"]),
        ("cousins", "cousins", range(20, 36)),
    ):
        rows = observed[(observed["kin"] == theirs) & (YEAR - 1 - observed["cohort"]).isin(ages)]
        means = {
            name: dl.kinship(sweden, kin, YEAR, ages, parity=parity)["living"].mean()
            for name, parity in parities.items()
        }
        print(
            f"\nMean {kin}\n{pd.Series({'register': rows['mean_living'].mean()} | means).round(2)}"
        )


if __name__ == "__main__":
    main()
