import os

import pytest

from demolib.classroom.running.sandbox import why_no_sandbox


@pytest.fixture(scope="session")
def flags():
    """The options of `demolib grade` on this system. All code that the tests run is their own."""
    return ["--no-sandbox"] if why_no_sandbox() and not os.environ.get("CI") else []


@pytest.fixture(scope="session")
def sandbox(flags):
    if flags:
        pytest.skip(why_no_sandbox())
