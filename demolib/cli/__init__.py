"""The `demolib` command."""

from pathlib import Path

import click

from demolib import __version__
from demolib.cli import teaching
from demolib.cli.shared import FILE, FOLDER, plain_errors, print_any_letter


@click.group()
@click.version_option(__version__, prog_name="demolib")
def main() -> None:
    """A course in formal demography. Begin with: demolib start"""
    print_any_letter()


@main.command()
@click.argument("folder", type=FOLDER, default="~/demolib-workbook")
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8888, or the next free one.")
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
@click.option("--copy-only", is_flag=True, help="Copy the workbook, and do not start JupyterLab.")
@click.option(
    "--fresh",
    multiple=True,
    metavar="NOTEBOOK",
    help="Bring a new copy of this one, such as 07 or 07_sheet, and keep yours beside it.",
)
def start(
    folder: Path, port: int | None, no_browser: bool, copy_only: bool, fresh: tuple[str, ...]
) -> None:
    """Copy the workbook to FOLDER and open it in JupyterLab.

    FOLDER is demolib-workbook in your home folder, unless you name another. Files that are
    already there are never changed; --fresh gives yours another name.
    """
    from demolib.course.lab import open_lab
    from demolib.course.workbook import copy_workbook, find_notebook, outdated, refresh

    if copy_only and (port is not None or no_browser):
        raise click.UsageError("--copy-only starts no server, so it takes no other option.")
    folder = folder.expanduser().resolve()
    with plain_errors():
        names = list(map(find_notebook, fresh))
        added = copy_workbook(folder)
        for name in names:
            kept = refresh(folder, name)
            click.echo(f"{name} is a fresh copy." + (f" Yours is now {kept.name}." if kept else ""))
        if newer := outdated(folder):
            some = ", ".join(newer[:5]) + (f" and {len(newer) - 5} more" if newer[5:] else "")
            click.echo(f"There are newer versions of {some}. To get one, add --fresh {newer[0]}")
    click.echo(f"Your workbook is in {folder}. Notebooks added: {len(added)}.")
    if not copy_only:
        click.echo("Starting JupyterLab. Leave this window open; press Ctrl+C twice to stop.")
        open_lab(folder, port=port, browser=not no_browser)


@main.command()
@click.argument("country", required=False)
@click.option("--annual", is_flag=True, help="Use the yearly figures of demolib download.")
@click.option("--mortality", type=FILE, help="A file of death rates, in place of COUNTRY.")
@click.option("--probabilities", is_flag=True, help="That file holds probabilities of dying, qx.")
@click.option("--fertility", type=FILE, help="A file of birth rates, to go with it.")
@click.option("--population", type=FILE, help="A file of people on 1 January. Optional.")
@click.option(
    "--select",
    multiple=True,
    metavar="[PART:]KEY=VALUE",
    help="A choice for read_table, such as region=DE or fertility:sheet=2020.",
)
@click.option("--until", default=2070, show_default=True, help="The last year of the forecast.")
@click.option("--paths", default=1000, show_default=True, help="The number of simulated futures.")
@click.option("--seed", default=1, show_default=True, help="The same seed gives the same result.")
@click.option("--out", type=FOLDER, default=".", help="Where to write. Default: this folder.")
def kin(
    country: str | None,
    until: int,
    paths: int,
    seed: int,
    out: Path,
    select: tuple[str, ...],
    probabilities: bool,
    annual: bool,
    **files: Path | None,
) -> None:
    """Forecast kinship in COUNTRY: print a summary, write a CSV file and a figure.

    COUNTRY is a name, such as Germany or "South Korea", or an ISO code. For data of your own, give
    --mortality and --fertility instead.
    """
    import demolib as dl
    from demolib.cli import kin_input, kin_report

    with plain_errors():
        history = kin_input.load(country, files, select, probabilities, annual)
        runs = dl.forecast(history, until, paths=paths, seed=seed)
        out = out.expanduser()
        out.mkdir(parents=True, exist_ok=True)
        table = dl.kin_forecast(runs, years=range(runs.history.last_observed, until + 1))
        source = "annual" if annual else "bundle" if country else "files"
        click.echo(kin_report.summary(runs, table, seed, source))
        for path in kin_report.write_files(runs, table, out):
            click.echo(f"Wrote {path}")


@main.command()
@click.option("--from", "source", metavar="FILE_OR_URL", help="Default: the UN's own address.")
def download(source: str | None) -> None:
    """Fetch the UN's yearly figures up to 2023 (17 MB), for demolib kin --annual.

    They go to your folder for data, or to the folder that DEMOLIB_DATA names. In Python, use them
    with dl.country(name, annual=True). The lessons do not need them.
    """
    from demolib.data import download as un
    from demolib.data.countries import countries

    codes = countries()["iso3"].tolist()
    click.echo(f"Reading {source or un.URL}")
    with plain_errors():
        found = un.download(source or un.URL, codes)
    click.echo(f"Stored 1950 to 2023 for {found} of {len(codes)} countries in {un.stored_file()}.")
    click.echo("Source: United Nations, World Population Prospects 2024, CC BY 3.0 IGO.")


@main.command()
@click.argument("folder", type=FOLDER)
@click.option("--workers", type=click.IntRange(1), help="Default: one for each core, up to 8.")
@click.option("--interactive", is_flag=True, help="Add the notebooks, to run in the browser.")
@click.option("--pyodide", metavar="FOLDER_OR_URL", help="For that. Default: its official release.")
def book(folder: Path, workers: int | None, interactive: bool, pyodide: str | None) -> None:
    """Run the lessons, and write the course to FOLDER as a static site.

    FOLDER is new, empty or an earlier book. Files that you have added to that book stay.
    """
    from demolib.publish.build import build_book

    if pyodide and not interactive:
        raise click.UsageError("--pyodide needs --interactive.")
    folder = folder.expanduser().resolve()
    with plain_errors():
        for warning in build_book(
            folder, workers=workers, interactive=interactive, pyodide_from=pyodide
        ):
            click.echo(warning, err=True)
    click.echo(f"Open {folder / 'index.html'}, or copy the folder to a web server.")
    if interactive:
        click.echo("The live notebooks need a web server with https. To try them on this computer:")
        click.echo(f'    python -m http.server --bind 127.0.0.1 --directory "{folder}"')


for command in (teaching.assign, teaching.grade, teaching.mark, teaching.export, teaching.validate):
    main.add_command(command)
