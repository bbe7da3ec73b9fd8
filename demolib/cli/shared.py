"""What the commands share: kinds of path, any letter in output, errors without a traceback."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

FOLDER = click.Path(file_okay=False, path_type=Path)
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def print_any_letter() -> None:
    """Send UTF-8 to pipes and files. Windows would use a code page, which lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")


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
        if error.errno == errno.EINVAL and not name and _output_is_closed():  # Windows' word for it
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the last flush
            raise BrokenPipeError(errno.EPIPE, error.strerror) from None
        message = (
            f"Cannot write {name}: {error.strerror}." if name else f"{error.strerror or error}."
        )
        if isinstance(error, PermissionError) and str(name).endswith((".xlsx", ".csv")):
            message += " If it is open in Excel, close it, and run the same command again."
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            message = (
                "The disk is full. Make room, and run the same command again. Nothing is lost."
            )
        raise click.ClickException(message) from None


def _output_is_closed() -> bool:
    try:
        print(flush=True)
    except OSError:
        return True
    return False
