"""The notebook "Your own data" repeats Dudel's (2014) study once it has its four downloads."""

import json
import shutil

import nbformat
import pytest
from helpers import ROOT
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

pytestmark = pytest.mark.reference

FILES = [
    "hmd/DEUTW.Mx_1x1.txt",
    "hmd/DEUTE.Mx_1x1.txt",
    "hfd/DEUTWasfrRR.txt",
    "hfd/DEUTEasfrRR.txt",
]
REPORT = """
import json
rates = {m: west_runs.quantiles(m).loc[2059, 0.5] for m in ["e0_female", "e0_male", "tfr"]}
kin = {2009: in_2009.droplevel("age").to_dict(), 2060: in_2060.to_dict()}
print(json.dumps({"rates": rates, **kin}))
"""
# Year, relative, West, East, tolerance. The East has the tolerances set for the West, and the
# father in 2060 has that of 2009.
KIN = [
    ("2009", "children", 1.580, 1.815, 0.04),
    ("2009", "mother", 0.645, 0.691, 0.03),
    ("2009", "father", 0.348, 0.381, 0.04),
    ("2009", "maternal_grandmother", 0.928, 0.951, 0.03),
    ("2009", "maternal_grandfather", 0.815, 0.843, 0.03),
    ("2009", "paternal_grandmother", 0.901, 0.926, 0.03),
    ("2009", "paternal_grandfather", 0.756, 0.786, 0.03),
    ("2060", "children", 1.44, None, 0.15),
    ("2060", "mother", 0.791, 0.819, 0.03),
    ("2060", "father", 0.522, 0.555, 0.04),
]


@pytest.fixture(scope="module")
def study(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    for name in FILES:
        shutil.copy(reference / name, folder)
    notebook = nbformat.read(ROOT / "notebooks" / "your_own_data.ipynb", as_version=4)
    strict = new_code_cell("import warnings; warnings.simplefilter('error')")
    notebook.cells = [strict, *notebook.cells, new_code_cell(REPORT)]
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": str(folder)}}).execute()
    assert len(list(folder.iterdir())) == len(FILES), "the notebook wrote beside itself"
    return json.loads("".join(output.text for output in notebook.cells[-1].outputs))


@pytest.mark.parametrize(
    ("year", "kin", "region", "published", "tolerance"),
    [
        (year, kin, region, published, tolerance)
        for year, kin, west, east, tolerance in KIN
        for region, published in [("West", west), ("East", east)]
        if published is not None
    ],
)
def test_living_kin(study, year, kin, region, published, tolerance):
    assert study[year][f"Dudel {region}"][kin] == published
    assert study[year][f"our {region}"][kin] == pytest.approx(published, abs=tolerance)


@pytest.mark.parametrize(
    ("measure", "published", "tolerance"),
    [("e0_female", 89.6, 1), ("e0_male", 84.8, 1), ("tfr", 1.40, 0.15)],
)
def test_median_western_rates_in_2059(study, measure, published, tolerance):
    assert study["rates"][measure] == pytest.approx(published, abs=tolerance)
