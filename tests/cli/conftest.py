import sys
from types import SimpleNamespace

import pytest

from creditnet.cli import main
from creditnet.support import registry


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command line in this process, in an empty folder. What it registers is forgotten."""
    import creditnet.model  # noqa: F401 (the stock economies must outlive the test)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    registered = dict(registry._CLASSES)

    def call(line, *more):
        code = main([*line.split(), *more])
        out, err = capsys.readouterr()
        err = "".join(each for each in err.splitlines(True) if not each.startswith("Compiling"))
        return SimpleNamespace(code=code, out=out, err=err)

    yield call
    own = [name for name in sys.modules if str(tmp_path) in repr(sys.modules[name])]
    for name, cls in list(registry._CLASSES.items()):
        if name not in registered and cls.__module__ in own:
            del registry._CLASSES[name]
    for name in own:
        del sys.modules[name]
