import os
from pathlib import Path

import pytest

from tests.cli.conftest import cli  # noqa: F401 (a fixture)


@pytest.fixture
def outside():
    """The path of a file of outside data."""

    def find(name):
        path = Path(os.environ.get("CREDITNET_DATA", "")) / name
        if not path.is_file():
            pytest.skip(f"CREDITNET_DATA does not name a folder with {name}")
        return str(path.resolve())

    return find
