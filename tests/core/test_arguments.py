"""Every argument of every public function, given something of the wrong type."""

import doctest
import inspect
import io
import sys
import traceback
import warnings
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import demolib as dl

WRONG = ["70", "text", None, 1.5, -1, np.inf, np.nan, ["a"], {"a": 1}, (), pd.Series([1.5, 2.5])]
PUBLIC = {name: getattr(dl, name) for name in dl.__all__ if name != "Forecast"}
PUBLIC |= {f"plot.{name}": getattr(dl.plot, name) for name in dl.plot.__all__}


def sound_call(name, germany, runs, folder):
    """The arguments of a call that works: those of the docstring's example, or else these."""
    people, rates = germany.population.loc[2020], germany.mortality["female"]
    (folder / "f.csv").write_text("age,n\n0,1")
    own = {
        "read_table": [folder / "f.csv"],
        "write_excel": [folder / "f.xlsx", people],
        "write_formulas": [folder / "f.xlsx", dl.tfr, germany.fertility.loc[2020, "female"]],
        "kin_sensitivity": [runs, "mother", 2021, 50],
        "Resampling": [],
        "LippsBetz": [],
        "plot.lines": [people],
        "plot.bars": [people["male"]],
        "plot.pyramid": [people],
        "plot.survival": [dl.life_table(rates.loc[2020])],
        "plot.surface": [rates.loc[2000:2005]],
        "plot.fan": [runs.quantiles("tfr")],
        "plot.intervals": [runs.quantiles("tfr").tail(3)],
        "plot.paths": [runs.trajectories("tfr").iloc[:, :3]],
        "plot.fan_pyramid": [runs, 2030],
        "plot.family": [{"children": 2}],
        "plot.lexis": [(2000, 2005), (0, 5)],
        "plot.sketch": [],
    }
    if name == "TimeSeriesModel":
        return [], {"year": 2000, "last": 1.0, "sigma": 0.1}
    if name in own:
        return own[name], {}
    function, calls = PUBLIC[name], []
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(io.StringIO()):
        patch.setattr(dl, name, lambda *a, **k: calls.append((a, k)) or function(*a, **k))
        names = vars(sys.modules[function.__module__]) | {name: getattr(dl, name)}
        for example in doctest.DocTestParser().get_examples(function.__doc__):
            exec(example.source, names)
    return calls[0]


def is_plain(error):
    last = traceback.extract_tb(error.__traceback__)[-1]
    return type(error) is ValueError and "demolib" in last.filename and "raise" in last.line


@pytest.mark.parametrize("name", PUBLIC)
def test_a_wrong_type_gets_a_message_of_the_librarys_own(
    name, germany, runs, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    values, keywords = sound_call(name, germany, runs, tmp_path)
    signature = inspect.signature(PUBLIC[name])
    faults = []
    for argument, parameter in signature.parameters.items():
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        for wrong in WRONG:
            if wrong is None and parameter.default is None:
                continue
            call = signature.bind(*values, **keywords)
            call.arguments[argument] = wrong
            call.apply_defaults()
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    PUBLIC[name](*call.args, **call.kwargs)
            except Exception as error:
                if not is_plain(error):
                    faults.append(f"{argument}={wrong!r}: {error!r}")
            else:
                is_numeric = (
                    str(parameter.annotation).strip("<>").startswith(("class 'i", "class 'f"))
                )
                if is_numeric and str(wrong) in ("70", "text", "inf", "nan"):
                    faults.append(f"{argument}={wrong!r} is accepted")
            pyplot.close("all")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: dl.model_life_table("70", "female"), "e0 must be one number.*the quotes"),
        (lambda p: dl.youth_ratio(p, limits=15), "limits must be a pair"),
        (lambda p: dl.age_share(p, "a"), "start must be a whole number"),
        (lambda p: dl.plot.family({"children": np.inf}), "children"),
        (lambda p: dl.median_age(p.replace(p.iloc[3, 0], np.inf)), "no number at age 3"),
        (lambda p: dl.random_walk(p["male"], drift="False"), "drift must be True or False"),
        (lambda p: dl.country("Peru").until("2020"), "year must be a whole number"),
    ],
)
def test_the_message_names_the_argument(germany, call, message):
    with pytest.raises(ValueError, match=message):
        call(germany.population.loc[2020])


def test_what_works_is_allowed_and_a_missing_argument_stays_pythons_error():
    assert dl.youth_ratio({0: 1, 15: 4, 65: 2}, limits=[np.int8(15), 65.0]) == 25
    with pytest.raises(TypeError, match="missing 1 required"):
        dl.tfr()


def test_a_warning_points_at_the_users_line():
    with pytest.warns(UserWarning) as caught:
        dl.median_age(pd.Series(np.ones(18)))
    assert [warning.filename for warning in caught] == [__file__]
