"""A beginner's slips, in a real kernel."""

import re

import pytest
from jupyter_client.manager import start_new_kernel

SETUP = """
import math
import numpy as np
import pandas as pd
import demolib as dl
from demolib.course import add_task, check, hint
from demolib.course.slips import repair

add_task("A.1", 0 + 1 + 2 + 3 + 4, tolerance=0.1)
repair.SECONDS = math.inf  # so that no test depends on the speed of the machine
home = dl.country("Brazil")
labour = dl.example("germany_labour_force")
table = home.population.loc[2020]
women, ages = table["female"], table.reset_index()["age"]
groups = dl.regroup(women, [0, 15, 30])
q = dl.example("west_germany_women_1986")["qx"]
deaths = dl.example("denmark_deaths").loc[2012, "male"]
exposure = dl.example("denmark_exposure").loc[2012, "male"]
care = dl.example("illustrative_care_rates")["share"]
blank, start, end = ..., 3, 4
_clean = {*globals(), "_clean"}
"""
FORGET = """
for _name in globals().keys() - _clean:
    del globals()[_name]
import demolib as dl
"""


class Notebook:
    def __init__(self, client):
        self.client = client

    def run(self, *cells):
        """The text under the last cell. `errors` holds the kinds of error that it sent."""
        for cell in cells:
            outputs = []
            reply = self.client.execute_interactive(cell, output_hook=outputs.append, timeout=300)
        contents = [output["content"] for output in outputs]
        self.status = reply["content"]["status"]
        self.errors = [content["ename"] for content in contents if "ename" in content]
        texts = (
            content.get("text")
            or "\n".join(content.get("traceback", ()))
            or content.get("data", {}).get("text/plain", "")
            for content in contents
        )
        return re.sub(r"\x1b\[[\d;]*m", "", "\n".join(t.rstrip("\n") for t in texts if t))


def started():
    manager, client = start_new_kernel()
    yield Notebook(client)
    client.stop_channels()
    manager.shutdown_kernel(now=True)


new_kernel = pytest.fixture(started)
one_kernel = pytest.fixture(started, scope="module")


@pytest.fixture(scope="module")
def prepared(one_kernel):
    one_kernel.run(SETUP)
    return one_kernel


@pytest.fixture
def notebook(prepared):
    prepared.run(FORGET)
    assert prepared.status == "ok"
    return prepared


