"""The commands for graded sheets: assign, grade, mark, export and validate."""

from collections.abc import Iterable
from pathlib import Path

import click

from demolib.cli.shared import FILE, FOLDER, plain_errors


@click.command()
@click.argument("course", type=FOLDER)
@click.option("--roster", type=FILE, help="The class list, as your platform or office gives it.")
@click.option("--sheets", help="Such as 07,08. Default: those handed out before.")
@click.option(
    "--personal", is_flag=True, help="Give each student her own numbers in the questions."
)
@click.option(
    "--self-check", is_flag=True, help="Let students check the tasks that you have added."
)
def assign(
    course: Path, roster: Path | None, sheets: str | None, personal: bool, self_check: bool
) -> None:
    """Write COURSE/handouts/STUDENT/, with a country and year of her own for each student.

    Run it again to add students or sheets, or after correcting a sheet in COURSE/solutions/.
    Earlier draws and marks stay, and so do --personal and --self-check for a sheet that has them.
    """
    from demolib.classroom.assign import assign

    _print_lines(
        assign(course.expanduser(), roster, sheets, personal=personal, self_check=self_check)
    )


@click.command()
@click.argument("course", type=FOLDER)
@click.option(
    "--zip", "archives", type=FILE, multiple=True, help="The submissions, from your platform."
)
@click.option("--newest", is_flag=True, help="Of several versions of a sheet, grade the latest.")
@click.option("--marks", type=FILE, multiple=True, help="A workbook from demolib mark --sheet.")
@click.option(
    "--pass-mark", metavar="POINTS", help="For totals.csv, such as 120 or 50%. It is kept."
)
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
    newest: bool,
    marks: tuple[Path, ...],
    pass_mark: str | None,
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
            newest=newest,
            marks=marks,
            pass_mark=pass_mark,
        )
    )


@click.command()
@click.argument("course", type=FOLDER)
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8888, or the next free one.")
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
@click.option("--sheet", help="Write this sheet's answers to a workbook, and open no browser.")
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), help="That workbook's name."
)
def mark(
    course: Path, port: int | None, no_browser: bool, sheet: str | None, out: Path | None
) -> None:
    """Mark the written answers of COURSE, in the browser or in a workbook. Then grade again."""
    if out and not (sheet and out.suffix == ".xlsx"):
        raise click.UsageError("--out needs --sheet, and a name that ends in .xlsx.")
    if sheet:
        from demolib.classroom.marking import write_workbook

        _print_lines(write_workbook(course.expanduser(), sheet, out and out.expanduser()))
        return
    from demolib.classroom.formgrader import open_formgrader

    course = course.expanduser().resolve()
    if not (course / "course.json").exists():
        raise click.ClickException(f"{course} is no course folder.")
    click.echo("Marks are saved as you type. Press Ctrl+C twice to stop, then run demolib grade.")
    open_formgrader(course, port=port, browser=not no_browser)


@click.command()
@click.argument("course", type=FOLDER)
@click.option("--sheet", required=True, help="Such as 07.")
@click.option(
    "--worksheet",
    type=FILE,
    help="Moodle's grading worksheet, Canvas's gradebook, ILIAS's multi-feedback zip, or a list.",
)
@click.option("--out", type=FOLDER, help="Where the files go. Default: COURSE/export.")
@click.option("--handouts", is_flag=True, help="Pack the handouts, in place of marks and feedback.")
@click.option("--column", help="The header of the column for the marks, in Canvas or a list.")
def export(
    course: Path,
    sheet: str,
    worksheet: Path | None,
    out: Path | None,
    handouts: bool,
    column: str | None,
) -> None:
    """Fill in the worksheet from your learning platform, and pack the feedback for it.

    Only final marks are entered. No file is overwritten.
    """
    from demolib.classroom.platforms.export import export

    course = course.expanduser()
    out = out.expanduser() if out else course / "export"
    _print_lines(export(course, sheet, worksheet, out, handouts=handouts, column=column))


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
            click.echo(line.rstrip())
