"""A feedback page for each student and sheet, and the summary of the class. All open offline."""

from collections import Counter
from html import escape

from demolib.classroom.folder import Course
from demolib.classroom.guides import in_words
from demolib.classroom.prose import as_html
from demolib.classroom.results import Marked, Row
from demolib.course.feedback import NOT_ATTEMPTED, NOT_YET, RIGHT

_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 54em; margin: 2em auto; padding: 0 1em }}
section {{ border-left: 5px solid #999; padding: 0.1em 1em; margin: 1em 0 }}
.full {{ border-color: #009E73 }} .short {{ border-color: #D55E00 }}
section h2 {{ font-size: 1.05em; margin: 0.4em 0 }} section h2 span {{ float: right }}
p {{ margin: 0.4em 0 }} img {{ max-width: 100% }}
pre {{ background: #f4f4f4; padding: 0.6em; white-space: pre-wrap; overflow-wrap: anywhere }}
table {{ border-collapse: collapse; width: 100% }}
th, td {{ border-bottom: 1px solid #ddd; padding: 0.4em; text-align: left; vertical-align: top }}
</style></head>
<body><h1>{title}</h1>
{body}
</body></html>
"""


def write_pages(course: Course, rows: list[Row]) -> None:
    """Write feedback/STUDENT/SHEET.html and summary.html."""
    for row in rows:
        if row.parts:
            # A team's page can go to all of its members, so it names none.
            whose = "your team" if row.partners else row.name or row.student
            page = _page(f"Sheet {row.sheet}: {whose}", _feedback(row))
            course.write(f"feedback/{row.student}/{row.sheet}.html", page)
    sheets = (_summary(sheet, [r for r in rows if r.sheet == sheet]) for sheet in course.sheets)
    course.write("summary.html", _page("What to go over", [part for s in sheets for part in s]))


def _page(title: str, body: list[str]) -> bytes:
    return _PAGE.format(title=escape(title), body="\n".join(body)).encode(errors="replace")


def _tag(name: str, text: object) -> str:
    return f"<{name}>{escape(str(text))}</{name}>" if text != "" else ""


def _feedback(row: Row) -> list[str]:
    if not row.tasks:
        return [_tag("p", f"This sheet has no marks: {row.status}. {row.note}")]
    total = f"{row.score:g} of {row.max_score:g} points."
    if row.pending:
        total += f" Written answers worth {row.pending:g} more are not marked yet."
    drawn = ", ".join(map(str, row.own.values()))
    return [
        f"<p>{_tag('b', total)}</p>",
        _tag(
            "p", f"Drawn for {'your team' if row.partners else 'you'}: {drawn}. {row.note}".strip()
        ),
        *(_task_section(task, row.values.get(task.part.cell, {})) for task in row.tasks),
    ]


def _task_section(task: Marked, values: dict[str, object]) -> str:
    finding, most = task.finding, task.part.points
    style = "open" if task.points is None else "full" if task.points >= most else "short"
    points = "pending" if task.points is None else f"{task.points:g} of {most:g}"
    blank = finding["status"] == NOT_ATTEMPTED
    work = as_html(finding["work"]) if task.part.by_hand else _tag("pre", finding["work"][:20_000])
    lines = [
        f'<section class="{style}"><h2>{escape(task.part.title)} {_tag("span", points)}</h2>',
        _tag("p", f"Your values: {in_words(values)}." if values else ""),
        _tag("p", "Not attempted." if blank else finding["message"]),
        *(_tag("p", error) for error in finding["errors"][:5]),
        f"<p><b>Your lecturer writes:</b></p>{as_html(task.comment)}" if task.comment else "",
        f"<details><summary>Your answer</summary>{work}</details>" if work and not blank else "",
    ]
    if task.by_hand and not task.part.by_hand:
        lines.append(_tag("p", "Your lecturer has set these points by hand."))
    return "".join(lines) + "</section>"


def _summary(sheet: str, rows: list[Row]) -> list[str]:
    run = [row.tasks for row in rows if row.tasks and not row.shared]
    statuses = ", ".join(f"{n} {s}" for s, n in Counter(row.status for row in rows).most_common())
    lines = [_tag("h2", f"Sheet {sheet}"), _tag("p", f"{statuses}. The weakest tasks come first.")]
    if not run:
        return lines

    def share(tasks: tuple[Marked, ...]) -> float:
        points = [task.points for task in tasks if task.points is not None]
        return sum(points) / (len(points) * tasks[0].part.points or 1)

    def line(tasks: tuple[Marked, ...]) -> str:
        found = Counter(task.finding["status"] for task in tasks)
        unmarked = sum(task.points is None for task in tasks)
        slips = Counter(_mistake(task) for task in tasks if task.finding["status"] == NOT_YET)
        notes = [f"{n} × {slip}" for slip, n in slips.most_common(4)]
        notes += [f"{unmarked} to be marked"] if unmarked else []
        counts = ("" if tasks[0].part.by_hand else found[status] for status in (RIGHT, NOT_YET))
        cells = [tasks[0].part.title, "" if unmarked else f"{share(tasks):.0%}", *counts]
        texts = "".join(f"<td>{escape(str(cell))}</td>" for cell in (*cells, found[NOT_ATTEMPTED]))
        return f"<tr>{texts}<td>{''.join(_tag('p', note) for note in notes)}</td></tr>"

    heads = ("Task", "Points won", "Right", "Wrong", "Blank", "Most frequent mistakes")
    by_task = zip(*run, strict=True)
    weakest_first = sorted(by_task, key=lambda t: (any(x.points is None for x in t), share(t)))
    lines += ["<table><tr>", *(_tag("th", head) for head in heads), "</tr>"]
    return [*lines, *map(line, weakest_first), "</table>"]


def _mistake(task: Marked) -> str:
    errors = task.finding["errors"]
    return errors[-1].partition(" with ")[2] or errors[-1] if errors else task.finding["message"]
