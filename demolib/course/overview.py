"""`progress`: which tasks a reader has solved, and what comes next."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from IPython.core.getipython import get_ipython
from IPython.display import Markdown, display

from demolib.course.feedback import NOT_ATTEMPTED, NOT_YET, RIGHT
from demolib.course.tasks import TASKS
from demolib.course.workbook import originals

_VERDICT = re.compile(rf"Task (\d\d\.\d+), ({RIGHT}|{NOT_YET}|{NOT_ATTEMPTED})\.")
_APPENDIX = "notebooks/your_own_data.ipynb"
_SIGNS = {RIGHT: "✓", NOT_YET: "✗", NOT_ATTEMPTED: "·"}


def progress() -> None:
    """Show the tasks that you have solved in this workbook, and the next one.

    It reads what `check` said in your sheets when you last saved them. Nothing is run or stored.
    """
    here = Path.cwd()
    root = next((p for p in (here, *here.parents) if (p / "exercises").is_dir()), None)
    if root is None:
        raise ValueError(f"{here} is not inside a workbook. Open one with: demolib start")
    status = {task: NOT_ATTEMPTED for task in TASKS} | _verdicts(root)

    def link(text: str, name: str) -> str:
        return f"[{text}]({quote(Path(os.path.relpath(root / name, here)).as_posix())})"

    lessons = {m[1]: m[0] for name in originals() if (m := re.match(r"notebooks/(\d\db?).*", name))}
    sheets = {task[:2]: f"exercises/{task[:2]}/{task[:2]}_sheet.ipynb" for task in TASKS}
    begun = [task for task in status if status[task] != NOT_ATTEMPTED]
    solved = [task for task in begun if status[task] == RIGHT]
    lines = [f"**You have solved {len(solved)} of {len(TASKS)} tasks.**"]
    # She goes on from the furthest sheet that she has begun, and then goes back to what is left.
    furthest = max(begun, default="00")[:2]
    left = sorted(sorted(status.keys() - solved), key=lambda task: task[:2] < furthest)
    number = left[0][:2] if left else ""
    if not left:
        lines.append(f"That is all of them. Try the methods on {link('your own data', _APPENDIX)}.")
    elif any(task[:2] == number for task in begun):
        lines.append(f"Next: task {left[0]} on {link(f'sheet {number}', sheets[number])}.")
    else:
        parts = [link(f"lesson {n}", name) for n, name in lessons.items() if n[:2] == number]
        lines.append(f"Next: {' and '.join(parts)}, then {link('the sheet', sheets[number])}.")
    if begun:
        lines += [
            "",
            "| Sheet | Solved | Tasks (✓ right, ✗ not yet, · not attempted) |",
            "|---|---|:--|",
        ]
    for number in sorted({task[:2] for task in begun}):
        its = {task: status[task] for task in status if task[:2] == number}
        signs = " &emsp; ".join(f"{task}&nbsp;{_SIGNS[state]}" for task, state in its.items())
        count = f"{list(its.values()).count(RIGHT)} of {len(its)}"
        lines.append(f"| {link(number, sheets[number])} | {count} | {signs} |")
    text = "\n".join(lines)
    if get_ipython() is None:
        print(text)
    else:
        display(Markdown(text))


def _verdicts(root: Path) -> dict[str, str]:
    """The best verdict on each task, so that a fresh copy beside her own loses nothing."""
    found: list[tuple[str, str]] = []
    handouts = [*root.glob("*_sheet*.ipynb"), *root.glob("*/*_sheet*.ipynb")]  # no solutions
    for path in [*root.glob("exercises/*/*.ipynb"), *handouts]:
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):  # damaged
            cells = json.loads(path.read_bytes())["cells"]
            outputs = [output for cell in cells for output in cell.get("outputs", [])]
            texts = ("".join(output.get("data", {}).get("text/plain", "")) for output in outputs)
            found += [(m[1], m[2]) for m in map(_VERDICT.match, texts) if m and m[1] in TASKS]
    return dict(sorted(found, key=lambda verdict: -list(_SIGNS).index(verdict[1])))
