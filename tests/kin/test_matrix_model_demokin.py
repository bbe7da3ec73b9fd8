"""Every case that the R package DemoKin 1.0.3 was run on."""

import numpy as np
import pandas as pd
import pytest

import demolib as dl

pytestmark = pytest.mark.reference

# DemoKin's codes, and our names for the women and the men among them.
NAMES = {
    "d": ("daughters", "sons"),
    "gd": ("granddaughters", "grandsons"),
    "ggd": ("great_granddaughters", "great_grandsons"),
    "m": ("mother", "father"),
    "gm": ("grandmothers", "grandfathers"),
    "ggm": ("great_grandmothers", "great_grandfathers"),
    "os": ("older_sisters", "older_brothers"),
    "ys": ("younger_sisters", "younger_brothers"),
    "nos nys": ("nieces", "nephews"),
    "oa ya": ("aunts", "uncles"),
    "coa cya": ("female_cousins", "male_cousins"),
}
LINEAL = ["d", "gd", "ggd", "m", "gm", "ggm"]


def run(folder, stem, with_population, ratio):
    table = pd.read_csv(folder / f"{stem}_input.csv")
    table = table.set_index([level for level in ("year", "age") if level in table])
    if "p" in table:
        given = [table["p"], table["f"], table["n"] if with_population else None]
    else:
        given = [pd.DataFrame({"female": table[f"{c}f"], "male": table[f"{c}m"]}) for c in "pf"]
    return dl.kin_matrix_model(*given, sex_ratio_at_birth=ratio)


@pytest.mark.parametrize(
    ("case", "stem", "with_population", "ratio", "ego", "codes"),
    [
        ("a_swe2015", "a_swe2015", False, 104, "female", NAMES),
        ("a_swe2015Sx", "a_swe2015Sx", False, 104, "female", NAMES),
        ("b_swe_withn_periods", "b_swe", True, 104, "female", NAMES),
        ("b_swe_non_periods", "b_swe", False, 104, "female", NAMES),
        ("b_swe_withn_cohort1960", "b_swe", True, 104, "female", NAMES),
        ("c_fra2012_focalF", "c_fra2012", False, 104, "female", NAMES),
        ("c_fra2012_focalM", "c_fra2012", False, 104, "male", LINEAL),
        # The departure: a man has the lateral kin that DemoKin gives a woman.
        ("c_fra2012_focalF", "c_fra2012", False, 104, "male", NAMES.keys() - LINEAL),
        ("d_swe_focalF_cohort1900", "d_swe", False, 100, "female", NAMES),
        ("d_swe_focalF_periods", "d_swe", False, 100, "female", NAMES),
    ],
)
def test_demokin(reference, case, stem, with_population, ratio, ego, codes):
    folder = reference / "r_packages" / "kin"
    ours = run(folder, stem, with_population, ratio)
    theirs = pd.read_csv(folder / f"{case}_summary.csv").rename(columns={"age_focal": "age"})
    if "cohort" in theirs:
        theirs["year"] = theirs["cohort"] + theirs["age"]
    theirs["ages"] = theirs["count_living"] * theirs["mean_age"].fillna(0)
    levels = [level for level in ("year", "age") if level in theirs]
    for sex, part in theirs.groupby("sex_kin") if "sex_kin" in theirs else [("f", theirs)]:
        for code in codes:
            rows = part[part["kin"].isin(code.split())]
            total = rows.groupby(levels)[["count_living", "ages", "count_dead"]].sum(min_count=1)
            found = ours.loc[NAMES[code][sex == "m"], ego].loc[total.index]
            dead = total["count_dead"].notna()  # DemoKin has no deaths at the last age
            assert dead.sum() >= 58
            for mine, expected in [
                (found["living"], total["count_living"]),
                (found["mean_age"], total["ages"] / total["count_living"]),
                (found["dying"][dead], total["count_dead"][dead]),
            ]:
                np.testing.assert_allclose(mine, expected, rtol=0, atol=1e-9, err_msg=code)
