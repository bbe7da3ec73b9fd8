import pytest

import demolib as dl
from demolib.data.examples import FOLDER


def test_every_file_is_listed_with_its_source():
    listed = dl.examples()
    assert set(listed.index) == {path.name.split(".")[0] for path in FOLDER.glob("*.csv*")}
    for name in listed.index:
        table = dl.example(name)
        assert table.index.is_unique
        assert table.attrs["source"] == listed.loc[name, "source"] != ""
        assert ("illustrative" in name) == ("not data" in table.attrs["description"])


def test_the_american_rates_give_the_published_life_expectancy():
    rates = dl.example("usa_mortality").loc[1933, "female"]
    assert dl.life_expectancy(rates, sex="female") == pytest.approx(62.80, abs=0.02)


def test_the_danish_tables_fit_together():
    triangles = dl.example("denmark_exposure_triangles").groupby(["year", "age"]).sum()
    exposure = dl.example("denmark_exposure").query("age < 99")
    assert triangles.loc[exposure.index].to_numpy() == pytest.approx(exposure.to_numpy(), abs=0.01)


def test_bavarias_deaths_give_heigls_printed_rates():
    events = dl.example("bavaria_infant_deaths")["number"]
    assert events.filter(like="deaths").sum() == 629
    assert round(1000 * 629 / events["live_births"], 1) == 5.0


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(ValueError, match="Did you mean 'usa_mortality'"):
        dl.example("us_mortality")
