"""Every module of release 1e01efc still imports, with the names that it defined."""

import pickle
from importlib import import_module
from pathlib import Path

import pytest

from creditnet._moved import MOVED, RENAMED

LINES = Path(__file__).with_name("released_modules.txt").read_text(encoding="utf-8").splitlines()
RELEASED = {line.partition(":")[0]: line.partition(":")[2].split() for line in LINES}
# Constants that served a special case which is gone.
DROPPED = {"agents.sector.NO_EXITS"}


def test_every_released_module_imports_with_its_names():
    modules = {
        path: import_module(f"creditnet.{path}") for path in RELEASED if path != "viz.served"
    }
    missing = {
        f"{path}.{name}"
        for path, module in modules.items()
        for name in RELEASED[path]
        if len(name) > 1 and not hasattr(module, name)  # single letters are type variables
    }
    assert missing == DROPPED


def test_the_table_lists_only_released_modules():
    assert {*MOVED, *RENAMED} <= RELEASED.keys()


def test_an_old_path_gives_the_same_objects():
    import creditnet.model.files
    from creditnet.agents.columns import Table
    from creditnet.agents.core.columns import ColumnStore
    from creditnet.agents.errors import InputError
    from creditnet.experiments.own_data import stress, typed
    from creditnet.model import InputError as PublicError
    from creditnet.model import scenario
    from creditnet.model.core import scenario as moved
    from creditnet.own_data import stress as moved_stress
    from creditnet.own_data import typed_numbers
    from creditnet.support.text_decoding import decode

    assert (Table, InputError, scenario) == (ColumnStore, PublicError, moved)
    assert (stress, typed, creditnet.model.files.decode) == (moved_stress, typed_numbers, decode)
    assert moved.__name__ == moved.__spec__.name == "creditnet.model.core.scenario"
    assert pickle.loads(b"ccreditnet.agents.columns\nTable\n.") is ColumnStore


def test_merged_packages_keep_their_modules_apart():
    from creditnet.model.early_warning import series
    from creditnet.model.leverage import series as shared

    assert "links" in series.SERIES and "links" not in shared.SERIES


@pytest.mark.parametrize("path", ["model.nothing", "agents.leverage.nothing", "model.files.decode"])
def test_a_path_that_never_was_does_not_import(path):
    with pytest.raises(ModuleNotFoundError):
        import_module(f"creditnet.{path}")
