"""What every lesson must have, as far as that shows without running it."""

import ast
import builtins
import re

import pytest
from lessons import LESSONS, SHEETS, core, read, turns

from demolib.classroom.sheet import personal
from demolib.course.turns import all_turns

MOST_WORDS, MOST_LINES = 2000, 70


def is_folded(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


@pytest.mark.parametrize("name", LESSONS)
def test_it_says_what_she_will_learn_and_has_a_picture_and_short_turns(name):
    cells = core(name)
    assert "**After this lesson you can**" in cells[0].source
    assert "from demolib.course import check, hint" in "".join(cell.source for cell in cells)
    assert any(cell.id.startswith("picture") for cell in cells)
    assert len(turns(name, cells)) >= 4
    for turn in turns(name):
        assert 1 <= len(turn.her_lines()) <= 3, turn.name
        assert name.startswith(f"notebooks/{turn.name[:-2]}_")


def test_each_turn_is_in_one_lesson():
    assert sorted(turn.name for name in LESSONS for turn in turns(name)) == sorted(all_turns())


@pytest.mark.parametrize("name", LESSONS)
def test_the_core_keeps_to_its_budget(name):
    """docs/contributing.md says how these two limits stand for 90 minutes."""
    cells = core(name)
    text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    words = re.sub(r"(?s)<details>.*?</details>|\*Sources\.\*.*|[|]", " ", text).split()
    given = [c for c in cells if c.cell_type == "code" and not is_folded(c)]
    code = "\n".join(c.source for c in given if not c.id.startswith(("answer-", "check-")))
    lines = [line for line in code.splitlines() if line.strip()]
    assert len(words) <= MOST_WORDS and len(lines) <= MOST_LINES, (len(words), len(lines))


def pieces(code, lines):
    """The pieces of Python on these lines: kinds of syntax, methods, and functions."""
    found = set()
    for node in ast.walk(ast.parse(code)):
        if getattr(node, "lineno", None) not in lines:
            continue
        if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
            found.add(type(node.op).__name__)
        if isinstance(node, ast.Attribute) and node.attr in ("loc", "iloc", "index", "columns"):
            found.add(f".{node.attr}")
        if isinstance(node, ast.Call):
            called = ast.unparse(node.func)
            if re.fullmatch(r"(np|pd|dl)\.[\w.]+", called) or hasattr(builtins, called):
                found.add(called)
            elif isinstance(node.func, ast.Attribute):
                found.add(f".{node.func.attr}")
        found.add(type(node).__name__)
    return found - {"Expr", "UnaryOp", "FormattedValue"}


def solution_pieces(sheet):
    found = set()
    for cell in read(f"solutions/{sheet}").cells:
        for part in re.finditer(r"(?s)BEGIN SOLUTION.*?END SOLUTION", cell.source):
            first, last = (cell.source.count("\n", 0, at) + 1 for at in part.span())
            found |= pieces(cell.source, range(first, last))
    return found


@pytest.mark.parametrize("sheet", SHEETS)
def test_she_has_written_each_piece_of_python_before_a_sheet_needs_it(sheet):
    """It is enough for her to have seen the functions of demolib."""
    before = [name for name in LESSONS if name.removeprefix("notebooks/")[:2] <= sheet[:2]]
    known = set()
    for name in before:
        cells = core(name)
        known.update(*(pieces(turn.answer, turn.her_lines()) for turn in turns(name, cells)))
        shown = " ".join(cell.source for cell in cells if not is_folded(cell))
        known.update(re.findall(r"dl\.[\w.]*\w", shown))
    assert solution_pieces(sheet) - known == set()


def test_she_meets_def_for_if_and_two_conditions_early():
    early = [turn for name in LESSONS if name < "notebooks/03" for turn in turns(name)]
    written = set().union(*(pieces(turn.answer, turn.her_lines()) for turn in early))
    assert {"FunctionDef", "For", "If", "BitAnd"} <= written


@pytest.mark.parametrize("sheet", SHEETS)
def test_a_sheet_ends_with_the_way_on_and_a_handout_without_the_solution(sheet):
    blank = read(f"exercises/{sheet}")
    later = [name for name in LESSONS if name.removeprefix("notebooks/")[:2] > sheet[:2]]
    links = re.findall(r"\]\(\.\./\.\./(.*?)\)", blank.cells[-1].source)
    assert links == [f"solutions/{sheet}", [*later, "notebooks/your_own_data.ipynb"][0]]
    handed_out = personal(blank, {}).cells[-1].source
    assert "solution" not in handed_out and "Next" in handed_out
