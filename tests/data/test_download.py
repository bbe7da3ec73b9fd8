"""The download, tried on made-up files in the UN's layout and on a server of the test's own."""

import gzip
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pandas as pd
import pytest
from lecturer import demolib

import demolib as dl
from demolib.data import download

YEARS = np.arange(1950, 2101)
# Invented: steady progress, with a catastrophe and a flight in 1994.
FIGURES = pd.DataFrame(
    {
        "TFR": np.interp(YEARS, (1950, 2023), (8, 3.7)),
        "SRB": np.interp(YEARS, (1950, 2023), (102, 108)),
        "LExMale": np.where(YEARS == 1994, 12, np.interp(YEARS, (1950, 2023), (40, 65))),
        "LExFemale": np.where(YEARS == 1994, 14, np.interp(YEARS, (1950, 2023), (43, 70))),
        "NetMigrations": np.where(YEARS == 1994, -1500, 10.5 * (YEARS % 3 - 1)),
    },
    pd.Index(YEARS, name="Time"),
)
PLACES = [FIGURES.assign(ISO3_code=code, Location="A, b") for code in ("", "RWA", "XXX")]
TEXT = pd.concat(PLACES).to_csv(lineterminator="\n").encode("utf-8-sig")
PACKED = gzip.compress(TEXT)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("DEMOLIB_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return tmp_path / "data"


@pytest.fixture
def serve():
    servers = []

    def serve(content, status=200, length=None):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(status)
                self.send_header("Content-Length", str(length or len(content)))
                self.end_headers()
                self.wfile.write(content)

            def log_message(self, *_):
                pass

        servers.append(server := HTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        return f"http://127.0.0.1:{server.server_port}/file.csv.gz"

    yield serve
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.mark.parametrize("way", ["server", "packed file", "unpacked file"])
def test_a_country_gets_each_years_figures(way, serve, tmp_path):
    (path := tmp_path / "un").write_bytes(TEXT if way == "unpacked file" else PACKED)
    said = demolib("download", "--from", serve(PACKED) if way == "server" else path)
    assert "1 of 187 countries" in said
    rwanda, given = dl.country("Rwanda", annual=True), FIGURES.loc[:2023]
    assert (rwanda.last_observed, rwanda.years[-1]) == (2023, 2100)
    past = rwanda.until(2023)
    found = {
        "TFR": dl.tfr(past.fertility["female"]),
        "SRB": past.sex_ratios_at_birth,
        "LExMale": dl.life_expectancy(past.mortality["male"], sex="male"),
        "LExFemale": dl.life_expectancy(past.mortality["female"], sex="female"),
        "NetMigrations": past.balance["net_migration"] / 1000,
    }
    np.testing.assert_allclose(pd.DataFrame(found), given, atol=1e-6)
    np.testing.assert_allclose(dl.project(rwanda, 2100, start=1950).population, rwanda.population)
    mothers = dl.kinship(rwanda, "mother", ages=[29, 30, 31], cohort=1963)["living"]
    in_1993, in_1994 = -np.diff(mothers["mother", "male"])
    assert in_1994 > 5 * in_1993  # the dead are dead, not emigrants
    assert dl.country("Rwanda").last_observed == 2020


def test_demolib_kin_says_which_data_it_used(serve, tmp_path):
    command = ["kin", "Rwanda", "--until=2026", "--paths=2", "--out", tmp_path]
    assert "demolib download" in demolib(*command, "--annual", code=1)
    demolib("download", "--from", serve(PACKED))
    assert "annual figures to 2023" in demolib(*command, "--annual")
    assert "as bundled, to 2020" in demolib(*command)
    assert "does not have the country PER" in demolib("kin", "Peru", "--annual", code=1)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ({"content": b"\n<!DOCTYPE html><html>Moved</html>"}, "HTML page"),
        ({"content": b"Not found", "status": 404}, "answers 404"),
        ({"content": PACKED[:900], "length": len(PACKED)}, "cut off"),
        ({"content": PACKED[:900]}, "cut off or damaged"),
        ({"content": TEXT[:-9]}, "cut off"),
        ({"content": b"".join(TEXT.splitlines(True)[:180])}, "each year from 1950 to 2023"),
        ({"content": b"age,n\n0,1\n"}, "not the UN's file"),
        ({"content": TEXT.replace(b"1994,5.4", b"1994,54.")}, "no plausible TFR for RWA in 1994"),
        ({"content": bytes(1_000_001)}, "more than 1 MB"),
        ({"content": gzip.compress(bytes(2_000_001))}, "more than 2 MB"),
        (None, "no connection"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failure_names_its_cause_and_stores_nothing(reply, cause, serve, folder, monkeypatch):
    monkeypatch.setattr(download, "MOST_BYTES", 1_000_000)
    monkeypatch.setattr(download, "MOST_UNPACKED", 2_000_000)
    with socket.socket() as deaf:  # our own port, on which nothing listens
        deaf.bind(("127.0.0.1", 0))
        source = serve(**reply) if reply else f"http://127.0.0.1:{deaf.getsockname()[1]}/"
        assert cause in demolib("download", "--from", source, code=1)
        assert not folder.exists()
        demolib("download", "--from", serve(PACKED))
        before = {path: path.read_bytes() for path in folder.iterdir()}
        demolib("download", "--from", source, code=1)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    "damage", [lambda text: text[:2000], lambda text: text.replace("t 1", "t 2")]
)
def test_a_damaged_or_newer_store_is_refused(damage, serve):
    demolib("download", "--from", serve(PACKED))
    download.stored_file().write_text(damage(download.stored_file().read_text()))
    with pytest.raises(ValueError, match="demolib download again"):
        dl.country("Rwanda", annual=True)


@pytest.mark.reference
def test_the_uns_own_figures_lead_to_about_its_populations(reference, tmp_path):
    def read(name):
        return pd.read_csv(reference / f"un/wpp2024_{name}.csv", index_col=["country_code", "year"])

    codes = {276: "DEU", 646: "RWA", 116: "KHM", 156: "CHN", 634: "QAT", 760: "SYR", 414: "KWT"}
    table = read("life_expectancy").join([read("tfr")["tfr"], read("migration_srb")]).loc[[*codes]]
    names = {"e0M": "LExMale", "e0F": "LExFemale", "tfr": "TFR", "mig": "NetMigrations"}
    table = table.reset_index().rename(columns=names | {"year": "Time"})
    table.assign(SRB=100 * table["srb"], ISO3_code=table["country_code"].map(codes)).to_csv(
        path := tmp_path / "un.csv"
    )
    demolib("download", "--from", path)
    people = pd.read_csv(
        reference / "un/wpp2024_estimates_2020_2023.csv", index_col=["iso3", "year"]
    )
    for code in codes.values():
        country = dl.country(code, annual=True)
        assert country.population.to_numpy().min() >= 0
        found = country.balance.loc[2023, "population"]
        assert found == pytest.approx(people.loc[(code, 2023), "population"], rel=0.1), code
        assert np.isfinite(dl.forecast(country, 2050, paths=3, seed=1).quantiles("e0_male")).all(
            axis=None
        )
