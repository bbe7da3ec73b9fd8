import os
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions

from helpers import ROOT

from demolib.core.names import plain
from demolib.course.workbook import originals


def run(*arguments, **options):
    result = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_conda_file_lists_the_projects_dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = re.findall(r"^  - (\S+>=\S+)$", (ROOT / "environment.yml").read_text(), re.MULTILINE)
    assert listed == [f"python{project['requires-python']}", *project["dependencies"]]


def test_all_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]

    def undeclared(folder, *wanted):
        requirements = project["dependencies"] + [each for name in wanted for each in extras[name]]
        declared = {plain(re.match(r"[\w-]+", each)[0]) for each in requirements}
        imports = r"(?m)^ *(?:from (\w+)[\w.]* import|import (\w+))"
        texts = (path.read_text("utf-8") for path in (ROOT / folder).rglob("*.py"))
        modules = {"".join(found) for text in texts for found in re.findall(imports, text)}
        owners = packages_distributions()
        theirs = (modules & owners.keys()) - sys.stdlib_module_names - {"demolib"}
        return {module for module in theirs if declared.isdisjoint(map(plain, owners[module]))}

    assert undeclared("demolib", "book", "hub") == set()
    assert undeclared("tests", *extras) == undeclared("scripts", *extras) == set()
    assert undeclared("demolib") == {"jupyter_core", "jupyterhub"}


def test_importing_and_computing_load_no_figures_widgets_or_jupyter():
    code = """
import sys, demolib as dl
dl.kin_forecast(dl.forecast(dl.country("Peru"), 2025, paths=2), "mother")
print(sorted({"matplotlib", "ipywidgets", "IPython", "jupyterlab", "nbformat"} & set(sys.modules)))
"""
    assert run("-c", code).strip() == "[]"


def test_a_wheel_built_from_the_source_archive_works_outside_the_checkout(tmp_path):
    run("-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        assert sum("licenses/LICENSE" in name for name in wheel.namelist()) == 3
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}

    code = "import demolib as dl; print(dl.__file__, *map(dl.example, dl.examples().index))"
    assert run("-c", code, **options).startswith(str(tmp_path / "site"))
    assert "Germany to 2022" in run(
        "-m", "demolib", "kin", "DE", "--until=2022", "--paths=2", **options
    )
    run("-m", "demolib", "start", "mine", "--copy-only", **options)
    for name, original in originals().items():
        assert (tmp_path / "mine" / name).read_bytes() == original.read_bytes()
    assert (tmp_path / "site/demolib/course/jupyter/labconfig/page_config.json").exists()
