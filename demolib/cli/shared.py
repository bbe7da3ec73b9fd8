"""What the commands share: kinds of path, and errors without a traceback."""

import errno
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
        if error.errno == errno.EPIPE:  # whoever read the output has had enough, which click knows
            raise
        message = (
            f"Cannot write {name}: {error.strerror}." if name else f"{error.strerror or error}."
        )
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            message = (
                "The disk is full. Make room, and run the same command again. Nothing is lost."
            )
        raise click.ClickException(message) from None
