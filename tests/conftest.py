import os
import re
import shutil
import sys
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from hypothesis import settings
from playwright.sync_api import expect, sync_playwright

import demolib as dl

matplotlib.use("agg")
# As in an activated environment: nbgrader looks for its helper programs on the PATH.
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a costly fixture or an executed notebook go to the same process."""
    for item in items:
        group = item.path.as_posix()
        if item.path.name == "test_notebooks.py":
            named = re.search(r"(\w+)\.ipynb", item.name)
            group = named[1] if named else group
        elif item.path.name == "test_every_sheet.py":
            continue
        item.add_marker(pytest.mark.xdist_group(re.sub(r"\W", "_", group[-40:])))


@pytest.fixture(scope="session")
def reference():
    folder = os.environ.get("DEMOLIB_REFERENCE")
    if not folder:
        pytest.skip("DEMOLIB_REFERENCE does not name the folder of reference files")
    return Path(folder).resolve()


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=60_000)  # the usual five seconds would time the machine
    with sync_playwright() as playwright:
        found = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
        path = next(filter(None, found), playwright.chromium.executable_path)
        if not Path(path).exists():
            reason = "no Chromium: install it, or run `playwright install chromium`"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def germany():
    return dl.country("Germany")


@pytest.fixture(scope="session")
def runs(germany):
    return dl.forecast(germany, until=2050, paths=30, seed=1)


@pytest.fixture(scope="session")
def west_germany(reference):
    """1956 to 2008, from the Human Mortality and Human Fertility Databases."""

    def read(name):
        table = pd.read_csv(reference / name, sep=r"\s+", skiprows=2, na_values=".")
        table.columns = table.columns.str.lower()
        table["age"] = table["age"].astype(str).str.rstrip("+-").astype(int)
        return table.query("year <= 2008").set_index(["year", "age"])

    mortality = read("hmd/DEUTW.Mx_1x1.txt").query("age <= 100")
    fertility = read("hfd/DEUTWasfrRR.txt")["asfr"]
    # The files hold women aged 12 to 55 only. They stand in for men, and the nearest known age
    # stands in for the others, which no count of kin depends on.
    women = read("hfd/DEUTWexposRR.txt")["exposure"].unstack()
    women = women.reindex(columns=range(101)).ffill(axis=1).bfill(axis=1).stack()
    return dl.Demography(mortality, fertility, pd.DataFrame({"female": women, "male": women}))


collect_ignore = ["on_windows.py"]  # a program for Windows, which test_wine.py starts
