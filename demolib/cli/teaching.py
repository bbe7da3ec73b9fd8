"""The commands for graded sheets: assign, grade, mark and validate."""

from collections.abc import Iterable
from pathlib import Path

import click

from demolib.cli.shared import FILE, FOLDER, plain_errors


@click.command()
@click.argument("course", type=FOLDER)
@click.option("--roster", type=FILE, help="The class list: CSV or Excel, with a column id.")
@click.option("--sheets", help="Such as 07,08. Default: those handed out before.")
def assign(course: Path, roster: Path | None, sheets: str | None) -> None:
    """Write COURSE/handouts/STUDENT/, with a country and year of her own for each student.

    Run it again to add students or sheets, or after correcting a sheet in COURSE/solutions/.
    Earlier draws and marks stay.
    """
    from demolib.classroom.assign import assign

    _print_lines(assign(course.expanduser(), roster, sheets))


@click.command()
@click.argument("course", type=FOLDER)
@click.option("--zip", "archives", type=FILE, multiple=True, help="An export of Moodle or ILIAS.")
@click.option("--workers", type=click.IntRange(1), help="Default: one for each core, up to 8.")
@click.option(
    "--seconds",
    type=click.IntRange(1),
    default=30,
    show_default=True,
    help="For a cell. A sheet gets ten times as long.",
)
@click.option(
    "--memory",
    type=click.IntRange(500),
    default=2000,
    show_default=True,
    help="Megabytes for a submission.",
)
@click.option("--afresh", is_flag=True, help="Run everything again, and let automatic marks fall.")
@click.option("--no-sandbox", is_flag=True, help="Run the students' code with your own rights.")
def grade(
    course: Path,
    archives: tuple[Path, ...],
    workers: int | None,
    seconds: int,
    memory: int,
    afresh: bool,
    no_sandbox: bool,
) -> None:
    """Grade COURSE/submitted/STUDENT/, and write marks, feedback and a summary.

    Only what is new or changed is run, so you can stop with Ctrl+C and go on later.
    """
    from demolib.classroom.grade import grade
    from demolib.classroom.running.execute import Limits

    _print_lines(
        grade(
            course.expanduser(),
            archives=archives,
            limits=Limits(seconds, memory),
            workers=workers,
            sandbox=not no_sandbox,
            afresh=afresh,
        )
    )


@click.command()
@click.argument("course", type=FOLDER)
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8888, or the next free one.")
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
def mark(course: Path, port: int | None, no_browser: bool) -> None:
    """Mark the written answers of COURSE in nbgrader's Formgrader. Then grade again."""
    from demolib.classroom.formgrader import open_formgrader

    course = course.expanduser().resolve()
    if not (course / "course.json").exists():
        raise click.ClickException(f"{course} is no course folder.")
    click.echo("Marks are saved as you type. Press Ctrl+C twice to stop, then run demolib grade.")
    open_formgrader(course, port=port, browser=not no_browser)


@click.command()
@click.argument("notebook", type=FILE)
def validate(notebook: Path) -> None:
    """Run the sheet NOTEBOOK in a fresh kernel, and show its visible score.

    The exit code is 1 if a task is not right. The notebook is not changed.
    """
    from demolib.classroom.validate import validate

    with plain_errors():
        lines, passed = validate(notebook)
    _print_lines(lines)
    raise SystemExit(0 if passed else 1)


def _print_lines(lines: Iterable[str]) -> None:
    with plain_errors():
        for line in lines:
            click.echo(line)
