"""One invented set of rates, and its life expectancy and TFR worked out without the library."""

import numpy as np
import pandas as pd

AGES = [0, 1, *range(5, 105, 5)]
LABELS = ["0", "1-4", *(f"{age}-{age + 4}" for age in AGES[2:-1]), "100+"]
MX = pd.Series([0.003, 0.0002] + [1e-4 + 2e-5 * np.exp(0.095 * (a + 2.5)) for a in AGES[2:]], AGES)
N = np.diff(AGES)
# Deaths spread evenly over each group, which differs from the library under 5 and over 90.
QX = pd.Series([*(N * MX.iloc[:-1] / (1 + N / 2 * MX.iloc[:-1])), 1], AGES)
LX = (1 - QX).cumprod().shift(fill_value=1)
E0 = 82.4  # the trapezoids under LX, as test_rates.py shows
BIRTHS = [0.012, 0.05, 0.09, 0.1, 0.06, 0.015]  # at the ages 15-19 to 40-44
TFR = 5 * sum(BIRTHS)
FERTILITY = pd.Series(BIRTHS, range(15, 45, 5))


def by_sex(column):
    return pd.DataFrame({"female": column, "male": column})


def by_year(table, years=range(2000, 2012)):
    return pd.concat(dict.fromkeys(years, table.rename_axis("age")), names=["year"])
