"""What the commands share: kinds of path, and errors without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

FOLDER = click.Path(file_okay=False, path_type=Path)
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Show bad input and file trouble as one message."""
    try:
        yield
    except ValueError as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        name = error.filename2 or error.filename
        raise click.ClickException(f"Cannot write {name}: {error.strerror}.") from None
