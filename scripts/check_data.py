"""Hold the bundled countries against figures that they were not made from.

    python scripts/check_data.py FOLDER

FOLDER is that of the tests' reference files. The errors are for every second country: those that
were not used to choose settings, or to fit the model of fathers' ages.
"""

import argparse
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import demolib as dl
from demolib.data.countries import assumed_fathers, bundle

HELD_BACK = bundle()["codes"][1::2].tolist()


def against_the_un(folder: Path) -> pd.Series:
    """Mean absolute errors in the UN's yearly figures of the 2024 revision."""
    un = pd.read_csv(folder / "un/wpp2024_tfr.csv").merge(
        pd.read_csv(folder / "un/wpp2024_migration_srb.csv")
    )
    un, rows = un.set_index(["country_code", "year"]).sort_index(), []
    for code, number in zip(HELD_BACK, bundle()["un_codes"][1::2], strict=True):
        country, theirs = dl.country(code), un.loc[number]
        balance = country.balance.loc[:2020]
        tfr = 100 * abs(dl.tfr(country.fertility["female"]) / theirs["tfr"] - 1)
        moves = abs(balance["net_migration"] - 1000 * theirs["mig"]) / balance["population"]
        boys = abs(country.sex_ratios_at_birth.loc[:2020] - 100 * theirs["srb"])
        rows.append([tfr.loc[:2020].mean(), tfr[2020], tfr[2023], 1000 * moves.mean(), boys.mean()])
    names = ["TFR, % (all)", "TFR, % (2020)", "TFR, % (2023)", "migrants per 1,000", "boys per 100"]
    return pd.DataFrame(rows, columns=names).mean()


def fathers_mean_age(folder: Path) -> pd.Series:
    """By country, our mean age of fathers less Schoumaker's (2019)."""
    table = pd.read_csv(folder / "kin_observed/schoumaker2019_male_fertility.csv")
    errors = {}
    for row in table[table["iso3"].isin(HELD_BACK)].itertuples():
        rates = dl.country(row.iso3).fertility.loc[row.year, "male"]
        errors[row.iso3] = dl.mean_age_at_birth(rates) - row.mean_age_fathers
    return pd.Series(errors)


def mens_cohort_fertility(folder: Path, spread: float = 3.5, availability: float = 1) -> pd.Series:
    """By country, the mean absolute error in men's children at ages 20 to 45, over whole cohorts.

    The United Kingdom stands in for England and Wales.
    """
    table = pd.read_csv(folder / "kin_observed/hfc_male_asfr.csv").query("20 <= age <= 45")
    table["cohort"], errors = table["year"] - table["age"], {}
    whole = table[table.groupby(["code", "cohort"])["age"].transform("size") == 26]
    for code, rows in whole.replace({"code": {"GBRTENW": "GBR"}}).groupby("code"):
        c = dl.country(code)
        fathers = assumed_fathers(bundle()["codes"].tolist().index(code), spread, availability)
        parts = c.mortality, c.fertility["female"], c.population, c.migration, c.sex_ratios_at_birth
        men = dl.Demography(*parts, fathers=fathers).fertility["male"]
        gaps = men.loc[[*zip(rows.year, rows.age, strict=True)]].to_numpy() - rows["asfr"]
        errors[code] = gaps.groupby(rows["cohort"]).sum().abs().mean()
    return pd.Series(errors)


def each_left_out(folder: Path) -> pd.Series:
    """The same error, when spread and availability are chosen on all the other countries."""
    settings = product((2.5, 3.5, 4.5), (0, 0.25, 0.5, 0.75, 1))
    errors = pd.DataFrame([mens_cohort_fertility(folder, *each) for each in settings])
    best = {code: errors.drop(columns=code).mean(axis=1).idxmin() for code in errors}
    return pd.Series({code: errors.loc[row, code] for code, row in best.items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    print(against_the_un(folder).round(2).to_string())
    ages, children = fathers_mean_age(folder), mens_cohort_fertility(folder)
    print(f"Fathers' mean age, {len(ages)} countries: {np.abs(ages).mean():.2f} years")
    for label, some in {
        "all": children,
        "held back": children[children.index.isin(HELD_BACK)],
        "each left out in turn": each_left_out(folder),
    }.items():
        print(f"Men's cohort fertility, {label}: {some.mean():.4f} {some.round(3).to_dict()}")


if __name__ == "__main__":
    main()
