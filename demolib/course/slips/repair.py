"""Finding a slip by trial: if one small change makes her answer right, the slip is in that place.

The idea is that of Singh, Gulwani and Solar-Lezama (2013).
"""

import ast
import io
import time
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import redirect_stdout, suppress
from typing import Any

import numpy as np

from demolib.core.ages import Array
from demolib.course.slips.edits import LIKELY, UNLIKELY, Kind, edits
from demolib.course.slips.place import Cell
from demolib.course.slips.trial import Trial

SECONDS = 4.0  # of processor time, after which the search gives up


def find_slip(cell: Cell, gaps: Callable[[Any], Array]) -> str:
    """Where the answer cell goes wrong, or nothing.

    `gaps` gives an answer's distances from the right numbers, with 0 for each that is right.
    """
    with (
        suppress(Exception),  # a cell that cannot be tried gets the general message
        redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        search = _Search(cell, gaps)
        end = time.process_time() + SECONDS
        for slip in search.attempts():
            if slip or time.process_time() > end:
                return slip
    return ""


class _Search:
    def __init__(self, cell: Cell, gaps: Callable[[Any], Array]) -> None:
        self.cell, self.gaps, self.trial = cell, gaps, Trial(cell.tree, cell.before)
        self.hers = self.gaps_with()

    def gaps_with(self, old: Collection[ast.AST] = (), new: ast.AST | str = "") -> Array | None:
        try:
            self.trial.run(old, new)
            return self.gaps(self.trial.names[self.cell.answer])
        except Exception:
            return None

    def mends(self, gaps: Array | None) -> bool:
        """Whether all is right now, or, in a list, one more number is and none is spoilt."""
        if gaps is None:
            return False
        if self.hers is None or not isinstance(self.trial.names[self.cell.answer], list):
            return not gaps.any()
        now, before = gaps == 0, self.hers == 0
        return bool((now >= before).all() and now.sum() > before.sum())

    def attempts(self) -> Iterator[str]:
        """For each trial, the slip if it has been found, and otherwise nothing."""
        if not self.trial.tree.body:
            return
        if self.hers is not None and not self.hers.any():
            yield (
                "You change a table that has two names, or that you still need. Make a .copy() "
                "first, and run the cells from the one that loads the table."
                if self.trial.changes_tables
                else "Something that your cell uses has changed since it ran. Run it again."
            )
        dumps = {node: ast.dump(node) for node in ast.walk(self.trial.tree)}

        def places(node: ast.AST) -> Iterator[list[ast.AST]]:
            """The node alone, and with all that are like it: she may have copied her slip."""
            twins = [other for other in dumps if dumps[other] == dumps[node]]
            yield [node]
            if len(twins) > 1 and node is twins[-1]:
                yield twins

        def trials(kinds: Sequence[Kind]) -> Iterator[str]:
            for edit in edits(self.cell, self.trial.tree, kinds):
                for old in places(edit.old):
                    yield edit.slip if self.mends(self.gaps_with(old, edit.new)) else ""

        yield from trials(LIKELY)
        found = set()
        for node in dumps:
            if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
                for old in places(node) if node.value != 1 else ():
                    found |= {node} if self.another_number_mends(old, node.value) else set()
                    yield ""
        holders = {dumps[h]: h for h in dumps if found.intersection(ast.iter_child_nodes(h))}
        if len(holders) == 1:  # in a plain sum, any of the numbers could make up for a slip
            numbers = " or ".join(sorted(set(map(self.cell.text, found))))
            yield (
                f"Look at the {numbers} in `{self.cell.text(*holders.values())}`. Is it the "
                "number that this task needs, and is nothing missing beside it?"
            )
        yield from trials(UNLIKELY)

    def another_number_mends(self, old: list[ast.AST], first: float) -> bool:
        """Whether another round number here mends the answer. The secant method finds it."""
        if self.hers is None:
            return False
        worst = np.abs(self.hers).argmax()
        last, last_gap, new = first, self.hers[worst], first * 1.01
        for _ in range(10):
            gaps = self.gaps_with(old, repr(new))
            if gaps is None or gaps.shape != self.hers.shape or gaps[worst] in (0, last_gap):
                break
            step = gaps[worst] * (new - last) / (gaps[worst] - last_gap)
            last, last_gap, new = new, gaps[worst], float(new - step)
        return new * first > 0 and self.mends(self.gaps_with(old, f"{new:.4g}"))