SLIPS = {
    # Labels
    'labour.loc[2000:2011, "unemployd"]': 'Did you mean "unemployed"?',
    'table["Female"]': 'Did you mean "female"?',
    'table["men"]': 'Did you mean "male"?',
    'home.population.groupby("yaer").sum()': 'Did you mean "year"?',
    'home.population.loc["2020"]': "Leave out the quotes",
    "home.population.loc[1890]": "year: 1950, 1951, 1952, …, 2100",
    'table.loc["20-29"]': "the number at which it begins",
    "table.loc[20-29]": "needs a colon",
    "table[30]": "Write table.loc[30].",
    'table[20:30, "female"]': "Rows need .loc",
    'table.loc["female"]': 'Write table["female"].',
    'table.loc["female", 30]': "the row comes first",
    'table["female", "male"]': 'table[["female", "male"]]',
    'table["age"]': "table.index",
    'women.loc[15:49, "female"]': "a single column already",
    "women.loc[15, 49]": "A range needs a colon",
    "women.loc[-1]": ".iloc[-1]",
    "women.iloc[400]": "by position",
    "[1, 2, 3][3]": "from 0",
    '{"low": 1}["high"]': 'It has "low"',
    # Rows with several labels
    "home.population.loc[1990, 20:29]": "home.population.loc[1990].loc[20:29]",
    'home.population.loc[1990, 20:29, "female"]': '.loc[1990].loc[20:29]["female"]',
    'dl.kinship(home, "children", 2020, 70).loc[2020]': '.loc["children"].loc[sex].loc[2020]',
    # Excel's habits
    "total = =SUM(48200, 410)": "does not begin with =",
    "=start + end": "does not begin with =",
    "1 / (1 + 2.71828^(2 * q))": "Write **",
    "rates = [28.3; 150.0]": "semicolons",
    "round(start; 2)": "semicolons",
    "share = 5% * end": "percent",
    "SUM(96, 118, 74)": ".sum()",
    "MITTELWERT(women)": ".mean()",
    "women.average()": ".mean()",
    "sum(96, 118, 74)": "sum([a, b, c])",
    "B2 * 2": "no cell addresses",
    "women / $B$2": "no cell addresses",
    "start <> end": "!=",
    "1000 * (3,405 + 1,839) / (765,221 + 3,405)": "as two numbers, because of its comma",
    "groups * [7,5, 22,5, 37,5]": "reads 7,5 as two numbers",
    "births = 3,405\nbirths / 2": "reads 3,405 as two numbers",
    "np.sqrt(2) * abs(1,5)": "reads 1,5 as two numbers",
    "rate = 0,05": "comma",
    "people = 1.000.000": "between its thousands",
    "people = 48 200": "between its thousands",
    # Brackets, quotes and signs
    "1 - end / (end + start)(1 - start / end)": "write * before the bracket",
    "2(start + end)": "write * before the bracket",
    "x = 2start": "Write * for each product",
    "women.sum / 2": "women.sum()",
    "round(women.sum, 2)": "women.sum()",
    "x = women.copy\nx.loc[0] = 1": "where you make x: .copy()",
    "women.index()": "Leave out the ()",
    "women.sum[0]": "round brackets",
    "table.loc(20)": "table.loc[...]",
    "table.loc(15:49)": "only in square brackets",
    'table("female")': "table[...]",
    "x = round(women.sum()": "never closed",
    "x = women.sum())": "none was opened",
    'table["female)': "A quote is missing",
    "table[female]": 'put it in quotes: "female"',
    "table[“female”]": 'Type " in its place',
    "x = 3 × 4": "Type * in its place",
    "birth rate = 3": "underscores",
    "table.loc[65+]": ".loc[65:]",
    # Conditions, loops and functions
    "(ages > 59) and (ages < 70)": "join them with &",
    "ages > 59 & ages < 70": "its own round brackets",
    "if end = 3:\n    pass": "write ==",
    "def f(x)\n    return x": "must end with a colon",
    "def f(x):\nreturn x": "must be indented",
    "x = 1\n  y = 2": "spaces at the start",
    "for age in range(3):\n    total = total + age": "total = 0 before a loop",
    "for age in 20:\n    pass": "range(20)",
    "def f(people):\n    return men.sum()\nf(women)": "the names of its def line (people)",
    "def f(x):\n    x * 2\nf(3) + 1": "without return",
    "def f(x):\n    return f(x)\nf(3)": "calls itself",
    # Names, and cells that have not run
    "Women.sum()": "Did you mean women?",
    "survivors * 2": "Run the cell that makes it first",
    "del dl\ndl.tfr": "import demolib as dl",
    "exp(2)": "np.exp",
    "life_table(q)": "dl.life_table",
    "dl.lifetable(q)": "Did you mean dl.life_table?",
    "home.Population": "Did you mean home.population?",
    "home.loc[2020]": "population",
    "blank * 2": "in place of the three dots",
    "sum = 3\nsum([1, 2])": "del sum",
    # Values of the wrong kind
    "[1, 2] / 2": "pd.Series",
    "(3 / 4).round(2)": "round(x, 2)",
    '"3" + 4': "Numbers take no quotes",
    "math.exp(q)": "np.exp",
    "groups * [1, 2]": "a column of 3 rows by age and [1, 2] is a list of 2 values",
    "np.ones((2, 2)) @ np.ones(3)": "do not fit together",
    "women > groups": "same row labels",
    "start / 0": "#DIV/0!",
    # demolib's functions
    "dl.old_age_ratio(table, 70)": "limits= only with the name in front",
    'dl.life_table(q, Sex="female")': "Did you mean sex?",
    'dl.country("Kenja")': "Did you mean 'Kenya'",
    'dl.kinship(home, "childs", 2020, 70)': "Did you mean 'children'",
    "dl.regroup(women)": "also needs its argument",
    "np.ln(2)": "np.log(x)",
    "pd.DataFrame({0.5: [1]}).loc[0, 0,5]": "reads 0,5 as two numbers",
    "x = women.shift(1), fill_value=0": "outside the brackets",
    "np.array([1, 2], [3, 4], [5, 6])": "one more pair of square brackets",
    'dl.fertility_path(q.loc[15:49], 2020, 2030, pattern="B")': "pattern must be",
    # No rule explains these
    'raise RuntimeError("long\\n" * 500)': "Python says: long long",
    "class Odd(Exception): ...\nraise Odd": "Python gives no reason",
}


