"""Watching a notebook: short errors, and what `check` needs to know about the answer cell."""

import ast
import re
import warnings
from contextlib import suppress
from typing import Any, NamedTuple

from IPython.core.getipython import get_ipython

from demolib.course.slips.explain import short_form

_SETS = re.compile(r"(?m)^\s*(?:def +(\w+)|(\w[\w, ]*?) *=(?!=))")


class Run(NamedTuple):
    """A cell that has been run."""

    source: str
    error: BaseException | None
    changed: set[str]
    """The names that got a new value."""


class Watch(ast.NodeTransformer):
    """There is one for a kernel. It changes what an error looks like, not that it is one."""

    def __init__(self, shell: Any) -> None:
        self.shell, self.short = shell, True
        self.shortened: BaseException | None = None
        self.before: dict[str, Any] = {}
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

    def begin(self, _cell: Any) -> None:
        self.before = dict(self.shell.user_ns)

    def end(self, result: Any) -> None:
        before, self.before = self.before, {}
        source = result.info.raw_cell if result else ""
        if re.match(r"\s*check\(", source):
            self.last = None
        if re.match(r"\s*(check\(|hint\(|%tb|$)", source):
            return
        now = self.shell.user_ns.items()
        changed = {name for name, value in now if name not in before or before[name] is not value}
        self.last = Run(source, result.error_before_exec or result.error_in_exec, changed)
        tried = re.findall(r"\w+", " ".join(map(" ".join, _SETS.findall(source))))
        self.runs |= dict.fromkeys([*changed, *tried], self.last)

    def visit_Module(self, module: ast.Module) -> ast.Module:
        """In a line `check("07.2", name)`, pass a missing name on as a NameError, unraised."""
        ours = getattr(self.shell.user_ns.get("check"), "__module__", "").startswith("demolib.")
        for statement in module.body * ours:
            match statement:
                case ast.Expr(ast.Call(ast.Name("check"), [ast.Constant(task), answer]) as call):
                    self.answers[str(task)] = getattr(answer, "id", "")
                    call.args[1] = _or_missing(answer)
                    for keyword in call.keywords:
                        keyword.value = _or_missing(keyword.value)
        return module


def _without_space_before_hint(lines: list[str]) -> list[str]:
    """She gets a hint by deleting the # of `# hint("07.a")`, which leaves a space."""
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
