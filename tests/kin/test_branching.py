from math import comb, exp, factorial

import numpy as np
import pandas as pd
import pytest

from demolib.kin.branching import extinction, kin_ever_born
from demolib.kin.table import KIN

WOMEN = pd.Series([150, 200, 300, 150, 100, 60, 40])
GIRLS = 100 / 205


def poisson(mean):
    return pd.Series([exp(-mean) * mean**k / factorial(k) for k in range(60)])


@pytest.mark.parametrize("daughters", [0.7, 1.0, 1.0001, 1.5, 3.0])
def test_geometric_families_have_extinction_in_closed_form(daughters):
    # Geometric children give geometric daughters, whose generating function iterates exactly.
    mean = daughters / GIRLS
    parity = pd.Series((mean / (1 + mean)) ** np.arange(400))
    assert extinction(parity) == pytest.approx(min(1, 1 / daughters), abs=1e-12)
    for n in (0, 1, 2, 10):
        exact = n / (n + 1) if daughters == 1 else (daughters**n - 1) / (daughters ** (n + 1) - 1)
        assert extinction(parity, n) == pytest.approx(exact, abs=1e-11)


def test_extinction_agrees_with_simulated_lines():
    rng = np.random.default_rng(1)
    lines = np.ones(100_000, dtype=int)
    for n in range(1, 6):
        children = rng.multinomial(lines, WOMEN / WOMEN.sum()) @ WOMEN.index.to_numpy()
        lines = rng.binomial(children, GIRLS)
        assert extinction(WOMEN, n) == pytest.approx((lines == 0).mean(), abs=4 * 0.0016)


def test_lines_end_when_nobody_has_children_or_everybody_has_two():
    assert extinction(pd.Series([5])) == extinction(pd.Series([5]), 1) == 1
    assert extinction(pd.Series([0, 0, 1]), sex_ratio_at_birth=100) == 1


def test_siblings_are_what_the_children_would_report():
    reports = [k - 1 for k, women in WOMEN.items() for _ in range(women * k)]
    assert kin_ever_born(WOMEN, "siblings").item() == pytest.approx(np.mean(reports))


def test_poisson_families_give_as_many_siblings_as_children():
    kin = kin_ever_born(poisson(2.5), sex_ratio_at_birth=150)
    assert kin.index.tolist() == list(KIN)
    expected = {
        "siblings": 2.5,
        "sisters": 1,
        "older_brothers": 0.75,
        "granddaughters": 2.5,
        "uncles": 3,
        "cousins": 12.5,
        "grandmothers": 2,
        "paternal_grandfather": 1,
    }
    assert kin[list(expected)].to_dict() == pytest.approx(expected)


@pytest.mark.parametrize(("i", "j"), [(i, j) for i in range(4) for j in range(4) if i or j])
def test_pullums_female_kin_times_his_factors_for_two_sexes(i, j):
    # Dudel (4.4) to (4.6), from the distribution of daughters.
    daughters = np.zeros(len(WOMEN))
    for k, share in (WOMEN / WOMEN.sum()).items():
        for d in range(k + 1):
            daughters[d] += share * comb(k, d) * GIRLS**d * (1 - GIRLS) ** (k - d)
    d = np.arange(len(WOMEN))
    n = d @ daughters
    s = (d**2 @ daughters - n) / n
    female = 1 if i == 0 else n**i if j == 0 else s * n ** (i - 1)
    factor = 2**j if i == 0 else GIRLS**-i if j == 0 else 2 ** (j - 1) * GIRLS**-i
    assert kin_ever_born(WOMEN, f"up{j}_down{i}").item() == pytest.approx(female * factor, 1e-12)


@pytest.mark.parametrize("function", [extinction, kin_ever_born])
def test_scale_and_order_do_not_matter(function):
    assert np.allclose(function(WOMEN.iloc[::-1] / 1000), function(WOMEN.to_dict()))


@pytest.mark.parametrize("function", [extinction, kin_ever_born])
@pytest.mark.parametrize(
    ("parity", "message"),
    [
        ([1, 2], "pandas Series"),
        ({1: 908, 2: 651}, "beginning with 0"),
        ({0: 1, 2: 1}, "beginning with 0"),
        ({0: 1, 1: 1, "total": 2}, "total"),
        ({0: 1, "1+": 1}, "open row"),
        ({0: 1, 1: -1}, "negative in row 1"),
        ({0: 1, 1: np.nan}, "no number in row 1"),
        ({0: 0, 1: 0}, "no women"),
        (pd.DataFrame({"east": WOMEN, "west": WOMEN}), "Pick one column"),
    ],
)
def test_bad_distributions_are_refused(function, parity, message):
    with pytest.raises(ValueError, match=message):
        function(parity)


def test_bad_requests_are_refused():
    with pytest.raises(ValueError, match="childless"):
        kin_ever_born(pd.Series([1, 0]))
    with pytest.raises(ValueError, match="Did you mean 'cousins'"):
        kin_ever_born(WOMEN, "cousin")
    with pytest.raises(ValueError, match="generations"):
        extinction(WOMEN, 1.5)
    with pytest.raises(ValueError, match="boys per 100 girls"):
        extinction(WOMEN, sex_ratio_at_birth=1.05)