@pytest.mark.parametrize(("code", "words"), SLIPS.items())
def test_an_error_shows_her_line_and_its_cause_and_still_is_an_error(notebook, code, words):
    text = notebook.run(code)
    assert notebook.status == "error" and len(notebook.errors) == 1
    assert words in " ".join(text.split())
    assert any(f"    {line.strip()}\n" in text for line in code.splitlines())
    assert len(text.splitlines()) <= 12
    assert max(map(len, text[text.index(f"{notebook.errors[0]} in line") :].splitlines())) <= 100


def test_the_mark_stays_under_the_slip_in_a_long_line_with_umlauts(notebook):
    code = f'größe = {" + ".join(["start"] * 30)} + table["Größe"] + end'
    line, marks = notebook.run(code).splitlines()[1:3]
    assert line[marks.index("^") : marks.rindex("^") + 1] == 'table["Größe"]'


def test_explaining_runs_none_of_her_code_again(notebook):
    notebook.run("calls = []\ndef year():\n    calls.append(1)\n    return 1890")
    notebook.run("home.population.loc[year()]")
    assert notebook.run("calls") == "[1]"


@pytest.mark.parametrize("code", ['table["x"]', "x = = 1"])
def test_the_full_message_is_one_step_away(notebook, code):
    assert "%tb" in notebook.run(code)
    full = notebook.run("%tb")
    assert "Cure:" not in full and "In[" in full and code in full


def test_only_the_courses_import_shortens_errors_and_it_can_be_undone(new_kernel):
    def short(*cells):
        return "Cure:" in new_kernel.run(*cells, "1 / 0")

    assert not short("import demolib as dl; dl.plot, dl.explore")
    assert short("from demolib.course import check, hint")
    assert not short("from demolib.course import short_errors; short_errors(False)")
    assert not short("from demolib.course import check, hint")
    assert short("short_errors(True)")


RIGHT, CHECK = "town_end = 48200 + 410 - 590 + 4350 - 2970", 'check("00.1", town_end)'


@pytest.mark.parametrize(
    "cells",
    [
        ["town_end = =SUM(48200, 410)"],
        ["town_end = ...\ntown_end = Start + 410"],
        ["town_end = ...", "=SUM(48200, 410)"],
        [RIGHT, "town_end = 48200 +"],
        ["town_end = 48200\ntown_end = town_end + births"],
    ],
)
def test_check_says_that_the_answer_cell_failed_and_adds_no_error(notebook, cells):
    text = notebook.run(*cells, CHECK)
    assert (notebook.status, notebook.errors) == ("ok", [])
    assert text.startswith("Task 00.1, not yet. Your answer cell stopped with an error")
    assert notebook.run(RIGHT, CHECK).startswith("Task 00.1, right.")


def test_a_mistake_that_the_released_main_accepted_is_named_and_keeps_its_mark(notebook):
    notebook.run('lx = dl.example("west_germany_women_1986")["lx"]')
    text = notebook.run(
        "x = (0.2 * lx.loc[72] + 0.5 * lx.loc[80] + 0.3 * lx.loc[88]) / lx.loc[30]",
        'check("16.1", x)\nassert check("16.1", x, show=False)',
    )
    assert "not yet. You divide all three" in text and notebook.status == "ok"


