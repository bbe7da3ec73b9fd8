"""Small changes to a student's code, each of which would undo one kind of slip."""

import ast
from collections.abc import Callable, Iterator, Sequence

from demolib.course.slips.edits import shape, terms
from demolib.course.slips.edits.spot import Edit, Spot
from demolib.course.slips.place import Code

Kind = Callable[[Spot], Iterator[Edit]]
# The kinds that need few trials, or that tell most, come first.
LIKELY = (
    shape.loops,
    shape.brackets,
    terms.methods,
    shape.surplus,
    shape.signs,
    terms.labels,
    shape.calls,
    terms.names,
    terms.missing_steps,
)
UNLIKELY = (terms.far_labels, terms.missing_terms)


def edits(code: Code, tree: ast.Module, kinds: Sequence[Kind]) -> Iterator[Edit]:
    """The edits of these kinds, in each from the last line upwards."""
    around: dict[ast.AST, list[ast.AST]] = {tree: []}
    for node in ast.walk(tree):
        around |= dict.fromkeys(ast.iter_child_nodes(node), [*around[node], node])
    nodes = [node for statement in reversed(tree.body) for node in ast.walk(statement)]
    spots = [Spot(code, node, around[node]) for node in nodes]
    for kind in kinds:
        for spot in spots:
            yield from kind(spot)
