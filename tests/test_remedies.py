"""What a message on the input advises works when it is followed."""

import ast
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_up import AGES, BIRTHS, E0, FERTILITY, LABELS, LX, MX, QX, TFR, by_sex, by_year

import demolib as dl

DOWNLOADS = Path(__file__).parent / "files/reading/downloads"
FILES = {
    "age;n\n0;1.234": 1.234,
    "class,n\n0,1\n5,2": None,
    "age,sex,n\n0,1,5\n0,2,6": 6,
    "age,sex,n\n0,M,5\n0,V,6": 6,
    "age,n\n0,1\n1,2\n999,3": 1,
    "region,age,n\nNord,0,1\nSüd,0,2": 1,
    "age,n,class\n0,1,a\n0,2,b": 1,
    "Kind of place,Type of count,age,n\nx1,y1,0,1\nx1,y2,0,2\nx2,y1,0,3\nx2,y2,0,4": 1,
    "age,Deaths F,Deaths M,Pop F,Pop M\n0,1,2,3,4": 1,
    "age,sex,variable,low,high\n0,f,a,1,2\n0,m,a,3,4\n0,f,b,5,6\n0,m,b,7,8": 1,
    "age,sex,girls,boys\n20,women,1,2\n20,men,3,4": 1,
    "Year Age Cohort Rate\n1950 20 1930 0.1\n1950 20 1929 0.2": 0.1,
    "Country Name,Indicator Name,1960,1961\nAland,A b,1,2\nAland,C d,3,4\nBland,A b,5,6": 1,
}


def read_as_advised(path):
    """Copy the first keyword of each message into the call, until there is a table."""
    keywords = {}
    for _ in range(4):
        try:
            return dl.read_table(path, **keywords)
        except ValueError as error:
            advice = re.search(r"""(\w+)=('[^']*'|"[^"]*"|\[.*?\]|\{.*?\})""", str(error))
            keywords[advice[1]] = ast.literal_eval(advice[2])
    raise AssertionError(f"{keywords} is still refused")


@pytest.mark.parametrize("text", FILES)
def test_the_keywords_that_read_table_offers(tmp_path, text):
    (tmp_path / "f").write_text(text, "utf-8")
    assert read_as_advised(tmp_path / "f").iloc[0, 0] == (FILES[text] or 1)


@pytest.mark.parametrize("path", sorted(DOWNLOADS.iterdir()), ids=lambda path: path.name)
def test_the_messages_alone_lead_through_each_download(path):
    assert read_as_advised(path).notna().any(axis=None)


@pytest.mark.reference
@pytest.mark.filterwarnings("ignore:.*unknown age")
def test_the_messages_alone_lead_through_each_real_file(reference):
    paths = [*reference.glob("destatis/*"), *reference.glob("eurostat/*")]
    assert len(paths) == 7 and all(read_as_advised(p).notna().any(axis=None) for p in paths)


def e0(built):
    return dl.life_expectancy(built.mortality.loc[2000, "female"])


def mother_at_50(survival):
    table = dl.kin_matrix_model(survival, pd.Series(np.repeat(BIRTHS, 5), range(15, 45)))
    return table.loc[("mother", "female", 50), "living"]


def children(fertility, sex):
    future = dl.project(GERMANY, 2070, fertility=fertility)
    return dl.kinship(future, "children", 2070, 55)["living"].xs(sex, level="sex").item()


def first_year(last_observed):
    longer = GERMANY.until(2023)
    longer.last_observed = last_observed
    return dl.forecast(longer, 2030, paths=1).years[0]