def test_deleting_only_the_sign_before_a_hint_is_enough(notebook):
    assert "Task 00.1, hint" in notebook.run(RIGHT, f'{CHECK}\n hint("00.1")')


def test_a_failure_neither_gives_a_mark_nor_costs_one(notebook):
    hidden = f'{CHECK}\nassert check("00.1", town_end, show=False)'
    for cells, status in [
        (["town_end = ="], "error"),
        (["town_end = ...\n1 / 0"], "error"),
        ([f"{RIGHT}\nprint(Town_end)"], "ok"),
        ([RIGHT, "town_end = ="], "ok"),
    ]:
        notebook.run(*cells, hidden)
        assert notebook.status == status, cells
    assert "right." in notebook.run(f"{RIGHT}\nprint(Town_end)", CHECK)


@pytest.mark.parametrize(
    ("answer", "line", "words"),
    [
        ("town = 49400", CHECK, "not attempted. There is no town_end yet"),
        ("x = [1, 2, 3]", 'check("00.7", x, country=my_country)', "no my_country yet"),
        ("town_end = ...\n48200 + 410", CHECK, "town_end still holds the three dots"),
        ("town_end = 48,200 + 410 - 590", CHECK, "48,200 as two numbers"),
        ("town_end = 48.200 + 410 - 590", CHECK, "48.200 as a decimal point"),
        ("town_end = 222^2", CHECK, "^ is not a power"),
        ("x = 100,000 * (1 - q).cumprod()", 'check("07.2", x)', "100,000 as two numbers"),
        ("x = (28,2)", 'check("00.4", x)', "28,2 as two numbers"),
        ("x = deaths[60:89].sum()", 'check("00.6", x)', "write deaths.loc[60:89]"),
        ("x = sum(deaths.loc[a] for a in range(60, 89))", 'check("00.6", x)', "stops before 89"),
        ("x = home.population.loc[60:89].sum().sum()", 'check("00.6", x)', "picks no rows"),
        ("x = (deaths * care).sum()", 'check("00.6", x)', "do not line up"),
        ("x = (table * women).sum().sum()", 'check("00.6", x)', "do not line up"),
        ("x = deaths.loc[0:3] / deaths.loc[5:8]", 'check("00.6", x)', "do not line up"),
        ("x = deaths.copy()\nx.shift(1)\nx = x.sum()", 'check("00.6", x)', "does not change x"),
        ("x = (deaths > 9).count()", 'check("00.6", x)', "True and False alike"),
        ("for age in [1, 2]:\n    x = deaths.loc[age]", 'check("00.6", x)', "makes x afresh"),
        ("def f(m, n, a):\n    m.loc[-1] = 1\n    return 3", 'check("07.4", f)', "adds a new row"),
        ("def f(m, n, a):\n    return q.sum()", 'check("07.4", f)', "takes q from another cell"),
        ("def f(m, n, a):\n    return m ^ 2", 'check("07.3", f)', "at `m ^ 2`. In Python, ^"),
        ("def f(m, n, a):\n    return m[0:9].sum()", 'check("07.4", f)', "m.loc[0:9]"),
    ],
)
def test_check_names_the_slips_that_raise_no_error(notebook, answer, line, words):
    assert words in notebook.run(answer, line)
    assert notebook.status == "ok"


def test_a_suspicion_is_kept_from_right_answers_and_from_tables_that_line_up(notebook):
    odd = "x = 1000 * deaths[60:90].sum() / exposure[60:90].sum()"
    assert notebook.run(odd, 'check("00.6", x)').startswith("Task 00.6, right.")
    mothers = 'x = (home.fertility.loc[2020, "female"] * women).sum() + sum([1,2,3])'
    assert not re.search("line up|comma", notebook.run(mothers, 'check("00.6", x)'))


RATE = "x = 1000 * deaths.loc[60:89].sum() / exposure.loc[60:89].sum()"
Q_FROM_M = "def x(m, n, a):\n    return n * m / (1 + (n - a) * m)"
TO_FOUR = """x = 0
for age in range(5):
    x = x + age"""
