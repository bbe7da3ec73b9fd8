"""Watching a notebook: short errors, and what `check` needs to know about the answer cell."""

import ast
import re
import warnings
from contextlib import suppress
from typing import Any, NamedTuple

from IPython.core.getipython import get_ipython

from demolib.course.slips.explain import short_form
from demolib.course.slips.place import UNKNOWN, Cell

_SETS = re.compile(r"(?m)^\s*(?:def +(\w+)|(\w[\w, ]*?) *=(?!=))")


class Run(NamedTuple):
    """A cell that has been run."""

    source: str
    error: BaseException | None
    replaced: dict[str, Any]
    """For each name that got a new value, its old one, or UNKNOWN if it had none."""


class Watch(ast.NodeTransformer):
    """Records the cells that a kernel runs, and shortens how its errors are shown."""

    def __init__(self, shell: Any) -> None:
        self.shell, self.short = shell, True
        self.shortened: BaseException | None = None
        self.source, self.before = "", dict[str, Any]()  # of the cell that is running
        self.runs: dict[str, Run] = {}  # for each name, the last cell that set it or tried to
        self.last: Run | None = None  # since the last check
        self.answers: dict[str, str] = {}  # for each task, the name that check was given
        # Jupyter's kernels, in the browser too, send every error through this method.
        self.show_in_full, shell._showtraceback = shell._showtraceback, self.show
        # This guess of Python's is wrong for 2(a + b), and would stand above the error in red.
        warnings.filterwarnings("ignore", ".*perhaps you missed a comma", SyntaxWarning)
        shell.events.register("pre_run_cell", self.begin)
        shell.events.register("post_run_cell", self.end)
        shell.ast_transformers.append(self)
        shell.input_transformers_cleanup.append(_without_space_before_hint)

    def show(self, kind: type, error: BaseException, lines: list[str]) -> None:
        """Shorten an error the first time. %tb shows the same one again, and gets it in full."""
        if self.short and error is not self.shortened:
            with suppress(Exception):
                lines, self.shortened = short_form(error, self.shell.user_global_ns), error
        self.show_in_full(kind, error, lines)

    def begin(self, cell: Any) -> None:
        self.source, self.before = cell.raw_cell, dict(self.shell.user_ns)

    def so_far(self, error: BaseException | None = None) -> Run:
        old = {name: self.before.get(name, UNKNOWN) for name in self.shell.user_ns}
        replaced = {n: value for n, value in old.items() if value is not self.shell.user_ns[n]}
        return Run(self.source, error, replaced if self.source else {})

    def end(self, result: Any) -> None:
        run = self.so_far(result and (result.error_before_exec or result.error_in_exec))
        self.source, self.before = "", {}
        if re.match(r"\s*check\(", run.source):
            self.last = None
        elif not re.match(r"\s*(hint\(|%tb|$)", run.source):
            tried = re.findall(r"\w+", " ".join(map(" ".join, _SETS.findall(run.source))))
            self.last = run
            self.runs |= dict.fromkeys([*run.replaced, *tried], run)

    def last_run_of(self, name: str) -> Run | None:
        """The run that last set the name, or tried to. It may be the cell that is running."""
        return now if name in (now := self.so_far()).replaced else self.runs.get(name)

    def cell(self, run: Run, answer: str) -> Cell:
        before = (self.shell.user_ns | run.replaced).items()
        known = {name: value for name, value in before if value is not UNKNOWN}
        return Cell(run.source, dict(self.shell.user_ns), answer, known)

    def visit_Module(self, module: ast.Module) -> ast.Module:
        """In a line `check("07.2", name)`, pass a missing name on as a NameError, unraised."""
        ours = getattr(self.shell.user_ns.get("check"), "__module__", "").startswith("demolib.")
        for statement in module.body if ours else []:
            match statement:
                case ast.Expr(ast.Call(ast.Name("check"), [ast.Constant(task), answer]) as call):
                    self.answers[str(task)] = getattr(answer, "id", "")
                    call.args[1] = _or_missing(answer)
                    for keyword in call.keywords:
                        keyword.value = _or_missing(keyword.value)
        return module


def _without_space_before_hint(lines: list[str]) -> list[str]:
    """Remove the space that is left when she deletes the # of `# hint("07.a")`."""
    return [re.sub(r"^ (?=hint\()", "", line) for line in lines]


def _or_missing(node: ast.expr) -> ast.expr:
    if not isinstance(node, ast.Name):
        return node
    code = f"globals().get({node.id!r}, NameError(name={node.id!r}))"
    lookup = ast.parse(code, mode="eval").body
    for part in ast.walk(lookup):
        ast.copy_location(part, node)
    return lookup


def watching() -> Watch | None:
    """The watch on this kernel, if there is one."""
    transformers = getattr(get_ipython(), "ast_transformers", ())
    return next((each for each in transformers if isinstance(each, Watch)), None)


def short_errors(on: bool = True) -> None:
    """Show errors in a few plain lines, or, with False, as Python does.

    In a notebook, importing `demolib.course` switches this on. It holds until the kernel is
    restarted. Outside IPython it does nothing.
    """
    if shell := get_ipython():
        (watching() or Watch(shell)).short = on