GERMANY = dl.country("Germany")
MORE = GERMANY.fertility.loc[2021:2070] * [1.3, 1]
SINGLE_LX = pd.Series(np.interp(range(101), AGES, LX))
OPEN_FIRST = pd.Series(BIRTHS, [0, 20, 25, 30, 35, 40])
STALE = dl.life_table(dl.country("Peru").mortality.loc[2020, "female"])
WIDE = by_year(MX).unstack("year")
CUT = pd.Series(QX.loc[:75].tolist(), LABELS[:17])
EVEN = pd.Series(np.ones(18))
# The call, words of its message, the call that follows them, and its result.
REMEDIES = [
    (lambda: dl.life_expectancy(QX), "dl.death_rates(...)",
     lambda: dl.life_expectancy(dl.death_rates(QX)), E0),
    (lambda: dl.life_table(QX), "life_table(qx=...)", lambda: dl.life_table(qx=QX)["ex"][0], E0),
    (lambda: dl.life_table(1 - QX), "life_table(qx=1 - px)",
     lambda: dl.life_table(qx=1 - (1 - QX))["ex"][0], E0),
    (lambda: dl.life_table(LX), "life_table(qx=1 - lx.shift(-1, fill_value=0) / lx)",
     lambda: dl.life_table(qx=1 - LX.shift(-1, fill_value=0) / LX)["ex"][0], E0),
    (lambda: dl.life_table(1000 * MX), "divide them by 1,000",
     lambda: dl.life_expectancy(1000 * MX / 1000), E0),
    (lambda: dl.life_table(qx=1000 * QX), "divide them by 1,000",
     lambda: dl.life_expectancy(qx=1000 * QX / 1000), E0),
    (lambda: dl.life_table(5000 * MX), "divide them by the population",
     lambda: dl.life_expectancy(5000 * MX / pd.Series(5000, AGES)), E0),
    (lambda: dl.life_table(STALE["mx"].rename("qx")), "add .rename('mx')",
     lambda: dl.life_expectancy(STALE["mx"].rename("qx").rename("mx")), STALE["ex"][0]),
    (lambda: dl.life_table(qx=QX.loc[5:95].rename("mx")), "add .rename('qx')",
     lambda: dl.life_expectancy(qx=QX.loc[5:95].rename("qx"), age=5), (E0 - 5) / LX[5]),
    (lambda: dl.life_table(MX.reset_index(drop=True)), "set_index('age')",
     lambda: dl.life_expectancy(MX.rename_axis("age").reset_index().set_index("age")), E0),
    (lambda: dl.life_table(MX.loc[:75]), "dl.extend_mortality",
     lambda: dl.life_expectancy(dl.extend_mortality(MX.loc[:75], first_age=60, last_age=74,
                                                    law="gompertz")), E0),
    (lambda: dl.life_table(qx=CUT), "ax={75: years}",
     lambda: dl.life_table(qx=CUT, ax={75: np.trapezoid(LX.loc[75:], dx=5) / LX[75]})["ex"][0], E0),
    (lambda: dl.life_table(WIDE), "table[2011]", lambda: dl.life_expectancy(WIDE[2011]), E0),
    (lambda: dl.life_table(WIDE), "table.unstack()",
     lambda: dl.life_expectancy(WIDE.unstack())[2011], E0),
    (lambda: dl.life_table(WIDE.T), "table.stack()",
     lambda: dl.life_expectancy(WIDE.T.stack())[2011], E0),
    (lambda: dl.life_table(by_sex(MX)), "table['female']",
     lambda: dl.life_expectancy(by_sex(MX)["female"]), E0),
    (lambda: dl.life_table(pd.concat([MX, pd.Series({"Total": 0.01})])), "leave it out",
     lambda: dl.life_expectancy(pd.concat([MX, pd.Series({"Total": 0.01})]).drop("Total")), E0),
    (lambda: dl.build_demography(by_year(QX), FERTILITY), "add probabilities=True",
     lambda: e0(dl.build_demography(by_sex(by_year(QX)), FERTILITY, probabilities=True)), E0),
    (lambda: dl.build_demography(by_year(by_sex(QX)), FERTILITY), "dl.death_rates(...)",
     lambda: e0(dl.build_demography(dl.death_rates(by_year(by_sex(QX))), FERTILITY)), E0),
    (lambda: dl.build_demography(by_sex(MX), FERTILITY), "pd.concat({2020: table}, names=['year'])",
     lambda: e0(dl.build_demography(pd.concat({2000: by_sex(MX)}, names=["year"]), FERTILITY)), E0),
    (lambda: dl.Demography(by_year(by_sex(MX)), FERTILITY), "dl.build_demography",
     lambda: e0(dl.build_demography(by_year(by_sex(MX)), FERTILITY)), E0),
    (lambda: dl.tfr(pd.Series(BIRTHS)), ".set_axis([15, 20, 25, ...])",
     lambda: dl.tfr(pd.Series(BIRTHS).set_axis([15, 20, 25, 30, 35, 40])), TFR),
    (lambda: dl.tfr(pd.Series(BIRTHS)), ".rename_axis('age')",
     lambda: dl.tfr(pd.Series(BIRTHS).rename_axis("age")), sum(BIRTHS)),
    (lambda: dl.tfr(OPEN_FIRST), ".rename({0: 15})",
     lambda: dl.tfr(OPEN_FIRST.rename({0: 15})), TFR),
    (lambda: dl.tfr(1000 * FERTILITY), "divide them by 1,000",
     lambda: dl.tfr(1000 * FERTILITY / 1000), TFR),
    (lambda: dl.project(GERMANY, 2030, fertility=2.1), "f * 2.1 / dl.tfr(f)",
     lambda: dl.project(GERMANY, 2030, fertility=FERTILITY * 2.1 / dl.tfr(FERTILITY))
     .fertility.loc[2030, "female"].sum(), 2.1),
    (lambda: dl.median_age(EVEN), ".set_axis([0, 5, 10, ...])",
     lambda: dl.median_age(EVEN.set_axis(range(0, 90, 5))), 45),
    (lambda: dl.median_age(EVEN), ".rename_axis('age')",
     lambda: dl.median_age(EVEN.rename_axis("age")), 9),
    (lambda: dl.age_share(EVEN.set_axis(range(0, 90, 5)), 0, 18), "dl.to_single_ages",
     lambda: dl.age_share(dl.to_single_ages(EVEN.set_axis(range(0, 90, 5))), 0, 18), 20),
    (lambda: dl.crude_rate(pd.Series({0: 0.1, 10: 0.1}), EVEN.set_axis(range(0, 90, 5))),
     "dl.regroup",
     lambda: dl.crude_rate(pd.Series({0: 0.1, 10: 0.1}),
                           dl.regroup(EVEN.set_axis(range(0, 90, 5)), [0, 10])), 0.1),
    (lambda: mother_at_50(SINGLE_LX), "lx.shift(-1, fill_value=0) / lx",
     lambda: mother_at_50(SINGLE_LX.shift(-1, fill_value=0) / SINGLE_LX),
     np.average(SINGLE_LX[65:95].to_numpy() / SINGLE_LX[15:45].to_numpy(),
                weights=np.repeat(BIRTHS, 5))),
    (lambda: children(MORE, "male"), "fertility['female'] alone",
     lambda: children(MORE["female"], "male") / children(MORE["female"], "female"), 1),
    (lambda: first_year(2020), "set .last_observed", lambda: first_year(2023), 2024),
    (lambda: first_year(2020), ".until(2020)",
     lambda: dl.forecast(GERMANY.until(2023).until(2020), 2030, paths=1).years[0], 2021),
]  # fmt: skip


@pytest.mark.parametrize(
    ("call", "words", "followed", "result"), REMEDIES, ids=[r[1] for r in REMEDIES]
)
def test_the_remedy_works_without_a_further_warning(call, words, followed, result):
    with pytest.raises((ValueError, UserWarning), match=re.escape(words)):
        call()
    assert followed() == pytest.approx(result, rel=0.02 if 0.2 < result < 1.4 else 0.002)