ENDING_IN = """def x(people, digit, first, last):
    total = 0
    for age in range(first, last + 1):
        if age % 10 == digit:
            total = total + people.loc[age]
    return total"""


@pytest.mark.parametrize(
    ("task", "right", "old", "new", "words"),
    [
        ("00.6", RATE, "60:89", "60:79", "79 is not the age"),
        (
            "00.6",
            RATE,
            "deaths.loc[60:89].sum",
            "deaths.loc[60:89].cumsum",
            "cumsum is mixed up with sum",
        ),
        ("00.6", RATE, "1000", "1200", "Look at the 1200"),
        ("00.6", RATE, "/ exposure", "/ women", "women is not what belongs there"),
        ("00.6", RATE, "exposure.loc[60:89].sum()", "exposure.loc[60:89]", "is not added up yet"),
        ("00.6", RATE, "1000 *", "1000 * 7 *", "`* 7` does not belong"),
        ("00.6", RATE, "60:89", "50:79", "50:79 is not the range"),
        ("07.3", Q_FROM_M, "(1 + (n - a)", "(1 + (m + n - a)", "`m +` does not belong"),
        (
            "A.1",
            "a, b = 2 / 7**0.5, 3 / 7**0.5\nx = 2 * 7**0.5 * (a + b)",
            "(a + b)",
            "a",
            "added to `a`",
        ),
        ("07.3", Q_FROM_M, "(n - a)", "(a - n)", "the wrong way round"),
        ("07.3", Q_FROM_M, "(1 + (n - a) * m)", "(1 + n - a * m)", "brackets is missing"),
        ("07.3", Q_FROM_M, "n * m /", "n * m * m /", "`* m` does not belong"),
        ("07.3", Q_FROM_M, "(n - a)", "(n - 0.3)", "You never use a"),
        ("A.1", TO_FOUR, "x + age", "age", "replaces x in every pass"),
        ("02.2", ENDING_IN, "== digit", "> digit", "look at the direction"),
        ("02.2", ENDING_IN, "age % 10", "first % 10", "first is not what belongs there"),
    ],
)
def test_one_slip_in_a_right_answer_is_found_by_trial(notebook, task, right, old, new, words):
    assert "right." in notebook.run(right, f'check("{task}", x)')
    assert words in notebook.run(right.replace(old, new), f'check("{task}", x)')


def test_trials_change_no_table_print_nothing_and_write_no_file(notebook, tmp_path):
    total = notebook.run("float(exposure.sum())")
    changing = "e = exposure\ne.loc[0] = e.loc[0] + 1\nprint('once')\n"
    text = notebook.run(changing + RATE.replace("1000", "1200"), 'check("00.6", x)')
    assert "the 1200" in text and "once" not in text
    assert float(notebook.run("float(exposure.sum())")) == pytest.approx(float(total) + 1, abs=1e-6)
    notebook.run("exposure.loc[0] -= 1")

    file = tmp_path / "mine.csv"
    notebook.run(f"deaths.to_csv({str(file)!r})\n" + RATE.replace("1000", "1200"))
    file.unlink()
    assert "not yet" in notebook.run('check("00.6", x)')
    assert not file.exists()


@pytest.mark.parametrize("typed", ["49399", "49400 + 1", "(49401)", "round(49401)"])
def test_trials_do_not_steer_a_guess_to_the_answer(notebook, typed):
    assert not re.search(
        "too (low|high|large|small)|49,?400\\b(?! \\+)", notebook.run(f"town_end = {typed}", CHECK)
    )


def test_a_failed_cell_is_tried_too_and_a_stale_one_is_named(notebook):
    slip = RATE.replace("/ exposure", "/ lived")
    assert "lived is not what belongs there" in notebook.run(slip, 'check("00.6", x)')
    stale = ["last = 70", RATE.replace("89", "last"), "last = 89"]
    assert "has changed since it ran" in notebook.run(*stale, 'check("00.6", x)')
