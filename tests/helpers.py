"""Made-up populations for tests, and the samples of the manual."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

import demolib as dl

ROOT = Path(__file__).resolve().parents[1]


def code_samples(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def table(years, ages, female, male=None):
    """A table by year and age from numbers, or from functions of (year, age)."""
    index = pd.MultiIndex.from_product([years, ages], names=["year", "age"])
    columns = {"female": female} if male is None else {"female": female, "male": male}
    return pd.DataFrame(
        {s: [v(*key) for key in index] if callable(v) else float(v) for s, v in columns.items()},
        index,
    )


def toy_parts(years=range(2000, 2010), ages=range(81)):
    return {
        "mortality": table(years, ages, lambda _, age: 0.2 if age == 80 else 0.01, 0.02),
        "fertility": table(years, range(20, 40), 0.1),
    }


def erratic(own_male_rates=False):
    """A short-lived population in which every rate jumps about, so that no slip can hide."""
    rng = np.random.default_rng(7)
    years, ages = range(2000, 2014), range(13)

    def noise(low, high):
        return lambda *_: rng.uniform(low, high)

    phi = pd.DataFrame(rng.uniform(0.1, 1, (3, 4)), index=[3, 4, 5], columns=[3, 4, 5, 6])
    fertility = table(years, [3, 4, 5], noise(0.3, 1.2))
    if own_male_rates:
        fertility = table(
            years, range(3, 8), lambda _, age: rng.uniform(0.3, 1.2) * (age < 6), noise(0.2, 0.8)
        )
    return dl.Demography(
        table(years, ages, noise(0.02, 0.25), noise(0.05, 0.35)),
        fertility,
        table(years, ages, noise(50, 150), noise(50, 150)),
        sex_ratio_at_birth=120,
        fathers=None if own_male_rates else phi.div(phi.sum(axis=1), axis=0),
    )
